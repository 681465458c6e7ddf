"""A scenario beside the baseline, in reporting units."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from prism.display import as_html
from prism.forecasts.results import PERCENTILES, Forecast, variable_named
from prism.recipes.dataset import ReportedVariable
from prism.scenarios.scenario import Scenario

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_UNMOVED = 0.005


@dataclass(frozen=True, eq=False)
class ScenarioPaths:
    scenario: Scenario
    variables: tuple[ReportedVariable, ...]
    baseline: Forecast
    forecast: Forecast  # under the scenario; its notes say what became of the simulated paths
    # variable, quarter, baseline, scenario: the paths without random shocks, averaged over the draws.
    central: pd.DataFrame
    shocks: pd.DataFrame  # stated and implied, in standard deviations: a row a quarter, a column a shock
    assumptions: tuple[str, ...]  # in words, with dates and values filled in
    warnings: tuple[str, ...]
    # The policymaker's loss, and the baseline's. For optimal policy, and nonlinear scenarios beside it.
    loss: float | None = None
    baseline_loss: float | None = None

    def table(self, bands: bool = False) -> pd.DataFrame:
        """variable, quarter, and the means. `bands` adds the scenario's percentiles and central paths."""
        own = self.forecast.quarterly
        table = own[["variable", "quarter"]].assign(
            baseline=self.baseline.quarterly["mean"], scenario=own["mean"]
        )
        if not bands:
            return table
        central = self.central[["baseline", "scenario"]].add_prefix("central_")
        return pd.concat([table, own[list(PERCENTILES)], central], axis=1)

    def is_of_interest(self, variable: ReportedVariable) -> bool:
        """False of a driver that the scenario leaves where it was."""
        rows = self.central[self.central["variable"] == variable.name]
        return not variable.driver or bool((rows["scenario"] - rows["baseline"]).abs().max() > _UNMOVED)

    def plot(self, variable: str | None = None) -> "Figure":
        """The scenario's fan chart with the baseline's mean, by default for the first variable."""
        from prism.reports.charts.comparisons import scenario_chart

        return scenario_chart(
            variable_named(self.variables, variable), self.forecast, self.scenario.name, self.baseline
        )

    def _repr_html_(self) -> str:
        table = self.table().set_index(["quarter", "variable"]).stack().unstack([1, 2], sort=False)
        notes = *self.warnings, *self.assumptions, *self.forecast.notes
        return as_html(self.scenario.name, table, notes)


def long_table(results: Sequence[ScenarioPaths], bands: bool = False) -> pd.DataFrame:
    """The tables one under another. With several, a last column has each scenario's name."""
    if len(results) == 1:
        return results[0].table(bands)
    return pd.concat(
        [each.table(bands).assign(name=each.scenario.name) for each in results], ignore_index=True
    )
