"""A series as a file or a source gave it, before it is stored."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from itertools import compress, pairwise
from statistics import median

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from prism.db.periods import Values
from prism.errors import DataError
from prism.quarters import quarter_of

FETCHED = "fetched from "  # how the source of a downloaded series begins
FRED_SOURCES = (FETCHED + "FRED", FETCHED + "ALFRED")
FRED_NOTICE = (
    "This product uses the FRED® API but is not endorsed or certified by the Federal Reserve Bank of "
    "St. Louis."
)
_WEEKLY = 5  # days; a shorter gap is daily, with its weekends and holidays
_RECENT = 30  # dates enough to show whether a daily series has weekends
_FREQUENCY_NAMES = (
    *((1, ""), (_WEEKLY, "daily"), (10, "weekly"), (25, "fortnightly"), (80, "monthly")),
    *((150, "quarterly"), (300, "half-yearly"), (400, "annual")),
)


def check_vintage(vintage: date | None, source: str = "the data", today: date | None = None) -> None:
    """By default `today` is the latest date anywhere, as a publisher or the scheduler may be east of us."""
    if vintage and vintage > (today or (datetime.now(UTC) + timedelta(hours=14)).date()):
        raise DataError(
            f"The vintage {vintage} of {source} is in the future. Give the day on which the data were "
            "current, or correct this machine's clock."
        )


@dataclass(frozen=True, eq=False)
class RawSeries:
    """Kept as an array: as dictionaries, an archive of vintages would take gigabytes."""

    series_id: str
    dates: tuple[date, ...]  # in order, each the first day of its period
    numbers: NDArray[np.float64]  # NaN is missing
    source: str
    vintage: date | None = None  # the day on which these values are known to have stood
    archival: bool = False  # from a publisher's record of past vintages, which is never held back
    publisher: str = ""  # if its source says; otherwise the catalogue may know

    def __post_init__(self) -> None:
        check_vintage(self.vintage, f"{self.series_id} in {self.source}")

    @classmethod
    def from_values(
        cls, series_id: str, values: Values, source: str, vintage: date | None = None, archival: bool = False
    ) -> "RawSeries":
        dates = tuple(sorted(values))
        return cls(
            series_id, dates, np.array([values[day] for day in dates], float), source, vintage, archival
        )

    @property
    def values(self) -> Values:
        pairs = zip(self.dates, self.numbers.tolist(), strict=True)
        return {day: number for day, number in pairs if number == number}

    @property
    def days_with_values(self) -> list[date]:
        return list(compress(self.dates, (~np.isnan(self.numbers)).tolist()))


def as_series_id(name: str) -> str:
    """The name under which a heading is stored, and by which the store is asked for it."""
    return "".join(filter(str.isprintable, name)).upper().replace(" ", "_")


def frequency(dates: Iterable[date]) -> str:
    """'daily or weekly', 'monthly', 'quarterly' or 'less than quarterly', by the usual gap between dates."""
    gap = _usual_gap(dates) or 91
    if gap < 25:
        return "daily or weekly"
    return "monthly" if gap < 80 else "quarterly" if gap < 150 else "less than quarterly"


def has_months(dates: Iterable[date]) -> bool:
    return frequency(dates) == "monthly"


def has_days(dates: Iterable[date]) -> bool:
    return frequency(dates) == "daily or weekly"


def frequency_name(dates: Iterable[date]) -> str:
    """Finer than `frequency`, for people to check. One date alone has no frequency, and gives ''."""
    gap = _usual_gap(dates)
    return next((name for limit, name in _FREQUENCY_NAMES if gap < limit), "less than annual")


def finest(copies: list[RawSeries]) -> list[RawSeries]:
    """Those of the finest frequency, and those with too few dates to show any."""
    names = [frequency_name(one.dates) for one in copies] if len(copies) > 1 else [""]
    best = next((name for _, name in _FREQUENCY_NAMES if name and name in names), None)
    return [one for one, name in zip(copies, names, strict=True) if best is None or name in (best, "")]


def last_day_covered(dates: Iterable[date]) -> date:
    """For daily or weekly dates, the day before the next is due. A period that ends by then is whole."""
    recent = sorted(dates)[-_RECENT:]
    gap = _usual_gap(recent)
    due = recent[-1] + timedelta(round(gap) if gap >= _WEEKLY else 1)
    if gap < _WEEKLY and all(day.weekday() < 5 for day in recent):
        while due.weekday() >= 5:
            due += timedelta(1)
    return due - timedelta(1)


def last_whole(dates: Collection[date]) -> pd.Period:
    """The last quarter for which no further day, week or month is to come."""
    if has_days(dates):
        return quarter_of(last_day_covered(dates) + timedelta(1)) - 1
    last = max(dates)
    return quarter_of(last) - int(has_months(dates) and last.month % 3 != 0)


def _usual_gap(dates: Iterable[date]) -> float:
    return median([(later - earlier).days for earlier, later in pairwise(sorted(dates))] or [0])
