"""The monthly series that a recipe reads ahead of its quarters, and the variables that they nowcast."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar, Self

import numpy as np
import pandas as pd

from prism.ingestion.calendar import USUAL_DELAY
from prism.ingestion.indicators import Indicator, by_month, on_calendar
from prism.ingestion.series import last_whole
from prism.ingestion.view import Lookup, Series, View
from prism.recipes.bridges import Term
from prism.recipes.seasonal import FEWEST_YEARS, adjusted

if TYPE_CHECKING:  # a Dataset holds its indicators
    from prism.recipes.dataset import Dataset, ReportedVariable


@dataclass(frozen=True)
class Indicators:
    """An indicator of the group `prices` or `rates` joins that small VAR, and any other the factor model."""

    monthly: tuple[Indicator, ...] = ()  # the nowcast's. The regressions may read them too
    leading: tuple[Indicator, ...] = ()  # only the regressions read these
    # By observable, the reported growth rate that the factor model and the bridge regression estimate.
    quarterly: Mapping[str, str] = field(default_factory=dict)
    aggregated: Mapping[str, str] = field(default_factory=dict)  # by reported variable, its own indicator
    accounts: tuple[str, ...] = ()  # the series after whose last quarter the nowcast starts
    accounts_delay: int = USUAL_DELAY
    observed: tuple[str, ...] = ()  # the observables' series, whose ragged edge a news trial reads again

    IS_OWN: ClassVar[bool] = True  # a run stores these with its data; the package has the others
    ADVICE: ClassVar[str] = "`prism ingest --from PATH` loads"

    @property
    def names(self) -> list[str]:
        return [one.series_id for one in self.monthly]

    @cached_property
    def known(self) -> dict[str, Indicator]:
        """Every monthly column of `frame` and `leading_frame`."""
        return {one.series_id: one for one in (*self.monthly, *self.leading)}

    @property
    def sources(self) -> dict[str, str]:
        """By reported variable, the column of the nowcast's panel that is behind it."""
        return {reported: name for name, reported in self.quarterly.items()} | dict(self.aggregated)

    @property
    def driftless(self) -> Collection[str]:
        """Rates, whose past changes say nothing of their next."""
        return [one.series_id for one in self.monthly if not one.in_logs and not one.stationary]

    @property
    def series_ids(self) -> Collection[str]:
        """The stored series that `frame` reads."""
        return self.names

    @property
    def leading_ids(self) -> Collection[str]:
        """Those that `leading_frame` reads besides."""
        return [one.series_id for one in self.leading]

    @property
    def unadjusted(self) -> Self:
        monthly, leading = (
            tuple(replace(one, adjust=None) for one in each) for each in (self.monthly, self.leading)
        )
        return replace(self, monthly=monthly, leading=leading)

    def stored_as(self, name: str) -> Collection[str]:
        return (name,)

    def frame(self, lookup: Lookup) -> pd.DataFrame:
        """The nowcast's data: a row a month, and a column for each series that is found."""
        return _frame(lookup, self.monthly)

    def leading_frame(self, lookup: Lookup) -> pd.DataFrame:
        return _frame(lookup, (*self.monthly, *self.leading))

    def adjustments(self, view: View) -> dict[str, str]:
        """By indicator, the method that takes out its seasonal."""
        seasonal = tuple(one for one in (*self.monthly, *self.leading) if one.adjust)
        found = view.read(one.series_id for one in seasonal) if seasonal else {}
        return {one.series_id: method for one, _, method in _read(found.get, seasonal)}

    def last_quarter(self, accounts: Series) -> pd.Period | None:
        return min((last_whole(one.values) for one in accounts.values()), default=None)

    def delay(self, column: str) -> int:
        return self.known[column].delay if column in self.known else self.accounts_delay

    def usable(self, found: Collection[str]) -> list[str]:
        return [name for name in self.names if name in found]

    def is_quarterly(self, column: str) -> bool:
        return column in self.quarterly

    def lowest(self, variable: "ReportedVariable") -> float:
        """The least that a month of it can be."""
        return -np.inf if variable.floor is None else variable.floor

    def components(
        self, monthly: pd.DataFrame, usable: Collection[str]
    ) -> tuple[list[pd.Series], dict[str, float]]:
        """The growth of GDP's components, and their shares, if the nowcast is to add them up."""
        return [], {}

    def equations(
        self, found: Collection[str], shares: Mapping[str, float], has_factors: bool
    ) -> dict[str, tuple[Term, ...]]:
        """Bridge equations, in order, for the series that follow from others."""
        return {}

    def unreported(self, levels: pd.DataFrame, data: "Dataset") -> list[tuple["ReportedVariable", str]]:
        """More variables to nowcast, each with its column of the panel."""
        return []

    def observed_at_bound(self, table: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
        """The observable of each row of a nowcast, and the policy rates that the model is not shown."""
        return table["observable"], pd.Series(index=pd.PeriodIndex([], freq="Q"), dtype=float)


def _frame(lookup: Lookup, indicators: tuple[Indicator, ...]) -> pd.DataFrame:
    return on_calendar(pd.DataFrame({one.series_id: values for one, values, _ in _read(lookup, indicators)}))


def _read(lookup: Lookup, indicators: tuple[Indicator, ...]) -> Iterator[tuple[Indicator, pd.Series, str]]:
    """Each with the method that adjusted it, if any. One too short for that is too short to be of use."""
    for one in indicators:
        stored = lookup(one.series_id)
        if stored is None or (values := by_month(stored.values)).empty:
            continue
        if not one.adjust:
            yield one, values, ""
        elif len(values) >= 12 * FEWEST_YEARS:
            gapless = values.reindex(pd.period_range(values.index[0], values.index[-1]))
            yield one, *adjusted(gapless, one.series_id, one.adjust)
