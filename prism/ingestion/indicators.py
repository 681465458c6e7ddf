"""The monthly series behind the nowcast: where each is found, and when it comes out."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from prism.db.periods import Values
from prism.ingestion.series import has_months
from prism.ingestion.view import Lookup


@dataclass(frozen=True)
class Indicator:
    series_id: str  # FRED's
    label: str
    group: str
    delay: int  # the usual days from the end of a month to its release
    in_logs: bool = True  # its change is in percent; otherwise in its own units
    fred_md: str | None = None  # its name in FRED-MD, where that differs

    @property
    def sources(self) -> tuple[str, str]:
        return self.series_id, f"FRED-MD:{(self.fred_md or self.series_id).upper()}"


_ALL = (
    Indicator("PAYEMS", "Payroll employment", "labour", 7),
    Indicator("MANEMP", "Manufacturing employment", "labour", 7),
    Indicator("USCONS", "Construction employment", "labour", 7),
    Indicator("USTRADE", "Retail employment", "labour", 7),
    Indicator("CE16OV", "Household employment", "labour", 7),
    Indicator("UNRATE", "Unemployment rate", "labour", 7, in_logs=False),
    Indicator("AWHMAN", "Weekly hours in manufacturing", "labour", 7),
    Indicator("AWOTMAN", "Overtime in manufacturing", "labour", 7, in_logs=False),
    Indicator("ICSA", "Initial jobless claims", "labour", 7, fred_md="CLAIMSx"),
    Indicator("JTSJOL", "Job openings", "labour", 38),
    Indicator("INDPRO", "Industrial production", "production", 17),
    Indicator("IPMANSICS", "Manufacturing output", "production", 17),
    Indicator("IPBUSEQ", "Output of business equipment", "production", 17),
    Indicator("IPCONGD", "Output of consumer goods", "production", 17),
    Indicator("IPMAT", "Output of materials", "production", 17),
    Indicator("DPCERA3M086SBEA", "Real consumer spending", "spending", 30),
    Indicator("RSAFS", "Retail sales", "spending", 16, fred_md="RETAILx"),
    Indicator("CMRMTSPL", "Real manufacturing and trade sales", "spending", 60, fred_md="CMRMTSPLx"),
    Indicator("W875RX1", "Real income less transfers", "spending", 30),
    Indicator("DGORDER", "Orders for durable goods", "orders", 26, fred_md="AMDMNOx"),
    Indicator("ANDENO", "Orders for capital goods", "orders", 26, fred_md="ANDENOx"),
    Indicator("AMDMUO", "Unfilled orders for durable goods", "orders", 26, fred_md="AMDMUOx"),
    Indicator("BUSINV", "Business inventories", "orders", 46, fred_md="BUSINVx"),
    Indicator("HOUST", "Housing starts", "housing", 18),
    Indicator("PERMIT", "Building permits", "housing", 18),
    Indicator("PCEPILFE", "Core PCE prices", "prices", 30),
    Indicator("CPILFESL", "Core consumer prices", "prices", 16),
    Indicator("FEDFUNDS", "Federal funds rate", "rates", 1, in_logs=False),
    Indicator("TB3MS", "Three-month bill rate", "rates", 1, in_logs=False),
    Indicator("GS2", "Two-year yield", "rates", 1, in_logs=False),
)
INDICATORS = {indicator.series_id: indicator for indicator in _ALL}
SERIES_IDS = tuple(name for indicator in _ALL for name in indicator.sources)
# The regressions and the drivers read these too.
# FRED's share prices are the OECD's index, and FRED-MD's the S&P 500.
SHARE_PRICES, OIL_PRICE, SERVICE_PRICES = "SPASTT01USM661N", "WTISPLC", "CUSR0000SAS"
DOLLAR = "TWEXAFEGSMTH"  # against the advanced economies' currencies
_LEADING = (
    Indicator("GS10", "Ten-year yield", "markets", 1, in_logs=False),
    Indicator("BAA", "Yield on Baa corporate bonds", "markets", 1, in_logs=False),
    Indicator(SHARE_PRICES, "Share prices", "markets", 1, fred_md="S&P_500"),
    Indicator(OIL_PRICE, "Price of crude oil", "markets", 1, fred_md="OILPRICEx"),
    Indicator(SERVICE_PRICES, "Consumer prices of services", "prices", 16),
    Indicator("PCEPI", "PCE prices", "prices", 30),
    Indicator(DOLLAR, "The dollar", "markets", 1, fred_md="TWEXAFEGSMTHx"),
)
LEADING = {indicator.series_id: indicator for indicator in _LEADING}
LEADING_IDS = tuple(name for indicator in _LEADING for name in indicator.sources)
PURCHASES, CUSTOMS_DUTIES, GOODS_IMPORTS = "GCEC1", "B235RC1Q027SBEA", "A255RC1Q027SBEA"
QUARTERLY_DRIVERS = PURCHASES, CUSTOMS_DUTIES, GOODS_IMPORTS
GDP_DELAY = 30
_WEEKS_IN_A_MONTH = 4


def monthly_frame(lookup: Lookup) -> pd.DataFrame:
    """One column for each indicator found, from FRED or FRED-MD: whichever runs later."""
    return _frame(lookup, _ALL)


def leading_frame(lookup: Lookup) -> pd.DataFrame:
    """As `monthly_frame`, with the series that the nowcast does not read."""
    return _frame(lookup, (*_ALL, *_LEADING))


def _frame(lookup: Lookup, indicators: tuple[Indicator, ...]) -> pd.DataFrame:
    columns = {}
    for indicator in indicators:
        found = [_by_month(stored.values) for name in indicator.sources if (stored := lookup(name))]
        if found := [values for values in found if len(values)]:
            columns[indicator.series_id] = max(found, key=lambda values: values.index[-1])
    return on_calendar(pd.DataFrame(columns))


def from_fred_md(table: pd.DataFrame) -> pd.DataFrame:
    """The indicators among the columns of a FRED-MD vintage whose index is monthly periods."""
    names = {one.sources[1].partition(":")[2]: one.series_id for one in _ALL}
    renamed = table.rename(columns=lambda column: names.get(column.upper().rpartition(":")[2], column))
    return on_calendar(renamed[[name for name in INDICATORS if name in renamed]])


def published_by(monthly: pd.DataFrame, day: date) -> pd.DataFrame:
    """Blanks the months that, on the usual calendar of releases, were not out on `day`."""
    age = (pd.Timestamp(day) - monthly.index.end_time.normalize()).days.to_numpy()
    return on_calendar(monthly.where(age[:, None] >= [INDICATORS[name].delay for name in monthly]))


def on_calendar(monthly: pd.DataFrame) -> pd.DataFrame:
    """With a row for every month from the first value to the last, and no empty column."""
    filled = monthly.dropna(how="all").dropna(how="all", axis=1)
    if filled.empty:
        return pd.DataFrame(index=pd.PeriodIndex([], freq="M"), dtype=float)
    return filled.reindex(pd.period_range(filled.index.min(), filled.index.max())).astype(float)


def _by_month(values: Values) -> pd.Series:
    """Weekly values are averaged over whole months. Quarterly ones are of no use."""
    months, where = np.unique([12 * (day.year - 1970) + day.month - 1 for day in values], return_inverse=True)
    counts = np.bincount(where)
    means, whole = np.bincount(where, list(values.values())) / counts, counts >= _WEEKS_IN_A_MONTH
    whole |= has_months(values)
    return pd.Series(means[whole], pd.PeriodIndex.from_ordinals(months[whole], freq="M"))
