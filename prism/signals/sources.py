"""What each source says at one origin. A run pools these, and a backtest also scores each alone."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from prism.errors import DataError
from prism.ingestion.indicators import LEADING_IDS, SERIES_IDS, leading_frame
from prism.ingestion.survey import SURVEY_IDS
from prism.ingestion.view import Series, View
from prism.quarters import quarter_of
from prism.recipes.dataset import Dataset
from prism.recipes.inputs import Inputs
from prism.recipes.publication import Publication
from prism.recipes.us.nowcast import ACCOUNTS
from prism.recipes.us.signals import YIELD_CURVES
from prism.signals.market import market_path, series_of
from prism.signals.nowcast.results import NoisyObservations
from prism.signals.regressions import Regressions, regression_forecasts
from prism.signals.survey import latest_survey
from prism.signals.var import VarForecast, var_forecast

TESTED_QUARTERS = 8  # after the nowcast's: the horizons that the backtest scores
FADING_QUARTERS = 4  # over which the model then takes over


def series_read(publication: Publication) -> list[str]:
    """Every series that may bear on these signals."""
    names = [*SERIES_IDS, *ACCOUNTS] * publication.nowcast + [*SURVEY_IDS] * publication.survey
    if publication.equations:
        names += [*SERIES_IDS, *LEADING_IDS, *(one.series for one in publication.equations.values())]
    if publication.market:
        names += [name for curve in YIELD_CURVES.values() for name in series_of(curve)]
    return list(dict.fromkeys(names))


def has_nowcast(view: View, data: Dataset, publication: Publication) -> bool:
    """False too if the sample was cut short, so that the quarter after it is history."""
    if not publication.nowcast:
        return False
    ends = [quarter_of(max(one.values)) for one in view.read(ACCOUNTS).values()]
    return ends[:1] == [data.last_quarter] and bool(view.read(SERIES_IDS))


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
        return leading_frame(self.series.get).loc[: self.newest_quarter.asfreq("M")]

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
        """A column for each rate that has a yield curve with recent data."""
        paths = pd.DataFrame(index=self.quarters)
        for rate in self.data.reported:
            if rate.model_variable in self.publication.market and (curve := YIELD_CURVES.get(rate.name)):
                with suppress(DataError):
                    path = market_path(View(series=self.series), curve, self.newest_quarter, self.quarters)
                    paths[rate.name] = path.values.clip(lower=rate.floor)
        return paths
