"""Downloading the monthly vintages of FRED-MD and FRED-QD (McCracken and Ng, 2016 and 2021)."""

import io
import re
import zipfile
from contextlib import closing
from dataclasses import dataclass, replace
from datetime import date
from functools import partial

import pandas as pd
from sqlalchemy import Engine

from prism import limits
from prism.db.database import reading
from prism.db.vintages import read_series
from prism.errors import DataError
from prism.ingestion.fetch import FetchFailure, FetchReport
from prism.ingestion.files import read_content
from prism.ingestion.ingest import Change, ingest
from prism.ingestion.naming import is_corrected, vintage_in_name
from prism.ingestion.reading.workbook import UNPACKING_ERRORS
from prism.ingestion.series import FETCHED, RawSeries
from prism.ingestion.sources.client import Client
from prism.ingestion.sources.sites import FRED_MD
from prism.progress import Progress, quietly
from prism.quarters import spans
from prism.settings import Settings

SOURCE = FRED_MD.name
FIRST_MONTH = "1999-08"
_MONTHS_TO_APPEAR = 2  # a vintage as new as this may not be out yet
_MONTHS_LOOSE = 12  # an older one is looked for in the archives first
_YEARS_TO_ARCHIVE = 3  # an archive is named for its last year, which is one of so many before this


@dataclass(frozen=True)
class Collection:
    name: str
    folder: str
    first: pd.Period
    yearly_from: pd.Period  # earlier vintages are in an archive that no longer changes
    telltale: str  # a series that every vintage has
    most_months_behind: int  # from its last row to the vintage

    def file_names(self, month: pd.Period) -> list[str]:
        """The publisher has named its files in each of these ways. A corrected one is preferred."""
        suffix, year = self.name[-2:].lower(), month.year
        names = f"{year}-rev-{month.month:02}-{suffix}", f"{month}-{suffix}", str(month)
        newer = [f"{self.name}{mark}{year}m{n}" for mark in "_-" for n in (f"{month.month:02}", month.month)]
        return [f"{name}.csv" for name in dict.fromkeys([*names, *newer])]

    def archive_names(self, month: pd.Period, today: date) -> list[str]:
        if month < self.yearly_from:
            return [f"historical_{self.name.lower()}.zip"]
        years = range(today.year - 1, max(month.year, today.year - _YEARS_TO_ARCHIVE) - 1, -1)
        return [f"historical-vintages-of-{self.name.lower()}-{self.yearly_from}-to-{y}-12.zip" for y in years]


COLLECTIONS = (
    Collection("FRED-MD", "monthly", pd.Period(FIRST_MONTH), pd.Period("2015-01"), "FRED-MD:PAYEMS", 4),
    Collection("FRED-QD", "quarterly", pd.Period("2018-05"), pd.Period("2018-05"), "FRED-QD:GDPC1", 9),
)


class Panels:
    """The publisher's files, loose or in archives. An archive is asked for only once."""

    def __init__(self, client: Client, url: str, today: date) -> None:
        self._client, self._url, self._today = client, url.rstrip("/"), today
        self._archives: dict[str, zipfile.ZipFile | str] = {}  # or why it could not be had

    def read(self, collection: Collection, month: pd.Period) -> list[RawSeries]:
        names = collection.file_names(month)
        loose = [partial(self._client.get, f"{self._url}/{collection.folder}/{name}") for name in names]
        packed = [partial(self._member, each, month) for each in collection.archive_names(month, self._today)]
        if month < collection.yearly_from:
            loose = []
        is_old = month < pd.Period(self._today, "M") - _MONTHS_LOOSE
        absent, faulty = [], []
        for get in packed + loose if is_old else loose + packed:
            try:
                body = get()
            except DataError as error:
                absent += [] if is_corrected(get.args[0]) else [error]  # most months need no correction
                continue
            try:
                return _checked(body, collection, month)
            except DataError as error:
                faulty.append(error)
        raise (faulty or absent)[0]

    def _member(self, name: str, month: pd.Period) -> bytes:
        if name not in self._archives:
            try:
                self._archives[name] = zipfile.ZipFile(io.BytesIO(self._client.get(f"{self._url}/{name}")))
            except DataError as error:
                self._archives[name] = str(error)
            except (OSError, *UNPACKING_ERRORS):
                self._archives[name] = f"{name} is cut short, or is no archive. {FRED_MD.advice(200)}"
        if isinstance(archive := self._archives[name], str):
            raise DataError(archive)
        for entry in sorted(archive.infolist(), key=lambda entry: not is_corrected(entry.filename)):
            if _is_vintage(entry.filename.rpartition("/")[2], month):
                limits.check_bytes(entry.file_size, limits.FILE_BYTES, f"{name}/{entry.filename}")
                try:
                    return archive.read(entry)
                except (OSError, *UNPACKING_ERRORS):
                    raise DataError(f"{name} is damaged. Try again later.") from None
        raise DataError(
            f"{name} has no such month. Get it from the publisher, and use `prism ingest --from`."
        )


def fetch_panels(
    engine: Engine,
    settings: Settings,
    since: str,
    today: date | None = None,
    progress: Progress = quietly,
) -> FetchReport:
    """Each vintage from the month `since` on that the store lacks, stored as it arrives."""
    today = today or date.today()
    latest = pd.Period(today, "M")
    if not re.fullmatch(r"(19|20)\d\d-(0[1-9]|1[0-2])", since) or pd.Period(since, "M") > latest:
        raise DataError(
            f"'{since}' is not a month that has begun. Write the first one wanted as {latest - 1}."
        )
    wanted = [(c, m) for m in pd.period_range(since, latest, freq="M") for c in COLLECTIONS if m >= c.first]
    changes: list[Change] = []
    failed: dict[tuple[str, str], list[pd.Period]] = {}
    answered = set()
    with closing(Client(settings.sources, site=FRED_MD)) as client:
        panels = Panels(client, settings.sources.fred_md_url, today)
        for done, (collection, month) in enumerate(wanted):
            progress("Fetching FRED-MD and FRED-QD", done / len(wanted))
            try:
                if not _is_stored(engine, collection, month):
                    found = panels.read(collection, month)
                    day = min(month.end_time.date(), today)
                    stamped = [replace(s, source=FETCHED + SOURCE, vintage=day, archival=True) for s in found]
                    changes += ingest(engine, stamped).changes
                answered.add(collection)
            except DataError as error:
                if collection not in answered or month <= latest - _MONTHS_TO_APPEAR:
                    failed.setdefault((collection.name, str(error)), []).append(month)
    failures = (
        FetchFailure(SOURCE, (f"{name} of {spans(pd.PeriodIndex(months))}",), reason)
        for (name, reason), months in failed.items()
    )
    return FetchReport(tuple(changes), tuple(failures))


def _is_vintage(file_name: str, month: pd.Period) -> bool:
    """By the month in its name, however the rest is spelt. macOS leaves hidden twins in archives."""
    is_table = file_name.lower().endswith(".csv") and not file_name.startswith(".")
    return is_table and vintage_in_name(file_name) == month.end_time.date()


def _is_stored(engine: Engine, collection: Collection, month: pd.Period) -> bool:
    with reading(engine) as connection:
        stored = read_series(connection, collection.telltale, month.end_time.date())
    return stored is not None and stored.last_seen == month.end_time.date()


def _checked(body: bytes, collection: Collection, month: pd.Period) -> list[RawSeries]:
    """Half a file, or another month's, must never be stored as this vintage."""
    found = read_content(body, f"{month}.csv")
    values = next((one.values for one in found if one.series_id == collection.telltale), None)
    if not values:
        raise DataError(f"The reply is not {collection.name}. Check fred_md_url under [sources].")
    header, *_, last = body.strip().splitlines()
    if not body.endswith(b"\n") and last.count(b",") < header.count(b","):
        raise DataError("The file stops in mid-row. Try again later.")
    end = pd.Period(max(values), "M")
    if not month - collection.most_months_behind <= end < month:
        raise DataError(f"The file ends in {end}, so it is cut short or of another month. Try again later.")
    return found
