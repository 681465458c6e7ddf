"""Which quarter's data are complete, and which series the next one waits for."""

from dataclasses import dataclass
from datetime import date

import pandas as pd

from prism.ingestion.calendar import due_date
from prism.ingestion.view import View
from prism.recipes.inputs import Inputs, last_whole_quarter
from prism.recipes.recipe import Recipe


@dataclass(frozen=True)
class Freshness:
    series_id: str
    last: date  # the first day of its last period
    vintage: date
    last_seen: date


@dataclass(frozen=True)
class Readiness:
    complete: pd.Period | None  # the last quarter that every series covers; None while one is missing
    awaited: tuple[str, ...]  # the series that the next quarter waits for, or the missing ones
    series: tuple[Freshness, ...]
    delays: tuple[int | None, ...] = ()  # of the awaited series, where the recipe states it

    @property
    def next_quarter(self) -> pd.Period | None:
        return None if self.complete is None else self.complete + 1

    @property
    def due(self) -> date | None:
        """When the next quarter's data are normally all out."""
        return None if self.complete is None else due_date(self.complete + 1, self.delays)

    def overdue(self, today: date) -> bool:
        return self.due is None or today > self.due


def data_readiness(view: View, recipe: Recipe, stand_ins: bool = False) -> Readiness:
    """A slow series, such as the population, must be there, but a quarter does not wait for it."""
    found = view.read(recipe.series)
    needed = recipe.needs(Inputs(found.get, stand_ins or view.takes_stand_ins(recipe.series)))
    present = {name: found[name] for name, _ in needed if name in found}
    series = tuple(
        Freshness(name, max(one.values), one.vintage, one.last_seen) for name, one in present.items()
    )
    if missing := tuple(dict.fromkeys(name for name, _ in needed if name not in found)):
        return Readiness(None, missing, series)
    ends = {name: last_whole_quarter(present[name]) for name, awaited in needed if awaited}
    complete = min(ends.values())
    awaited = tuple(name for name, end in ends.items() if end == complete)
    return Readiness(complete, awaited, series, tuple(map(recipe.delays.get, awaited)))
