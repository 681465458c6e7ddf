"""The monthly series behind the nowcast: where each is found, and when it comes out."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from typing import Literal

import numpy as np
import pandas as pd

from prism.db.periods import Values
from prism.ingestion import early
from prism.ingestion.series import has_months
from prism.ingestion.view import Lookup

Adjustment = Literal["auto", "x13", "stl"]  # of the seasonal


@dataclass(frozen=True)
class Indicator:
    series_id: str
    label: str
    group: str
    delay: int  # the usual days from the end of a month to its release
    in_logs: bool = True  # its change is in percent; otherwise in its own units
    fred_md: str | None = None  # its name in FRED-MD, where that differs
    stationary: bool = False  # it is a change or a survey's balance already, and is read as it is
    adjust: Adjustment | None = None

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

# GDP's components and the inflation nowcast are built from these. The factor model does not read them.
PETROL, IMPORT_RATIO = "CUSR0000SETB01", "IMPORT_RATIO"
_SOURCE_DATA = (
    Indicator("CPIAUCSL", "Consumer prices", "prices", 16),
    Indicator("CPIUFDSL", "Consumer prices of food", "prices", 16),
    Indicator(PETROL, "Petrol prices", "prices", 16),
    Indicator("PPIFIS", "Producer prices", "prices", 16),
    Indicator("IR", "Import prices", "prices", 16),
    Indicator("IQ", "Export prices", "prices", 16),
    Indicator("BOPTEXP", "Exports", "trade", 36),
    Indicator("BOPTIMP", "Imports", "trade", 36),
    Indicator("AMDMVS", "Shipments of durable goods", "orders", 26),
    Indicator("ANDEVS", "Shipments of capital goods", "orders", 26),
    Indicator("AMDMTI", "Inventories of durable goods", "orders", 26),
    Indicator("WHLSLRIMSA", "Wholesale inventories", "orders", 28),
    Indicator("RETAILIMSA", "Retail inventories", "orders", 28),
    Indicator("HSN1F", "Sales of new houses", "housing", 25),
    Indicator("TTLCONS", "Construction spending", "construction", 32),
    Indicator("PRRESCONS", "Residential construction", "construction", 32),
    Indicator("PNRESCONS", "Private nonresidential construction", "construction", 32),
    Indicator("TLPBLCONS", "Public construction", "construction", 32),
)
_FROM_LEADING = (
    LEADING["PCEPI"],
    LEADING[OIL_PRICE],
    Indicator("USGOVT", "Government employment", "labour", 7),
)
SOURCE_DATA = {
    one.series_id: one
    for one in (
        *_SOURCE_DATA,
        *_FROM_LEADING,
        Indicator(IMPORT_RATIO, "Goods imports over exports", "trade", 28),
    )
}
MONTHLY = INDICATORS | SOURCE_DATA
# The national accounts, in chained dollars and as shares of nominal GDP, each with its name in FRED-QD.
ACCOUNT_SERIES = {
    "PCECC96": "PCECC96", "PNFIC1": "PNFIX", "PRFIC1": "PRFIX", "CBIC1": None, "GCEC1": "GCEC1",
    "EXPGSC1": "EXPGSC1", "IMPGSC1": "IMPGSC1",
    "Y033RX1Q020SBEA": None, "B009RX1Q020SBEA": None, "Y001RX1Q020SBEA": None,
    "Y033RE1Q156NBEA": None, "Y001RE1Q156NBEA": None, "A011RE1Q156NBEA": None,
    "B020RE1Q156NBEA": "B020RE1Q156NBEA", "B021RE1Q156NBEA": "B021RE1Q156NBEA",
}  # fmt: skip
# FRED-QD has no change in inventories: it is total investment less fixed investment.
_QD_INVESTMENT = "FRED-QD:GPDIC1", "FRED-QD:FPIX"
DAILY_OIL, PUMP_PRICES = "DCOILWTICO", "GASREGW"
_GOODS_TRADE = "IMP0004", "EXP0004", "AITGCBS"  # on the Census basis, and the advance report's balance
# Each of these has a month before the series that it extends.
_EARLY = {"DPCERA3M086SBEA": "PCEC96", "WHLSLRIMSA": "AMINVTS", "RETAILIMSA": "ARINVTS"}
SOURCE_IDS = (  # FRED's
    *(name for name in SOURCE_DATA if name != IMPORT_RATIO),
    *ACCOUNT_SERIES,
    *_GOODS_TRADE,
    *_EARLY.values(),
    DAILY_OIL,
    PUMP_PRICES,
)
SERIES_IDS = tuple(
    dict.fromkeys(
        [name for indicator in (*_ALL, *_FROM_LEADING) for name in indicator.sources]
        + [*SOURCE_IDS, *(f"FRED-QD:{name}" for name in ACCOUNT_SERIES.values() if name), *_QD_INVESTMENT]
    )
)


def monthly_frame(lookup: Lookup) -> pd.DataFrame:
    """One column for each indicator found, from FRED or FRED-MD: whichever runs later.

    The source data follow, and then the national accounts, each quarter in its third month.
    """
    columns = _columns(lookup, (*_ALL, *_FROM_LEADING)) | _columns(lookup, _SOURCE_DATA, fred_only=True)
    return on_calendar(pd.DataFrame(columns | _with_early_months(columns, lookup) | _accounts(lookup)))


def leading_frame(lookup: Lookup) -> pd.DataFrame:
    """The indicators, with the series that the regressions read too."""
    return on_calendar(pd.DataFrame(_columns(lookup, (*_ALL, *_LEADING))))


def _columns(
    lookup: Lookup, indicators: tuple[Indicator, ...], fred_only: bool = False
) -> dict[str, pd.Series]:
    columns = {}
    for indicator in indicators:
        names = indicator.sources[: 1 if fred_only else None]
        found = [by_month(stored.values) for name in names if (stored := lookup(name))]
        if found := [values for values in found if len(values)]:
            columns[indicator.series_id] = max(found, key=lambda values: values.index[-1])
    return columns


def _with_early_months(columns: dict[str, pd.Series], lookup: Lookup) -> dict[str, pd.Series]:
    names = *_EARLY.values(), *_GOODS_TRADE, DAILY_OIL, PUMP_PRICES
    found = {name: early.by_month_so_far(one.values) for name in names if (one := lookup(name))}
    made = {
        name: early.extended(columns[name], found[sooner]) if name in columns else found[sooner]
        for name, sooner in (_EARLY | {OIL_PRICE: DAILY_OIL}).items()
        if sooner in found
    }
    if PETROL in columns and PUMP_PRICES in found:
        made[PETROL] = early.with_pump_prices(columns[PETROL], found[PUMP_PRICES])
    if all(name in found for name in _GOODS_TRADE):
        made[IMPORT_RATIO] = early.import_ratio(*(found[name] for name in _GOODS_TRADE))
    return made


def _accounts(lookup: Lookup) -> dict[str, pd.Series]:
    """All from FRED or all from FRED-QD, whichever runs later, so that they have one base year."""

    def read(name: str) -> pd.Series:
        values = one.values if (one := lookup(name)) else {}
        months = [12 * (day.year - 1970) + (day.month - 1) // 3 * 3 + 2 for day in values]
        series = pd.Series(list(values.values()), pd.PeriodIndex.from_ordinals(months, freq="M"), float)
        return series.sort_index() if series.index.is_unique else series.iloc[:0]

    fred = {name: read(name) for name in ACCOUNT_SERIES}
    qd = {name: read(f"FRED-QD:{theirs}") for name, theirs in ACCOUNT_SERIES.items() if theirs}
    qd["CBIC1"] = (read(_QD_INVESTMENT[0]) - read(_QD_INVESTMENT[1])).dropna()
    ends = [each["CBIC1"].index.asi8.max(initial=0) for each in (fred, qd)]
    return {name: values for name, values in (fred if ends[0] >= ends[1] else qd).items() if len(values)}


def from_fred_md(table: pd.DataFrame) -> pd.DataFrame:
    """The indicators among the columns of a FRED-MD vintage whose index is monthly periods."""
    names = {one.sources[1].partition(":")[2]: one.series_id for one in _ALL}
    renamed = table.rename(columns=lambda column: names.get(column.upper().rpartition(":")[2], column))
    return on_calendar(renamed[[name for name in INDICATORS if name in renamed]])


def published_by(monthly: pd.DataFrame, day: date, delay: Callable[[str], int] | None = None) -> pd.DataFrame:
    """Blanks the months that, on the usual calendar of releases, were not out on `day`."""
    age = (pd.Timestamp(day) - monthly.index.end_time.normalize()).days.to_numpy()
    return on_calendar(monthly.where(age[:, None] >= [(delay or usual_delay)(name) for name in monthly]))


def usual_delay(name: str) -> int:
    """Of a monthly series, or else of the national accounts."""
    return MONTHLY[name].delay if name in MONTHLY else GDP_DELAY


def on_calendar(monthly: pd.DataFrame) -> pd.DataFrame:
    """With a row for every month from the first value to the last, and no empty column."""
    filled = monthly.dropna(how="all").dropna(how="all", axis=1)
    if filled.empty:
        return pd.DataFrame(index=pd.PeriodIndex([], freq="M"), dtype=float)
    return filled.reindex(pd.period_range(filled.index.min(), filled.index.max())).astype(float)


def by_month(values: Values) -> pd.Series:
    """Weekly values are averaged over whole months. Quarterly ones are of no use."""
    months, where = np.unique([12 * (day.year - 1970) + day.month - 1 for day in values], return_inverse=True)
    counts = np.bincount(where)
    means, whole = np.bincount(where, list(values.values())) / counts, counts >= _WEEKS_IN_A_MONTH
    whole |= has_months(values)
    return pd.Series(means[whole], pd.PeriodIndex.from_ordinals(months[whole], freq="M"))
