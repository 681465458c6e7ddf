"""The chances of a fall in GDP, and of a recession: two falls running, within four quarters."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from prism.backtest.cache import Arrays
from prism.estimation.episodes import PANDEMIC, episode_numbers
from prism.numerics.arrays import Array, Mask

RECESSION, FREQUENCY = "recession", "historical_frequency"
WITHIN = 4
FALL, FALL_QUARTERS = "gdp_fall", 5


def in_recession(growth: Array) -> Mask:
    """For each row of (paths, quarters)."""
    falls = growth[:, :WITHIN] < 0
    return np.asarray((falls[:, 1:] & falls[:, :-1]).any(axis=1))


def probabilities(paths: Mapping[str, Array], history: pd.Series) -> Arrays:
    """Of each forecaster that has more than one path, and the share of past years that had one."""
    years = {FREQUENCY: sliding_window_view(history.to_numpy(), WITHIN)} if len(history) > WITHIN else {}
    return {
        f"{RECESSION} {name}": np.array([in_recession(each).mean()])
        for name, each in {**paths, **years}.items()
        if len(each) > 1
    }


def recession_table(
    forecasts: Mapping[pd.Period, Arrays], growth: pd.Series, with_pandemic: bool
) -> pd.DataFrame:
    """forecaster, origin, probability, happened: for each origin whose four quarters are known."""
    rows = []
    for origin, arrays in forecasts.items():
        year = growth.reindex(pd.period_range(origin, periods=WITHIN))
        if year.notna().all() and (with_pandemic or not episode_numbers(year.index, PANDEMIC).any()):
            happened = bool(in_recession(year.to_numpy()[None])[0])
            said = {key.split()[1]: value for key, value in arrays.items() if key.split()[0] == RECESSION}
            rows += [(name, origin, float(value[0]), happened) for name, value in said.items()]
    return pd.DataFrame(rows, columns=["forecaster", "origin", "probability", "happened"])


def fall_chances(paths: Mapping[str, Array]) -> Arrays:
    """For each forecaster that has more than one path: the chance of a fall in GDP, quarter by quarter."""
    return {
        f"{FALL} {name}": (each[:, :FALL_QUARTERS] < 0).mean(axis=0)
        for name, each in paths.items()
        if len(each) > 1
    }


def fall_table(
    forecasts: Mapping[pd.Period, Arrays], surveyed: pd.DataFrame, growth: pd.Series, with_pandemic: bool
) -> pd.DataFrame:
    """forecaster, origin, horizon, probability, happened. `surveyed` has a row an origin, as the SPF asks."""
    rows = []
    for origin, arrays in forecasts.items():
        ahead = growth.reindex(pd.period_range(origin, periods=FALL_QUARTERS))
        scored = ahead.notna().to_numpy() & (with_pandemic | (episode_numbers(ahead.index, PANDEMIC) == 0))
        said = {key.split()[1]: value for key, value in arrays.items() if key.split()[0] == FALL}
        if origin in surveyed.index:
            said["spf"] = surveyed.loc[origin].reindex(range(FALL_QUARTERS)).to_numpy()
        for name, chances in said.items():
            horizons = np.flatnonzero(scored & np.isfinite(chances))
            rows += [(name, origin, h, chances[h], ahead.iloc[h] < 0) for h in horizons]
    return pd.DataFrame(rows, columns=["forecaster", "origin", "horizon", "probability", "happened"])


def brier_scores(table: pd.DataFrame) -> pd.DataFrame:
    """By forecaster: n, and the mean squared error of its probabilities."""
    squares = (table["probability"] - table["happened"].astype(float)) ** 2
    return squares.groupby(table["forecaster"], sort=False).agg(n="size", brier="mean")


def fall_scores(table: pd.DataFrame) -> pd.DataFrame:
    """Brier scores on the quarters that the survey forecast too: a row a forecaster, a column a horizon."""
    both = table.merge(table.loc[table["forecaster"] == "spf", ["origin", "horizon"]])
    squares = (both["probability"].astype(float) - both["happened"].astype(float)) ** 2
    return squares.groupby([both["forecaster"], both["horizon"]], sort=False).mean().unstack()
