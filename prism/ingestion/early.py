"""Months that a series does not have yet, from the advance reports and from daily and weekly prices.

Every series here has a monthly PeriodIndex.
"""

import numpy as np
import pandas as pd

from prism.db.periods import Values

SEASONAL_YEARS = 3


def by_month_so_far(values: Values) -> pd.Series:
    """Monthly means. In the last month, the days still to come are taken to stay at the last price."""
    days = pd.Series(list(values.values()), pd.DatetimeIndex(list(values))).sort_index()
    means, last = days.groupby(days.index.to_period("M")).mean(), days.index[-1]
    gone = last.day / last.days_in_month
    means.iloc[-1] = gone * means.iloc[-1] + (1 - gone) * days.iloc[-1]
    return means


def extended(series: pd.Series, early: pd.Series) -> pd.Series:
    """By the growth of `early`, or by its levels if the two share no month. A gap is not crossed."""
    last = series.index[-1]
    if last + 1 not in early.index:
        return series
    scale = series.iloc[-1] / early[last] if last in early.index and early[last] > 0 else 1.0
    return pd.concat([series, scale * early[early.index > last]])


def with_pump_prices(index: pd.Series, pump: pd.Series) -> pd.Series:
    """A seasonally adjusted index of petrol prices, extended by prices at the pump, which are not adjusted.

    A month's seasonal part is the mean gap between their changes in the three years before it
    (Knotek and Zaman, 2017).
    """
    months = pd.period_range(end=pump.index[-1], periods=12 * (SEASONAL_YEARS + 1))
    adjusted, raw = (np.log(one.where(one > 0).reindex(months)).diff() for one in (index, pump))
    seasonal = sum((raw - adjusted).shift(12 * year) for year in range(1, SEASONAL_YEARS + 1))
    later = (raw - seasonal / SEASONAL_YEARS)[months > index.index[-1]].cumsum(skipna=False).dropna()
    return pd.concat([index, index.iloc[-1] * np.exp(later)]) if len(later) else index


def import_ratio(imports: pd.Series, exports: pd.Series, advance_balance: pd.Series) -> pd.Series:
    """Imports of goods over exports. FRED has only the advance report's balance, so exports are held."""
    ratio = (imports / exports).dropna()
    return extended(ratio, 1 - advance_balance / exports.iloc[-1]) if len(ratio) else ratio
