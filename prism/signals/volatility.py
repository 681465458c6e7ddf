"""Bands that widen after a run of large surprises, and narrow after a calm."""

import numpy as np
import pandas as pd

from prism.estimation.episodes import without_2020
from prism.numerics.arrays import Array
from prism.signals.var import FIRST_QUARTER

_LEVEL_GAIN, _VARIANCE_GAIN = 0.3, 0.2  # the weights of the newest quarter
_TRUST = 0.5  # a variance from so few quarters is noisy, so the usual one keeps the other half
_PERSISTENCE = 0.9


def volatility_ratio(history: pd.Series, quarters: int) -> Array:
    """For each quarter ahead, the standard deviation over its usual size. 2020's swings are left out."""
    history = without_2020(history.loc[FIRST_QUARTER:].dropna())
    squares = (history - history.ewm(alpha=_LEVEL_GAIN).mean().shift()).dropna() ** 2
    if not squares.any():
        return np.ones(quarters)
    excess = squares.ewm(alpha=_VARIANCE_GAIN).mean().iloc[-1] / squares.mean() - 1
    return np.asarray(np.sqrt(1 + _TRUST * excess * _PERSISTENCE ** np.arange(quarters)))
