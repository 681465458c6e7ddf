"""Everything that a quarterly briefing is written from."""

from dataclasses import dataclass
from datetime import date

import pandas as pd

from prism.estimation.posterior import Posterior
from prism.forecasts.results import Decomposition, Forecast
from prism.ingestion.dataset import Dataset


@dataclass(frozen=True, eq=False)
class BriefingContent:
    title: str
    model_title: str
    issued: date
    run_id: str
    data: Dataset
    posterior: Posterior
    prior_densities: pd.DataFrame  # parameter, value, density
    forecast: Forecast
    decomposition: Decomposition
    # shock, variable, period (1 is the impact), p05, p50, p95: one standard deviation, in reporting units.
    responses: pd.DataFrame
    shock_labels: dict[str, str]
    note: str = ""  # the author's own words, shown as plain text
    quick: bool = False
