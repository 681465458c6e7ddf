"""Putting series into the store, all or none, and saying what changed."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from datetime import date
from typing import Literal

import pandas as pd
from sqlalchemy import Connection, Engine

from prism.db import aside
from prism.db.database import reading, writing
from prism.db.periods import Values
from prism.db.vintages import checksum, credit_series, read_values, register_series, write_vintage
from prism.errors import DataError, StoreError, suggest
from prism.ingestion.credit import COMMON_NAMES, credit
from prism.ingestion.plausibility import implausibility
from prism.ingestion.series import RawSeries, check_vintage

Status = Literal["new", "revised", "unchanged", "held", "rejected"]


@dataclass(frozen=True)
class Change:
    """What one vintage of one series did to the store. The counts are of observations."""

    series_id: str
    vintage: date
    status: Status  # a series that only gains observations is revised too
    new: int
    revised: int
    unchanged: int
    removed: int
    reason: str = ""  # why it is held or was rejected


@dataclass(frozen=True)
class IngestReport:
    changes: tuple[Change, ...] = ()

    @property
    def changed(self) -> bool:
        return any(change.status in ("new", "revised") for change in self.changes)

    @property
    def held(self) -> tuple[Change, ...]:
        return tuple(change for change in self.changes if change.status == "held")

    def table(self) -> pd.DataFrame:
        """A row for each vintage of each series."""
        table = pd.DataFrame(map(vars, self.changes), columns=[field.name for field in fields(Change)])
        return table.drop(columns="reason").rename(columns={"series_id": "series"})

    def summary(self) -> str:
        """Such as '2 series: 3 observations new, 1 revised, 530 unchanged.'"""
        stored = [change for change in self.changes if change.status not in ("held", "rejected")]
        new, revised, unchanged, removed = (
            sum(getattr(change, count) for change in stored)
            for count in ("new", "revised", "unchanged", "removed")
        )
        text = f"{len({change.series_id for change in self.changes})} series: {new:,} observations new, "
        text += f"{revised:,} revised, {unchanged:,} unchanged" + (
            f", {removed:,} removed." if removed else "."
        )
        held = sorted({change.series_id for change in self.held})
        return f"{text} Held back: {', '.join(held)}." if held else text


def ingest(
    engine: Engine, series: Iterable[RawSeries], vintage: date | None = None, *, accept: bool = False
) -> IngestReport:
    """Stores each series under its own vintage, else `vintage`, else today's date, in one transaction.

    An implausible vintage is held back, unless `accept` is set.
    """
    check_vintage(vintage)
    default = vintage or date.today()
    changes = []
    with writing(engine) as connection:
        for one in sorted(series, key=lambda one: (one.series_id, one.vintage or default)):
            changes.append(_ingest_one(connection, one, one.vintage or default, accept))
    return IngestReport(tuple(changes))


def objection(
    connection: Connection, one: RawSeries, values: Values, standing: Values
) -> tuple[Status, str] | None:
    """Whether `one` would be kept out of the store, and why. `values` are its own."""
    reason = None if one.archival else implausibility(one.series_id, standing, values)
    if reason is None:
        return None
    decisions = {entry.status for entry in aside.with_checksum(connection, one.series_id, checksum(values))}
    return ("rejected" if "rejected" in decisions else "held"), reason


def held_vintages(engine: Engine) -> list[aside.AsideVintage]:
    with reading(engine) as connection:
        return aside.with_status(connection, "held")


def decide(engine: Engine, series_id: str, accept: bool) -> aside.AsideVintage:
    """Accepts the series' held vintage, as of the day it arrived, or rejects it."""
    with writing(engine) as connection:
        held = aside.with_status(connection, "held")
        entry = next((entry for entry in reversed(held) if entry.series_id == series_id.upper()), None)
        if entry is None:
            others = suggest(series_id, [entry.series_id for entry in held])
            raise StoreError(f"No vintage of {series_id} is held back. {others}")
        aside.set_status(connection, entry, "accepted" if accept else "rejected")
        if accept:
            write_vintage(connection, entry.series_id, entry.vintage, entry.values, entry.source)
            if (name := entry.series_id) in COMMON_NAMES:
                credit_series(connection, name, *credit(RawSeries.from_values(name, entry.values, "")))
    return entry


def _ingest_one(connection: Connection, one: RawSeries, vintage: date, accept: bool) -> Change:
    name, values = one.series_id, one.values
    if not values:
        raise DataError(f"{one.source} has no values for {name}. Get the file again.")
    standing = read_values(connection, name, vintage)
    new = len(values.keys() - standing.keys())
    unchanged = sum(standing.get(day) == value for day, value in values.items())
    counts = new, len(values) - new - unchanged, unchanged, len(standing) - (len(values) - new)
    if not accept and (kept_out := objection(connection, one, values, standing)):
        status, reason = kept_out
        digest = checksum(values)
        waiting = any(entry.status == "held" for entry in aside.with_checksum(connection, name, digest))
        if status == "held" and not waiting:
            aside.supersede_held(connection, name, vintage)
            aside.put_aside(
                connection, aside.AsideVintage(name, vintage, digest, one.source, "held", reason, values)
            )
        return Change(name, vintage, status, *counts, reason)
    if not standing:
        register_series(connection, name, *credit(one))
    if not one.archival and (one.publisher or name in COMMON_NAMES):  # its name may have been another's
        credit_series(connection, name, *credit(one))
    # An undated file that says nothing new is no evidence of what stood today, so it leaves no trace.
    if values != standing or one.vintage is not None:
        write_vintage(connection, name, vintage, values, one.source, standing)
        if not one.archival:
            aside.supersede_held(connection, name, vintage)
    status = "unchanged" if values == standing else "revised" if standing else "new"
    return Change(name, vintage, status, *counts)
