from datetime import UTC, date, datetime, time, timedelta
from itertools import pairwise

import pandas as pd
import pytest

from prism.scheduler.service import wakings
from prism.scheduler.timing import ingest_day, ingest_is_due, quarters_owed
from prism.settings import ScheduleSettings

CLOCK_CHANGES = [(date(2026, 11, 1), time(1, 30)), (date(2027, 3, 14), time(2, 30))]


@pytest.mark.parametrize(("day", "at"), CLOCK_CHANGES)
@pytest.mark.parametrize("every_minutes", [10, 60])
def test_time_advances_and_each_day_is_ingested_once_when_new_york_changes_its_clocks(day, at, every_minutes):
    schedule = ScheduleSettings(ingest_at=at, every_minutes=every_minutes)
    start = datetime.combine(day - timedelta(1), time(12), UTC)
    trigger = wakings(schedule, start)
    times = [trigger.get_next_fire_time(None, start)]
    while times[-1] < start + timedelta(days=3) and len(times) < 1000:
        times.append(trigger.get_next_fire_time(times[-1], times[-1]).astimezone(UTC))
    assert all(timedelta(0) < b - a <= timedelta(minutes=every_minutes) for a, b in pairwise(times))

    done_for, ingests = ingest_day(start, schedule), []
    for now in times:
        if ingest_is_due(done_for, now, schedule):
            done_for = ingest_day(now, schedule)
            ingests.append(now.astimezone(schedule.timezone))
    assert [moment.date() for moment in ingests] == [day + timedelta(n) for n in range(3)]
    assert [moment.time() for moment in ingests[1:]] == [at, at]


def test_a_clock_that_once_jumped_ahead_does_not_stop_ingestion():
    assert ingest_is_due(date(2099, 1, 1), datetime(2026, 5, 1, tzinfo=UTC), ScheduleSettings())


def test_quarters_are_owed_in_order_from_the_first_and_within_the_limit():
    def owed(first, done, catch_up):
        return [
            str(quarter) for quarter in quarters_owed(pd.Period(first), pd.Period("2026Q3"), done, catch_up)
        ]

    assert owed("2026Q1", {"2026Q2"}, 4) == ["2026Q1", "2026Q3"]
    assert owed("2020Q1", set(), 1) == ["2026Q2", "2026Q3"]
    assert owed("2026Q4", set(), 4) == []
