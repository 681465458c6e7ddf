"""Seasonal adjustment: by X-13ARIMA-SEATS where it is installed, and otherwise by STL."""

import warnings
from functools import lru_cache
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from prism.errors import DataError
from prism.ingestion.indicators import Adjustment
from prism.numerics.arrays import Array

X13, STL = "X-13ARIMA-SEATS", "STL"
FEWEST_YEARS = 3
STL_YEARS = 11  # over which each month's or quarter's seasonal is smoothed


def adjusted(
    values: pd.Series, name: str, how: Adjustment, last: pd.Period | None = None
) -> tuple[pd.Series, str]:
    """The series without its seasonal, and the method's name. A positive series' seasonal is a factor.

    It is estimated through the quarter `last`. Later periods take the last year's, so that a new month
    revises no earlier one.
    """
    per_year = 12 if values.index.freqstr == "M" else 4
    fitted = values if last is None else values[values.index.asfreq("Q") <= last]
    if fitted.count() < FEWEST_YEARS * per_year:
        raise DataError(
            f"{name} has under {FEWEST_YEARS} years of data, too few for a seasonal. Ingest a longer "
            "history, or leave out `adjust`."
        )
    fitted = fitted.loc[fitted.first_valid_index() : fitted.last_valid_index()].interpolate()
    in_logs = bool((fitted > 0).all())
    seasonal, method = _seasonal(tuple(fitted), fitted.index[0], per_year, in_logs, how, name)
    steps = values.index.asi8 - fitted.index[0].ordinal
    beyond = len(seasonal) - per_year + (steps - len(seasonal)) % per_year
    each = seasonal[np.where(steps < len(seasonal), np.maximum(steps, 0), beyond)]
    return values / np.exp(each) if in_logs else values - each, method


@lru_cache(maxsize=256)  # a run asks for each several times, and X-13 is another process
def _seasonal(
    values: tuple[float, ...], first: pd.Period, per_year: int, in_logs: bool, how: Adjustment, name: str
) -> tuple[Array, str]:
    """In logs, if it is a factor."""
    from statsmodels.tools.sm_exceptions import X13Error, X13NotFoundError  # slow to import
    from statsmodels.tsa import seasonal

    series = pd.Series(values, pd.period_range(first, periods=len(values)).to_timestamp(), name="series")
    scaled = np.log if in_logs else np.asarray
    if how != "stl":
        try:
            return np.asarray(scaled(series) - scaled(_by_x13(series, in_logs))), X13
        except (X13Error, X13NotFoundError) as error:
            if how == "x13":
                cause = "it is neither on PATH nor in X13PATH" if type(error) is X13NotFoundError else error
                raise DataError(
                    f'X-13 cannot adjust {name}: {" ".join(str(cause).split())[:300]}. Use adjust = "stl".'
                ) from None
    fit = seasonal.STL(np.asarray(scaled(series)), per_year, STL_YEARS, robust=True).fit()
    return np.asarray(fit.seasonal), STL


def _by_x13(series: pd.Series, in_logs: bool) -> pd.Series:
    from statsmodels.tsa.x13 import x13_arima_analysis

    with TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        return x13_arima_analysis(series, log=in_logs, tempdir=folder).seasadj
