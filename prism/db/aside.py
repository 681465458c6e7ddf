"""Vintages that as-of reads do not see. They are kept whole, so that nothing received is lost."""

import json
from dataclasses import dataclass
from datetime import date
from typing import Literal

from sqlalchemy import ColumnElement, Connection, bindparam, insert, select, update

from prism.db.periods import Values
from prism.db.schema import set_aside

Status = Literal["held", "accepted", "rejected", "replaced", "withdrawn"]

_SUPERSEDE = (
    update(set_aside)
    .where(set_aside.c.series_id == bindparam("name"), set_aside.c.vintage <= bindparam("day"))
    .where(set_aside.c.status == "held")
    .values(status="replaced")
)


@dataclass(frozen=True)
class AsideVintage:
    series_id: str
    vintage: date
    checksum: str
    source: str
    status: Status
    reason: str
    values: Values
    id: int | None = None


def put_aside(connection: Connection, entry: AsideVintage) -> None:
    row = {name: value for name, value in vars(entry).items() if name not in ("id", "values")}
    row["values_json"] = json.dumps({day.isoformat(): value for day, value in entry.values.items()})
    connection.execute(insert(set_aside), row)


def set_status(connection: Connection, entry: AsideVintage, status: Status) -> None:
    connection.execute(update(set_aside).where(set_aside.c.id == entry.id).values(status=status))


def supersede_held(connection: Connection, series_id: str, vintage: date) -> None:
    """A held vintage needs no decision once a later one has arrived."""
    connection.execute(_SUPERSEDE, {"name": series_id, "day": vintage})


def with_status(connection: Connection, *statuses: Status) -> list[AsideVintage]:
    return _select(connection, set_aside.c.status.in_(statuses))


def with_checksum(connection: Connection, series_id: str, checksum: str) -> list[AsideVintage]:
    return _select(connection, set_aside.c.series_id == series_id, set_aside.c.checksum == checksum)


def _select(connection: Connection, *conditions: ColumnElement[bool]) -> list[AsideVintage]:
    query = select(set_aside).where(*conditions).order_by(set_aside.c.vintage, set_aside.c.id)
    entries = []
    for row in connection.execute(query).mappings():
        fields = dict(row)
        stored = json.loads(fields.pop("values_json"))
        entries.append(AsideVintage(**fields, values={date.fromisoformat(d): v for d, v in stored.items()}))
    return entries
