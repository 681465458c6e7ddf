"""The past days of another country than the US: each series alone, by its vintages or its stated delay."""

from collections.abc import Collection
from datetime import date
from functools import cached_property

import pandas as pd

from prism.backtest.origins import (
    PSEUDO_REAL_TIME,
    REVISED,
    History,
    counted,
    origin_day,
    still_revised,
    view_of_day,
)
from prism.errors import listed
from prism.ingestion.calendar import USUAL_DELAY
from prism.ingestion.view import View


class OwnHistory(History):
    SLACK = 45  # a benchmark revision can hold a quarter back by a month or more

    @cached_property
    def wanted(self) -> list[str]:
        return sorted({*self.series, *self.for_signals})

    def at(self, quarter: pd.Period) -> View:
        return self.on(origin_day(quarter))

    def on(self, day: date) -> View:
        return view_of_day(day, *self.cut_and_true(day))

    def delay(self, series_id: str) -> int:
        return self.delays.get(series_id, USUAL_DELAY)

    def has_true_accounts(self, origin: View) -> bool:
        return not _revised(origin).issuperset(self.series)

    def basis(self, origins: Collection[View], used: set[str]) -> str:
        revised = list(map(_revised, origins))
        if not any(revised):
            return "Every series is a true vintage throughout."
        true = counted([set(view.series) - cut for view, cut in zip(origins, revised, strict=True)])
        text = f"True vintages: {true}.{still_revised(revised)}" if true else PSEUDO_REAL_TIME
        if unstated := sorted(set().union(*revised) - set(self.delays)):
            text += (
                f" The recipe states no `delay` for {listed(unstated)}, so {USUAL_DELAY} days are assumed."
            )
        return text


def _revised(view: View) -> set[str]:
    return {name for name, one in view.series.items() if one.source == REVISED}
