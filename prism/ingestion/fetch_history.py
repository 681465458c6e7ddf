"""Downloading past vintages, for a backtest in real time. What is stored already is not stored again."""

from collections.abc import Collection
from contextlib import closing
from dataclasses import replace
from datetime import date
from functools import partial

from sqlalchemy import Engine, select

from prism.db.database import reading
from prism.db.schema import vintages
from prism.errors import DataError
from prism.ingestion.catalog import CATALOG
from prism.ingestion.fetch import FetchFailure, FetchReport, fetch_all, other_series
from prism.ingestion.fetch_panels import FIRST_MONTH, fetch_panels
from prism.ingestion.files import read_content
from prism.ingestion.ingest import Change, ingest
from prism.ingestion.realtime import MID_MONTH, RTDSM
from prism.ingestion.routes import Download
from prism.ingestion.series import FETCHED, FRED_NOTICE, RawSeries
from prism.ingestion.sources import sites
from prism.ingestion.sources.client import Client, NotFound
from prism.ingestion.sources.fred import OtherVintage, download_vintage
from prism.ingestion.unfetched import expecting
from prism.progress import Progress, quietly
from prism.settings import Settings, SourceSettings

# Those that the backtest reads. A name is the series, then the frequencies of its vintages and of its data.
WORKBOOKS = (
    "ROUTPUTQvQd", "pMvQd", "pconxMvQd", "RCONDQvQd", "RCONNDQvQd", "RCONSQvQd", "rinvbfQvQd",
    "rinvresidQvQd", "rinvchiQvQd", "wsdQvQd", "rucQvMd", "employMvMd", "iptMvMd", "popMvMd", "lfcMvMd",
)  # fmt: skip
_IN_NO_ARCHIVE = ("JTSJOL", "NROU", "GDPPOT")
_FIRST_YEAR = 2000  # of ALFRED's vintages, which come one a request


def fetch_history(
    engine: Engine,
    settings: Settings,
    today: date | None = None,
    *,
    also: Collection[str] = (),
    us: bool = True,
    accept: bool = False,
    progress: Progress = quietly,
) -> FetchReport:
    """Today's data, and every record of past vintages that can be had."""
    today, sources = today or date.today(), settings.sources
    if not us:  # the archives are all American
        return fetch_all(
            engine, settings, today, also=also, us=False, history=True, accept=accept, progress=progress
        )
    archives = [
        site for site in (sites.REAL_TIME, sites.FRED_MD, sites.ALFRED) if sources.may_call(site.addresses)
    ]
    if not archives and not sources.fred_api_key:
        raise DataError(
            "Beside a mirror of FRED, past vintages need FRED_API_KEY, or their addresses under [sources]: "
            "realtime_url, fred_md_url and alfred_csv_url."
        )
    report = fetch_all(engine, settings, today, also=also, history=True, accept=accept, progress=progress)
    past = FetchReport()
    # If none of today's data came, the archives alone must not take the sample's place.
    with expecting(engine, [name for failure in report.failures for name in failure.series_ids]):
        if sites.REAL_TIME in archives:
            past += _fetch_workbooks(engine, sources, progress)
        if sites.FRED_MD in archives:
            past += fetch_panels(engine, settings, FIRST_MONTH, today, progress)
        if sources.fred_api_key:  # ALFRED's whole record has come, and the archives only add to it
            extras = tuple(replace(f, effect="ALFRED's vintages serve without it.") for f in past.failures)
            past = replace(past, failures=(), skipped=extras)
        elif sites.ALFRED in archives:
            names = [name for name in _IN_NO_ARCHIVE if name in CATALOG] + other_series(engine, sources, also)
            past += _fetch_alfred(engine, sources, list(dict.fromkeys(names)), today, progress)
    return report + past


def workbook(client: Client, sources: SourceSettings, stem: str) -> Download:
    name, series_id = f"{stem}.xlsx", f"{RTDSM}:{stem[:-4].upper()}"
    get = partial(client.get, f"{sources.realtime_url.rstrip('/')}/{name}")
    return Download(sites.REAL_TIME, name, (series_id,), lambda: read_content(get(), name, {series_id}))


def origin_days(today: date) -> list[date]:
    """The middle of each past quarter, where a backtest stands. The newest comes first."""
    years = range(_FIRST_YEAR, today.year + 1)
    days = (date(year, month, MID_MONTH) for year in years for month in (2, 5, 8, 11))
    return sorted((day for day in days if day < today), reverse=True)


def _fetch_workbooks(engine: Engine, sources: SourceSettings, progress: Progress) -> FetchReport:
    changes: list[Change] = []
    failed: dict[str, list[str]] = {}
    with closing(Client(sources, site=sites.REAL_TIME)) as client:
        for done, stem in enumerate(WORKBOOKS):
            progress("Fetching the real-time data set", done / len(WORKBOOKS))
            download = workbook(client, sources, stem)
            try:
                found = download.get()
            except DataError as error:
                failed.setdefault(str(error), []).extend(download.series_ids)
                continue
            stored = _days_stored(engine, download.series_ids[0])
            changes += _store(engine, [one for one in found if one.vintage not in stored], sites.REAL_TIME)
    failures = (FetchFailure(sites.REAL_TIME.name, tuple(names), reason) for reason, names in failed.items())
    return FetchReport(tuple(changes), tuple(failures))


def _fetch_alfred(
    engine: Engine, sources: SourceSettings, names: list[str], today: date, progress: Progress
) -> FetchReport:
    changes: list[Change] = []
    failures = []
    with closing(Client(sources, site=sites.ALFRED)) as client:
        for done, name in enumerate(names):
            days, stored, found = origin_days(today), _days_stored(engine, name), []
            for step, day in enumerate(days):
                progress("Fetching ALFRED's vintages", (done + step / len(days)) / len(names))
                try:
                    if day not in stored:
                        found.append(download_vintage(client, sources.alfred_csv_url, name, day))
                except DataError as error:
                    # Going back, a day that it lacks is before its record begins. The first cannot be.
                    if step == 0 or not isinstance(error, NotFound | OtherVintage):
                        failures.append(FetchFailure(sites.ALFRED.name, (f"{name} of {day}",), str(error)))
                    break
            changes += _store(engine, found, sites.ALFRED)
    return FetchReport(tuple(changes), tuple(failures), notice=FRED_NOTICE if changes else "")


def _days_stored(engine: Engine, series_id: str) -> set[date]:
    with reading(engine) as connection:
        return set(connection.scalars(select(vintages.c.vintage).where(vintages.c.series_id == series_id)))


def _store(engine: Engine, found: list[RawSeries], site: sites.Site) -> tuple[Change, ...]:
    return ingest(engine, [replace(one, source=FETCHED + site.name, archival=True) for one in found]).changes
