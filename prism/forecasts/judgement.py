"""The staff's judgement, as a baseline holds it and a run stores it: every date and value is resolved."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np
import pandas as pd

from prism.forecasts.adjustment import above
from prism.forecasts.plan import Plan
from prism.forecasts.projection import Projection, shifted_above
from prism.forecasts.tunes import Tune
from prism.numerics.arrays import Array
from prism.recipes.dataset import ReportedVariable

KINDS = {
    "nowcast": "Own nowcast",
    "hold": "Assumption",
    "guidance": "Forward guidance",
    "shock": "Shock",
    "add": "Add-factor",
    "tune": "Tune",
    "longer_run": "Longer run",
}


@dataclass(frozen=True, eq=False)
class Item:
    """One entry of a round, for readers."""

    kind: str  # nowcast, hold, guidance, shock, add, tune or longer_run
    name: str  # of the variable or the shock
    periods: tuple[str, ...]  # quarters or years
    values: tuple[float, ...]  # in reporting units, or in standard deviations of a shock
    words: str
    reason: str
    source: str = ""  # in words: where the values came from, if they were not typed

    @property
    def label(self) -> str:
        dates = "-".join(dict.fromkeys([self.periods[0], self.periods[-1]]))
        return f"{KINDS[self.kind]}: {self.name}" + f", {dates}" * (self.kind != "longer_run")


@dataclass(frozen=True, eq=False)
class Judgement:
    """The model follows `plan`. Then `adds` move single variables, and the model is not shown them."""

    plan: Plan
    adds: pd.DataFrame  # a row a quarter, a column a reported variable, in its units
    shifts: pd.DataFrame  # in the model's units: what moves each mean as far as `adds` do
    items: tuple[Item, ...] = ()
    # Whether an add-factor moves the rate that the rule asks for. Those that 0.2 stored rescale the paths.
    notional: bool = False
    # By quarter and reported variable, what is added to its offset. The last row holds from then on.
    trends: pd.DataFrame = field(default_factory=pd.DataFrame)
    longer_run: dict[str, float] = field(default_factory=dict)  # the staff's values, keyed as in LongerRun
    tunes: tuple[Tune, ...] = ()
    # By quarter and variable of the model, in its units: how far identities carry the `shifts`.
    passed: pd.DataFrame = field(default_factory=pd.DataFrame)
    # By each entry's label: what it adds to the means after those before it, a row a quarter.
    effects: dict[str, pd.DataFrame] = field(default_factory=dict)

    def with_trend(self, variable: ReportedVariable) -> ReportedVariable:
        if variable.name not in self.trends:
            return variable
        shift, own = self.trends[variable.name], variable.offset
        dates = shift.index if own is None else shift.index.union(own.dropna().index)
        dates = pd.period_range(min(dates[0], shift.index[0] - 1), dates[-1])
        offset = shift.reindex(dates).ffill().fillna(0.0) + variable.offsets(dates)
        return replace(variable, offset=offset)

    def add_factors(self, variable: ReportedVariable, quarters: pd.PeriodIndex) -> Array:
        return _dated(self.shifts, variable.name, quarters) + _dated(
            self.passed, variable.model_variable, quarters
        )

    def beneath(self, plan: Plan) -> Plan:
        """The plan, on top of the shocks that deliver this judgement."""
        if not (own := self.plan).reach:
            return plan
        news = own if own.announces else plan
        return replace(
            plan,
            baseline=own,
            credibility=news.credibility,
            first_open=news.first_open,
            published_bound=own.published_bound,
            floor_shifts=own.floor_shifts,
        )

    def added(self, projection: Projection, reported: Sequence[ReportedVariable], plan: Plan) -> Projection:
        quarters, paths, central = projection.quarters, projection.paths.copy(), projection.central.copy()
        for variable in reported:
            if not (adds := _dated(self.adds, variable.name, quarters)).any():
                continue
            # A plan has allowed for the shift where it holds the variable, so only that keeps it on target.
            held = [q for r in plan.restrictions if r.variable == variable.model_variable for q in r.quarters]
            exact, shifts = (
                np.isin(np.arange(len(quarters)), held),
                _dated(self.shifts, variable.name, quarters),
            )
            column = projection.variables.index(variable.model_variable)
            for each, depths in ((paths, projection.depths), (central, None)):
                moved = variable.to_model(variable.from_model(each[..., column], quarters) + adds, quarters)
                moved = np.where(exact, each[..., column] + shifts, moved)
                if variable.floor is not None and plan.lower_bound:
                    floors = variable.to_model(np.array(variable.floor), quarters)
                    moved = shifted_above(floors, moved, depths) if self.notional else above(floors, moved)
                each[:, adds != 0, column] = moved[:, adds != 0]
        for column, name in enumerate(projection.variables):
            for each in (paths, central) if name in self.passed else ():
                each[..., column] += _dated(self.passed, name, quarters)
        return replace(projection, paths=paths, central=central)


@lru_cache(32)
def of_history(tunes: tuple[Tune, ...]) -> Judgement | None:
    """The same tunes give the same judgement, so that history is not smoothed twice."""
    return Judgement(Plan(), pd.DataFrame(), pd.DataFrame(), notional=True, tunes=tunes) if tunes else None


def _dated(table: pd.DataFrame, name: str, quarters: pd.PeriodIndex) -> Array:
    return table.reindex(index=quarters, columns=[name]).fillna(0).to_numpy(float)[:, 0]
