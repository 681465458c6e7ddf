"""Which stored versions a briefing's files show. A manifest is not trusted: it can be lost, or be stale."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from sqlalchemy import Connection

from prism.db.run_schema import runs
from prism.db.runs import RunRecord, all_versions, read_files, select_runs
from prism.delivery.keys import mail_key, version_key
from prism.delivery.mail.compose import HTML, TEXT

# The end of the footer of a briefing, an update or a scenario. Plain text may be wrapped at any space.
_FOOTER = re.compile(rb"[Rr]un\s+(\d{8}-[0-9a-f]{6})(?:@(\d{1,6}))?,\s+prism\s")


@dataclass(frozen=True)
class Briefing:
    files: Mapping[str, bytes]
    own: RunRecord | None = None  # the version whose PDF it has
    rests_on: tuple[
        RunRecord, ...
    ] = ()  # as a scenario does on its baseline, or an edited copy on its original


def stored_briefing(connection: Connection, run: RunRecord) -> Briefing:
    return Briefing(read_files(connection, run.run_id, run.folder("briefing")), run)


def traced(connection: Connection, files: Mapping[str, bytes], rests_on: RunRecord | None = None) -> Briefing:
    own = owner_of(connection, mail_key(files))
    named = (named_in(connection, files[name]) for name in (TEXT, HTML))
    others = [run for run in named if run and not (own and own.full_name == run.full_name)]
    return Briefing(files, own, (rests_on, *others) if rests_on else tuple(others))


def owner_of(connection: Connection, key: str) -> RunRecord | None:
    versions = (each for run in select_runs(connection) for each in reversed(all_versions(connection, run)))
    return next((version for version in versions if version_key(version) == key), None)


def named_in(connection: Connection, summary: bytes) -> RunRecord | None:
    """The version in its footer. The staff's own words come earlier, and may name another."""
    for run_id, number in _FOOTER.findall(summary)[-1:]:
        for run in select_runs(connection, runs.c.run_id == run_id.decode()):
            return next((v for v in all_versions(connection, run) if v.version == int(number or 1)), None)
    return None
