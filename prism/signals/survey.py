"""The latest Survey of Professional Forecasters, and its weight in the pool."""

import numpy as np
import pandas as pd

from prism.ingestion.view import View
from prism.recipes.us.surveys import survey_forecasts

WEIGHT = 0.75  # of a survey taken since the data end. One of their last quarter has half of it
DECAY = 0.7  # a quarter, of its weight after the survey's last horizon


def latest_survey(view: View, last_quarter: pd.Period, until: pd.Period) -> pd.DataFrame:
    """A row a quarter, from the survey's own, and a column a reported variable. Empty if there is none.

    Only surveys from `last_quarter` to `until` count: a sample that was cut short must not see later ones.
    """
    tables = survey_forecasts(view)
    reach = pd.period_range(last_quarter, until)
    if not (asked := [quarter for table in tables.values() for quarter in reach if quarter in table.index]):
        return pd.DataFrame()
    said = pd.DataFrame({name: t.loc[max(asked)] for name, t in tables.items() if max(asked) in t.index})
    return said.sort_index().rename(index=lambda horizon: max(asked) + horizon)


def survey_weights(said: pd.Series, quarters: pd.PeriodIndex) -> pd.Series:
    """Its last value stands for later quarters, with less and less weight."""
    beyond = np.maximum(quarters.asi8 - said.dropna().index[-1].ordinal, 0)
    return pd.Series(WEIGHT * (1 if said.index[0] >= quarters[0] else 0.5) * DECAY**beyond, quarters)
