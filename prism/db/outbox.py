"""Mail, and who has it. Call these inside `database.reading` or `database.writing`."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from sqlalchemy import Connection, insert, select, update

from prism.db.run_schema import deliveries, mails
from prism.db.scheduler_state import read_state, write_state

# Unanswered: handed to the server once, with no reply. Unconfirmed: twice, and so not sent again unasked.
Status = Literal["waiting", "sent", "unanswered", "unconfirmed", "refused", "cancelled", "replaced"]
DUE: tuple[Status, ...] = ("waiting", "unanswered")
UNSENT: tuple[Status, ...] = (*DUE, "unconfirmed", "refused")
REACHED: tuple[Status, ...] = ("sent", "unanswered", "unconfirmed")  # as far as anyone can tell
_PAUSED = "paused mail"
_d = deliveries.c


@dataclass(frozen=True)
class Delivery:
    mail_id: int
    recipient: str
    status: Status
    attempts: int
    last_attempt: datetime | None
    error: str
    key: str
    subject: str
    created: datetime


def add_mail(
    connection: Connection, key: str, subject: str, content: bytes, recipients: Iterable[str], now: datetime
) -> int:
    """Queues a mail for those who have never been given the mail of this `key`. Returns its id."""
    mail_id = connection.scalar(select(mails.c.id).where(mails.c.key == key))
    if mail_id is None:
        row = {"key": key, "created": now, "subject": subject, "content": content}
        mail_id = connection.execute(insert(mails).returning(mails.c.id), row).scalar_one()
    known = {name.lower() for name in connection.scalars(select(_d.recipient).where(_d.mail_id == mail_id))}
    for recipient in recipients:
        if recipient.lower() not in known:
            known.add(recipient.lower())
            fresh = {"mail_id": mail_id, "recipient": recipient, "status": "waiting"}
            connection.execute(insert(deliveries), fresh | {"attempts": 0, "error": ""})
    return mail_id


def read_content(connection: Connection, mail_id: int) -> bytes:
    return bytes(connection.execute(select(mails.c.content).where(mails.c.id == mail_id)).scalar_one())


def list_deliveries(connection: Connection, *statuses: Status, key: str | None = None) -> list[Delivery]:
    """The oldest mail first. A `key` also finds its later versions, which add a number to it."""
    query = select(deliveries, mails.c.key, mails.c.subject, mails.c.created).join(mails)
    if statuses:
        query = query.where(_d.status.in_(statuses))
    if key is not None:
        query = query.where((mails.c.key == key) | mails.c.key.startswith(f"{key} "))
    return [
        Delivery(**row) for row in connection.execute(query.order_by(_d.mail_id, _d.recipient)).mappings()
    ]


def record_attempt(
    connection: Connection, delivery: Delivery, status: Status, error: str, now: datetime
) -> None:
    """A failure does not bring back a delivery that was withdrawn meanwhile."""
    this = update(deliveries).where(_d.mail_id == delivery.mail_id, _d.recipient == delivery.recipient)
    if status != "sent":
        this = this.where(_d.status.in_([*DUE, "unconfirmed"]))
    connection.execute(this.values(status=status, error=error, attempts=_d.attempts + 1, last_attempt=now))


def change_status(
    connection: Connection,
    mail_id: int,
    old: Iterable[Status],
    new: Status,
    recipient: str | None = None,
    error: str | None = None,
) -> int:
    """Returns how many deliveries were changed."""
    these = update(deliveries).where(_d.mail_id == mail_id, _d.status.in_(list(old)))
    if recipient:
        these = these.where(_d.recipient == recipient)
    if error is not None:
        these = these.values(error=error)
    return connection.execute(these.values(status=new)).rowcount


def paused_mails(connection: Connection) -> set[int]:
    """Those that go only when someone asks."""
    return set(map(int, read_state(connection).get(_PAUSED, "").split()))


def pause(connection: Connection, mail_ids: Iterable[int]) -> None:
    """These, and no others."""
    write_state(connection, _PAUSED, " ".join(map(str, sorted(set(mail_ids)))) or None)


def resume(connection: Connection, mail_id: int) -> None:
    if mail_id in (paused := paused_mails(connection)):
        pause(connection, paused - {mail_id})
