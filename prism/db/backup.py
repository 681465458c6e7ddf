"""Backup and restore. A backup is one SQLite file, whichever database it was taken from."""

import os
import shutil
import sqlite3
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from tempfile import gettempdir

from sqlalchemy import URL, Connection, Engine, func, insert, select

from prism.db.database import describe, opened, reading, writing
from prism.db.outbox import DUE, list_deliveries
from prism.db.run_schema import metadata
from prism.errors import StoreError
from prism.scratch import scratch_folder


def back_up(engine: Engine, path: Path) -> dict[str, int]:
    """Copies the store as it stands at one instant, while others use it. Returns the rows by table."""
    if path.exists():
        raise StoreError(f"{path} exists, and a backup never overwrites. Give a new file name.")
    path.parent.mkdir(parents=True, exist_ok=True)
    with scratch_folder(path.parent, 0o700) as scratch:
        partial = scratch / "partial"
        with opened(_url(partial)) as backup, reading(engine) as source, writing(backup) as target:
            counts = _copy(source, target)
        with closing(sqlite3.connect(partial)) as plain:
            plain.execute("PRAGMA journal_mode = DELETE")  # one file, readable on read-only media
        with partial.open("rb+") as file:
            os.fsync(file.fileno())
        partial.replace(path)
    return counts


def restore(engine: Engine, path: Path, then: Callable[[Connection], None] | None = None) -> dict[str, int]:
    """Fills an empty store from a backup, wholly or not at all. Counts rows by table, and waiting mail.

    `then` is called before anyone else can see the rows.
    """
    if not path.is_file():
        raise StoreError(f"There is no backup at {path}. Give a file that `prism backup` wrote.")
    with scratch_folder(Path(gettempdir()), 0o700) as scratch:
        # A backup from an earlier version is migrated, and that must not change the original.
        copy = shutil.copyfile(path, scratch / "backup")
        _check(copy, path)
        with opened(_url(copy)) as backup, reading(backup) as source, writing(engine) as target:
            if any(target.scalar(select(1).select_from(table).limit(1)) for table in metadata.sorted_tables):
                raise StoreError(
                    f"The store {describe(engine.url)} is not empty, and a restore never overwrites. "
                    "Point PRISM_HOME or PRISM_DATABASE_URL at a new one."
                )
            counts = _copy(source, target) | {"waiting": len(list_deliveries(source, *DUE))}
            if then:
                then(target)
            return counts


def _url(path: Path) -> str:
    return URL.create("sqlite", database=str(path)).render_as_string()


def _check(copy: Path, original: Path) -> None:
    try:
        with closing(sqlite3.connect(copy)) as plain:
            plain.execute("SELECT version_num, (SELECT count(*) FROM vintages) FROM alembic_version")
            finding = plain.execute("PRAGMA integrity_check(1)").fetchone()[0]
    except sqlite3.DatabaseError as error:
        finding = str(error)
    if finding != "ok":
        raise StoreError(
            f"{original} is damaged, or is not a backup ({' '.join(finding.split())}). "
            "Give another file that `prism backup` wrote."
        )


def _copy(source: Connection, target: Connection) -> dict[str, int]:
    counts = {}
    for table in metadata.sorted_tables:
        batch = 10 if "content" in table.c else 10_000  # a row with content can be megabytes
        counts[table.name] = 0
        for rows in source.execute(select(table).execution_options(yield_per=batch)).mappings().partitions():
            target.execute(insert(table), [dict(row) for row in rows])
            counts[table.name] += len(rows)
        counter = table.autoincrement_column
        if counter is not None and counts[table.name] and target.dialect.name == "postgresql":
            # Rows came with their numbers, so the server has to be told where to go on from.
            sequence = func.pg_get_serial_sequence(table.name, counter.name)
            target.execute(select(func.setval(sequence, func.max(counter))))
    return counts
