"""When data usually come out."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date, timedelta
from functools import lru_cache

import pandas as pd

from prism.db.vintages import StoredSeries
from prism.ingestion.catalog import PACKAGED_HWI
from prism.ingestion.indicators import DAILY_OIL, GDP_DELAY, LEADING, MONTHLY, PUMP_PRICES
from prism.ingestion.series import has_months

DAYS_UNTIL_DUE = 50  # productivity and JOLTS come last, five to six weeks after the quarter
GRACE_DAYS = 10  # after a stated delay, before a series is late
USUAL_DELAY = 45  # of a series from elsewhere than the US, if its recipe states none
_SURVEY_DELAY = -46  # the SPF is out in the middle of its own quarter
_DELAYS = {"CNP16OV": 7, "CLF16OV": 7, "COMPRNFB": 40, "HOANBS": 40, "PRS85006013": 40} | {
    **dict.fromkeys(("GS1M", "GS3M", "GS6M", "TB6MS", "GS1", "GS3", "GS5", "GS7"), 1),
    **dict.fromkeys(("IMP0004", "EXP0004"), 36),
    **dict.fromkeys((DAILY_OIL, PUMP_PRICES), 1),
    "HWI": 38,
    PACKAGED_HWI: 38,
    **{source: one.delay for one in (MONTHLY | LEADING).values() for source in one.sources},
}


def due_date(quarter: pd.Period, delays: Iterable[int | None] = ()) -> date:
    """When a quarter's data are normally all out. `delays` are its series', with None for one not stated."""
    days = (DAYS_UNTIL_DUE if one is None else one + GRACE_DAYS for one in delays)
    return quarter.end_time.date() + timedelta(max(days, default=DAYS_UNTIL_DUE))


def delay(series_id: str) -> int:
    """Days from the end of a period to the release of a US series."""
    collection, _, name = series_id.rpartition(":")
    if collection.startswith("SPF"):
        return _SURVEY_DELAY
    return _DELAYS.get(series_id, _DELAYS.get(name, GDP_DELAY))


def published(series: StoredSeries, day: date, days: int | None = None) -> StoredSeries:
    """The periods that had ended `days` before `day`, by default its US delay. Projections go too."""
    days = delay(series.series_id) if days is None else days
    in_quarters = all(start.day == 1 and start.month % 3 == 1 for start in series.values)
    unit = "Q" if in_quarters and not has_months(series.values) else "M"
    first_unknown = _period_start(day - timedelta(days - 1), unit)
    return replace(series, values={start: v for start, v in series.values.items() if start < first_unknown})


@lru_cache
def _period_start(day: date, unit: str) -> date:
    return pd.Period(day, unit).start_time.date()
