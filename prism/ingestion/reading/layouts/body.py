"""Where a table with dates down one column is in a sheet: its header, its dates and its rows of data."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

from prism.errors import DataError
from prism.ingestion.reading.cells import Cell, Row, Sheet, key, quote, whole
from prism.ingestion.reading.columns import dates_of
from prism.ingestion.reading.dates import is_spelt_as_date, join_year_and_part, looks_like_date
from prism.ingestion.reading.layouts.descriptors import unit_columns
from prism.ingestion.reading.layouts.headers import describes, is_date_heading, is_day_of_update, row_of_names
from prism.ingestion.reading.layouts.summaries import is_summary
from prism.ingestion.reading.numbers import is_missing, is_number
from prism.ingestion.reading.periods import (
    FISCAL_FIX,
    PART_LENGTHS,
    YEAR_HEADINGS,
    first_fiscal,
    part_of_year,
    year_and_part_columns,
)

SEARCHED_ROWS = 200
_WHOLE_YEAR = ("m13", "q05")  # BLS's annual averages


@dataclass(frozen=True)
class Body:
    sheet: Sheet
    headings: dict[int, str]  # of the columns other than the date's; "" when there is no header
    rows: list[Row]
    dates: list[Cell]
    date_heading: str
    units: dict[int, str] = field(default_factory=dict)  # the headings of the columns that give a row's unit

    @property
    def in_quarters(self) -> bool:
        return self.date_heading in ("quarter", "qtr", "yq", "yyyyqq", "yearquarter")


def find_start(sheet: Sheet) -> tuple[int, int] | None:
    """The index of the row after the header, and the date's column."""
    return _find_by_heading(sheet.rows) or _find_by_dates(sheet.rows)


def find_body(sheet: Sheet) -> Body | None:
    """None when the sheet has no dated numbers, as on a workbook's page of notes."""
    if (found := find_start(sheet)) is None:
        return None
    start, date_column = found
    return body_under(sheet, row_of_names(sheet, start, date_column), start, date_column)


def check_spelling(sheet: Sheet) -> None:
    """In a sheet where no table was found: numbers under a heading such as 'date' show the cell at fault."""
    for header, row in pairwise(sheet.rows[:SEARCHED_ROWS]):
        for column, heading in enumerate(header.cells):
            others = row.cells[:column] + row.cells[column + 1 :]
            if is_date_heading(heading) and any(map(is_number, others)):
                dates_of(sheet, [row], [row.at(column)])


def body_under(sheet: Sheet, header: Row, start: int, date_column: int) -> Body | None:
    """The rows from index `start` on, whose series are named in `header`."""
    keys = [key(cell) for cell in header.cells]
    part_column = None
    if not is_spelt_as_date(sheet.rows[start].at(date_column)):
        if pair := year_and_part_columns(keys):
            date_column, part_column = pair
        elif "year" in keys:
            date_column = keys.index("year")
    rows = data_rows(sheet, start, header, date_column)
    if part_column is None and key(header.at(date_column)) in YEAR_HEADINGS:
        part_column = _column_of_periods(header, rows, date_column)
    if part_column is not None:
        rows = [row for row in rows if str(row.at(part_column)).lower() not in _WHOLE_YEAR]
    if not rows:
        return None
    dates = [row.at(date_column) for row in rows]
    if part_column is not None:
        parts = [row.at(part_column) for row in rows]
        dates = _joined(dates, parts, PART_LENGTHS.get(keys[part_column]) == 3)
        _check_calendar_years(sheet, rows, dates, parts)
    headings = _headings(sheet, header, rows, date_column)
    headings.pop(-1 if part_column is None else part_column, None)
    return Body(sheet, headings, rows, dates, key(header.at(date_column)), unit_columns(header, rows))


def _column_of_periods(header: Row, rows: list[Row], year: int) -> int | None:
    """Beside years that repeat, a column that names months or quarters, whatever its heading."""
    years = [row.at(year) for row in rows]
    if not rows or len(set(years)) > len(years) / 2 or is_spelt_as_date(years[0]):
        return None
    return next((j for j in range(len(header.cells)) if all(part_of_year(row.at(j)) for row in rows)), None)


def _joined(years: list[Cell], parts: list[Cell], is_quarter: bool) -> list[Cell]:
    """A year may be written once, beside the first of its quarters or months."""
    dates: list[Cell] = []
    year: Cell = ""
    for written, part in zip(years, parts, strict=True):
        year = year if written == "" and part != "" else written
        dates.append(join_year_and_part(year, part, is_quarter))
    return dates


def _check_calendar_years(sheet: Sheet, rows: list[Row], dates: list[Cell], parts: list[Cell]) -> None:
    years = [str(day)[:4] for day in dates]
    order = [
        int(text) if (text := whole(part)).isdecimal() and len(text) < 3 else (part_of_year(part) or (0,))[0]
        for part in parts
    ]
    if (at := first_fiscal(years, order)) is not None:
        raise DataError(
            f"{sheet.place(rows[at].number)}: the periods of {years[at]} run past December, {FISCAL_FIX}"
        )


def _find_by_heading(rows: list[Row]) -> tuple[int, int] | None:
    """The row after the header and the date's column, if a heading such as 'date' stands over dates."""
    for index, row in enumerate(rows[:SEARCHED_ROWS]):
        if any(map(is_spelt_as_date, row.cells[:12])):
            continue  # a title such as "Date, 2024-01-05"
        below = rows[index + 1 : index + 6]
        columns = [j for j, cell in enumerate(row.cells) if is_date_heading(cell)]
        columns += (year_and_part_columns([key(cell) for cell in row.cells]) or ())[:1]
        for test in (is_spelt_as_date, looks_like_date):
            for column in columns:
                if len(row.cells) > 1 and any(test(later.at(column)) for later in below):
                    return index + 1, column
    return None


def _find_by_dates(rows: list[Row]) -> tuple[int, int] | None:
    """The first row with a date and a value, when the date's heading is blank, foreign or absent."""
    for index, row in enumerate(rows[:SEARCHED_ROWS]):
        spelt = [column for column, cell in enumerate(row.cells) if is_spelt_as_date(cell)]
        if spelt and is_day_of_update(row.at(0)) and not any(map(is_number, row.cells)):
            continue
        if len(spelt) > 3:
            return None  # the dates run across
        for column in [0, *spelt] if looks_like_date(row.at(0)) else spelt:
            others = row.cells[:column] + row.cells[column + 1 :]
            if any(map(is_number, others)) or (index and others and all(map(is_missing, others))):
                above = rows[index - 1] if index else None
                has_header = above is not None and (
                    describes(above.at(column)) or not any(map(is_number, above.cells))
                )
                return (index if has_header else 0), column
    return None


def data_rows(sheet: Sheet, start: int, header: Row, date_column: int) -> list[Row]:
    """Skips notes, summaries and repeated headers. Any other row is kept, so that a bad date is reported."""
    heading = key(header.at(date_column))
    rows: list[Row] = []
    for row in sheet.rows[start:]:
        label = row.at(date_column)
        if not looks_like_date(label):
            first = str(next((cell for cell in row.cells if cell != ""), "")).lower()
            if is_summary(str(label) or first) or (first.startswith("#") and not is_missing(first)):
                continue
            if heading and key(label) == heading:
                if rows and key(row.cells) != key(header.cells):
                    raise DataError(
                        f"{sheet.place(row.number)}: a second table starts here. Give each table its own "
                        "file or sheet, or put the series side by side."
                    )
                continue
            if not any(map(is_number, row.cells)) and not re.match(r"\d[-\d/.:]*$", str(label)):
                continue
        rows.append(row)
    last = sheet.rows[-1]
    if sheet.ends_mid_line and rows[-1:] == [last] and rows[1:] and len(last.cells) < len(rows[-2].cells):
        raise DataError(f"{sheet.place(last.number)}: the file stops in mid-row. Download or save it again.")
    return rows


def _headings(sheet: Sheet, header: Row, rows: list[Row], date_column: int) -> dict[int, str]:
    width = max(len(row.cells) for row in rows)
    names = [" ".join(str(header.at(j)).split()) for j in range(max(width, len(header.cells)))]
    if not any(name for j, name in enumerate(names) if j != date_column):
        return {j: "" for j in range(width) if j != date_column and any(r.at(j) != "" for r in rows)}
    for column in range(date_column + 1, width):
        stray = None if names[column] else next((row for row in rows if is_number(row.at(column))), None)
        if stray is not None:
            raise DataError(
                f"{sheet.place(stray.number)}: {quote(stray.at(column))} is in a column without a heading. "
                "Name the column, or put quotation marks round numbers that hold the separator."
            )
    # A nameless column before the dates holds the row numbers that R and pandas write.
    return {j: name for j, name in enumerate(names) if name and j != date_column and key(name) != "unnamed0"}
