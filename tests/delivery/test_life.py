"""Random runs, revisions, updates, releases, restores and server faults, against a plain account of them."""

import os
import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import timedelta
from itertools import count

from hypothesis import HealthCheck, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from prism.db import backup
from prism.db.database import reading, writing
from prism.db.run_schema import metadata
from prism.db.scheduler_state import list_problems
from prism.delivery.outbox import pause_briefings, send_waiting
from prism.errors import PrismError
from prism.runs.history import briefing_files
from prism.scheduler import reporting
from prism.scheduler.alerts import Alerts
from tests.delivery.desk import REVIEWER, Desk, scenario
from tests.smtp_server import READERS

EXAMPLES = int(os.environ.get("TEST_LIVES", 15))  # set it higher for a longer search
FAULTS = ("lost reply", "down", "none", "busy", "unknown user", "hangs up")
choice, flag = st.integers(0, 20), st.booleans()


@dataclass
class Known:
    """A version, as the desk would write it down."""

    record: object
    files: dict
    approved: bool
    is_page: bool
    for_readers: bool = False  # whether anyone has asked for it to be mailed to them
    later: list = field(default_factory=list)

    @property
    def superseded(self):
        if not self.approved:
            return bool(self.later)
        return any(v.for_readers and (self.is_page or not v.is_page) for v in self.later)


def number_of(text):
    return int(re.search(r"Briefing (\d+)", text)[1])


class Life(RuleBasedStateMachine):
    def __init__(self, engine, mailbox, files, seen):
        super().__init__()
        self.engine, self.mailbox, self.files, self.seen = engine, mailbox, files, seen
        self.versions, self.scenarios, self.copies = [], {}, Counter()
        self.allowed = 2  # copies of one mail for one reader; each request to repeat it allows as many again
        self.quarters, self.received = count(2000), set()
        self.empty_the_store()
        self.server(fault="none", reader=0)
        mailbox.received.clear()

    def empty_the_store(self):
        with writing(self.engine) as connection:
            for table in reversed(metadata.sorted_tables):
                connection.execute(table.delete())

    def note(self, record, email, earlier=(), update=False):
        staffs = max((n for n, v in enumerate(earlier) if not v.record.is_update), default=0)
        is_page = update and any(v.approved for v in earlier[staffs:])
        approved = not self.desk.settings.schedule.approval and record.status != "held"
        known = Known(record, briefing_files(self.engine, record), approved, is_page, approved and email)
        for version in earlier:
            version.later.append(known)
        self.versions.append(known)

    def pick(self, which):
        return self.versions[-1 - which % len(self.versions) if which % 2 else -1]

    @initialize(approval=flag, fault=st.sampled_from(FAULTS))
    def start(self, approval, fault):
        self.desk = Desk(self.engine, self.mailbox, approval)
        self.run(email=True, held=False)
        self.server(fault=fault, reader=0)

    @rule(fault=st.sampled_from(FAULTS), reader=st.integers(0, 2))
    def server(self, fault, reader):
        name, replies = READERS[reader], {"busy": "450 Busy", "unknown user": "550 No such user"}
        self.mailbox.down = fault == "down"
        self.mailbox.refuse = {name: replies[fault]} if fault in replies else {}
        self.mailbox.hang_up_on = {name} if fault == "hangs up" else set()
        self.mailbox.lose_reply_for = {name} if fault == "lost reply" else set()

    @rule(email=flag, held=flag)
    def run(self, email, held):
        self.note(self.desk.run(f"{next(self.quarters)}Q1", email, held), email)

    @rule(which=choice, email=flag, update=flag)
    def revise(self, which, email, update):
        run = self.pick(which).record
        earlier = [version for version in self.versions if version.record.run_id == run.run_id]
        self.note(self.desk.revise(run, email, update), email, earlier, update)

    @rule(which=choice, email=flag)
    def release(self, which, email):
        version = self.pick(which)
        may = not version.approved and not version.later
        if may:
            version.approved, version.for_readers = True, email
        assert self.succeeds(self.desk.runs.release, version.record.full_name, email) == may

    @rule(which=choice, route=st.sampled_from(["name", "copy", "scenario"]))
    def send(self, which, route):
        version = self.pick(which)
        may = version.approved and not version.superseded
        if route == "scenario":
            given = scenario(version.record)
            self.scenarios[number_of(given["mail/summary.txt"].decode())] = version
        else:
            given = version.record.full_name if route == "name" else version.files
            version.for_readers |= may
            may |= version.record.status == "draft" and not version.approved and not version.later
        assert self.succeeds(self.desk.mail.send, given) == may

    @rule(which=st.none() | choice)
    def retry(self, which):
        numbers = sorted(set(self.desk.mail.list()["mail"]))
        self.allowed += 2 * (which is not None)
        with suppress(PrismError):  # everyone has that mail
            self.desk.mail.retry(None if which is None else numbers[which % len(numbers)])

    @rule()
    def scheduler_pass(self):
        send_waiting(self.engine, self.desk.settings.mail)

    @precondition(lambda self: self.allowed < 6)  # a backup takes as long as many other steps
    @rule(mailed_meanwhile=flag)
    def restore(self, mailed_meanwhile):
        """The store goes on to mail a new version that the backup does not know, and is then lost."""
        backup.back_up(self.engine, file := next(self.files))
        kept = len(self.versions)
        if mailed_meanwhile:
            self.revise(0, email=True, update=False)
            self.release(0, email=True)
            self.scheduler_pass()
            self.only_what_was_meant_arrives()
        self.empty_the_store()
        backup.restore(self.engine, file, then=pause_briefings)
        self.scheduler_pass()
        assert self.mailbox.received == []
        del self.versions[kept:]
        for version in self.versions:
            version.later = [v for v in version.later if any(v is each for each in self.versions)]
        self.allowed += 4
        self.seen["restore"] += 1

    def succeeds(self, call, *arguments):
        try:
            call(*arguments)
        except PrismError:
            self.seen["refusal"] += 1
            return False
        return True

    @invariant()
    def only_what_was_meant_arrives(self):
        own = {number_of(v.files["mail/summary.txt"].decode()): v for v in self.versions}
        for reader, message in self.mailbox.received:
            number = number_of(message.get_body(["plain"]).get_content())
            version = own.get(number) or self.scenarios[number]
            assert not version.superseded
            assert version.approved == (reader != REVIEWER) != str(message["Subject"]).startswith("Draft")
            assert version.for_readers or reader == REVIEWER or number in self.scenarios
            self.copies[reader, number] += 1
            assert self.copies[reader, number] <= self.allowed
            self.seen["repeat" if self.copies[reader, number] > 1 else "mail"] += 1
        self.mailbox.received.clear()

    def owed(self):
        return [
            (reader, version)
            for version in self.versions
            if version.for_readers and not version.superseded
            for reader in READERS
            if not self.copies[reader, number_of(version.files["mail/summary.txt"].decode())]
        ]

    def problems(self):
        alerts = Alerts(self.engine, self.desk.settings, lambda: self.desk.now + timedelta(days=3))
        reporting.report_unreleased(alerts)
        reporting.report_undelivered(alerts)
        with reading(self.engine) as connection:
            return " ".join(problem.detail for problem in list_problems(connection))

    def teardown(self):
        """The operators hear of whatever waits, and once they do as they are told, nobody lacks anything."""
        if not self.versions:
            return
        told = self.problems()
        assert all(reader in told for reader, _ in self.owed())
        last = [v for v in self.versions if v.record.quarter == max(w.record.quarter for w in self.versions)][
            -1
        ]
        if not last.approved and last.record.manifest["settings"]["email"]:
            assert f"prism runs release {last.record.run_id}" in told
        self.server(fault="none", reader=0)
        for number in set(re.findall(r"mail (\d+),", told)):
            self.allowed += 2
            with suppress(PrismError):
                self.desk.mail.retry(int(number))
        self.only_what_was_meant_arrives()
        assert self.owed() == []
        self.seen["superseded"] += sum(v.superseded and v.for_readers for v in self.versions)


def test_readers_get_the_released_version_and_nothing_else(store, mailbox, tmp_path):
    files, seen = (tmp_path / f"backup-{n}.db" for n in count()), Counter()
    quick = settings(
        max_examples=EXAMPLES,
        stateful_step_count=15,
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(seed(2026)(lambda: Life(store, mailbox, files, seen)), settings=quick)
    print(seen)
    assert seen["mail"] and seen["refusal"] and seen["superseded"]
