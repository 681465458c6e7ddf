"""Downloading the whole recipe. Each download is stored as it arrives, so one failure loses no other."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from datetime import date

from sqlalchemy import Engine

from prism.db.database import reading
from prism.db.vintages import list_series
from prism.errors import DataError, listed
from prism.ingestion.catalog import BYGONE, CATALOG, PACKAGED_HWI
from prism.ingestion.indicators import (
    DAILY_OIL,
    INDICATORS,
    LEADING,
    PUMP_PRICES,
    QUARTERLY_DRIVERS,
    SOURCE_IDS,
)
from prism.ingestion.ingest import Change, IngestReport, ingest
from prism.ingestion.plausibility import differ_by_rounding
from prism.ingestion.routes import FROM_FILES, Download, Routes
from prism.ingestion.sample import sample_series
from prism.ingestion.series import FETCHED, FRED_NOTICE, FRED_SOURCES, RawSeries
from prism.ingestion.sources.sdmx import is_query, queries_in
from prism.ingestion.survey import FETCHED_IDS
from prism.ingestion.unfetched import expecting, unfetched
from prism.ingestion.view import View
from prism.progress import Progress, quietly
from prism.settings import Settings, SourceSettings

_OPTIONAL = ("GDPPOT",)  # in the catalogue, though no forecast rests on it


@dataclass(frozen=True)
class FetchFailure:
    source: str
    series_ids: tuple[str, ...]
    reason: str  # the cause and the fix; never a secret
    effect: str = ""  # why a run can do without it, if it can

    def __str__(self) -> str:
        text = f"Could not get {listed(list(self.series_ids))} from {self.source}: {self.reason}"
        return f"{text} {self.effect}".rstrip()


@dataclass(frozen=True)
class FetchReport(IngestReport):
    failures: tuple[FetchFailure, ...] = ()
    skipped: tuple[FetchFailure, ...] = ()  # failures that a run does not feel, as when another route served
    lacking: tuple[str, ...] = ()  # the series of which the store has no vintage at all
    notice: str = ""  # FRED's, if any of the data are its own

    def notes(self) -> tuple[str, ...]:
        """For the briefing of a run that follows this fetch."""
        return tuple(f"{listed(f.series_ids)} could not be refreshed from {f.source}." for f in self.failures)

    def remarks(self) -> list[str]:
        """What to tell the user, besides the failures."""
        lines = [f"Note: {failure}" for failure in self.skipped]
        if self.lacking and self.changes:
            lines.append(
                f"The store still lacks {listed(self.lacking)}. `prism doctor --fetch` tries each source."
            )
        return [*lines, self.notice] if self.notice else lines

    def __add__(self, other: "FetchReport") -> "FetchReport":
        return FetchReport(
            self.changes + other.changes,
            self.failures + other.failures,
            self.skipped + other.skipped,
            self.lacking + other.lacking,
            self.notice or other.notice,
        )


def fetch_all(
    engine: Engine,
    settings: Settings,
    today: date | None = None,
    *,
    also: Collection[str] = (),
    only: Collection[str] = (),
    us: bool = True,
    history: bool = False,
    accept: bool = False,
    progress: Progress | None = None,
) -> FetchReport:
    """Stores today's vintage of every series, or of those in `only`, each by the first route that has it.

    `also` names more series: FRED's ids, or NAME=AGENCY:FLOW/KEY for one by SDMX. Without `us`, only these
    and the settings' `extra_series` are fetched.
    With `history` and a key, every past vintage of FRED's series comes too, and no other route stands in.
    A source that fails is in the report's `failures`, and an implausible vintage in its `held`.
    """
    today, sources = today or date.today(), settings.sources
    queries = queries_in([*sources.extra_series, *also])
    abroad = [query.series_id for query in queries]
    known = [name for name, one in CATALOG.items() if one.file is None and us]
    from_files, nowcast = FROM_FILES if us else (), us and sources.nowcast_series
    required = [name for name in known if name not in _OPTIONAL] + other_series(engine, sources, also)
    indicators = [*INDICATORS, *LEADING, *QUARTERLY_DRIVERS, *SOURCE_IDS] if nowcast else []
    of_fred = list(dict.fromkeys([*known, *required, *indicators]))
    wanted = [*of_fred, *from_files, *(FETCHED_IDS if nowcast else ()), *abroad]
    required += [*from_files, *abroad]
    with expecting(engine, required), closing(Routes(sources, today, engine)) as routes:
        if history and sources.fred_api_key:
            # Market prices are never revised, and their vintages number thousands.
            unrevised = [name for name in of_fred if name in (DAILY_OIL, PUMP_PRICES)]
            downloads = routes.fred([name for name in of_fred if name not in unrevised], history=True)
            downloads += routes.fred(unrevised) + (routes.surveys() if us else [])
        else:
            downloads = routes.downloads(of_fred) if us else routes.fred(of_fred)
        # A US series must never stand in for another country's of the same name.
        downloads = [
            replace(d, series_ids=tuple(n for n in d.series_ids if n not in abroad)) for d in downloads
        ]
        downloads += routes.abroad(queries)
        fetch = _Fetch(engine, today, accept, [name for name in wanted if not only or name in only])
        for done, download in enumerate(downloads):
            (progress or quietly)("Fetching data", done / len(downloads))
            fetch.take(download)
    return fetch.finish(required)


def other_series(engine: Engine, sources: SourceSettings, also: Collection[str]) -> list[str]:
    """FRED's, beyond the catalogue's. One of `also` that came from a file is the user's own, and is left."""
    own = {name for name, one in View(engine).read(also).items() if not one.source.startswith(FETCHED)}
    more = [name for name in also if name not in own and ":" not in name and name not in CATALOG]
    abroad = {query.series_id for query in queries_in([*sources.extra_series, *also])}
    names = (name.upper() for name in (*sources.extra_series, *more) if not is_query(name))
    return [name for name in names if name not in abroad]


class _Fetch:
    def __init__(self, engine: Engine, today: date, accept: bool, wanted: Sequence[str]) -> None:
        self.engine, self.today, self.accept, self.wanted = engine, today, accept, wanted
        self.changes: list[Change] = []
        self.served: dict[str, str] = {}  # by series, the source that brought it
        self.reasons: dict[tuple[str, str], str] = {}  # by series and source, its last failure

    def take(self, download: Download) -> None:
        source = download.site.name
        pending = [name for name in download.series_ids if name in self.wanted and name not in self.served]
        if not pending:
            return
        try:
            found = download.get()
        except DataError as error:
            self.reasons |= {(name, source): str(error) for name in pending}
            return
        stamped = []
        for name in pending:
            vintages = [replace(one, source=FETCHED + source) for one in found if one.series_id == name]
            try:
                stamped += self._dated(vintages)
                self.served[name] = source
            except DataError as error:
                self.reasons[name, source] = str(error)
        self.changes += ingest(self.engine, stamped, accept=self.accept).changes

    def finish(self, required: Collection[str]) -> FetchReport:
        changes = (*self.changes, *_add_help_wanted(self.engine, self.today))
        with reading(self.engine) as connection:
            lacking = unfetched(connection)
        stored = View(self.engine).read(BYGONE)
        grouped: dict[tuple[str, str, str], list[str]] = defaultdict(list)
        for (name, source), reason in self.reasons.items():
            if name in self.served:
                effect = f"The data came from {self.served[name]} instead."
            elif name not in required:
                effect = "A run goes on with what it has."
            else:
                effect = "The stored copy serves." if name in BYGONE and name in stored else ""
            if self.served.get(name) != source:
                grouped[source, reason, effect].append(name)
        every = [FetchFailure(source, tuple(names), *why) for (source, *why), names in grouped.items()]
        of_fred = any(FETCHED + source in FRED_SOURCES for source in self.served.values())
        failures, skipped = tuple(f for f in every if not f.effect), tuple(f for f in every if f.effect)
        return FetchReport(changes, failures, skipped, lacking, FRED_NOTICE if of_fred else "")

    def _dated(self, vintages: list[RawSeries]) -> list[RawSeries]:
        """Of one series, oldest first, and with today's last."""
        newest = vintages[-1]
        if newest.vintage is not None:
            still_stands = [replace(newest, vintage=self.today)] if newest.vintage < self.today else []
            return vintages + still_stands
        values = newest.values
        stored = View(self.engine).read([newest.series_id]).get(newest.series_id)
        if stored and stored.source.startswith(FETCHED):
            # One route can be some hours behind another. That is no vintage for anybody to decide on.
            is_other_route = stored.source != newest.source and not newest.publisher
            if is_other_route and max(values) < max(stored.values) and not self.accept:
                raise DataError(f"Its copy ends before the one {stored.source}. Try again later.")
            if differ_by_rounding(stored.values, values):
                values = stored.values
        todays = RawSeries.from_values(newest.series_id, values, newest.source, self.today)
        return [replace(todays, publisher=newest.publisher)]


def _add_help_wanted(engine: Engine, today: date) -> tuple[Change, ...]:
    """The index has no stable address, and the part in use ended in 2014, so the packaged copy serves."""
    with reading(engine) as connection:
        stored = {summary.series_id for summary in list_series(connection)}
    if "JTSJOL" not in stored or stored & {"HWI", PACKAGED_HWI}:
        return ()
    packaged = sample_series()[PACKAGED_HWI]
    return ingest(
        engine, [RawSeries.from_values(PACKAGED_HWI, packaged.values, packaged.source)], today
    ).changes
