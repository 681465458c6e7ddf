"""The recipe of Galí, Smets and Wouters (2011): nine observables, and the series that each can come from.

Spending and wages are divided by the GDP price index, and spending is per head. Of many vintages of
FRED-QD, only the newest on the day is read, and only its columns that are named here. Vintages of FRED-MD
are passed over, so `prism ingest` them to have the briefing's nowcast page.
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from prism.errors import DataError, listed
from prism.ingestion.files import read_newest
from prism.ingestion.series import RawSeries
from prism.quarters import spans
from prism.recipes.dataset import ANNUAL_RATE, DataNote, Dataset, ReportedVariable
from prism.recipes.inputs import Inputs, MissingSeriesError
from prism.recipes.publication import Publication
from prism.recipes.trends import AT_BOUND_BELOW, FUNDS_RATE_FLOOR, POPULATION_WEIGHT
from prism.recipes.us.indicators import US_INDICATORS
from prism.recipes.us.recipe import UsRecipe
from prism.recipes.us.signals import TREASURIES


@dataclass(frozen=True)
class Way:
    series: tuple[str, ...]
    combine: Callable[..., pd.Series] = lambda only: only
    stand_in: str = ""  # what the reader is told, when it is not the paper's definition


@dataclass(frozen=True)
class Measure:
    label: str
    ways: tuple[Way, ...]  # the best first
    slow: bool = False  # part of a quarter will do, and a run does not wait for it

    def way(self, data: Inputs) -> Way | None:
        """Of those that are possible, the one that reaches furthest, so an old file hides no new data."""
        possible = [way for way in self.ways if all(map(data.has, way.series))]
        return max(possible, key=lambda way: self.reach(data, way), default=None)

    def reach(self, data: Inputs, way: Way) -> pd.Period:
        return min(data.reach(name, slow=self.slow) for name in way.series)

    def level(self, data: Inputs) -> pd.Series:
        """By quarter; empty without the series for it."""
        if (way := self.way(data)) is None:
            return pd.Series(index=pd.PeriodIndex([], freq="Q"), dtype=float)
        if way.stand_in:
            data.note(DataNote("stand_in", way.stand_in))
        return way.combine(*(data.quarterly(name, slow=self.slow) for name in way.series))

    def log(self, data: Inputs) -> pd.Series:
        return 100 * data.log(self.level(data), self.label)


def _qd(*names: str) -> tuple[str, ...]:
    return tuple(f"FRED-QD:{name}" for name in names)


def _product(*factors: pd.Series) -> pd.Series:
    return pd.concat(factors, axis=1).prod(axis=1, skipna=False).sort_index()


def _as_published(label: str, name: str) -> Measure:
    return Measure(label, (Way((name,)), Way(_qd(name))))


PRICES = Measure(
    "The GDP price index",
    (Way(("GDPCTPI",)), Way(_qd("GDPCTPI")), Way(("GDP", "GDPC1"), lambda nominal, real: nominal / real)),
)
UNEMPLOYMENT = _as_published("The unemployment rate", "UNRATE")
FUNDS_RATE = _as_published("The funds rate", "FEDFUNDS")
PARTICIPATION = Measure(
    "Participation",
    (Way(("CLF16OV", "CNP16OV"), lambda force, people: 100 * force / people), Way(_qd("CIVPART"))),
    slow=True,
)
POPULATION = Measure(
    "The population",
    (
        Way(("CNP16OV",)),
        Way(_qd("CE16OV", "UNRATE", "CIVPART"), lambda jobs, rate, share: jobs / (100 - rate) / share),
    ),
    slow=True,
)

# In dollars, up to a factor. FRED-QD has no nominal series, so there each is a quantity times a price.
OUTPUT = Measure("GDP", (Way(("GDP",)), Way(_qd("GDPC1", "GDPCTPI"), _product)))
CONSUMPTION = Measure("Consumption", (Way(("PCEC",)), Way(_qd("PCECC96", "PCECTPI"), _product)))
INVESTMENT = Measure(
    "Investment",
    (
        Way(("FPI",)),
        Way(
            _qd("FPIX", "GPDICTPI"),
            _product,
            "Fixed investment is valued at the price of all private investment, as FRED-QD lacks its own.",
        ),
        Way(("GPDI",), stand_in="Investment with inventories (GPDI) stands in for fixed investment (FPI)."),
    ),
)
WEEKLY_EARNINGS = Measure(
    "Weekly earnings",
    # FRED-QD deflates hourly earnings by core PCE prices.
    (Way(("CES0500000030",)), Way(_qd("AHETPIX", "PCEPILFE", "AWHNONAG"), _product)),
)
COMPENSATION = Measure(
    "Compensation per employee",
    (
        Way(("COMPNFB", "HOANBS", "PRS85006013"), lambda pay, hours, jobs: pay * hours / jobs),
        Way(
            _qd("ULCNFB", "OUTNFB", "USPRIV"),
            lambda unit_cost, output, jobs: unit_cost * output / jobs,
            "Private payrolls stand in for nonfarm business employment in compensation per employee.",
        ),
        Way(
            ("COMPRNFB", "PCEPILFE", "HOANBS", "PRS85006013"),
            lambda pay, prices, hours, jobs: pay * prices * hours / jobs,
            "Real compensation (COMPRNFB) at core PCE prices stands in for nominal compensation (COMPNFB).",
        ),
    ),
)

SAMPLE_START, PAPER_END = pd.Period("1966Q1"), pd.Period("2007Q4")


@dataclass(frozen=True)
class Observable:
    label: str
    measures: tuple[Measure, ...]
    build: Callable[[Inputs], pd.Series]


def _real_growth(data: Inputs, nominal: Measure) -> pd.Series:
    return (nominal.log(data) - PRICES.log(data)).diff()


def _population_growth(data: Inputs) -> pd.Series:
    """Smoothed, because the raw series jumps at each census. Its last value holds."""
    smooth = POPULATION.log(data).diff().ewm(alpha=POPULATION_WEIGHT, adjust=False).mean()
    return smooth.reindex(pd.period_range(SAMPLE_START, data.end)).ffill()


def _per_head(label: str, nominal: Measure) -> Observable:
    needs = nominal, PRICES, POPULATION
    return Observable(label, needs, lambda data: _real_growth(data, nominal) - _population_growth(data))


def _wage(label: str, nominal: Measure) -> Observable:
    return Observable(label, (nominal, PRICES), lambda data: _real_growth(data, nominal))


def _employment(data: Inputs) -> pd.Series:
    """Per head, against its mean in the paper's sample, which later quarters do not move."""
    level = PARTICIPATION.log(data) + 100 * np.log1p(-UNEMPLOYMENT.level(data) / 100)
    base = level[SAMPLE_START:PAPER_END].dropna()
    return level - (base if len(base) else level).mean()


OBSERVABLES = {
    "dy_obs": _per_head("GDP growth", OUTPUT),
    "dc_obs": _per_head("consumption growth", CONSUMPTION),
    "di_obs": _per_head("investment growth", INVESTMENT),
    "dwc_obs": _wage("compensation", COMPENSATION),
    "dwe_obs": _wage("weekly earnings", WEEKLY_EARNINGS),
    "pi_obs": Observable("inflation", (PRICES,), lambda data: PRICES.log(data).diff()),
    "r_obs": Observable("funds rate", (FUNDS_RATE,), lambda data: FUNDS_RATE.level(data) / 4),
    "n_obs": Observable("employment", (PARTICIPATION, UNEMPLOYMENT), _employment),
    "u_obs": Observable("unemployment", (UNEMPLOYMENT,), UNEMPLOYMENT.level),
}
SERIES = {name for one in OBSERVABLES.values() for x in one.measures for way in x.ways for name in way.series}


def _require(data: Inputs, measures: Sequence[Measure]) -> None:
    """Weekly earnings may be absent, since compensation measures the same wage."""
    absent = [x for x in dict.fromkeys(measures) if x is not WEEKLY_EARNINGS and x.way(data) is None]
    if absent:
        missing = list(dict.fromkeys(name for x in absent for name in x.ways[0].series if not data.has(name)))
        raise MissingSeriesError(
            f"Missing series {listed(missing)}. Get them from FRED, or get one FRED-QD file, which has all "
            "that gsw needs, and load them with `prism ingest --from PATH`.",
            [name for x in absent for way in x.ways for name in way.series if not data.has(name)],
        )


def _note_gaps(data: Inputs, name: str, values: pd.Series) -> None:
    label, blank = OBSERVABLES[name].label, values.index[values.isna()]
    if name == "dwe_obs" and WEEKLY_EARNINGS.way(data) is None:
        text = "Compensation alone measures wages: weekly earnings need FRED-QD, or FRED's CES0500000030."
        data.note(DataNote("gap", text))
    elif len(blank) == len(values):
        series = listed([one for one, _ in _needs(data, [name])])
        raise DataError(f"{name} has no value in {spans(blank)}. Ingest the whole history of {series}.")
    elif len(blank):
        data.note(DataNote("gap", f"There are no data on {label} for {spans(blank)}: the model infers them."))
    if name == "r_obs" and len(at_bound := values.index[4 * values < AT_BOUND_BELOW]):
        text = f"The model reads the funds rate's lower bound, in {spans(at_bound)}, as shocks to policy."
        data.note(DataNote("splice", text))


def _reported(data: Inputs, frame: pd.DataFrame) -> tuple[ReportedVariable, ...]:
    def growth(name: str, label: str, variable: str) -> ReportedVariable:
        offset = None if variable == "pi_obs" else _population_growth(data)
        total = frame[variable] if offset is None else frame[variable] + offset
        history = 100 * np.expm1(total.dropna() / 25)
        return ReportedVariable(name, label, ANNUAL_RATE, variable, history, "growth", offset=offset)

    def rate(name: str, label: str, variable: str) -> ReportedVariable:
        scale, floor = (4, FUNDS_RATE_FLOOR) if variable == "r_obs" else (1, None)
        history = scale * frame[variable].dropna()
        return ReportedVariable(name, label, "percent", variable, history, scale=scale, floor=floor)

    table = (
        (growth, "real_gdp_growth", "Real GDP growth", "dy_obs"),
        (growth, "gdp_price_inflation", "GDP price inflation", "pi_obs"),
        (rate, "unemployment_rate", "Unemployment rate", "u_obs"),
        (rate, "fed_funds_rate", "Federal funds rate", "r_obs"),
        (growth, "real_consumption_growth", "Real consumption growth", "dc_obs"),
        (growth, "real_investment_growth", "Real investment growth", "di_obs"),
    )
    return tuple(make(name, label, variable) for make, name, label, variable in table if variable in frame)


def _needs(data: Inputs, names: Sequence[str]) -> list[tuple[str, bool]]:
    needs = [x for x in _measures(names) if x is not WEEKLY_EARNINGS or x.way(data)]
    return [(name, not x.slow) for x in needs for name in (x.way(data) or x.ways[0]).series]


def _measures(names: Sequence[str]) -> list[Measure]:
    return list(dict.fromkeys(measure for name in names for measure in OBSERVABLES[name].measures))


class GaliSmetsWouters(UsRecipe):
    KNOWN = OBSERVABLES

    @classmethod
    def recognises(cls, observables: Sequence[str]) -> bool:
        return any(name in OBSERVABLES for name in observables)

    @property
    def series(self) -> Collection[str]:
        return SERIES

    @property
    def publication(self) -> Publication:
        """There is no pool. The VAR is a rival in the backtest."""
        persistence = {"dy_obs": 0.0, "dc_obs": 0.0, "di_obs": 0.0, "pi_obs": 0.5, "u_obs": 1.0, "r_obs": 1.0}
        return Publication(
            nowcast=True,
            indicators=US_INDICATORS,
            yield_curve=TREASURIES,
            survey=True,
            persistence=persistence,
        )

    def read_files(self, path: Path, as_of: date | None = None) -> list[RawSeries]:
        """Without the many vintages and columns of FRED-QD that it has no use for."""
        return read_newest(path, SERIES, as_of)

    def needs(self, data: Inputs) -> list[tuple[str, bool]]:
        self.require_known()
        return _needs(data, self.observables)

    def build(self, data: Inputs, end: pd.Period | None) -> Dataset:
        """From 1966Q1 to `end`, by default the last quarter with the GDP price index."""
        self.require_known()
        _require(data, [PRICES, *_measures(self.observables)])
        quarters = data.end_sample(SAMPLE_START, end, PRICES.reach(data, PRICES.way(data) or PRICES.ways[0]))
        frame = pd.DataFrame(
            {name: OBSERVABLES[name].build(data).reindex(quarters) for name in self.observables}
        )
        for name, values in frame.items():
            _note_gaps(data, str(name), values)
        return data.dataset(frame, _reported(data, frame))


RECIPE = GaliSmetsWouters
