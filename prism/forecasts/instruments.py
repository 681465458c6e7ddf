"""Which shocks move, and in what proportions, to meet each restriction."""

from collections.abc import Sequence

import numpy as np

from prism.errors import ScenarioError
from prism.forecasts.paths import ANNOUNCED, SURPRISE, Conditions
from prism.forecasts.plan import Plan, Restriction
from prism.numerics.arrays import Array

_INDEPENDENT = 1e-9  # the least singular value, of slopes scaled to length one


def steer(
    plan: Plan,
    regimes: Sequence[Array],
    m: int,
    outputs: Sequence[str],
    disturbances: Sequence[str],
    shocks: Sequence[str],
    quarters: int,
    announcing: bool,
) -> Conditions:
    """Conditions whose directions and slopes have a first axis for the draws.

    `regimes` holds the responses before and after the switch. Without `announcing`, the announcements
    are taken as made, and surprises in the same shocks keep the path on its conditions.
    """
    restrictions, k = plan.restrictions, len(disturbances)
    weights, allowed = (
        np.zeros((len(restrictions), quarters, len(outputs))),
        np.zeros((len(restrictions), 2, quarters, k)),
    )
    for c, restriction in enumerate(restrictions):
        weights[c, list(restriction.quarters), outputs.index(restriction.variable)] = 1
        kind = ANNOUNCED if announcing and restriction.announced else SURPRISE
        dates = restriction.shock_quarters or restriction.quarters if restriction.shocks else range(quarters)
        allowed[c, kind][np.ix_(dates, [disturbances.index(s) for s in restriction.shocks or shocks])] = 1
    targets, noise = (
        np.array([getattr(r, field) for r in restrictions], dtype=float) for field in ("value", "noise")
    )
    effects = _effects(plan, regimes, weights, m, k).reshape(
        len(regimes[0]), len(restrictions), 2 * quarters * k
    )
    allowed = allowed.reshape(len(restrictions), 2 * quarters * k)
    directions = effects * allowed

    def slopes(rows: Array, columns: Array) -> Array:
        return (
            effects[:, rows] @ directions[:, columns].swapaxes(1, 2)
            + np.diag(noise**2)[np.ix_(rows, columns)]
        )

    # The most likely mix allows for what the named shocks will do in reply to it.
    named = np.array([bool(restriction.shocks) for restriction in restrictions], dtype=bool)
    if named.any() and not named.all():
        _require_instruments([r for r in restrictions if r.shocks], slopes(named, named), effects[:, named])
        reply = slopes(~named, named) @ np.linalg.solve(slopes(named, named), effects[:, named])
        directions[:, ~named] = (effects[:, ~named] - reply) * allowed[~named]
    everything = np.ones_like(named)
    _require_instruments(restrictions, slopes(everything, everything), effects)
    shaped = np.ascontiguousarray(directions.reshape(*directions.shape[:2], 2, quarters, k))
    return Conditions(weights, targets, noise, shaped, np.ascontiguousarray(slopes(everything, everything)))


def _effects(plan: Plan, regimes: Sequence[Array], weights: Array, m: int, k: int) -> Array:
    """Of each disturbance on each restriction, away from the bound: (draws, restrictions, 2, quarters, k)."""
    (count, quarters, outputs), draws = weights.shape, len(regimes[0])
    shown = m + outputs
    effects, slope = np.zeros((draws, count, 2, quarters, k)), np.zeros((draws, count, shown))
    on_foresight = []
    for t in reversed(range(quarters if count else 0)):
        slope[:, :, m:] = weights[:, t]
        back = slope @ regimes[t >= plan.switch][:, :shown]
        slope[:, :, :m], effects[:, :, SURPRISE, t] = back[:, :, :m], back[:, :, m : m + k]
        on_foresight.append(back[:, :, m + k : m + k + regimes[0].shape[1] - shown])
    if any(restriction.announced for restriction in plan.restrictions):
        carried = np.zeros_like(on_foresight[0])
        for t, direct in enumerate(reversed(on_foresight)):
            ahead = carried @ regimes[t >= plan.switch][:, shown:]
            effects[:, :, ANNOUNCED, t] = effects[:, :, SURPRISE, t] + ahead[:, :, m : m + k]
            carried = plan.credibility * (direct + ahead[:, :, m + k : m + k + direct.shape[2]])
    return effects


def _require_instruments(restrictions: Sequence[Restriction], slopes: Array, effects: Array) -> None:
    if not restrictions:
        return
    for c, restriction in enumerate(restrictions):
        if not abs(slopes[0, c, c]) > 1e-20 * np.square(effects[0, c]).sum():
            movers = ", ".join(restriction.shocks) or "no shock"
            verb = "cannot move" if restriction.shocks else "can move"
            raise ScenarioError(
                f"{movers} {verb} {restriction.description} by then. Name other shocks, or a later date."
            )
    sizes = np.sqrt(np.abs(np.diag(slopes[0])))
    # The slopes are squares of the effects, and so are their singular values.
    left, singular_values, right = np.linalg.svd(slopes[0] / np.outer(sizes, sizes))
    if singular_values[-1] < _INDEPENDENT**1.5:
        involved = np.maximum(np.abs(left[:, -1]), np.abs(right[-1]))
        clash = [r.description for r, weight in zip(restrictions, involved, strict=True) if weight > 0.05]
        raise ScenarioError(
            f"There are more conditions than instruments: the shocks allowed cannot deliver {'; '.join(clash[:4])} "
            "independently. Name more shocks, give a condition some noise, or drop one."
        )
