"""The quarters after the sample as observations: a nowcast has noise, and a published value has none."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from prism.forecasts.draws import Draws
from prism.forecasts.ensemble import Ensemble
from prism.forecasts.plan import Restriction
from prism.forecasts.policy_rule import bounded_rate, policy_shock
from prism.forecasts.tunes import Tune
from prism.models.compiler import WEDGE
from prism.models.drivers import driver_shocks
from prism.recipes.dataset import Dataset
from prism.signals.nowcast.results import NoisyObservations

_EXACT = 1e-16  # a nowcast's variance, when every month is published


def edge_observations(data: Dataset, nowcast: NoisyObservations | None) -> NoisyObservations:
    """In the model's units. A published value takes the place of its nowcast."""
    published, count = data.edge.values, len(nowcast.values) if nowcast else 0
    quarters = pd.period_range(data.last_quarter + 1, periods=max(count, len(published)))
    blank = pd.DataFrame(np.nan, quarters, data.observables.columns)
    tables = (nowcast.values, nowcast.variances) if nowcast else (blank, blank)
    values, variances = (table.reindex_like(blank) for table in tables)
    if nowcast:
        _add_part_quarters(data, values, variances)
    at_bound = nowcast.rates_at_bound.to_dict() if nowcast else {}
    for variable in (v for v in data.linked if v.name in published and v.model_variable in blank):
        known, column = published[variable.name].dropna(), variable.model_variable
        values.loc[known.index, column] = variable.to_model(known.to_numpy(), known.index)
        variances.loc[known.index, column] = 0.0
        if variable.floor is not None:
            values.loc[list(data.edge.at_bound), column] = np.nan
            at_bound |= {quarter: known[quarter] for quarter in data.edge.at_bound}
    return NoisyObservations(values, variances.where(values.notna()), pd.Series(at_bound, dtype=float))


def _add_part_quarters(data: Dataset, values: pd.DataFrame, variances: pd.DataFrame) -> None:
    """Where the nowcast says nothing of a variable, its published months still do."""
    variables = {v.name: v for v in data.linked if v.model_variable in values}
    for part in data.edge.parts:
        variable = variables.get(part.variable)
        if variable is None or part.quarter not in values.index:
            continue
        if np.isnan(values.at[cell := (part.quarter, variable.model_variable)]):
            (mean, error), dates = part.estimate(), pd.PeriodIndex([part.quarter])
            middle, high = variable.to_model(np.array([[mean], [mean + error]]), dates)[:, 0]
            values.at[cell], variances.at[cell] = middle, max((high - middle) ** 2, 10 * _EXACT)


def published_values(data: Dataset, edge: NoisyObservations) -> pd.DataFrame:
    """A row a quarter of the edge, and a column a reported variable, in its units. NaN is not published."""
    quarters = pd.PeriodIndex(edge.values.index)
    exact = edge.values.where(edge.variances < _EXACT)
    observed = (v for v in data.linked if v.model_variable in exact)
    table = pd.DataFrame(
        {v.name: v.from_model(exact[v.model_variable].to_numpy(), quarters) for v in observed}, quarters
    )
    return data.edge.values.reindex_like(table).astype(float).fillna(table)


def smooth_through(
    draws: Draws, data: Dataset, edge: NoisyObservations, tunes: Sequence[Tune] = ()
) -> Ensemble:
    """History still ends with the sample, so that the lower bound and any plan act on the edge's quarters."""
    if edge.values.empty:
        return draws.smoothed(data.observables, tunes=tunes)
    known = pd.concat([data.observables, edge.values]).rename_axis(data.observables.index.name)
    smoothed = draws.smoothed(known, edge.variances, data.last_quarter, tunes)
    model, published, restrictions = draws.model, published_values(data, edge), []
    seen = smoothed.sample.values[len(data.observables) :]
    rate, steering, own = bounded_rate(model, data.reported), policy_shock(model), driver_shocks(model)
    for variable in (v for v in data.linked if v.model_variable in model.observables):
        for step, (quarter, value) in enumerate(published[variable.name].items()):
            shocks = (steering,) if steering and (variable is rate or variable.role == "policy_rate") else ()
            shocks = (own[variable.model_variable],) if variable.model_variable in own else shocks
            if variable is rate and quarter in edge.rates_at_bound:
                # As in history, the rule's own rate is a notional one, and the bound makes up the difference.
                estimate = max(edge.rates_at_bound[quarter], variable.floor or 0.0)
                value, shocks = estimate if np.isnan(value) else value, (WEDGE,)
            elif np.isnan(seen[step, model.observables.index(variable.model_variable)]):
                continue  # the others imply it, so they keep it in place
            if not np.isnan(value):
                target = float(variable.to_model(np.array([value]), pd.PeriodIndex([quarter]))[0])
                about = f"the published {variable.name} of {quarter}"
                restrictions.append(
                    Restriction(about, variable.model_variable, (step,), target, shocks=shocks)
                )
    return replace(smoothed, known=tuple(restrictions))
