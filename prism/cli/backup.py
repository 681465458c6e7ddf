"""`prism backup` and `prism restore`."""

from pathlib import Path
from typing import Annotated

import typer

import prism
from prism.cli.output import warn


def backup(file: Annotated[Path, typer.Argument(help="A new file.")]) -> None:
    """Copy the whole store into one file. The scheduler may keep running."""
    with prism.open_store() as store:
        counts = store.backup(file)
    print(f"Wrote {file}: {_contents(counts)}.")


def restore(file: Annotated[Path, typer.Argument(help="A file that `prism backup` wrote.")]) -> None:
    """Fill an empty store, SQLite or PostgreSQL, from a backup."""
    with prism.open_store() as store:
        counts = store.restore(file)
    print(f"Restored {_contents(counts)}.")
    if counts["waiting"]:
        warn(
            "Mail was waiting when this backup was taken, and may have been sent or replaced since. See "
            "`prism mail list`: `prism mail retry` sends it, and `prism mail cancel N` drops it."
        )


def _contents(counts: dict[str, int]) -> str:
    return ", ".join(f"{counts[table]:,} {table}" for table in ("series", "vintages", "runs", "mails"))
