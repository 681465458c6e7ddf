"""The months around one quarter, with the changes that are not yet known filled in."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import pandas as pd
from scipy.linalg import cho_factor, cho_solve, cholesky, solve_triangular

from prism.numerics.arrays import Array, Mask
from prism.recipes.monthly import Indicators
from prism.recipes.us.components import INVENTORIES, WHOLE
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


def release_days(names: list[str], quarter: pd.Period, indicators: Indicators) -> Array:
    """(months, names): the day on which each value of a window usually comes out."""
    delays = np.array([indicators.delay(name) for name in names])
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
    moved = np.zeros_like(rows)
    moved[:, ~known] = cho_solve(factor, rows[:, ~known], check_finite=False)
    moved[np.arange(len(rows)), np.flatnonzero(known)] = (
        1  # a known change moves itself, and no other that is known
    )
    return moved.reshape(-1, *shape)


def expected_changes(model: NowcastModel, changes: Array, known: Mask) -> Array:
    """The mean of each window given its `known` entries. One of those that is NaN counts as usual."""
    means = model.centre
    expected = means + np.tensordot(np.nan_to_num(changes - means)[:, known], gains(model, known), axes=1)
    return np.where(known & ~np.isnan(changes), changes, expected)


def expected_in_turn(
    model: NowcastModel, changes: Array, due: Array, days: Iterable[Array]
) -> Iterator[Array]:
    """`expected_changes` on each of `days`, as each change of the last window comes in when it is `due`.

    With the changes in that order, one Cholesky factor serves every day: each adds only its own surprises.
    """
    has = ~np.isnan(changes[-1])
    order = np.flatnonzero(has)[np.argsort(due[has], kind="stable")]
    among = model.covariance[np.ix_(order, order)]
    factor = cholesky(among + _NUDGE * np.diag(np.diag(among)), lower=True, check_finite=False)
    deviations = np.nan_to_num(changes - model.centre).reshape(len(changes), -1)
    surprises, effects = (
        solve_triangular(factor, each, lower=True, check_finite=False)
        for each in (deviations[:, order].T, model.covariance[order])
    )
    expected, count = np.broadcast_to(model.centre, changes.shape), 0
    for day in days:
        known = has & (due <= day)
        fresh, count = slice(count, known.sum()), known.sum()
        expected = expected + (surprises[fresh].T @ effects[fresh]).reshape(changes.shape)
        yield np.where(known & ~np.isnan(changes), changes, expected)


def completed(model: NowcastModel, windows: Windows, expected: Array | None = None) -> tuple[Windows, Array]:
    """Each window cut back to the levels that are known in the last, and its changes as then expected."""
    if expected is None:
        expected = expected_changes(model, windows.changes, ~np.isnan(windows.changes[-1]))
    seen = replace(windows, levels=np.where(np.isnan(windows.levels[-1]), np.nan, windows.levels))
    return seen, bridged(model, expected)


def bridged(model: NowcastModel, changes: Array) -> Array:
    """Complete windows, with the quarter's growth rates moved towards their bridge regressions.

    GDP's growth is that of its components, if the model has them.
    """
    changes, names, last = changes.copy(), model.names, QUARTER.stop - 1
    growth = MONTH_WEIGHTS @ (changes - model.centre)[:, QUARTER.stop - len(MONTH_WEIGHTS) : QUARTER.stop]
    for name, slopes in model.bridges.items():
        fitted = model.means[name] + growth @ np.array([slopes.get(other, 0.0) for other in names])
        changes[:, last, names.index(name)] += BRIDGE_SHARE * (fitted - changes[:, last, names.index(name)])
    if model.shares:
        total = sum(quarterly_contributions(model, changes).values())
        changes[:, last, names.index(WHOLE)] = 100 * np.log1p(total)
    return changes


def quarterly_contributions(model: NowcastModel, changes: Array) -> dict[str, Array]:
    """By component, for each complete window: its change in the quarter, as a fraction of GDP before it."""
    now, before = (
        dict(zip(model.names, changes[:, q.stop - 1].T, strict=True)) for q in (QUARTER, QUARTER_BEFORE)
    )
    parts = {name: share * np.expm1(now[name] / 100) for name, share in model.shares.items()}
    # Stockbuilding is a fraction v of its own quarter's GDP, so its part c = v (1 + others + c) - v(-1).
    others = sum(part for name, part in parts.items() if name != INVENTORIES)
    v, earlier = now[INVENTORIES] / 100, before[INVENTORIES] / 100
    return parts | {INVENTORIES: (v * (1 + others) - earlier) / (1 - v)}
