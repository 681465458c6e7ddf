"""Optimal policy under commitment, around the published baseline.

The model is linear, so announced departures from the estimated rule span every path that policy can bring
about (Barnichon and Mesters, 2023). The best of them solves a least-squares problem, with the lower bound as
an inequality. One path is announced for all the posterior draws, and every simulated path moves by the mean
response to it: the bands keep the baseline's width.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.linalg import solve_triangular

from prism.errors import ScenarioError
from prism.forecasts.ensemble import Ensemble
from prism.forecasts.plan import Plan
from prism.forecasts.policy_rule import bounded_rate
from prism.forecasts.projection import Projection, shifted_above
from prism.forecasts.reporting import reported_paths
from prism.models.compiler import WEDGE
from prism.numerics.arrays import Array
from prism.recipes.dataset import ReportedVariable
from prism.scenarios.loss import HORIZON, Loss

ANNOUNCED_QUARTERS = HORIZON // 2  # so that what the last announcement does still counts in the loss
_RIDGE = 1e-7  # chooses the smallest departure among those that do equally well
_MAX_STEPS = 100
_JUMP = 5.0  # points in a quarter


def optimal_policy(
    loss: Loss, plan: Plan, quarters: int, variables: Sequence[ReportedVariable]
) -> tuple[Projection, float]:
    """The paths, and their loss. `plan` gives the credibility, the bound and any shocks."""
    baseline, first = loss.baseline, loss.first
    given = Plan(tuple(each for each in plan.impulses if each.quarter < first), lower_bound=plan.lower_bound)
    if given.impulses or not given.lower_bound:
        start, before = loss.path(loss.project(given)), baseline.simulate(given, quarters, variables)
    else:
        start, before = loss.published, baseline.projection(quarters, variables)
    names = [*(variable.model_variable for variable in loss.variables), *before.variables]
    shifts, count, implied = np.zeros((len(names), HORIZON)), len(loss.variables), before.implied.copy()
    for each in (each for each in plan.impulses if each.quarter >= first):
        shifts += (
            each.size
            * news_responses(loss.few, names, each.shock, plan.credibility)[..., each.quarter - first]
        )
        implied[:, int(each.announced), each.quarter, before.shocks.index(each.shock)] += each.size
    responses = news_responses(loss.few, names, WEDGE, plan.credibility)
    levels = np.array([v.to_model(row, loss.quarters) for v, row in zip(loss.variables, start, strict=True)])
    bounded = bounded_rate(baseline.model, baseline.reported) if plan.lower_bound else None
    floors = None if bounded is None else bounded.to_model(np.full(HORIZON, bounded.floor), loss.quarters)
    wedges, least = _minimise(loss, levels + shifts[:count], responses[:count], floors)

    shift = np.pad((shifts + responses @ wedges)[count:].T, [(first, 0), (0, 0)])[:quarters]
    paths, central = before.paths + shift, before.central + shift
    if bounded is not None and floors is not None and quarters > first:
        rate, floors = before.variables.index(bounded.model_variable), floors[: quarters - first]
        depths = None if before.depths is None else before.depths[:, first:]
        paths[:, first:, rate] = shifted_above(floors, paths[:, first:, rate], depths)
        central[:, first:, rate] = np.maximum(floors, central[:, first:, rate])
    return replace(before, paths=paths, central=central, implied=implied), least


def jump_warning(loss: Loss, best: Projection) -> str | None:
    """Demand answers to the sum of expected rates, so swings that cancel cost nothing but `rate_change`."""
    changes = np.diff(
        reported_paths(best, loss.variables[0]).mean(axis=0)[loss.first :], prepend=loss.last_rate
    )
    if not len(changes) or abs(changes[at := np.argmax(np.abs(changes))]) <= _JUMP:
        return None
    return (
        f"The rate moves by {changes[at]:+.0f} points in {loss.quarters[at]}, since the loss hardly minds "
        "such swings. Give more weight to rate_change."
    )


def news_responses(ensemble: Ensemble, names: Sequence[str], shock: str, credibility: float) -> Array:
    """(names, HORIZON, ANNOUNCED_QUARTERS): mean responses to a shock that is announced now for each quarter.

    News for quarter s does in quarter t what news for s - 1 does in t - 1, plus what follows from having
    been known for one more quarter (Auclert, Bardóczy, Rognlie and Straub, 2021).
    """
    layout, systems = ensemble.layout, ensemble.solutions.responses
    m, k, shown = len(layout.states), len(layout.disturbances), len(layout.states) + len(layout.outputs)
    rows, column = ensemble.rows(names), m + layout.disturbances.index(shock)
    on_forward = systems[:, :, m + k : m + k + systems.shape[1] - shown]
    impacts, effect = [], systems[:, :, [column]]
    for _ in range(ANNOUNCED_QUARTERS):
        impacts.append(effect[:, rows])
        effect = credibility * on_forward @ effect[:, shown:]
    first = np.concatenate(impacts, axis=2)  # (draws, states and names, leads)
    states, outlook = first[:, :m], systems[:, rows[m:], :m]
    responses = np.zeros((len(names), HORIZON, ANNOUNCED_QUARTERS))
    responses[:, 0] = first[:, m:].mean(axis=0)
    for t in range(1, HORIZON):
        responses[:, t] = (outlook @ states).mean(axis=0)
        responses[:, t, 1:] += responses[:, t - 1, :-1]
        outlook = outlook @ systems[:, :m, :m]
    return responses


def _minimise(loss: Loss, levels: Array, responses: Array, floors: Array | None) -> tuple[Array, float]:
    """Gauss-Newton, since published units need not be linear in the model's. All arrays are in the latter."""

    def published(values: Array) -> Array:
        return np.array([v.from_model(x, loss.quarters) for v, x in zip(loss.variables, values, strict=True)])

    wedges, step, size = np.zeros(ANNOUNCED_QUARTERS), 1e-4, np.abs(responses[0]).max()
    for _ in range(_MAX_STEPS):
        values = levels + responses @ wedges
        slopes = ((published(values + step) - published(values - step)) / (2 * step))[..., None] * responses
        slopes[0] = np.diff(slopes[0], axis=0, prepend=0)
        A = (loss.scales[..., None] * slopes).reshape(-1, len(wedges))
        b = A @ wedges - loss.misses(published(values)).ravel()
        if not np.isfinite(b).all():
            break
        room = None if floors is None else (floors - levels[0])[:ANNOUNCED_QUARTERS]
        previous, wedges = wedges, _least_squares(A, b, responses[0, :ANNOUNCED_QUARTERS], room)
        if np.abs(A @ (wedges - previous)).max() <= 1e-8 * max(np.abs(b).max(), size):
            return wedges, loss(published(levels + responses @ wedges))
    raise ScenarioError(
        "No best path was found. Use smaller shocks, or give more weight to changes in the rate."
    )


def _least_squares(A: Array, b: Array, G: Array, h: Array | None) -> Array:
    """The x with G x ≥ h that minimises |A x - b|, by way of its dual (Lawson and Hanson, 1974, ch. 23)."""
    n = A.shape[1]
    Q, R = np.linalg.qr(np.vstack([A, _RIDGE * (np.abs(A).max() or 1) * np.eye(n)]))
    x = solve_triangular(R, Q[:-n].T @ b)
    if h is None or (G @ x >= h).all():
        return np.asarray(x)
    from scipy.optimize import nnls  # slow to import, and seldom needed

    dual = np.vstack([solve_triangular(R, G.T, trans="T"), h - G @ x])
    target = np.eye(n + 1)[-1]
    residual = dual @ nnls(dual, target, maxiter=50 * n)[0] - target
    if residual[-1] > -1e-14:
        raise ScenarioError("No policy keeps the rate above its lower bound here. Use smaller shocks.")
    return np.asarray(x - solve_triangular(R, residual[:-1] / residual[-1]))
