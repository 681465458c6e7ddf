"""One pass of the scheduler. It may be killed at any point: the next pass finds what is left to do."""

import logging
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import Protocol

import pandas as pd
from sqlalchemy import Engine
from sqlalchemy.exc import IntegrityError

from prism import pipeline
from prism.clock import Clock, utc_now
from prism.db.database import opened, reading, writing
from prism.db.locks import exclusive
from prism.db.scheduler_state import list_problems, read_state, write_state
from prism.delivery.outbox import send_waiting
from prism.errors import DataError, listed
from prism.ingestion.fetch import FetchReport, fetch_all
from prism.ingestion.files import read_path
from prism.ingestion.ingest import ingest
from prism.reports.folders import publish
from prism.runs import nowcasting
from prism.runs.history import briefing_files, scheduled_runs
from prism.runs.publishing import run_folder
from prism.runs.redaction import redact
from prism.runs.request import RunRequest
from prism.scheduler import memory, reporting
from prism.scheduler.alerts import Alerts, alert_without_store, explain, prepare_marker
from prism.scheduler.arrivals import Arrivals
from prism.scheduler.configured import readiness, reads_us_data, series_of, series_to_fetch
from prism.scheduler.retrying import Retry
from prism.scheduler.timing import ingest_day, ingest_is_due, quarters_owed
from prism.scheduler.updates import update_if_due
from prism.settings import Settings

log = logging.getLogger(__name__)
INTERRUPTIONS_BEFORE_ALERT = 3


class Fetcher(Protocol):
    def __call__(
        self, engine: Engine, settings: Settings, today: date, only: Collection[str] = ()
    ) -> FetchReport: ...


def refresh(engine: Engine, settings: Settings, today: date, only: Collection[str] = ()) -> FetchReport:
    also, us = series_to_fetch(settings.run), reads_us_data(settings.run)
    return fetch_all(engine, settings, today, also=also, only=only, us=us)


def tick(settings: Settings, clock: Clock = utc_now, fetcher: Fetcher = refresh) -> bool:
    """Does whatever is due, and says whether all is well. It raises nothing: failures go to the operator."""
    prepare_marker(settings)
    try:
        with opened(settings.store_url) as engine, exclusive(engine, "scheduler", wait=False) as ours:
            if not ours:
                log.info("Another scheduler is at work on this store, so this pass does nothing.")
                return True
            return _Pass(engine, settings, clock, fetcher).make()
    except Exception as error:
        detail = redact(explain(error), settings)
        log.error("%s", detail)
        alert_without_store(settings, clock(), detail)
        return False


@dataclass
class _Pass:
    engine: Engine
    settings: Settings
    clock: Clock
    fetcher: Fetcher
    fetch_failures: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        self.alerts = Alerts(self.engine, self.settings, self.clock)

    def make(self) -> bool:
        self.remember(memory.LAST_PASS, self.now().isoformat())
        with self.alerts.watching("ingest", "New data could not be ingested"):
            self.ingest()
        with self.alerts.watching("publish", "A briefing could not be written to its folder"):
            self.publish_latest()
        with self.alerts.watching("plan", "The scheduler cannot tell which run is due"):
            self.run_what_is_owed()
        with self.alerts.watching("nowcast", "The nowcast could not be updated"):
            self.update_nowcast()  # after the run, which it must never hold up
        with self.alerts.watching("update", "The forecast could not be updated"):
            self.update_forecast()
        reporting.report_held_data(self.alerts)
        reporting.report_unreleased(self.alerts)
        self.send_mail()
        with reading(self.engine) as connection:
            return not list_problems(connection)

    def ingest(self) -> None:
        now, schedule = self.now(), self.settings.schedule
        if schedule.folder:  # it costs nothing to look in, so it need not wait for the hour
            return self.ingest_folder(schedule.folder)
        if not ingest_is_due(memory.ingested_for(self.recall()), now, schedule):
            return
        retry = Retry.recalled(self.recall(), now, schedule)
        if retry is None or retry.is_due(now, schedule):
            asked = self.engine, self.settings, now.date()
            report = self.fetcher(*asked, retry.series_ids) if retry else self.fetcher(*asked)
            log.info("Ingested %s", report.summary())
            for failure in report.skipped:
                log.warning("%s", failure)
            retry = Retry.after(report, retry, now, schedule) if report.failures else None
            self.remember(memory.RETRY, retry.as_text() if retry else None)
        if retry:
            self.fetch_failures = tuple(retry.notes)
            raise DataError(retry.detail)
        self.remember(memory.INGESTED_FOR, ingest_day(now, schedule).isoformat())

    def ingest_folder(self, folder: Path) -> None:
        """All of it or none, since files that arrive together belong together."""
        now, schedule = self.now(), self.settings.schedule
        settle = timedelta(minutes=schedule.settle_minutes)
        arrivals = Arrivals.from_text(self.recall().get(memory.ARRIVALS)).look(folder, now, settle)
        self.remember(memory.ARRIVALS, arrivals.as_text())
        if not arrivals.unfinished:
            series = read_path(folder)
            arrivals = arrivals.checked(folder, now)
        if not arrivals.unfinished:
            log.info("Ingested %s", ingest(self.engine, series, now.date()).summary())
            self.remember(memory.INGESTED_FOR, ingest_day(now, schedule).isoformat())
        elif arrivals.waited(now) < settle:
            log.info("Nothing in %s is read yet. %s", folder, arrivals.reasons())
        else:
            raise DataError(
                f"Nothing in {folder} is read, because a file seems unfinished. {arrivals.reasons()} Copy it "
                "again. If it is whole, end its last line with a line break, or set schedule.settle_minutes "
                "to 0."
            )

    def publish_latest(self) -> None:
        """A kill can come between storing a run and writing its folder."""
        for run in scheduled_runs(self.engine)[:1]:
            if not (folder := run_folder(self.settings, run.name)).exists():
                publish(briefing_files(self.engine, run), folder)

    def run_what_is_owed(self) -> None:
        model, ready = readiness(self.engine, self.settings.run, self.now().date())
        if ready.complete is None:
            raise DataError(f"The store lacks {listed(list(ready.awaited))}. See `prism data sources`.")

        late = {}
        if ready.overdue(self.now().date()):
            late[str(ready.next_quarter)] = (
                f"The data for {ready.next_quarter} are overdue",
                f"They are normally all out by {ready.due}, but {listed(list(ready.awaited))} must still "
                "come. The run waits for them. To forecast from what there is, use `prism run --email`.",
            )
        self.alerts.set_all("overdue", late)

        first = pd.Period(self.recall().get(memory.first_quarter_name(model), ready.complete))
        self.remember(memory.first_quarter_name(model), str(first))
        done = {run.quarter for run in scheduled_runs(self.engine, model)}
        owed = quarters_owed(first, ready.complete, done, self.settings.schedule.catch_up_quarters)
        self.alerts.end_all("run", but=map(str, owed))
        for quarter in owed:
            with self.alerts.watching(f"run {quarter}", f"The run on data through {quarter} failed"):
                self.run(quarter, overtaken=quarter < ready.complete)
            self.remember(memory.UNFINISHED, None)

    def run(self, quarter: pd.Period, overtaken: bool) -> None:
        self.count_start(quarter)
        log.info("Starting the run on data through %s.", quarter)
        request = RunRequest.of(
            self.settings,
            end=str(quarter),
            update=True,
            scheduled=True,
            email=bool(self.settings.mail.recipients),
            note=f"This briefing is late. It uses today's data, cut at {quarter}." if overtaken else "",
            fetch_failures=self.fetch_failures,
        )
        try:
            run = pipeline.run(self.engine, self.settings, request, self.now())
        except IntegrityError:  # the lock went with a lost connection, and the quarter's slot is taken
            log.info("Another scheduler finished that run first.")
            return
        log.info("Run %s is %s: %s", run.run_id, run.status, run_folder(self.settings, run.run_id))

    def update_nowcast(self) -> None:
        fingerprint = nowcasting.data_fingerprint(self.engine)
        if fingerprint != self.recall().get(memory.NOWCAST_OF):
            if nowcasting.update(self.engine, self.now().date()):
                log.info("The nowcast is updated.")
            self.remember(memory.NOWCAST_OF, fingerprint)

    def update_forecast(self) -> None:
        if not self.settings.schedule.updates:
            return
        now, fingerprint = self.now(), nowcasting.data_fingerprint(self.engine, series_of(self.settings.run))
        day, _, seen = self.recall().get(memory.UPDATE_TRIED, f"{date.min}").partition(" ")
        if made := update_if_due(
            self.engine, self.settings, now, date.fromisoformat(day), fingerprint != seen
        ):
            log.info("Run %s is an update. %s", made.run.record.name, made.sentence)
        self.remember(memory.UPDATE_TRIED, f"{ingest_day(now, self.settings.schedule)} {fingerprint}")

    def count_start(self, quarter: pd.Period) -> None:
        """A run that is killed every time, as for want of memory, never gets to report a failure."""
        unfinished = int(self.recall().get(memory.UNFINISHED, 0))
        if unfinished >= INTERRUPTIONS_BEFORE_ALERT:
            detail = f"It was killed {unfinished} times in a row. Check the machine's memory and time limits."
            self.alerts.begin(f"run {quarter}", f"The run on data through {quarter} keeps stopping", detail)
            self.send_mail()
        self.remember(memory.UNFINISHED, str(unfinished + 1))

    def send_mail(self) -> None:
        self.empty_outbox()
        # Both depend on what has just gone.
        reporting.report_undelivered(self.alerts)
        with self.alerts.watching("corrections", "The mailed data could not be checked for corrections"):
            reporting.report_corrections(self.alerts)
        if self.alerts.queue_mail():
            self.empty_outbox()

    def empty_outbox(self) -> None:
        for d in send_waiting(self.engine, self.settings.mail, self.clock):
            log.info("Mail '%s' to %s: %s. %s", d.subject, d.recipient, d.status, d.error)

    def now(self) -> datetime:
        return self.clock().astimezone(self.settings.schedule.timezone)

    def recall(self) -> dict[str, str]:
        with reading(self.engine) as connection:
            return read_state(connection)

    def remember(self, name: str, value: str | None) -> None:
        with writing(self.engine) as connection:
            write_state(connection, name, value)
