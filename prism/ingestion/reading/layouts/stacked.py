"""Series under one another: `series,date,value`, or a panel such as `country,date,gdp,cpi`."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from prism.errors import DataError
from prism.ingestion.reading.cells import Cell, Labelled, key, whole
from prism.ingestion.reading.columns import VALUE_HEADINGS, Column, Periods
from prism.ingestion.reading.dates import is_spelt_as_date
from prism.ingestion.reading.layouts.body import Body
from prism.ingestion.reading.layouts.descriptors import without_constants
from prism.ingestion.reading.layouts.labels import filled_down
from prism.ingestion.reading.numbers import decimal_mark, is_number

NAME_HEADINGS = ("seriesid", "id", "code", "mnemonic", "ticker", "series", "variable", "indicator", "name")
# Headings over what is surely a panel's member, and over numbers that may be the codes of one.
_MEMBER = re.compile(r"(country|region|series)(code|id|name)?|ifs(code)?|iso[23n]?(code)?|geo|refarea|fips")
_CODE = re.compile(
    r"(panel|unit|firm|bank|state|area|sector|industry|group|entity)?(id|code)|state|sector|industry|firm"
    r"|ccode|cid|gvkey|permno|naics|nace|land|pays|país|pais"
)


def read(body: Body, texts: Sequence[int], numbers: dict[int, str]) -> list[Column]:
    """`texts` and `numbers` are the columns of each kind. No columns come back if there is one row a date."""
    if once := _written_once(body, texts):
        body = replace(body, rows=filled_down(body.rows, once))
    keys = {key(heading): j for j, heading in body.headings.items()}
    value = next((j for name, j in keys.items() if name in VALUE_HEADINGS), None)
    name = next((keys[name] for name in NAME_HEADINGS if name in keys), None)
    naming = []
    if value is not None and name is not None and not is_number(body.rows[0].at(name)):
        naming, numbers = [name], {value: "value"}
    codes = [j for j, heading in numbers.items() if is_code(heading, [row.at(j) for row in body.rows])]
    naming = (
        enough_to_tell_apart(body, naming, texts)
        or _fewest(body, enough_to_tell_apart(body, naming, [*texts, *codes]), naming)
        or naming
        or _members(body, [*texts, *codes])
    )
    if not naming:
        return []
    for row in body.rows:
        if any(row.at(j) == "" for j in naming):
            raise DataError(f"{body.sheet.place(row.number)}: the series' name is blank. Fill it in.")
    names = [".".join(_name(row.at(j)) for j in naming) for row in body.rows]
    numbers = {j: heading for j, heading in numbers.items() if j not in naming}
    return split(body, names, without_constants(body.sheet, body.rows, names, numbers))


def _written_once(body: Body, texts: Sequence[int]) -> list[int]:
    """The leading columns with one label for each group of rows. Unlike notes, they mark off like dates."""
    once: list[int] = []
    for j in texts:
        labelled = [i for i, row in enumerate(body.rows) if row.at(j) != ""]
        if not 2 <= len(labelled) <= len(body.rows) / 2 or labelled[0]:
            break
        groups = [set(body.dates[a:b]) for a, b in pairwise([*labelled, len(body.rows)])]
        if any(earlier.isdisjoint(later) for earlier, later in pairwise(groups)):
            break
        once.append(j)
    return once


def is_code(heading: Cell, cells: Sequence[Cell]) -> bool:
    """Whether a column of numbers may tell series apart, as the IMF's codes for countries do."""
    if all(isinstance(cell, Labelled) for cell in cells):
        return True
    name = key(heading)
    return bool(_MEMBER.fullmatch(name) or _CODE.fullmatch(name)) and all(whole(c).isalnum() for c in cells)


def _name(cell: Cell) -> str:
    return cell.label if isinstance(cell, Labelled) else whole(cell)


def split(body: Body, names: Sequence[str], numbers: dict[int, str]) -> list[Column]:
    """A series for each column of `numbers` and each of `names`, which has an entry for every row."""
    positions: dict[str, list[int]] = defaultdict(list)
    for position, name in enumerate(names):
        positions[name].append(position)
    mark = decimal_mark([row.at(j) for row in body.rows] for j in numbers)
    columns = []
    for name, chosen in positions.items():
        rows = [body.rows[position] for position in chosen]
        periods = Periods(body.sheet, rows, [body.dates[position] for position in chosen], body.in_quarters)
        for j, heading in numbers.items():
            whole = name if key(heading) in VALUE_HEADINGS else f"{name}.{heading}"
            columns.append(periods.column(whole, rows, j, mark, body.units))
    return columns


def _members(body: Body, columns: Sequence[int]) -> list[int]:
    """A column such as 'country' keeps series apart even if they share few dates, or none."""
    for j in columns:
        if _MEMBER.fullmatch(key(body.headings[j])):
            cells = [row.at(j) for row in body.rows]
            runs = 1 + sum(a != b for a, b in pairwise(cells))
            is_grouped = runs == len(set(cells)) <= len(cells) / 2
            if "" not in cells and runs > 1 and (is_grouped or len(set(body.dates)) < len(cells)):
                return [j]
    return []


def _distinct(body: Body, columns: Sequence[int]) -> int:
    return len({(day, *map(row.at, columns)) for day, row in zip(body.dates, body.rows, strict=True)})


def _fewest(body: Body, columns: list[int], kept: list[int]) -> list[int]:
    """Without the columns that are not needed: a labelled dummy is a series, and no part of a name."""
    for j in columns:
        rest = [other for other in columns if other != j]
        if j not in kept and _distinct(body, rest) == len(body.rows):
            columns = rest
    return columns


def enough_to_tell_apart(body: Body, naming: list[int], texts: Sequence[int]) -> list[int]:
    """More columns for the names, if most dates repeat without them. A few repeats are a mistake instead."""
    candidates = [j for j in texts if j not in naming and not is_spelt_as_date(body.rows[0].at(j))]
    if (
        not candidates
        or (count := _distinct(body, naming)) > 2 / 3 * len(body.rows)
        or len(set(body.dates)) < 2
    ):
        return []
    chosen = naming
    for j in candidates:
        if all(row.at(j) != "" for row in body.rows) and (more := _distinct(body, [*chosen, j])) > count:
            chosen, count = [*chosen, j], more
    return sorted(chosen) if count == len(body.rows) else []
