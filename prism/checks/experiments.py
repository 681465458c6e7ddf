"""Whether the model answers the questions of the day as established models do.

Each experiment is planned as a scenario is, and followed along the central path without the lower bound.
Effects are taken at the steady state, so that they mean the same in a boom and in a slump.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from prism.checks.check import Check
from prism.forecasts.baseline import Baseline
from prism.forecasts.plan import Plan
from prism.numerics.arrays import Array
from prism.recipes.dataset import ReportedVariable
from prism.recipes.standards import EXPERIMENT_QUARTERS, LEVELS, OKUN, Effect, Experiment
from prism.scenarios.files import read_scenarios
from prism.scenarios.planning import Planner
from prism.scenarios.scenario import Scenario

DRAWS, QUARTERS = 25, EXPERIMENT_QUARTERS


def experiment_checks(baseline: Baseline) -> Iterator[Check]:
    reported, first = (
        {variable.name: variable for variable in baseline.reported},
        baseline.step(baseline.first_open),
    )
    experiments = [
        each
        for each in baseline.data.standards.experiments
        if {*filter(None, [each.variable]), *(effect.variable for effect in each.effects)} <= set(reported)
    ]
    if not experiments:
        return
    output = baseline.role("output")
    forecast = baseline.forecast(max(QUARTERS, first + max(each.quarters for each in experiments)))

    def central(plan: Plan) -> dict[str, Array]:
        paths = baseline.simulate(replace(plan, lower_bound=False), first + QUARTERS, draws=DRAWS)
        return dict(zip(paths.variables, paths.central.mean(axis=0).T, strict=True))

    before = central(Plan())
    for experiment in experiments:
        plan = Planner(baseline, _scenario(experiment, baseline), forecast).plan()
        # A hold pins the mean, so from the central path it would also measure the baseline's skew.
        after, start = central(plan), 0 if experiment.example else first
        still = before
        if not experiment.example and not all(each.on_average for each in plan.restrictions):
            unmoved = _scenario(replace(experiment, value="baseline"), baseline)
            still = central(Planner(baseline, unmoved, forecast).plan())
        moves = {name: (after[name] - still[name])[start:] for name in after}
        for effect in experiment.effects:
            variable = reported[effect.variable]
            path = _in_units(baseline, variable, effect, moves[variable.model_variable])
            value = path[effect.quarter - 1 if effect.quarter else np.abs(path).argmax()]
            if effect.name == OKUN:
                if output is None:
                    continue
                value /= -(output.scale * moves[output.model_variable]).cumsum().min()
            label = f"{_subject(effect, variable)}, {experiment.label},"
            yield Check(f"{experiment.name}_{effect.name}", label, float(value), effect.low, effect.high)


def _scenario(experiment: Experiment, baseline: Baseline) -> Scenario:
    if experiment.example:
        return replace(read_scenarios(experiment.example)[0], lower_bound=False)
    at = f"{baseline.first_open}:{baseline.first_open + experiment.quarters - 1}"
    return Scenario(lower_bound=False).hold(experiment.variable, experiment.value, at, by=experiment.by)


def _in_units(baseline: Baseline, variable: ReportedVariable, effect: Effect, move: Array) -> Array:
    if effect.cumulated or effect.name in LEVELS:
        return variable.scale * move.cumsum()
    if not variable.in_points:
        return 100 * np.expm1(variable.scale * move / 100)
    steady, now = (
        baseline.ensemble.steady_states([variable.model_variable]).mean(axis=0),
        baseline.ensemble.quarters[-1:],
    )
    return variable.from_model(steady + move, now) - variable.from_model(steady, now)


def _subject(effect: Effect, variable: ReportedVariable) -> str:
    if effect.name == OKUN:
        return "The rise in unemployment over the fall in GDP"
    name = LEVELS.get(effect.name, "cumulated " * effect.cumulated + variable.plain_name)
    return (
        f"The effect on {name} in quarter {effect.quarter}"
        if effect.quarter
        else f"The largest effect on {name}"
    )
