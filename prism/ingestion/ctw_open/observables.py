"""The 19 observables of Christiano, Trabandt and Walentin (2010, section 5.3), and their raw series."""

from dataclasses import dataclass
from typing import Literal

import pandas as pd

# rate: as it is. inflation: 400 times the change in the log. growth: 100 times that change, demeaned.
Kind = Literal["rate", "inflation", "growth"]


@dataclass(frozen=True)
class Observable:
    """Made from the level (product of `times`, less `minus`) / (product of `over`)."""

    kind: Kind
    times: tuple[str, ...]
    over: tuple[str, ...] = ()
    minus: tuple[str, ...] = ()

    @property
    def columns(self) -> tuple[str, ...]:
        return (*self.times, *self.minus, *self.over)

    def level(self, raw: pd.DataFrame) -> pd.Series:
        times, over = (raw[list(names)].prod(axis=1, skipna=False) for names in (self.times, self.over))
        return (times - raw[list(self.minus)].sum(axis=1, skipna=False)) / over


def _per_head(column: str) -> Observable:
    return Observable("growth", (column,), ("population",))


# What every version observes
BASELINE = {
    "gdp_growth": _per_head("gdp"),
    "consumption_growth": _per_head("consumption"),
    "investment_growth": _per_head("investment"),
    "government_growth": _per_head("government"),
    "export_growth": _per_head("exports"),
    "import_growth": _per_head("imports"),
    "hours_growth": _per_head("hours"),
    "wage_growth": Observable("growth", ("wage",), ("gdp_deflator",)),
    "domestic_inflation": Observable("inflation", ("gdp_deflator",)),
    "cpi_inflation": Observable("inflation", ("cpi",)),
    "investment_inflation": Observable("inflation", ("investment_deflator",)),
    "policy_rate": Observable("rate", ("policy_rate",)),
    "real_depreciation": Observable("growth", ("exchange_rate", "foreign_cpi"), ("cpi",)),
    "foreign_growth": Observable("growth", ("foreign_gdp",)),
    "foreign_inflation": Observable("inflation", ("foreign_cpi",)),
    "foreign_rate": Observable("rate", ("foreign_rate",)),
}
OBSERVABLES = BASELINE | {
    "net_worth_growth": Observable("growth", ("stock_prices",), ("gdp_deflator", "population")),
    "spread_growth": Observable("growth", ("loan_rate",), minus=("bond_rate",)),
    "unemployment_growth": Observable("growth", ("unemployment_rate",)),
}
COLUMNS = tuple(dict.fromkeys(column for one in OBSERVABLES.values() for column in one.columns))
INTEREST_RATES = ("policy_rate", "foreign_rate", "loan_rate", "bond_rate")  # which may be zero or below
