"""A row for each value, with its vintage in a column.

ALFRED and SDMX give the days from which and until which a value stood. A `vintage` gives the first alone, so
that the value stands until the next for its period. An `edition` is the whole of its series.
"""

from dataclasses import replace
from datetime import date
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from prism import limits
from prism.errors import DataError
from prism.ingestion.reading.cells import Cell, CellError, Row, Sheet, words
from prism.ingestion.reading.columns import VALUE_HEADINGS, Column, Periods, Table
from prism.ingestion.reading.dates import from_serial, looks_like_date, parse_days, period_ends
from prism.ingestion.reading.layouts import sdmx
from prism.ingestion.reading.layouts.body import Body, data_rows
from prism.ingestion.reading.layouts.descriptors import attributes, unit_columns
from prism.ingestion.reading.layouts.headers import is_date_heading
from prism.ingestion.reading.layouts.plain import is_text
from prism.ingestion.reading.layouts.stacked import NAME_HEADINGS, enough_to_tell_apart
from prism.ingestion.reading.numbers import decimal_mark, is_missing, is_number

_ALFRED, _SDMX, _LOG, _EDITION = "realtimestart", "validfrom", "vintage", "edition"
_ENDS = {_ALFRED: "realtimeend", _SDMX: "validto"}


class _Layout(NamedTuple):
    kind: str  # the heading of `start`
    period: int
    start: int
    end: int | None


def read(sheet: Sheet) -> list[Table]:
    index, layout = next(((i, at) for i, keys in enumerate(sheet.head) if (at := _layout(keys))), (0, None))
    if layout is None:
        return []
    header, keys = sheet.rows[index], sheet.head[index]
    rows = data_rows(sheet, index + 1, header, layout.period)
    if not rows:
        return []
    names, values = _names_and_values(sheet, header, keys, rows, layout)
    is_log = layout.kind == _LOG and "value" in keys and not set(keys).isdisjoint(NAME_HEADINGS)
    if layout.kind != _ALFRED and not is_log and not _has_revisions(rows, names, layout):
        return []
    if layout.kind == _SDMX and "action" in keys:
        rows = [_with_deletion(row, keys.index("action"), values, layout) for row in rows]
    series: dict[tuple[str, int], list[Row]] = {}
    is_panel = len(set(names)) > 1
    for j in values:
        heading = words(header.at(j))
        for name, row in zip(names, rows, strict=True):
            own = name if name and len(values) == 1 else f"{name}.{heading}" if is_panel else heading
            series.setdefault((own, j), []).append(row)
    columns, units = [], unit_columns(header, rows)
    for (heading, j), own_rows in series.items():
        periods = Periods(sheet, own_rows, [row.at(layout.period) for row in own_rows])
        mark = decimal_mark([[row.at(j) for row in own_rows]])
        columns += _vintages(periods.column(heading, own_rows, j, mark, units), layout)
    return [Table("", columns)]


def _layout(keys: list[str]) -> _Layout | None:
    bare = [name.removesuffix("date") or name for name in keys]
    if (kind := next((name for name in (_ALFRED, _SDMX, _LOG, _EDITION) if name in bare), None)) is None:
        return None
    dated = [j for j, name in enumerate(keys) if is_date_heading(name) or name == "periodstartdate"]
    if not (periods := sdmx.time_and_value(keys) or dated):
        return None
    return _Layout(
        kind, periods[0], bare.index(kind), bare.index(_ENDS[kind]) if _ENDS.get(kind) in bare else None
    )


def _names_and_values(
    sheet: Sheet, header: Row, keys: list[str], rows: list[Row], layout: _Layout
) -> tuple[list[str], list[int]]:
    """Each row's series, which is blank if only the headings name them, and the columns of values."""
    stamps = [f"{row.at(layout.period)} {row.at(layout.start)}" for row in rows]
    if found := sdmx.time_and_value(keys):
        return sdmx.series_names(header, keys, rows, stamps, {*found, layout.start}), [found[1]]
    naming = [keys.index(name) for name in NAME_HEADINGS if name in keys][:1]
    others = {j: name for j, name in enumerate(keys) if name and j not in (*layout[1:], *naming)}
    texts = [j for j in others if is_text(rows, j)]
    naming = enough_to_tell_apart(Body(sheet, others, rows, [*stamps], ""), naming, texts) or naming
    not_data = {*unit_columns(header, rows), *attributes(others, rows, [r.at(layout.period) for r in rows])}
    values = [j for j in others if j not in not_data and any(is_number(row.at(j)) for row in rows)]
    if naming:
        values = [j for j in values if keys[j] in VALUE_HEADINGS] or values
    return [".".join(words(row.at(j)) for j in naming) for row in rows], values


def _has_revisions(rows: list[Row], names: list[str], layout: _Layout) -> bool:
    """Without any, the column only says when one download was made."""
    periods = {(name, row.at(layout.period)) for name, row in zip(names, rows, strict=True)}
    starts = {row.at(layout.start) for row in rows}
    return len(periods) < len(rows) and len(starts) > 1 and all(map(looks_like_date, starts - {""}))


def _with_deletion(row: Row, action: int, values: list[int], layout: _Layout) -> Row:
    """SDMX's deletion of a value, as a blank one from that day on."""
    start, end = row.at(layout.start), "" if layout.end is None else row.at(layout.end)
    if words(row.at(action)).lower() not in ("d", "delete") or (start != "" and end != ""):
        return row
    changes = {layout.start: start or end, layout.end: "", values[0]: ""}
    return Row(row.number, [changes.get(j, cell) for j, cell in enumerate(row.cells)])


def _vintages(whole: Column, layout: _Layout) -> list[Column]:
    rows, dates, (kind, _, start, end) = whole.rows, whole.dates, layout
    starts = [row.at(start) for row in rows]
    ends = ["" if end is None or _is_open(row.at(end)) else row.at(end) for row in rows]
    # In a log, even a series that is never revised has its vintages.
    is_revised = len(set(dates)) < len(dates) or (kind != _ALFRED and all(map(looks_like_date, starts)))
    # One download of current values, or first releases alone, are one series and no record of vintages.
    if not is_revised and (end is None or any(ends) or len(set(starts)) == 1):
        return [whole]
    first, last = _days(whole.sheet, rows, starts, ends)
    days = np.unique(first)
    if kind == _EDITION:
        last = first
    elif kind == _SDMX:  # a value is gone on the day of its VALID_TO
        days, last = np.union1d(days, last[last <= date.today().toordinal()]), last - 1
    if kind == _SDMX or (end is None and kind != _EDITION):
        order = sorted(range(len(rows)), key=lambda i: (dates[i], first[i], last[i]))
        for earlier, later in pairwise(order):
            if dates[earlier] == dates[later] and first[earlier] < first[later]:
                last[earlier] = min(last[earlier], first[later] - 1)
    limits.check_cells(
        int((np.searchsorted(days, last, "right") - np.searchsorted(days, first)).sum()), whole.sheet.label
    )
    columns = []
    for day in days:
        standing = np.flatnonzero((first <= day) & (day <= last)).tolist()
        own_rows, own_dates = [rows[i] for i in standing], tuple(dates[i] for i in standing)
        columns.append(replace(whole, rows=own_rows, dates=own_dates, vintage=date.fromordinal(day)))
    return columns


def _is_open(cell: Cell) -> bool:
    return is_missing(cell) or "9999" in str(cell) or words(cell) == "2958465"  # its serial number


def _days(
    sheet: Sheet, rows: list[Row], starts: list[Cell], ends: list[Cell]
) -> tuple[np.ndarray, np.ndarray]:
    """The ordinals of the first and the last day on which each row stood."""
    closed = [i for i, cell in enumerate(ends) if cell != ""]
    try:
        cells = [*map(from_serial, [*starts, *(ends[i] for i in closed)])]
        days = [day.toordinal() for day in period_ends(cells, parse_days(cells))]
    except CellError as error:
        row = [*rows, *(rows[i] for i in closed)][error.position]
        raise DataError(f"{sheet.place(row.number)}: {error}") from None
    first, last = np.array(days[: len(rows)]), np.full(len(rows), date.max.toordinal())
    last[closed] = days[len(rows) :]
    if (last < first).any():
        row = rows[int(np.argmax(last < first))]
        raise DataError(f"{sheet.place(row.number)}: the real-time period ends before it starts. Correct it.")
    return first, last
