"""Telling the operator: once when a problem begins, and once a week while it lasts."""

import logging
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from pathlib import Path

from sqlalchemy import Engine

from prism.clock import Clock
from prism.db.database import writing
from prism.db.outbox import list_deliveries
from prism.db.scheduler_state import close_problem, list_problems, open_problem
from prism.delivery.mail.compose import alert_mail
from prism.delivery.mail.smtp import MailError, Unanswered, send_directly
from prism.delivery.outbox import queue
from prism.errors import PrismError
from prism.runs.redaction import redact
from prism.scheduler.advice import without_flags
from prism.scheduler.timing import is_first_pass_of_day
from prism.settings import Settings

log = logging.getLogger(__name__)
REMINDER = timedelta(days=7)
_BETWEEN_STORE_ALERTS = timedelta(hours=23, minutes=30)  # a day, even if a timer is early


def explain(error: Exception) -> str:
    if isinstance(error, PrismError):
        return without_flags(str(error))
    log.error("An unexpected error", exc_info=error)
    return f"{type(error).__name__}: {error}. The scheduler's log has the traceback."


@dataclass(frozen=True)
class Alerts:
    """A problem's key is its kind, or its kind and a name, such as 'run 2026Q1'."""

    engine: Engine
    settings: Settings
    clock: Clock

    def begin(self, key: str, summary: str, detail: str) -> None:
        summary, detail = (redact(text, self.settings).replace("\0", "") for text in (summary, detail))
        log.warning("%s. %s", summary, detail)
        with writing(self.engine) as connection:
            open_problem(connection, key, summary, detail, self.clock())

    def end_all(self, kind: str, but: Iterable[str] = ()) -> None:
        lasting = {f"{kind} {name}" for name in but}
        with writing(self.engine) as connection:
            for problem in list_problems(connection):
                if problem.key.startswith(f"{kind} ") and problem.key not in lasting:
                    close_problem(connection, problem.key, self.clock())

    def set_all(self, kind: str, problems: Mapping[str, tuple[str, str]]) -> None:
        """Makes these, each a summary and its detail by name, the only problems of their kind."""
        self.end_all(kind, but=problems)
        for name, (summary, detail) in problems.items():
            self.begin(f"{kind} {name}", summary, detail)

    @contextmanager
    def watching(self, key: str, summary: str) -> Iterator[None]:
        """A failure of the block becomes a problem, and the pass goes on. Its success ends that problem."""
        try:
            yield
        except Exception as error:
            self.begin(key, summary, explain(error))
        else:
            with writing(self.engine) as connection:
                close_problem(connection, key, self.clock())

    def queue_mail(self) -> bool:
        """Says whether there was anything new to tell."""
        now, settings, told = self.clock(), self.settings.mail, False
        if not (settings.operators and settings.sender):
            return False
        with writing(self.engine) as connection:
            for problem in list_problems(connection):
                week = max(0, (now - problem.began) // REMINDER)
                if not list_deliveries(connection, key=(key := f"alert {problem.id} {week}")):
                    summary = (
                        f"Since {problem.began:%Y-%m-%d}: {problem.summary}" if week else problem.summary
                    )
                    queue(connection, key, alert_mail(summary, problem.detail, settings, now), now)
                    told = True
        return told


def prepare_marker(settings: Settings) -> None:
    """An empty file, whose time is that of the last alert without the store. A full disk can still set it."""
    with suppress(OSError):
        settings.home.mkdir(parents=True, exist_ok=True)
        _marker(settings).touch(exist_ok=False)
        os.utime(_marker(settings), (0, 0))


def alert_without_store(settings: Settings, now: datetime, detail: str) -> None:
    """The outbox is in the store, so this goes straight to the server, once a day."""
    if not settings.mail.operators:
        return
    marker = _marker(settings)
    try:
        last = marker.stat().st_mtime
        if abs(now.timestamp() - last) < _BETWEEN_STORE_ALERTS.total_seconds():
            return
        os.utime(marker, (now.timestamp(),) * 2)
    except OSError:  # nothing can be remembered, so the clock has to decide
        last = None
        if not is_first_pass_of_day(now, settings.schedule):
            return
    mail = alert_mail("The scheduler cannot use its store", redact(detail, settings), settings.mail, now)
    told = False
    for operator in mail.recipients:
        try:
            send_directly(replace(mail, recipients=(operator,)), settings.mail)
            told = True
        except MailError as error:
            log.error("Cannot alert %s: %s", operator, error)
            told |= isinstance(error, Unanswered)
    if not told and last is not None:
        with suppress(OSError):
            os.utime(marker, (last, last))


def _marker(settings: Settings) -> Path:
    return settings.home / ".store-alert"
