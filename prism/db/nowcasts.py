"""Each day's nowcast, and the parameters in force."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from sqlalchemy import Connection, delete, insert, select

from prism.db.run_schema import nowcast_models, nowcasts

_m, _n = nowcast_models.c, nowcasts.c


def read_model(connection: Connection, key: str, day: date) -> bytes | None:
    """The newest under `key` that used no data from after `day`."""
    newest = select(_m.content).where(_m.key == key, _m.day <= day).order_by(_m.day.desc()).limit(1)
    return connection.execute(newest).scalar()


def write_model(connection: Connection, key: str, day: date, content: bytes) -> None:
    connection.execute(delete(nowcast_models).where(_m.key == key, _m.day == day))
    connection.execute(insert(nowcast_models), {"key": key, "day": day, "content": content})


def read_nowcasts(connection: Connection, until: date) -> list[tuple]:
    """day, variable, quarter, mean, p05, p95."""
    rows = connection.execute(
        select(nowcasts).where(_n.day <= until).order_by(_n.day, _n.quarter, _n.variable)
    )
    return [tuple(row) for row in rows]


def write_nowcast(connection: Connection, day: date, rows: Sequence[dict[str, Any]]) -> None:
    """It replaces any made earlier that day."""
    connection.execute(delete(nowcasts).where(_n.day == day))
    if rows:
        connection.execute(insert(nowcasts), [row | {"day": day} for row in rows])
