"""The US monthly indicators, with the source data from which prices and GDP's components follow."""

from collections.abc import Collection, Mapping
from functools import cached_property

import pandas as pd

from prism.ingestion import indicators
from prism.ingestion.indicators import INDICATORS, LEADING, SOURCE_DATA, Indicator
from prism.ingestion.view import Lookup, Series
from prism.quarters import quarter_of
from prism.recipes.bridges import Term
from prism.recipes.dataset import Dataset, ReportedVariable
from prism.recipes.monthly import Indicators
from prism.recipes.us import components, nowcast, prices


class UsIndicators(Indicators):
    IS_OWN = False
    ADVICE = "`prism ingest --fetch` gets"

    @cached_property
    def known(self) -> dict[str, Indicator]:
        return INDICATORS | LEADING | SOURCE_DATA

    @property
    def driftless(self) -> Collection[str]:
        return nowcast.DRIFTLESS

    @property
    def series_ids(self) -> Collection[str]:
        return indicators.SERIES_IDS

    @property
    def leading_ids(self) -> Collection[str]:
        return indicators.LEADING_IDS

    def stored_as(self, name: str) -> Collection[str]:
        return self.known[name].sources

    def frame(self, lookup: Lookup) -> pd.DataFrame:
        return indicators.monthly_frame(lookup)

    def leading_frame(self, lookup: Lookup) -> pd.DataFrame:
        return indicators.leading_frame(lookup)

    def last_quarter(self, accounts: Series) -> pd.Period | None:
        """That of the first which is stored."""
        return next((quarter_of(max(one.values)) for one in accounts.values()), None)

    def usable(self, found: Collection[str]) -> list[str]:
        return nowcast.usable_series(found)

    def is_quarterly(self, column: str) -> bool:
        return nowcast.is_quarterly(column)

    def lowest(self, variable: ReportedVariable) -> float:
        return 0.0

    def components(
        self, monthly: pd.DataFrame, usable: Collection[str]
    ) -> tuple[list[pd.Series], dict[str, float]]:
        return components.component_changes(monthly, usable)

    def equations(
        self, found: Collection[str], shares: Mapping[str, float], has_factors: bool
    ) -> dict[str, tuple[Term, ...]]:
        if not set(prices.NEEDED) <= set(found):
            return {}
        has_sources = has_factors and {*components.NEEDED, components.WHOLE} <= set(found)
        return prices.EQUATIONS | (components.equations(shares) if has_sources else {})

    def unreported(self, levels: pd.DataFrame, data: Dataset) -> list[tuple[ReportedVariable, str]]:
        reported = {v.model_variable for v in data.reported}  # a recipe that reports one has its own meaning
        hidden = (v for v in nowcast.unreported(levels, data) if v.model_variable not in reported)
        found = [(v, nowcast.SOURCES[v.name]) for v in hidden]
        if prices.HEADLINE in levels:
            own = prices.INDEXES[prices.HEADLINE]
            found.append((next((v for v in data.reported if v.name == own.name), own), prices.HEADLINE))
        return found

    def observed_at_bound(self, table: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
        return nowcast.observed_at_bound(table)


US_INDICATORS = UsIndicators(
    monthly=tuple(INDICATORS.values()),
    leading=tuple(LEADING.values()),
    quarterly=nowcast.QUARTERLY,
    aggregated={name: source for name, source in nowcast.SOURCES.items() if source in INDICATORS},
    accounts=nowcast.ACCOUNTS,
    accounts_delay=indicators.GDP_DELAY,
)
