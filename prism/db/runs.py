"""Past runs and their files. Call these inside `database.reading` or `database.writing`."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date, datetime
from typing import Any, Literal

from sqlalchemy import ColumnElement, Connection, insert, select, update

from prism.db.run_schema import run_files, runs

Status = Literal["passed", "held", "draft", "released"]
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

    @property
    def version(self) -> int:
        """1, and one more with each revision or update."""
        return int(self.manifest.get("revision", 1))

    @property
    def name(self) -> str:
        """Its id, and its version if the run has several."""
        return f"{self.run_id}@{self.version}" if "revision" in self.manifest else self.run_id

    @property
    def full_name(self) -> str:
        """Its id and its version, which still mean this version once there are more."""
        return f"{self.run_id}@{self.version}"

    @property
    def made(self) -> datetime:
        """When this version was."""
        return datetime.fromisoformat(self.manifest["revised"]) if self.version > 1 else self.created

    @property
    def data_version(self) -> int:
        """The version that brought this one's data: the latest update up to it, or else the first."""
        return int(self.manifest.get("update", {}).get("version", 1))

    @property
    def is_update(self) -> bool:
        return self.data_version == self.version > 1

    @property
    def data_through(self) -> str:
        """As `quarter`, unless an update has brought a later one."""
        return str(self.manifest["data"]["last_quarter"]) if self.data_version > 1 else self.quarter

    @property
    def accepted(self) -> bool:
        """Whether it may go to the recipients."""
        return self.status in ("passed", "released")

    def folder(self, name: str, version: int | None = None) -> str:
        """Where among the run's files a version, by default this one, keeps its `archive` or `briefing`."""
        version = version or self.version
        return f"v{version}/{name}" if version > 1 else name


def day_of_data(run: RunRecord) -> date:
    """The day on which this version's data stood."""
    about = run.manifest
    return date.fromisoformat(
        about.get("update", {}).get("day") or about["data"]["as_of"] or about["created"][:10]
    )


def slot_of(model: str, quarter: object) -> str:
    return f"{model} {quarter}"


def insert_run(connection: Connection, record: RunRecord, files: Mapping[str, bytes]) -> None:
    connection.execute(insert(runs), vars(record) | {"manifest": json.dumps(record.manifest)})
    _insert_files(connection, record, files)


def insert_version(
    connection: Connection, old: RunRecord, new: RunRecord, files: Mapping[str, bytes]
) -> None:
    """The run's row becomes the new version's. What it held is kept beside that version's files."""
    replaced = json.dumps({"status": old.status, "manifest": old.manifest}).encode()
    _insert_files(connection, new, {**files, f"replaced/{old.version}": replaced})
    row = update(runs).where(runs.c.run_id == new.run_id)
    connection.execute(row.values(status=new.status, manifest=json.dumps(new.manifest)))


def all_versions(connection: Connection, run: RunRecord) -> list[RunRecord]:
    """The oldest first, up to this one. Each has the status that it had when the next was made."""
    files = read_files(connection, run.run_id, "replaced") if run.version > 1 else {}
    rows = {number: json.loads(files[str(number)]) for number in range(1, run.version)}
    earlier = (
        replace(run, status=r["status"], manifest=r["manifest"] | {"revision": n}) for n, r in rows.items()
    )
    return [*earlier, run]


def _insert_files(connection: Connection, record: RunRecord, files: Mapping[str, bytes]) -> None:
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


def read_files(connection: Connection, run_id: str, folder: str, *only: str) -> dict[str, bytes]:
    """The run's files under `folder`, by their names within it: all, or `only` these."""
    prefix = f"{folder}/"
    column = run_files.c.name
    named = column.in_([prefix + name for name in only]) if only else column.startswith(prefix)
    wanted = run_files.c.run_id == run_id, named
    rows = connection.execute(select(run_files.c.name, run_files.c.content).where(*wanted))
    return {name.removeprefix(prefix): bytes(content) for name, content in rows}
