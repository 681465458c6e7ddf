"""Mail is stored first and sent afterwards, so that a failed send costs nothing but a retry."""

from datetime import datetime

from sqlalchemy import Connection, Engine

from prism.db import outbox
from prism.db.database import reading, writing
from prism.db.locks import exclusive
from prism.db.outbox import Delivery
from prism.reports.mail.compose import Mail
from prism.reports.mail.smtp import MailError, NotAccepted, check_settings, connect
from prism.runs.clock import Clock, utc_now
from prism.settings import MailSettings


def check_can_mail(settings: MailSettings) -> None:
    check_settings(settings)
    if not settings.recipients:
        raise MailError(
            "Mail has nobody to go to. Set mail.recipients in prism.toml, or PRISM_MAIL__RECIPIENTS."
        )


def queue(connection: Connection, key: str, mail: Mail, now: datetime) -> int:
    """The same `key` again reaches only new recipients, with the message as it first was."""
    return outbox.add_mail(connection, key, mail.subject, mail.content, mail.recipients, now)


def send_waiting(engine: Engine, settings: MailSettings, clock: Clock = utc_now) -> list[Delivery]:
    """Tries each waiting delivery once, and returns them as they then stand.

    Each recipient is a transaction of its own, recorded at once. A kill can thus repeat one at most.
    """
    with exclusive(engine, "outbox", wait=True):
        with reading(engine) as connection:
            waiting = outbox.list_deliveries(connection, "waiting")
        left = list(waiting)
        while left:
            _send_some(engine, settings, clock, left)
        tried = {(delivery.mail_id, delivery.recipient) for delivery in waiting}
        with reading(engine) as connection:
            return [d for d in outbox.list_deliveries(connection) if (d.mail_id, d.recipient) in tried]


def _send_some(engine: Engine, settings: MailSettings, clock: Clock, left: list[Delivery]) -> None:
    """Takes deliveries off `left` for as long as one connection lasts."""

    def record(status: outbox.Status, error: str = "") -> None:
        with writing(engine) as connection:
            outbox.record_attempt(connection, left.pop(0), status, error, clock())

    at_first = len(left)
    try:
        with connect(settings) as send:
            while left:
                with reading(engine) as connection:
                    content = outbox.read_content(connection, left[0].mail_id)
                try:
                    send(left[0].recipient, content)
                except NotAccepted as answer:
                    record("refused" if answer.for_good else "waiting", str(answer))
                else:
                    record("sent")
    except MailError as error:
        # Servers hang up after so many messages. One that took none is not tried again just now.
        if len(left) == at_first:
            while left:
                record("waiting", str(error))
