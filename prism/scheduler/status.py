"""How things stand, for `prism status`. It only reads."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlalchemy import Engine

from prism.db.database import describe, reading
from prism.db.outbox import DUE, UNSENT, list_deliveries
from prism.db.runs import RunRecord
from prism.db.scheduler_state import Problem, list_problems, read_state
from prism.errors import PrismError, listed
from prism.ingestion.ingest import held_vintages
from prism.recipes.readiness import Freshness, Readiness
from prism.runs.history import list_runs, scheduled_runs
from prism.runs.waiting import awaiting_release
from prism.scheduler import memory
from prism.scheduler.configured import readiness
from prism.settings import Settings

RECENT = timedelta(days=30)


@dataclass(frozen=True)
class Status:
    facts: dict[str, str]
    series: tuple[Freshness, ...]
    problems: list[Problem]  # the open ones, and those that ended recently
    healthy: bool


def read_status(engine: Engine, settings: Settings, now: datetime) -> Status:
    def when(moment: datetime) -> str:
        return f"{moment.astimezone(settings.schedule.timezone):%Y-%m-%d %H:%M %Z}"

    with reading(engine) as connection:
        state, problems = read_state(connection), list_problems(connection, now - RECENT)
        unsent = [delivery.status for delivery in list_deliveries(connection, *UNSENT)]
    runs, last_pass = list_runs(engine), memory.last_pass(state)
    alive = memory.is_alive(state, settings.schedule, now)
    facts = {"Store": describe(engine.url), "Scheduler": "has never run", "Last run": "none"}
    if last_pass:
        facts["Scheduler"] = f"{'last pass' if alive else 'SILENT since'} {when(last_pass)}"
    if day := memory.ingested_for(state):
        facts["Scheduler"] += f"; every source last answered for {day}"
    if runs:
        last = runs[0]
        facts["Last run"] = f"{last.run_id}, {when(last.created)}, data through {last.quarter}, {last.status}"
    series: tuple[Freshness, ...] = ()
    try:
        model, ready = readiness(engine, settings.run, now.date())
    except PrismError as error:
        facts["Next run"] = f"unknown. {error}"
    else:
        series = ready.series
        facts["Next run"] = _next_run(ready, scheduled_runs(engine, model), now)
    if held := held_vintages(engine):
        facts["Held data"] = f"{listed([entry.series_id for entry in held])}; see `prism data held`"
    if unreleased := awaiting_release(engine):
        facts["Unreleased"] = listed([f"{run.name} ({run.quarter}, {run.status})" for run in unreleased])
    facts["Mail"] = f"{sum(map(unsent.count, DUE))} waiting, {unsent.count('refused')} refused"
    if unconfirmed := unsent.count("unconfirmed"):
        facts["Mail"] += f", {unconfirmed} unconfirmed"
    if not settings.mail.operators:
        facts["Mail"] += "; nobody is told of failures until mail.operators is set"
    return Status(facts, series, problems, alive and all(problem.ended for problem in problems))


def _next_run(ready: Readiness, scheduled: list[RunRecord], now: datetime) -> str:
    awaited = listed(list(ready.awaited))
    if ready.complete is None:
        return f"once the store has {awaited}" if ready.series else "once the store has data"
    if all(run.quarter != str(ready.complete) for run in scheduled):
        return f"at the next pass, on data through {ready.complete}"
    due = f"OVERDUE since {ready.due}" if ready.overdue(now.date()) else f"normally by {ready.due}"
    return f"when {ready.next_quarter} is complete, {due}; it waits for {awaited}"
