"""The long-running scheduler. It only wakes up; what is due is decided by each pass."""

import logging
import sys
from collections.abc import Callable
from datetime import UTC, datetime, timedelta

from apscheduler.schedulers.blocking import BlockingScheduler
from apscheduler.triggers.interval import IntervalTrigger

from prism.runs.redaction import redact
from prism.settings import ScheduleSettings, Settings


def wakings(schedule: ScheduleSettings, now: datetime) -> IntervalTrigger:
    """In step with the hour for ingesting, but counted in UTC, where no hour repeats or goes missing."""
    anchor = datetime.combine(now.date() - timedelta(days=2), schedule.ingest_at, schedule.timezone)
    return IntervalTrigger(minutes=schedule.every_minutes, start_date=anchor.astimezone(UTC), timezone=UTC)


def serve(schedule: ScheduleSettings, one_pass: Callable[[], object]) -> None:
    """Makes a pass now and then at every waking, until the process is stopped."""
    scheduler = BlockingScheduler(timezone=UTC)
    # By default a waking more than a second late is dropped. However late, we want one, and only one.
    scheduler.add_job(one_pass, wakings(schedule, datetime.now(UTC)), misfire_grace_time=None, coalesce=True)
    one_pass()
    scheduler.start()


def log_to_stderr(settings: Settings) -> None:
    class Redacting(logging.Formatter):
        def format(self, record: logging.LogRecord) -> str:
            return redact(super().format(record), settings)

    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(Redacting("%(asctime)s %(levelname)s %(message)s", "%Y-%m-%dT%H:%M:%S%z"))
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.getLogger("prism").setLevel(logging.INFO)
