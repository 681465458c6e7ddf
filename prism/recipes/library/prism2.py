"""PRISM-II's recipe: each observable's sources, its transform and its way back; and the pool."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np
import pandas as pd

from prism.errors import DataError, listed
from prism.ingestion.catalog import CATALOG, PACKAGED_HWI
from prism.models.language.model_file import stderr_name
from prism.quarters import spans
from prism.recipes import trends
from prism.recipes.dataset import ANNUAL_RATE, DataNote, Dataset, ReportedVariable
from prism.recipes.inputs import Inputs
from prism.recipes.publication import Publication, Remedy
from prism.recipes.references import us_references
from prism.recipes.sources import Source, last_quarter, needed_series, note_gaps, require
from prism.recipes.trends import AT_BOUND_BELOW, FUNDS_RATE_FLOOR
from prism.recipes.us.indicators import US_INDICATORS
from prism.recipes.us.recipe import UsRecipe
from prism.recipes.us.signals import TREASURIES

Transform = Callable[[Inputs], pd.Series]


@dataclass(frozen=True)
class Observable:
    name: str
    sources: tuple[Source, ...]
    build: Transform
    report: Callable[[Inputs], ReportedVariable] | None = None


def _real_growth(name: str, label: str, signs: dict[str, int], people: str, trend: Transform) -> Observable:
    """Per head for the model, and in total for people. `signs` adds and subtracts nominal series."""

    def total(data: Inputs) -> pd.Series:
        nominal = sum(sign * data.quarterly(series_id) for series_id, sign in signs.items())
        formula = " ".join(f"{'+' if sign > 0 else '-'} {part}" for part, sign in signs.items())[2:]
        return (data.log(nominal, formula) - data.log(trends.gdp_prices(data), "The GDP price index")).diff()

    def report(data: Inputs) -> ReportedVariable:
        history = _in_sample(data, 100 * np.expm1(4 * total(data)))
        offset = 100 * trend(data)
        return ReportedVariable(f"real_{name}", label, ANNUAL_RATE, name, history, "growth", offset=offset)

    sources = *map(Source, signs), Source("GDPCTPI", stand_in=("GDP", "GDPC1")), Source(people, False)
    return Observable(name, sources, lambda data: 100 * (total(data) - trend(data)), report)


def growth_per_head(people: str, trend: Transform) -> list[Observable]:
    """`trend` is the smoothed log change in the series `people`.

    Durables count as investment, and GDP's prices deflate all three, so they are not BEA's real series.
    """
    return [
        _real_growth("gdp_growth", "Real GDP growth", {"GDP": 1}, people, trend),
        _real_growth("consumption_growth", "Real consumption growth", {"PCEC": 1, "PCDG": -1}, people, trend),
        _real_growth("investment_growth", "Real investment growth", {"GPDI": 1, "PCDG": 1}, people, trend),
    ]


def _earnings_growth(data: Inputs) -> pd.Series:
    pay, hours, jobs = (data.log(data.quarterly(i), i) for i in ("COMPRNFB", "HOANBS", "PRS85006013"))
    return 100 * (pay + hours - jobs).diff()


def _log_natural_rate(data: Inputs) -> pd.Series:
    return 100 * data.log(trends.natural_rate(data), "NROU")


def _unemployment(data: Inputs) -> pd.Series:
    return 100 * data.log(data.quarterly("UNRATE"), "UNRATE") - _log_natural_rate(data)


def _unemployment_rate(data: Inputs) -> ReportedVariable:
    history, offset = _in_sample(data, data.quarterly("UNRATE")), _log_natural_rate(data)
    return ReportedVariable(
        "unemployment_rate",
        "Unemployment rate",
        "percent",
        "unemployment",
        history,
        "log_level",
        offset=offset,
    )


def _price_change(data: Inputs) -> pd.Series:
    return data.log(data.quarterly("PCEPILFE"), "PCEPILFE").diff()


def _inflation(data: Inputs) -> pd.Series:
    return 100 * _price_change(data) - trends.trend_inflation(data) / 4


def _core_pce_inflation(data: Inputs) -> ReportedVariable:
    history, offset = (
        _in_sample(data, 100 * np.expm1(4 * _price_change(data))),
        trends.trend_inflation(data) / 4,
    )
    return ReportedVariable(
        "core_pce_inflation",
        "Core PCE inflation",
        ANNUAL_RATE,
        "inflation",
        history,
        "growth",
        offset=offset,
    )


def _funds_rate(data: Inputs) -> pd.Series:
    rate = _in_sample(data, data.quarterly("FEDFUNDS"))
    at_bound = rate < AT_BOUND_BELOW
    if at_bound.any():
        text = f"The model does not see the funds rate at its lower bound, in {spans(rate.index[at_bound])}."
        data.note(DataNote("gap", text))
    return rate.mask(at_bound) / 4


def _fed_funds_rate(data: Inputs) -> ReportedVariable:
    history = _in_sample(data, data.quarterly("FEDFUNDS"))
    return ReportedVariable(
        "fed_funds_rate",
        "Federal funds rate",
        "percent",
        "funds_rate",
        history,
        scale=4,
        floor=FUNDS_RATE_FLOOR,
    )


def _two_year_yield(at_bound: bool) -> Transform:
    """Two observables, so that the model can trust the yield more where it replaces the funds rate."""

    def build(data: Inputs) -> pd.Series:
        if not data.has("GS2"):
            return pd.Series(np.nan, pd.period_range(data.start, data.end))
        two_year, funds = (
            _in_sample(data, data.quarterly("GS2")),
            _in_sample(data, data.quarterly("FEDFUNDS")),
        )
        premium = (two_year - funds).mean()
        if not np.isnan(premium):
            text = (
                f"The two-year yield, less its mean spread over the funds rate ({premium:.2f} points), "
                "takes the funds rate's place at the lower bound."
            )
            data.note(DataNote("splice", text))
        return ((two_year - premium) / 4).where((funds.reindex(two_year.index) < AT_BOUND_BELOW) == at_bound)

    return build


def _in_sample(data: Inputs, values: pd.Series) -> pd.Series:
    return values[values.index >= data.start].dropna()


_RATES = Source("FEDFUNDS"), Source("GS2", since="1976Q2")
_EXPECTATIONS = (
    Source("PTR", False, until="1979Q3", instead="BREAKEVEN", stand_in=()),
    Source("BLUECHIP", False, "1979Q4", stand_in=()),
    Source("LIVINGSTON", False, "1990Q2", stand_in=()),
    Source("CPI10", False, "1991Q4", stand_in=()),
    Source("PCE10", False, "2007Q1", stand_in=()),
)
_VACANCIES = (
    Source("JTSJOL", since="2001Q1"),
    Source("HWI", False, instead=PACKAGED_HWI),
    Source("CLF16OV", False),
)
_ALL = (
    *growth_per_head("CNP16OV", trends.population_growth),
    Observable(
        "earnings_growth", (Source("COMPRNFB"), Source("HOANBS"), Source("PRS85006013")), _earnings_growth
    ),
    Observable(
        "unemployment",
        (Source("UNRATE"), Source("NROU", False, stand_in=())),
        _unemployment,
        _unemployment_rate,
    ),
    Observable("vacancies", _VACANCIES, trends.vacancy_cycle),
    Observable("inflation", (Source("PCEPILFE"), *_EXPECTATIONS), _inflation, _core_pce_inflation),
    Observable("funds_rate", _RATES[:1], _funds_rate, _fed_funds_rate),
    Observable("yield_2y", _RATES, _two_year_yield(at_bound=False)),
    Observable("yield_2y_bound", _RATES, _two_year_yield(at_bound=True)),
)
OBSERVABLES = {observable.name: observable for observable in _ALL}
REPORTING_ORDER = (
    "gdp_growth", "inflation", "unemployment", "funds_rate", "consumption_growth", "investment_growth",
)  # fmt: skip


_GROWTH = ("gdp_growth", "consumption_growth", "investment_growth")
# The prior means of the measurement errors that the pool's model has, in the observables' units.
_ERROR_SIZES = dict(zip(_GROWTH, (0.2, 0.2, 0.5), strict=True)) | {
    "inflation": 0.1,
    "unemployment": 1.0,
    "vacancies": 3.0,
}
_ERRORS = {
    stderr_name(name): f"stderr {name}, {size}, 0, Inf, inv_gamma_pdf, {size}, 2;"
    for name, size in _ERROR_SIZES.items()
}
_TREND = {"gamma_z": "gamma_z, normal_pdf, 1.004, 0.001;"}
PUBLICATION = Publication(
    nowcast=True,
    indicators=US_INDICATORS,
    yield_curve=TREASURIES,
    survey=True,
    # Vacancies are left out: their trend is least sure where it ends.
    persistence=dict.fromkeys(_GROWTH, 0.0)
    | {"inflation": 0.5, "unemployment": 1.0, "funds_rate": 1.0, "yield_2y": 1.0},
    twins={"yield_2y": "yield_2y_bound"},
    # Inverse to the members' mean squared errors at four quarters, on origins from 2000 to 2009.
    weights=dict.fromkeys((*_GROWTH, "funds_rate"), (0.55, 0.45, 0.0))
    | {"inflation": (0.25, 0.3, 0.45), "unemployment": (0.4, 0.6, 0.0)},
    added_priors=_ERRORS,
    remedies={
        "estimated_trend": Remedy(_TREND),
        "drifting_trend": Remedy(
            drifting=(*_GROWTH, "earnings_growth"), gain=0.025
        ),  # a half-life of 7 years
        "drifting_inflation": Remedy(drifting=("inflation",), gain=0.05),
        "errors_and_trend": Remedy(_TREND | _ERRORS),
        "vacancy_end_point": Remedy(end_point="vacancies"),
    },
)


class Prism2(UsRecipe):
    HIDES_BOUND = True
    KNOWN: ClassVar[dict[str, Observable]] = OBSERVABLES
    START = pd.Period("1971Q3")

    @property
    def series(self) -> Collection[str]:
        return CATALOG

    @property
    def publication(self) -> Publication:
        """The pool was made for PRISM-II. Another model joins it only if its file asks, and then as it is."""
        model = self.model
        if model and "gamma_z" in model.file.parameters and set(_ERROR_SIZES) <= set(self.observables):
            return PUBLICATION
        return replace(
            PUBLICATION, weights=PUBLICATION.weights if self.declared else {}, added_priors={}, remedies={}
        )

    def needs(self, data: Inputs) -> list[tuple[str, bool]]:
        return [(name, source.awaited) for source in self._sources() for name in needed_series(data, source)]

    def build(self, data: Inputs, end: pd.Period | None) -> Dataset:
        sources = self._sources()
        last = last_quarter(data, sources)
        require(data, sources, end or last)
        quarters, chosen = (
            data.end_sample(self.START, end, last),
            self.made_here(),
        )
        frame = pd.DataFrame({one.name: one.build(data).reindex(quarters) for one in chosen}, dtype=float)
        for one in chosen:
            if frame[one.name].isna().all() and not one.name.startswith("yield_2y"):
                raise DataError(
                    f"{one.name} has no value in {spans(quarters)}. Ingest the whole history of "
                    f"{listed([source.series_id for source in one.sources])}."
                )
        reports = {one.name: one.report(data) for one in chosen if one.report}
        note_gaps(data, sources, self.START)
        references = us_references(data)
        shown = [reports[name] for name in REPORTING_ORDER if name in reports]
        return replace(data.dataset(*self.completed(data, frame, shown)), references=references)

    def completed(
        self, data: Inputs, frame: pd.DataFrame, shown: list[ReportedVariable]
    ) -> tuple[pd.DataFrame, list[ReportedVariable]]:
        """The observables and the reported variables, with any that a subclass adds."""
        return frame, shown

    def made_here(self) -> list[Observable]:
        """The observables that are no driver's."""
        return [self.KNOWN[name] for name in self.observables if name not in self.drivers]

    def _sources(self) -> list[Source]:
        self.require_known()
        return list(
            dict.fromkeys(
                source
                for observable in self.made_here()
                for source in observable.sources
                if pd.Period(source.until) >= self.START
            )
        )


RECIPE = Prism2
