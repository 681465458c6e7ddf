"""The forecasts that were published, one a quarter, and their scores."""

from datetime import timedelta

import pandas as pd
from sqlalchemy import Engine

from prism.db.database import reading
from prism.db.runs import RunRecord, Source
from prism.delivery.versions import Mailed
from prism.errors import StoreError, remark
from prism.recipes.dataset import Dataset
from prism.recipes.fallbacks import indicators_of
from prism.rounds.scoring import OwnRecord, Published, score_published
from prism.runs.archive import load_forecasts
from prism.runs.history import list_runs, versions_of

FIRST_ORIGIN = "2000Q1"


def own_record(engine: Engine, model: str, source: Source, data: Dataset) -> OwnRecord:
    """An update, or a version that was made after a run on later data, had hindsight and never counts."""
    # On the shared US series a variable means the same in every model. On a user's own data it may not.
    runs = [run for run in list_runs(engine, model if source == "file" else None) if run.source == source]
    with reading(engine) as connection:
        mailed = Mailed(connection)

    def standing(run: RunRecord) -> tuple[bool, bool, bool, int]:
        # Only the outbox knows what readers got. What was asked for counts where it has sent nothing.
        sent, asked = mailed.order(run), run.manifest.get("mailed", run.manifest["settings"]["email"])
        return sent > 0, bool(sent or asked), not run.quick, sent

    forecasts = []
    for quarter in sorted(
        {run.quarter for run in runs if FIRST_ORIGIN <= run.quarter < str(data.last_quarter)}
    ):
        overtaken = min((run.created for run in runs if run.quarter > quarter), default=None)
        candidates = [
            version
            for run in runs
            if run.quarter == quarter
            for version in reversed(versions_of(engine, run))
            if version.accepted
            and version.data_version == 1
            and (overtaken is None or version.made <= overtaken)
        ]
        if candidates:
            chosen = max(candidates, key=standing)
            try:
                forecasts.append(_published(engine, chosen, indicators_of(data).accounts_delay))
            except StoreError as error:
                remark(f"Note: the track record leaves out run {chosen.name}. {error}")
    return score_published(forecasts, data)


def _published(engine: Engine, run: RunRecord, delay: int) -> Published:
    quarter = pd.Period(run.quarter, "Q")
    first_outcome = (quarter + 1).end_time.date() + timedelta(delay)
    return Published(quarter, *load_forecasts(engine, run), late=run.made.date() >= first_outcome)
