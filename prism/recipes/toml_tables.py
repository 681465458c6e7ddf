"""The tables and keys of a TOML recipe. docs/reference/recipes.md explains each."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator
from pydantic_core import PydanticCustomError

from prism.errors import suggest
from prism.ingestion.indicators import Adjustment
from prism.recipes.dataset import USUAL_ROLES, Role
from prism.recipes.indicators import PredictorForm
from prism.recipes.report import Shown, as_report
from prism.recipes.standards import EXPERIMENT_QUARTERS, REACTION_QUARTERS


def _as_list(given: object) -> object:
    return [given] if isinstance(given, str) else given


def _as_id(name: object) -> object:
    return name.strip().upper().replace(" ", "_") if isinstance(name, str) else name


def _as_adjustment(given: object) -> object:
    return ("auto" if given else None) if isinstance(given, bool) else given


def _as_indicator(given: object) -> object:
    return {"transform": given} if isinstance(given, str) else given


def _as_checks(given: object) -> object:
    is_names = isinstance(given, list) and all(isinstance(name, str) for name in given)
    return {name: {} for name in given} if is_names and isinstance(given, list) else given


SeriesId = Annotated[str, BeforeValidator(_as_id)]
SeriesIds = Annotated[list[SeriesId], BeforeValidator(_as_list)]
Names = Annotated[list[str], BeforeValidator(_as_list)]
Share = Annotated[float, Field(ge=0, le=1)]
Adjust = Annotated[Adjustment | None, BeforeValidator(_as_adjustment)]


class _Table(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        for key in given if isinstance(given, dict) else ():
            if key not in cls.model_fields:
                raise PydanticCustomError("key", "", {"key": key, "hint": suggest(key, cls.model_fields)})
        return given


class SeriesTable(_Table):
    title: str = ""
    publisher: str = ""
    delay: int | None = Field(default=None, ge=-92, le=365)
    release: str = ""
    sdmx: str = ""
    fred: bool = False


class IndicatorTable(_Table):
    transform: Literal["growth", "difference", "level"] = "growth"
    group: Literal["activity", "prices", "rates", "leading"] = "activity"
    adjust: Adjust = None


class PredictorTable(_Table):
    series: SeriesId
    form: PredictorForm = "level"
    months: int = Field(default=3, ge=1)
    averaged: int = Field(default=1, ge=1)
    less: SeriesId | None = None


class RegressionTable(_Table):
    weight: Share
    predictors: list[PredictorTable] = Field(min_length=1)
    penalty: float = Field(default=1.0, gt=0)
    gain: float | None = Field(default=None, gt=0, le=1)


class Step(_Table):
    """The observable is scale * transform(sum of `series` / product of `per`), less what is removed."""

    series: SeriesIds = Field(min_length=1)
    per: SeriesIds = []
    adjust: Adjust = None
    transform: Literal["year_on_year", "gap", "given_growth", "level", "difference", "log", "growth"] = (
        "level"
    )
    scale: float = 1.0
    remove: Literal["nothing", "mean", "trend", "hp_trend"] = "nothing"
    smoothing: float = Field(default=1600.0, gt=0)
    name: str | None = None
    label: str | None = None
    unit: str | None = None
    floor: float | None = None
    role: Role | None = None
    nowcast: bool | None = None
    pool: list[Share] | None = Field(default=None, min_length=3, max_length=3)  # model, VAR, smoothed past
    regression: RegressionTable | None = None
    persistence: Share | None = None
    widening: float = Field(default=1.0, gt=0)
    changing_volatility: bool = False

    @property
    def only_series(self) -> str | None:
        return self.series[0] if len(self.series + self.per) == 1 else None

    @property
    def is_growth(self) -> bool:
        return self.transform in ("growth", "given_growth")

    def role_as(self, observable: str) -> Role | None:
        return self.role or USUAL_ROLES.get(self.name or observable)


class MarketTable(_Table):
    yields: dict[SeriesId, Annotated[int, Field(ge=1, le=600)]]  # each with its maturity in months
    policy_rate: SeriesId | None = None
    weight: Share = 0.0


class RegimeTable(_Table):
    growth: list[float] = Field(min_length=1, max_length=12)
    unemployment: list[float]
    shocks: Names = Field(min_length=1)
    usual_chance: float = Field(gt=0, lt=1)
    chance_per_point: float = Field(default=0.0, ge=0)
    calm: float = Field(default=1.0, gt=0, le=1)


class CheckTable(_Table):
    low: float | None = None
    high: float | None = None
    measure: str | None = None
    quarters: list[str] | None = Field(default=None, min_length=2, max_length=2)


class EffectTable(_Table):
    variable: str
    quarter: int = Field(default=0, ge=0, le=EXPERIMENT_QUARTERS)
    low: float
    high: float
    measure: Literal["effect", "cumulated", "okun"] = "effect"


class ExperimentTable(_Table):
    variable: str
    value: str
    effects: list[EffectTable] = Field(min_length=1)
    quarters: int = Field(default=12, ge=1, le=EXPERIMENT_QUARTERS)
    by: Names = []
    label: str | None = None


class ReactionTable(_Table):
    role: Role
    quarters: int = Field(ge=0, le=REACTION_QUARTERS)
    low: float
    high: float


class NewsTable(_Table):
    moves: dict[SeriesId, float] = Field(min_length=1)
    reactions: list[ReactionTable] = Field(min_length=1)
    label: str | None = None


class RecipeTable(_Table):
    observables: dict[str, Step]
    country: str | None = None
    files: Names = []
    start: str | None = None
    end: str | None = None
    series: dict[SeriesId, SeriesTable] = {}
    indicators: dict[SeriesId, Annotated[IndicatorTable, BeforeValidator(_as_indicator)]] = {}
    nowcast: bool | None = None
    market: MarketTable | None = None
    activity_shocks: Names = []
    recession_regime: RegimeTable | None = None
    recessions: SeriesIds | None = Field(default=None, max_length=1)
    recession_dates: Names = []
    checks: Annotated[dict[str, CheckTable] | None, BeforeValidator(_as_checks)] = None
    experiments: dict[str, ExperimentTable] = {}
    news: dict[str, NewsTable] = {}
    events: list[str] = []
    inflation_target: float | None = None
    inflation_range: list[float] | None = Field(default=None, min_length=2, max_length=2)
    report: Annotated[dict[str, Shown], BeforeValidator(as_report)] = {}


def explain(error: ValidationError) -> str:
    first = min(error.errors(), key=lambda each: each["type"] != "key")
    where = [str(part) for part in first["loc"]]
    if first["type"] == "key":
        return f"'{'.'.join([*where, first['ctx']['key']])}' is not a key of a recipe. {first['ctx']['hint']}"
    if first["type"] == "missing":
        is_step = where[0] == "observables" and len(where) <= 3
        fix = 'Write [observables.NAME], and under it series = "ID".' if is_step else "Add it."
        return f"'{'.'.join(where)}' is missing. {fix}"
    return f"'{'.'.join(where)}' cannot be {str(first['input'])[:40]!r}. {first['msg']}."
