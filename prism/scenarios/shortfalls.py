"""The shortfalls rule, which answers to unemployment above its natural rate and not below it.

The engine is linear, so the rule is the balanced approach plus announced deviations from it. They cancel the
response to the gap g in the quarters in which the mean central path has g > 0. Those quarters are found by
guessing and verifying, as a spell at the lower bound is.
"""

from dataclasses import replace

import numpy as np

from prism.errors import ScenarioError
from prism.forecasts.baseline import Baseline
from prism.forecasts.foresight import response_tables
from prism.forecasts.plan import Impulse, Plan
from prism.forecasts.regimes import Regimes, solve_regimes
from prism.models.compiler import WEDGE
from prism.numerics.arrays import Array
from prism.scenarios.rules import own_rule, tagged_variable, unemployment_gap

RESPONSE = 2.0  # of the balanced approach to the gap


def with_shortfalls(baseline: Baseline, balanced: Plan, quarters: int, draws: int) -> Plan:
    """From a plan under the balanced approach, which is also the rule after `quarters`."""
    link, tags = unemployment_gap(baseline.model), own_rule(baseline.model, "The shortfalls rule").tags
    assert link is not None  # or there would be no balanced approach
    (name, factor), rate = link, tagged_variable(baseline.model, "policy_rate") or tags["instrument"]
    ahead, few = (
        baseline.simulate(balanced, quarters, [baseline.variable(name)], draws),
        baseline.thinned(draws),
    )
    central = ahead.central[:, balanced.switch :, ahead.variables.index(name)]
    gaps = factor * (central - few.steady_states([name])[ahead.draws]).mean(axis=0)

    regimes = solve_regimes(few, balanced.successor, [name, rate, tags["instrument"]])
    on_gap, on_rate, on_instrument = _responses_to_news(regimes, len(gaps), balanced.credibility)
    # A deviation is in the instrument's units, and the rule in points a year.
    points = (1 if tags.get("per") == "year" else 4) * on_rate[0, 0] / on_instrument[0, 0]
    sizes = _deviations(gaps, factor * on_gap / points) / points
    news = (
        Impulse(WEDGE, t, float(size), announced=True)
        for t, size in enumerate(sizes, balanced.switch)
        if size
    )
    return replace(balanced, impulses=(*balanced.impulses, *news))


def _responses_to_news(regimes: Regimes, quarters: int, credibility: float) -> Array:
    """(outputs, quarter, quarter of the deviation), averaged over the draws."""
    m, shown, k = len(regimes.states), regimes.levels.shape[2], len(regimes.disturbances)
    wedge = np.array([regimes.disturbances.index(WEDGE)], dtype=np.int64)
    made = [response_tables(each, m, k, shown, m, wedge) for each in regimes.responses[-1]]
    transitions = np.array([table[:m, :shown] for table, _ in made])
    news = np.array([rows[0, :quarters, :shown] for _, rows in made])
    news *= credibility ** np.arange(quarters)[:, None]
    now, means = np.zeros_like(news), []
    for t in range(quarters):
        now = now[..., :m] @ transitions
        now[:, t:] += news[:, : quarters - t]
        means.append(now[..., m:].mean(axis=0))
    return np.moveaxis(np.array(means), 2, 0)


def _deviations(gaps: Array, effects: Array) -> Array:
    """The w for which w = -RESPONSE max(gaps + effects w, 0)."""
    tight = gaps > 0
    for _ in range(2 * len(gaps)):
        found = np.zeros(len(gaps))
        system = np.eye(tight.sum()) + RESPONSE * effects[np.ix_(tight, tight)]
        found[tight] = np.linalg.solve(system, -RESPONSE * gaps[tight])
        guess, tight = tight, gaps + effects @ found > 0
        if (guess == tight).all():
            return found
    raise ScenarioError("No path was found along which the rule holds.")
