"""Forecasts and decompositions, as labelled tables in reporting units."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import TYPE_CHECKING

import pandas as pd

from prism.display import as_html
from prism.errors import pick
from prism.recipes.dataset import ReportedVariable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PERCENTILES = {"p05": 5, "p16": 16, "p50": 50, "p84": 84, "p95": 95}

# Components of a decomposition other than the model's groups of shocks.
OTHER_COMPONENTS = {
    "trend": "Trend",
    "initial_state": "Initial conditions",
    "measurement_error": "Measurement error",
    "lower_bound": "Lower bound",
    "skew": "Skew of risks",
}
ADJUSTMENT = ("adjustment", "Pool and nowcast")  # zero, except in runs that hold an Adjustment
JUDGEMENT = ("judgement", "Judgement")  # the published forecast less that without the staff's judgement


@dataclass(frozen=True, eq=False)
class Forecast:
    quarterly: pd.DataFrame  # variable, quarter (Period), mean, p05, p16, p50, p84, p95
    # variable, year (int), then the same statistics: Q4/Q4 for growth rates, the Q4 value for levels.
    annual: pd.DataFrame
    notes: tuple[str, ...] = field(default=(), kw_only=True)  # what readers should know of the simulation
    # For charts. A stored run has them with its data.
    variables: Sequence[ReportedVariable] = field(default=(), metadata={"stored": False})
    recessions: tuple[tuple[date, date], ...] = field(default=(), metadata={"stored": False})

    def table(self, statistic: str = "mean") -> pd.DataFrame:
        """One row a quarter, one column a variable."""
        wide = self.quarterly.pivot(index="quarter", columns="variable", values=statistic)
        return wide[self.quarterly["variable"].unique()]

    def plot(self, variable: str | None = None) -> "Figure":
        """The fan chart of one variable, by default the first."""
        from prism.reports.charts import fan

        return fan(variable_named(self.variables, variable), self, self.recessions)

    def _repr_html_(self) -> str:
        return as_html("Mean forecast", self.table(), self.notes)


@dataclass(frozen=True, eq=False)
class Decomposition:
    """History and forecast by cause. `total` is the published value, or the forecast's mean."""

    parts: pd.DataFrame  # variable, quarter (Period), component, value
    labels: dict[str, str]  # component to its name for readers: groups of shocks first
    last_quarter: pd.Period  # of the data

    def table(self, variable: str) -> pd.DataFrame:
        """One row a quarter, one column a component."""
        rows = self.parts[self.parts["variable"] == variable]
        return rows.pivot(index="quarter", columns="component", values="value")[rows["component"].unique()]

    def _repr_html_(self) -> str:
        parts = self.parts[self.parts["quarter"] == self.last_quarter]
        table = parts.pivot(index="component", columns="variable", values="value")
        return as_html(f"{self.last_quarter}, by cause", table.loc[parts["component"].unique()])


@dataclass(frozen=True, eq=False)
class VariableDecomposition:
    variable: ReportedVariable
    decomposition: Decomposition

    def table(self) -> pd.DataFrame:
        """One row a quarter, one column a cause; `total` is their sum."""
        return self.decomposition.table(self.variable.name)

    def plot(self, start: str | None = None) -> "Figure":
        from prism.reports.charts import decomposition

        return decomposition(self.decomposition, self.variable.name, self.variable.label, start)

    def _repr_html_(self) -> str:
        recent = self.table().loc[self.decomposition.last_quarter - 7 :]
        return as_html(f"{self.variable.label}, by cause", recent)


def variable_named(variables: Sequence[ReportedVariable], name: str | None) -> ReportedVariable:
    """By default the first."""
    return (
        variables[0] if name is None else pick(name, {v.name: v for v in variables}, "There is no variable")
    )
