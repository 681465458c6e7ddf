"""Whether a model answers to monetary policy as established models do."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from prism.checks.check import Check, against
from prism.errors import ScenarioError
from prism.estimation.response_priors import response
from prism.forecasts.baseline import Baseline
from prism.forecasts.plan import Plan
from prism.forecasts.policy_rule import bounded_rate, policy_shock
from prism.forecasts.reporting import reported_paths
from prism.scenarios.rules import offers_named_rules, with_rule

DRAWS, QUARTERS, HELD_QUARTERS = 100, 24, 4
MOST_GROWTH_PER_POINT = 0.75  # at an annual rate, for a point on the policy rate
SWITCHED_RULES = ("taylor1993", "inertial")


def tightening(baseline: Baseline) -> pd.DataFrame | None:
    """The mean effect on each reported variable of a year of surprises that hold the rate a point higher.

    It is the linear model's, from today's levels, so it means the same when the rate is at its bound.
    """
    shock, rate = policy_shock(baseline.model), baseline.role("policy_rate")
    if shock is None or rate is None or rate.transform != "level":
        return None
    few, names = baseline.thinned(DRAWS), [variable.model_variable for variable in baseline.reported]
    m, now = len(few.layout.states), few.quarters[-1:]
    column, held = m + few.layout.disturbances.index(shock), m + baseline.reported.index(rate)
    systems = np.ascontiguousarray(few.solutions.responses[:, few.rows(names)])
    paths = np.array([response(s, m, column, held, HELD_QUARTERS, 1 / rate.scale, QUARTERS) for s in systems])
    effects, levels = {}, baseline.projection().central[:, 0].mean(axis=0)
    for i, variable in enumerate(baseline.reported):
        level = levels[i : i + 1]
        moved = variable.from_model(level + paths[..., m + i], now) - variable.from_model(level, now)
        effects[variable.name] = moved.mean(axis=0)
        if variable.role == "output":
            effects["gdp_level"] = variable.scale * paths[..., m + i].mean(axis=0).cumsum()
    return pd.DataFrame(effects, index=range(1, QUARTERS + 1))


def tightening_checks(baseline: Baseline) -> Iterator[Check]:
    if (effects := tightening(baseline)) is None or (rate := baseline.role("policy_rate")) is None:
        return
    experiment, found = f"{rate.plain_name} one point higher for a year", []
    if (growth := baseline.role("output")) and growth.transform == "growth":
        level = effects["gdp_level"]
        found += [
            ("policy_gdp_trough", "The lowest GDP level", level.min()),
            ("policy_gdp_trough_quarter", "The quarter of lowest GDP", level.argmin() + 1),
            ("policy_growth_on_impact", "The first effect on growth", effects[growth.name][1]),
        ]
    for variable in filter(None, [baseline.role("unemployment"), baseline.role("inflation")]):
        path = effects[variable.name].to_numpy()
        found.append(
            (f"policy_{variable.role}", f"The largest effect on {variable.role}", path[np.abs(path).argmax()])
        )
    for measure, label, value in found:
        yield from against(baseline.data.standards, measure, f"{label}, with {experiment},", value)


def rule_checks(baseline: Baseline) -> Iterator[Check]:
    if not offers_named_rules(baseline.model) or baseline.role("output") is None:
        return
    variables, effects = list(filter(None, [baseline.role("output"), baseline.role("policy_rate")])), []

    def means(plan: Plan) -> np.ndarray:
        projection = baseline.simulate(plan, draws=DRAWS)
        return np.array([reported_paths(projection, variable).mean(axis=0) for variable in variables])

    before = means(Plan())
    for rule in SWITCHED_RULES:
        try:
            plan = Plan(successor=with_rule(baseline.model, rule), switch=baseline.step(baseline.first_open))
            effects.append(np.abs(means(plan) - before).max(axis=1))
        except ScenarioError:  # the model has no solution under that rule, as the policy page says
            continue
    if effects:
        growth, *rate = np.max(effects, axis=0)
        label = "The largest effect on growth of a switch to a Taylor rule"
        for check in against(baseline.data.standards, "rule_switch_growth", label, growth):
            # When the rules are far from the actual rate, as in 2022, a switch is rightly a large event.
            yield replace(check, high=max(check.high, MOST_GROWTH_PER_POINT * sum(rate)))


def bound_checks(baseline: Baseline) -> Iterator[Check]:
    if bounded_rate(baseline.model, baseline.reported) is not None:
        label = "The share of paths with no equilibrium at a foreseen lower bound"
        yield Check("bound_no_equilibrium", label, baseline.projection().unforeseen, high=0.02)
