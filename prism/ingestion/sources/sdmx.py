"""Series from agencies that speak SDMX. sdmx1 knows their addresses and queries, and reads their replies."""

import io
import logging
import re
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from prism.errors import DataError, listed, suggest
from prism.ingestion.files import series_in_sheet
from prism.ingestion.reading.sdmx_messages import Observation, as_sheet
from prism.ingestion.series import RawSeries, as_series_id
from prism.ingestion.sources.client import Client, NotFound
from prism.ingestion.sources.sites import Site
from prism.settings import SourceSettings

_QUERY = re.compile(r"([\w.-]{1,180})=(\w+):([\w.,@$-]+)/([\w.+@$*-]*\w[\w.+@$*-]*)")
_IN_LIBRARY = {"EUROSTAT": "ESTAT", "IMF": "IMF_DATA"}  # its IMF has only structures
_PUBLISHERS = {"ESTAT": "Eurostat", "IMF_DATA": "IMF", "BBK": "Bundesbank"}
# Only a generic message tells dimensions from attributes without a second request.
_ACCEPT = "application/vnd.sdmx.genericdata+xml;version=2.1, application/xml;q=0.5"


@dataclass(frozen=True)
class Query:
    series_id: str
    agency: str  # as sdmx1 calls it
    flow: str
    key: str

    @property
    def site(self) -> Site:
        return Site(_PUBLISHERS.get(self.agency, self.agency), "sdmx", "sdmx_urls", _ACCEPT)


def is_query(entry: str) -> bool:
    return "=" in entry


def queries_in(entries: Iterable[str]) -> list[Query]:
    """Those of the entries that are written NAME=AGENCY:FLOW/KEY."""
    found: dict[str, Query] = {}
    for entry in filter(is_query, entries):
        if (match := _QUERY.fullmatch("".join(entry.split()))) is None:
            raise DataError(
                f"'{entry}' is not a source in SDMX. Write NAME=AGENCY:FLOW/KEY, as in "
                "USD=ECB:EXR/M.USD.EUR.SP00.A."
            )
        query = Query(as_series_id(match[1]), _agency(match[2]), match[3], match[4])
        if found.setdefault(query.series_id, query) != query:
            raise DataError(f"{query.series_id} has two sources in SDMX. Give each its own name.")
    return list(found.values())


def download(client: Client, sources: SourceSettings, query: Query) -> list[RawSeries]:
    """prism's own client makes the request, for its retries, its proxy and its limits."""
    library, asked = _library(), f"{query.flow}/{query.key}"
    try:
        body = client.get(_address(library, sources, query))
    except NotFound:
        raise DataError(
            f"It has no data for {asked}. Check the dataflow and the key, and sdmx_urls under [sources]."
        ) from None
    try:
        with warnings.catch_warnings(action="ignore"):
            observations = list(_observations(library.read_sdmx(io.BytesIO(body))))
    except Exception:  # sdmx1 has no error of its own for a damaged message
        raise DataError(
            f"The reply for {asked} is not whole SDMX data. Try again later, or check sdmx_urls under "
            "[sources]."
        ) from None
    found = series_in_sheet(as_sheet(observations, f"The reply for {asked}"))
    if len(found) > 1:
        some = listed([one.series_id for one in found[:3]])
        raise DataError(f"{asked} matches {len(found)} series, such as {some}. Give the whole key of one.")
    return [replace(one, series_id=query.series_id, publisher=query.site.name) for one in found]


def _agency(name: str) -> str:
    return _IN_LIBRARY.get(name.upper(), name.upper())


def _library() -> Any:
    try:
        import sdmx
    except ImportError:
        raise DataError("Sources in SDMX need an extra. Run `pip install 'prism-dsge[sdmx]'`.") from None
    logging.getLogger("sdmx").setLevel(logging.ERROR)  # it warns of every message read without its structure
    return sdmx


def _address(library: Any, sources: SourceSettings, query: Query) -> str:
    known = {name.upper(): name for name in library.list_sources()}
    own = {_agency(name): url.rstrip("/") for name, url in sources.sdmx_urls.items()}.get(query.agency)
    if query.agency not in known:
        if own is None:
            raise DataError(
                f"Its address is not known. {suggest(query.agency, known)} Or give it in sdmx_urls under "
                "[sources]."
            )
        return f"{own}/data/{query.flow}/{query.key}"
    agency = library.Client(known[query.agency])
    try:
        request = agency.get("data", resource_id=query.flow, key=query.key, dry_run=True)
    except (ValueError, NotImplementedError) as error:
        raise DataError(f"sdmx1 cannot ask it for data ({error}). Use another agency, or a file.") from None
    finally:
        agency.session.close()
    return str(request.url).replace(agency.source.url.rstrip("/"), own, 1) if own else str(request.url)


def _observations(message: Any) -> Iterator[Observation]:
    for data_set in message.data:
        for one in data_set.obs:
            codes = {name: _code(value) for name, value in one.key.values.items()}
            attributes = {name: _code(value) for name, value in one.attrib.items()}
            yield Observation(codes | {"OBS_VALUE": "" if one.value is None else str(one.value)}, attributes)


def _code(value: Any) -> str:
    return str(getattr(value.value, "id", value.value))
