"""A real-time table: periods down the first column, and a column for each vintage, headed by its date."""

import re
from datetime import date

from prism.ingestion.reading.cells import Cell, CellError, Row, Sheet, key
from prism.ingestion.reading.columns import Column, Table, dates_of
from prism.ingestion.reading.dates import (
    is_spelt_as_date,
    looks_like_date,
    months_spelt,
    parse_days,
    period_ends,
)
from prism.ingestion.reading.layouts.body import SEARCHED_ROWS, data_rows
from prism.ingestion.reading.numbers import decimal_mark, is_missing

_NO_NAME = re.compile(r"(sheet|tabelle|feuil|hoja|foglio|blad|table|data|vintages)?\d*")


def read(sheet: Sheet) -> list[Table]:
    """The sheet names the series, or else the file does."""
    top = sheet.rows[:SEARCHED_ROWS]
    start = next((i for i, row in enumerate(top) if looks_like_date(row.at(0))), 0)
    if not start:
        return []
    header, above = sheet.rows[start - 1], sheet.rows[start - 2] if start > 1 else Row(0, [])
    headed = [j for j, cell in enumerate(header.cells) if j and cell != ""]
    if len(headed) < 2 or not all(looks_like_date(header.at(j)) for j in headed):
        return []
    rows = data_rows(sheet, start, header, 0)
    cells = [_day(header.at(j), above.at(j)) for j in headed]
    try:
        days = dict(zip(headed, period_ends(cells, parse_days(cells)), strict=True))
    except CellError:
        return []
    dates = dates_of(sheet, rows, [row.at(0) for row in rows])
    if not _are_vintages(rows, dates, days):
        return []
    name = "value" if _NO_NAME.fullmatch(key(sheet.name)) else sheet.name
    mark = decimal_mark([row.at(j) for row in rows] for j in headed)
    return [Table("", [Column(name, sheet, rows, j, dates, mark, day) for j, day in days.items()])]


def _day(heading: Cell, above: Cell) -> Cell:
    """The day of a release may stand above its quarter or month."""
    return above if months_spelt(heading) and is_spelt_as_date(above) and not months_spelt(above) else heading


def _are_vintages(rows: list[Row], dates: tuple[date, ...], days: dict[int, date]) -> bool:
    """Later ones run further, and none runs past its own day, as forecasts and futures contracts do."""
    ends = []
    for j, day in days.items():
        if filled := [period for row, period in zip(rows, dates, strict=True) if not is_missing(row.at(j))]:
            ends.append((day, max(filled)))
    return bool(ends) and all(end <= day for day, end in ends) and min(ends)[1] < max(ends)[1]
