"""A round's entries at one forecast origin: dates filled in, past ones dropped, and paths looked up."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from prism.errors import ScenarioError, pick
from prism.forecasts.dates import When
from prism.forecasts.risks import Event
from prism.ingestion.view import View
from prism.models.model import Model
from prism.quarters import spans
from prism.recipes.dataset import Dataset, with_role
from prism.recipes.fallbacks import yield_curve_of
from prism.rounds.files import Entry, Round, blamed
from prism.scenarios.planning import one_each
from prism.scenarios.scenario import Scenario
from prism.scenarios.shock_names import shocks_named
from prism.signals.market import market_path


@dataclass(frozen=True, eq=False)
class Dated:
    entry: Entry
    quarters: pd.PeriodIndex  # of a year, its fourth
    values: tuple[Any, ...]
    source: str = ""

    def added_to(self, scenario: Scenario) -> Scenario:
        return self.entry.added_to(scenario, self.values, _range(self.quarters, self.entry.at))

    def after(self, quarter: pd.Period) -> "Dated":
        skipped = int((self.quarters <= quarter).sum())
        return replace(self, quarters=self.quarters[skipped:], values=self.values[skipped:])

    @property
    def periods(self) -> tuple[str, ...]:
        return tuple(map(str, self.quarters.year if self.entry.at.in_years else self.quarters))


@dataclass(frozen=True, eq=False)
class DatedRound:
    round: Round
    entries: tuple[Dated, ...]
    events: tuple[Event, ...]
    alternatives: tuple[Scenario, ...]
    notes: tuple[str, ...]  # on what has lapsed
    written_for: pd.Period | None = None  # the last quarter of data of an earlier run that had this file


def date_round(round: Round, model: Model, data: Dataset, view: View) -> DatedRound:
    """It needs no posterior, so a run learns of a wrong name or a missing yield before it estimates."""
    dating = _Dating(model, data, view, [])
    with blamed(round.path):
        entries, events = dating.entries(round.entries), tuple(filter(None, map(dating.event, round.risks)))
        alternatives = []
        for alternative in round.alternatives:
            scenario = alternative.scenario
            with blamed(scenario.name):
                live = dating.entries(alternative.entries, f" in the alternative '{scenario.name}'")
            if When.of(scenario.start).with_past(dating.origin)[0] < dating.origin:
                scenario = replace(scenario, start="+1")
            for each in live:
                sources = " ".join(filter(None, [scenario.description, each.entry.reason, each.source]))
                scenario = replace(each.added_to(scenario), description=sources)
            if live or not alternative.entries or scenario.policy or scenario.parameters:
                alternatives.append(scenario)
    return DatedRound(round, entries, events, tuple(alternatives), tuple(dating.notes))


def fixed_in_time(round: Round, origin: pd.Period) -> Round:
    """With the dates that it meant at that origin, so that "+1" stays the quarter that it was."""

    def fixed(when: When) -> When:
        return When.of(_range(when.with_past(origin), when))

    def each(entries: Sequence[Entry]) -> tuple[Entry, ...]:
        return tuple(replace(entry, at=fixed(entry.at)) for entry in entries)

    return replace(
        round,
        entries=each(round.entries),
        risks=tuple(replace(event, when=fixed(event.when)) for event in round.risks),
        alternatives=tuple(replace(one, entries=each(one.entries)) for one in round.alternatives),
    )


@dataclass(frozen=True, eq=False)
class _Dating:
    model: Model
    data: Dataset
    view: View
    notes: list[str]

    @property
    def origin(self) -> pd.Period:
        return self.data.last_quarter + 1

    def entries(self, entries: Sequence[Entry], where: str = "") -> tuple[Dated, ...]:
        dated = []
        for entry in entries:
            with blamed(entry.place):
                self._require_name(entry)
                every = entry.at.with_past(self.origin)
                typed = (
                    one_each(entry.values, every, entry.subject or "It")
                    if type(entry.values) is tuple
                    else ()
                )
                what = f"The {entry.kind} entry{f' for {entry.subject}' * bool(entry.subject)}{where}"
                if not where and len(past := every[every < self.origin]) and self._tunes(entry):
                    dated.append(self._dated(replace(entry, kind="tune"), past, typed[: len(past)]))
                    quarters = every[every >= self.origin]
                else:
                    quarters = self._ahead(entry.at, what)
                if len(quarters):
                    ahead = replace(entry, kind="hold") if entry.kind == "tune" else entry
                    dated.append(self._dated(ahead, quarters, typed[-len(quarters) :]))
        return tuple(dated)

    def _tunes(self, entry: Entry) -> bool:
        """A hold on what is never observed does not lapse: once its quarter is past, it tunes history."""
        if entry.kind != "hold":
            return entry.kind == "tune"
        linked = {variable.name: variable.model_variable for variable in self.data.linked}
        seen = self.data.observables.get(name := linked.get(entry.subject, entry.subject))
        plain = (
            entry.values is not None
            and not entry.at.in_years
            and not entry.options.keys() & {"by", "announced"}
        )
        numbers = not isinstance(entry.values, tuple) or all(type(v) in (int, float) for v in entry.values)
        return plain and numbers and name in self.model.variables and (seen is None or seen.isna().all())

    def event(self, event: Event) -> Event | None:
        with blamed(f"The risk '{event.name}'"):
            self._require_variable(event.variable, self.model.variables)
            quarters = self._ahead(event.when, f"The risk '{event.name}'")
        return replace(event, when=When.of(_range(quarters, event.when))) if len(quarters) else None

    def _ahead(self, when: When, what: str) -> pd.PeriodIndex:
        every = when.with_past(self.origin)
        past, ahead = every[every < self.origin], every[every >= self.origin]
        if len(past):
            dates = _range(past, when).replace(":", "-")
            self.notes.append(
                f"{what} has lapsed for {dates}, and its later dates stand."
                if len(ahead)
                else f"{what} has lapsed: its dates ({dates}) have passed."
            )
        return When.of(_range(ahead, when)).quarters(self.origin) if len(ahead) else ahead

    def _dated(self, entry: Entry, quarters: pd.PeriodIndex, typed: tuple[Any, ...]) -> Dated:
        if entry.values is None:
            rate, curve = with_role(self.data.reported, "policy_rate"), yield_curve_of(self.data)
            name = entry.subject or "the rate"
            if rate is None or curve is None:
                raise ScenarioError(
                    f"The recipe names no yields for a market path. Give numbers for {name}, or add "
                    "[market] to the recipe and make a new run."
                )
            if entry.subject not in ("", rate.name):
                raise ScenarioError(f"Only {rate.name} has a market path. Give numbers for {name}.")
            market = market_path(self.view, curve, self.origin, quarters, entry.term_premium)
            floor = rate.floor
            cut = " It is cut off at the lower bound." * bool(
                floor is not None and market.values.min() < floor
            )
            return Dated(entry, quarters, tuple(market.values.clip(lower=floor)), market.method + cut)
        if isinstance(entry.values, tuple):
            return Dated(entry, quarters, typed)
        if len(lacking := quarters.difference(entry.values.index)):
            raise ScenarioError(
                f"{entry.source} has no value for {spans(lacking)}. Fill it in, or change `at`."
            )
        return Dated(entry, quarters, tuple(entry.values[quarters]), f"The values are from {entry.source}.")

    def _require_name(self, entry: Entry) -> None:
        if entry.kind == "shock":
            shocks_named(self.model, entry.subject, groups=False)
        elif entry.subject:
            if entry.kind in ("add", "nowcast") and entry.subject in {v.name for v in self.data.unreported}:
                raise ScenarioError(
                    f"{entry.subject} is not reported. Add it to the report, or use [[hold]]."
                )
            self._require_variable(
                entry.subject, self.model.variables if entry.kind in ("hold", "tune") else []
            )

    def _require_variable(self, name: str, others: Sequence[str]) -> None:
        reported = [
            r.name for r in self.data.linked if r.satellite or r.model_variable in self.model.variables
        ]
        lacking = "There is no variable" if others else "The briefing reports no variable"
        pick(name, dict.fromkeys([*reported, *others]), lacking)


def _range(quarters: pd.PeriodIndex, like: When) -> str:
    dates = quarters.year if like.in_years else quarters
    return f"{dates[0]}:{dates[-1]}" if len(dates) > 1 else str(dates[0])
