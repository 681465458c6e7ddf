"""What a recipe hands to estimation and reporting: observables, and how to turn them back."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from prism.display import as_html
from prism.errors import in_sentence
from prism.recipes.edge import RaggedEdge
from prism.recipes.indicators import YieldCurve
from prism.recipes.monthly import Indicators
from prism.recipes.standards import Standards

Transform = Literal["level", "log_level", "growth"]
Role = Literal["output", "inflation", "unemployment", "policy_rate"]  # output is reported as its growth
# These names bring their roles with them.
USUAL_ROLES: dict[str, Role] = {
    "real_gdp_growth": "output",
    "core_pce_inflation": "inflation",
    "unemployment_rate": "unemployment",
    "fed_funds_rate": "policy_rate",
}
PLAIN_NAMES = {  # as they stand in the middle of a sentence
    "real_gdp_growth": "GDP growth",
    "core_pce_inflation": "core inflation",
    "unemployment_rate": "unemployment",
    "fed_funds_rate": "the funds rate",
}
HEADLINE_VARIABLES, MOST_HEADLINE_VARIABLES = 4, 6  # usually, and if a report names more
ANNUAL_RATE = "percent, annual rate"
_POINTS = ("percent", "per cent", "point", "%", "pp")


@dataclass(frozen=True)
class Satellite:
    """A regression on the model's variables, less their steady states. Its error is an autoregression."""

    loadings: dict[str, float]
    persistence: float
    error_sd: float  # of a quarter's surprise


@dataclass(frozen=True, eq=False)
class ReportedVariable:
    """A variable as people read it, and its link to a variable `x` of the model.

    With w = scale * x + offset(quarter), the reported value is
    `level`: w;  `log_level`: exp(w / 100);  `growth`: 100 (exp(4 w / 100) - 1), an annual rate.
    """

    name: str
    label: str
    unit: str
    model_variable: str
    history: pd.Series  # published values by quarter, in reporting units
    transform: Transform = "level"
    scale: float = 1.0
    offset: pd.Series | None = None  # by quarter; its end values hold beyond its ends
    floor: float | None = None  # the lower bound, in reporting units
    anchored: bool = False  # observed only in changes: a Fit ties it to its last published value
    role: Role | None = None
    driver: bool = False  # a cause of the forecast, which the briefing tabulates and no backtest scores
    reach: float = 0.0  # of a driver's slider in the explorer: points, or percent of a level
    beside: Role | None = None  # the role under which the table of projections shows it
    satellite: Satellite | None = None  # for a series that the model file does not have
    estimated: bool = False  # no series has it, so a baseline gives it the model's estimate as its history

    def __post_init__(self) -> None:
        object.__setattr__(self, "role", self.role or USUAL_ROLES.get(self.name))

    @property
    def plain_name(self) -> str:
        """As it stands in the middle of a sentence."""
        return PLAIN_NAMES.get(self.name) or (
            self.label if self.label == self.name else in_sentence(self.label)
        )

    @property
    def in_points(self) -> bool:
        """Whether a change of 1% means a point, as for a rate, and not a share of the level."""
        return self.transform == "growth" or not self.unit or self.unit.lower().startswith(_POINTS)

    def offsets(self, quarters: pd.PeriodIndex) -> NDArray[np.float64]:
        if self.offset is None:
            return np.zeros(len(quarters))
        known = self.offset.dropna()
        return np.interp(quarters.asi8, known.index.asi8, known.to_numpy(float))

    def from_model(self, values: NDArray[np.float64], quarters: pd.PeriodIndex) -> NDArray[np.float64]:
        """Model units to reporting units. The last axis of `values` runs over `quarters`."""
        w = self.scale * values + self.offsets(quarters)
        if self.transform == "growth":
            return 100 * np.expm1(w / 25)
        return np.exp(w / 100) if self.transform == "log_level" else w

    def to_model(self, values: NDArray[np.float64], quarters: pd.PeriodIndex) -> NDArray[np.float64]:
        """The inverse of `from_model`."""
        if self.transform == "growth":
            values = 25 * np.log1p(values / 100)
        elif self.transform == "log_level":
            values = 100 * np.log(values)
        return (values - self.offsets(quarters)) / self.scale


def with_role(variables: Iterable[ReportedVariable], role: Role) -> ReportedVariable | None:
    return next((variable for variable in variables if variable.role == role), None)


@dataclass(frozen=True)
class DataNote:
    """Something a reader of the briefing should know about the data."""

    kind: Literal["splice", "gap", "stand_in", "stale", "held", "method", "credit"]
    text: str


def in_order(notes: Sequence[DataNote]) -> tuple[DataNote, ...]:
    """Those that may call for action come first."""
    order = "held", "stale", "stand_in", "gap", "splice", "method", "credit"
    return tuple(sorted(notes, key=lambda note: order.index(note.kind)))


@dataclass(frozen=True)
class SeriesUsed:
    """One stored series, as the recipe read it."""

    series_id: str
    title: str
    publisher: str
    vintage: date
    first: date
    last: date
    checksum: str  # of the dates and values read


@dataclass(frozen=True, eq=False)
class Survey:
    """One Survey of Professional Forecasters."""

    quarter: pd.Period  # in which it was taken
    forecasts: pd.DataFrame  # a row a quarter, a column a reported variable, in reporting units


@dataclass(frozen=True, eq=False)
class Dataset:
    observables: pd.DataFrame  # a quarterly PeriodIndex without holes; NaN is missing
    reported: tuple[ReportedVariable, ...]
    notes: tuple[DataNote, ...] = ()
    series: tuple[SeriesUsed, ...] = ()
    recessions: tuple[tuple[date, date], ...] = ()  # first and last month of each
    as_of: date | None = None
    sample_label: str | None = None  # set when these are the packaged sample data
    # Series by quarter that the model is not shown; prism.recipes.references names them.
    references: dict[str, pd.Series] = field(default_factory=dict)
    survey: Survey | None = None  # shown beside a run's forecast; no model sees it
    edge: RaggedEdge = field(default_factory=RaggedEdge)
    standards: Standards = field(default_factory=Standards)
    named: int = 0  # how many of `reported`, the first, a report line or a recipe's report names
    unreported: tuple[ReportedVariable, ...] = ()  # the observables that such a report leaves out
    abroad: bool = False  # whether a recipe of another country than the US made them
    indicators: Indicators | None = None  # the recipe's own. prism.recipes.fallbacks reads this and the next
    yield_curve: YieldCurve | None = None

    @classmethod
    def from_frame(cls, observables: pd.DataFrame) -> "Dataset":
        """Ready-made observables, reported as they are."""
        reported = tuple(
            ReportedVariable(name, name, "", name, observables[name].dropna()) for name in observables.columns
        )
        return cls(observables, reported)

    @property
    def headline(self) -> int:
        """How many of the reported variables, the first, fill the front page and the mail."""
        return min(self.named or HEADLINE_VARIABLES, MOST_HEADLINE_VARIABLES)

    @property
    def linked(self) -> tuple[ReportedVariable, ...]:
        return (*self.reported, *self.unreported)

    @property
    def last_quarter(self) -> pd.Period:
        return self.observables.index[-1]

    def _repr_html_(self) -> str:
        title = f"Observables ({self.sample_label})" if self.sample_label else "Observables"
        return as_html(title, self.observables, (note.text for note in self.notes))
