"""From a scenario in reporting units and calendar dates to a plan in the model's own terms."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

import numpy as np
import pandas as pd

from prism.errors import DataError, ModelFileError, ScenarioError, in_sentence, listed
from prism.forecasts.baseline import Baseline
from prism.forecasts.dates import When
from prism.forecasts.plan import Impulse, Plan, Restriction
from prism.forecasts.policy_rule import bounded_rate, policy_rule, policy_shock
from prism.forecasts.results import Forecast
from prism.models.drivers import driver_shocks
from prism.models.language.model_file import stderr_name
from prism.models.model import Model
from prism.recipes.dataset import ReportedVariable
from prism.scenarios.published import part_quarter_warning, published_note
from prism.scenarios.rules import RULES, own_rule, tagged_variable, with_rule
from prism.scenarios.scenario import Condition, Level, Scenario, Shock
from prism.scenarios.shock_names import shocks_named

T = TypeVar("T")


def under_new_rule(model: Model, plan: Plan) -> Plan:
    """A new rule sets the rate itself, whatever the signals or the staff had said of it."""
    return replace(plan, released=tuple(filter(None, [policy_shock(model)])))


def held_variable(baseline: Baseline, condition: Condition) -> ReportedVariable:
    name = condition.variable
    if name is None:
        instrument = own_rule(baseline.model, "Forward guidance").tags["instrument"]
        return baseline.shown_as(tagged_variable(baseline.model, "policy_rate") or instrument)
    try:
        return baseline.variable(name)
    except DataError as error:
        raise ScenarioError(str(error)) from None


@dataclass
class Planner:
    """Builds the plan, and meanwhile notes each assumption in words, and any warnings."""

    baseline: Baseline
    scenario: Scenario
    forecast: Forecast  # the baseline's
    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # on what is published already

    def __post_init__(self) -> None:
        self.model, self.origin = self.baseline.model, self.baseline.origin

    def plan(self) -> Plan:
        scenario = self.scenario
        impulses = tuple(each for shock in scenario.shocks for each in self._impulses(shock))
        restrictions = tuple(each for held in scenario.conditions for each in self._restrictions(held))
        start = When.of(scenario.start).quarters(self.origin)[0]
        if When.of(scenario.start).in_years:
            start = max(start - 3, self.origin)
        if start < (first_open := self.baseline.first_open):
            start = first_open
            if scenario.weights or scenario.policy or scenario.parameters:
                self.notes.append(f"Data for {start - 1} are published, so the change starts in {start}.")
        if scenario.weights:
            self._commit(impulses, start)
        if scenario.credibility < 1:
            if scenario.weights or Plan(impulses, restrictions).announces:
                self.assumptions.append(f"Announcements have a credibility of {scenario.credibility:g}.")
            else:
                self.warnings.append("Nothing is announced, so the credibility has no effect.")
        successor, switch = self._successor(start), self.baseline.step(start)
        if not scenario.lower_bound:
            self.assumptions.append("The policy rate has no lower bound.")
        elif scenario.linear:
            self.assumptions.append("Linear: the lower bound does no more than it does in the baseline.")
        elif scenario.spirals:
            self.assumptions.append("Deflationary spirals at the lower bound run their course.")
        bound = (scenario.lower_bound, scenario.spirals)
        plan = Plan(impulses, restrictions, scenario.credibility, successor, switch, *bound)
        plan = replace(plan, first_open=self.baseline.step(first_open))
        self._note_offsets(plan)
        return under_new_rule(self.model, plan) if scenario.policy else plan

    def _note_offsets(self, plan: Plan) -> None:
        steps = [
            *(each.quarter for each in plan.impulses),
            *(min(r.shock_quarters) for r in plan.restrictions),
        ]
        published = self.baseline.published.iloc[min(steps, default=len(self.baseline.published)) :].dropna(
            how="all", axis=1
        )
        if published.size:
            names = listed([self.baseline.variable(name).plain_name for name in published])
            quarters = span_words(published.dropna(how="all").index)
            self.notes.append(
                f"Other shocks keep {names} as published for {quarters}. "
                f"Nothing is published from {self.baseline.first_open} on."
            )

    def _commit(self, impulses: Sequence[Impulse], start: pd.Period) -> None:
        if start != self.baseline.first_open:
            raise ScenarioError(
                f"Optimal policy starts in {self.baseline.first_open}. Remove the later start."
            )
        if any(each.quarter > self.baseline.step(start) and not each.announced for each in impulses):
            raise ScenarioError(
                f"Optimal policy is chosen in {start}, and cannot answer a later surprise. Add "
                "',announced' to the shock (announced = true), or date it +1."
            )
        self.assumptions.append(
            f"From {start}, policy commits to the mean path with the least loss. The estimated rule answers "
            "any later surprise."
        )

    def _impulses(self, shock: Shock) -> list[Impulse]:
        name = self._shocks_named([shock.name], groups=False)[0]
        if shock.at.in_years:
            raise ScenarioError(
                f"The shock {name} is dated with a year. Give its quarter, or a range of them."
            )
        quarters = shock.at.quarters(self.origin)
        sizes = one_each(shock.sizes, quarters, name)
        self.assumptions.append(
            f"{self.model.label(name)} shock ({name}): {path_words(sizes, '+g')} s.d. in "
            f"{span_words(quarters)}, {'announced now' if shock.announced else 'as a surprise'}."
        )
        dated = zip(quarters, sizes, strict=True)
        return [Impulse(name, self.baseline.step(quarter), size, shock.announced) for quarter, size in dated]

    def targets(self, condition: Condition) -> list[float]:
        """In reporting units, one for each of its dates."""
        variable, quarters = held_variable(self.baseline, condition), condition.at.quarters(self.origin)
        dated = zip(one_each(condition.values, quarters, variable.name), quarters, strict=True)
        return [self._value(variable, level, quarter, condition.at.in_years) for level, quarter in dated]

    def _restrictions(self, condition: Condition) -> list[Restriction]:
        variable, yearly = held_variable(self.baseline, condition), condition.at.in_years
        quarters, shocks = condition.at.quarters(self.origin), self._instruments(condition, variable)
        values, through = self.targets(condition), self.baseline.published_through(variable)
        if skipped := int((quarters <= through).sum()):
            self.notes.append(published_note(self.baseline, variable, quarters[:skipped], "condition"))
            quarters, values = quarters[skipped:], values[skipped:]
        if not values:
            return []
        if not yearly:
            self.warnings += filter(
                None, [part_quarter_warning(self.baseline, variable, quarters[0], values[0])]
            )
        self._warn_of_model_units(variable)
        labels = [s if (label := self.model.label(s)) == s else in_sentence(label) for s in shocks]
        over_year = yearly and variable.transform == "growth"
        # A driver that is moved from its baseline stays as uncertain as it was, and so keeps its skew.
        on_average = (
            variable.model_variable in driver_shocks(self.model)
            and not condition.noise
            and all(level.anchor == "baseline" for level in condition.values)
        )
        path = path_words([round(value, 2) for value in values], "g")
        if on_average:
            path = f"{_changes_in_words(variable, condition.values[-len(values) :])} against the baseline"
        self.assumptions.append(
            f"{variable.label}: {path} "
            + (f"in {span_words(quarters.year)} (Q4/Q4)" if over_year else f"in {span_words(quarters)}")
            + (f", with noise of {condition.noise:g}" if condition.noise else "")
            + f", by {'announced ' * condition.announced}"
            + (f"{listed(labels)} shocks." if shocks else "shocks in their most likely mix.")
        )
        restrictions = []
        for end, value in zip(quarters, values, strict=True):
            year = pd.period_range(end=end, periods=4 if yearly else 1)
            steps = tuple(
                self.baseline.step(quarter)
                for quarter in year
                if quarter >= self.origin and quarter > through
            )
            covered = year if over_year else year[-1:]
            target, slope = self._in_model_units(variable, value, covered)
            if on_average:
                target += self._central_less_mean(variable, end)
            restrictions.append(
                Restriction(
                    description=f"{variable.name} in {end.year if yearly else end}",
                    variable=variable.model_variable,
                    quarters=steps[-len(covered) :],
                    value=target,
                    noise=condition.noise * slope,
                    shocks=shocks,
                    shock_quarters=steps,
                    announced=condition.announced,
                    on_average=on_average,
                )
            )
        return restrictions

    def _central_less_mean(self, variable: ReportedVariable, quarter: pd.Period) -> float:
        """The baseline's, in the model's units."""
        means = self.forecast.table()[variable.name]
        paths = self.baseline.projection(len(means), self.forecast.variables)
        central = paths.central[
            :, self.baseline.step(quarter), paths.variables.index(variable.model_variable)
        ]
        return float(
            central.mean() - variable.to_model(means[[quarter]].to_numpy(), pd.PeriodIndex([quarter]))[0]
        )

    def _warn_of_model_units(self, variable: ReportedVariable) -> None:
        twin = next((r for r in self.baseline.reported if r.model_variable == variable.name), variable)
        if twin.name != variable.name:
            self.warnings.append(
                f"'{variable.name}' is in the model's own units. For {twin.unit}, hold {twin.name} instead."
            )

    def _in_model_units(
        self, variable: ReportedVariable, value: float, quarters: pd.PeriodIndex
    ) -> tuple[float, float]:
        """The sum over those of `quarters` still open that gives `value` over them all, and its slope."""
        closed = (quarters < self.origin) | (quarters <= self.baseline.published_through(variable))
        step, known = 1e-6, quarters[closed]
        with np.errstate(all="ignore"):
            total, nearby = (variable.to_model(np.array(v), quarters).sum() for v in (value, value + step))
        if not np.isfinite(total):
            raise ScenarioError(f"{variable.name} cannot be {value:g}. Give a value that it can take.")
        slope = abs(nearby - total) / step
        total -= self.baseline.add_factors(variable, quarters[~closed]).sum()
        if len(known):
            ahead = self.forecast.table()[variable.name]
            so_far = pd.concat([self.baseline.recent([variable])[variable.name], ahead]).reindex(known)
            total -= variable.to_model(so_far.to_numpy(), known).sum()
        return total, slope

    def _value(self, variable: ReportedVariable, level: Level, quarter: pd.Period, yearly: bool) -> float:
        anchor = 0.0
        if level.anchor == "baseline":
            table = self.forecast.annual if yearly else self.forecast.quarterly
            dated = table["year"] == quarter.year if yearly else table["quarter"] == quarter
            anchor = table.loc[dated & (table["variable"] == variable.name), "mean"].item()
        elif level.anchor == "last":
            if (published := self.baseline.latest(variable)).empty:
                raise ScenarioError(f"{variable.name} has no published value to be 'last'. Give a number.")
            anchor = published.iloc[-1]
        value = anchor + level.number * (abs(anchor) / 100 if _is_share(variable, level) else 1)
        bounded = bounded_rate(self.model, self.baseline.reported)
        if self.scenario.lower_bound and bounded and bounded.model_variable == variable.model_variable:
            dates = pd.PeriodIndex([quarter])
            floor = variable.from_model(bounded.to_model(np.array([bounded.floor]), dates), dates)[0]
            if value < floor - 1e-12 and not level.anchor:
                raise ScenarioError(
                    f"{variable.name} cannot be {value:g} in {quarter}: its lower bound is {floor:g}. Give "
                    "that or more, or lift the bound with --no-lower-bound (lower_bound = false)."
                )
            value = max(value, floor)
        return float(value)

    def _instruments(self, condition: Condition, variable: ReportedVariable) -> tuple[str, ...]:
        if condition.by:
            return self._shocks_named(condition.by, groups=True)
        if own := driver_shocks(self.model).get(variable.model_variable):
            return (own,)
        index = policy_rule(self.model)
        tags = {} if index is None else self.model.file.equations[index].tags
        rates = (tagged_variable(self.model, "policy_rate"), tags.get("instrument"))
        if variable.model_variable not in rates:
            return ()
        if shock := policy_shock(self.model):
            return (shock,)
        problem = (
            f"{self.model.name} does not say which is its policy shock. Name it with by=SHOCK, or tag the "
            "rule [role='policy_rule', instrument='r', shock='NAME']."
        )
        if condition.announced:
            raise ScenarioError(f"The rate's path cannot be announced: {problem}")
        self.warnings.append(f"All shocks, not only policy, are holding {variable.name}: {problem}")
        return ()

    def _shocks_named(self, names: Sequence[str], groups: bool) -> tuple[str, ...]:
        model = self.model
        found = [shock for name in names for shock in shocks_named(model, name, groups)[1]]
        sized = {*self.baseline.draws.values, *self.scenario.parameters}
        if not any(stderr_name(s) in sized or model.values[stderr_name(s)] for s in found):
            raise ScenarioError(
                f"{found[0]} has a standard deviation of zero. Give it one with --set "
                f"{stderr_name(found[0])}=SIZE."
            )
        return tuple(dict.fromkeys(found))

    def _successor(self, start: pd.Period) -> Model | None:
        rule, values, successor = self.scenario.policy, self.scenario.parameters, self.model
        if values:
            try:
                successor = successor.with_parameters(values)
            except ModelFileError as error:
                raise ScenarioError(str(error)) from None
            changes = ", ".join(f"{name} = {value:g}" for name, value in values.items())
            self.assumptions.append(f"From {start}: {changes}.")
            self._warn_if_steady_state_moves(successor)
        if rule:
            successor = with_rule(successor, rule)
            named = RULES.get(rule.lower())
            self.assumptions.append(
                f"From {start}, the rule is {named.equation if named else ' '.join(rule.split())}."
            )
        return None if successor is self.model else successor

    def _warn_if_steady_state_moves(self, successor: Model) -> None:
        changed = successor.overrides.keys() - self.model.overrides.keys()
        estimates = self.baseline.draws.values.iloc[0]
        typical = {name: estimates[name] for name in self.model.file.priors if name in estimates}
        if self.model.file.computed_by_matlab:  # Octave may not be there to follow the estimates
            typical = {}
        before = self.model.with_parameters(typical).steady_state()
        after = successor.with_parameters(
            {k: v for k, v in typical.items() if k not in changed}
        ).steady_state()
        moved = list(before.index[~np.isclose(before, after, rtol=1e-7, atol=1e-9)])
        if moved:
            names = ", ".join(moved[:5]) + (f" and {len(moved) - 5} more" if len(moved) > 5 else "")
            self.warnings.append(
                f"These values move the steady state of {names}. The way there is a linear approximation, "
                "and a variable that the model measures against its steady state will not show the shift."
            )


def _is_share(variable: ReportedVariable, level: Level) -> bool:
    return level.in_percent and not variable.in_points


def _changes_in_words(variable: ReportedVariable, levels: Sequence[Level]) -> str:
    unit = " points" if variable.in_points and variable.unit else ""
    changes = [f"{level.number:+g}{'%' * _is_share(variable, level)}" for level in levels]
    return ", ".join(changes[:1] if len(set(changes)) == 1 else changes) + unit


def one_each(values: tuple[T, ...], quarters: pd.PeriodIndex, name: str) -> tuple[T, ...]:
    if len(values) not in (1, len(quarters)):
        raise ScenarioError(
            f"{name} has {len(values)} values for {len(quarters)} date(s), {span_words(quarters)}. Give one "
            "value for all the dates, or one for each."
        )
    return values * len(quarters) if len(values) == 1 else values


def path_words(values: Sequence[float], style: str) -> str:
    return ", ".join(format(value, style) for value in (values[:1] if len(set(values)) == 1 else values))


def span_words(dates: pd.Index) -> str:
    return f"{dates[0]} to {dates[-1]}" if len(dates) > 1 else str(dates[0])
