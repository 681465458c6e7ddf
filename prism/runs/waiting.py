"""The drafts and held runs that wait for someone to decide."""

from collections.abc import Sequence
from datetime import datetime
from itertools import takewhile

from sqlalchemy import Engine

from prism.db.runs import RunRecord
from prism.delivery.addressing import subject_of
from prism.errors import PrismError
from prism.runs.history import find_run, list_runs, versions_of
from prism.runs.succession import line_of


def awaiting_release(engine: Engine) -> list[RunRecord]:
    """The newest first. A trial, which was neither scheduled nor to be mailed, keeps nobody waiting."""
    runs = list_runs(engine)
    return [
        run
        for position, run in enumerate(runs)
        if not run.accepted
        and (run.slot or _for_readers(run))
        and not _overtaken(engine, run, runs[:position])
    ]


def passed_over(engine: Engine) -> list[RunRecord]:
    """Scheduled runs that nobody released, and that only a later quarter has overtaken."""
    runs = list_runs(engine)
    return [
        run
        for position, run in enumerate(runs)
        if run.slot
        and not run.accepted
        and _overtaken(engine, run, runs[:position])
        and not _overtaken(engine, run, [later for later in runs[:position] if later.quarter == run.quarter])
    ]


def waiting_since(engine: Engine, run: RunRecord) -> datetime:
    """One draft on top of another does not start the wait again."""
    return min(v.made for v in takewhile(lambda v: not v.accepted, reversed(versions_of(engine, run))))


def find_for_readers(engine: Engine, name: str) -> RunRecord:
    """As `find_run`, but "latest" is refused if it may be a trial that was made while the real one waited."""
    run = find_run(engine, name)
    if name.partition("@")[0] != "latest":
        return run
    waiting = [other for other in awaiting_release(engine) if other.run_id != run.run_id]
    if others := [other for other in waiting if not _can_stand_for(run, other) or run.quick > other.quick]:
        lines = "".join(f"\n  {each.full_name}  {subject_of(each)}" for each in (run, *others))
        raise PrismError(
            "'latest' is the first of these runs, but what follows it waits to be released, so nothing was "
            f"done. Give the id of the one that you mean:{lines}"
        )
    return run


def _for_readers(run: RunRecord) -> bool:
    return bool(run.manifest["settings"]["email"])


def _can_stand_for(later: RunRecord, run: RunRecord) -> bool:
    same_kind = later.source == run.source and later.model in line_of(run.model)
    return same_kind and later.quarter >= run.quarter and _for_readers(later) >= _for_readers(run)


def _overtaken(engine: Engine, run: RunRecord, later_runs: Sequence[RunRecord]) -> bool:
    """By a full run that has been accepted, or by another draft of its quarter, which waits in its place."""
    return any(
        (later.status == "draft" and later.quarter == run.quarter and bool(later.slot or _for_readers(later)))
        or any(version.accepted for version in versions_of(engine, later))
        for later in later_runs
        if _can_stand_for(later, run) and later.quick <= run.quick
    )
