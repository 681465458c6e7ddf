"""A baseline by cause: by the shocks behind it, and by the sources that it has read."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from prism.forecasts.baseline import QUARTERS, Baseline
from prism.forecasts.decomposition import decompose, secant, with_gap
from prism.forecasts.ensemble import Ensemble
from prism.forecasts.results import ADJUSTMENT, JUDGEMENT, Decomposition
from prism.numerics.arrays import Array

_ROUNDING = 1e-9


def by_shock(
    baseline: Baseline, quarters: int = QUARTERS, variables: Sequence[str] | None = None
) -> Decomposition:
    bare, chosen = baseline.bare, baseline.variables(variables)
    parts = decompose(bare.ensemble, chosen, bare.projection(quarters, chosen), baseline.model.shock_groups)
    if baseline.adjustment or baseline.signals.pools:
        parts = with_gap(parts, baseline.unjudged.forecast(quarters, variables), ADJUSTMENT)
    return with_gap(parts, baseline.forecast(quarters, variables), JUDGEMENT) if baseline.judgement else parts


def by_source(baseline: Baseline, quarters: int = QUARTERS) -> pd.DataFrame:
    """variable, quarter, source, value: `model`, what each source and indicator adds to it, and `total`.

    The sources' parts are those of the linear model. `lower_bound_and_skew` is what that leaves out.
    """
    reported, own, bare = baseline.reported, baseline.own, baseline.bare
    names, tables = [v.model_variable for v in reported], {"model": own.forecast(quarters).table()}
    dates = pd.PeriodIndex(tables["model"].index)
    if baseline.signals.sources:
        level = _linear_mean(own.ensemble, names, quarters)
        moves = (
            {"nowcast": _linear_mean(bare.smoothed, names, quarters) - level} if bare.signals.nowcast else {}
        )
        for reading in bare.readings():
            shocks = reading.gain @ np.column_stack(list(reading.surprises.values()))
            for source, effect in zip(
                reading.surprises, bare.smoothed.mean_effects(names, shocks, quarters), strict=True
            ):
                moves[source] = moves.get(source, 0) + effect
        total = np.sum(list(moves.values()), axis=0)
        slopes = np.array([secant(v, level[:, i], total[:, i], dates) for i, v in enumerate(reported)]).T
        tables |= {
            source: pd.DataFrame(slopes * move, dates, [v.name for v in reported])
            for source, move in moves.items()
        }
        tables["lower_bound_and_skew"] = bare.forecast(quarters).table() - sum(tables.values())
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
    m = len(ensemble.layout.states)
    systems = ensemble.solutions.responses[:, ensemble.rows(names), :m]
    state, found = ensemble.last_values(ensemble.layout.states)[:, 0, :, None], []
    for _ in range(quarters):
        state = systems @ state[:, :m]
        found.append(state[:, m:, 0].mean(axis=0))
    shocks = ensemble.mean_effects(names, ensemble.expected[..., None], quarters)[0]
    return ensemble.steady_states(names).mean(axis=0) + np.array(found) + shocks
