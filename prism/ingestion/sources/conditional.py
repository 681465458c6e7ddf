"""Conditional requests: a file that has not changed since the store got it is not sent again."""

import hashlib
import json
from collections.abc import Callable, Mapping
from contextlib import suppress

from sqlalchemy import Engine

from prism.db.database import reading, writing
from prism.db.scheduler_state import read_state, write_state
from prism.db.vintages import checksum, read_values
from prism.ingestion.series import RawSeries
from prism.ingestion.sources.client import Client


def read_if_changed(
    engine: Engine | None,
    client: Client,
    url: str,
    series_ids: tuple[str, ...],
    parse: Callable[[bytes], list[RawSeries]],
    query: Mapping[str, str] | None = None,
) -> list[RawSeries]:
    """The file's series. If the site says that it is unchanged, they are taken from the store.

    The site is asked so only while the store has exactly what the file gave: not after a vintage was held
    back or withdrawn, or came by another route.
    """
    if engine is None:
        return parse(client.get(url, query))
    # A digest, because an address can hold a password.
    name = "download " + hashlib.sha256(repr((url, query, series_ids)).encode()).hexdigest()[:32]
    with reading(engine) as connection:
        last = _last_download(read_state(connection).get(name, ""))
        stored = {series_id: read_values(connection, series_id) for series_id in last["checksums"]}
    intact = all(checksum(values) == last["checksums"][series_id] for series_id, values in stored.items())
    reply = client.request(url, query, last["conditions"] if intact else {})
    if reply.unchanged:
        return [RawSeries.from_values(series_id, values, "") for series_id, values in stored.items()]
    found = parse(reply.body)
    checksums = {one.series_id: checksum(one.values) for one in found}
    if reply.conditions and checksums.keys() >= set(series_ids):
        with writing(engine) as connection:
            write_state(
                connection, name, json.dumps({"conditions": reply.conditions, "checksums": checksums})
            )
    return found


def _last_download(record: str) -> dict[str, dict[str, str]]:
    """Without a record, or with a damaged one, the file is asked for whole."""
    with suppress(ValueError, LookupError, TypeError, AttributeError):
        last = {part: json.loads(record)[part] for part in ("conditions", "checksums")}
        if last["checksums"] and all(text.isprintable() for part in last.values() for text in part.values()):
            return last
    return {"conditions": {}, "checksums": {}}
