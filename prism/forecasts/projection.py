"""Paths ahead from every draw of an ensemble, under a plan."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from prism.errors import ScenarioError
from prism.forecasts.ensemble import Ensemble, normals_by_name, policy_rule
from prism.forecasts.foresight import WINDOW, response_tables
from prism.forecasts.instruments import steer
from prism.forecasts.paths import ANNOUNCED, NOTIONAL, SURPRISE, UNMET, Conditions, Economy, simulate_each
from prism.forecasts.plan import Plan
from prism.forecasts.regimes import solve_regimes
from prism.ingestion.dataset import ReportedVariable
from prism.models.compiler import WEDGE
from prism.models.model import Model
from prism.models.solver import Solutions
from prism.numerics.arrays import Array
from prism.numerics.threads import map_slices

MAX_QUARTERS = 40
# Each draw gives two pairs of mirror-image paths, so that chance does not move the mean.
STATE_SIGNS, _SHOCK_SETS, _SHOCK_SIGNS = [0.0, 1, -1, -1, 1], [0, 0, 0, 1, 1], [0.0, 1, -1, 1, -1]
_MAX_LOST_SHARE = 0.25


@dataclass(frozen=True, eq=False)
class Projection:
    """In model units. A central path starts from the smoothed state and has no random shocks."""

    quarters: pd.PeriodIndex
    variables: list[str]
    paths: Array  # (paths, quarters, variables)
    central: Array  # (draws, quarters, variables)
    shocks: list[str]
    implied: Array  # (draws, SURPRISE or ANNOUNCED, quarters, shocks) behind the central paths, in s.d.
    notes: tuple[str, ...]


def project(
    ensemble: Ensemble, reported: Sequence[ReportedVariable], quarters: int, plan: Plan | None = None
) -> Projection:
    """The same random numbers serve every plan and horizon, so that differences are the plan's own."""
    if not 1 <= quarters <= MAX_QUARTERS:
        raise ScenarioError(f"A forecast cannot run for {quarters} quarters. Choose 1 to {MAX_QUARTERS}.")
    plan, model = plan or Plan(), ensemble.model
    dates = pd.period_range(ensemble.quarters[-1] + 1, periods=quarters + WINDOW)
    names = list(
        dict.fromkeys([*(r.model_variable for r in reported), *(r.variable for r in plan.restrictions)])
    )
    regimes = solve_regimes(ensemble, plan.successor)
    layout, usable = regimes[0].layout, np.flatnonzero(regimes[1].solved)
    m, disturbances = len(layout.states), layout.disturbances
    responses, levels = zip(*(_cut_down(solutions, names, usable) for solutions in regimes), strict=True)

    bounded = bounded_rate(model, reported) if plan.lower_bound else None
    rate = 0 if bounded is None else m + names.index(bounded.model_variable)
    floors, held = np.full(len(dates), -np.inf), np.zeros(quarters, dtype=bool)
    announced = {i.shock for i in plan.impulses if i.announced}
    announced |= {s for r in plan.restrictions if r.announced for s in r.shocks or model.shocks}
    foreseen = [disturbances.index(shock) for shock in sorted(announced)]
    if bounded is not None:
        floors = bounded.to_model(np.full(len(dates), bounded.floor), dates)
        foreseen.append(disturbances.index(WEDGE))
        for r in plan.restrictions:
            held[r.quarters[0]] |= (
                r.variable == bounded.model_variable and len(r.quarters) == 1 and not r.noise
            )

    last = ensemble.last_values(layout.states)[usable]
    starts = np.ascontiguousarray(last[:, :1] + np.array(STATE_SIGNS)[:, None] * last[:, 1:])
    shocks, normals = (part[usable] for part in _random_numbers(ensemble, disturbances, quarters, plan))
    steering = (plan, responses, m, names, disturbances, model.shocks, quarters)
    following = steer(*steering, announcing=False)
    leading = steer(*steering, announcing=True) if any(r.announced for r in plan.restrictions) else following
    paths, statuses = (
        np.zeros((*starts.shape[:2], quarters, len(names))),
        np.zeros(starts.shape[:2], dtype=np.int64),
    )
    news_of = np.array(foreseen, dtype=np.int64)

    def simulate_some(rows: slice) -> None:
        for i in range(rows.start, rows.stop):
            each = responses if plan.successor else responses[:1]
            made = [response_tables(r[i], m, len(disturbances), m + len(names), rate, news_of) for r in each]
            tables, news = (np.array(part) for part in zip(made[0], made[-1], strict=True))
            steady = np.array([levels[0][i], levels[1][i]])
            economy = Economy(
                tables, news, steady, news_of, plan.switch, rate, floors, held, float(plan.credibility)
            )
            for conditions, some in ((leading, slice(0, 1)), (following, slice(1, None))):
                own = Conditions(*conditions[:3], conditions.directions[i], conditions.slopes[i])
                simulate_each(economy, own, *(a[i, some] for a in (starts, shocks, normals, paths, statuses)))
                shocks[i, 1:, ANNOUNCED] = shocks[i, 0, ANNOUNCED]  # announced before chance has its say

    map_slices(simulate_some, len(usable))
    kept = (statuses != UNMET) & (statuses[:, :1] != UNMET)
    notes = _notes(
        len(usable) / len(ensemble.draws), kept[:, 1:].mean(), (statuses[:, 1:] == NOTIONAL).mean()
    )
    implied = shocks[kept[:, 0], 0][..., [disturbances.index(shock) for shock in model.shocks]]
    return Projection(
        dates[:quarters], names, paths[:, 1:][kept[:, 1:]], paths[kept[:, 0], 0], model.shocks, implied, notes
    )


def bounded_rate(model: Model, reported: Sequence[ReportedVariable]) -> ReportedVariable | None:
    """The reported variable that has a floor, if the model says which equation gives way to it."""
    if (rule := policy_rule(model)) is None:
        return None
    rate = model.file.equations[rule].tags.get("rate")
    return next((r for r in reported if r.floor is not None and rate in (None, r.model_variable)), None)


def _cut_down(solutions: Solutions, names: list[str], draws: Array) -> tuple[Array, Array]:
    """The responses of the states, these outputs and the forward variables; the levels of the first two."""
    layout = solutions.layout
    m, outputs = len(layout.states), [layout.outputs.index(name) for name in names]
    rows = [
        *range(m),
        *(m + i for i in outputs),
        *range(m + len(layout.outputs), solutions.responses.shape[1]),
    ]
    means = np.column_stack([solutions.means, np.zeros(len(solutions.means))])  # a lagged shock's is zero
    states = [layout.outputs.index(name) if name in layout.outputs else -1 for name, _ in layout.states]
    return np.ascontiguousarray(solutions.responses[np.ix_(draws, rows)]), means[
        np.ix_(draws, states + outputs)
    ]


def _random_numbers(
    ensemble: Ensemble, disturbances: list[str], quarters: int, plan: Plan
) -> tuple[Array, Array]:
    """Disturbances as (draws, paths, SURPRISE or ANNOUNCED, quarters, k), and the conditions' noise."""
    count, signs, own = len(ensemble.draws), np.array(_SHOCK_SIGNS), ensemble.layout.disturbances
    sets = normals_by_name(np.random.default_rng([ensemble.seed, 2]), (quarters, count, 2), own)
    shocks = np.zeros((count, len(signs), 2, quarters, len(disturbances)))
    for name in set(own) - {WEDGE}:
        drawn = sets[:, :, _SHOCK_SETS, own.index(name)] * signs
        shocks[:, :, SURPRISE, :, disturbances.index(name)] = drawn.transpose(1, 2, 0)
    for impulse in plan.impulses:
        shocks[:, :, int(impulse.announced), impulse.quarter, disturbances.index(impulse.shock)] += (
            impulse.size
        )
    noise = np.random.default_rng([ensemble.seed, 3]).standard_normal((count, 2, len(plan.restrictions)))
    return shocks, np.ascontiguousarray(noise[:, _SHOCK_SETS] * signs[:, None])


def _notes(solved: float, kept: float, notional: float) -> tuple[str, ...]:
    if 1 - kept > _MAX_LOST_SHARE:
        raise ScenarioError(
            f"The conditions cannot be met in {1 - kept:.0%} of the simulated paths, with the policy rate at its "
            "lower bound or the response explosive. Soften them, name other shocks, or lower the credibility."
        )
    notes = {
        f"{1 - solved:.1%} of the draws have no unique solution after the change, and are left out.": solved
        < 1,
        f"{1 - kept:.1%} of the simulated paths cannot meet the conditions, and are left out.": kept < 1,
        f"In {notional:.1%} of the simulated paths no spell at the lower bound confirms itself; there the rate is "
        "shown at the bound, and other tools are taken to give the easing that the rule asks for.": notional
        > 0.005,
    }
    return tuple(note for note, applies in notes.items() if applies)
