"""What each release of data did to the nowcast and to the forecast.

The forecast is made again after each release in turn, and an impact is the difference between two neighbours.
The steps in between use few draws. What that leaves out of the change is worked out too, and shown.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise

import pandas as pd

from prism.forecasts.baseline import Baseline
from prism.forecasts.changes.steps import Step
from prism.forecasts.results import Forecast

DRAWS = 25
EARLIER, LATER, JUDGEMENT, SIMULATION = "earlier", "later", "Judgement", "Simulation error"
NO_NEWS = "No new data"
_ROUNDING = 1e-10


@dataclass(frozen=True, eq=False)
class Stage:
    label: str  # what has been added to the stage before it
    baseline: Baseline
    nowcast: pd.DataFrame | None  # as `Nowcast.table`


@dataclass(frozen=True, eq=False)
class Impacts:
    """`of` is nowcast or forecast. `release` runs from `earlier` to `later`, which is the others' sum."""

    table: pd.DataFrame  # of, variable, quarter, release, value
    since: date
    day: date

    def wide(self, of: str, quarter: pd.Period) -> pd.DataFrame:
        """A row a release, and a column a variable."""
        rows = self.table[(self.table["of"] == of) & (self.table["quarter"] == quarter)]
        wide = rows.pivot(index="release", columns="variable", values="value")
        return wide.loc[rows["release"].unique(), rows["variable"].unique()]

    def quarters(self, of: str) -> list[pd.Period]:
        return list(self.table.loc[self.table["of"] == of, "quarter"].unique())


def release_impacts(stages: Sequence[Stage], published: Forecast, unjudged: Forecast) -> pd.DataFrame:
    """The first stage and the last are the two versions. The forecasts are those of the first."""
    old, new = stages[0].baseline, stages[-1].baseline
    quarters = pd.PeriodIndex(published.table().index)
    names = [v.name for v in new.reported if v.name in published.table()]

    def means(baseline: Baseline) -> pd.Series:
        table = Step(baseline.ensemble, baseline.reported).means(quarters, baseline.forecast().table())
        return table.reindex(columns=names).T.stack()

    first, start = (forecast.table()[names].T.stack() for forecast in (published, unjudged))
    end, last = means(new.unjudged), means(new)
    path = [start, end]
    if len(stages) > 2:
        few = old.draws.thinned(DRAWS)
        path = [means(replace(stage.baseline, draws=few, judgement=None)) for stage in stages]
    others = {SIMULATION: (end - path[-1]) - (start - path[0]), JUDGEMENT: (last - end) - (first - start)}
    shown = {name: part for name, part in others.items() if part.abs().max() > _ROUNDING}
    labels = [stage.label for stage in stages[1:]]
    tables = {"forecast": {EARLIER: first, **_steps(labels, path), **shown, LATER: last}}
    if stages[0].nowcast is not None:
        cells = pd.MultiIndex.from_frame(stages[0].nowcast[["variable", "quarter"]])
        path = [_nowcasts(stage).reindex(cells) for stage in stages]
        tables = {"nowcast": {EARLIER: path[0], **_steps(labels, path), LATER: path[-1]}} | tables
    long = pd.concat({of: pd.DataFrame(parts).dropna().stack() for of, parts in tables.items()})
    return long.rename_axis(["of", "variable", "quarter", "release"]).rename("value").reset_index()


def _steps(labels: Sequence[str], path: Sequence[pd.Series]) -> dict[str, pd.Series]:
    return {label: after - before for label, (before, after) in zip(labels, pairwise(path), strict=True)}


def _nowcasts(stage: Stage) -> pd.Series:
    """Once a quarter is history, its published value."""
    published = pd.concat(
        {v.name: v.history.iloc[-8:] for v in stage.baseline.data.reported if len(v.history)}
    )
    if stage.nowcast is None:
        return published
    estimates = stage.nowcast.set_index(["variable", "quarter"])["mean"]
    return pd.concat([estimates, published[~published.index.isin(estimates.index)]])
