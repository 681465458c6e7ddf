"""Columns that describe a table's series, and are no series even if they hold numbers."""

import re
from collections.abc import Sequence

from prism.errors import listed, remark
from prism.ingestion.reading.cells import Cell, Row, Sheet, key, quote, whole
from prism.ingestion.reading.columns import VALUE_HEADINGS
from prism.ingestion.reading.dates import from_serial, year_of
from prism.ingestion.reading.layouts.headers import is_date_heading
from prism.ingestion.reading.numbers import is_number
from prism.ingestion.reading.periods import YEAR_HEADINGS

SCALE = re.compile(r"unitmult\w*|powercode\w*|scalar(id|factor)|base(per|period|year)|referenceperiodcode")
_SCALE_OR_SERIES = ("multiplier", "scale", "magnitude")
_UNIT = re.compile(r"units?(code|name)?|unit(of)?measure|uom|currency|einheit")
_ATTRIBUTE = re.compile(r"decimals|uomid|obs(status|conf|flag)|flag(s|codes?)|footnotecodes?|edition")


def unit_columns(header: Row, rows: Sequence[Row]) -> dict[int, str]:
    """The headings of the columns that give each row's unit. Numbers under 'units' are sales instead."""
    keys = [key(cell) for cell in header.cells]
    is_long = has_value_column(keys)

    def is_unit(j: int, name: str) -> bool:
        if SCALE.fullmatch(name) or (is_long and name in _SCALE_OR_SERIES):
            return True
        may_be = name in _SCALE_OR_SERIES or _UNIT.fullmatch(name)
        return bool(may_be) and not any(is_number(row.at(j)) for row in rows)

    return {j: str(header.at(j)) for j, name in enumerate(keys) if is_unit(j, name)}


def has_value_column(keys: Sequence[str]) -> bool:
    return any(name and name in VALUE_HEADINGS for name in keys)


def attributes(headings: dict[int, str], rows: Sequence[Row], dates: Sequence[Cell]) -> set[int]:
    """Columns of flags and the like, and those that only repeat the date."""
    keys = {j: key(heading) for j, heading in headings.items()}
    flags = {f"{name}flags" for name in keys.values() if name}

    def repeats_date(j: int) -> bool:
        years = (whole(row.at(j))[:4] for row in rows)
        return all(
            year_of(year) and year[2:] in str(from_serial(day))
            for year, day in zip(years, dates, strict=True)
        )

    return {
        j
        for j, name in keys.items()
        if name in flags
        or _ATTRIBUTE.fullmatch(name)
        or ((is_date_heading(name) or name in YEAR_HEADINGS) and repeats_date(j))
    }


def without_constants(
    sheet: Sheet, rows: Sequence[Row], names: Sequence[str], numbers: dict[int, str]
) -> dict[int, str]:
    """Beside a column headed 'value', a number that is the same in all of a series' rows is a code."""
    count = len(set(names))
    if count == len(rows) or not has_value_column([key(heading) for heading in numbers.values()]):
        return numbers
    constant = {
        j
        for j, heading in numbers.items()
        if key(heading) not in VALUE_HEADINGS
        and len({(name, row.at(j)) for name, row in zip(names, rows, strict=True)}) == count
    }
    say_set_aside(sheet, [numbers[j] for j in sorted(constant) if any(is_number(r.at(j)) for r in rows)])
    return {j: heading for j, heading in numbers.items() if j not in constant}


def say_set_aside(sheet: Sheet, headings: Sequence[Cell]) -> None:
    if headings:
        remark(f"Note: {sheet.label}: taken for descriptions, not data: {listed([*map(quote, headings)])}.")
