"""A run's round: applied when the run is made, or later as a new version that needs no estimation."""

from dataclasses import replace
from datetime import datetime
from functools import partial
from pathlib import Path

from sqlalchemy import Engine

from prism.db.database import writing
from prism.db.locks import exclusive
from prism.db.runs import RunRecord, Source, day_of_data
from prism.delivery.addressing import check_can_deliver
from prism.delivery.dispatch import enter_version
from prism.ingestion.view import View, sample_view
from prism.models.model import Model
from prism.recipes.dataset import Dataset
from prism.reports.folders import MANIFEST, check_writable
from prism.rounds.dating import DatedRound, date_round
from prism.rounds.files import Round, read_round
from prism.rounds.judging import apply_round
from prism.runs.archive import StoredRun, load_run, save_version
from prism.runs.history import previous_run, require_newest
from prism.runs.manifest import describe_version, manifest_file
from prism.runs.origins import stored_origin
from prism.runs.publishing import publish_run, run_folder
from prism.runs.write_up import write_up
from prism.settings import Settings


def round_for(
    engine: Engine, round: Round, model: Model, data: Dataset, view: View, source: Source
) -> DatedRound:
    """With a warning if last quarter's file is used again, and says something that goes out of date."""
    # A file of observables has no yields, so the market path reads the store's.
    dated = date_round(
        round, model, data, view if view.engine or view.series else replace(view, engine=engine)
    )
    before = previous_run(engine, model.name, data.last_quarter, source)
    if before is None or (before.manifest.get("round") or {}).get("sha256") != round.sha256:
        return dated
    moved = [
        f"Its {each.entry.kind} entry{f' for {each.entry.subject}' * bool(each.entry.subject)} has relative "
        f"dates, and now starts in {each.periods[0]}."
        for each in dated.entries
        if isinstance(each.entry.values, tuple) and each.entry.at.is_relative
    ]
    if not (stale := ["Its commentary was written then."] * bool(round.commentary) + moved):
        return dated
    note = f"The round file is unchanged since the run on data through {before.quarter}. {' '.join(stale)}"
    return replace(dated, notes=(note, *dated.notes), written_for=before.quarter)


def revise(
    engine: Engine,
    settings: Settings,
    run_id: str,
    path: Path,
    out: Path | None,
    email: bool | None,
    now: datetime,
) -> RunRecord:
    """Stores and publishes the new version, and queues any mail. A failure changes nothing."""
    round = read_round(path)
    with exclusive(engine, "revise", wait=True):
        run = load_run(engine, run_id)
        old, asked = run.record, run.record.manifest["settings"]
        require_newest(engine, old)
        if email is None:  # reviewers must see what they are asked to approve
            email = old.status == "draft" and bool(asked["email"])
        if email:
            check_can_deliver(settings)
        name = f"{old.run_id}@{old.version + 1}"
        check_writable(folder := out or run_folder(settings, name))

        baseline = run.baseline(settings.home)
        dated = round_for(engine, round, baseline.model, run.data, _view(engine, run), old.source)
        applied, origin = apply_round(dated, baseline), partial(stored_origin, engine, run, baseline.own)
        content, briefing, settled = write_up(
            engine, settings.home, applied.baseline, applied, run.nowcast, old.source, origin,
            run_id=name, issued=now.date(), title=old.manifest["title"], note=asked["note"], quick=old.quick,
            packed=run.settled,
        )  # fmt: skip
        record = describe_version(old, now, applied, briefing, settings.schedule.approval, email)
        briefing[MANIFEST] = manifest_file(record)
        version = replace(run, record=record, settled=settled).with_round(applied, content)
        with writing(engine) as connection:
            save_version(connection, old, version, briefing)
            enter_version(connection, record, settings.mail, now, email)
    publish_run(record, briefing, folder)
    return record


def _view(engine: Engine, run: StoredRun) -> View:
    """The data as they stood when the run was made, so that every version has the same market path."""
    if run.data.sample_label:
        return sample_view()
    return View(engine, as_of=day_of_data(run.record))
