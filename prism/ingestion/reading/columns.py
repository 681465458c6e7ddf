"""What every layout is read into: columns of numbers, each with a heading and its own dates."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

import numpy as np
from numpy.typing import NDArray

from prism.errors import DataError
from prism.ingestion.reading.cells import Cell, CellError, Row, Sheet, quote, whole
from prism.ingestion.reading.dates import parse_dates
from prism.ingestion.reading.frequencies import by_frequency
from prism.ingestion.reading.numbers import Mark, Range, is_missing, parse_numbers

LONGEST_NAME = 180  # the store's ids have room for a collection's name before it
VALUE_HEADINGS = frozenset({"", "value", "values", "val", "obsvalue", "data", "wert", "valeur", "valor"})


@dataclass(frozen=True, eq=False)
class Column:
    """The cells under one heading. They are read on demand, so an unwanted column costs nothing."""

    heading: str
    sheet: Sheet
    rows: list[Row]
    index: int
    dates: tuple[date, ...]
    file_mark: Mark | None
    vintage: date | None = None  # when the file says on which day these values stood
    units: Mapping[int, str] = field(default_factory=dict)  # the headings of the columns that give its unit
    has_coarser: bool = False  # the file has it at a coarser frequency too, which is left out

    def read(self, typical: Range | None = None) -> tuple[tuple[date, ...], NDArray[np.float64]]:
        """Distinct dates in order, and their values, with NaN for missing."""
        cells = [row.at(self.index) for row in self.rows]
        try:
            numbers = parse_numbers(cells, self.file_mark, self.sheet.separator, typical)
        except CellError as error:
            raise DataError(f"{self.sheet.place(self.rows[error.position].number)}: {error}") from None
        self._check_units(numbers)
        if all(map(date.__lt__, self.dates, self.dates[1:])):
            return self.dates, numbers
        kept: dict[date, int] = {}
        for position, day in enumerate(self.dates):
            earlier = kept.setdefault(day, position)
            if np.isnan(numbers[earlier]):
                kept[day] = position
            elif numbers[earlier] != numbers[position] and not np.isnan(numbers[position]):
                raise self._clash(earlier, position)
        days = tuple(sorted(kept))
        return days, numbers[[kept[day] for day in days]]

    def _check_units(self, numbers: NDArray[np.float64]) -> None:
        for j, heading in self.units.items():
            stated = [r for r, x in zip(self.rows, numbers, strict=True) if x == x and r.at(j) != ""]
            for row in stated:
                if whole(row.at(j)).lower() != whole(stated[0].at(j)).lower():
                    raise DataError(
                        f"{self.sheet.place(row.number)}: the unit changes within a series: {quote(heading)} "
                        f"is {quote(whole(row.at(j)))} here and {quote(whole(stated[0].at(j)))} at "
                        f"{stated[0].number}. Put all its values in one unit, and say so in that column."
                    )

    def _clash(self, earlier: int, later: int) -> DataError:
        first, second, day = self.rows[earlier], self.rows[later], self.dates[later]
        place, counts = self.sheet.place(second.number), Counter(self.dates)
        repeated = sum(count > 1 for count in counts.values())
        if repeated > len(counts) / 2 and len(self.dates) > 2:
            return DataError(
                f"{place}: most dates repeat, as {day} does here and at {first.number}, so the file seems to "
                "stack several series or periods. Name each row's series in a column headed 'series', or "
                "write each date in full, as 2024-01 or 2024Q1, or give each series its own file."
            )
        return DataError(
            f"{place}: duplicate date {day}, with {second.at(self.index)} here and {first.at(self.index)} at "
            f"{first.number}. If one is a mistake, correct or delete it. If they are of different series, "
            "name each row's series in a column headed 'series'."
        )


@dataclass(frozen=True, eq=False)
class Table:
    date_heading: str  # as `cells.key` gives it
    columns: list[Column]


class Periods:
    """The periods in `cells`, each in the row at its place in `rows`. They may be of several frequencies."""

    def __init__(
        self, sheet: Sheet, rows: Sequence[Row], cells: Sequence[Cell], in_quarters: bool = False
    ) -> None:
        self._sheet, self._rows, self._cells, self._in_quarters = sheet, rows, cells, in_quarters
        self._groups = by_frequency(cells)
        self._dates = {0: self._parsed(0)}

    def column(
        self, heading: str, rows: list[Row], index: int, mark: Mark | None, units: Mapping[int, str]
    ) -> Column:
        """At the finest frequency at which it has values. `rows` has one for each period."""
        filled = [0]
        if len(self._groups) > 1:
            groups = enumerate(self._groups)
            filled = [n for n, own in groups if not all(is_missing(rows[i].at(index)) for i in own)] or [0]
            rows = [rows[i] for i in self._groups[filled[0]]]
        if filled[0] not in self._dates:
            self._dates[filled[0]] = self._parsed(filled[0])
        dates = self._dates[filled[0]]
        return Column(heading, self._sheet, rows, index, dates, mark, None, units, len(filled) > 1)

    def _parsed(self, group: int) -> tuple[date, ...]:
        own = self._groups[group]
        rows, cells = [self._rows[i] for i in own], [self._cells[i] for i in own]
        return dates_of(self._sheet, rows, cells, self._in_quarters)


def dates_of(
    sheet: Sheet, rows: Sequence[Row], cells: Sequence[Cell], in_quarters: bool = False
) -> tuple[date, ...]:
    """The periods in `cells`, each of which is in the row at its place in `rows`."""
    try:
        return tuple(parse_dates(cells, in_quarters))
    except CellError as error:
        raise DataError(f"{sheet.place(rows[error.position].number)}: {error}") from None
