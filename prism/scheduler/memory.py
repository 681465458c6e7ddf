"""The names under which the scheduler remembers things in the store, and what they hold."""

from collections.abc import Mapping
from datetime import date, datetime, timedelta

from prism.runs.succession import line_of
from prism.settings import ScheduleSettings

LAST_PASS = "last pass"  # when it began
INGESTED_FOR = "ingested for"  # the last day on which every source answered
RETRY = "ingest retry"  # what the day's fetch has still to get
ARRIVALS = "arrivals"  # the files in the folder, as the last pass saw them
NOWCAST_OF = "nowcast of"  # the fingerprint of the data behind the last nowcast
UPDATE_TRIED = "update tried"  # the day and the fingerprint of the data for which one was last worked out
UNFINISHED = "unfinished runs"  # how many were started in a row, and neither finished nor failed


def first_quarter_name(model: str) -> str:
    return f"first quarter of {line_of(model)[0]}"


def ingested_for(state: Mapping[str, str]) -> date | None:
    return date.fromisoformat(state[INGESTED_FOR]) if INGESTED_FOR in state else None


def last_pass(state: Mapping[str, str]) -> datetime | None:
    return datetime.fromisoformat(state[LAST_PASS]) if LAST_PASS in state else None


def is_alive(state: Mapping[str, str], schedule: ScheduleSettings, now: datetime) -> bool:
    """Two passes may be missed, and an hour more is allowed for a long run."""
    last = last_pass(state)
    return last is not None and now - last <= timedelta(minutes=2 * schedule.every_minutes + 60)
