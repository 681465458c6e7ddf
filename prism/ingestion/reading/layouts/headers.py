"""Which of the rows above a table holds the names, when others hold descriptions, units or sources."""

import re
from dataclasses import replace
from itertools import takewhile

from prism.errors import DataError
from prism.ingestion.reading.cells import Cell, Row, Sheet, key
from prism.ingestion.reading.numbers import is_number

_ROWS_SAMPLED = 5
# What a row or a column of names is called, the surest first.
NAME_LABELS = ("seriesid", "mnemonic", "mnemonics", "code", "cdid", "ticker", "variables", "variable")
_DATE_HEADING = re.compile(
    r"(observation|survey|obs|sas|ref)?(date|dates|period|quarter|month|year|time|timeperiod|datum|fecha)|obs"
)
_DESCRIBING_LABEL = re.compile(
    r"(series)?(comment|desc|description|title|label|unit|source|note|freq|frequency|currency|scale|type)s?"
    r"|classsize|seasonaladjustment|transformation|lastupdated?|collection|periodunit"
    r"|unitmultiplier|decimals|timeformatcode|importantnotes|einheit|dezimalstellen"
)
_UPDATE = re.compile(r"releas|updat|publi|revis|retriev|^stand(vom)?$")
_UNIT_OR_SOURCE = re.compile(
    r"|percent|pct|index|level|log|ratio|rate|n?sa|saar|usd|eur|gbp|dollars|persons|hours|yoy|qoq"
    r"|(usd|eur)?(bn|mn|bil|mil|billions?|millions?|thousands?)(usd|eur)?|daily|weekly|monthly|quarterly|annual"
    r"|bea|bls|cbo|frb|fred|census|ecb|eurostat|oecd|imf|bis|ons|haver|bloomberg"
)


def is_date_heading(cell: Cell) -> bool:
    return bool(_DATE_HEADING.fullmatch(key(cell)))


def describes(label: Cell) -> bool:
    """Whether a row or a column with this label says something about series, and does not name them."""
    return bool(_DESCRIBING_LABEL.fullmatch(key(label)))


def is_day_of_update(label: Cell) -> bool:
    """Whether the dates in a row with this label say when each series was published."""
    return len(name := key(label)) < 30 and bool(_UPDATE.search(name))


def _is_unit_or_source(text: str) -> bool:
    return bool(_UNIT_OR_SOURCE.fullmatch(key(text))) or (text.startswith("[") and text.endswith("]"))


def row_of_names(sheet: Sheet, start: int, date_column: int) -> Row:
    """The row just above index `start`, unless it only describes the series, or heads only their flags."""
    if not start:
        return Row(0, [])
    last = sheet.rows[start - 1]
    if is_date_heading(last.at(date_column)):
        return last
    columns = [j for j, cell in enumerate(last.cells) if j != date_column and cell != ""]
    below = sheet.rows[start : start + _ROWS_SAMPLED]
    numeric = {j for row in below for j, cell in enumerate(row.cells) if j != date_column and is_number(cell)}
    if start > 1 and columns and last.at(date_column) == "" and numeric and max(numeric) < min(columns):
        return row_of_names(replace(sheet, rows=sheet.rows[: start - 1] + below), start - 1, date_column)

    def texts(row: Row) -> list[str]:
        return [str(row.at(j)) for j in columns]

    def is_description(row: Row) -> bool:
        label = row.at(date_column)
        if label == "":
            return all(map(_is_unit_or_source, texts(row)))
        return describes(label) or is_day_of_update(label)

    def may_name(row: Row) -> bool:
        is_setting = row.at(date_column) != "" and not is_description(last)  # such as "Author, Smith"
        return all(texts(row)) and not is_description(row) and (row is last or not is_setting)

    above = takewhile(lambda row: row is last or any(texts(row)), sheet.rows[:start][::-1])
    rows = [row for row in above if may_name(row)]
    coded = [row for row in rows if len({text for text in texts(row) if " " not in text}) == len(columns)]
    # Of 'GDP, CPI' and 'Output, Prices', the ordinary words are the description.
    coded = [
        row for row in coded if not all(t.isalpha() and t.istitle() and t[1:] for t in texts(row))
    ] or coded
    if len(coded) > 1 and (coded[0] is not last or last.at(date_column) == ""):
        raise DataError(
            f"{sheet.place(coded[1].number)}: the series' names may be here or at {coded[0].number}. Write "
            "'date' above the dates in the row of names, or delete the other row."
        )
    return next(iter(coded or rows), last)
