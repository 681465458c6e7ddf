"""A nowcast, for people and for the model."""

from dataclasses import dataclass
from datetime import date
from typing import Any

import pandas as pd

from prism.display import as_html
from prism.recipes.dataset import ReportedVariable


@dataclass(frozen=True, eq=False)
class NoisyObservations:
    """The model's observables in the quarters that follow its data. NaN is not estimated."""

    values: pd.DataFrame
    variances: pd.DataFrame
    # By quarter, in percent: a policy rate at its lower bound, which the model is not shown.
    rates_at_bound: pd.Series


@dataclass(frozen=True, eq=False)
class Nowcast:
    table: pd.DataFrame  # variable, quarter (Period), mean, p05, p95, in reporting units
    variables: tuple[ReportedVariable, ...]
    observations: NoisyObservations
    notes: tuple[str, ...]
    news: "News | None" = None  # if it was asked for, as is the next
    forecast: Any = None  # the latest run's Forecast, given the nowcast
    # Each is None without its source data. See `contribution_table` and `inflation_table`.
    contributions: pd.DataFrame | None = None
    inflation: pd.DataFrame | None = None

    def _repr_html_(self) -> str:
        return as_html("Nowcast", self.table, self.notes)


@dataclass(frozen=True, eq=False)
class News:
    since: date
    table: pd.DataFrame  # see `news.news`
    # The store has no vintages of that day, so today's values were cut back to the usual calendar.
    reconstructed: bool


@dataclass(frozen=True, eq=False)
class NowcastPage:
    """What a briefing shows. The paths are those of the first quarter without GDP."""

    day: date
    nowcast: Nowcast
    path: pd.DataFrame  # day, variable, quarter, mean, p05, p95
    recorded: pd.DataFrame  # the same columns, as the nowcast stood on each day that it was updated
    news: News
