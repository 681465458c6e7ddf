"""The quarterly run. It stores nothing until the briefing is made, so a failure changes nothing."""

from dataclasses import replace
from datetime import datetime

from sqlalchemy import Engine

from prism.db.database import writing
from prism.db.runs import RunRecord
from prism.delivery.addressing import check_can_deliver
from prism.delivery.dispatch import enter_version
from prism.errors import remark
from prism.forecasts.origin import Origin
from prism.precompiling import compiling_ahead
from prism.progress import Progress, quietly
from prism.reports.folders import MANIFEST, check_writable
from prism.rounds.files import read_round
from prism.rounds.judging import apply_round
from prism.runs.archive import StoredRun, own_baseline, save_run
from prism.runs.estimating import checkpoint_folder, plan_estimation, with_fitted_extras
from prism.runs.inputs import as_asked, fetched, gather_inputs, store_files
from prism.runs.manifest import describe_run, manifest_file, new_run_id, with_round
from prism.runs.nowcasting import RunNowcast, nowcast_for_run, page_for_run
from prism.runs.origins import signal_inputs
from prism.runs.publishing import publish_run, run_folder
from prism.runs.request import RunRequest
from prism.runs.revising import round_for
from prism.runs.write_up import write_up
from prism.settings import Settings


def run(
    engine: Engine,
    settings: Settings,
    request: RunRequest,
    now: datetime,
    progress: Progress = quietly,
) -> RunRecord:
    """Estimates, forecasts, stores the run and publishes its briefing. Mail is queued, and not yet sent."""
    today, run_id = now.date(), new_run_id(now.date())
    folder = request.out or run_folder(settings, run_id)
    check_writable(folder)
    if request.email:
        check_can_deliver(settings)
    round = read_round(request.round) if request.round else None

    model = request.load_model()
    model.solve()
    if request.fetch:
        request = fetched(engine, settings, request, model, progress)
    inputs = as_asked(gather_inputs(engine, request, model, today), engine, request)
    dated = round_for(engine, round, model, inputs.data, inputs.view, inputs.source) if round else None
    if request.with_survey and (request.structural or not inputs.publication.weights):
        remark("Note: with_survey moves the pooled forecast, and this run publishes the model's own.")
    estimation = plan_estimation(engine, request, model, inputs.source)

    with (
        compiling_ahead(model, estimation.options),
        checkpoint_folder(settings.home, model, inputs.data, estimation) as checkpoint,
    ):
        posterior = estimation.carry_out(engine, model, inputs.data, progress, checkpoint)

        progress("Writing the briefing", 0)
        inputs = replace(inputs, data=with_fitted_extras(model, inputs.data, posterior))
        own = own_baseline(model, inputs.data, posterior, settings.home)
        origin = Origin(
            inputs.view, own, inputs.publication, with_survey=request.with_survey, recipe=inputs.recipe
        )
        if isinstance(nowcast := nowcast_for_run(engine, inputs), RunNowcast):
            origin = replace(origin, nowcast=nowcast.made.observations, nowcast_model=nowcast.model)
        baseline = own if request.structural else origin.baseline()
        applied = apply_round(dated, baseline) if dated else None
        page = page_for_run(engine, nowcast) if isinstance(nowcast, RunNowcast) else nowcast
        content, briefing, settled = write_up(
            engine, settings.home, applied.baseline if applied else baseline, applied, page, inputs.source,
            lambda: None if baseline is own else origin,
            run_id=run_id, issued=today, title=request.title, note=request.note, quick=request.quick,
        )  # fmt: skip
        record = describe_run(run_id, now, request, inputs, estimation, baseline, content, briefing)
        record = with_round(record, applied, settings.schedule.approval)
        briefing[MANIFEST] = manifest_file(record)
        whole = StoredRun(
            record, model.text, inputs.data, posterior, content.forecast, None, inputs.recipe.text, page
        )
        whole = replace(whole, settled=settled, signals=baseline.signals).with_round(applied, content)
        if baseline is not own:
            estimated = isinstance(nowcast, RunNowcast) and nowcast.estimated
            whole = replace(whole, signal_inputs=signal_inputs(origin, estimated))
        store_files(engine, inputs.view, today)
        with writing(engine) as connection:  # the run and its mail are stored together, or neither is
            save_run(connection, whole, briefing)
            enter_version(connection, record, settings.mail, now, request.email)

    publish_run(record, briefing, folder)
    return record
