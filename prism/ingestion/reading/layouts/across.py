"""Dates across the top, and a series in each row."""

import re
from collections.abc import Sequence
from itertools import pairwise, takewhile

from prism.errors import DataError
from prism.ingestion.reading.cells import Cell, Row, Sheet, key, words
from prism.ingestion.reading.columns import LONGEST_NAME, Periods, Table
from prism.ingestion.reading.dates import is_spelt_as_date, looks_like_date, year_of
from prism.ingestion.reading.layouts.body import SEARCHED_ROWS
from prism.ingestion.reading.layouts.descriptors import say_set_aside
from prism.ingestion.reading.layouts.headers import describes
from prism.ingestion.reading.layouts.labels import carried_on, filled_down, joined, repeated, shortest
from prism.ingestion.reading.layouts.summaries import is_summary
from prism.ingestion.reading.numbers import decimal_mark, is_missing, is_number
from prism.ingestion.reading.periods import part_of_year

_NOTE = re.compile(r"(foot)?notes?\b(?! [a-z])|sources?:|#", re.IGNORECASE)
_FOOTNOTE = re.compile(r" ?\\\d[\d, ]*\\")  # BEA's \1\


def read(sheet: Sheet) -> list[Table]:
    top = sheet.rows[:SEARCHED_ROWS]
    counts = [len(_date_columns(row)) for row in top]
    # Two or three dates may be a title's, such as the days of a sample, so a longer row is preferred.
    for least in (4, 2):
        if (index := next((i for i, count in enumerate(counts) if count >= least), None)) is not None:
            return table_under(sheet, top[index], sheet.rows[index + 1 :], _date_columns(top[index])[0])
    return []


def table_under(sheet: Sheet, header: Row, below: list[Row], first: int) -> list[Table]:
    """`header` has dates from column `first` on. The columns before it hold the series' labels."""
    dated = [
        j for j in range(first, len(header.cells)) if header.at(j) != "" and not is_summary(str(header.at(j)))
    ]
    below = [row for row in below if row.cells[first:] != header.cells[first:]]
    below = [row for row in below if not _NOTE.match(str(row.at(0)))]
    rows = [row for row in below if any(is_number(row.at(j)) for j in dated)]
    if not rows:
        return []
    dated = [j for j in dated if looks_like_date(header.at(j)) or any(is_number(row.at(j)) for row in rows)]
    notes = list(takewhile(lambda j: _is_words(header.at(j)), reversed(dated)))[::-1]
    dated = dated[: len(dated) - len(notes)]
    _check(sheet, header, below, rows, first)
    say_set_aside(sheet, [header.at(j) for j in notes])
    mark = decimal_mark([row.at(j) for j in dated] for row in rows)
    named = list(zip(_names(header, below, rows, first), rows, strict=True))
    # A blank series is kept, as an observable may be blank. A note or a section's title has spaces.
    named += [
        (name, row)
        for row in below
        if first and re.fullmatch(r"\w{1,40}", name := words(row.at(first - 1)))
        if all(is_missing(row.at(j)) for j in dated)
    ]
    columns = []
    for group, own in _groups(sheet, header, dated).items():
        periods = Periods(sheet, [header] * len(own), [header.at(j) for j in own])
        for name, row in named:
            cells = [Row(row.number, [row.at(j)]) for j in own]
            columns.append(periods.column(".".join(filter(None, (group, name))), cells, 0, mark, {}))
    return [Table("", columns)]


def _is_words(heading: Cell) -> bool:
    """Any other heading may be a mistyped date, which must be reported and not dropped."""
    return not any(map(str.isdigit, str(heading))) and not part_of_year(heading)


def _groups(sheet: Sheet, header: Row, dated: list[int]) -> dict[str, list[int]]:
    """Where the dates come more than once, the labels above them tell the groups of columns apart."""
    levels: list[list[str]] = []
    periods = [header.at(j) for j in dated]
    above = [row for row in sheet.rows[:SEARCHED_ROWS] if row.number < header.number]
    for row in reversed(above if len(set(periods)) < len(periods) else []):
        labels = carried_on(words(row.at(j)) for j in dated)
        if labels[0] and len(set(labels)) > 1 and not any(map(looks_like_date, set(labels))):
            levels.insert(0, labels)
            if len(set(zip(joined(levels), periods, strict=True))) == len(dated):
                groups: dict[str, list[int]] = {}
                for name, j in zip(joined(levels), dated, strict=True):
                    groups.setdefault(name, []).append(j)
                return groups
    return {"": dated}


def _date_columns(row: Row) -> list[int]:
    years = {j: year for j, cell in enumerate(row.cells) if (year := year_of(cell))}
    if spelt := [j for j, cell in enumerate(row.cells) if is_spelt_as_date(cell)]:
        return [*takewhile(years.__contains__, range(spelt[0] - 1, -1, -1))][::-1] + spelt
    run = list(dict.fromkeys(years.values()))
    steps = {later - earlier for earlier, later in pairwise(run)}
    return list(years) if steps in ({1}, {-1}) and [*years.values()] == run * (len(years) // len(run)) else []


def _check(sheet: Sheet, header: Row, below: list[Row], rows: list[Row], first: int) -> None:
    for row in below:
        if _date_columns(Row(0, row.cells[first : first + 4])) == [0, 1, 2, 3] and (
            not is_number(row.at(first)) or key(row.cells[:first]) == key(header.cells[:first])
        ):
            raise DataError(
                f"{sheet.place(row.number)}: a second table starts here. Give each its own file or sheet."
            )
    undated = [j for j in range(first, max(len(row.cells) for row in rows)) if header.at(j) == ""]
    for row in rows:
        if (stray := next((j for j in undated if is_number(row.at(j))), None)) is not None:
            raise DataError(
                f"{sheet.place(row.number)}: column {stray + 1} has a number and no date above it. Write its "
                "date, or put quotation marks round numbers that hold the separator."
            )
    if sheet.ends_mid_line and rows[-1] is sheet.rows[-1] and len(rows[-1].cells) < len(header.cells):
        raise DataError(
            f"{sheet.place(rows[-1].number)}: the file stops in mid-row. Download or save it again."
        )


def _names(header: Row, below: list[Row], rows: list[Row], first: int) -> list[str]:
    """The last column of labels that tells the rows apart; else all of them, with the line or the section."""

    def labels(own: Sequence[Row], j: int) -> list[str]:
        return [_FOOTNOTE.sub("", words(row.at(j))) for row in own]

    def tells_apart(names: list[str]) -> bool:
        return len(set(names)) == len({(n, *r.cells[first:]) for n, r in zip(names, rows, strict=True)})

    written = [j for j in range(first) if any(labels(rows, j))]
    usable = [j for j in written if not describes(header.at(j)) and not all(map(is_number, labels(rows, j)))]
    usable = usable or written[:1]
    for j in reversed(usable):
        if all(names := labels(rows, j)) and tells_apart(names) and max(map(len, names)) <= LONGEST_NAME:
            return names
    line = next((j for j in range(first) if key(header.at(j)) == "line"), None)
    numbers = {row.number for row in rows}
    filled = [row for row in filled_down(below, usable[:-1]) if row.number in numbers]
    columns = [labels(filled if line is None else rows, j) for j in usable] or [[""] * len(rows)]
    names = joined(columns)
    if line is not None:
        twice, lines = repeated(names), labels(rows, line)
        return [f"{n} line {at}" if n.upper() in twice else n for n, at in zip(names, lines, strict=True)]
    if not tells_apart(names):
        titles = carried_on("" if r.number in numbers else _title(r, first) for r in below)
        columns.insert(0, [title for title, r in zip(titles, below, strict=True) if r.number in numbers])
        names = joined(columns)
    return shortest(columns) if max(map(len, names)) > LONGEST_NAME else names


def _title(row: Row, first: int) -> str:
    """Of a section: a row with labels and nothing else, not even marks for missing values."""
    is_title = all(cell == "" for cell in row.cells[first:])
    return " ".join(filter(None, map(words, row.cells[:first]))) if is_title else ""
