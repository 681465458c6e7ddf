"""The months around one quarter, with the changes that are not yet known filled in."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd
from scipy.linalg import cho_factor, cho_solve

from prism.ingestion.indicators import GDP_DELAY, INDICATORS
from prism.numerics.arrays import Array, Mask
from prism.signals.nowcast.model import MONTH_WEIGHTS, WINDOW_MONTHS, NowcastModel
from prism.signals.nowcast.panel import Panel

QUARTER, QUARTER_BEFORE = (
    slice(WINDOW_MONTHS - 6, WINDOW_MONTHS - 3),
    slice(WINDOW_MONTHS - 9, WINDOW_MONTHS - 6),
)
BRIDGE_SHARE = 0.5  # the factor model's own estimate has the rest
_NUDGE = 1e-10  # keeps a covariance invertible when one series repeats another


@dataclass(frozen=True, eq=False)
class Windows:
    """Each array is (quarters, months, names), with NaN for what is not known."""

    names: list[str]
    changes: Array
    levels: Array
    skipped: Mask  # months that the publisher left blank

    def only(self, kept: Mask) -> "Windows":
        changes, levels = (np.where(kept, values, np.nan) for values in (self.changes, self.levels))
        return Windows(self.names, changes, levels, self.skipped & kept)


def months_around(quarter: pd.Period) -> pd.PeriodIndex:
    return pd.period_range(end=(quarter + 1).asfreq("M"), periods=WINDOW_MONTHS)


def cut_windows(panel: Panel, names: list[str], quarters: pd.PeriodIndex) -> Windows:
    months = pd.period_range(months_around(quarters.min())[0], months_around(quarters.max())[-1])
    rows = 3 * (quarters.asi8 - quarters.asi8.min())[:, None] + np.arange(WINDOW_MONTHS)
    changes, levels, published = (
        frame.astype(float).reindex(index=months, columns=names).to_numpy()[rows]
        for frame in (panel.changes, panel.levels, panel.published)
    )
    return Windows(names, changes, levels, ~np.isnan(levels) & (published == 0))


def release_days(names: list[str], quarter: pd.Period) -> Array:
    """(months, names): the day on which each value of a window usually comes out."""
    delays = np.array([INDICATORS[name].delay if name in INDICATORS else GDP_DELAY for name in names])
    return months_around(quarter).end_time.to_numpy().astype("datetime64[D]")[:, None] + delays


def gains(model: NowcastModel, known: Mask) -> Array:
    """(known changes, months, names): how far each moves the expectation of every change."""
    return _gains(model, known.tobytes(), known.shape)


@lru_cache(maxsize=4)  # the news, and each trial of it, asks for the same few
def _gains(model: NowcastModel, pattern: bytes, shape: tuple[int, ...]) -> Array:
    known = np.frombuffer(pattern, dtype=bool)
    rows = model.covariance[known]
    among = rows[:, known]
    factor = cho_factor(among + _NUDGE * np.diag(np.diag(among)), check_finite=False)
    return cho_solve(factor, rows, check_finite=False).reshape(-1, *shape)


def expected_changes(model: NowcastModel, changes: Array, known: Mask) -> Array:
    """The mean of each window given its `known` entries. One of those that is NaN counts as usual."""
    means = model.centre
    expected = means + np.tensordot(np.nan_to_num(changes - means)[:, known], gains(model, known), axes=1)
    return np.where(known & ~np.isnan(changes), changes, expected)


def bridged(model: NowcastModel, changes: Array) -> Array:
    """Complete windows, with the quarter's growth rates moved towards their bridge regressions."""
    changes, names, last = changes.copy(), model.names, QUARTER.stop - 1
    growth = MONTH_WEIGHTS @ (changes - model.centre)[:, QUARTER.stop - len(MONTH_WEIGHTS) : QUARTER.stop]
    for name, slopes in model.bridges.items():
        fitted = model.means[name] + growth @ np.array([slopes.get(other, 0.0) for other in names])
        changes[:, last, names.index(name)] += BRIDGE_SHARE * (fitted - changes[:, last, names.index(name)])
    return changes
