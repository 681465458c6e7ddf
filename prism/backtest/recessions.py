"""The probability of a recession, which is two falls in GDP running within four quarters, and its score."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from prism.backtest.cache import Arrays
from prism.estimation.episodes import PANDEMIC, episode_numbers
from prism.numerics.arrays import Array, Mask

RECESSION, FREQUENCY = "recession", "historical_frequency"
WITHIN = 4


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


def brier_scores(table: pd.DataFrame) -> pd.DataFrame:
    """By forecaster: n, and the mean squared error of its probabilities."""
    squares = (table["probability"] - table["happened"].astype(float)) ** 2
    return squares.groupby(table["forecaster"], sort=False).agg(n="size", brier="mean")
