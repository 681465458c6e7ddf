"""How a recipe describes its regressions on leading indicators, its yield curve, and news to try on both."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:  # a Dataset holds its yield curve
    from prism.recipes.dataset import Role

PredictorForm = Literal["level", "change", "growth", "acceleration", "against_mean", "against_trend"]


@dataclass(frozen=True)
class Predictor:
    """A form of a monthly series, or of its spread over another. prism.signals.predictors has the forms."""

    series: str
    form: PredictorForm
    months: int = 0
    averaged: int = 1  # months
    less: str | None = None

    @property
    def needs(self) -> tuple[str, ...]:
        return (self.series, self.less) if self.less else (self.series,)


@dataclass(frozen=True)
class Regression:
    """Of a variable's gap to a base: its one-sided trend or, with no `gain`, its latest two months."""

    series: str  # the variable's own, which carries its history back before the model's sample
    predictors: tuple[Predictor, ...]
    penalty: float  # for each quarter of data, on predictors of unit variance
    gain: float = 0.0  # the newest quarter's weight in the trend
    # If set, the last year's gap to the trend, beyond this much noise, takes the place of the constant.
    noise: float | None = None
    fewest: int = 2  # predictors


@dataclass(frozen=True)
class YieldCurve:
    policy_rate: str  # a monthly series, as the yields are
    maturities: Mapping[str, int]  # in months. Of two series with one maturity, the first stored is used
    rate_name: str = "the policy rate"  # as these stand in a sentence
    yield_name: str = "yield"
    collection: str = ""  # one that also has these series, such as FRED-MD

    @property
    def series(self) -> list[str]:
        return [self.policy_rate, *self.maturities]

    def stored_as(self, name: str) -> list[str]:
        return [name, f"{self.collection}:{name}"] if self.collection else [name]


@dataclass(frozen=True)
class Reaction:
    """The range of a forecast's change, so many quarters after the one with the news."""

    role: "Role"
    quarters: int
    low: float
    high: float


@dataclass(frozen=True)
class NewsTrial:
    name: str
    label: str
    moves: Mapping[str, float]  # by monthly series: its surprise, in percent if it is read in logs
    reactions: tuple[Reaction, ...]
