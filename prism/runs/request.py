"""What a run is asked to do."""

from datetime import date
from pathlib import Path
from typing import Any, Self

from prism.errors import PrismError
from prism.settings import RunSettings, Settings


class RunRequest(RunSettings):
    from_path: Path | None = None  # series to ingest along with the run
    fetched: bool = False  # the store has just been refreshed from the live sources
    fetch_failures: tuple[str, ...] = ()  # what that could not refresh, for the briefing's notes
    data_file: Path | None = None  # ready-made observables, in place of the store's
    recipe: Path | None = None  # how to make the observables from series
    defines: dict[str, str] | None = None  # the model file's macro variables
    as_of: date | None = None
    end: str | None = None
    update: bool = False
    note: str = ""
    out: Path | None = None
    email: bool = False
    scheduled: bool = False

    @classmethod
    def of(cls, settings: Settings, **given: Any) -> Self:
        """What is not given, or given as None, comes from the [run] settings."""
        request = cls(**dict(settings.run) | {name: v for name, v in given.items() if v is not None})
        if sum(map(bool, (request.from_path, request.fetched, request.data_file))) > 1:
            raise PrismError("--from, --fetch and --data each say where the data come from. Give only one.")
        if request.data_file and request.recipe:
            raise PrismError("--data and --recipe each say what the observables are. Give only one.")
        if request.data_file and request.as_of:
            raise PrismError("A --data file has no vintages for --as-of to choose from. Cut it with --end.")
        return request
