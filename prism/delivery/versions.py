"""Each version's state. It follows from the runs and the outbox, so it cannot disagree with them."""

from collections.abc import Sequence

from sqlalchemy import Connection

from prism.db.outbox import DUE, REACHED, list_deliveries
from prism.db.run_schema import runs
from prism.db.runs import RunRecord, all_versions, select_runs
from prism.delivery.keys import briefing_of, is_draft, version_key
from prism.delivery.states import Event, Version, state_of


def version_of(connection: Connection, run: RunRecord) -> Version:
    """As the store has it now, which may be later than `run` was read.

    A draft or a held version is superseded by any later one. A released one stands until a later one is
    mailed to readers, and an update's one page does not take the place of a whole briefing.
    """
    [newest] = select_runs(connection, runs.c.run_id == run.run_id)
    versions = all_versions(connection, newest)
    this, later = versions[run.version - 1], versions[run.version :]
    page = _is_page(this, versions)
    served: set[str] = set()
    successor = None if this.accepted or not later else newest
    for version in later:
        addressed = list_deliveries(connection, key=version_key(version))
        if this.accepted and addressed and (page or not _is_page(version, versions)):
            successor = version
            served |= {delivery.recipient.lower() for delivery in addressed}
    events: list[Event] = ["mail"] if list_deliveries(connection, *REACHED, key=version_key(this)) else []
    if successor:
        events.append("replace")
    name = successor.full_name if successor else None
    return Version(this, state_of(this, *events), name, frozenset(served), page)


def _is_page(run: RunRecord, versions: Sequence[RunRecord]) -> bool:
    """An update of a briefing that was never released has to carry that briefing."""
    if run.is_update:
        for earlier in reversed(versions[: run.version - 1]):
            if earlier.accepted or not earlier.is_update:
                return earlier.accepted
    return False


def last_addressed(connection: Connection, versions: Sequence[RunRecord]) -> RunRecord | None:
    """The newest of these that readers have, or are about to get."""
    on_its_way = (
        v for v in reversed(versions) if list_deliveries(connection, *REACHED, *DUE, key=version_key(v))
    )
    return next(on_its_way, None)


class Mailed:
    """Which versions have reached readers, whatever was asked for when they were made."""

    def __init__(self, connection: Connection) -> None:
        reached = list_deliveries(connection, *REACHED)
        self._last_mail = {briefing_of(d.key): d.mail_id for d in reached if not is_draft(d.key)}

    def order(self, run: RunRecord) -> int:
        """Higher for a version that was mailed later, and 0 for one that no reader has."""
        return self._last_mail.get(version_key(run), 0)

    def last(self, versions: Sequence[RunRecord]) -> RunRecord | None:
        return max(filter(self.order, versions), key=self.order, default=None)
