"""One try of each source, which stores nothing."""

from collections.abc import Iterator
from contextlib import closing
from datetime import date
from typing import NamedTuple

import pandas as pd

from prism.errors import DataError
from prism.ingestion.catalog import BYGONE, CATALOG
from prism.ingestion.fetch_history import WORKBOOKS, origin_days, workbook
from prism.ingestion.fetch_panels import COLLECTIONS, Panels
from prism.ingestion.routes import Download, Routes
from prism.ingestion.sources import sites
from prism.ingestion.sources.fred import download_vintage
from prism.ingestion.sources.sdmx import queries_in
from prism.ingestion.survey import FETCHED_IDS
from prism.progress import Progress
from prism.settings import SourceSettings

_ONLY_AT_FRED = "NROU"


class Probe(NamedTuple):
    name: str
    failure: str  # the cause and the fix, or nothing
    detail: str  # what came; after a failure, why a run can do without it, if it can


def probe_sources(sources: SourceSettings, today: date, progress: Progress) -> list[Probe]:
    """FRED is asked for one series, BLS's API for ten years, and each archive for one file."""
    once = sources.model_copy(update={"retries": 0})
    with closing(Routes(once, today)) as routes:
        daily = routes.downloads([_ONLY_AT_FRED], bls_since=today.year - 9)
        daily = [one for one in daily if one.series_ids != FETCHED_IDS]
        daily += routes.abroad(queries_in(sources.extra_series))
        every = [*daily, *(one for one in _archives(routes) if sources.may_call(one.site.addresses))]
        probes, served = [], set()
        for done, download in enumerate(every):
            progress("Trying the sources", done / len(every))
            name = f"{download.site.name.removeprefix('the ')}, {download.label}"
            try:
                found = [one for one in download.get() if one.series_id in download.series_ids]
            except DataError as error:
                probes.append(Probe(name, str(error), ""))
                continue
            probes.append(Probe(name, "", f"Its data run to {max(max(one.values) for one in found):%Y-%m}."))
            served |= set(download.series_ids) if download in daily else set()
    if _ONLY_AT_FRED in served and "fred" in sources.route_order:
        served |= {name for name, known in CATALOG.items() if known.file is None}

    def excuse(download: Download) -> str:
        if download not in daily:
            return "Only --history needs it."
        if BYGONE.issuperset(download.series_ids):
            return "A run goes on without it."
        return "Another address has these series." if served >= set(download.series_ids) else ""

    return [p._replace(detail=excuse(one)) if p.failure else p for p, one in zip(probes, every, strict=True)]


def _archives(routes: Routes) -> Iterator[Download]:
    sources, day = routes.sources, origin_days(routes.today)[0]
    yield workbook(routes.client(sites.REAL_TIME), sources, WORKBOOKS[0])
    panels, monthly = Panels(routes.client(sites.FRED_MD), sources.fred_md_url, routes.today), COLLECTIONS[0]
    month = pd.Period(routes.today, "M") - 2
    yield Download(sites.FRED_MD, monthly.name, (monthly.telltale,), lambda: panels.read(monthly, month))
    if not sources.fred_api_key:
        client, name = routes.client(sites.ALFRED), _ONLY_AT_FRED
        yield Download(
            sites.ALFRED, name, (name,), lambda: [download_vintage(client, sources.alfred_csv_url, name, day)]
        )
