"""Past runs and their files. Call these inside `database.reading` or `database.writing`."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal

from sqlalchemy import ColumnElement, Connection, insert, select, update

from prism.db.run_schema import run_files, runs

Status = Literal["passed", "held", "released"]
Source = Literal["store", "sample", "file"]


@dataclass(frozen=True)
class RunRecord:
    run_id: str
    created: datetime
    model: str
    model_sha256: str
    quarter: str  # the last of the data, as 2026Q1
    source: Source
    quick: bool
    status: Status
    slot: str | None  # set for scheduled runs
    manifest: dict[str, Any]


def slot_of(model: str, quarter: object) -> str:
    return f"{model} {quarter}"


def insert_run(connection: Connection, record: RunRecord, files: Mapping[str, bytes]) -> None:
    connection.execute(insert(runs), vars(record) | {"manifest": json.dumps(record.manifest)})
    for name, content in files.items():
        connection.execute(insert(run_files), {"run_id": record.run_id, "name": name, "content": content})


def select_runs(
    connection: Connection, *conditions: ColumnElement[bool], limit: int | None = None
) -> list[RunRecord]:
    """The newest first."""
    columns = [column for column in runs.c if column.name != "number"]
    query = select(*columns).where(*conditions).order_by(runs.c.number.desc()).limit(limit)
    rows = [dict(row) for row in connection.execute(query).mappings()]
    return [RunRecord(**row | {"manifest": json.loads(row["manifest"])}) for row in rows]


def set_status(connection: Connection, run_id: str, status: Status) -> None:
    connection.execute(update(runs).where(runs.c.run_id == run_id).values(status=status))


def read_files(connection: Connection, run_id: str, folder: str) -> dict[str, bytes]:
    """The run's files under `folder`, by their names within it."""
    prefix = f"{folder}/"
    wanted = run_files.c.run_id == run_id, run_files.c.name.startswith(prefix)
    rows = connection.execute(select(run_files.c.name, run_files.c.content).where(*wanted))
    return {name.removeprefix(prefix): bytes(content) for name, content in rows}
