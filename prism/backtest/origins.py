"""The view of the middle of a past quarter. Forecasters are given this and nothing else."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import cached_property
from typing import ClassVar

import pandas as pd

from prism.backtest.accounts import FRED_QD, FRED_QD_IDS, from_fred_qd, from_rtdsm
from prism.db.vintages import StoredSeries
from prism.ingestion.calendar import delay, published
from prism.ingestion.indicators import INDICATORS, LEADING, LEADING_IDS, SERIES_IDS
from prism.ingestion.realtime import jobs_day
from prism.ingestion.series import has_months
from prism.ingestion.survey import SURVEY_IDS
from prism.ingestion.view import Series, View
from prism.recipes.us.signals import TREASURIES
from prism.recipes.us.standards import HINDSIGHT
from prism.recipes.us.surveys import TEALBOOK_IDS
from prism.signals.market import series_of

ORIGIN_DAY = 15  # of the quarter's second month, about when the SPF is published
REVISED = "revised data"  # the source of a series that is not a true vintage
PSEUDO_REAL_TIME = "Pseudo-real-time: revised data, cut at their usual dates of release."
FRED_MD = "FRED-MD:"
_FROM_FRED_MD = {one.series_id: one.sources[1] for one in (INDICATORS | LEADING).values()} | {
    "CLF16OV": "FRED-MD:CLF16OV"
}
_FROM_RTDSM = {"UNRATE": "RUC", "PAYEMS": "EMPLOY", "INDPRO": "IPT", "CNP16OV": "POP", "CLF16OV": "LFC"}
# Market prices and surveys of forecasters stay as they were first published.
NEVER_REVISED = frozenset(
    [name for one in (INDICATORS | LEADING).values() if one.delay == 1 for name in one.sources]
    + series_of(TREASURIES)
    + [*SURVEY_IDS, "CPI10", "PCE10", "LIVINGSTON", "BLUECHIP"]
)


@dataclass(frozen=True, eq=False)
class History:
    """Today's view, and the series that a US recipe reads from it."""

    view: View
    series: Collection[str]
    for_signals: Collection[str] = ()
    delays: Mapping[str, int] = field(default_factory=dict)  # that the recipe states

    SLACK: ClassVar[int] = 0  # days by which a release may be late, before its vintage counts as missed

    @cached_property
    def wanted(self) -> list[str]:
        """Without recessions and potential output, which only charts show and which are hindsight."""
        return sorted(
            {
                *self.series,
                *self.for_signals,
                *SERIES_IDS,
                *LEADING_IDS,
                *SURVEY_IDS,
                *_FROM_FRED_MD.values(),
                *FRED_QD_IDS,
            }
            - HINDSIGHT
        )

    @cached_property
    def revised(self) -> Series:
        return self.view.read(self.wanted)

    def at(self, quarter: pd.Period) -> View:
        """True vintages where the view has them, and elsewhere revised data cut at their usual release."""
        day = origin_day(quarter)
        then, (cut, true) = self.view.on(day), self.cut_and_true(day)
        for panel in (panel for panel in (FRED_MD, FRED_QD) if any(name.startswith(panel) for name in true)):
            cut = {name: one for name, one in cut.items() if not name.startswith(panel)}
        true |= self._early_releases(day) if any(name.startswith(FRED_MD) for name in true) else {}
        true = {n: replace(true[md], series_id=n) for n, md in _FROM_FRED_MD.items() if md in true} | true
        true |= _monthly_from_rtdsm(then, [name for name in _FROM_RTDSM if name not in true])
        accounts = _later(from_fred_qd(true), from_rtdsm(then, true.get("PAYEMS")))
        if accounts:  # with true accounts, the nowcast does without an indicator rather than see it revised
            dropped = {*SERIES_IDS, *LEADING_IDS, *FRED_QD_IDS} - NEVER_REVISED - {*self.series}
            cut = {name: one for name, one in cut.items() if name not in dropped}
        return view_of_day(day, cut, accounts | true | then.read(TEALBOOK_IDS.values()))

    def cut_and_true(self, day: date) -> tuple[Series, Series]:
        """Today's series cut back to that day, and the vintages that were in force on it."""
        cut = {name: published(one, day, self.delay(name)) for name, one in self.revised.items()}
        then = self.view.on(day).read(self.wanted)
        return cut, {
            name: one for name, one in then.items() if _in_force(one, cut.get(name), day, self.SLACK)
        }

    def delay(self, series_id: str) -> int:
        return self.delays.get(series_id, delay(series_id))

    def has_true_accounts(self, origin: View) -> bool:
        return true_vintages(origin)[1]

    def basis(self, origins: Collection[View], used: set[str]) -> str:
        """Which of the origins' data are as they were published. `used` are the observables' series."""
        monthly, accounts = (sum(each) for each in zip(*map(true_vintages, origins), strict=True))
        if not (monthly or accounts):
            return PSEUDO_REAL_TIME
        read = used | {*SERIES_IDS, *LEADING_IDS}
        return (
            f"Monthly data are true vintages at {monthly} of them, and the national accounts at {accounts}."
            + still_revised([hindsight(view) & read for view in origins])
        )

    def _early_releases(self, day: date) -> Series:
        """From the month's own file, the jobs report and interest rates: they come out in the first week."""
        longest = ORIGIN_DAY - 1 if jobs_day(day.year, day.month) <= day else 1
        early = [name for name in self.wanted if name.startswith(FRED_MD) and delay(name) <= longest]
        found = self.view.on(pd.Period(day, "M").end_time.date()).read(early)
        return {
            n: replace(published(one, day), vintage=day) for n, one in found.items() if one.last_seen > day
        }


def view_of_day(day: date, cut: Series, true: Series) -> View:
    known = {name: replace(one, vintage=min(one.vintage, day), source=REVISED) for name, one in cut.items()}
    return View(series={name: one for name, one in (known | true).items() if one.values}, as_of=day)


def still_revised(by_origin: list[set[str]]) -> str:
    names = counted(by_origin)
    return f" Still revised data, cut at their usual dates of release: {names}." if names else ""


def counted(by_origin: list[set[str]]) -> str:
    """Names each series, with the number of origins if it is not at all of them."""
    counts = Counter(name for names in by_origin for name in sorted(names))
    return ", ".join(name if n == len(by_origin) else f"{name} (at {n})" for name, n in counts.items())


def origin_day(quarter: pd.Period) -> date:
    return date(quarter.year, 3 * quarter.quarter - 1, ORIGIN_DAY)


def true_vintages(view: View) -> tuple[bool, bool]:
    """Whether an origin has its monthly data, and its national accounts, as they were published."""
    true = {name for name, one in view.series.items() if one.source != REVISED}
    return bool(true & {"UNRATE", "PAYEMS"}), bool(true & {"GDP", "GDPC1"})


def hindsight(view: View) -> set[str]:
    """The series of an origin whose values may have been revised after it."""
    return {name for name, one in view.series.items() if one.source == REVISED} - NEVER_REVISED


def _in_force(vintage: StoredSeries, cut: StoredSeries | None, day: date, slack: int) -> bool:
    """False of an old vintage in a store that missed the ones after it."""
    if vintage.series_id.startswith((FRED_MD, FRED_QD)):
        return vintage.last_seen >= day.replace(day=1) - timedelta(1)
    lately = vintage.last_seen >= day - timedelta(slack + (31 if has_months(vintage.values) else 92))
    return lately or cut is None or max(vintage.values) >= max(cut.values, default=date.min)


def _monthly_from_rtdsm(then: View, names: list[str]) -> Series:
    ours = {f"RTDSM:{_FROM_RTDSM[name]}": name for name in names}
    current = (one for one in then.read(ours).values() if one.last_seen > then.day - timedelta(92))
    return {ours[one.series_id]: replace(one, series_id=ours[one.series_id]) for one in current}


def _later(first: Series, second: Series) -> Series:
    """The accounts whose GDP runs later, or else the first. The others supply any series that they lack."""
    ends = [max(each["GDP"].values) if "GDP" in each else date.min for each in (first, second)]
    return second | first if ends[0] >= ends[1] else first | second
