"""`store.schedule`: unattended runs, and how things stand."""

from datetime import datetime
from typing import NamedTuple

import pandas as pd
from pydantic import SecretStr
from sqlalchemy import Engine

from prism.api.part import Part
from prism.clock import utc_now
from prism.db.database import reading
from prism.db.scheduler_state import Problem, read_state
from prism.scheduler import memory
from prism.scheduler.advice import without_flags
from prism.settings import Settings


class Status(NamedTuple):
    facts: dict[str, str]
    series: pd.DataFrame
    problems: list[Problem]
    healthy: bool


class Scheduler:
    """Each pass opens the store for itself, so that it can tell the operators when that fails."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings

    def tick(self) -> bool:
        """Makes one pass: ingests, runs and mails what is due. Returns whether all is well.

        Examples:
            >>> store.schedule.tick()  # doctest: +SKIP
            True
        """
        from prism.scheduler.tick import tick

        return tick(self.settings)

    def start(self) -> None:
        """Makes a pass now, and then every schedule.every_minutes until it is interrupted.

        Examples:
            >>> store.schedule.start()  # doctest: +SKIP
        """
        from prism.scheduler.service import serve

        serve(self.settings.schedule, self.tick)


class Schedule(Part, Scheduler):
    """The scheduler of this store."""

    def __init__(self, engine: Engine, settings: Settings) -> None:
        url = SecretStr(engine.url.render_as_string(hide_password=False))  # it may not be the settings' store
        super().__init__(engine, settings.model_copy(update={"database_url": url}))

    def status(self) -> Status:
        """The `facts`, the freshness of the `series`, recent `problems`, and whether all is `healthy`.

        Examples:
            >>> store.schedule.status().facts["Scheduler"]
            'has never run'
        """
        from prism.scheduler.status import read_status

        state = read_status(self.engine, self.settings, utc_now())
        facts = state.facts | {"Next run": without_flags(state.facts["Next run"])}
        series = pd.DataFrame(state.series).rename(columns={"series_id": "series", "last": "last_period"})
        return Status(facts, series, state.problems, state.healthy)

    def alive(self) -> datetime | None:
        """When the last pass began, or None if no scheduler has made one lately.

        Examples:
            >>> store.schedule.alive() is None
            True
        """
        with reading(self.engine) as connection:
            state = read_state(connection)
        return memory.last_pass(state) if memory.is_alive(state, self.settings.schedule, utc_now()) else None
