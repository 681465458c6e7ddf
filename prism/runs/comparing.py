"""Comparing stored runs, and a new run with last quarter's."""

from dataclasses import replace

import pandas as pd
from sqlalchemy import Engine

from prism.db.runs import RunRecord, Source
from prism.errors import PrismError, StoreError, remark
from prism.forecasts.baseline import Baseline
from prism.forecasts.changes.comparison import compare
from prism.forecasts.changes.results import Changes
from prism.reports.content import BriefingContent, PreviousRun
from prism.reports.rendering import render
from prism.runs.archive import load_run
from prism.runs.history import find_run, list_runs, previous_run, versions_of
from prism.runs.succession import predecessors


def compare_runs(engine: Engine, old_id: str | None, new_id: str) -> Changes:
    new = load_run(engine, new_id)
    before = find_run(engine, old_id) if old_id else run_before(engine, new.record)
    if before.name == new.record.name:  # a revised run with itself, so what did the revision do?
        before = versions_of(engine, before)[-2:][0]
    old = load_run(engine, before.name)
    changes = compare(old.baseline(), new.baseline(), old.forecast, new.forecast)
    return replace(changes, runs=(old.record.name, new.record.name))


def run_before(engine: Engine, run: RunRecord) -> RunRecord:
    """The last one stored before it: if possible of the same model or else a former default, and source.

    Before the first run there are only its own earlier versions.
    """
    runs = list_runs(engine)
    earlier = runs[[each.run_id for each in runs].index(run.run_id) + 1 :]
    if not (earlier := earlier or versions_of(engine, run)[-2:-1]):
        raise StoreError(
            f"No run was stored before {run.run_id}. Make another with `prism run`, then compare."
        )
    former = predecessors(run.model)
    return max(
        earlier, key=lambda each: (each.model == run.model, each.model in former, each.source == run.source)
    )


def render_with_changes(
    engine: Engine, content: BriefingContent, baseline: Baseline, source: Source
) -> dict[str, bytes]:
    """The briefing, with as much about last quarter's run as can be had. No failure in that stops it."""
    previous = None
    try:
        if record := previous_run(engine, baseline.model.name, baseline.data.last_quarter, source):
            quarter, held = pd.Period(record.quarter, "Q"), record.status == "held"
            previous = PreviousRun(
                record.run_id,
                (record.made if record.data_version > 1 else record.created).date(),
                quarter,
                record.quick,
                held,
            )
            old = load_run(engine, record.name)
            previous = replace(previous, forecast=old.forecast)
            changes = compare(old.baseline(), baseline, old.forecast, content.forecast)
            return render(replace(content, previous=replace(previous, changes=changes)))
    except Exception as error:
        # Others' messages can hold the store's address and password.
        cause = str(error) if isinstance(error, PrismError) else type(error).__name__
        remark(f"Note: the briefing does not explain the change since last quarter. {cause}")
    return render(replace(content, previous=previous))
