"""How the changes move together: a factor model for activity, and small VARs for prices and for rates.

Each is kept as its autocovariances, which is all that a Gaussian conditional mean needs.
"""

import warnings
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.linalg import block_diag, solve_discrete_lyapunov

from prism.forecasts.nowcast.panel import PANDEMIC, QUARTERLY, build_panel
from prism.ingestion.dataset import Dataset
from prism.ingestion.indicators import INDICATORS
from prism.numerics.arrays import Array

WINDOW = 21  # months that bear on a quarter: five quarters before it, itself, and the next
SAMPLE_MONTHS, MEAN_MONTHS, FEWEST_MONTHS = 300, 120, 48
OUTLIER = 5  # standard deviations; beyond it, a change is left out of estimation
EM_ITERATIONS = 20
FACTOR_LAGS = 2
# Besides the factor that all share, some series share one of their own.
OWN_FACTORS = {"spending": ("DPCERA3M086SBEA", "RSAFS", "CMRMTSPL", "gdp_growth", "consumption_growth")}
VAR_LAGS = {"prices": 12, "rates": 2}
_DRIFTLESS = ("UNRATE", "FEDFUNDS", "TB3MS", "GS2")
_FEWEST_FOR_A_FACTOR = 2
_LARGEST_ROOT = 0.98


@dataclass(frozen=True, eq=False)
class Block:
    names: tuple[str, ...]
    autocovariances: Array  # (WINDOW, names, names): entry h is Cov(x(t), x(t - h))


@dataclass(frozen=True, eq=False)
class NowcastModel:
    blocks: dict[str, Block]  # independent of each other
    means: dict[str, float]

    @property
    def names(self) -> list[str]:
        return [name for block in self.blocks.values() for name in block.names]

    @cached_property
    def covariance(self) -> Array:
        """Of a window of changes, flattened from (months, names)."""
        lagged = [block_diag(*(b.autocovariances[h] for b in self.blocks.values())) for h in range(WINDOW)]
        months = range(WINDOW)
        return np.block([[lagged[t - s] if t >= s else lagged[s - t].T for s in months] for t in months])


def estimation_sample(monthly: pd.DataFrame, data: Dataset) -> pd.DataFrame:
    """It stops a quarter before GDP does, so that no first release of a month changes the parameters."""
    months = pd.period_range(end=(data.last_quarter - 1).asfreq("M"), periods=SAMPLE_MONTHS)
    changes = build_panel(monthly, data).changes.reindex(months)
    changes.loc[months.isin(PANDEMIC)] = np.nan
    needed = [FEWEST_MONTHS // 3 if name in QUARTERLY else FEWEST_MONTHS for name in changes]
    recent = changes.iloc[-MEAN_MONTHS:].count() > 0
    return changes.loc[:, (changes.count() >= needed) & (changes.std() > 1e-9) & recent]


def estimate_model(monthly: pd.DataFrame, data: Dataset, reuse: NowcastModel | None = None) -> NowcastModel:
    """With `reuse`, its factor model is kept if it has every series; the means and the VARs are fresh."""
    sample = estimation_sample(monthly, data)
    # Trend growth drifts, so a series is taken to return to its mean of the last ten years.
    means = sample.iloc[-MEAN_MONTHS:].mean().mask(sample.columns.isin(_DRIFTLESS), 0.0)
    centred = sample - sample.mean()
    centred = centred.where(centred.abs() <= OUTLIER * centred.std())
    groups = {name: INDICATORS[name].group for name in sample if name in INDICATORS}
    activity = [name for name in sample if groups.get(name) not in VAR_LAGS]
    blocks, indicators = {}, [name for name in activity if name in groups]
    if reuse and "factors" in reuse.blocks and set(activity) == set(reuse.blocks["factors"].names):
        blocks["factors"] = reuse.blocks["factors"]
    elif len(indicators) >= _FEWEST_FOR_A_FACTOR:
        blocks["factors"] = factor_block(fit_factors(centred[activity]))
    elif indicators:
        blocks["activity"] = var_block(centred[indicators], FACTOR_LAGS)
    for group, lags in VAR_LAGS.items():
        if names := [name for name in groups if groups[name] == group]:
            blocks[group] = var_block(centred[names], lags)
    return NowcastModel(blocks, means.to_dict())


@dataclass(frozen=True, eq=False)
class Factors:
    """x(t) = Z s(t) + noise of variance H, and s(t) = T s(t - 1) + shocks of variance Q."""

    names: tuple[str, ...]
    Z: Array
    H: Array
    T: Array
    Q: Array


def fit_factors(centred: pd.DataFrame) -> Factors:
    """By the EM algorithm of Bańbura and Modugno (2014). The monthly series come first."""
    from statsmodels.tsa.statespace.dynamic_factor_mq import DynamicFactorMQ  # slow to import

    centred = centred.loc[centred.drop(columns=list(QUARTERLY), errors="ignore").first_valid_index() :]
    names, monthly = list(centred), [name for name in centred if name not in QUARTERLY]
    own = {f: s for f, s in OWN_FACTORS.items() if len(set(s) & set(monthly)) >= _FEWEST_FOR_A_FACTOR}
    model = DynamicFactorMQ(
        centred / centred.std(),
        k_endog_monthly=len(monthly),
        factors={name: ["all", *(f for f in own if name in own[f])] for name in names},
        factor_orders=FACTOR_LAGS,
        idiosyncratic_ar1=False,
        standardize=False,
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # it stops short of convergence on purpose
        model.update(model.fit(maxiter=EM_ITERATIONS, return_params=True, disp=False))
    sizes, R = centred.std().to_numpy()[:, None], model["selection"]
    Z, H = sizes * model["design"], sizes * model["obs_cov"] * sizes.T
    return Factors(tuple(names), Z, H, model["transition"], R @ model["state_cov"] @ R.T)


def factor_block(factors: Factors) -> Block:
    T = factors.T * min(1.0, _LARGEST_ROOT / np.abs(np.linalg.eigvals(factors.T)).max())
    P = solve_discrete_lyapunov(T, factors.Q)
    lagged = np.array([factors.Z @ np.linalg.matrix_power(T, h) @ P @ factors.Z.T for h in range(WINDOW)])
    lagged[0] += factors.H
    return Block(factors.names, lagged)


def var_block(centred: pd.DataFrame, lags: int) -> Block:
    """By the Yule-Walker equations, which always give a stationary VAR. A missing change counts as zero."""
    x, counts = centred.fillna(0).to_numpy(), np.sqrt(centred.count().to_numpy())
    lagged = [x[h:].T @ x[: len(x) - h] / np.outer(counts, counts) for h in range(lags + 1)]
    past = np.block(
        [[lagged[j - i] if j >= i else lagged[i - j].T for j in range(lags)] for i in range(lags)]
    )
    coefficients = np.linalg.lstsq(past, np.hstack(lagged[1:]).T)[0].T
    while len(lagged) < WINDOW:
        lagged.append(coefficients @ np.vstack(lagged[: -lags - 1 : -1]))
    return Block(tuple(centred), np.array(lagged))
