"""A baseline: draws, data, signals and judgement as one value, and the one function that simulates it."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from prism.errors import DataError, suggest
from prism.forecasts.adjustment import Adjustment
from prism.forecasts.anchors import anchor
from prism.forecasts.conditioning import pool_shocks, slump_arrays, with_slumps, with_widening
from prism.forecasts.draws import Arrays, Draws
from prism.forecasts.ensemble import Ensemble
from prism.forecasts.judgement import Judgement, of_history
from prism.forecasts.plan import MAX_QUARTERS, Plan
from prism.forecasts.projection import Projection, project
from prism.forecasts.ragged_edge import edge_observations, published_values, smooth_through
from prism.forecasts.reporting import statistics, summarise
from prism.forecasts.results import Forecast
from prism.forecasts.satellites import with_errors
from prism.forecasts.slumps import Slumps
from prism.forecasts.tunes import Tune
from prism.models.model import Model
from prism.recipes.dataset import Dataset, ReportedVariable, Role, with_role
from prism.recipes.references import NATURAL_UNEMPLOYMENT
from prism.signals.nowcast.results import NoisyObservations
from prism.signals.signal import NO_SIGNALS, Signals

QUARTERS = 16
_SETTLING_DRAWS, _ROUNDING = 20, 1e-7
_BROKEN = 0.02  # of a series' usual change: more than rounding, by which its data may miss an identity


@dataclass(frozen=True, eq=False)
class Baseline:
    draws: Draws
    data: Dataset
    signals: Signals = NO_SIGNALS
    judgement: Judgement | None = None
    adjustment: Adjustment | None = None  # only in runs that were stored before there were signals
    delay: int = 0  # quarters after the data that scenarios take as past, as those of `Fit.with_nowcast`
    _made: dict[Any, Any] = field(default_factory=dict, init=False, repr=False)

    def __post_init__(self) -> None:
        self.draws.baselines.setdefault(self._parts(), self)

    def but(self, **changes: Any) -> "Baseline":
        """With some parts changed. If that baseline is in use already, what it has worked out is shared."""
        changed = replace(self, **changes)
        return changed.draws.baselines[changed._parts()]

    @cached_property
    def _relatives(self) -> tuple["Baseline", "Baseline"]:
        return self.but(judgement=None), self.but(judgement=of_history(self.tunes), adjustment=None)

    @property
    def unjudged(self) -> "Baseline":
        return self._relatives[0]

    @property
    def bare(self) -> "Baseline":
        """With nothing laid over the model's paths: no add-factor, and no stored adjustment. Tunes stay."""
        return self._relatives[1]

    @cached_property
    def own(self) -> "Baseline":
        """The model's forecast from quarterly data alone."""
        return self.unjudged.bare.but(signals=NO_SIGNALS, delay=0)

    @property
    def tunes(self) -> tuple[Tune, ...]:
        return self.judgement.tunes if self.judgement else ()

    @property
    def model(self) -> Model:
        return self.draws.model

    @property
    def is_pooled(self) -> bool:
        return bool(self.signals.pools) or (self.adjustment is not None and not self.adjustment.shifts.empty)

    @cached_property
    def edge(self) -> NoisyObservations:
        return edge_observations(self.data, self.signals.nowcast)

    @cached_property
    def published(self) -> pd.DataFrame:
        """What is published of the forecast's quarters, by reported variable. The rest is NaN."""
        table, estimated = published_values(self.data, self.edge), [v for v in self._in_model if v.estimated]
        if len(table) and estimated:  # an identity can settle one, as prices do inflation
            known = self.history_of(
                estimated, _SETTLING_DRAWS, self.unjudged.smoothed.ending(table.index[-1])
            )
            settled = known[known["p95"] - known["p05"] < _ROUNDING * (1 + known["mean"].abs())]
            table = table.join(settled.pivot(index="quarter", columns="variable", values="mean"))
        return table

    @property
    def origin(self) -> pd.Period:
        """The quarter that a scenario calls +1."""
        return self.data.last_quarter + 1 + self.delay

    @cached_property
    def first_open(self) -> pd.Period:
        """The first quarter that is not over: nothing is published of it, or of any later one."""
        return max(self.origin, (self.published.last_valid_index() or self.data.last_quarter) + 1)

    def published_through(self, variable: ReportedVariable) -> pd.Period:
        """The last quarter in which nothing can move this variable, under any of its names."""
        twins = [r.name for r in self.data.linked if r.model_variable == variable.model_variable]
        return self.published.filter(twins).last_valid_index() or self.data.last_quarter

    def latest(self, variable: ReportedVariable) -> pd.Series:
        """Its published values, with those of the ragged edge."""
        later = self.published.get(variable.name, variable.history.iloc[:0]).dropna()
        history = (
            variable.history.loc[: self.origin - 1].dropna() if len(variable.history) else variable.history
        )
        return later.combine_first(history) if len(later) else history

    def step(self, quarter: pd.Period) -> int:
        """A plan's number for a quarter."""
        return int((quarter - self.data.last_quarter).n - 1)

    @cached_property
    def smoothed(self) -> Ensemble:
        """Once the model has seen the data, the ragged edge and the nowcast."""
        if self.bare is not self:
            return self.bare.smoothed
        ensemble = replace(smooth_through(self.draws, self.data, self.edge, self.tunes), delay=self.delay)
        return with_widening(ensemble, self._in_model, self.signals.widening)

    @cached_property
    def ensemble(self) -> Ensemble:
        """Once it has read the pools too."""
        if self.bare is not self:
            return self.bare.ensemble
        ensemble = self.smoothed.expecting(self.pool_shocks.values())
        if (slump := self.signals.slump) is None:
            return ensemble
        # One can begin in a quarter of whose unemployment no month is published.
        jobless, edge = self.role("unemployment"), self.data.edge
        begun = {p.quarter: 1 - p.published / 3 for p in edge.parts if jobless and p.variable == jobless.name}
        first = self.step(max([self.first_open - 1, *begun]) + 1)
        make = partial(slump_arrays, ensemble, self.reported, slump, first)
        if not (arrays := self.draws.kept("slumps", [self.data, self.signals, self.tunes], make)):
            return ensemble
        slumps = Slumps(
            first, arrays["shocks"], arrays["chances"], begun.get(self.data.last_quarter + first, 0.0)
        )
        return with_slumps(ensemble, slumps, slump.calm, self.signals.activity_shocks or slump.shocks)

    @cached_property
    def pool_shocks(self) -> Arrays:
        read = partial(pool_shocks, self.draws, self.data, self.smoothed, self.reported, self.signals)
        return (
            self.draws.kept("pools", [self.data, self.signals, self.tunes], read)
            if self.signals.pools
            else {}
        )

    @cached_property
    def reported(self) -> tuple[ReportedVariable, ...]:
        if self.bare is not self:
            return (
                tuple(map(self.judgement.with_trend, self.bare.reported))
                if self.judgement
                else self.bare.reported
            )
        linked = [anchor(self.smoothed, r) if r.anchored else r for r in self._in_model]
        if estimated := [r for r in linked if r.estimated]:
            ensemble, names = self.smoothed, [r.model_variable for r in estimated]
            means = ensemble.steady_states(names).mean(axis=0) + ensemble.history(names)[:, :, 0].mean(axis=0)
            for variable, past in zip(estimated, means.T, strict=True):
                history = pd.Series(variable.from_model(past, ensemble.quarters), ensemble.quarters)
                linked[linked.index(variable)] = replace(variable, history=history)
        return tuple(linked)

    def role(self, role: Role) -> ReportedVariable | None:
        return with_role(self.reported, role)

    def variable(self, name: str) -> ReportedVariable:
        """A reported variable, or any variable of the model in its own units."""
        for variable in (*self.reported, *self.data.unreported):
            if variable.name == name:
                return variable
        if name not in self.model.variables:
            known = [variable.name for variable in self.reported] + self.model.variables
            raise DataError(f"There is no variable '{name}'. {suggest(name, known)}")
        return self.in_own_units(name)

    def in_own_units(self, name: str) -> ReportedVariable:
        """A variable of the model, however it is reported."""
        observables = self.data.observables
        history = observables.get(name, pd.Series(index=observables.index[:0], dtype=float)).dropna()
        variable = ReportedVariable(name, self.model.label(name), "", name, history)
        return self.bare._made.setdefault(name, variable)

    def shown_as(self, name: str) -> ReportedVariable:
        """A variable of the model as it is reported, or else in its own units."""
        return next((r for r in self.reported if r.model_variable == name), None) or self.variable(name)

    def variables(self, names: Sequence[str] | None) -> Sequence[ReportedVariable]:
        return self.reported if names is None else [self.variable(name) for name in names]

    def thinned(self, most: int | None) -> Ensemble:
        if most is None or most >= len(self.draws.values):
            return self.ensemble
        if most not in self.bare._made:
            self.bare._made[most] = self.ensemble.thinned(most)
        return self.bare._made[most]

    def simulate(
        self,
        plan: Plan | None = None,
        quarters: int = QUARTERS,
        also: Sequence[ReportedVariable] = (),
        draws: int | None = None,
    ) -> Projection:
        """The reported variables and `also`, under a plan that stands on the signals and the judgement.

        With no plan, that is the forecast. `draws` is the most to use, for a trial.
        """
        plan = plan or Plan()
        if self.judgement is not None:
            plan = self.judgement.beneath(plan)
        span = max(quarters, plan.reach) if quarters > 0 else quarters
        projection = project(self.thinned(draws), [*self.reported, *also], span, plan)
        return self.overlaid(projection, plan).first(quarters)

    def overlaid(self, projection: Projection, plan: Plan) -> Projection:
        if self.adjustment is not None:
            projection = self.adjustment.applied(projection, self.reported, plan, self.data.last_quarter + 1)
        if self.judgement is not None:
            projection = self.judgement.added(projection, self.reported, plan)
        projection = with_errors(
            projection, self.reported, {r.variable for r in plan.all_restrictions}, self.draws.seed
        )
        return replace(projection, notes=(*self.bare._contradictions, *self.signals.notes, *projection.notes))

    @cached_property
    def _contradictions(self) -> tuple[str, ...]:
        """Of data that the smoother passed over because an identity implies them, and that break it."""
        given = self.data.observables.reindex(columns=self.model.observables)
        passed = np.isnan(self.smoothed.sample.values[: len(given)]) & given.notna()
        if not (names := list(given.columns[passed.any()])) or not set(names) <= set(self.model.variables):
            return ()
        few = self.smoothed.thinned(1)
        gaps = (
            (given[names] - few.steady_states(names)[0] - few.history(names)[0, :, 0])
            .abs()
            .where(passed[names])
        )
        return tuple(
            f"{name} follows from the other observables, so its own data are not used. They differ from what "
            f"follows by {gap.max():.2g} in {gap.idxmax()}."
            for name, gap in gaps.items()
            if gap.max() > _BROKEN * given[name].diff().std()
        )

    def projection(self, quarters: int = QUARTERS, also: Sequence[ReportedVariable] = ()) -> Projection:
        """`simulate` with no plan, remembered."""
        more = tuple(variable for variable in also if variable not in self.reported)
        if (key := (quarters, *more)) not in self._made:
            self._made[key] = self.simulate(None, quarters, more)
        return self._made[key]

    def forecast(self, quarters: int = QUARTERS, variables: Sequence[str] | None = None) -> Forecast:
        chosen = self.variables(variables)
        if (key := (Forecast, quarters, *chosen)) not in self._made:
            self._made[key] = summarise(self.projection(quarters, chosen), chosen, self.recent(chosen))
        made = self._made[key]
        quarterly, annual = made.quarterly.copy(), made.annual.copy()
        return replace(made, quarterly=quarterly, annual=annual, recessions=self.data.recessions)

    @cached_property
    def past(self) -> Ensemble:
        """With history running up to the origin."""
        return self.ensemble.ending(self.origin - 1) if self.delay else self.ensemble

    def history(self, variables: Sequence[str], draws: int | None = None) -> pd.DataFrame:
        """variable, quarter, mean and percentiles. `draws` is the most to use."""
        return self.history_of(self.variables(variables), draws)

    def history_of(
        self, chosen: Sequence[ReportedVariable], draws: int | None = None, of: Ensemble | None = None
    ) -> pd.DataFrame:
        past = (of or self.past).thinned(draws) if draws else of or self.past
        quarters = past.quarters
        names, tables = [variable.model_variable for variable in chosen], []
        history = past.history(names)
        mean = history[:, :, 0] + past.steady_states(names)[:, None]
        paths = np.concatenate([mean + history[:, :, 1], mean - history[:, :, 1]])
        for index, variable in enumerate(chosen):
            values = statistics(variable.from_model(paths[:, :, index], quarters))
            tables.append(pd.DataFrame({"variable": variable.name, "quarter": quarters, **values}))
        return pd.concat(tables, ignore_index=True)

    def recent(self, variables: Sequence[ReportedVariable]) -> pd.DataFrame:
        """The last three quarters as published; the model's estimate stands in where a growth rate is not."""
        quarters = pd.period_range(end=self.data.last_quarter, periods=3)
        table = pd.DataFrame({v.name: v.history.reindex(quarters) for v in variables}, dtype=float)
        for variable in variables:
            if variable.transform == "growth" and table[variable.name].isna().any():
                estimate = self.history([variable.name]).set_index("quarter")["mean"]
                table[variable.name] = table[variable.name].fillna(estimate)
        return table

    def add_factors(self, variable: ReportedVariable, quarters: pd.PeriodIndex) -> np.ndarray:
        """What is laid over a variable before it is published, in the model's units."""
        parts = (each.add_factors(variable, quarters) for each in (self.adjustment, self.judgement) if each)
        return sum(parts, np.zeros(len(quarters)))

    @property
    def natural_unemployment(self) -> pd.Series | None:
        """The recipe's natural rate by quarter, with any change that the staff make to it."""
        natural, variable = self.data.references.get(NATURAL_UNEMPLOYMENT), self.role("unemployment")
        if natural is None or variable is None or variable is (unjudged := self.bare.role("unemployment")):
            return natural
        assert unjudged is not None
        dates = pd.period_range(natural.index[0], max(natural.index[-1], self.origin + MAX_QUARTERS))
        own = unjudged.to_model(natural.reindex(dates).ffill().to_numpy(), dates)
        return pd.Series(variable.from_model(own, dates), dates)

    @property
    def _in_model(self) -> list[ReportedVariable]:
        return [r for r in self.data.reported if r.model_variable in self.model.variables]

    def _parts(self) -> tuple[Any, ...]:
        return self.data, self.signals, self.judgement, self.adjustment, self.delay
