"""Which series each column of a table is, including the publishers' files with layouts of their own."""

import calendar
import re
from collections.abc import Iterator
from datetime import date
from pathlib import PurePath
from typing import NamedTuple

from prism.db.schema import MAX_ID_LENGTH
from prism.errors import DataError
from prism.ingestion.catalog import CATALOG
from prism.ingestion.reading.layout import key
from prism.ingestion.reading.tables import VALUE_HEADINGS, Column, Table
from prism.ingestion.series import frequency

# A heading that gives a publisher's file away, and the columns wanted from that file.
_PUBLISHED = {
    "vhwi": {"vhwi": "HWI"},
    "infcpi10yr": {"infcpi10yr": "CPI10"},
    "bluechip": {"livingston": "LIVINGSTON", "bluechip": "BLUECHIP"},
}
_COPY_SUFFIX = re.compile(r"( ?\(\d+\)| - copy| copy( \d+)?)+$", re.IGNORECASE)
_MONTH_IN_NAME = re.compile(r"((?:19|20)\d\d)[-_m](?:rev-)?(0[1-9]|1[0-2])(?!\d)", re.IGNORECASE)
_ALFRED_HEADING = re.compile(r"(\w+)_((?:19|20)\d\d)(\d\d)(\d\d)")


class Named(NamedTuple):
    series_id: str
    column: Column
    vintage: date | None = None  # when the file is a record of a past vintage


def name_columns(table: Table, file_name: str) -> Iterator[Named]:
    stem = _COPY_SUFFIX.sub("", PurePath(file_name).name.partition(".")[0]).strip()
    by_key = {key(column.heading): column for column in table.columns}
    wanted = next((columns for telltale, columns in _PUBLISHED.items() if telltale in by_key), None)
    if stem.upper() == "HISTDATA" or (table.date_heading == "obs" and "ptr" in by_key):
        wanted = {"ptr": "PTR"}  # FRB/US has hundreds more, some under FRED's names
    if wanted is not None:
        yield from (Named(wanted[name], by_key[name]) for name in wanted if name in by_key)
    elif table.date_heading == "sasdate":
        yield from _fred_md(table, PurePath(file_name).name)
    elif table.date_heading == "year" and (survey := re.match(r"median|mean", stem.lower())):
        yield from (Named(_survey_id(column, survey[0]), column) for column in table.columns)
    else:
        yield from (_ordinary(column, stem, len(table.columns) == 1) for column in table.columns)


def vintage_in_name(file_name: str) -> date | None:
    """A month's file holds releases up to its last day; any earlier date would let a backtest peek."""
    if (match := _MONTH_IN_NAME.search(file_name)) is None:
        return None
    year, month = int(match[1]), int(match[2])
    vintage = date(year, month, calendar.monthrange(year, month)[1])
    return vintage if vintage <= date.today() else None


def _fred_md(table: Table, file_name: str) -> Iterator[Named]:
    """These series have their own units and splices, so they are kept apart from FRED's."""
    vintage = vintage_in_name(file_name)
    collection = "FRED-MD" if frequency(table.columns[0].dates) == "monthly" else "FRED-QD"
    return (Named(f"{collection}:{_series_id(c.heading, c)}", c, vintage) for c in table.columns)


def _survey_id(column: Column, statistic: str) -> str:
    name = _series_id(column.heading, column)
    if statistic == "mean":
        return f"SPF-MEAN:{name}"
    return name if name in ("PCE10", "CPI10") else f"SPF:{name}"


def _ordinary(column: Column, stem: str, alone: bool) -> Named:
    heading = column.heading
    if match := _ALFRED_HEADING.fullmatch(heading):
        try:
            return Named(match[1].upper(), column, date(*map(int, match.groups()[1:])))
        except ValueError:
            pass
    if key(heading) in VALUE_HEADINGS:
        if not heading and not alone:
            raise DataError(
                f"{column.sheet.label} has several columns of numbers and no header. Add a first row such "
                "as 'date,GDP,PCEC'."
            )
        return Named(_series_id(stem, column), column)
    # In GDP.csv, 'Billions of dollars' describes GDP, while GDP_PCH or GDPC1 is another series.
    is_description = " " in heading or not (heading.isupper() or heading.upper().startswith(stem.upper()))
    if alone and stem.upper() in CATALOG and heading.upper() not in CATALOG and is_description:
        return Named(stem.upper(), column)
    return Named(_series_id(heading, column), column)


def _series_id(name: str, column: Column) -> str:
    series_id = "".join(filter(str.isprintable, name)).upper().replace(" ", "_")
    if not 0 < len(series_id) <= MAX_ID_LENGTH - 20:
        raise DataError(
            f"{column.sheet.label}: a series' name is blank or over {MAX_ID_LENGTH - 20} characters. "
            "Head its column with a short id, such as GDP."
        )
    return series_id
