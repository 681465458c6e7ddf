"""ALFRED's observations by real-time period: each row has the days from which and until which it stood.

A table headed `series,date,vintage,value` is the same without the last day.
"""

from datetime import date
from itertools import pairwise

import numpy as np

from prism import limits
from prism.errors import DataError
from prism.ingestion.reading.cells import Cell, CellError, Row, Sheet, words
from prism.ingestion.reading.columns import Column, Table, dates_of
from prism.ingestion.reading.dates import from_serial, looks_like_date, parse_days
from prism.ingestion.reading.layouts.body import data_rows
from prism.ingestion.reading.layouts.headers import is_date_heading
from prism.ingestion.reading.layouts.stacked import NAME_HEADINGS
from prism.ingestion.reading.numbers import decimal_mark, is_missing, is_number

_VINTAGE = "vintage", "vintagedate"


def read(sheet: Sheet) -> list[Table]:
    for index, keys in enumerate(sheet.head):
        if is_log := _is_log(keys):
            keys = ["realtimestart" if name in _VINTAGE else name for name in keys]
        if not any(name.startswith("realtimestart") for name in keys):
            continue
        bare = [name.removesuffix("date") or name for name in keys]
        period = next((j for j, n in enumerate(keys) if is_date_heading(n) or n == "periodstartdate"), None)
        if period is None or "realtimestart" not in bare:
            return []
        rows = data_rows(sheet, index + 1, header := sheet.rows[index], period)
        start, end = bare.index("realtimestart"), bare.index("realtimeend") if "realtimeend" in bare else None
        name = next((keys.index(name) for name in NAME_HEADINGS if name in keys), None)
        values = [j for j, text in enumerate(keys) if text and j not in (period, start, end, name)]
        values = [j for j in values if any(is_number(row.at(j)) for row in rows)]
        series: dict[tuple[str, int], list[Row]] = {}
        for j in values:
            for row in rows:
                heading = words(header.at(j) if name is None or len(values) > 1 else row.at(name))
                series.setdefault((heading, j), []).append(row)
        columns = [
            column
            for (heading, j), own in series.items()
            for column in _vintages(sheet, heading, own, j, period, start, end, is_log)
        ]
        return [Table("", columns)]
    return []


def _is_log(keys: list[str]) -> bool:
    return "value" in keys and all(any(name in keys for name in names) for names in (_VINTAGE, NAME_HEADINGS))


def _vintages(
    sheet: Sheet,
    heading: str,
    rows: list[Row],
    value: int,
    period: int,
    start: int,
    end: int | None,
    is_log: bool,
) -> list[Column]:
    dates = dates_of(sheet, rows, [row.at(period) for row in rows])
    mark = decimal_mark([[row.at(value) for row in rows]])
    ends = ["" if end is None or _is_open(row.at(end)) else row.at(end) for row in rows]
    # In a log, even a series that is never revised has its vintages.
    is_revised = len(set(dates)) < len(dates) or (
        is_log and all(looks_like_date(row.at(start)) for row in rows)
    )
    # One download of current values, or first releases alone, are one series and no record of vintages.
    if not is_revised and (end is None or any(ends) or len({row.at(start) for row in rows}) == 1):
        return [Column(heading, sheet, rows, value, dates, mark)]
    first, last = _days(sheet, rows, [row.at(start) for row in rows], ends)
    if end is None:  # a value then stands until the next for its period
        order = sorted(range(len(rows)), key=lambda i: (dates[i], first[i]))
        for earlier, later in pairwise(order):
            if dates[earlier] == dates[later] and first[earlier] < first[later]:
                last[earlier] = first[later] - 1
    days = np.unique(first)
    limits.check_cells(
        int((np.searchsorted(days, last, "right") - np.searchsorted(days, first)).sum()), sheet.label
    )
    columns = []
    for day in days:
        standing = np.flatnonzero((first <= day) & (day <= last)).tolist()
        own = [rows[i] for i in standing], value, tuple(dates[i] for i in standing)
        columns.append(Column(heading, sheet, *own, mark, date.fromordinal(day)))
    return columns


def _is_open(cell: Cell) -> bool:
    return is_missing(cell) or "9999" in str(cell) or words(cell) == "2958465"  # its serial number


def _days(
    sheet: Sheet, rows: list[Row], starts: list[Cell], ends: list[Cell]
) -> tuple[np.ndarray, np.ndarray]:
    """The ordinals of the first and the last day on which each row stood."""
    closed = [i for i, cell in enumerate(ends) if cell != ""]
    try:
        days = [
            day.toordinal() for day in parse_days([*map(from_serial, [*starts, *(ends[i] for i in closed)])])
        ]
    except CellError as error:
        row = [*rows, *(rows[i] for i in closed)][error.position]
        raise DataError(f"{sheet.place(row.number)}: {error}") from None
    first, last = np.array(days[: len(rows)]), np.full(len(rows), date.max.toordinal())
    last[closed] = days[len(rows) :]
    if (last < first).any():
        row = rows[int(np.argmax(last < first))]
        raise DataError(f"{sheet.place(row.number)}: the real-time period ends before it starts. Correct it.")
    return first, last
