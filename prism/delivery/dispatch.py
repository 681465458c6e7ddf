"""The one way into the outbox for a briefing. The version's state is checked in the same transaction."""

from dataclasses import replace
from datetime import datetime
from pathlib import Path

from sqlalchemy import Connection, Engine

from prism.clock import utc_now
from prism.db.database import reading, writing
from prism.db.locks import exclusive
from prism.db.outbox import change_status, list_deliveries, read_content, resume
from prism.db.runs import RunRecord, set_status
from prism.delivery.addressing import Outgoing, address
from prism.delivery.mail.compose import Mail, as_read
from prism.delivery.mailing import Mailing
from prism.delivery.outbox import check_can_mail, queue, send_waiting
from prism.delivery.provenance import stored_briefing
from prism.delivery.states import require
from prism.delivery.versions import version_of
from prism.delivery.withdrawal import replace_delivery, withdraw_outdated, withdraw_rivals
from prism.errors import PrismError
from prism.reports.folders import publish
from prism.settings import MailSettings


def enter_version(
    connection: Connection, run: RunRecord, settings: MailSettings, now: datetime, email: bool
) -> None:
    """Call it in the transaction that stores or releases a version. A draft goes to the reviewers."""
    if email and run.status != "held":
        outgoing = address(connection, stored_briefing(connection, run), settings, now)
        _queue(connection, outgoing, settings, now)
    else:
        withdraw_outdated(connection)


def release(engine: Engine, run: RunRecord, settings: MailSettings, now: datetime, email: bool) -> None:
    """Approves a draft, or lifts a hold. With `email`, the briefing is queued in the same step."""
    # Without the lock, a revision that is under way would store this version's old status.
    with exclusive(engine, "revise", wait=True), writing(engine) as connection:
        require(version_of(connection, run), "release")
        set_status(connection, run.run_id, "released")
        enter_version(connection, replace(run, status="released"), settings, now, email)


def send(
    engine: Engine, outgoing: Outgoing, settings: MailSettings, correction: bool, approval: bool
) -> Mailing:
    """Under `approval`, files that show no stored version are refused: nobody can have released them."""
    if approval and not (outgoing.briefing.own or outgoing.briefing.rests_on):
        raise PrismError(
            "Briefings need approval, and this one is from no run in the store, so nothing was mailed. Give "
            "a released run, or a scenario on one. To mail these files without approval, set "
            "PRISM_SCHEDULE__APPROVAL=false for this command."
        )
    # Under the senders' lock, so that nobody is given another wording while the first is on its way.
    with exclusive(engine, "outbox", wait=True), writing(engine) as connection:
        lacking, having = _lacking_and_having(connection, outgoing, correction)
        mail_id = _queue(connection, outgoing, settings, utc_now(), correction)
    send_waiting(engine, settings)
    with reading(engine) as connection:
        ours = [d for d in list_deliveries(connection, key=outgoing.key) if d.mail_id == mail_id]
    return Mailing.of([d for d in ours if d.recipient.lower() in map(str.lower, lacking)], having)


def preview(engine: Engine, outgoing: Outgoing, correction: bool, eml: Path) -> Mailing:
    """Writes the mail that `send` would deliver, and says to whom."""
    publish({eml.name: outgoing.mail.content}, eml.parent)
    with reading(engine) as connection:
        return Mailing(*_lacking_and_having(connection, outgoing, correction), eml=eml)


def _queue(
    connection: Connection,
    outgoing: Outgoing,
    settings: MailSettings,
    now: datetime,
    correction: bool = False,
) -> int | None:
    """Returns the mail's number, or None if everyone has the briefing."""
    own = outgoing.briefing.own
    for run in outgoing.briefing.rests_on:
        require(version_of(connection, run), "mail")
    if version := own and version_of(connection, own):
        require(version, outgoing.event)
    check_can_mail(settings)
    lacking, _ = _lacking_and_having(connection, outgoing, correction)
    if not lacking:
        return None
    mail_id = _queue_wording(connection, outgoing.key, replace(outgoing.mail, recipients=lacking), now)
    resume(connection, mail_id)
    if version and outgoing.event == "mail" and not version.is_page:
        withdraw_rivals(connection, version.run, lacking)
    withdraw_outdated(connection)
    return mail_id


def _queue_wording(connection: Connection, key: str, mail: Mail, now: datetime) -> int:
    """Queues this very message, in place of any other of the briefing that has yet to reach its readers."""
    same = _wordings(connection, key, mail, "Subject", "From", "To")
    earlier = list_deliveries(connection, key=key)
    # A message that is stored already is used again, so that a repeat keeps its Message-ID.
    fresh_key = f"{key} {len(same) + 1}" if same else key
    mail_id = queue(connection, next((d.key for d in earlier if same[d.mail_id]), fresh_key), mail, now)
    for d in earlier:
        if d.recipient.lower() in map(str.lower, mail.recipients):
            if d.mail_id == mail_id:
                change_status(connection, mail_id, ["replaced"], "waiting", d.recipient)
            else:
                replace_delivery(connection, d)
    return mail_id


def _wordings(connection: Connection, key: str, mail: Mail, *headers: str) -> dict[int, bool]:
    """For each mail of this briefing, whether it has the text and these headers of `mail`."""
    numbers = {delivery.mail_id for delivery in list_deliveries(connection, key=key)}
    return {
        n: as_read(read_content(connection, n), *headers) == as_read(mail.content, *headers) for n in numbers
    }


def _lacking_and_having(
    connection: Connection, outgoing: Outgoing, correction: bool
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Any wording of a briefing counts as having it, but only a correction itself as having that."""
    key, mail = outgoing.key, outgoing.mail
    sent = list_deliveries(connection, "sent", key=key)
    same = _wordings(connection, key, mail, "Subject") if correction else {}
    reached = {d.recipient.lower() for d in sent if same.get(d.mail_id, True)}
    having = tuple(name for name in mail.recipients if name.lower() in reached)
    return tuple(name for name in mail.recipients if name not in having), having
