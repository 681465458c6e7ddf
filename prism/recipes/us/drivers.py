"""What drives the US economy from outside, and what a desk reports beside the four main variables.

All are optional. One without data is unobserved, and is reported about a usual level so that scenarios can
still move it.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from prism.errors import listed
from prism.ingestion.indicators import (
    CUSTOMS_DUTIES,
    DOLLAR,
    GOODS_IMPORTS,
    INDICATORS,
    LEADING,
    OIL_PRICE,
    PURCHASES,
    SHARE_PRICES,
)
from prism.ingestion.series import has_months
from prism.recipes import trends
from prism.recipes.dataset import ANNUAL_RATE, DataNote, ReportedVariable
from prism.recipes.edge import Form
from prism.recipes.inputs import Inputs

TARGET = 2.0  # percent a year
TARGET_A_QUARTER = 100 * np.log1p(TARGET / 100) / 4
TREND_GAIN = 0.05  # how much of its distance from a level a trend makes up in a quarter
_AHEAD = 60  # quarters for which a trend runs on
_NOTHING = pd.Series(index=pd.PeriodIndex([], freq="Q"), dtype=float)


@dataclass(frozen=True)
class Driver:
    variable: ReportedVariable  # as it is without data
    parts: tuple[tuple[str, ...], ...]  # for each series that it is made from, the names that will do
    # From its history, the offset and scale that link it to the model.
    link: Callable[[ReportedVariable, Inputs], ReportedVariable]
    combine: Callable[..., pd.Series] = lambda levels: levels
    form: Form = "level"

    def levels(self, data: Inputs, by_month: bool = False) -> pd.Series:
        """By quarter, or by month if all its series have months; empty if one of them is missing."""
        names = [name for choices in self.parts if (name := data.latest_of(choices))]
        if not names or len(names) < len(self.parts):
            return _NOTHING
        # In the sample, a level's last quarter uses the months that it has. A rate of change cannot.
        slow = self.form == "level" and data.is_cut
        quarterly = [data.quarterly(name, slow=slow) for name in names]
        if not by_month:
            return self.combine(*quarterly)
        monthly = all(has_months(data.used[name].values) for name in names)
        return self.combine(*map(data.monthly, names)) if monthly else _NOTHING

    def published(self, data: Inputs) -> pd.Series:
        levels = self.levels(data)
        if self.form == "growth":
            levels = 100 * ((levels / levels.shift()) ** 4 - 1)
        return (levels.diff() if self.form == "difference" else levels).dropna()


def _variable(
    name: str, label: str, unit: str, observable: str, usual: float, **more: Any
) -> ReportedVariable:
    unlinked = ReportedVariable(name, label, unit, observable, _NOTHING, driver="beside" not in more, **more)
    quarter = pd.PeriodIndex(["2000Q1"], freq="Q")
    offset = unlinked.scale * unlinked.to_model(np.array([usual]), quarter)
    return replace(unlinked, offset=pd.Series(offset, quarter))


def _sources(series_id: str, *older: str) -> tuple[str, ...]:
    return (*(INDICATORS | LEADING)[series_id].sources[::-1], *older)


def _as_it_stands(variable: ReportedVariable, data: Inputs) -> ReportedVariable:
    return variable


def _constant(variable: ReportedVariable, offset: float) -> ReportedVariable:
    return replace(variable, offset=pd.Series(offset, variable.history.index[-1:]))


def _about_mean(variable: ReportedVariable, data: Inputs) -> ReportedVariable:
    return _constant(variable, variable.history[data.start :].mean())


def _about_median(variable: ReportedVariable, data: Inputs) -> ReportedVariable:
    return _constant(variable, variable.history[data.start :].median())


def _less_premium(variable: ReportedVariable, data: Inputs) -> ReportedVariable:
    return _constant(variable, (variable.history - data.quarterly("FEDFUNDS"))[data.start :].mean())


def _about_trend(drift: float | None) -> Callable[[ReportedVariable, Inputs], ReportedVariable]:
    """A one-sided trend, which grows by `drift` percent a quarter, or else at the sample's mean rate."""

    def link(variable: ReportedVariable, data: Inputs) -> ReportedVariable:
        known = variable.history
        logs = 100 * data.log(known, variable.label).reindex(pd.period_range(known.index[0], known.index[-1]))
        rate = np.nan_to_num(logs.diff()[data.start :].mean()) if drift is None else drift
        quarters = pd.period_range(known.index[0], data.end + _AHEAD)
        line = pd.Series(rate * np.arange(len(quarters)), quarters)
        caught_up = (logs - line).ewm(alpha=TREND_GAIN, adjust=False, ignore_na=True).mean().shift().bfill()
        return replace(variable, offset=line + caught_up)

    return link


def _labour_force_trend(data: Inputs) -> pd.Series:
    growth = 100 * trends.labour_force_growth(data, bridged=True)
    return growth.reindex(pd.period_range(growth.index[0], data.end + _AHEAD)).ffill()


def _about_labour_force_trend(variable: ReportedVariable, data: Inputs) -> ReportedVariable:
    """The trend that growth is measured against, through the last published level."""
    trend, last = _labour_force_trend(data).cumsum(), variable.history.index[-1]
    return replace(variable, offset=trend + 100 * np.log(variable.history[last]) - trend[last])


def _in_percent_of_jobs(variable: ReportedVariable, data: Inputs) -> ReportedVariable:
    """A percent of today's payrolls is the unit, and the trend is that of the labour force."""
    jobs, trend = DRIVERS["payrolls"].levels(data).dropna(), _labour_force_trend(data)
    offset = trend * jobs.reindex(trend.index).ffill().shift() / 100
    return replace(variable, scale=jobs.iloc[-1] / 100, offset=offset)


_ALL = (
    Driver(
        _variable(
            "headline_pce_inflation", "Headline PCE inflation", ANNUAL_RATE, "headline", TARGET,
            transform="growth", beside="inflation",
        ),
        (_sources("PCEPI"),), _as_it_stands, form="growth",
    ),
    Driver(
        _variable(
            "payroll_growth", "Payroll growth", "thousands a month", "payrolls", 100,
            scale=500, beside="unemployment",
        ),
        (_sources("PAYEMS"),), _in_percent_of_jobs, lambda jobs: jobs / 3, "difference",
    ),
    Driver(
        _variable(
            "treasury_10y", "Ten-year Treasury yield", "percent", "yield_10y", 1.3, beside="policy_rate"
        ),
        (_sources("GS10"),), _less_premium,
    ),
    Driver(
        _variable("oil_price", "Oil price", "dollars a barrel", "oil", 75, transform="log_level", reach=100),
        (_sources(OIL_PRICE),), _about_trend(TARGET_A_QUARTER),
    ),
    Driver(
        _variable("credit_spread", "Credit spread", "points, Baa less ten-year", "spread", 2.2, reach=4),
        (_sources("BAA"), _sources("GS10")), _about_mean, lambda baa, treasury: baa - treasury,
    ),
    Driver(
        _variable("share_prices", "Share prices", "index", "shares", 100, transform="log_level", reach=50),
        (_sources(SHARE_PRICES),), _about_trend(None),
    ),
    Driver(
        _variable("dollar", "Dollar", "index", "exchange_rate", 100, transform="log_level", reach=20),
        (_sources(DOLLAR, "FRED-MD:TWEXMMTH"),), _about_trend(0.0),
    ),
    Driver(
        _variable("tariff_rate", "Tariff rate", "percent of goods imports", "tariff", 2.5, reach=20),
        ((CUSTOMS_DUTIES,), (GOODS_IMPORTS,)), _about_median, lambda duties, imports: 100 * duties / imports,
    ),
    Driver(
        _variable(
            "government_purchases", "Government purchases", "billions of chained dollars", "purchases", 4000,
            transform="log_level", reach=10,
        ),
        ((PURCHASES, f"FRED-QD:{PURCHASES}"),), _about_trend(None),
    ),
    Driver(
        _variable(
            "labour_force", "Labour force", "millions", "workforce", 170, transform="log_level", reach=2
        ),
        (("CLF16OV",),), _about_labour_force_trend, lambda thousands: thousands / 1000,
    ),
    Driver(
        _variable(
            "inflation_expectations", "Long-run inflation expectations", "percent", "expectations", TARGET,
            reach=2,
        ),
        (), _as_it_stands,
    ),
    Driver(_variable("neutral_rate", "Neutral rate", "percent, real", "neutral", 0), (), _as_it_stands),
)  # fmt: skip
DRIVERS = {driver.variable.model_variable: driver for driver in _ALL}
# A ready-made rate, under our name or as the Yale Budget Lab heads it, serves in place of BEA's series.
_GIVEN_TARIFF = replace(
    DRIVERS["tariff"], parts=(("TARIFF_RATE", "EFFECTIVE_RATE"),), combine=lambda rate: rate
)
SERIES = tuple(dict.fromkeys(name for one in (*_ALL, _GIVEN_TARIFF) for names in one.parts for name in names))


def reported_drivers(data: Inputs, names: Sequence[str]) -> list[ReportedVariable]:
    """Those whose model variable is among `names`, with a note on any that have no data."""
    found, unobserved = [], []
    for driver in _chosen(data, names):
        variable = driver.variable
        is_survey = variable.model_variable == "expectations"
        history = trends.trend_inflation(data).dropna() if is_survey else driver.published(data)
        if len(history[data.start :]) > 1:
            variable = driver.link(replace(variable, history=history), data)
            variable = replace(variable, history=history[data.start :])
        elif driver.parts:
            unobserved.append(f"{variable.name} ({listed([_on_fred(choices) for choices in driver.parts])})")
        found.append(variable)
    if unobserved:
        text = "The model infers these, and their levels are only usual ones, as there are no data for"
        data.note(DataNote("gap", f"{text} {listed(unobserved)}."))
    return found


def later_values(
    data: Inputs, names: Sequence[str]
) -> Iterator[tuple[str, pd.Series, tuple[pd.Series, Form]]]:
    """For the ragged edge: each one's name, its whole quarters, and its months."""
    for driver in _chosen(data, names):
        yield driver.variable.name, driver.published(data), (driver.levels(data, by_month=True), driver.form)


def usual_drivers(given: Mapping[str, pd.Series], names: Sequence[str]) -> list[ReportedVariable]:
    """For ready-made observables, which are deviations from the usual levels."""
    found = []
    for variable in (driver.variable for name, driver in DRIVERS.items() if name in names):
        values = given.get(variable.model_variable, _NOTHING).dropna()
        history = pd.Series(variable.from_model(values.to_numpy(), values.index), values.index)
        found.append(replace(variable, history=history))
    return found


def _on_fred(choices: Sequence[str]) -> str:
    return next(name for name in choices if ":" not in name)


def _chosen(data: Inputs, names: Sequence[str]) -> list[Driver]:
    given = data.latest_of([*_GIVEN_TARIFF.parts[0], CUSTOMS_DUTIES]) not in (None, CUSTOMS_DUTIES)
    drivers = DRIVERS | {"tariff": _GIVEN_TARIFF} if given else DRIVERS
    return [driver for name, driver in drivers.items() if name in names]
