"""The scheduler's updates between quarters: whether one is due, and whether it has anything to say."""

from datetime import date, datetime

from sqlalchemy import Engine

from prism.db.database import reading
from prism.db.runs import RunRecord, day_of_data
from prism.delivery.versions import last_addressed
from prism.forecasts.changes.releases import EARLIER, LATER, NO_NEWS
from prism.runs.history import scheduled_runs, versions_of
from prism.runs.request import RunRequest
from prism.runs.updating import Numbers, Updated, update
from prism.scheduler.timing import update_is_due
from prism.settings import Settings

WATCHED_QUARTERS = 5  # the open one, and a year after it


def update_if_due(
    engine: Engine, settings: Settings, now: datetime, tried_on: date, has_news: bool
) -> Updated | None:
    """`has_news` says whether any data have changed since the day that an update was last `tried_on`."""
    runs, schedule = scheduled_runs(engine), settings.schedule
    if not runs or (known := _known_to_readers(engine, runs[0])) is None:
        return None
    due = update_is_due(max(tried_on, day_of_data(known)), now, schedule)
    threshold = min((rule for rule in schedule.updates if isinstance(rule, float)), default=None)
    if not due and not (has_news and threshold is not None):
        return None

    def wanted(numbers: Numbers) -> bool:
        if (numbers.impacts.table["release"] == NO_NEWS).any():
            return False
        return due or (threshold is not None and largest_move(numbers) > threshold)

    request, email = RunRequest.of(settings), bool(settings.mail.recipients)
    return update(
        engine, settings, runs[0].run_id, request, now, email=email, since=known.name, wanted=wanted
    )


def largest_move(numbers: Numbers) -> float:
    """Among the headline variables, in the open quarter and the year after it."""
    table, data = numbers.impacts.table, numbers.baseline.data
    near = table[(table["of"] == "forecast") & (table["quarter"] <= data.last_quarter + WATCHED_QUARTERS)]
    near = near[near["variable"].isin([variable.name for variable in data.reported[: data.headline]])]
    wide = near.pivot(index=["variable", "quarter"], columns="release", values="value")
    return float((wide[LATER] - wide[EARLIER]).abs().max())


def _known_to_readers(engine: Engine, run: RunRecord) -> RunRecord | None:
    """The version that an update is compared with. None while the staff's own version waits for approval."""
    versions = versions_of(engine, run)
    if not next(v for v in reversed(versions) if v.version == 1 or v.data_version < v.version).accepted:
        return None
    with reading(engine) as connection:
        last_mailed = last_addressed(connection, versions)
    return last_mailed or next(v for v in reversed(versions) if v.accepted)
