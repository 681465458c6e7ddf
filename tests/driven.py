"""`outlook` at its calibration, on the packaged sample with simulated series for the drivers."""

from datetime import date
from functools import cache

import numpy as np
import pandas as pd

from prism.db.vintages import StoredSeries
from prism.fit import Fit
from prism.ingestion.sample import SAMPLE_VINTAGE, sample_series
from prism.ingestion.view import View, sample_view
from prism.models.loading import load_model
from prism.recipes.catalogue import recipe_for

MONTHS = pd.period_range("1980-01", "2022-09", freq="M")
QUARTERS = pd.period_range("1980Q1", "2022Q3", freq="Q")


def stored(name, values):
    days = dict(zip(values.index.start_time.date, map(float, values), strict=True))
    return StoredSeries(name, name, "", date(2022, 10, 31), date(2022, 10, 31), "test", days)


def walk(start, drift, sd, seed, dates=MONTHS):
    steps = np.random.default_rng(seed).normal(drift, sd, len(dates))
    return pd.Series(start * np.exp(steps.cumsum() / 100), dates)


def simulated_series():
    core = sample_series()["PCEPILFE"].values
    core = pd.Series(list(core.values()), pd.PeriodIndex(list(core), freq="M")).reindex(MONTHS).interpolate()
    ten_year = walk(4, 0, 2, 1)
    return {
        "WTISPLC": walk(30, 0.2, 6, 2),
        "SPASTT01USM661N": walk(10, 0.6, 3, 3),
        "TWEXAFEGSMTH": walk(100, 0, 1.5, 4),
        "GS10": ten_year,
        "BAA": ten_year + walk(2, 0, 3, 5),
        "PCEPI": core * walk(1, 0, 0.1, 6),
        "GCEC1": walk(2000, 0.4, 0.7, 7, QUARTERS),
        "A255RC1Q027SBEA": walk(300, 1.5, 2, 8, QUARTERS),
        "B235RC1Q027SBEA": walk(300, 1.5, 2, 8, QUARTERS) * walk(0.02, 0, 4, 9, QUARTERS),
    }


def view_with(series):
    every = sample_series() | {name: stored(name, values) for name, values in series.items()}
    return View(series=every, today=SAMPLE_VINTAGE, is_sample=True)


@cache
def outlook():
    return load_model("outlook")


def dataset(series=None, end=None):
    return recipe_for(outlook()).dataset(sample_view() if series is None else view_with(series), end)


@cache
def fit(observed=True):
    """Without `observed`, on the sample alone, which has none of those series."""
    return Fit(outlook(), dataset(simulated_series() if observed else None), draws=20)


def changes(result):
    """A row a quarter, from 1, and a column a variable: the scenario less the baseline."""
    return (result.forecast.table() - result.baseline.table()).set_axis(range(1, 17))
