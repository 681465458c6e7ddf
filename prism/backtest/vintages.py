"""What the nowcast could have read on a past day: true vintages only, and prices that are never revised."""

from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property

import pandas as pd

from prism.backtest.rivals import LATEST_RELEASE
from prism.db.vintages import StoredSeries
from prism.ingestion.calendar import published
from prism.ingestion.indicators import ACCOUNT_SERIES, DAILY_OIL, LEADING, OIL_PRICE, PUMP_PRICES
from prism.ingestion.series import RawSeries, has_days
from prism.ingestion.view import Series, View
from prism.recipes.us.rivals import REAL_GDP, RTDSM_ACCOUNTS

_MARKET_PRICES = *LEADING[OIL_PRICE].sources, DAILY_OIL, PUMP_PRICES
_WORKBOOK_LAG, _IN_FORCE = timedelta(31), timedelta(100)


@dataclass(frozen=True, eq=False)
class Vintages:
    view: View  # today's

    def read(self, day: date, names: Iterable[str]) -> Series:
        names = list(names)
        market = {name: _until(one, day) for name, one in self._market_prices.items() if name in names}
        found = self._dated(day, [name for name in names if name not in market]) | market
        return {name: one for name, one in found.items() if one.values}

    def gdp(self, day: date) -> pd.Series | None:
        """Real GDP by quarter, from FRED's vintages while they last, and else from the latest record.

        The other records' days are only the usual ones, which are too early after a shutdown.
        """
        own = self._dated(day, REAL_GDP[:1]).get(REAL_GDP[0])
        found = [own] if own and own.last_seen > day - _IN_FORCE else self._dated(day, REAL_GDP).values()
        return by_period(max(found, key=lambda one: max(one.values)), "Q") if found else None

    def components(self, day: date, gdp: pd.Series) -> Series:
        """Those of the real-time workbooks under FRED's names, with FRED-QD's shares.

        A workbook's vintage is dated some weeks after the release that it holds. It serves from the day on
        which its GDP is, to the last digit, the one published.
        """
        workbook = REAL_GDP[-1]
        later = self._dated(day + _WORKBOOK_LAG, [workbook]).get(workbook)
        theirs = gdp.iloc[:0] if later is None else by_period(later, "Q")
        is_out = (
            len(theirs) and theirs.index[-1] == gdp.index[-1] and abs(theirs.iloc[-1] - gdp.iloc[-1]) < 0.06
        )
        found = self._dated(day + _WORKBOOK_LAG if is_out else day, RTDSM_ACCOUNTS)
        names = RTDSM_ACCOUNTS | {
            f"FRED-QD:{qd}": name for name, qd in ACCOUNT_SERIES.items() if qd and "RE1Q" in qd
        }
        found |= self._dated(day, names.keys() - RTDSM_ACCOUNTS) if found else {}
        return {names[name]: one for name, one in found.items()}

    def first_release(self, name: str, period: pd.Period) -> tuple[date, pd.Series] | None:
        """The first vintage that has this period, after its day. None if there is no earlier one."""
        days = [period.end_time.date() + timedelta(n) for n in range(LATEST_RELEASE)]

        def is_out(day: date) -> bool:
            one = self._dated(day, [name]).get(name)
            return one is not None and period.start_time.date() in one.values

        first = bisect_left(days, True, key=is_out)
        if not 0 < first < len(days) or not self._dated(days[first - 1], [name]):
            return None
        return days[first], by_period(self._dated(days[first], [name])[name], period.freqstr)

    def _dated(self, day: date, names: Iterable[str]) -> Series:
        # A view goes through every vintage in its files, so it is given only the one that counts.
        names, files = list(names), []
        for name in names:
            files += [one for one in self._files.get(name, []) if one.vintage and one.vintage <= day][-1:]
        found = replace(self.view, files=files, as_of=day).read(names)
        return {name: one for name, one in found.items() if one.vintage <= day}

    @cached_property
    def _files(self) -> dict[str, list[RawSeries]]:
        found: dict[str, list[RawSeries]] = {}
        for one in sorted(self.view.files, key=lambda one: one.vintage or date.max):
            found.setdefault(one.series_id, []).append(one)
        return found

    @cached_property
    def _market_prices(self) -> Series:
        return self.view.read(_MARKET_PRICES)


def _until(prices: StoredSeries, day: date) -> StoredSeries:
    if has_days(prices.values):
        return replace(prices, values={when: v for when, v in prices.values.items() if when < day})
    return published(prices, day)


def by_period(one: StoredSeries, frequency: str) -> pd.Series:
    periods = pd.DatetimeIndex(list(one.values)).to_period(frequency)
    series = pd.Series(list(one.values.values()), periods).groupby(level=0).mean()
    return series.reindex(pd.period_range(series.index[0], series.index[-1]))
