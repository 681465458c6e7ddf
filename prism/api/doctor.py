"""`prism.doctor`. It is no method of the store, as the store may be what does not open."""

import shutil
from collections.abc import Callable, Iterator
from datetime import date
from functools import partial

import pandas as pd

from prism.db.database import describe, opened, writing
from prism.db.scheduler_state import write_state
from prism.db.vintages import list_series
from prism.delivery.mail.smtp import check_server
from prism.errors import PrismError, listed
from prism.ingestion.probes import probe_sources
from prism.ingestion.unfetched import unfetched
from prism.progress import Progress, quietly
from prism.reports.folders import check_writable
from prism.runs.redaction import redact
from prism.scheduler.preflight import named_checks
from prism.settings import MailSettings, Settings, load_settings

LITTLE_SPACE = 300 * 10**6  # a run, with its cache of draws, can take this much
Result = tuple[str, str]  # the status and the detail


def doctor(fetch: bool = False, progress: Progress = quietly) -> pd.DataFrame:
    """Tries the store, the sources, the mail server and what the settings name. It stores and mails nothing.

    The table has the columns check, status and detail. The status is ok, skipped, warning or failed, and
    the detail of the last two says what to change.

    Parameters:
        fetch: Also call each source.
        progress: Called with a stage and the fraction of it that is done.

    Examples:
        >>> prism.doctor().set_index("check")["status"][["Store", "Sources"]].tolist()
        ['ok', 'skipped']
    """
    settings = load_settings()
    rows = [
        ("Store", *_tried(partial(_store, settings))),
        *_sources(settings, fetch, progress),
        ("Mail", *_tried(partial(_mail, settings.mail))),
        *((name, *_tried(partial(_ok, check, settings))) for name, check in named_checks(settings).items()),
    ]
    shown = [(check, status, redact(detail, settings)) for check, status, detail in rows]
    return pd.DataFrame(shown, columns=["check", "status", "detail"])


def _tried(check: Callable[[], Result]) -> Result:
    try:
        return check()
    except PrismError as error:
        return "failed", str(error)


def _ok(check: Callable[[Settings], str], settings: Settings) -> Result:
    return "ok", check(settings)


def _store(settings: Settings) -> Result:
    with opened(settings.store_url) as engine, writing(engine) as connection:
        for value in "tried", None:
            write_state(connection, "doctor", value)
        text = f"{describe(engine.url)} can be written to, and has {len(list_series(connection))} series."
        lacking = unfetched(connection)
    check_writable(settings.home / "runs")
    if settings.home.is_dir() and (free := shutil.disk_usage(settings.home).free) < LITTLE_SPACE:
        return "warning", f"{text} The disk of {settings.home} has only {free // 10**6} MB free: make room."
    if lacking:
        return "warning", f"{text} No fetch has brought {listed(lacking)}: try `prism ingest --fetch` again."
    return "ok", text


def _sources(settings: Settings, fetch: bool, progress: Progress) -> Iterator[tuple[str, str, str]]:
    if not fetch:
        yield "Sources", "skipped", "`prism doctor --fetch` calls each of them."
        return
    for name, failure, detail in probe_sources(settings.sources, date.today(), progress):
        status = "ok" if not failure else "warning" if detail else "failed"
        yield name, status, f"{failure} {detail}".strip()


def _mail(mail: MailSettings) -> Result:
    if not (mail.host or mail.recipients or mail.operators):
        return "skipped", "No server is set. To mail briefings, fill in [mail] in prism.toml."
    text = f"{check_server(mail)} takes mail from {mail.sender}. `prism mail test` sends one."
    if unset := [f"mail.{name}" for name in ("recipients", "operators") if not getattr(mail, name)]:
        return "warning", f"{text} Set {listed(unset)} too."
    return "ok", text
