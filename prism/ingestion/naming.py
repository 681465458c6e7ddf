"""Which series each column of a table is, including the publishers' files with layouts of their own."""

import calendar
import hashlib
import re
from collections.abc import Iterator
from datetime import date
from pathlib import PurePath
from typing import NamedTuple

from prism.errors import DataError, remark
from prism.ingestion.catalog import CATALOG
from prism.ingestion.reading.cells import key, quote
from prism.ingestion.reading.columns import LONGEST_NAME, VALUE_HEADINGS, Column, Table
from prism.ingestion.reading.dates import is_spelt_as_date
from prism.ingestion.realtime import HEADING, RTDSM, vintage_day
from prism.ingestion.series import as_series_id, frequency

# A heading that gives a publisher's file away, and the columns wanted from that file.
_PUBLISHED = {
    "vhwi": {"vhwi": "HWI"},
    "infcpi10yr": {"infcpi10yr": "CPI10"},
    "bluechip": {"livingston": "LIVINGSTON", "bluechip": "BLUECHIP"},
}
_COPY_SUFFIX = re.compile(r"( ?\(\d+\)| - copy| copy( \d+)?)+$", re.IGNORECASE)
_MONTH_IN_NAME = re.compile(
    r"((?:19|20)\d\d)(?:[-_m]|[-_]m|(?<!\d{5})(?=\d\d))(?:rev-)?(0[1-9]|1[0-2]|(?<=m)[1-9])(?!\d)",
    re.IGNORECASE,
)
_GARBLED = re.compile(r"[^\0-\x7f]{3}")  # Western words do not have three such letters in a row
_KEY_IN_BRACKETS = re.compile(r"[(\[](\w+(?:\.\w+){2,})[)\]]$")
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
    elif vintages := _real_time(table):
        yield from vintages
    elif table.date_heading == "year" and (survey := re.match(r"median|mean", stem.lower())):
        yield from (Named(_survey_id(column, survey[0]), column) for column in table.columns)
    else:
        alone = len({column.index for column in table.columns if column.vintage} or table.columns) == 1
        yield from (_ordinary(column, stem, alone) for column in table.columns)


def vintage_in_name(file_name: str) -> date | None:
    """A month's file holds releases up to its last day; any earlier date would let a backtest peek."""
    if (match := _MONTH_IN_NAME.search(file_name)) is None:
        return None
    year, month = int(match[1]), int(match[2])
    vintage = date(year, month, calendar.monthrange(year, month)[1])
    return vintage if vintage <= date.today() else None


def is_corrected(file_name: str) -> bool:
    """FRED-MD's publisher puts a corrected file, such as 2024-rev-03-md.csv, beside the month's first."""
    return bool(re.search(r"(?<![a-z])rev(?![a-z])", PurePath(file_name).name.lower()))


def _fred_md(table: Table, file_name: str) -> Iterator[Named]:
    """These series have their own units and splices, so they are kept apart from FRED's."""
    vintage = vintage_in_name(file_name)
    collection = "FRED-MD" if frequency(table.columns[0].dates) == "monthly" else "FRED-QD"
    return (Named(f"{collection}:{_series_id(c.heading, c)}", c, vintage) for c in table.columns)


def _real_time(table: Table) -> list[Named]:
    """The Philadelphia Fed's table of vintages, as text or with other spellings of its dates."""
    matches = [match for column in table.columns if (match := HEADING.fullmatch(column.heading))]
    if len(matches) < len(table.columns) or len({match[1] for match in matches}) == len(matches):
        return []
    quarterly, today = frequency(table.columns[0].dates) == "quarterly", date.today()
    days = [vintage_day(match[0], quarterly) for match in matches]
    if not max(table.columns[0].dates) <= max(days) or max(days).replace(day=1) > today:
        return []  # no record of the past, but names such as those of contracts
    named = zip(matches, table.columns, days, strict=True)
    return [Named(f"{RTDSM}:{match[1].upper()}", column, min(day, today)) for match, column, day in named]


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
        return Named(_series_id(stem, column), column, column.vintage)
    # In GDP.csv, 'Billions of dollars' describes GDP, while GDP_PCH or GDPC1 is another series.
    is_description = " " in heading or not (heading.isupper() or heading.upper().startswith(stem.upper()))
    if alone and stem.upper() in CATALOG and heading.upper() not in CATALOG and is_description:
        return Named(stem.upper(), column, column.vintage)
    if heading[0].isdigit() and is_spelt_as_date(heading):
        raise DataError(
            f"{column.sheet.label} has dates both down and across, such as {quote(heading)}. If the columns "
            "are vintages, head each with the series and the day, as in GDP_20240425."
        )
    return Named(_series_id(heading, column), column, column.vintage)


def _series_id(name: str, column: Column) -> str:
    if not (series_id := as_series_id(name)):
        raise DataError(
            f"{column.sheet.label}: a series' name is blank. Head its column with an id, such as GDP."
        )
    if len(series_id) > LONGEST_NAME:
        series_id = _shortened(series_id)
        remark(f"Note: {column.sheet.label}: the series with the long heading {quote(name)} is {series_id}.")
    if column.sheet.encoding_is_guessed and _GARBLED.search(column.heading):
        remark(
            f"Warning: {column.sheet.label} does not name its encoding, and the series' name {quote(name)} "
            "looks garbled. Save the file as UTF-8."
        )
    return series_id


def _shortened(name: str) -> str:
    """The key that ends it, or else its start and a digest, so that the next download gives the same."""
    if (match := _KEY_IN_BRACKETS.search(name[-LONGEST_NAME:])) is not None:
        return match[1]
    start = "_".join(re.findall(r"[^\W_]+", name[:40]))
    return f"{start}_{hashlib.sha256(name.encode()).hexdigest()[:8].upper()}"
