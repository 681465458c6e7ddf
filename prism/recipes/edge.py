"""The ragged edge: what is published of the quarters after the sample, which ends with its slowest series."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import pandas as pd

MOST_QUARTERS = 12  # a series that lags by more has been discontinued
Form = Literal["level", "growth", "difference"]  # what is reported of a monthly series' quarterly mean
_PAST_MONTHS = 240


@dataclass(frozen=True)
class PartQuarter:
    """A quarter of which one or two months are published."""

    variable: str
    quarter: pd.Period
    form: Form
    months: tuple[float, ...]  # the monthly series, from the first month of the quarter before
    usual_step: float  # the mean and the standard deviation of its monthly change, in percent for `growth`
    step_sd: float

    @property
    def published(self) -> int:
        return len(self.months) - 3

    def estimate(self) -> tuple[float, float]:
        """The quarter as reported, if the months that are left change as usual; and its standard error."""
        usual = 0.0 if self.form == "level" else self.usual_step
        at_zero, slope = self.required_step(0.0), self.required_step(1.0) - self.required_step(0.0)
        weights = np.arange(1, 4 - self.published)  # of each month's surprise in the quarter's sum
        return (usual - at_zero) / slope, self.step_sd * float(
            np.linalg.norm(weights) / weights.sum()
        ) / slope

    def required_step(self, value: float) -> float:
        """The change in each month that is left, if the quarter is to be reported as `value`."""
        before, left, last = float(np.mean(self.months[:3])), 3 - self.published, self.months[-1]
        mean = before * (1 + value / 100) ** 0.25 if self.form == "growth" else value
        mean += before * (self.form == "difference")
        step = (3 * mean - sum(self.months[3:]) - left * last) / (left * (left + 1) / 2)
        return 100 * step / last if self.form == "growth" else step


@dataclass(frozen=True, eq=False)
class RaggedEdge:
    # Whole quarters, from the one after the sample: a column a reported variable, in its units.
    values: pd.DataFrame = field(default_factory=pd.DataFrame)
    parts: tuple[PartQuarter, ...] = ()
    at_bound: tuple[pd.Period, ...] = ()  # quarters whose policy rate the model is not shown, as in history


def ragged_edge(
    last: pd.Period, quarterly: Mapping[str, pd.Series], monthly: Mapping[str, tuple[pd.Series, Form]]
) -> RaggedEdge:
    """Both are by reported variable, and run on after the sample's `last` quarter."""
    later = pd.period_range(last + 1, periods=MOST_QUARTERS)
    values = pd.DataFrame(
        {name: series.reindex(later) for name, series in quarterly.items()}, later, dtype=float
    )
    values = values.loc[: values.last_valid_index() or last].dropna(axis=1, how="all")
    parts = (_part_quarter(name, series.dropna(), form) for name, (series, form) in monthly.items())
    return RaggedEdge(values, tuple(part for part in parts if part and part.quarter in later))


def _part_quarter(name: str, levels: pd.Series, form: Form) -> PartQuarter | None:
    if levels.empty or (month := levels.index[-1]).month % 3 == 0:
        return None
    levels = levels.reindex(pd.period_range(end=month, periods=_PAST_MONTHS)).interpolate(limit_area="inside")
    steps = 100 * np.log(levels).diff() if form == "growth" else levels.diff()
    steps = steps[steps.index.year != 2020]  # its swings would make anything look usual
    months = tuple(map(float, levels.iloc[-3 - month.month % 3 :]))
    if not np.isfinite([*months, steps.std()]).all():
        return None
    return PartQuarter(name, month.asfreq("Q"), form, months, float(steps.mean()), float(steps.std()))
