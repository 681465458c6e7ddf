"""`prism schedule` and `prism status`."""

import os
import signal
from typing import TYPE_CHECKING, Annotated

import typer

from prism.cli.output import remark, show_table, warn
from prism.cli.store import opened_store
from prism.errors import PrismError

if TYPE_CHECKING:
    from prism.settings import Settings

app = typer.Typer(
    no_args_is_help=True, help="Ingest daily, and make each quarter's run when its data are in."
)


@app.command()
def start() -> None:
    """Stay running, and make a pass every hour."""
    from prism.scheduler.service import serve
    from prism.scheduler.tick import tick

    settings = _settings()
    if not settings.mail.operators:
        warn("Nobody will be told of failures. Set mail.operators.")
    schedule = settings.schedule
    remark(f"Making a pass now, and every {schedule.every_minutes:g} minutes.")
    for stop in (signal.SIGINT, signal.SIGTERM):
        # A pass can be cut off anywhere, so there is no need to wait for an estimation to end.
        signal.signal(stop, lambda *_: os._exit(0))
    serve(schedule, lambda: tick(settings))


@app.command()
def tick() -> None:
    """Make one pass, for cron or a systemd timer. Exits with 1 while there is a problem."""
    from prism.scheduler.tick import tick

    if not tick(_settings()):
        raise typer.Exit(1)


def status(
    check: Annotated[
        bool, typer.Option("--check", help="Exit with 1 on a problem or a silent scheduler.")
    ] = False,
    alive: Annotated[
        bool, typer.Option("--alive", help="Only check that a scheduler is making passes.")
    ] = False,
) -> None:
    """Show how fresh the data are, the last and the next run, and failures."""
    if alive:
        return _check_alive()
    import pandas as pd

    from prism.runs.clock import utc_now
    from prism.scheduler.status import read_status

    with opened_store() as (engine, settings):
        state = read_status(engine, settings, utc_now())
    for name, text in state.facts.items():
        print(f"{name:<10} {text}")
    if state.series:
        print()
        names = {"series_id": "series", "last": "last_period"}
        show_table(pd.DataFrame(state.series).rename(columns=names), csv=False)
    print("" if state.problems else "\nThe scheduler has had no problem in the last 30 days.")
    for problem in state.problems:
        if problem.ended:
            print(f"Over ({problem.began:%Y-%m-%d} to {problem.ended:%Y-%m-%d}): {problem.summary}.")
        else:
            print(f"PROBLEM since {problem.began:%Y-%m-%d}: {problem.summary}. {problem.detail}")
    if check and not state.healthy:
        raise typer.Exit(1)


def _check_alive() -> None:
    from prism.db.database import reading
    from prism.db.scheduler_state import read_state
    from prism.runs.clock import utc_now
    from prism.scheduler.memory import is_alive, last_pass

    with opened_store() as (engine, settings), reading(engine) as connection:
        state = read_state(connection)
    if not is_alive(state, settings.schedule, utc_now()):
        raise PrismError("No scheduler has made a pass lately. Start one with `prism schedule start`.")
    print(f"The last pass began at {last_pass(state):%Y-%m-%d %H:%M %z}.")


def _settings() -> "Settings":
    from prism.scheduler.service import log_to_stderr
    from prism.settings import load_settings

    settings = load_settings()
    log_to_stderr(settings)
    return settings
