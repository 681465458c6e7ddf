"""When things are due. Every answer follows from the time and the store, never from a timer having fired."""

from datetime import date, datetime, timedelta

import pandas as pd

from prism.settings import WEEKDAYS, ScheduleSettings

ONE_DAY = timedelta(days=1)


def ingest_day(now: datetime, schedule: ScheduleSettings) -> date:
    """The latest day whose hour for ingesting has come."""
    local = now.astimezone(schedule.timezone)
    return local.date() if local.time() >= schedule.ingest_at.replace(tzinfo=None) else local.date() - ONE_DAY


def is_first_pass_of_day(now: datetime, schedule: ScheduleSettings) -> bool:
    """Whether the hour for ingesting has come since the pass before this one."""
    return ingest_day(now, schedule) != ingest_day(now - timedelta(minutes=schedule.every_minutes), schedule)


def ingest_is_due(done_for: date | None, now: datetime, schedule: ScheduleSettings) -> bool:
    # One day ahead is the hour that repeats in autumn. More is a clock that was wrong, and must not stop us.
    return done_for is None or not timedelta(0) <= done_for - ingest_day(now, schedule) <= ONE_DAY


def update_is_due(done_for: date, now: datetime, schedule: ScheduleSettings) -> bool:
    """Whether one of its weekdays or dates has come since the day `done_for`."""
    days = pd.date_range(done_for + ONE_DAY, ingest_day(now, schedule)).date
    return any(day in schedule.updates or WEEKDAYS[day.weekday()] in schedule.updates for day in days)


def quarters_owed(first: pd.Period, complete: pd.Period, done: set[str], catch_up: int) -> list[pd.Period]:
    """The oldest first. `first` is the first quarter that the scheduler was there for."""
    since = max(first, complete - catch_up)
    return [quarter for quarter in pd.period_range(since, complete) if str(quarter) not in done]
