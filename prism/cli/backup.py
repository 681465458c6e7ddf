"""`prism backup` and `prism restore`."""

from pathlib import Path
from typing import Annotated

import typer

from prism.cli.output import warn
from prism.cli.store import opened_store


def backup(file: Annotated[Path, typer.Argument(help="A new file.")]) -> None:
    """Copy the whole store into one file. The scheduler may keep running."""
    from prism.db.backup import back_up

    with opened_store() as (engine, _):
        counts = back_up(engine, file.expanduser())
    print(f"Wrote {file}: {_contents(counts)}.")


def restore(file: Annotated[Path, typer.Argument(help="A file that `prism backup` wrote.")]) -> None:
    """Fill an empty store, SQLite or PostgreSQL, from a backup."""
    from prism.db.backup import restore
    from prism.db.database import reading
    from prism.db.outbox import list_deliveries

    with opened_store() as (engine, _):
        counts = restore(engine, file.expanduser())
        with reading(engine) as connection:
            waiting = list_deliveries(connection, "waiting")
    print(f"Restored {_contents(counts)}.")
    if waiting:
        warn("Mail was waiting when this backup was taken, and will be sent. See `prism mail list`.")


def _contents(counts: dict[str, int]) -> str:
    return ", ".join(f"{counts[table]:,} {table}" for table in ("series", "vintages", "runs", "mails"))
