"""How the changes move together: a factor model for activity, and small VARs for prices and for rates.

Each is kept as its autocovariances, which is all that a Gaussian conditional mean needs. Equations then tie
the source data and GDP's components to them, so that one covariance holds them all.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.linalg import block_diag

from prism.numerics.arrays import Array
from prism.recipes.bridges import QUARTERS_GROWTH
from prism.recipes.dataset import Dataset
from prism.recipes.us.components import WHOLE
from prism.signals.nowcast.equations import Equation, fit_equations, with_equations
from prism.signals.nowcast.factors import FACTOR_LAGS, fit_factors
from prism.signals.nowcast.panel import PANDEMIC, Panel, build_panel

WINDOW_MONTHS = 21  # months that bear on a quarter: five quarters before it, itself, and the next
SAMPLE_MONTHS, MEAN_MONTHS, FEWEST_MONTHS = 200, 120, 48
OUTLIER = 5  # standard deviations; beyond it, a change is left out of estimation
VAR_LAGS = {"prices": 12, "rates": 2}
RIDGE = 1.0  # the bridge's penalty for each quarter of data, on regressors of unit variance
MONTH_WEIGHTS = np.array(QUARTERS_GROWTH)
_FEWEST_FOR_A_FACTOR = 2


@dataclass(frozen=True, eq=False)
class Block:
    names: tuple[str, ...]
    autocovariances: Array  # (WINDOW_MONTHS, names, names): entry h is Cov(x(t), x(t - h))


@dataclass(frozen=True, eq=False)
class NowcastModel:
    blocks: dict[str, Block]  # independent of each other
    means: dict[str, float]
    # For each quarterly series, its slopes on the quarterly growth of the indicators.
    bridges: dict[str, dict[str, float]]
    equations: tuple[Equation, ...] = ()  # in order. One for a series of a block takes the block's place
    shares: dict[str, float] = field(default_factory=dict)  # of GDP's components; that of imports is negative

    @property
    def names(self) -> list[str]:
        in_blocks = [name for block in self.blocks.values() for name in block.names]
        return list(dict.fromkeys([*in_blocks, *(equation.name for equation in self.equations)]))

    @property
    def centre(self) -> Array:
        return np.array([self.means[name] for name in self.names])

    @cached_property
    def covariance(self) -> Array:
        """Of a window of changes, flattened from (months, names)."""
        blocks = self.blocks.values()
        rest = np.zeros((len(self.names) - sum(len(block.names) for block in blocks),) * 2)
        lagged = [block_diag(*(b.autocovariances[h] for b in blocks), rest) for h in range(WINDOW_MONTHS)]
        return with_equations(_toeplitz(lagged), self.names, self.equations)


def estimation_sample(monthly: pd.DataFrame, data: Dataset) -> pd.DataFrame:
    """It stops a quarter before GDP does, so that no first release of a month changes the parameters."""
    return _sample(build_panel(monthly, data), data)


def _sample(panel: Panel, data: Dataset) -> pd.DataFrame:
    months = pd.period_range(end=(data.last_quarter - 1).asfreq("M"), periods=SAMPLE_MONTHS)
    changes = panel.changes.reindex(months)
    changes.loc[months.isin(PANDEMIC)] = np.nan
    needed = [
        FEWEST_MONTHS // 3 if panel.indicators.is_quarterly(name) else FEWEST_MONTHS for name in changes
    ]
    recent = changes.iloc[-MEAN_MONTHS:].count() > 0
    return changes.loc[:, (changes.count() >= needed) & (changes.std() > 1e-9) & recent]


def estimate_model(monthly: pd.DataFrame, data: Dataset, reuse: NowcastModel | None = None) -> NowcastModel:
    """With `reuse`, its factor model is kept if it has the same series. All else is quick, and fresh."""
    sample = _sample(panel := build_panel(monthly, data), data)
    # Trend growth drifts, so a series is taken to return to its mean of the last ten years.
    means = sample.iloc[-MEAN_MONTHS:].mean().mask(sample.columns.isin(list(panel.indicators.driftless)), 0.0)
    centred = sample - sample.mean()
    centred = centred.where(centred.abs() <= OUTLIER * centred.std())
    names, quarterly = panel.indicators.names, panel.indicators.quarterly
    groups = {name: panel.indicators.known[name].group for name in sample if name in names}
    activity = tuple(n for n in sample if n in quarterly or (n in groups and groups[n] not in VAR_LAGS))
    indicators = [name for name in activity if name in groups]
    blocks, bridges = {}, {}
    if len(indicators) >= _FEWEST_FOR_A_FACTOR:
        kept = reuse.blocks.get("factors") if reuse else None
        if kept is None or kept.names != activity:
            kept = Block(
                activity, fit_factors(centred[list(activity)], quarterly).autocovariances(WINDOW_MONTHS)
            )
        blocks["factors"] = kept
        bridges = {n: fit_bridge(centred[n], centred[indicators]) for n in activity if n in quarterly}
    elif indicators:
        blocks["activity"] = var_block(centred[indicators], FACTOR_LAGS)
    for group, lags in VAR_LAGS.items():
        if names := [name for name in groups if groups[name] == group]:
            blocks[group] = var_block(centred[names], lags)
    shares = panel.shares if set(panel.shares) <= set(sample) else {}
    wanted = panel.indicators.equations(list(sample), shares, "factors" in blocks)
    shares = shares if set(shares) <= set(wanted) else {}
    # A total that has an equation, or whose components have, needs no regression.
    bridges = {n: slopes for n, slopes in bridges.items() if n not in wanted and not (shares and n == WHOLE)}
    equations = fit_equations((sample - means).where(centred.notna()), wanted)
    return NowcastModel(blocks, means.to_dict(), bridges, equations, shares)


def fit_bridge(growth: pd.Series, indicators: pd.DataFrame) -> dict[str, float]:
    """A ridge regression. Unlike the factor, it lets a series' own movement count, as retail sales' does."""
    summed = sum(weight * indicators.fillna(0).shift(lag) for lag, weight in enumerate(MONTH_WEIGHTS))
    rows = pd.concat([growth, summed], axis=1).dropna().to_numpy()
    y, X = rows[:, 0], rows[:, 1:]
    slopes = np.linalg.lstsq(X.T @ X + RIDGE * len(X) * np.diag(X.var(axis=0)), X.T @ y)[0]
    return dict(zip(indicators, slopes.tolist(), strict=True))


def var_block(centred: pd.DataFrame, lags: int) -> Block:
    """By the Yule-Walker equations, which always give a stationary VAR. A missing change counts as zero."""
    x, counts = centred.fillna(0).to_numpy(), np.sqrt(centred.count().to_numpy())
    lagged = [x[h:].T @ x[: len(x) - h] / np.outer(counts, counts) for h in range(lags + 1)]
    past = _toeplitz([one.T for one in lagged[:-1]])
    coefficients = np.linalg.lstsq(past, np.hstack(lagged[1:]).T)[0].T
    while len(lagged) < WINDOW_MONTHS:
        lagged.append(coefficients @ np.vstack(lagged[: -lags - 1 : -1]))
    return Block(tuple(centred), np.array(lagged))


def _toeplitz(lagged: list[Array]) -> Array:
    dates = range(len(lagged))
    return np.block([[lagged[t - s] if t >= s else lagged[s - t].T for s in dates] for t in dates])
