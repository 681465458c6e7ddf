"""Monthly leading indicators, in the forms that the regressions use."""

import numpy as np
import pandas as pd

from prism.recipes.indicators import Predictor

_STALE_MONTHS = 3  # before the end of the quarterly data


def monthly_values(predictor: Predictor, monthly: pd.DataFrame, last: pd.Period) -> pd.Series | None:
    """None if a series is missing, or ends well before the `last` quarter of data does."""
    if not set(predictor.needs) <= set(monthly):
        return None
    levels = monthly[predictor.series] - (monthly[predictor.less] if predictor.less else 0)
    values = _in_form(predictor, levels)
    newest = values.last_valid_index()
    return None if newest is None or newest < last.asfreq("M") - _STALE_MONTHS else values.loc[:newest]


def by_quarter(values: pd.Series, last: pd.Period, target: pd.Period) -> pd.Series:
    """The newest month up to the end of `target` stands beside `last`, and every third before it likewise.

    So each past quarter is seen with the lead that the target has today, and no month explains an earlier
    quarter.
    """
    thirds = values.loc[: target.asfreq("M")].to_numpy()[::-3][::-1]
    return pd.Series(thirds, pd.period_range(end=last, periods=len(thirds)))


def _in_form(predictor: Predictor, levels: pd.Series) -> pd.Series:
    months, logs = predictor.months, 100 * np.log(levels.where(levels > 0))
    match predictor.form:
        case "growth":
            return logs.rolling(predictor.averaged).mean().diff(months)
        case "acceleration":  # growth over three months, less its mean over a longer time
            return logs.diff(3) - (3 * logs.diff(months) / months).bfill()
        case "against_mean":
            return logs.rolling(predictor.averaged).mean() - logs.rolling(months).mean()
        case "against_trend":
            return levels - levels.ewm(halflife=months).mean()
        case "change":
            return levels.diff(months)
    return levels.rolling(predictor.averaged).mean()
