"""Which briefings go into the outbox, and when."""

import hashlib
import json
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from sqlalchemy import Connection, Engine

from prism.db.database import reading, writing
from prism.db.locks import exclusive
from prism.db.outbox import Delivery, change_status, list_deliveries, read_content
from prism.db.runs import RunRecord, read_files, set_status
from prism.errors import PrismError, StoreError
from prism.reports.folders import MANIFEST, publish
from prism.reports.mail.compose import Mail, as_read, briefing_mail, prefaced
from prism.runs.clock import utc_now
from prism.runs.history import day_of_data, find_run, require_newest, versions_of
from prism.runs.outbox import check_can_mail, queue, send_waiting
from prism.settings import MailSettings, Settings


@dataclass(frozen=True)
class Mailing:
    """What became of a mail."""

    sent: tuple[str, ...]  # in a dry run, those who would be sent it
    skipped: tuple[str, ...] = ()  # they have it already
    failures: tuple[str, ...] = ()  # each with its cause and fix
    eml: Path | None = None  # the file that a dry run wrote

    @classmethod
    def of(cls, deliveries: Sequence[Delivery], skipped: tuple[str, ...] = ()) -> "Mailing":
        failed: dict[tuple[int, str], list[str]] = {}
        for d in deliveries:
            if d.status != "sent":
                failed.setdefault((d.mail_id, d.error or "It was cancelled"), []).append(d.recipient)
        failures = tuple(
            f"Not sent to {', '.join(names)}. {error.rstrip('.')}. Try again with `prism mail retry {mail}`."
            for (mail, error), names in failed.items()
        )
        return cls(tuple(d.recipient for d in deliveries if d.status == "sent"), skipped, failures)


def run_folder(settings: Settings, run_id: str) -> Path:
    """Where a briefing goes when no other place is asked for."""
    return settings.home / "runs" / run_id


def publish_run(run: RunRecord, briefing: Mapping[str, bytes], folder: Path) -> None:
    try:
        publish(briefing, folder)
    except PrismError as error:
        raise PrismError(f"{error} The run is stored: `prism runs export {run.name}` writes it.") from None


def subject_of(run: RunRecord) -> str:
    # The title may be the same every quarter, and a trial must not pass for the real thing.
    marks = ["sample data"] * (run.source == "sample") + ["quick run"] * run.quick
    marks += [f"version {run.version}"] * (run.version > 1)
    marks += [f"update of {day_of_data(run)}"] if run.data_version > 1 else []
    return f"{run.manifest['title']} ({', '.join([f'data through {run.data_through}', *marks])})"


def mail_key(briefing: Mapping[str, bytes]) -> str:
    """A briefing is known by its PDF, so one that is mailed again, even from a copy, reaches nobody twice."""
    return f"briefing {hashlib.sha256(briefing['briefing.pdf']).hexdigest()}"


def check_can_deliver(settings: Settings) -> None:
    check_can_mail(settings.mail)
    if settings.schedule.approval:
        reviewers_of(settings.mail)


def reviewers_of(settings: MailSettings) -> tuple[str, ...]:
    if not (reviewers := settings.reviewers or settings.operators):
        raise PrismError(
            "A draft has nobody to go to. Set mail.reviewers in prism.toml, or PRISM_MAIL__REVIEWERS."
        )
    return reviewers


def draft_mail(
    files: Mapping[str, bytes], run: RunRecord, settings: MailSettings, now: datetime
) -> tuple[str, Mail]:
    """With its key, which is not the briefing's: a reviewer who is also a recipient gets both."""
    preface = (
        "This is a draft for review. The recipients get nothing until someone runs "
        f"`prism runs release {run.run_id}@{run.version}`."
    )
    to_reviewers = settings.model_copy(update={"recipients": reviewers_of(settings)})
    mail = briefing_mail(prefaced(files, preface), to_reviewers, now, subject=f"Draft: {subject_of(run)}")
    return f"draft of {mail_key(files)}", mail


def queue_run(connection: Connection, run: RunRecord, settings: MailSettings, now: datetime) -> None:
    """For the recipients, or for the reviewers if it is a draft."""
    files = read_files(connection, run.run_id, run.folder("briefing"))
    if run.status == "draft":
        key, mail = draft_mail(files, run, settings, now)
    else:
        key, mail = mail_key(files), briefing_mail(files, settings, now, subject=subject_of(run))
    _queue_version(connection, key, mail, False, now)


def preview(engine: Engine, key: str, mail: Mail, correction: bool, eml: Path) -> Mailing:
    """Writes the mail that `send` would deliver, and says to whom."""
    publish({eml.name: mail.content}, eml.parent)
    with reading(engine) as connection:
        return Mailing(*_lacking_and_having(connection, key, mail, correction), eml=eml)


def send(engine: Engine, key: str, mail: Mail, correction: bool, settings: MailSettings) -> Mailing:
    # Under the senders' lock, so that no delivery is replaced while it is on its way.
    with exclusive(engine, "outbox", wait=True), writing(engine) as connection:
        lacking, having = _lacking_and_having(connection, key, mail, correction)
        mail_id = _queue_version(connection, key, mail, correction, utc_now())
    send_waiting(engine, settings)
    with reading(engine) as connection:
        ours = [d for d in list_deliveries(connection, key=key) if d.mail_id == mail_id]
    return Mailing.of([d for d in ours if d.recipient.lower() in map(str.lower, lacking)], having)


def _versions(connection: Connection, key: str, mail: Mail, *headers: str) -> dict[int, bool]:
    """For each mail of this briefing, whether it has the text and these headers of `mail`."""
    numbers = {delivery.mail_id for delivery in list_deliveries(connection, key=key)}
    return {
        n: as_read(read_content(connection, n), *headers) == as_read(mail.content, *headers) for n in numbers
    }


def _lacking_and_having(
    connection: Connection, key: str, mail: Mail, correction: bool
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Any version of a briefing counts as having it, but only a correction itself as having that."""
    sent = list_deliveries(connection, "sent", key=key)
    same = _versions(connection, key, mail, "Subject") if correction else {}
    reached = {d.recipient.lower() for d in sent if same.get(d.mail_id, True)}
    having = tuple(name for name in mail.recipients if name.lower() in reached)
    return tuple(name for name in mail.recipients if name not in having), having


def _queue_version(
    connection: Connection, key: str, mail: Mail, correction: bool, now: datetime
) -> int | None:
    """Queues this very message for those who lack it, in place of any other that has yet to reach them."""
    lacking, _ = _lacking_and_having(connection, key, mail, correction)
    if not lacking:
        return None
    same, earlier = (
        _versions(connection, key, mail, "Subject", "From", "To"),
        list_deliveries(connection, key=key),
    )
    # A message that is stored already is used again, so that a repeat keeps its Message-ID.
    fresh_key = f"{key} {len(same) + 1}" if same else key
    version_key = next((d.key for d in earlier if same[d.mail_id]), fresh_key)
    mail_id = queue(connection, version_key, replace(mail, recipients=lacking), now)
    for d in earlier:
        if d.recipient.lower() in map(str.lower, lacking):
            if d.mail_id == mail_id:
                change_status(connection, mail_id, ["replaced"], "waiting", d.recipient)
            else:
                change_status(
                    connection, d.mail_id, ["waiting", "refused", "cancelled"], "replaced", d.recipient
                )
    return mail_id


def run_in_folder(engine: Engine, folder: Path, briefing: Mapping[str, bytes]) -> RunRecord | None:
    """The stored run whose briefing this is, if there is one. A manifest can outlast its briefing."""
    with suppress(OSError, ValueError, KeyError, TypeError, StoreError):
        run = find_run(engine, str(json.loads((folder / MANIFEST).read_bytes())["run_id"]))
        for version in versions_of(engine, run):
            if mail_key(briefing).endswith(version.manifest["files"]["briefing.pdf"]):
                return version
    return None


def mail_summary(engine: Engine, briefing: Mapping[str, bytes]) -> str:
    """Such as '3 sent, 1 waiting'."""
    with reading(engine) as connection:
        deliveries = list_deliveries(connection, key=mail_key(briefing))
    counts = Counter(delivery.status for delivery in deliveries)
    return ", ".join(f"{count} {status}" for status, count in counts.items()) or "none"


def how_to_release(run: RunRecord) -> str:
    diagnostics, accept = run.manifest["diagnostics"], f"it as it is with `prism runs release {run.run_id}`."
    warned = " ".join(diagnostics["warnings"])
    failed = diagnostics.get("failed_checks", [])
    if any(name in warned for name in failed):  # more draws would not help
        names = ", ".join(f'"{name}"' for name in failed)
        return f"Accept {accept} With `accepted_checks = [{names}]` under [run], these hold no later run."
    return f"Estimate again with more draws, or accept {accept}"


def release(engine: Engine, run: RunRecord, settings: MailSettings, now: datetime, email: bool) -> None:
    """Approves a draft, or lifts a hold. With `email`, the briefing is queued in the same step."""
    with exclusive(
        engine, "revise", wait=True
    ):  # or the approval could fall on a version that nobody has read
        require_newest(engine, run)
        if run.accepted:
            raise PrismError(f"Run {run.run_id} is not held. To mail it, use `prism mail send {run.run_id}`.")
        if email:
            check_can_mail(settings)
        with writing(engine) as connection:
            set_status(connection, run.run_id, "released")
            if email:
                queue_run(connection, replace(run, status="released"), settings, now)
