"""Why a nowcast moved: re-estimation, revisions, and each release (Bańbura and Modugno, 2014)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from prism.numerics.arrays import Array
from prism.signals.nowcast.aggregation import Aggregate
from prism.signals.nowcast.estimate import point_estimates
from prism.signals.nowcast.model import NowcastModel
from prism.signals.nowcast.panel import Panel
from prism.signals.nowcast.window import (
    Windows,
    bridged,
    cut_windows,
    expected_changes,
    gains,
    months_around,
)

COLUMNS = [
    "variable", "quarter", "kind", "series", "period", "expected", "actual", "surprise", "weight", "impact",
]  # fmt: skip
_NEGLIGIBLE = 1e-12
_NO_WEIGHT = 1e-8  # as of a series in another block, or once every month is published
_SMALL_SURPRISE = 1e-6  # below it, impact over surprise is mostly rounding


@dataclass(frozen=True, eq=False)
class Knowledge:
    """The data and the parameters of one day."""

    panel: Panel
    model: NowcastModel


def news(
    before: Knowledge, after: Knowledge, aggregates: list[Aggregate], quarter: pd.Period
) -> pd.DataFrame:
    """For each variable, `impact` runs from the `earlier` nowcast to the `later`, which is the others' sum.

    The kinds between are `re-estimation`, `revision` and `release`.
    """
    model, this = after.model, pd.PeriodIndex([quarter])
    if not (aggregates := [aggregate for aggregate in aggregates if aggregate.source in model.names]):
        return pd.DataFrame(columns=COLUMNS)
    old, new = (cut_windows(side.panel, model.names, this) for side in (before, after))
    both = Windows(
        model.names,
        np.where(np.isnan(old.changes), np.nan, new.changes),
        np.where(np.isnan(old.levels), np.nan, new.levels),
        new.skipped,
    )
    starts, revised = point_estimates(model, old, aggregates)[:, 0], _revisions(model, old, both, aggregates)
    releases, impacts, weights = _releases(model, both, new, aggregates, quarter)
    ends, rows = point_estimates(model, new, aggregates)[:, 0], []
    for i, aggregate in enumerate(aggregates):
        if not np.isfinite([starts[i], *revised[i], ends[i]]).all():
            continue  # it could not be estimated on one of the days
        earlier = _earlier(before, aggregate, this)
        earlier = earlier if np.isfinite(earlier) else starts[i]
        steps = [{"kind": "re-estimation", "impact": starts[i] - earlier}]
        for name, impact in zip(["", *model.names], np.diff(np.r_[starts[i], revised[i]]), strict=True):
            steps.append({"kind": "revision", "series": name, "impact": impact})
        steps = [step for step in steps if abs(step["impact"]) > _NEGLIGIBLE * (1 + abs(earlier))]
        for release, impact, weight in zip(releases, impacts[i], weights[i], strict=True):
            if abs(weight) > _NO_WEIGHT or abs(impact) > _NO_WEIGHT:
                steps.append(release | {"kind": "release", "weight": weight, "impact": impact})
        steps = [{"kind": "earlier", "impact": earlier}, *steps, {"kind": "later", "impact": ends[i]}]
        about = {"variable": aggregate.variable.name, "quarter": quarter, "series": "", "period": ""}
        rows += [about | step for step in steps]
    return pd.DataFrame(rows, columns=COLUMNS)


def _earlier(before: Knowledge, aggregate: Aggregate, quarter: pd.PeriodIndex) -> float:
    if aggregate.source not in before.model.names:
        return np.nan
    windows = cut_windows(before.panel, before.model.names, quarter)
    return point_estimates(before.model, windows, [aggregate])[0, 0]


def _revisions(model: NowcastModel, old: Windows, both: Windows, aggregates: list[Aggregate]) -> Array:
    """(aggregates, 1 + names): the estimate without withdrawn values, then as each series is revised."""
    revised = (np.arange(len(model.names)) < np.arange(len(model.names) + 1)[:, None])[:, None]
    changes, levels = (
        np.where(revised | np.isnan(later), later, earlier)
        for earlier, later in ((old.changes, both.changes), (old.levels, both.levels))
    )
    skipped = np.where(revised, both.skipped, old.skipped)
    return point_estimates(model, Windows(model.names, changes, levels, skipped), aggregates)


def _releases(
    model: NowcastModel, both: Windows, new: Windows, aggregates: list[Aggregate], quarter: pd.Period
) -> tuple[list[dict], Array, Array]:
    """Each release, then impacts and weights as (aggregates, releases).

    Every surprise is against the same earlier data. Their effects on the monthly changes simply add up, and
    are taken into reporting units one after another, so that the impacts add up too.
    """
    known, was_known = ~np.isnan(new.changes[0]), ~np.isnan(both.changes[0])
    fresh, expected = known & ~was_known, expected_changes(model, both.changes, was_known)
    surprises, slopes = (new.changes - expected)[0, fresh], gains(model, known)[fresh[known]]
    stages = np.cumsum([expected[0], *(surprises[:, None, None] * slopes)], axis=0)

    def values(changes: Array) -> Array:
        return np.array([aggregate.values(both, bridged(model, changes)) for aggregate in aggregates])

    sizes = np.where(np.abs(surprises) < _SMALL_SURPRISE, _SMALL_SURPRISE, surprises)
    reached = values(stages)
    weights = (values(stages[:-1] + sizes[:, None, None] * slopes) - reached[:, :-1]) / sizes
    is_quarterly = aggregates[0].indicators.is_quarterly
    releases = [
        {
            "series": model.names[column],
            "period": str(month.asfreq("Q") if is_quarterly(model.names[column]) else month),
            "expected": expected[0, row, column],
            "actual": new.changes[0, row, column],
            "surprise": surprise,
        }
        for (row, column), surprise in zip(np.argwhere(fresh), surprises, strict=True)
        for month in [months_around(quarter)[row]]
    ]
    return releases, np.diff(reached), weights
