"""Forecasts and decompositions, as labelled tables in reporting units."""

from dataclasses import dataclass, field

import pandas as pd

PERCENTILES = {"p05": 5, "p16": 16, "p50": 50, "p84": 84, "p95": 95}

# Components of a decomposition other than the model's groups of shocks.
OTHER_COMPONENTS = {
    "trend": "Trend",
    "initial_state": "Initial conditions",
    "measurement_error": "Measurement error",
    "lower_bound": "Lower bound",
    "skew": "Skew of risks",
}
ADJUSTMENT = ("adjustment", "Pool and nowcast")  # the production forecast less the model's own


@dataclass(frozen=True, eq=False)
class Forecast:
    quarterly: pd.DataFrame  # variable, quarter (Period), mean, p05, p16, p50, p84, p95
    # variable, year (int), then the same statistics: Q4/Q4 for growth rates, the Q4 value for levels.
    annual: pd.DataFrame
    notes: tuple[str, ...] = field(default=(), kw_only=True)  # what readers should know of the simulation

    def table(self, statistic: str = "mean") -> pd.DataFrame:
        """One row a quarter, one column a variable."""
        wide = self.quarterly.pivot(index="quarter", columns="variable", values=statistic)
        return wide[self.quarterly["variable"].unique()]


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
