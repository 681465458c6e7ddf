"""Where each series can be had, in order of preference."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import partial

from sqlalchemy import Engine

from prism.errors import DataError
from prism.ingestion.files import read_content
from prism.ingestion.series import RawSeries
from prism.ingestion.sources import bea, bls, board, fred, sdmx, sites
from prism.ingestion.sources.client import Client
from prism.ingestion.sources.conditional import read_if_changed
from prism.ingestion.sources.sites import Site
from prism.ingestion.survey import FETCHED_IDS
from prism.settings import SourceSettings

_MEDIANS = "historical-data/medianLevel.xlsx"
_WORKBOOKS = (
    ("historical-data/Inflation.xlsx", ("CPI10",)),
    ("historical-data/Additional-CPIE10.xlsx", ("LIVINGSTON", "BLUECHIP")),
    ("data-files/files/Median_PCE10_Level.xlsx", ("PCE10",)),
    (_MEDIANS, ("PCE10",)),
    (_MEDIANS, FETCHED_IDS),
)
FROM_FILES = ("CPI10", "LIVINGSTON", "BLUECHIP", "PCE10", "PTR")  # FRED does not have these


@dataclass(frozen=True)
class Download:
    site: Site
    label: str
    series_ids: tuple[str, ...]
    read: Callable[[], list[RawSeries]]

    def get(self) -> list[RawSeries]:
        found = self.read()
        if {one.series_id for one in found} >= set(self.series_ids):
            return found
        raise DataError(f"The reply has no values for it. Check {self.site.addresses} under [sources].")


@dataclass
class Routes:
    """With a store, requests are conditional. Close it when done."""

    sources: SourceSettings
    today: date
    engine: Engine | None = None
    _clients: dict[Site, Client] = field(default_factory=dict)

    def client(self, site: Site) -> Client:
        if site not in self._clients:
            self._clients[site] = Client(self.sources, site=site)
        return self._clients[site]

    def close(self) -> None:
        for client in self._clients.values():
            client.close()

    def downloads(self, of_fred: Sequence[str], bls_since: int = bls.FIRST_YEAR) -> list[Download]:
        """A later one is needed only for series that no earlier one brought."""
        routes = {"publishers": self.agencies(bls_since), "fred": self.fred(of_fred)}
        order = self.sources.route_order
        # Whatever the agencies lack comes from FRED, even where it is not to stand in for them.
        if "fred" not in order:
            theirs = {name for download in routes["publishers"] for name in download.series_ids}
            routes["publishers"] += self.fred([name for name in of_fred if name not in theirs])
        return [*(download for route in order for download in routes[route]), *self.surveys()]

    def agencies(self, bls_since: int) -> list[Download]:
        return [one for one in self._agencies(bls_since) if self.sources.may_call(one.site.addresses)]

    def fred(self, series_ids: Sequence[str], history: bool = False) -> list[Download]:
        if key := self.sources.fred_api_key:
            site = sites.FRED_API
            api = fred.FredApi(self.client(site), self.sources.fred_api_url, key.get_secret_value().strip())
            get = api.history if history else api.latest
            return [Download(site, name, (name,), partial(get, name)) for name in series_ids]
        url = self.sources.fred_csv_url
        return [
            self._file(sites.FRED, name, url, (name,), partial(fred.read_csv, name), {"id": name})
            for name in series_ids
        ]

    def abroad(self, queries: Sequence[sdmx.Query]) -> list[Download]:
        return [
            Download(
                one.site,
                one.series_id,
                (one.series_id,),
                partial(sdmx.download, self.client(one.site), self.sources, one),
            )
            for one in queries
        ]

    def surveys(self) -> list[Download]:
        files = [
            (sites.SPF, _join(self.sources.spf_url, p), p.rpartition("/")[2], ids) for p, ids in _WORKBOOKS
        ]
        files.append((sites.FRBUS, self.sources.frbus_url, "data_only_package.zip", ("PTR",)))
        return [
            self._file(site, name, url, ids, partial(read_content, name=name, only=ids))
            for site, url, name, ids in files
        ]

    def _agencies(self, bls_since: int) -> Iterator[Download]:
        sources = self.sources
        for name, codes in bea.FILES.items():
            ids = tuple(code.series_id for code in codes.values())
            yield self._file(
                sites.BEA, name, _join(sources.bea_url, name), ids, partial(bea.read_accounts, name)
            )
        if sources.contact or sources.user_agents.bls:  # the files are refused to a client without an address
            for path, codes in bls.FILES.items():
                ids, url = tuple(code.series_id for code in codes.values()), _join(sources.bls_url, path)
                yield self._file(sites.BLS_FILES, path, url, ids, partial(bls.read_flat_file, path))
        key = sources.bls_api_key.get_secret_value().strip() if sources.bls_api_key else ""
        api = partial(
            bls.download, self.client(sites.BLS_API), sources.bls_api_url, bls_since, self.today.year, key
        )
        yield Download(sites.BLS_API, "API", tuple(code.series_id for code in bls.CODES.values()), api)
        ids = tuple(code.series_id for code in board.CODES.values())
        yield self._file(sites.H15, "H.15", sources.h15_url, ids, board.read_rates)

    def _file(
        self,
        site: Site,
        label: str,
        url: str,
        series_ids: tuple[str, ...],
        parse: Callable[[bytes], list[RawSeries]],
        query: dict[str, str] | None = None,
    ) -> Download:
        read = partial(read_if_changed, self.engine, self.client(site), url, series_ids, parse, query)
        return Download(site, label, series_ids, read)


def _join(base: str, path: str) -> str:
    return f"{base.rstrip('/')}/{path}"
