"""The files of GDPNow, of the Cleveland Fed's nowcasts and of GDP's releases, known by their headings."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple, TypeVar

import numpy as np
import pandas as pd

from prism.errors import DataError
from prism.ingestion.reading.cells import Cell, CellError, Row, Sheet, key
from prism.ingestion.reading.dates import from_serial, parse_days
from prism.ingestion.reading.numbers import decimal_mark, is_missing, parse_numbers
from prism.ingestion.reading.tables import read_sheets
from prism.ingestion.reading.workbook import is_workbook
from prism.recipes.us.rivals import CLEVELAND, GROWTH, TWELVE_MONTHS

T = TypeVar("T")
_GDPNOW = "forecastdate", "quarterbeingforecasted", "gdpnowcast"
_RELEASES = "observationdate", "firstreleasedate", "qoqsaargrowthalfredfirstpct"
_CLEVELAND = "date", *CLEVELAND
_MARKS = {_GDPNOW[1]: _GDPNOW, _RELEASES[1]: _RELEASES, "corepceinflation": _CLEVELAND}
_PEEK_BYTES = 4000
LATEST_RELEASE = 150  # days after a period. A first vintage that comes later was not its first release
_DAYS_IN_FORCE = {"gdpnow": 30, "cleveland": 7}  # the second's file has each month only until it ends


class Release(NamedTuple):
    day: date
    value: float


@dataclass
class Rivals:
    # By forecaster, variable and period: its forecast on each day.
    forecasts: dict[tuple[str, str, pd.Period], dict[date, float]] = field(default_factory=dict)
    releases: dict[pd.Period, Release] = field(default_factory=dict)  # the advance estimates of GDP growth

    def on(self, day: date, variable: str, period: pd.Period) -> dict[str, float]:
        """By forecaster, its latest forecast."""
        found = {}
        for forecaster, longest in _DAYS_IN_FORCE.items():
            made = self.forecasts.get((forecaster, variable, period), {})
            if days := [one for one in made if 0 <= (day - one).days <= longest]:
                found[forecaster] = made[max(days)]
        return found

    def take(self, name: str, content: bytes) -> bool:
        """Reads the file if it is one of the three, and says whether it was."""
        peek = key(content[:_PEEK_BYTES].replace(b"\0", b"").decode("ascii", "ignore"))
        if not any(mark in peek for mark in _MARKS) and not (is_workbook(content) and _is_named_so(name)):
            return False
        for sheet in read_sheets(content, name):
            for index, keys in enumerate(sheet.head):
                # Anybody's table may have a column of core inflation, but not all four of Cleveland's.
                if _GDPNOW[1] in keys:
                    self._gdpnow(_Columns(sheet, index, _GDPNOW))
                elif _RELEASES[1] in keys:
                    self._releases(_Columns(sheet, index, _RELEASES))
                elif set(CLEVELAND) <= set(keys):
                    self._cleveland(_Columns(sheet, index, _CLEVELAND))
                else:
                    continue
                return True
        return False

    def _gdpnow(self, table: "_Columns") -> None:
        for day, quarter, value in zip(table.days(0), table.days(1), table.numbers(2), strict=True):
            self._add("gdpnow", GROWTH, pd.Period(quarter, "Q"), day, value)

    def _cleveland(self, table: "_Columns") -> None:
        days = table.days(0)
        for column, source in enumerate(CLEVELAND.values(), start=1):
            for day, value in zip(days, table.numbers(column), strict=True):
                self._add("cleveland", TWELVE_MONTHS[source], pd.Period(day, "M"), day, value)

    def _releases(self, table: "_Columns") -> None:
        for start, day, value in zip(table.days(0), table.days(1), table.numbers(2), strict=True):
            quarter = pd.Period(start, "Q")
            if np.isfinite(value) and 0 < (day - quarter.end_time.date()).days <= LATEST_RELEASE:
                self.releases[quarter] = Release(day, value)

    def _add(self, forecaster: str, variable: str, period: pd.Period, day: date, value: float) -> None:
        if np.isfinite(value):
            self.forecasts.setdefault((forecaster, variable, period), {})[day] = value


def _is_named_so(name: str) -> bool:
    """Workbooks are slow to open, so only these are looked into."""
    return any(word in key(name.rpartition("/")[2]) for word in ("gdpnow", "cleveland", "releases"))


class _Columns:
    """Those under `headings`, the last of which hold numbers. A row without any is not data."""

    def __init__(self, sheet: Sheet, header: int, headings: tuple[str, ...]) -> None:
        keys = sheet.head[header]
        if absent := [heading for heading in headings if heading not in keys]:
            raise DataError(
                f"{sheet.place(sheet.rows[header].number)}: there is no column like '{absent[0]}'. Keep the "
                "publisher's headings."
            )
        self.sheet, self.places = sheet, [keys.index(heading) for heading in headings]
        values = self.places[1 if headings == _CLEVELAND else 2 :]
        self.rows: list[Row] = [
            row
            for row in sheet.rows[header + 1 :]
            if row.cells != sheet.rows[header].cells and not all(is_missing(row.at(j)) for j in values)
        ]
        if not self.rows:
            raise DataError(f"{sheet.label} has headings but no values. Download it again.")

    def days(self, column: int) -> list[date]:
        return self._read(column, lambda cells: parse_days([*map(from_serial, cells)]))

    def numbers(self, column: int) -> list[float]:
        return self._read(
            column,
            lambda cells: parse_numbers(cells, decimal_mark([cells]), self.sheet.separator, None).tolist(),
        )

    def _read(self, column: int, parse: Callable[[list[Cell]], list[T]]) -> list[T]:
        try:
            return parse([row.at(self.places[column]) for row in self.rows])
        except CellError as error:
            raise DataError(f"{self.sheet.place(self.rows[error.position].number)}: {error}") from None
