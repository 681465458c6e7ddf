"""The months around one quarter, with the changes that are not yet known filled in."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.linalg import cho_factor, cho_solve

from prism.forecasts.nowcast.model import WINDOW, NowcastModel
from prism.forecasts.nowcast.panel import Panel
from prism.numerics.arrays import Array, Mask

QUARTER, QUARTER_BEFORE = slice(WINDOW - 6, WINDOW - 3), slice(WINDOW - 9, WINDOW - 6)
_NUDGE = 1e-10  # keeps a covariance invertible when one series repeats another


@dataclass(frozen=True, eq=False)
class Windows:
    """Each array is (quarters, months, names), with NaN for what is not known."""

    names: list[str]
    changes: Array
    levels: Array
    skipped: Mask  # months that the publisher left blank


def months_around(quarter: pd.Period) -> pd.PeriodIndex:
    return pd.period_range(end=(quarter + 1).asfreq("M"), periods=WINDOW)


def cut_windows(panel: Panel, names: list[str], quarters: pd.PeriodIndex) -> Windows:
    months = pd.period_range(months_around(quarters.min())[0], months_around(quarters.max())[-1])
    rows = 3 * (quarters.asi8 - quarters.asi8.min())[:, None] + np.arange(WINDOW)
    changes, levels, published = (
        frame.astype(float).reindex(index=months, columns=names).to_numpy()[rows]
        for frame in (panel.changes, panel.levels, panel.published)
    )
    return Windows(names, changes, levels, ~np.isnan(levels) & (published == 0))


def gains(model: NowcastModel, known: Mask) -> Array:
    """(known changes, months, names): how far each moves the expectation of every change."""
    rows = model.covariance[known.ravel()]
    among = rows[:, known.ravel()]
    factor = cho_factor(among + _NUDGE * np.diag(np.diag(among)))
    return cho_solve(factor, rows).reshape(-1, *known.shape)


def expected_changes(model: NowcastModel, changes: Array, known: Mask) -> Array:
    """The mean of each window given its `known` entries. One of those that is NaN counts as usual."""
    means = np.array([model.means[name] for name in model.names])
    expected = means + np.tensordot(np.nan_to_num(changes - means)[:, known], gains(model, known), axes=1)
    return np.where(known & ~np.isnan(changes), changes, expected)
