"""An update: a new version of a run on newer data, with the same posterior and the same round."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

import pandas as pd
from sqlalchemy import Engine

from prism.db.database import writing
from prism.db.locks import exclusive
from prism.db.runs import day_of_data
from prism.delivery.addressing import check_can_deliver
from prism.delivery.dispatch import enter_version
from prism.errors import DataError
from prism.forecasts.baseline import Baseline
from prism.forecasts.changes.releases import Impacts, release_impacts
from prism.progress import quietly
from prism.reports.folders import MANIFEST, check_writable
from prism.reports.update import render_update, update_sentence, update_summary
from prism.rounds.dating import date_round, fixed_in_time
from prism.rounds.files import Round, parse_round, read_round
from prism.rounds.judging import AppliedRound, apply_round
from prism.runs.archive import StoredRun, load_run, save_version
from prism.runs.history import require_newest
from prism.runs.inputs import fetched, store_files
from prism.runs.manifest import describe_update, describe_version, manifest_file
from prism.runs.nowcasting import RunNowcast, page_for_run
from prism.runs.origins import signal_inputs, stored_recipe
from prism.runs.publishing import publish_run, run_folder
from prism.runs.releases import Reading, Updater
from prism.runs.request import RunRequest
from prism.runs.write_up import write_up
from prism.settings import Settings


@dataclass(frozen=True, eq=False)
class Updated:
    run: StoredRun
    sentence: str
    summary: pd.DataFrame  # a row a release: its impact on the nowcast, and on the forecast a year ahead
    impacts: pd.DataFrame  # as updates.csv


@dataclass(frozen=True, eq=False)
class Numbers:
    """An update before its briefing is written."""

    reading: Reading
    applied: AppliedRound | None
    baseline: Baseline
    impacts: Impacts


def update(
    engine: Engine,
    settings: Settings,
    run_id: str,
    request: RunRequest,
    now: datetime,
    *,
    round_file: Path | None = None,
    email: bool | None = None,
    since: str | None = None,
    wanted: Callable[[Numbers], bool] = lambda numbers: True,
) -> Updated | None:
    """Stores and publishes the new version, and queues any mail. A failure changes nothing.

    Of the `request`, only where the data come from and where the briefing goes are read. The changes are
    those `since` another version, by default the newest. None: the update was not `wanted`.
    """
    round = read_round(round_file) if round_file else None
    with exclusive(engine, "revise", wait=True):
        run = load_run(engine, run_id)
        old, asked = run.record, run.record.manifest["settings"]
        require_newest(engine, old)
        if email is None:  # reviewers must see what they are asked to approve
            email = old.status == "draft" and bool(asked["email"])
        if email:
            check_can_deliver(settings)
        name = f"{old.run_id}@{old.version + 1}"
        check_writable(folder := request.out or run_folder(settings, name))

        round_origin = None
        if round is None and (about := old.manifest.get("round")):
            round_origin = pd.Period(about.get("origin") or run.data.last_quarter + 1, "Q")
            round = fixed_in_time(
                parse_round(run.round_text, Path(about["file"]), run.round_columns), round_origin
            )
        earlier = run if since in (None, old.name) else load_run(engine, since)
        numbers = work_out(engine, settings, earlier, round, request, now)
        if not wanted(numbers):
            return None
        reading, applied, baseline = numbers.reading, numbers.applied, numbers.baseline
        origin, nowcast = reading.origin, reading.nowcast
        page = page_for_run(engine, nowcast) if isinstance(nowcast, RunNowcast) else nowcast
        # A title that names the quarter moves on with the data.
        title = old.manifest["title"].replace(str(run.data.last_quarter + 1), str(baseline.origin))
        informed = None if reading.baseline is origin.own else origin
        content, briefing, settled = write_up(
            engine, settings.home, baseline, applied, page, old.source, lambda: informed,
            run_id=name, issued=now.date(), title=title, note=asked["note"], quick=old.quick,
            packed=run.settled,
        )  # fmt: skip
        briefing = render_update(briefing, content, numbers.impacts)
        record = describe_version(old, now, applied, briefing, settings.schedule.approval, email)
        record = describe_update(record, baseline, content, origin.view.day, round_origin)
        briefing[MANIFEST] = manifest_file(record)
        estimated = isinstance(nowcast, RunNowcast) and nowcast.estimated
        version = replace(
            run, record=record, data=baseline.data, adjustment=None, signals=baseline.signals, nowcast=page,
            signal_inputs=signal_inputs(informed, estimated) if informed else None, settled=settled,
        ).with_round(applied, content)  # fmt: skip
        store_files(engine, origin.view, now.date())
        with writing(engine) as connection:
            save_version(connection, old, version, briefing)
            enter_version(connection, record, settings.mail, now, email)
    publish_run(record, briefing, folder)
    impacts = numbers.impacts
    return Updated(
        version, update_sentence(content, impacts), update_summary(content, impacts), impacts.table
    )


def work_out(
    engine: Engine,
    settings: Settings,
    run: StoredRun,
    round: Round | None,
    request: RunRequest,
    now: datetime,
) -> Numbers:
    record, published = run.record, run.baseline(settings.home)
    if record.source == "sample" or (record.source == "file" and not run.recipe_text):
        made_on = "the packaged sample" if record.source == "sample" else "a file of observables"
        raise DataError(
            f"Run {record.run_id} was made on {made_on}, which has no newer vintages. Make a run on the new "
            "data with `prism run --update`, which starts from this one's posterior if it can."
        )
    recipe = stored_recipe(run, published.model)
    if request.fetch:
        fetched(engine, settings, request, published.model, quietly)
    view = recipe.view(engine, request.from_path, request.as_of, now.date(), allow_sample=False)
    if view.day < (since := day_of_data(record)):
        raise DataError(
            f"Run {record.name} has the data of {since}, and {view.day} is earlier. Give a later day."
        )
    updater = Updater(engine, run, published, recipe)
    reading = updater.read(view)
    data = reading.baseline.data
    if data.last_quarter < run.data.last_quarter:
        raise DataError(
            f"These data end in {data.last_quarter}, and those of run {record.name} in "
            f"{run.data.last_quarter}. Ingest the newer files, or give them with --from."
        )
    applied = apply_round(date_round(round, published.model, data, view), reading.baseline) if round else None
    baseline = applied.baseline if applied else reading.baseline
    table = release_impacts(updater.stages(reading, baseline), run.forecast, run.unjudged or run.forecast)
    return Numbers(reading, applied, baseline, Impacts(table, since, view.day))
