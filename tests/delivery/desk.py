"""Runs and versions with tiny briefings, stored and mailed by the real steps that follow an estimation."""

import hashlib
import itertools
import re
from dataclasses import replace
from datetime import UTC, datetime

from prism.api.mail import Mail
from prism.api.runs import Runs
from prism.db.database import writing
from prism.db.runs import RunRecord, insert_run, insert_version
from prism.delivery.dispatch import enter_version
from prism.runs.history import find_run
from prism.runs.manifest import describe_version, with_round
from prism.settings import ScheduleSettings, Settings

NOW = datetime(2026, 5, 1, 14, tzinfo=UTC)
REVIEWER = "review@example.org"
_numbers = itertools.count(1)


def briefing(name, update=False, footer="Run"):
    """Each is unlike any other, as are two real ones of one name after a restore."""
    words = f"Briefing {next(_numbers)}.\n{footer} {name},\nprism 1.".encode()
    files = {"briefing.pdf": b"%PDF " + words, "mail/summary.txt": words}
    files["mail/summary.html"] = b"<title>Outlook</title><h1>Outlook</h1>" + words.replace(b"\n", b" ")
    return files | ({"update.pdf": b"%PDF page"} if update else {})


def scenario(run):
    return briefing(run.name, footer="From run")


def shown(message):
    """The version that a mail shows, by its footer."""
    run_id, number = re.findall(r"un (\d{8}-\w{6})(?:@(\d+))?,", message.get_body(["plain"]).get_content())[
        -1
    ]
    return f"{run_id}@{number or 1}"


class Desk:
    def __init__(self, engine, mailbox, approval=False, settings=None):
        mail = mailbox.settings.model_copy(update={"reviewers": (REVIEWER,)})
        self.settings = settings or Settings(mail=mail, schedule=ScheduleSettings(approval=approval))
        self.engine, self.now = engine, NOW
        self.mail, self.runs = Mail(engine, self.settings), Runs(engine, self.settings)

    def run(self, quarter="2026Q1", email=True, held=False, quick=False, slot=None, vintages=()):
        run_id = f"20260501-{next(_numbers):06x}"
        files = briefing(run_id)
        manifest = {
            "title": "Outlook",
            "created": self.now.isoformat(),
            "settings": {"email": email},
            "data": {"as_of": None, "last_quarter": quarter, "vintages": list(vintages)},
            "diagnostics": {"warnings": ["Too few draws."] * held},
            "files": {name: hashlib.sha256(content).hexdigest() for name, content in files.items()},
        }
        status = "held" if held else "passed"
        record = RunRecord(run_id, self.now, "small", "a", quarter, "store", quick, status, slot, manifest)
        record = with_round(record, None, self.settings.schedule.approval)
        with writing(self.engine) as connection:
            insert_run(connection, record, _in_folder(record, files))
            enter_version(connection, record, self.settings.mail, self.now, email)
        return record

    def revise(self, run, email=True, update=False):
        old = find_run(self.engine, run.run_id)
        files = briefing(f"{old.run_id}@{old.version + 1}", update)
        record = describe_version(old, self.now, None, files, self.settings.schedule.approval, email)
        if update:
            about = {"update": {"version": record.version, "day": str(self.now.date())}}
            record = replace(record, manifest=record.manifest | about)
        with writing(self.engine) as connection:
            insert_version(connection, old, record, _in_folder(record, files))
            enter_version(connection, record, self.settings.mail, self.now, email)
        return record


def _in_folder(record, files):
    return {f"{record.folder('briefing')}/{name}": content for name, content in files.items()}
