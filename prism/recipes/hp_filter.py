"""The Hodrick-Prescott trend of a quarterly series."""

import pandas as pd

from prism.errors import DataError


def hp_trend(values: pd.Series, name: str, smoothing: float) -> pd.Series:
    from statsmodels.tsa.filters.hp_filter import hpfilter  # slow to import, and not always needed

    known = values.dropna()
    if len(known) < 8:
        raise DataError(f"{name} has {len(known)} quarters, too few for a trend. Ingest the whole history.")
    # The filter counts rows, so a missing quarter needs a place-holder.
    gapless = known.reindex(pd.period_range(known.index[0], known.index[-1])).interpolate()
    return pd.Series(hpfilter(gapless.to_numpy(), smoothing)[1], gapless.index)


def carried_on(trend: pd.Series, quarters: pd.PeriodIndex, sloping: bool = True) -> pd.Series:
    """After its end it keeps its last slope, as the filter's own forecast does, or else its last value."""
    slope = trend.iloc[-1] - trend.iloc[-2] if sloping else 0.0
    line = pd.Series(trend.iloc[-1] + slope * (quarters.asi8 - trend.index[-1].ordinal), quarters)
    return trend.reindex(quarters).mask(quarters > trend.index[-1], line)
