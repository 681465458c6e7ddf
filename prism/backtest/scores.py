"""From forecasts and outcomes to errors, scores and tests. An error is the forecast less the outcome."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from scipy import stats

from prism.backtest.cache import Arrays
from prism.backtest.forecasting import HORIZONS, LEVELS, PUBLISHED, QUARTERS, with_year
from prism.backtest.recessions import RECESSION
from prism.estimation.episodes import PANDEMIC, episode_numbers
from prism.numerics.arrays import Array
from prism.recipes.dataset import ReportedVariable

KEYS = ["forecaster", "variable", "horizon"]
FEWEST_FOR_A_TEST = 8


def error_table(
    forecasts: Mapping[pd.Period, Arrays], outcomes: Sequence[ReportedVariable], with_pandemic: bool = False
) -> pd.DataFrame:
    """One row for each forecast that has an outcome: KEYS, origin, error, crps, pit, inside_68, inside_90,
    and the forecast itself."""
    labels: list[tuple[str, str, str, pd.Period]] = []
    measures = []
    for origin, arrays in forecasts.items():
        quarters = pd.period_range(origin, periods=QUARTERS)
        counted = with_pandemic | (episode_numbers(quarters, PANDEMIC) == 0)
        actual = {
            v.name: with_year(v.history.reindex(quarters).where(counted).to_numpy(), v.transform == "growth")
            for v in outcomes
        }
        for key, rows in arrays.items():
            forecaster, variable = key.split()
            if forecaster not in (PUBLISHED, RECESSION) and variable in actual:
                labels += [(forecaster, variable, horizon, origin) for horizon in HORIZONS]
                measures.append(np.c_[measure(rows[0], rows[1:], actual[variable]), rows[0]])
    columns = ["error", "crps", "pit", "inside_68", "inside_90", "forecast"]
    table = pd.DataFrame(labels, columns=[*KEYS, "origin"])
    table[columns] = np.vstack(measures)
    for key in KEYS:  # so that every later table keeps this order
        table[key] = pd.Categorical(table[key], table[key].unique())
    return table.dropna(subset="error").reset_index(drop=True)


def measure(means: Array, quantiles: Array, actual: Array) -> Array:
    """(horizons, 5). The CRPS is twice the mean quantile loss (Gneiting and Ranjan, 2011)."""
    below = quantiles < actual
    crps = 2 * ((actual - quantiles) * (LEVELS[:, None] - ~below)).mean(axis=0)
    inside = []
    for share in (0.68, 0.90):
        low, high = (
            np.array([np.interp(0.5 + s * share / 2, LEVELS, q) for q in quantiles.T]) for s in (-1, 1)
        )
        inside.append((low <= actual) & (actual <= high))
    of_bands = np.where(np.isnan(crps), np.nan, [crps, below.mean(axis=0), *inside])
    return np.column_stack([means - actual, *of_bands])


def score_table(errors: pd.DataFrame) -> pd.DataFrame:
    """KEYS, n, rmse, bias, crps, coverage_68, coverage_90. A forecast without bands lacks the last three."""
    scores = (
        errors.assign(square=errors["error"] ** 2)
        .groupby(KEYS, observed=True)
        .agg(
            n=("error", "size"),
            rmse=("square", "mean"),
            bias=("error", "mean"),
            crps=("crps", "mean"),
            coverage_68=("inside_68", "mean"),
            coverage_90=("inside_90", "mean"),
        )
    )
    return scores.assign(rmse=np.sqrt(scores["rmse"])).reset_index().astype(dict.fromkeys(KEYS, str))


def comparison_table(errors: pd.DataFrame, forecaster: str) -> pd.DataFrame:
    """rival, variable, horizon, n, rmse_ratio, statistic, p_value: on the origins that both have."""
    rows = []
    for (variable, horizon), group in errors.groupby(KEYS[1:], observed=True):
        wide = group.pivot(index="origin", columns="forecaster", values="error")
        for rival in wide.columns.drop(forecaster):
            own, other = wide[[forecaster, rival]].dropna().to_numpy().T
            if len(own):
                ratio = np.sqrt(own @ own / (other @ other)) if other.any() else np.nan
                steps = 4 if horizon == "4q" else int(horizon) + 1
                rows.append((rival, variable, horizon, len(own), ratio, *diebold_mariano(own, other, steps)))
    return pd.DataFrame(rows, columns=["rival", *KEYS[1:], "n", "rmse_ratio", "statistic", "p_value"])


def diebold_mariano(own: Array, other: Array, steps: int) -> tuple[float, float]:
    """The statistic for equal mean squares, as corrected by Harvey, Leybourne and Newbold (1997), and its
    two-sided p-value. It is negative where `own` errors are the smaller."""
    gaps, n = own**2 - other**2, len(own)
    if n < max(FEWEST_FOR_A_TEST, 2 * steps) or not gaps.std():
        return np.nan, np.nan
    centred = gaps - gaps.mean()
    covariances = np.array([centred[lag:] @ centred[: n - lag] / n for lag in range(steps)])
    variance = 2 * covariances.sum() - covariances[0]
    if variance <= 0:  # Bartlett's weights keep it positive
        variance = 2 * covariances @ (1 - np.arange(steps) / steps) - covariances[0]
    statistic = gaps.mean() * np.sqrt((n + 1 - 2 * steps + steps * (steps - 1) / n) / variance)
    return float(statistic), float(2 * stats.t.sf(abs(statistic), n - 1))
