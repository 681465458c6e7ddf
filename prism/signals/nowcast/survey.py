"""The latest Survey of Professional Forecasters, as more noisy observations."""

import numpy as np
import pandas as pd

from prism.errors import DataError
from prism.ingestion.survey import HORIZONS
from prism.ingestion.view import View
from prism.recipes.dataset import Dataset
from prism.recipes.us.surveys import survey_forecasts
from prism.signals.nowcast.estimate import FEWEST_ERRORS, past_quarters
from prism.signals.nowcast.results import NoisyObservations


def with_survey(observations: NoisyObservations, data: Dataset, view: View) -> NoisyObservations:
    """Where both the nowcast and the survey give a value, the one with smaller past errors is used."""
    first, tables = data.last_quarter + 1, survey_forecasts(view)
    latest = max((table.index.max() for table in tables.values()), default=None)
    if latest is None or latest < data.last_quarter:
        has = "no Survey of Professional Forecasters" if latest is None else f"no survey after {latest}"
        raise DataError(
            f"The store has {has}, and the forecast starts in {first}. Ingest the Philadelphia Fed's "
            "medianLevel.xlsx, or use `prism ingest --fetch`."
        )
    quarters = observations.values.index.union(pd.period_range(first, latest + HORIZONS[-1]))
    values, variances = observations.values.reindex(quarters), observations.variances.reindex(quarters)
    past = past_quarters(data)
    for variable in (v for v in data.reported if v.name in tables and v.model_variable in values):
        name, table = variable.model_variable, tables[variable.name]
        outcomes = variable.to_model(variable.history.reindex(past).to_numpy(), past)
        for horizon in (h for h in table if latest + h >= first):
            errors = outcomes - variable.to_model(table[horizon].reindex(past - horizon).to_numpy(), past)
            errors, quarter = errors[np.isfinite(errors)], latest + horizon
            said = variable.to_model(table[horizon].reindex([latest]).to_numpy(), pd.PeriodIndex([quarter]))[
                0
            ]
            if len(errors) < FEWEST_ERRORS or not np.isfinite(said):
                continue
            if not variances.loc[quarter, name] <= (variance := np.mean(errors**2)):
                values.loc[quarter, name], variances.loc[quarter, name] = said, variance
    return NoisyObservations(values, variances, observations.rates_at_bound)
