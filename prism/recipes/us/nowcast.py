"""What the US nowcast estimates, and how its estimates become a model's observables."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from prism.ingestion.indicators import ACCOUNT_SERIES, INDICATORS, SOURCE_DATA
from prism.recipes.dataset import Dataset, ReportedVariable
from prism.recipes.trends import AT_BOUND_BELOW
from prism.recipes.us import components, prices

# The panel's quarterly columns, each with its reported variable: real growth in total, not per head.
QUARTERLY = {name: f"real_{name}" for name in ("gdp_growth", "consumption_growth", "investment_growth")}
POLICY_RATE = "fed_funds_rate"
# The column of the panel behind each variable.
SOURCES = {reported: name for name, reported in QUARTERLY.items()} | {
    "core_pce_inflation": "PCEPILFE",
    "unemployment_rate": "UNRATE",
    POLICY_RATE: "FEDFUNDS",
    "job_openings": "JTSJOL",
    "two_year_yield": "GS2",
}
DRIFTLESS = ("UNRATE", "FEDFUNDS", "TB3MS", "GS2")
ACCOUNTS = ("GDP", "GDPC1")  # the nowcast starts where the first of these that is stored ends
NEEDED_OBSERVABLE = "gdp_growth"  # it does without any other
_TREND_QUARTERS = 4


def usable_series(found: Collection[str]) -> list[str]:
    """The monthly series to read. Source data count only if there are enough to build on."""
    extra = {*prices.EQUATIONS} if set(prices.NEEDED) <= set(found) else set()
    extra |= {*SOURCE_DATA} if extra and set(components.NEEDED) <= set(found) else set()
    return [
        name for name in INDICATORS | SOURCE_DATA if name in found and (name in INDICATORS or name in extra)
    ]


def is_quarterly(column: str) -> bool:
    return column in QUARTERLY or column in ACCOUNT_SERIES


def unreported(levels: pd.DataFrame, data: Dataset) -> list[ReportedVariable]:
    """The observables that only the model reads. `levels` are the panel's."""
    return [variable for variable in (_job_openings(levels, data), _two_year_yield(levels, data)) if variable]


def observed_at_bound(table: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """Each row's observable, and the rates at the lower bound, where the two-year yield replaces them."""
    is_rate = table["variable"] == POLICY_RATE
    rates = table[is_rate].set_index("quarter")["mean"].astype(float)
    at_bound = rates[rates < AT_BOUND_BELOW]
    renamed = table["observable"].replace("yield_2y", "yield_2y_bound").mask(is_rate, "unseen")
    return table["observable"].mask(table["quarter"].isin(at_bound.index), renamed), at_bound


def _job_openings(levels: pd.DataFrame, data: Dataset) -> ReportedVariable | None:
    if "vacancies" not in data.observables or "JTSJOL" not in levels:
        return None
    openings = _by_quarter(np.exp(levels["JTSJOL"] / 100))
    trend = (100 * np.log(openings) - data.observables["vacancies"]).dropna().iloc[-_TREND_QUARTERS - 1 :]
    if len(trend) < 2:
        return None
    # The labour force and the trend of the vacancy rate go on as in the last year.
    quarters = pd.period_range(trend.index[-1], periods=12)
    slope = (trend.iloc[-1] - trend.iloc[0]) / (trend.index[-1] - trend.index[0]).n
    offset = pd.Series(trend.iloc[-1] + slope * np.arange(len(quarters)), quarters)
    return ReportedVariable(
        "job_openings", "Job openings", "thousands", "vacancies", openings, "log_level", offset=offset
    )


def _two_year_yield(levels: pd.DataFrame, data: Dataset) -> ReportedVariable | None:
    if "GS2" not in levels:
        return None
    rates = _by_quarter(levels["GS2"])
    premium = (rates - 4 * data.observables.filter(["yield_2y", "yield_2y_bound"]).mean(axis=1)).dropna()
    if premium.empty:
        return None
    return ReportedVariable(
        "two_year_yield", "Two-year yield", "percent", "yield_2y", rates, scale=4, offset=premium.iloc[-1:]
    )


def _by_quarter(monthly: pd.Series) -> pd.Series:
    return monthly.groupby(monthly.index.asfreq("Q")).mean().dropna()
