"""A series as a file or a source gave it, before it is stored."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from statistics import median

import numpy as np
from numpy.typing import NDArray

from prism.db.periods import Values

FETCHED = "fetched from "  # how the source of a downloaded series begins


@dataclass(frozen=True, eq=False)
class RawSeries:
    """Kept as an array: as dictionaries, an archive of vintages would take gigabytes."""

    series_id: str
    dates: tuple[date, ...]  # in order, each the first day of its period
    numbers: NDArray[np.float64]  # NaN is missing
    source: str
    vintage: date | None = None  # the day on which these values are known to have stood
    archival: bool = False  # from a publisher's record of past vintages, which is never held back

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


def frequency(dates: Iterable[date]) -> str:
    """'daily or weekly', 'monthly', 'quarterly' or 'less than quarterly', by the usual gap between dates."""
    gaps = [(later - earlier).days for earlier, later in pairwise(sorted(dates))]
    gap = median(gaps) if gaps else 91
    if gap < 25:
        return "daily or weekly"
    return "monthly" if gap < 80 else "quarterly" if gap < 150 else "less than quarterly"


def has_months(dates: Iterable[date]) -> bool:
    return frequency(dates) == "monthly"
