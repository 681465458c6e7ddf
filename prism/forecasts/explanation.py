"""A baseline by cause: by the shocks behind it, and by the sources that it has read."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from prism.forecasts.baseline import QUARTERS, Baseline
from prism.forecasts.conditioning import CORRECTION
from prism.forecasts.decomposition import decompose, secant, with_gap
from prism.forecasts.ensemble import Ensemble
from prism.forecasts.results import ADJUSTMENT, JUDGEMENT, Decomposition
from prism.numerics.arrays import Array

_ROUNDING = 1e-9


def by_shock(
    baseline: Baseline, quarters: int = QUARTERS, variables: Sequence[str] | None = None
) -> Decomposition:
    bare, chosen = baseline.bare, baseline.bare.variables(variables)
    parts = decompose(bare.ensemble, chosen, bare.projection(quarters, chosen), baseline.model.shock_groups)
    if baseline.adjustment or baseline.signals.pools:
        adjusted = bare.but(adjustment=baseline.adjustment)
        parts = with_gap(parts, adjusted.forecast(quarters, variables), ADJUSTMENT)
    return with_gap(parts, baseline.forecast(quarters, variables), JUDGEMENT) if baseline.judgement else parts


def by_source(baseline: Baseline, quarters: int = QUARTERS) -> pd.DataFrame:
    """variable, quarter, source, value: `model`, what each source and indicator adds to it, and `total`.

    The sources' parts are those of the linear model. `lower_bound_and_skew` is what that leaves out.
    """
    reported, own, bare = baseline.reported, baseline.own, baseline.unjudged.bare
    names, tables = [v.model_variable for v in reported], {"model": own.forecast(quarters).table()}
    dates = pd.PeriodIndex(tables["model"].index)
    if baseline.signals.sources:
        level, moves = _linear_mean(own.ensemble, names, quarters), {}
        if bare.signals.nowcast:
            moves["nowcast"] = _linear_mean(bare.smoothed, names, quarters) - level
        if shocks := {source: each for source, each in bare.pool_shocks.items() if source != CORRECTION}:
            effects = bare.smoothed.effects(names, quarters, len(next(iter(shocks.values()))))
            moves |= {
                source: moves.get(source, 0) + np.tensordot(effects, each) for source, each in shocks.items()
            }
        total = np.sum(list(moves.values()), axis=0)
        slopes = np.array([secant(v, level[:, i], total[:, i], dates) for i, v in enumerate(reported)]).T
        tables |= {
            source: pd.DataFrame(slopes * move, dates, [v.name for v in reported])
            for source, move in moves.items()
        }
        tables[CORRECTION] = bare.forecast(quarters).table() - sum(tables.values())
    published = [each.forecast(quarters).table() for each in (bare, baseline.unjudged, baseline)]
    for (source, _), before, after in zip((ADJUSTMENT, JUDGEMENT), published, published[1:], strict=False):
        if (after - before).abs().max(axis=None) > _ROUNDING:
            tables[source] = after - before
    tables["total"] = published[-1]
    index = pd.MultiIndex.from_product(
        [[v.name for v in reported], dates, list(tables)], names=["variable", "quarter", "source"]
    )
    values = np.array([table.to_numpy() for table in tables.values()]).T
    return pd.Series(values.ravel(), index, name="value").reset_index()


def _linear_mean(ensemble: Ensemble, names: Sequence[str], quarters: int) -> Array:
    """(quarters, names), without the lower bound."""
    m, k = len(ensemble.layout.states), len(ensemble.layout.disturbances)
    systems = ensemble.solutions.responses[:, ensemble.rows(names), : m + k]
    shocks, found = np.pad(ensemble.expected, [(0, 0), (0, quarters), (0, 0)]), []
    state = ensemble.last_values(ensemble.layout.states)[:, 0]
    for t in range(quarters):
        state = (systems @ np.hstack([state[:, :m], shocks[:, t]])[..., None])[..., 0]
        found.append(state[:, m:].mean(axis=0))
    return ensemble.steady_states(names).mean(axis=0) + np.array(found)
