"""From a dated round to the judged baseline, and to the alternatives that start from it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from prism.errors import ScenarioError, listed
from prism.forecasts.baseline import QUARTERS, Baseline
from prism.forecasts.judgement import Item, Judgement
from prism.forecasts.paths import SURPRISE
from prism.forecasts.plan import MAX_QUARTERS, Impulse, Plan, Restriction
from prism.forecasts.results import Forecast
from prism.forecasts.risks import Event
from prism.models.drivers import driver_shocks
from prism.models.identities import passed_on
from prism.rounds.dating import Dated, DatedRound
from prism.rounds.effects import entry_effects
from prism.rounds.files import Round, blamed
from prism.rounds.longer_run import longer_run_judgement
from prism.rounds.tuning import read_tunes
from prism.scenarios import checks
from prism.scenarios.planning import Planner, held_variable, path_words, span_words
from prism.scenarios.published import part_quarter_warning, published_note
from prism.scenarios.results import ScenarioPaths
from prism.scenarios.running import run_scenarios
from prism.scenarios.scenario import Scenario

TOLERANCE = 1e-6
_NOWCAST_DRAWS = 200
_Stages = list[tuple[str, Judgement | None]]  # each entry's label, and the judgement up to it


@dataclass(frozen=True, eq=False)
class AppliedRound:
    round: Round
    baseline: Baseline  # with the judgement, if any entry is in force
    unjudged: Forecast
    events: tuple[Event, ...]
    alternatives: tuple[ScenarioPaths, ...]
    notes: tuple[str, ...]  # what has lapsed, and reasons to doubt the result
    written_for: pd.Period | None = None  # as in DatedRound


@dataclass(frozen=True, eq=False)
class _Planned:
    dated: Dated
    item: Item
    plan: Plan

    @property
    def is_on_average(self) -> bool:
        return any(restriction.on_average for restriction in self.plan.restrictions)


def apply_round(dated: DatedRound, baseline: Baseline) -> AppliedRound:
    """Any earlier judgement is replaced. 'baseline' in an entry is the forecast without judgement.

    That forecast does head for the round's longer-run values.
    """
    baseline, notes, stages = baseline.unjudged, list(dated.notes), _Stages()
    with blamed(dated.round.path):
        for item, tunes in read_tunes(baseline, [e for e in dated.entries if e.entry.kind == "tune"], notes):
            so_far, none = baseline.judgement, pd.DataFrame()
            items = (*(so_far.items if so_far else ()), item)
            baseline = baseline.but(
                judgement=Judgement(Plan(), none, none, items, True, tunes=baseline.tunes + tunes)
            )
            stages.append((item.label, baseline.judgement))
        if dated.round.longer_run:
            with blamed("[longer_run]"):
                longer = longer_run_judgement(baseline, dated.round.longer_run)
            items = (*(baseline.judgement.items if baseline.judgement else ()), *longer.items)
            baseline = baseline.but(judgement=replace(longer, items=items, tunes=baseline.tunes))
            stages.append(("Longer-run values", baseline.judgement))
        ahead = (_unpublished(baseline, each, notes) for each in dated.entries if each.entry.kind != "tune")
        if entries := [each for each in ahead if len(each.quarters)]:
            try:
                baseline = _judged(baseline, entries, dated.round.credibility, notes, stages)
            except ScenarioError as error:
                raise ScenarioError(_for_a_round(str(error))) from None
        if baseline.judgement:
            baseline.judgement.effects.update(entry_effects(baseline.unjudged, stages))
        alternatives = run_scenarios(baseline, dated.alternatives) if dated.alternatives else []
    said, unjudged = tuple(dict.fromkeys(map(_for_a_round, notes))), baseline.unjudged.forecast()
    return AppliedRound(
        dated.round, baseline, unjudged, dated.events, tuple(alternatives), said, dated.written_for
    )


def _unpublished(baseline: Baseline, dated: Dated, notes: list[str]) -> Dated:
    if dated.entry.kind == "shock":
        return dated
    with blamed(dated.entry.place):
        variable = held_variable(baseline, dated.added_to(Scenario()).conditions[0])
    through = baseline.published_through(variable)
    if len(past := dated.quarters[dated.quarters <= through]):
        notes.append(published_note(baseline, variable, past, f"{dated.entry.kind} entry"))
    return dated.after(through)


def _judged(
    baseline: Baseline, entries: Sequence[Dated], credibility: float, notes: list[str], stages: _Stages
) -> Baseline:
    origin = baseline.data.last_quarter + 1
    span = max(QUARTERS, *((each.quarters[-1] - origin).n + 1 for each in entries))
    planned = [_planned(baseline, each, span, notes) for each in entries]
    _refuse_overlaps(planned)
    plan = Plan(
        tuple(impulse for each in planned for impulse in each.plan.impulses),
        tuple(restriction for each in planned for restriction in each.plan.restrictions),
        credibility,
        first_open=baseline.step(baseline.first_open),
    )
    if plan.reach:
        plan = _checked(baseline, plan, span, notes)
    nowcasts = [each for each in planned if each.item.kind == "nowcast"]
    plan = _with_ranges(baseline, plan, [r for each in nowcasts for r in each.plan.restrictions])

    nothing = pd.DataFrame(index=pd.period_range(origin, periods=span))
    # The entries were planned on top of the longer-run values, whose shocks now join theirs.
    longer = baseline.judgement or Judgement(Plan(), nothing, nothing, notional=True)
    plan, items = (
        replace(plan, impulses=(*longer.plan.impulses, *plan.impulses)),
        (each.item for each in planned),
    )
    judgement = replace(
        longer, plan=plan, effects={}, adds=nothing, shifts=nothing, items=(*longer.items, *items)
    )
    judged = baseline.but(judgement=judgement)
    with np.errstate(all="ignore"):
        means = judged.forecast(span).table()
        adds = pd.DataFrame(0.0, means.index, means.columns)
        for each in planned:
            where, values = (each.dated.quarters, each.item.name), np.array(each.item.values)
            if each.item.kind == "add":
                adds.loc[where] += values
            elif each.item.name in means and (each.item.kind == "nowcast" or each.is_on_average):
                adds.loc[where] += values - means.loc[where]  # its shocks come close, and this makes it exact
        if adds.any(axis=None):
            judged = baseline.but(judgement=_with_adds(baseline, judgement, means, adds))
        stages += _in_turn(baseline, longer, judgement.plan, planned, means)
        stages[-1] = stages[-1][0], judged.judgement
        held = [each.item.name for each in planned if each.plan.restrictions]
        _require_met(judged.forecast(span, list(dict.fromkeys([*means, *held]))), planned)
    return judged


def _in_turn(
    baseline: Baseline, start: Judgement, whole: Plan, planned: Sequence[_Planned], means: pd.DataFrame
) -> Iterator[tuple[str, Judgement | None]]:
    plan, adds = replace(whole, impulses=start.plan.impulses, restrictions=()), 0 * means
    for each in sorted(planned, key=lambda each: each.item.kind == "add"):
        if each.item.kind == "add":
            adds = adds.copy()
            adds.loc[each.dated.quarters, each.item.name] += np.array(each.item.values)
        own = each.plan
        plan = replace(
            plan, impulses=plan.impulses + own.impulses, restrictions=plan.restrictions + own.restrictions
        )
        yield each.item.label, _with_adds(baseline, replace(start, plan=plan), means, adds)


def _with_adds(
    baseline: Baseline, judgement: Judgement, means: pd.DataFrame, adds: pd.DataFrame
) -> Judgement:
    shifts, passed = _shifts(baseline, means, adds), pd.DataFrame()
    quarters = pd.period_range(means.index[0], periods=MAX_QUARTERS)
    for variable in (v for v in baseline.reported if shifts[v.name].any()):
        shift = shifts[variable.name].reindex(quarters, fill_value=0.0)
        passed = passed.add(passed_on(baseline.model, variable.model_variable, shift), fill_value=0.0)
    return replace(judgement, adds=adds, shifts=shifts, passed=passed)


def _planned(baseline: Baseline, dated: Dated, span: int, notes: list[str]) -> _Planned:
    entry, scenario = dated.entry, dated.added_to(Scenario())
    name, values = entry.subject, tuple(dated.values)
    with blamed(entry.place):
        if entry.kind == "add":
            plan, label, first = Plan(), baseline.variable(name).label, dated.quarters[0]
            moved = baseline.forecast(span).table().at[first, name] + values[0]
            notes += filter(None, [part_quarter_warning(baseline, baseline.variable(name), first, moved)])
            reached = passed_on(baseline.model, baseline.variable(name).model_variable, pd.Series([1.0] * 8))
            others = listed([v.plain_name for v in baseline.reported if v.model_variable in reached])
            words = f"{label}: {path_words(values, '+g')} in {span_words(dated.quarters)}. "
            words += (
                f"Identities carry it to {others}, and nothing responds." if others else "Nothing else moves."
            )
        else:
            held = [held_variable(baseline, condition) for condition in scenario.conditions]
            planner = Planner(
                baseline, scenario, baseline.forecast(span, [variable.name for variable in held] or None)
            )
            plan, words = planner.plan(), planner.assumptions[0]
            notes += planner.warnings
            if scenario.conditions:
                name, values = held[0].name, tuple(planner.targets(scenario.conditions[0]))
            else:
                name, values = plan.impulses[0].shock, scenario.shocks[0].sizes
    return _Planned(
        dated, Item(entry.kind, name, dated.periods, values, words, entry.reason, dated.source), plan
    )


def _refuse_overlaps(planned: Sequence[_Planned]) -> None:
    """An add-factor would take a variable off its assumed path."""
    for add in (each for each in planned if each.item.kind == "add"):
        for other in planned:
            if other.plan.restrictions and other.item.name == add.item.name:
                origin = other.dated.quarters[0] - other.plan.restrictions[0].quarters[-1]
                held = [origin + step for r in other.plan.restrictions for step in r.quarters]
                if len(both := add.dated.quarters[add.dated.quarters.isin(held)]):
                    raise ScenarioError(
                        f"{add.dated.entry.place} moves {add.item.name} in {both[0]}, which "
                        f"{other.dated.entry.place} sets. Change the dates of one, or delete it."
                    )


def _checked(baseline: Baseline, plan: Plan, span: int, notes: list[str]) -> Plan:
    """With a scenario's treatment of the bands, and its warnings."""
    explosion = checks.explosion_warning(baseline, baseline.reported, span, plan)
    plan, spread = checks.with_bounded_spread(baseline, baseline.reported, span, plan)
    shocks = checks.implied_shocks(
        *(baseline.simulate(each, span, draws=_NOWCAST_DRAWS) for each in (plan, Plan()))
    )
    notes += filter(
        None,
        [
            explosion,
            checks.plausibility_warning(shocks, plan, driver_shocks(baseline.model).values()),
            spread,
        ],
    )
    return plan


def _with_ranges(baseline: Baseline, plan: Plan, nowcasts: Sequence[Restriction]) -> Plan:
    """A nowcast is an estimate, so all paths take the shocks that deliver it on average, and stay apart.

    Inside a year whose Q4/Q4 growth is held, it stays a condition on every path.
    """
    summed = {(r.variable, step) for r in plan.restrictions if len(r.quarters) > 1 for step in r.quarters}
    if not (loose := [r for r in nowcasts if (r.variable, r.quarters[0]) not in summed]):
        return plan
    trial, still = (baseline.simulate(each, plan.reach, draws=_NOWCAST_DRAWS) for each in (plan, Plan()))
    sizes = (trial.implied.mean(axis=0) - still.implied.mean(axis=0))[
        SURPRISE, : max(r.quarters[0] for r in loose) + 1
    ]
    found = (Impulse(trial.shocks[j], int(t), float(sizes[t, j])) for t, j in np.argwhere(sizes))
    others = (each for each in plan.impulses if each.announced or each.quarter >= len(sizes))
    kept = tuple(r for r in plan.restrictions if r not in loose)
    return replace(plan, impulses=(*found, *others), restrictions=kept)


def _shifts(baseline: Baseline, means: pd.DataFrame, adds: pd.DataFrame) -> pd.DataFrame:
    shifts = 0 * adds
    for variable in baseline.reported:
        before, add = means[variable.name], adds[variable.name]
        after = before + add
        moved, unmoved = (variable.to_model(each.to_numpy(), means.index) for each in (after, before))
        floor = -np.inf if variable.floor is None else variable.floor - TOLERANCE
        if len(bad := after[(add != 0) & (~np.isfinite(moved) | (after < floor))]):
            raise ScenarioError(
                f"The add-factors take {variable.name} to {bad.iloc[0]:.2f} in {bad.index[0]}, which is "
                "below the least that it can be. Make them smaller."
            )
        shifts[variable.name] = moved - unmoved
    return shifts


def _require_met(forecast: Forecast, planned: Sequence[_Planned]) -> None:
    if not np.isfinite(forecast.quarterly["mean"]).all():
        raise ScenarioError("The paths leave the range of possible numbers. Make the judgement smaller.")
    for each in planned:
        entry, item = each.dated.entry, each.item
        if each.plan.restrictions and not (entry.options.get("noise") or each.is_on_average):
            table = forecast.annual if entry.at.in_years else forecast.quarterly
            rows = table[table["variable"] == item.name]
            means = dict(zip(rows.iloc[:, 1].astype(str), rows["mean"], strict=True))
            for period, value in zip(item.periods, item.values, strict=True):
                if not abs(means[period] - value) < TOLERANCE:
                    raise ScenarioError(
                        f"{entry.place} cannot be met: {item.name} comes to {means[period]:.6g} in {period}, "
                        f"not {value:.6g}. Give another value, or drop an entry that pulls against it."
                    )


def _for_a_round(message: str) -> str:
    """A scenario's advice, without the flags that a round lacks."""
    message = re.sub(r", or lift the bound with --no-lower-bound \(.*?\)", "", message)
    return message.replace("--credibility ", "credibility = ")
