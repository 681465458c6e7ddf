"""Where the table is in a sheet: its header, its date column and its rows of data."""

import re
from dataclasses import dataclass, replace

from prism.errors import DataError
from prism.ingestion.reading.cells import Cell, Row, Sheet, quote
from prism.ingestion.reading.dates import is_spelt_as_date, join_year_and_part, looks_like_date
from prism.ingestion.reading.numbers import is_missing, is_number

_DATE_HEADINGS = re.compile(
    r"(observation|survey|obs|sas|ref)?(date|dates|period|quarter|month|year|time|timeperiod|datum|fecha)|obs"
)
_PART_HEADINGS = ("quarter", "qtr", "q", "month", "period")
# Rows of numbers that are not observations: FRED-MD's codes, and sums under a spreadsheet's table.
_NOT_DATA = re.compile(r"(factors|transform|(grand |sub)?total|sum|mean|average):?")
_SEARCHED_ROWS = 200


@dataclass(frozen=True)
class Layout:
    sheet: Sheet
    headings: dict[int, str]  # of the columns other than the date's; "" when there is no header
    rows: list[Row]
    dates: list[Cell]
    date_heading: str


def key(heading: object) -> str:
    """A heading without its case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", str(heading).lower())


def find_layout(sheet: Sheet) -> Layout | None:
    """None when the sheet has no dated numbers, as on a workbook's page of notes."""
    found = _find_by_heading(sheet.rows) or _find_by_dates(sheet.rows)
    if found is None:
        sheet = _transposed(sheet)
        found = _find_by_dates(sheet.rows)
    if found is None:
        return None
    start, date_column = found
    header = sheet.rows[start - 1] if start else Row(0, [])
    keys = [key(cell) for cell in header.cells]
    part_column = None
    if "year" in keys and not is_spelt_as_date(sheet.rows[start].at(date_column)):
        date_column = keys.index("year")
        part_column = next((keys.index(name) for name in _PART_HEADINGS if name in keys), None)
    rows = _data_rows(sheet, start, header, date_column)
    if not rows:
        return None
    dates = [row.at(date_column) for row in rows]
    if part_column is not None:
        is_quarter = keys[part_column] != "month"
        dates = [join_year_and_part(row.at(date_column), row.at(part_column), is_quarter) for row in rows]
    headings = _headings(sheet, header, rows, date_column)
    headings.pop(-1 if part_column is None else part_column, None)
    return Layout(sheet, headings, rows, dates, key(header.at(date_column)))


def _find_by_heading(rows: list[Row]) -> tuple[int, int] | None:
    """The row after the header and the date's column, if a heading such as 'date' stands over dates."""
    for index, row in enumerate(rows[:_SEARCHED_ROWS]):
        if any(map(is_spelt_as_date, row.cells[:12])):
            continue  # a title such as "Date, 2024-01-05"
        below = rows[index + 1 : index + 6]
        columns = [j for j, cell in enumerate(row.cells) if _DATE_HEADINGS.fullmatch(key(cell))]
        for test in (is_spelt_as_date, looks_like_date):
            for column in columns:
                if len(row.cells) > 1 and any(test(later.at(column)) for later in below):
                    return index + 1, column
    return None


def _find_by_dates(rows: list[Row]) -> tuple[int, int] | None:
    """The first row with a date and a value, when the date's heading is blank, foreign or absent."""
    for index, row in enumerate(rows[:_SEARCHED_ROWS]):
        spelt = [column for column, cell in enumerate(row.cells) if is_spelt_as_date(cell)]
        if len(spelt) > 3:
            return None  # the dates run across
        for column in [0, *spelt] if looks_like_date(row.at(0)) else spelt:
            others = row.cells[:column] + row.cells[column + 1 :]
            if any(map(is_number, others)) or (index and others and all(map(is_missing, others))):
                above = rows[index - 1] if index else None
                has_header = above is not None and not any(map(is_number, above.cells))
                return (index if has_header else 0), column
    return None


def _transposed(sheet: Sheet) -> Sheet:
    for index, row in enumerate(sheet.rows[:_SEARCHED_ROWS]):
        if sum(map(is_spelt_as_date, row.cells)) > 3:
            across = [later for later in sheet.rows[index:] if len(later.cells) >= len(row.cells) / 2]
            columns = [Row(j + 1, [later.at(j) for later in across]) for j in range(len(row.cells))]
            label = f"{sheet.label} (read with its columns as rows)"
            return replace(sheet, label=label, rows=columns, separator=sheet.separator, ends_mid_line=False)
    return replace(sheet, rows=[])


def _data_rows(sheet: Sheet, start: int, header: Row, date_column: int) -> list[Row]:
    """Skips notes and repeated headers. Any other row is kept, so that a bad date is reported."""
    heading = key(header.at(date_column))
    rows: list[Row] = []
    for row in sheet.rows[start:]:
        label = row.at(date_column)
        if not looks_like_date(label):
            first = str(next((cell for cell in row.cells if cell != ""), "")).lower()
            if _NOT_DATA.fullmatch(str(label).lower() or first) or (
                first.startswith("#") and not is_missing(first)
            ):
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
