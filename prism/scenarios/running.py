"""Answering scenarios from a baseline."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from prism.errors import ScenarioError
from prism.forecasts.baseline import QUARTERS, Baseline
from prism.forecasts.dates import When
from prism.forecasts.plan import Plan
from prism.forecasts.projection import Projection
from prism.forecasts.reporting import reported_paths, summarise
from prism.forecasts.results import Forecast
from prism.models.drivers import driver_shocks
from prism.numerics.arrays import Array
from prism.recipes.dataset import ReportedVariable
from prism.scenarios import checks, linear
from prism.scenarios.loss import Loss
from prism.scenarios.optimal import jump_warning, optimal_policy
from prism.scenarios.planning import Planner, held_variable
from prism.scenarios.results import ScenarioPaths
from prism.scenarios.scenario import Scenario
from prism.scenarios.tables import from_table

Variables = tuple[ReportedVariable, ...]


def run_scenarios(
    baseline: Baseline, scenarios: Sequence[Scenario], quarters: int = QUARTERS, also: Sequence[str] = ()
) -> list[ScenarioPaths]:
    """All have the same variables (those reported, those held and `also`), and reach every date named."""
    tables = [from_table(baseline, scenario) for scenario in scenarios]
    scenarios = [scenario for scenario, _ in tables]
    held = [held_variable(baseline, condition) for scenario in scenarios for condition in scenario.conditions]
    variables = tuple({v.name: v for v in (*baseline.reported, *held, *baseline.variables(also))}.values())
    if quarters > 0:
        quarters = max([quarters, *(_reach(baseline, scenario) for scenario in scenarios)])
    losses, results = {each.weights: Loss(baseline, each.weights) for each in scenarios if each.weights}, []
    forecast = baseline.forecast(quarters, [variable.name for variable in variables])
    for scenario, (_, read) in zip(_named_apart(scenarios), tables, strict=True):
        loss = losses[scenario.weights] if scenario.weights else next(iter(losses.values()), None)
        try:
            results.append(_answer(Planner(baseline, scenario, forecast, read), variables, quarters, loss))
        except ScenarioError as error:
            raise ScenarioError(f"{scenario.name}: {error}" if len(scenarios) > 1 else str(error)) from None
    return results


def _answer(planner: Planner, variables: Variables, quarters: int, loss: Loss | None) -> ScenarioPaths:
    baseline, scenario, plan = planner.baseline, planner.scenario, planner.plan()
    before, explosion, value = baseline.projection(quarters, variables), None, None
    if scenario.weights and loss:
        projection, value = optimal_policy(loss, plan, quarters, variables)
        later = [jump_warning(loss, projection)]
    elif scenario.linear:
        projection, later = linear.shifted(baseline, plan, quarters, variables), []
    else:
        explosion = checks.explosion_warning(baseline, variables, quarters, _as_believed(planner, plan))
        try:
            plan, spread = checks.with_bounded_spread(baseline, variables, quarters, plan)
            projection, later = baseline.simulate(plan, quarters, variables), [spread]
        except ScenarioError as error:
            raise ScenarioError(f"{error} {explosion}" if explosion else str(error)) from None
        value = loss(loss.path(loss.project(plan))) if loss else None
    with np.errstate(all="ignore"):
        forecast = summarise(projection, variables, baseline.recent(variables))
    if not np.isfinite(forecast.quarterly["mean"]).all():
        raise ScenarioError(
            "The paths grow beyond any number. "
            + (explosion or "Use smaller shocks, or hold fewer quarters, or name other shocks to hold them.")
        )
    if (scenario.linear or scenario.weights) and scenario.lower_bound:
        later.append(linear.crossing_warning(forecast))
    shocks = checks.implied_shocks(projection, before)
    implausible = checks.plausibility_warning(shocks, plan, driver_shocks(baseline.model).values())
    later.append(checks.range_warning(baseline, plan, projection, before))
    warnings = (*planner.warnings, explosion, implausible, *later)
    result = ScenarioPaths(
        scenario,
        variables,
        planner.forecast,
        replace(forecast, notes=(*planner.notes, *forecast.notes)),
        _central_paths(forecast, variables, before, projection),
        shocks,
        tuple(planner.assumptions),
        tuple(filter(None, warnings)),
    )
    return result if loss is None or value is None else _scored(result, loss, value)


def _as_believed(planner: Planner, plan: Plan) -> Plan:
    """There is one credibility, and the baseline's announcements have fixed it."""
    judgement = planner.baseline.judgement
    credibility = judgement.beneath(plan).credibility if judgement else plan.credibility
    if plan.announces and credibility != plan.credibility:
        planner.warnings.append(f"Announcements have the baseline's credibility, which is {credibility:g}.")
    return replace(plan, credibility=credibility)


def _scored(result: ScenarioPaths, loss: Loss, value: float) -> ScenarioPaths:
    usual = loss(loss.published)
    said = [loss.words] if result.scenario.weights else []
    said.append(f"Loss: {value:.2f}; the baseline's is {usual:.2f}.")
    return replace(result, assumptions=(*result.assumptions, *said), loss=value, baseline_loss=usual)


def _reach(baseline: Baseline, scenario: Scenario) -> int:
    """How many quarters it takes to cover the scenario's last date."""
    dates = [When.of(scenario.start), *(s.at for s in scenario.shocks), *(c.at for c in scenario.conditions)]
    return (max(when.quarters(baseline.origin)[-1] for when in dates) - baseline.data.last_quarter).n


def _named_apart(scenarios: Sequence[Scenario]) -> list[Scenario]:
    taken, named = {"Baseline"}, []
    for scenario in scenarios:
        name, number = scenario.name, 1
        while name in taken:
            number += 1
            name = f"{scenario.name} ({number})"
        taken.add(name)
        named.append(replace(scenario, name=name))
    return named


def _central_paths(
    forecast: Forecast, variables: Sequence[ReportedVariable], baseline: Projection, scenario: Projection
) -> pd.DataFrame:
    def central(projection: Projection) -> Array:
        return np.concatenate([reported_paths(projection, v, central=True).mean(axis=0) for v in variables])

    rows = forecast.quarterly[["variable", "quarter"]]
    return rows.assign(baseline=central(baseline), scenario=central(scenario))
