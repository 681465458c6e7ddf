"""A user's recipe: observables made from series by a fixed set of transforms, and how each is reported."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
import pandas as pd
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from prism.errors import DataError, listed, pick, suggest
from prism.ingestion.catalog import CATALOG
from prism.ingestion.files import read_path
from prism.ingestion.series import frequency, has_months
from prism.ingestion.view import Series, View, as_stored
from prism.quarters import parse_quarter, spans
from prism.recipes.dataset import ANNUAL_RATE, DataNote, Dataset, ReportedVariable, Role, Transform
from prism.recipes.edge import Form, RaggedEdge, ragged_edge
from prism.recipes.inputs import Inputs, MissingSeriesError
from prism.recipes.publication import Publication
from prism.recipes.recipe import Recipe
from prism.recipes.report import Shown, as_report
from prism.recipes.standards import Standards
from prism.recipes.us.standards import RECESSIONS, STANDARDS
from prism.text_files import parse_toml

_TREND_AHEAD = 120  # quarters for which a removed trend is carried on, well beyond any forecast
_REPORTED_AS: dict[str, Transform] = {"log": "log_level", "growth": "growth"}
_UNITS = {"growth": ANNUAL_RATE}


def _as_list(given: object) -> object:
    return [given] if isinstance(given, str) else given


def _as_series_ids(given: object) -> object:
    names = _as_list(given)
    if not isinstance(names, list):
        return names
    return [name.strip().upper().replace(" ", "_") if isinstance(name, str) else name for name in names]


SeriesIds = Annotated[list[str], BeforeValidator(_as_series_ids)]


Share = Annotated[float, Field(ge=0, le=1)]


class _Table(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)


class Step(_Table):
    """The observable is scale * transform(sum of `series` / product of `per`), less what is removed."""

    series: SeriesIds = Field(min_length=1)
    per: SeriesIds = []
    transform: Literal["level", "difference", "log", "growth"] = "level"
    scale: float = 1.0
    remove: Literal["nothing", "mean", "trend"] = "nothing"
    name: str | None = None
    label: str | None = None
    unit: str | None = None
    floor: float | None = None
    role: Role | None = None
    pool: list[Share] | None = Field(default=None, min_length=3, max_length=3)  # model, VAR, smoothed past
    persistence: Share | None = None
    widening: float = Field(default=1.0, gt=0)


class RecipeTable(_Table):
    observables: dict[str, Step]
    files: Annotated[list[str], BeforeValidator(_as_list)] = []
    start: str | None = None
    end: str | None = None
    nowcast: bool | None = None
    recessions: SeriesIds | None = Field(default=None, max_length=1)
    checks: list[str] | None = None
    events: list[str] = []
    inflation_target: float | None = None
    report: Annotated[dict[str, Shown], BeforeValidator(as_report)] = {}


def parse_recipe(text: str, label: str) -> RecipeTable:
    try:
        recipe = RecipeTable.model_validate(parse_toml(text, label, DataError))
    except ValidationError as error:
        raise DataError(f"{label}: {_explain(error)}") from None
    names = [step.name or name for name, step in recipe.observables.items()]
    for (observable, step), name in zip(recipe.observables.items(), names, strict=True):
        if step.scale == 0:
            raise DataError(f"{label}: the scale of '{observable}' is zero. Give another, or leave it out.")
        if step.pool and abs(sum(step.pool) - 1) > 1e-6:
            raise DataError(f"{label}: the pool of '{observable}' adds up to {sum(step.pool):g}. Make it 1.")
        if names.count(name) > 1:
            raise DataError(f"{label}: two observables are reported as '{name}'. Change one `name`.")
        if step.role and [other.role for other in recipe.observables.values()].count(step.role) > 1:
            raise DataError(f"{label}: two observables have the role '{step.role}'. Remove one `role`.")
        if step.role in ("output", "inflation") and step.transform == "log":
            raise DataError(
                f'{label}: the {step.role} role is for a rate of change. Use transform = "growth".'
            )
    for name in recipe.checks or ():
        pick(name, {criterion.name: None for criterion in STANDARDS.criteria}, f"{label}: there is no check")
    return recipe


@dataclass(frozen=True, eq=False, kw_only=True)
class TomlRecipe(Recipe):
    path: Path
    table: RecipeTable

    @property
    def name(self) -> str:
        return self.path.name

    @property
    def steps(self) -> dict[str, Step]:
        given = self.table.observables
        for name in (name for name in self.observables if name not in given):
            others = [other for other in given if other not in self.observables]
            hint = f" {suggest(name, others)}" if others else ""
            raise DataError(f"The model observes '{name}'. Add [observables.{name}] to the recipe.{hint}")
        return {name: given[name] for name in self.observables}

    @property
    def series(self) -> Collection[str]:
        return list(
            dict.fromkeys(series for step in self.steps.values() for series in step.series + step.per)
        )

    @property
    def to_fetch(self) -> Collection[str]:
        own = self.with_own_series(View()).series
        return [name for name in self.series if name not in own]

    @property
    def publication(self) -> Publication:
        steps, reads_us_gdp = self.steps, not self.table.files and bool({"GDP", "GDPC1"} & set(self.series))
        usual = {name: float(step.transform in ("level", "log")) for name, step in steps.items()}
        return Publication(
            nowcast=reads_us_gdp if self.table.nowcast is None else self.table.nowcast,
            persistence=usual
            | {n: step.persistence for n, step in steps.items() if step.persistence is not None},
            weights={name: tuple(step.pool) for name, step in steps.items() if step.pool},
            widening={name: step.widening for name, step in steps.items()},
            survey=self.reads_us_data,
        )

    @property
    def reads_us_data(self) -> bool:
        return not CATALOG.keys().isdisjoint(self.series)

    @property
    def standards(self) -> Standards:
        table = self.table
        chosen = (
            c
            for c in STANDARDS.criteria
            if (self.reads_us_data if table.checks is None else c.name in table.checks)
        )
        standards = Standards(events=tuple(table.events), criteria=tuple(chosen))
        if (target := table.inflation_target) is None:
            return standards
        return replace(standards, inflation_target=target, inflation_range=(target - 1, target + 1))

    @property
    def recessions(self) -> str | None:
        usual = [RECESSIONS] * self.reads_us_data
        return next(iter(usual if self.table.recessions is None else self.table.recessions), None)

    def edge(self, data: Inputs, dataset: Dataset) -> RaggedEdge:
        quarterly: dict[str, pd.Series] = {}
        monthly: dict[str, tuple[pd.Series, Form]] = {}
        for variable, step in zip(dataset.reported, self.steps.values(), strict=True):
            quarterly[variable.name] = _as_reported(step, _transformed(data, step))
            first, *others = step.series + step.per
            if not others and has_months(data.used[first].values):
                form: Form = "level" if step.transform == "log" else step.transform
                monthly[variable.name] = data.monthly(first), form
        return RaggedEdge() if self.table.end else ragged_edge(dataset.last_quarter, quarterly, monthly)

    @property
    def report(self) -> dict[str, Shown]:
        return self.table.report

    @property
    def has_own_series(self) -> bool:
        return bool(self.table.files)

    def with_own_series(self, view: View) -> View:
        if self.table.files and view.as_of:
            raise DataError(
                f"The `files` of {self.path} have no vintages for --as-of to choose from. Load them with "
                "`prism ingest --from PATH --vintage DATE`, or cut them with --end."
            )
        given: Series = {}
        for name in self.table.files:
            found = read_path(self.path.parent / Path(name).expanduser())
            for one in sorted(found, key=lambda one: one.vintage or view.today):
                other = given.get(one.series_id)
                if other and other.source != name and other.values != one.values:
                    raise DataError(f"{other.source} and {name} disagree on {one.series_id}. Keep it in one.")
                given[one.series_id] = replace(as_stored(one, one.vintage or view.today), source=name)
        if given and view.is_sample:  # the sample must not stand in for a series that the files lack
            return View(series=given)
        return replace(view, series={**view.series, **given})

    def needs(self, data: Inputs) -> list[tuple[str, bool]]:
        return [(name, True) for name in self.series]

    def build(self, data: Inputs, end: pd.Period | None) -> Dataset:
        """From the first quarter that has every observable to the last, unless the ends are given."""
        if missing := [name for name in self.series if not data.has(name)]:
            raise MissingSeriesError(
                f"The recipe reads {listed(missing)}, which neither its `files` nor the store has. "
                "Name the file in `files`, or load it with `prism ingest --from PATH`.",
                missing,
            )
        steps = self.steps
        frame = pd.DataFrame({name: _transformed(data, step) for name, step in steps.items()}).sort_index()
        for name, stored in data.used.items():
            if frequency(stored.values) == "less than quarterly":
                raise DataError(f"{name} is less than quarterly. Give a monthly or quarterly series.")
        if (complete := frame.dropna().index).empty:
            raise DataError(f"No quarter has all of {listed(list(steps))}. Check the dates of their series.")
        start, end = parse_quarter(self.table.start) or complete[0], end or parse_quarter(self.table.end)
        frame = frame.reindex(data.end_sample(start, end or complete[-1], frame.last_valid_index()))
        reported = [_reported(name, step, frame[name]) for name, step in steps.items()]
        for one in (one for one in reported if len(one.history) < len(frame)):
            label = self.model.label(one.label) if self.model else one.label
            data.note(
                DataNote(
                    "gap", f"No value of {label} for {spans(frame.index.difference(one.history.index))}."
                )
            )
        for name in (name for name in self.table.recessions or () if not data.has(name)):
            data.note(DataNote("gap", f"No recessions are shaded: neither `files` nor the store has {name}."))
        observed = pd.DataFrame({r.model_variable: r.to_model(r.history, r.history.index) for r in reported})
        return data.dataset(observed.reindex(frame.index), reported)

    def _stale_notes(self, view: View, data: Inputs) -> list[DataNote]:
        """Data that end where the recipe or its own files say are not late."""
        return [] if self.table.end or self.table.files else super()._stale_notes(view, data)


def _transformed(data: Inputs, step: Step) -> pd.Series:
    values = data.quarterly(step.series[0])
    for name in step.series[1:]:
        values = values + data.quarterly(name)
    for name in step.per:
        divisor = data.quarterly(name)
        if (divisor == 0).any():
            raise DataError(
                f"{name} is zero in {divisor.abs().idxmin()}, so it cannot be in `per`. Correct it."
            )
        values = values / divisor
    if step.transform in ("log", "growth"):
        if (values <= 0).any():
            raise DataError(
                f"{listed(step.series)} is not positive in {values.idxmin()}, so it has no log. "
                'Use transform = "level" or "difference".'
            )
        values = 100 * np.log(values)
    return values.diff() if step.transform in ("difference", "growth") else values


def _as_reported(step: Step, values: pd.Series) -> pd.Series:
    units = ReportedVariable("", "", "", "", values, _REPORTED_AS.get(step.transform, "level"))
    return pd.Series(units.from_model(values.to_numpy(), values.index), values.index)


def _reported(observable: str, step: Step, values: pd.Series) -> ReportedVariable:
    """What was removed is fitted to the sample alone, and is added back to forecasts."""
    known, offset = values.dropna(), None
    if len(known) < 3:
        raise DataError(f"'{observable}' has under three values in {spans(values.index)}. Widen the sample.")
    if step.remove != "nothing":
        quarters = pd.period_range(values.index[0], values.index[-1] + _TREND_AHEAD)
        line = np.polyfit(known.index.asi8, known, int(step.remove == "trend"))
        offset = pd.Series(np.polyval(line, quarters.asi8), quarters)
    return ReportedVariable(
        name=step.name or observable,
        label=step.label or observable,
        unit=_UNITS.get(step.transform, "") if step.unit is None else step.unit,
        model_variable=observable,
        history=_as_reported(step, known),
        transform=_REPORTED_AS.get(step.transform, "level"),
        scale=1 / step.scale,
        offset=offset,
        floor=step.floor,
        role=step.role,
    )


def _explain(error: ValidationError) -> str:
    first = min(error.errors(), key=lambda each: each["type"] != "extra_forbidden")
    where = ".".join(map(str, first["loc"]))
    if first["type"] == "extra_forbidden":
        known = RecipeTable.model_fields if len(first["loc"]) == 1 else Step.model_fields
        return f"'{where}' is not a key of a recipe. {suggest(str(first['loc'][-1]), known)}"
    if first["type"] == "missing":
        return f"'{where}' is missing. Write [observables.NAME], and under it series = \"ID\"."
    return f"'{where}' cannot be {str(first['input'])[:40]!r}. {first['msg']}."
