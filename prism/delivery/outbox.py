"""Mail is stored first and sent afterwards, so that a failed send costs nothing but a retry."""

from dataclasses import dataclass, replace
from datetime import datetime

from sqlalchemy import Connection, Engine

from prism.clock import Clock, utc_now
from prism.db import outbox
from prism.db.database import reading, writing
from prism.db.locks import exclusive
from prism.db.outbox import DUE, Delivery, Status
from prism.delivery.keys import briefing_of
from prism.delivery.mail.compose import Mail
from prism.delivery.mail.smtp import (
    Interrupted,
    MailError,
    NotAccepted,
    Send,
    Unanswered,
    check_settings,
    connect,
)
from prism.delivery.withdrawal import withdraw_outdated
from prism.settings import MailSettings

_IF_UNANSWERED: dict[Status, Status] = {"waiting": "unanswered", "unanswered": "unconfirmed"}
_NO_RECORD = "The mail was being sent when prism stopped, so it may have arrived."


def check_can_mail(settings: MailSettings) -> None:
    check_settings(settings)
    if not settings.recipients:
        raise MailError(
            "Mail has nobody to go to. Set mail.recipients in prism.toml, or PRISM_MAIL__RECIPIENTS."
        )


def queue(connection: Connection, key: str, mail: Mail, now: datetime) -> int:
    """The same `key` again reaches only new recipients, with the message as it first was."""
    return outbox.add_mail(connection, key, mail.subject, mail.content, mail.recipients, now)


def pause_briefings(connection: Connection) -> None:
    """A restored store cannot know whether its waiting mail was then sent, or its version superseded."""
    outbox.pause(
        connection, (d.mail_id for d in outbox.list_deliveries(connection, *DUE) if briefing_of(d.key))
    )


def send_waiting(engine: Engine, settings: MailSettings, clock: Clock = utc_now) -> list[Delivery]:
    """Tries each delivery that is due, and returns them as they then stand.

    If the server's reply is lost, or cannot be recorded, the mail goes once more. Nobody gets a third copy.
    """
    with exclusive(engine, "outbox", wait=True):
        with writing(engine) as connection:
            paused = outbox.paused_mails(connection)
            due = outbox.list_deliveries(connection, *DUE)
            tried = {(d.mail_id, d.recipient) for d in due if d.mail_id not in paused}
            withdraw_outdated(connection)
            left = [d for d in outbox.list_deliveries(connection, *DUE) if (d.mail_id, d.recipient) in tried]
        sender = _Sender(engine, settings, clock, left)
        while sender.left:
            sender.send_some()
        with reading(engine) as connection:
            return [d for d in outbox.list_deliveries(connection) if (d.mail_id, d.recipient) in tried]


@dataclass
class _Sender:
    engine: Engine
    settings: MailSettings
    clock: Clock
    left: list[Delivery]

    def send_some(self) -> None:
        """Takes deliveries off `left` for as long as one connection lasts."""
        first = self.left[0]
        try:
            with connect(self.settings) as send:
                while self.left:
                    self.send_next(send)
        except Unanswered as error:
            delivery, status = self.left[0], _IF_UNANSWERED[self.left[0].status]
            self.record(status, str(error))
            if status in DUE:  # last, so that it keeps nobody else waiting
                self.left.append(replace(delivery, status=status))
        except MailError as error:
            # Servers hang up after so many messages, so only a failure on a new connection counts.
            if self.left[0] is first:
                for _ in range(1 if isinstance(error, Interrupted) else len(self.left)):
                    self.record(self.left[0].status, str(error))

    def send_next(self, send: Send) -> None:
        delivery = self.left[0]
        before, meanwhile = delivery.status, _IF_UNANSWERED[delivery.status]
        # Written first: after a kill or with a full disk, this is all that the store will know.
        if not self.change(before, meanwhile, _NO_RECORD):
            self.left.pop(0)  # it has just been withdrawn
            return
        with reading(self.engine) as connection:
            content = outbox.read_content(connection, delivery.mail_id)
        try:
            send(delivery.recipient, content)
        except NotAccepted as answer:
            self.record("refused" if answer.for_good else before, str(answer))
        except MailError as error:
            if not isinstance(error, Unanswered):
                self.change(meanwhile, before, str(error))
            raise
        else:
            self.record("sent")

    def change(self, old: Status, new: Status, error: str) -> bool:
        delivery = self.left[0]
        with writing(self.engine) as connection:
            return bool(
                outbox.change_status(connection, delivery.mail_id, [old], new, delivery.recipient, error)
            )

    def record(self, status: Status, error: str = "") -> None:
        with writing(self.engine) as connection:
            outbox.record_attempt(connection, self.left.pop(0), status, error, self.clock())
