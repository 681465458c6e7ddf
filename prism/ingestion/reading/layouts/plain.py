"""Dates down one column, and a series in each of the others."""

from prism.ingestion.reading.cells import Row, Sheet, key
from prism.ingestion.reading.columns import Periods, Table
from prism.ingestion.reading.layouts import descriptors, stacked
from prism.ingestion.reading.layouts.body import Body, find_body
from prism.ingestion.reading.numbers import decimal_mark, is_missing, is_number

_CALENDAR_HEADINGS = frozenset({"year", "quarter", "month", "day", "realtimestart", "realtimeend"})


def read(sheet: Sheet) -> list[Table]:
    return tables_in(find_body(sheet))


def tables_in(body: Body | None) -> list[Table]:
    if body is None:
        return []
    others = {j: heading for j, heading in body.headings.items() if key(heading) not in _CALENDAR_HEADINGS}
    texts = [j for j in others if is_text(body.rows, j)]
    not_data = {*texts, *body.units, *descriptors.attributes(others, body.rows, body.dates)}
    wanted = {j: heading for j, heading in others.items() if j not in not_data}
    if columns := stacked.read(body, texts, wanted):
        return [Table(body.date_heading, columns)]
    rows = body.rows
    if any(len({row.at(j) for row in rows}) == 1 for j in texts):  # a stacked table of one series
        wanted = descriptors.without_constants(body.sheet, rows, [""] * len(rows), wanted)
    mark = decimal_mark([row.at(j) for row in rows] for j in wanted)
    periods = Periods(body.sheet, rows, body.dates, body.in_quarters)
    columns = [periods.column(heading, rows, j, mark, body.units) for j, heading in wanted.items()]
    return [Table(body.date_heading, columns)]


def is_text(rows: list[Row], index: int) -> bool:
    """A column of notes or units. One number makes it a series, whose other cells must then be numbers."""
    if any(is_number(row.at(index)) for row in rows):
        return False
    return not all(is_missing(row.at(index)) for row in rows)
