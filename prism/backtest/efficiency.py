"""Tests of whether forecasts were unbiased, and used what was known."""

import numpy as np
import pandas as pd
from scipy import stats

from prism.backtest.scores import KEYS
from prism.numerics.arrays import Array

COLUMNS = [*KEYS, "test", "n", "estimate", "p_value"]
FEWEST = 12


def efficiency_table(errors: pd.DataFrame) -> pd.DataFrame:
    """From `error_table`. A small `p_value` is evidence against the forecast. By `test`, `estimate` is:

    - `bias`: the mean error, which should be 0.
    - `mincer_zarnowitz`: b in outcome = a + b forecast. The test is of a = 0 and b = 1 together.
    - `revisions`: the slope of a quarter's revision on the one before it, which should be 0 (Nordhaus, 1987).
    """
    rows = []
    for (forecaster, variable), group in errors.groupby(KEYS[:2], observed=True):
        origins = pd.period_range(group["origin"].min(), group["origin"].max())
        made, missed = (
            group.astype({"horizon": str})
            .pivot(index="origin", columns="horizon", values=name)
            .reindex(origins)
            for name in ("forecast", "error")
        )
        for horizon in made:
            forecast, error = made[horizon].to_numpy(), missed[horizon].to_numpy()
            overlap = 3 if horizon == "4q" else int(horizon)
            n, slope, p_value = wald(-error, forecast, overlap)
            found = {"bias": wald(error, None, overlap), "mincer_zarnowitz": (n, 1 + slope, p_value)}
            if horizon != "4q" and str(overlap + 2) in made:
                first, second = (made[str(overlap + age)].shift(age).to_numpy() for age in (2, 1))
                found["revisions"] = wald(forecast - second, second - first, 0, slope_only=True)
            rows += [(forecaster, variable, horizon, test, *numbers) for test, numbers in found.items()]
    return pd.DataFrame(rows, columns=COLUMNS).dropna(subset="p_value").reset_index(drop=True)


def wald(y: Array, x: Array | None, lags: int, slope_only: bool = False) -> tuple[int, float, float]:
    """Regresses y on a constant and any x: the count, the last coefficient, and the F test that all are zero.

    The covariance is Newey and West's (1987). A row with a NaN is a gap, and keeps its place in time.
    """
    X = np.column_stack([np.ones(len(y)), *([] if x is None else [x])])
    known = np.isfinite(y) & np.isfinite(X).all(axis=1)
    X, y = np.where(known[:, None], X, 0), np.where(known, y, 0)
    n, k = int(known.sum()), X.shape[1]
    if n < max(FEWEST, 2 * lags) or np.linalg.matrix_rank(np.column_stack([X, y])) <= k:
        return n, np.nan, np.nan
    slopes = np.linalg.lstsq(X, y)[0]
    moves = np.linalg.solve(X.T @ X, X.T * (y - X @ slopes))
    apart = np.abs(np.subtract.outer(np.arange(len(y)), np.arange(len(y))))
    covariance = moves @ np.maximum(1 - apart / (lags + 1), 0) @ moves.T * n / (n - k)
    tested = slice(k - 1 if slope_only else 0, k)
    count = len(slopes[tested])
    statistic = slopes[tested] @ np.linalg.lstsq(covariance[tested, tested], slopes[tested])[0] / count
    return n, float(slopes[-1]), float(stats.f.sf(statistic, count, n - k))
