"""Which shocks move, and in what proportions, to meet each restriction."""

from collections.abc import Mapping, Sequence
from itertools import compress

import numpy as np

from prism.errors import ScenarioError
from prism.forecasts.paths import ANNOUNCED, SURPRISE, Conditions
from prism.forecasts.plan import Plan, Restriction
from prism.forecasts.regimes import Regimes
from prism.numerics.arrays import Array, Mask

_SINGULAR = 1e-13  # for the slopes, which are squares of effects, once scaled to a unit diagonal


def steer(
    plan: Plan, regimes: Regimes, quarters: int, announcing: bool, offsets: Mapping[Restriction, Array]
) -> Conditions:
    """Conditions whose directions and slopes have a first axis for the draws.

    Without `announcing`, the announcements are taken as made, and surprises in the same shocks keep the
    path on its conditions. Some restrictions bring their own surprises, as `offsets`: (draws, quarters, k).
    """
    restrictions, count = plan.restrictions, len(plan.restrictions)
    weights = np.zeros((count, quarters, len(regimes.outputs)))
    for c, restriction in enumerate(restrictions):
        weights[c, list(restriction.quarters), regimes.outputs.index(restriction.variable)] = 1
    targets = np.array([restriction.value for restriction in restrictions], dtype=float)
    noise = np.array([restriction.noise for restriction in restrictions], dtype=float)
    shaped = _effects(plan, regimes, weights, announcing)
    effects = shaped.reshape(len(shaped), count, 2 * quarters * len(regimes.disturbances))
    allowed = _allowed(plan, regimes, quarters, announcing).reshape(effects.shape[1:])
    directions = effects * allowed
    for restriction, mix in offsets.items():
        own = np.zeros_like(shaped[:, 0])
        own[:, SURPRISE, : mix.shape[1]] = mix
        directions[:, restrictions.index(restriction)] = own.reshape(len(own), -1)

    def slopes(rows: Mask, columns: Mask) -> Array:
        return (products + np.diag(noise**2))[:, rows][:, :, columns]

    products = effects @ directions.swapaxes(1, 2)
    # The most likely mix allows for what the named shocks will do in reply to it.
    named = np.array([bool(r.shocks) or r in offsets for r in restrictions], dtype=bool)
    if named.any() and not named.all():
        among_named = slopes(named, named)
        _require_instruments(list(compress(restrictions, named)), among_named[0], effects[0, named])
        reply = slopes(~named, named) @ np.linalg.inv(among_named) @ effects[:, named]
        directions[:, ~named] = (effects[:, ~named] - reply) * allowed[~named]
        products = effects @ directions.swapaxes(1, 2)
    among_all = np.ascontiguousarray(slopes(named | ~named, named | ~named))
    if restrictions:
        _require_instruments(restrictions, among_all[0], effects[0])
    return Conditions(weights, targets, noise, directions.reshape(shaped.shape), among_all)


def _allowed(plan: Plan, regimes: Regimes, quarters: int, announcing: bool) -> Mask:
    """The disturbances that may serve each restriction: (restrictions, 2, quarters, k)."""
    allowed = np.zeros((len(plan.restrictions), 2, quarters, len(regimes.disturbances)), dtype=bool)
    for c, restriction in enumerate(plan.restrictions):
        kind = ANNOUNCED if announcing and restriction.announced else SURPRISE
        dates = restriction.shock_quarters or restriction.quarters
        if not restriction.shocks:
            dates = tuple(range(min(plan.first_open, *restriction.quarters), max(restriction.quarters) + 1))
        columns = [regimes.disturbances.index(shock) for shock in restriction.shocks or regimes.ordinary]
        allowed[c, kind][np.ix_(dates, columns)] = True
    return allowed


def _effects(plan: Plan, regimes: Regimes, weights: Array, announcing: bool) -> Array:
    """Of each disturbance on each restriction, away from the bound: (draws, restrictions, 2, quarters, k)."""
    (count, quarters, outputs), m, k = weights.shape, len(regimes.states), len(regimes.disturbances)
    shown, draws = m + outputs, len(regimes.draws)
    shocks, forward = slice(m, m + k), slice(m + k, m + k + regimes.responses[0].shape[1] - shown)
    in_force = [regimes.responses[-1 if t >= plan.switch else 0] for t in range(quarters)]
    effects, slope = np.zeros((draws, count, 2, quarters, k)), np.zeros((draws, count, shown))
    on_foresight: dict[int, Array] = {}
    for t in range(max((max(r.quarters) for r in plan.restrictions), default=-1), -1, -1):
        slope[:, :, m:] = weights[:, t]
        back = slope @ in_force[t][:, :shown]
        slope[:, :, :m], effects[:, :, SURPRISE, t] = back[:, :, :m], back[:, :, shocks]
        on_foresight[t] = back[:, :, forward]
    if announcing:
        # Until the switch, agents expect the old regime to last; so each has its own chain of news.
        for responses in regimes.responses:
            carried = np.zeros_like(on_foresight[0])
            for t in sorted(on_foresight):
                ahead = carried @ responses[:, shown:]
                effects[:, :, ANNOUNCED, t] += ahead[:, :, shocks]
                direct = on_foresight[t] * (in_force[t] is responses and t >= plan.first_open)
                carried = plan.credibility * (direct + ahead[:, :, forward])
        effects[:, :, ANNOUNCED] += effects[:, :, SURPRISE]
    return effects


def _require_instruments(restrictions: Sequence[Restriction], slopes: Array, effects: Array) -> None:
    """At one draw: what cannot be done is a matter of the model's structure."""
    for c, restriction in enumerate(restrictions):
        if not abs(slopes[c, c]) > 1e-20 * max(np.square(effects[c]).sum(), 1e-6):
            movers = f"{', '.join(restriction.shocks)} cannot" if restriction.shocks else "No shock left can"
            raise ScenarioError(
                f"There are more conditions than instruments. {movers} move {restriction.description}. "
                "Name other shocks, choose a later date, or drop the condition."
            )
    sizes = np.sqrt(np.abs(np.diag(slopes)))
    left, singular_values, right = np.linalg.svd(slopes / np.outer(sizes, sizes))
    if singular_values[-1] < _SINGULAR:
        involved = np.maximum(np.abs(left[:, -1]), np.abs(right[-1]))
        clash = [r.description for r, weight in zip(restrictions, involved, strict=True) if weight > 0.05]
        listed = "; ".join(clash[:4]) + "; ..." * (len(clash) > 4)
        raise ScenarioError(
            "There are more conditions than instruments: the shocks allowed cannot set these independently: "
            f"{listed}. Name more shocks, give a condition some noise, or drop one."
        )
