"""Every vintage of every series, and reads as of any date.

Call the functions that write inside `database.writing`, and the others inside it or `database.reading`.
"""

import hashlib
import struct
from collections import defaultdict
from dataclasses import dataclass
from datetime import date

from sqlalchemy import ColumnElement, Connection, Row, bindparam, delete, func, insert, select, update

from prism.db import aside
from prism.db.periods import Span, Values, overwrite
from prism.db.schema import STILL_VALID, observations, series, vintages
from prism.errors import StoreError

_NEWEST = date(9999, 12, 30)
_o, _v = observations.c, vintages.c

# Built once: for a vintage of a few hundred values, building a statement costs as much as running it.
_VALUES = select(_o.date, _o.value).where(
    _o.series_id == bindparam("id"), _o.valid_until > bindparam("day"), _o.valid_from <= bindparam("day")
)
_SPANS = select(_o.date, _o.valid_from, _o.valid_until, _o.value).where(
    _o.series_id == bindparam("id"),
    _o.valid_until >= bindparam("start"),
    _o.valid_from <= bindparam("stop"),
)
_SPANS_OF_DAYS = _SPANS.where(_o.date.in_(bindparam("days", expanding=True)))
_FEW_DAYS = 200  # for more, listing them costs more than reading the whole series
_DELETE_SPAN = delete(observations).where(
    _o.series_id == bindparam("id"), _o.valid_until == bindparam("until"), _o.date == bindparam("day")
)
_SEEN = select(vintages).where(_v.series_id == bindparam("id"))
_SEEN_UP_TO = _SEEN.where(_v.vintage <= bindparam("day")).order_by(_v.vintage.desc()).limit(1)
_SEEN_AFTER = _SEEN.where(_v.vintage > bindparam("day")).order_by(_v.vintage).limit(1)
_CHANGED_UP_TO = _SEEN_UP_TO.where(_v.changed)
_SERIES = select(series).where(series.c.series_id == bindparam("id"))


@dataclass(frozen=True)
class StoredSeries:
    """One vintage, whole."""

    series_id: str
    title: str
    publisher: str
    vintage: date  # when these values first stood
    last_seen: date  # the latest day on which a file or a source gave them
    source: str  # which one it was
    values: Values


@dataclass(frozen=True)
class SeriesSummary:
    series_id: str
    title: str
    vintages: int
    first_vintage: date
    last_seen: date


def checksum(values: Values) -> str:
    days = sorted(values)
    numbers = (values[day] + 0.0 for day in days)  # adding zero turns -0.0 into 0.0, as SQLite does
    packed = struct.pack(f"<{len(days)}i{len(days)}d", *map(date.toordinal, days), *numbers)
    return hashlib.sha256(packed).hexdigest()


def read_values(connection: Connection, series_id: str, as_of: date | None = None) -> Values:
    """The values that stood on `as_of` (by default the newest), by date; none before the first vintage."""
    rows = connection.execute(_VALUES, {"id": series_id, "day": min(as_of or _NEWEST, _NEWEST)})
    return dict(sorted(map(tuple, rows.all())))


def read_series(connection: Connection, series_id: str, as_of: date | None = None) -> StoredSeries | None:
    key = {"id": series_id, "day": as_of or _NEWEST}
    seen = connection.execute(_SEEN_UP_TO, key).first()
    if seen is None:
        return None
    about = connection.execute(_SERIES, key).one()
    vintage = connection.execute(_CHANGED_UP_TO, key).one().vintage
    values = read_values(connection, series_id, as_of)
    return StoredSeries(series_id, about.title, about.publisher, vintage, seen.vintage, seen.source, values)


def read_by_checksum(connection: Connection, series_id: str, wanted: str) -> Values | None:
    """The values that a past run read, even if they have since been replaced or withdrawn."""
    if seen := connection.execute(_SEEN.where(_v.checksum == wanted), {"id": series_id}).first():
        return read_values(connection, series_id, seen.vintage)
    kept = aside.with_checksum(connection, series_id, wanted)
    return kept[0].values if kept else None


def list_vintages(connection: Connection, series_id: str) -> list[tuple[date, str]]:
    """The days on which the series changed, each with its source."""
    rows = connection.execute(_SEEN.where(_v.changed).order_by(_v.vintage), {"id": series_id})
    return [(row.vintage, row.source) for row in rows]


def list_series(connection: Connection) -> list[SeriesSummary]:
    name = series.c.series_id, series.c.title
    history = func.count().filter(_v.changed), func.min(_v.vintage), func.max(_v.vintage)
    columns: list[ColumnElement] = [*name, *history]
    rows = connection.execute(select(*columns).join(vintages).group_by(*name))
    return sorted((SeriesSummary(*row) for row in rows), key=lambda summary: summary.series_id)


def has_vintages(connection: Connection) -> bool:
    return connection.execute(select(_v.series_id).limit(1)).first() is not None


def register_series(connection: Connection, series_id: str, title: str, publisher: str) -> None:
    if connection.execute(_SERIES, {"id": series_id}).first() is None:
        connection.execute(insert(series), {"series_id": series_id, "title": title, "publisher": publisher})


def credit_series(connection: Connection, series_id: str, title: str, publisher: str) -> None:
    connection.execute(
        update(series).where(series.c.series_id == series_id).values(title=title, publisher=publisher)
    )


def write_vintage(
    connection: Connection,
    series_id: str,
    vintage: date,
    values: Values,
    source: str,
    standing: Values | None = None,
) -> None:
    """Makes `values` the whole of a registered series, from `vintage` until its next vintage.

    Other values for the same day are set aside. `standing` spares a read: it is `read_values` on that day.
    """
    key = {"id": series_id, "day": vintage}
    digest = checksum(values)
    earlier = connection.execute(_SEEN_UP_TO, key).first()
    if earlier is not None and earlier.vintage == vintage:
        if earlier.checksum == digest:
            return
        _retire(connection, earlier, "replaced", "Other values arrived for the same day.")
        earlier = connection.execute(_SEEN_UP_TO, key).first()
    if standing is None:
        standing = read_values(connection, series_id, vintage)
    _replace_values(connection, series_id, vintage, standing, values)
    changed = earlier is None or earlier.checksum != digest
    row = {"series_id": series_id, "vintage": vintage, "checksum": digest, "source": source}
    connection.execute(insert(vintages), row | {"changed": changed})


def withdraw_vintage(connection: Connection, series_id: str, vintage: date) -> None:
    """Sets a mistaken vintage aside, with the later days that only repeated it."""
    key = {"id": series_id, "day": vintage}
    seen = connection.execute(_CHANGED_UP_TO, key).first()
    if seen is None or seen.vintage != vintage:
        raise StoreError(
            f"{series_id} has no vintage of {vintage}. `prism data vintages {series_id}` lists them."
        )
    mistaken = _retire(connection, seen, "withdrawn", "Withdrawn by a user.")
    while (later := connection.execute(_SEEN_AFTER, key).first()) and not later.changed:
        _forget(connection, later)
    earlier = connection.execute(_SEEN_UP_TO, key).first()
    restored = read_values(connection, series_id, earlier.vintage) if earlier else {}
    _replace_values(connection, series_id, vintage, mistaken, restored)


def _retire(connection: Connection, seen: Row, status: aside.Status, reason: str) -> Values:
    values = read_values(connection, seen.series_id, seen.vintage)
    aside.put_aside(
        connection,
        aside.AsideVintage(seen.series_id, seen.vintage, seen.checksum, seen.source, status, reason, values),
    )
    _forget(connection, seen)
    return values


def _forget(connection: Connection, seen: Row) -> None:
    connection.execute(delete(vintages).where(_v.series_id == seen.series_id, _v.vintage == seen.vintage))


def _replace_values(connection: Connection, series_id: str, start: date, old: Values, new: Values) -> None:
    later = connection.execute(_SEEN_AFTER, {"id": series_id, "day": start}).first()
    if later is not None:
        this_row = _v.series_id == series_id, _v.vintage == later.vintage
        connection.execute(update(vintages).where(*this_row).values(changed=later.checksum != checksum(new)))
    days = {day for day, value in new.items() if old.get(day) != value} | (old.keys() - new.keys())
    if days:
        stop = later.vintage if later else STILL_VALID
        _rewrite_spans(connection, series_id, start, stop, {day: new.get(day) for day in sorted(days)})


def _rewrite_spans(
    connection: Connection, series_id: str, start: date, stop: date, changes: dict[date, float | None]
) -> None:
    window = {"id": series_id, "start": start, "stop": stop, "days": list(changes)}
    touching: dict[date, list[Span]] = defaultdict(list)
    for row in connection.execute(_SPANS_OF_DAYS if len(changes) <= _FEW_DAYS else _SPANS, window).all():
        if row[0] in changes:
            touching[row[0]].append(Span(*row))
    outdated = [
        {"id": series_id, "until": span.valid_until, "day": day}
        for day, spans in touching.items()
        for span in spans
    ]
    fresh = [
        {"series_id": series_id, **span._asdict()}
        for day, value in changes.items()
        for span in overwrite(touching[day], day, start, stop, value)
    ]
    if outdated:
        connection.execute(_DELETE_SPAN, outdated)
    if fresh:
        connection.execute(insert(observations), fresh)
