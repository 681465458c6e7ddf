"""Tables beside one another, each with its own column of dates."""

import re
from bisect import bisect
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice, pairwise

from prism.errors import DataError
from prism.ingestion.reading.cells import Cell, Row, Sheet, key, quote, words
from prism.ingestion.reading.columns import VALUE_HEADINGS, Table
from prism.ingestion.reading.dates import is_spelt_as_date, looks_like_date
from prism.ingestion.reading.layouts.body import SEARCHED_ROWS, find_start
from prism.ingestion.reading.layouts.headers import is_date_heading
from prism.ingestion.reading.layouts.summaries import is_summary
from prism.ingestion.reading.numbers import is_missing, is_number

# Dates that say something about a row, and are not the periods of the numbers after them.
_ABOUT_A_ROW = re.compile(r"releas|updat|publi|revis|vintage|realtime|asof|download|retriev|^end|end(date)?$")
_PERIODS = re.compile(r"date|datum|fecha|period|quarter|month|^time|^unnamed|^$")


def read(sheet: Sheet, read_one: Callable[[Sheet], list[Table]]) -> list[Table]:
    """Cuts the sheet into its tables, and has `read_one` read each."""
    if (start := _first_row(sheet)) is None or len(edges := _edges(sheet, start)) < 3:
        return []
    dated = [row for row in sheet.rows[start:] if not _is_total(row)]
    whole = replace(sheet, rows=sheet.rows[:start] + dated, ends_mid_line=False)
    blocks = [_block(whole, left, right) for left, right in pairwise(edges)]
    found = [(block, table) for block in blocks for table in read_one(block)]
    counts = Counter(key(column.heading) for _, table in found for column in table.columns)
    return [_titled(block, table, counts, sheet.rows[start].number) for block, table in found]


def _first_row(sheet: Sheet) -> int | None:
    found = find_start(sheet)
    for index, row in islice(enumerate(sheet.rows), found[0] if found else 0, SEARCHED_ROWS):
        is_dated = looks_like_date(row.at(found[1])) if found else any(map(is_spelt_as_date, row.cells))
        if is_dated and any(map(is_number, row.cells)):
            return index
    return None


def _edges(sheet: Sheet, start: int) -> list[int]:
    """The column at which each table begins, and the one after the last."""
    rows, header = sheet.rows[start:], sheet.rows[start - 1] if start else Row(0, [])
    width = max(len(row.cells) for row in [header, *rows[:SEARCHED_ROWS]])
    if width < 4:
        return []
    names = [re.sub(r"\d+$", "", key(header.at(j))) for j in range(width)]  # pandas writes Date.1
    counts, dated, numeric = Counter(names), [], []
    for j in range(width):
        cells = _filled(rows, j)
        first = next(cells, "")
        if not is_number(first):
            dated += [j] * any(map(is_spelt_as_date, [first, next(cells, "")]))
        elif is_date_heading(names[j]) and counts[names[j]] > 1 and looks_like_date(first):
            dated.append(j)
        else:
            numeric.append(j)
    dated = dated[:1] + [j for j in dated[1:] if not _ABOUT_A_ROW.search(names[j])]
    if len(dated) < 2 or not numeric:
        return []
    if numeric[-1] < dated[-1] and any(
        names[j] for j in numeric if j < dated[0]
    ):  # dates follow their values
        ends = [j for j in dated if names[j] == names[dated[0]]]
        return [0, *(j + 1 for j in ends[:-1]), width]
    edges = dated[:1]
    for j in dated[1:]:
        if bisect(numeric, edges[-1]) < bisect(numeric, j) and j < numeric[-1]:
            edges += [j] * _has_periods(sheet, header, rows, j, dated[0], names)
    return [0, *edges[1:], width]


def _filled(rows: list[Row], column: int) -> Iterator[Cell]:
    return (cell for row in rows if (cell := row.at(column)) != "" and not is_missing(cell))


def _has_periods(
    sheet: Sheet, header: Row, rows: list[Row], column: int, first: int, names: list[str]
) -> bool:
    """Whether a later column of dates dates the numbers that follow it."""
    if names[column] == names[first] or header.at(column + 1) == "":
        return True
    cells = list(_filled(rows, column))
    if len(set(cells)) <= len(cells) / 2:
        return False  # such as the quarter of each month
    if not _PERIODS.search(names[column]) and any(
        r.at(column) == "" and is_number(r.at(column + 1)) for r in rows
    ):
        return False  # notes, of which some are dates
    if _PERIODS.search(names[column]) or all(row.at(column) == row.at(first) for row in rows):
        return True
    raise DataError(
        f"{sheet.place(header.number)}: {quote(header.at(column))} is a second column of dates, and may or "
        "may not date the numbers to its right. Head it 'date' if it does, and delete it if not."
    )


def _is_total(row: Row) -> bool:
    """A summary of all the tables, which is labelled in the first alone."""
    return is_summary(str(row.at(0))) and not any(map(is_spelt_as_date, row.cells))


def _block(sheet: Sheet, left: int, right: int) -> Sheet:
    rows = (Row(number, cells[left:right]) for number, cells in sheet.rows)
    return replace(sheet, rows=[row for row in rows if any(c != "" for c in row.cells)])


def _titled(block: Sheet, table: Table, counts: Counter[str], first_number: int) -> Table:
    """Where headings such as 'value' do not tell the tables apart, the title above each does."""
    headings = {key(column.heading) for column in table.columns}
    above = [row for row in block.rows if row.number < first_number]
    texts = (words(cell) for row in reversed(above) for cell in row.cells if not is_date_heading(cell))
    title = next((text for text in texts if key(text) not in headings | VALUE_HEADINGS), None)
    columns = []
    for column in table.columns:
        name = key(column.heading)
        if title and (name in VALUE_HEADINGS or counts[name] > 1):
            column = replace(
                column, heading=title if len(table.columns) == 1 else f"{title}.{column.heading}"
            )
        columns.append(column)
    return replace(table, columns=columns)
