"""The model's impulse responses, in reporting units."""

import pandas as pd

from prism.forecasts.baseline import Baseline
from prism.forecasts.reporting import statistics


def response_bands(baseline: Baseline, periods: int) -> pd.DataFrame:
    """shock, variable, period, p05, p50, p95: to one standard deviation."""
    ensemble, shocks = baseline.ensemble, baseline.model.shocks
    names = [variable.model_variable for variable in baseline.reported]
    paths = ensemble.impulse_responses(names, periods)[..., : len(shocks)]
    steady, now, tables = ensemble.steady_states(names), ensemble.quarters[-1:], []
    index = pd.MultiIndex.from_product([shocks, range(1, periods + 1)], names=["shock", "period"])
    for i, variable in enumerate(baseline.reported):
        level = steady[:, i, None]
        moved = level + paths[:, :, i].swapaxes(1, 2).reshape(len(paths), -1)
        bands = statistics(variable.from_model(moved, now) - variable.from_model(level, now))
        tables.append(pd.DataFrame(bands, index=index).reset_index().assign(variable=variable.name))
    return pd.concat(tables, ignore_index=True)[["shock", "variable", "period", "p05", "p50", "p95"]]
