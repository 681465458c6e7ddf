"""The shocks that keep a published value in place when a plan, or the lower bound, would move it.

They are the most likely mix that does so and, with its reversal a quarter later, leaves the other values as
they would have been. So a scenario's later quarters are about what they would be had nothing been published.
"""

from collections.abc import Sequence

import numpy as np

from prism.forecasts.ensemble import Ensemble
from prism.forecasts.plan import Plan, Restriction
from prism.forecasts.regimes import Regimes
from prism.models.compiler import WEDGE
from prism.numerics.arrays import Array

_LATER_QUARTERS = 8
_LEEWAY = 0.1  # of the other values, in standard deviations of their own surprises
_LAST_RESORT = 1e-6  # the variance of a shock that the plan itself sets


def offsetting_shocks(
    ensemble: Ensemble, regimes: Regimes, plan: Plan, known: Sequence[Restriction]
) -> dict[Restriction, Array]:
    """For each of `known` that names no shock: (draws, quarters, the regimes' disturbances)."""
    if not (free := [each for each in known if not each.shocks]):
        return {}
    names, disturbances = ensemble.model.observables, ensemble.layout.disturbances
    span = max(each.quarters[0] for each in free) + 2
    variances = np.ones((span, len(disturbances))) * (np.array(disturbances) != WEDGE)
    stated = [(each.shock, each.quarter) for each in plan.impulses]
    stated += [
        (shock, t) for r in plan.restrictions for shock in r.shocks for t in r.shock_quarters or r.quarters
    ]
    for shock, quarter in stated:
        if quarter < span:
            variances[quarter, disturbances.index(shock)] *= _LAST_RESORT
    # One mix serves every draw, since its size is then found for each path.
    effects = ensemble.thinned(1).effects(names, span + _LATER_QUARTERS, span)
    sizes = np.sqrt(np.square(effects[..., 0, :]).sum(axis=2).cumsum(axis=0))
    G = (effects / np.maximum(sizes, 1e-12)[..., None, None]).reshape(sizes.size, -1)
    rows = [each.quarters[0] * len(names) + names.index(each.variable) for each in free]
    noise = np.where(np.isin(np.arange(len(G)), rows), 1e-10, _LEEWAY**2)
    spread = G * variances.ravel()
    mixes = np.linalg.solve(spread @ G.T + np.diag(noise), spread)[rows].reshape(len(free), span, -1)
    placed = np.zeros((len(free), len(regimes.draws), span, len(regimes.disturbances)))
    placed[..., [regimes.disturbances.index(name) for name in disturbances]] = mixes[:, None]
    return dict(zip(free, placed, strict=True))
