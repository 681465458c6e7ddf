"""What became of a mail, in words for whoever sent it."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from sqlalchemy import Engine

from prism.db.database import reading
from prism.db.outbox import Delivery, list_deliveries
from prism.delivery.keys import mail_key


@dataclass(frozen=True)
class Mailing:
    """What became of a mail."""

    sent: tuple[str, ...]  # in a dry run, those who would be sent it
    skipped: tuple[str, ...] = ()  # they have it already
    failures: tuple[str, ...] = ()  # each with its cause and fix
    eml: Path | None = None  # the file that a dry run wrote

    @classmethod
    def of(cls, deliveries: Sequence[Delivery], skipped: tuple[str, ...] = ()) -> "Mailing":
        failed: dict[tuple[str, str], list[str]] = {}
        for d in deliveries:
            if d.status not in ("sent", "replaced"):
                outcome = "Not confirmed for" if d.status == "unconfirmed" else "Not sent to"
                failed.setdefault((outcome, _cause_and_fix(d)), []).append(d.recipient)
        failures = tuple(f"{outcome} {', '.join(names)}. {why}" for (outcome, why), names in failed.items())
        return cls(tuple(d.recipient for d in deliveries if d.status == "sent"), skipped, failures)


def _cause_and_fix(delivery: Delivery) -> str:
    cause = f"{(delivery.error or 'It was cancelled').rstrip('.')}."
    withdrawn = "`prism mail " in cause  # it has its own fix, and a retry would not help
    return cause if withdrawn else f"{cause} Try again with `prism mail retry {delivery.mail_id}`."


def mail_summary(engine: Engine, briefing: Mapping[str, bytes]) -> str:
    """Such as '3 sent, 1 waiting'."""
    with reading(engine) as connection:
        deliveries = list_deliveries(connection, key=mail_key(briefing))
    counts = Counter(delivery.status for delivery in deliveries)
    return ", ".join(f"{count} {status}" for status, count in counts.items()) or "none"
