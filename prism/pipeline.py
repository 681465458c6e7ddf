"""The quarterly run. It stores nothing until the briefing is made, so a failure changes nothing."""

from collections.abc import Callable
from datetime import datetime

from sqlalchemy import Engine

from prism.db.database import writing
from prism.db.runs import RunRecord
from prism.forecasts.fit import Fit
from prism.models.loading import load_model
from prism.reports.assemble import assemble
from prism.runs.archive import StoredRun, save_run
from prism.runs.delivery import queue_run, run_folder
from prism.runs.estimating import Progress, checkpoint_folder, plan_estimation
from prism.runs.folders import MANIFEST, check_writable, publish
from prism.runs.inputs import gather_inputs
from prism.runs.manifest import describe_run, manifest_file, new_run_id
from prism.runs.outbox import check_can_mail
from prism.runs.rendering import render
from prism.runs.request import RunRequest
from prism.settings import Settings


def run(
    engine: Engine,
    settings: Settings,
    request: RunRequest,
    now: datetime,
    progress: Progress = lambda stage, fraction: None,
    remark: Callable[[str], None] = lambda text: None,
) -> RunRecord:
    """Estimates, forecasts, stores the run and publishes its briefing. Mail is queued, and not yet sent."""
    today, run_id = now.date(), new_run_id(now.date())
    check_writable(request.out or run_folder(settings, run_id))
    if request.email:
        check_can_mail(settings.mail)

    model = load_model(request.model)
    model.solve()
    inputs = gather_inputs(engine, request, model.observables, today)
    estimation = plan_estimation(engine, request, model, inputs.source)

    with checkpoint_folder(settings.home, model, inputs.data, estimation) as checkpoint:
        posterior = estimation.carry_out(engine, model, inputs.data, progress, checkpoint)
        fit = Fit(model, inputs.data, posterior)

        progress("Writing the briefing", 0)
        content = assemble(
            fit, run_id=run_id, issued=today, title=request.title, note=request.note, quick=request.quick
        )
        briefing = render(content)
        record = describe_run(run_id, now, request, inputs.source, estimation, fit, content.title, briefing)
        briefing[MANIFEST] = manifest_file(record)

        inputs.store_pending(engine, today, remark)
        with writing(engine) as connection:  # the run and its mail are stored together, or neither is
            save_run(
                connection, StoredRun(record, model.text, inputs.data, posterior, content.forecast), briefing
            )
            if request.email and record.status != "held":
                queue_run(connection, record, settings.mail, now)

    publish(briefing, request.out or run_folder(settings, run_id))
    return record
