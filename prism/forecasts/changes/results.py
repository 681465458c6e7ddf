"""The change in a mean forecast, by cause."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from prism.display import as_html
from prism.errors import pick
from prism.forecasts.results import ADJUSTMENT, JUDGEMENT
from prism.recipes.dataset import ReportedVariable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SPLITS = ("cause", "observable", "shock", "entry")
CAUSES = {
    "revisions": "Data revisions",
    "new_data": "New data",
    "reestimation": "Re-estimation",
    "model_change": "Change of model",
    "adjustment": ADJUSTMENT[1],
    "judgement": JUDGEMENT[1],
    "outside_model": "Outside the model",
}
# Parts of the new data's effect that belong to no observable and no shock.
OTHER_NEWS = {"trends": "New values of trends", "nonlinear": "Lower bound and skew"}
OTHER_JUDGEMENT = "The rest of the judgement"  # simulation error, and what entries do to past quarters
SIGNALS = "signals", "The latest months and other signals"


@dataclass(frozen=True, eq=False)
class Changes:
    """In reporting units. Where a quarter has become history, `new` is its published value."""

    levels: pd.DataFrame  # variable, quarter (Period), old, new
    # variable, quarter, split, component, value. The split `cause` adds up to new less old, and each of
    # `observable` and `shock` to its component `new_data`. `entry` adds up to `judgement`, if there is any.
    parts: pd.DataFrame
    labels: dict[str, dict[str, str]]  # for each split, its components' names for readers
    variables: tuple[ReportedVariable, ...]
    old_quarter: pd.Period  # the last of each run's data
    new_quarter: pd.Period
    notes: tuple[str, ...] = ()
    runs: tuple[str, ...] = ()  # the old and the new run's ids, if they are stored

    @property
    def quarters(self) -> pd.PeriodIndex:
        return pd.PeriodIndex(self.levels["quarter"].unique())

    @property
    def elapsed(self) -> pd.PeriodIndex:
        """Quarters that are history in one run and forecast in the other."""
        return self.quarters[self.quarters <= max(self.old_quarter, self.new_quarter)]

    @property
    def year_ahead(self) -> pd.PeriodIndex:
        """The first four quarters that both runs forecast, or as many as there are."""
        return self.quarters[len(self.elapsed) :][:4]

    @property
    def of_model(self) -> bool:
        """Whether the two runs are of different models."""
        return "model_change" in self.labels["cause"]

    def variable(self, name: str) -> ReportedVariable:
        return pick(name, {v.name: v for v in self.variables}, "The two runs do not both report")

    def plot(self, variable: str | None = None, by: str = "cause") -> "Figure":
        """`by` is cause, observable or shock."""
        from prism.reports.charts.changes import change_chart

        return change_chart(self, variable, by)

    def table(self, variable: str, by: str = "cause") -> pd.DataFrame:
        """One row a quarter, one column a component; `total` is their sum."""
        self.variable(variable)
        pick(by, dict.fromkeys(SPLITS), "A change cannot be split by")
        rows = self.parts[(self.parts["variable"] == variable) & (self.parts["split"] == by)]
        wide = rows.pivot(index="quarter", columns="component", values="value")[list(self.labels.get(by, ()))]
        return wide.assign(total=wide.sum(axis=1))

    def average(self, quarters: pd.PeriodIndex, by: str = "cause") -> pd.DataFrame:
        """One row a component, then `total`; one column a variable."""
        return pd.DataFrame({v.name: self.table(v.name, by).loc[quarters].mean() for v in self.variables})

    def average_levels(self, quarters: pd.PeriodIndex) -> pd.DataFrame:
        """The rows `old` and `new`; one column a variable."""
        rows = self.levels[self.levels["quarter"].isin(quarters)]
        return rows.groupby("variable", sort=False)[["old", "new"]].mean().T

    def long(self) -> pd.DataFrame:
        """`parts`, after the split `forecast`, whose components are `old` and `new`."""
        levels = self.levels.melt(["variable", "quarter"], var_name="component").assign(split="forecast")
        both = pd.concat([levels[self.parts.columns], self.parts], ignore_index=True)
        order = {variable.name: i for i, variable in enumerate(self.variables)}
        both["order"] = both["variable"].map(order)
        return both.sort_values(["order", "quarter"], kind="stable", ignore_index=True).drop(columns="order")

    def _repr_html_(self) -> str:
        title = f"Change in the mean forecast for {self.year_ahead[0]} to {self.year_ahead[-1]}"
        return as_html(title, self.average(self.year_ahead), self.notes)
