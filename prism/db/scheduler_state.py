"""What the scheduler remembers between passes: a few named values, and its problems."""

from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import Connection, delete, func, insert, select, update

from prism.db.run_schema import problems, scheduler_state

_p = problems.c


@dataclass(frozen=True)
class Problem:
    id: int
    key: str
    summary: str
    detail: str
    began: datetime
    ended: datetime | None


def read_state(connection: Connection) -> dict[str, str]:
    return {row.name: row.value for row in connection.execute(select(scheduler_state))}


def write_state(connection: Connection, name: str, value: str | None) -> None:
    """None forgets the name."""
    connection.execute(delete(scheduler_state).where(scheduler_state.c.name == name))
    if value is not None:
        connection.execute(insert(scheduler_state), {"name": name, "value": value})


def open_problem(connection: Connection, key: str, summary: str, detail: str, now: datetime) -> None:
    """A problem that is open already keeps its beginning, and takes the newer words."""
    words = {"summary": summary, "detail": detail}
    if not connection.execute(
        update(problems).where(_p.key == key, _p.ended.is_(None)).values(words)
    ).rowcount:
        connection.execute(insert(problems), words | {"key": key, "began": now})


def close_problem(connection: Connection, key: str, now: datetime) -> None:
    connection.execute(update(problems).where(_p.key == key, _p.ended.is_(None)).values(ended=now))


def first_began(connection: Connection, key: str) -> datetime | None:
    """Whether or not it has ended since."""
    return connection.scalar(select(func.min(_p.began)).where(_p.key == key))


def list_problems(connection: Connection, ended_since: datetime | None = None) -> list[Problem]:
    """Those that are open, and those that ended after `ended_since`."""
    wanted = _p.ended.is_(None) if ended_since is None else _p.ended.is_(None) | (_p.ended > ended_since)
    return [
        Problem(**row)
        for row in connection.execute(select(problems).where(wanted).order_by(_p.id)).mappings()
    ]
