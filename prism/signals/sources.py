"""What each source says at one origin. A run pools these, and a backtest also scores each alone."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from prism.errors import DataError
from prism.ingestion.survey import SURVEY_IDS
from prism.ingestion.view import Series, View
from prism.recipes.dataset import Dataset
from prism.recipes.inputs import Inputs
from prism.recipes.publication import Publication
from prism.signals.market import market_path, series_of
from prism.signals.nowcast.results import NoisyObservations
from prism.signals.regressions import Regressions, regression_forecasts
from prism.signals.survey import latest_survey
from prism.signals.var import VarForecast, var_forecast

TESTED_QUARTERS = 8  # after the nowcast's: the horizons that the backtest scores
FADING_QUARTERS = 4  # over which the model then takes over


def series_read(publication: Publication) -> list[str]:
    """Every series that may bear on these signals."""
    indicators, names = publication.indicators, list[str]()
    if publication.nowcast:
        names += [*indicators.series_ids, *indicators.accounts, *indicators.observed]
    if publication.survey:
        names += SURVEY_IDS
    if publication.equations or publication.news_trials:
        names += [*indicators.series_ids, *indicators.leading_ids]
        names += [one.series for one in publication.equations.values() if one.series]
    if publication.market and publication.yield_curve:
        names += series_of(publication.yield_curve)
    return list(dict.fromkeys(names))


def has_nowcast(view: View, data: Dataset, publication: Publication) -> bool:
    """False too if the sample was cut short, so that the quarter after it is history."""
    if not publication.nowcast:
        return False
    indicators = publication.indicators
    last = indicators.last_quarter(view.read(indicators.accounts))
    return last == data.last_quarter and bool(view.read(indicators.series_ids))


@dataclass(frozen=True, eq=False)
class Sources:
    view: View
    data: Dataset
    publication: Publication
    nowcast: NoisyObservations | None = None
    seed: int = 0

    @property
    def newest_quarter(self) -> pd.Period:
        """No later month is read: a sample that was cut short must not see what followed."""
        return self.data.last_quarter if self.nowcast is None else self.nowcast.values.index[-1]

    @cached_property
    def quarters(self) -> pd.PeriodIndex:
        first = self.data.last_quarter + 1
        return pd.period_range(first, max(first, self.newest_quarter) + TESTED_QUARTERS + FADING_QUARTERS)

    @cached_property
    def series(self) -> Series:
        return self.view.read(series_read(self.publication))

    @cached_property
    def monthly(self) -> pd.DataFrame:
        return self.publication.indicators.leading_frame(self.series.get).loc[
            : self.newest_quarter.asfreq("M")
        ]

    @cached_property
    def var(self) -> VarForecast:
        return var_forecast(self.data, self.publication, len(self.quarters), self.nowcast, self.seed)

    @cached_property
    def regressions(self) -> Regressions:
        how, inputs = self.publication, Inputs(self.series.get, False)
        equations = {name: how.equations[name] for name in how.regressions}
        return regression_forecasts(inputs, self.monthly, self.data, equations, len(self.quarters))

    @cached_property
    def survey(self) -> pd.DataFrame:
        last = self.data.last_quarter
        return latest_survey(View(series=self.series), last, max(self.newest_quarter, last + 1))

    @cached_property
    def market(self) -> pd.DataFrame:
        """A column for the policy rate, if its yield curve has recent data."""
        paths = pd.DataFrame(index=self.quarters)
        for rate in self.data.reported:
            if rate.model_variable in self.publication.market and (curve := self.publication.yield_curve):
                with suppress(DataError):
                    path = market_path(View(series=self.series), curve, self.newest_quarter, self.quarters)
                    paths[rate.name] = path.values.clip(lower=rate.floor)
        return paths
