"""A file's tables, as dated columns of numbers."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from prism.errors import DataError
from prism.ingestion.reading import limits
from prism.ingestion.reading.cells import Cell, CellError, Row, Sheet
from prism.ingestion.reading.dates import parse_dates
from prism.ingestion.reading.layout import Layout, find_layout, key
from prism.ingestion.reading.numbers import Mark, Range, decimal_mark, is_missing, is_number, parse_numbers
from prism.ingestion.reading.text import read_text
from prism.ingestion.reading.workbook import is_workbook, read_workbook

VALUE_HEADINGS = frozenset({"", "value", "values", "val", "obsvalue", "data", "wert", "valeur", "valor"})
_NAME_HEADINGS = ("seriesid", "id", "code", "mnemonic", "ticker", "series", "variable", "indicator", "name")
_CALENDAR_HEADINGS = frozenset({"year", "quarter", "month", "day", "realtimestart", "realtimeend"})


@dataclass(frozen=True, eq=False)
class Column:
    """The cells under one heading. They are read on demand, so an unwanted column costs nothing."""

    heading: str
    sheet: Sheet
    rows: list[Row]
    index: int
    dates: tuple[date, ...]
    file_mark: Mark | None

    def read(self, typical: Range | None = None) -> tuple[tuple[date, ...], NDArray[np.float64]]:
        """Distinct dates in order, and their values, with NaN for missing."""
        cells = [row.at(self.index) for row in self.rows]
        try:
            numbers = parse_numbers(cells, self.file_mark, self.sheet.separator, typical)
        except CellError as error:
            raise DataError(f"{self.sheet.place(self.rows[error.position].number)}: {error}") from None
        if all(map(date.__lt__, self.dates, self.dates[1:])):
            return self.dates, numbers
        kept: dict[date, int] = {}
        for position, day in enumerate(self.dates):
            earlier = kept.setdefault(day, position)
            if np.isnan(numbers[earlier]):
                kept[day] = position
            elif numbers[earlier] != numbers[position] and not np.isnan(numbers[position]):
                raise DataError(
                    f"{self.sheet.place(self.rows[position].number)}: duplicate date {day}, with "
                    f"{cells[position]} here and {cells[earlier]} at {self.rows[earlier].number}. "
                    "Delete the wrong one."
                )
        days = tuple(sorted(kept))
        return days, numbers[[kept[day] for day in days]]


@dataclass(frozen=True, eq=False)
class Table:
    date_heading: str  # as `layout.key` gives it
    columns: list[Column]


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise DataError(
            f"Cannot read {path}: {error.strerror}. Check the path and its permissions."
        ) from None
    limits.check_bytes(len(content), limits.FILE_BYTES, str(path))
    return content


def read_tables(content: bytes, label: str) -> list[Table]:
    """One table for each sheet that has one. The content tells text from workbook, whatever the name."""
    sheets = read_workbook(content, label) if is_workbook(content) else [read_text(content, label)]
    tables = [_table(layout) for sheet in sheets if (layout := find_layout(sheet))]
    if not any(table.columns for table in tables):
        raise DataError(
            f"{label} has no rows with a date and a number. Give it a header such as 'date,GDP', and "
            "rows such as '2024-01-01,28624.1'."
        )
    return tables


def _table(layout: Layout) -> Table:
    rows = layout.rows
    keys = {key(heading): index for index, heading in layout.headings.items()}
    value_column = next((index for name, index in keys.items() if name in VALUE_HEADINGS), None)
    name_column = next((keys[name] for name in _NAME_HEADINGS if name in keys), None)
    if value_column is not None and name_column is not None and not is_number(rows[0].at(name_column)):
        return Table(layout.date_heading, _stacked_columns(layout, name_column, value_column))
    wanted = {
        index: heading
        for index, heading in layout.headings.items()
        if key(heading) not in _CALENDAR_HEADINGS and not _is_text(rows, index)
    }
    mark = decimal_mark([row.at(index) for row in rows] for index in wanted)
    dates = _dates(layout.sheet, rows, layout.dates)
    columns = [Column(heading, layout.sheet, rows, index, dates, mark) for index, heading in wanted.items()]
    return Table(layout.date_heading, columns)


def _is_text(rows: list[Row], index: int) -> bool:
    """A column of notes or units. One number makes it a series, whose other cells must then be numbers."""
    if any(is_number(row.at(index)) for row in rows):
        return False
    return not all(is_missing(row.at(index)) for row in rows)


def _stacked_columns(layout: Layout, name_column: int, value_column: int) -> list[Column]:
    """The long form, with one row for each series and date."""
    positions: dict[str, list[int]] = defaultdict(list)
    for position, row in enumerate(layout.rows):
        if row.at(name_column) == "":
            raise DataError(f"{layout.sheet.place(row.number)}: the series' name is blank. Fill it in.")
        positions[str(row.at(name_column))].append(position)
    mark = decimal_mark([[row.at(value_column) for row in layout.rows]])
    columns = []
    for name, chosen in positions.items():
        rows = [layout.rows[position] for position in chosen]
        dates = _dates(layout.sheet, rows, [layout.dates[position] for position in chosen])
        columns.append(Column(name, layout.sheet, rows, value_column, dates, mark))
    return columns


def _dates(sheet: Sheet, rows: list[Row], cells: list[Cell]) -> tuple[date, ...]:
    try:
        return tuple(parse_dates(cells))
    except CellError as error:
        raise DataError(f"{sheet.place(rows[error.position].number)}: {error}") from None
