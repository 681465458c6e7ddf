"""A user's recipe: observables made from series by a fixed set of transforms, and how each is reported."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from pathlib import Path

import pandas as pd

from prism.errors import DataError, listed, pick, suggest
from prism.ingestion.catalog import CATALOG
from prism.ingestion.files import read_path
from prism.ingestion.series import FETCHED, frequency, has_months
from prism.ingestion.view import Series, View, as_stored
from prism.quarters import Quarter, parse_quarter, quarter_of, spans
from prism.recipes import transforms
from prism.recipes.dataset import DataNote, Dataset, Role
from prism.recipes.edge import Form, RaggedEdge, ragged_edge
from prism.recipes.inputs import Inputs, MissingSeriesError
from prism.recipes.publication import Publication
from prism.recipes.recipe import Recipe
from prism.recipes.report import Shown
from prism.recipes.series_info import SeriesInfo
from prism.recipes.standards import OKUN, Standards
from prism.recipes.toml_signals import SignalTables
from prism.recipes.toml_standards import recession_dates, standards_of
from prism.recipes.toml_tables import RecipeTable, Step
from prism.recipes.us.codes import AMBIGUOUS, is_us_code
from prism.recipes.us.standards import RECESSIONS

_US = "US", "USA", "UNITED STATES"
_FORMS: dict[str, Form] = {"level": "level", "log": "level", "growth": "growth", "difference": "difference"}


@dataclass(frozen=True, eq=False, kw_only=True)
class TomlRecipe(Recipe):
    table: RecipeTable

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
    def about(self) -> Mapping[str, SeriesInfo]:
        return {name: SeriesInfo(**dict(one)) for name, one in self.table.series.items()}

    @cached_property
    def is_us(self) -> bool:
        """Unless it says, by FRED's codes: an open economy's model reads a few, but none in a role."""
        table = self.table
        if table.country is not None:
            return table.country.replace(".", "").strip().upper() in _US
        if table.nowcast and not table.indicators:  # which can only mean the US one
            return True
        in_roles = (name for key, step in self.steps.items() if step.role_as(key) for name in step.series)
        codes = [is_us_code(name) for name in self.series if name not in AMBIGUOUS]
        return any(map(is_us_code, in_roles)) or 2 * sum(codes) > len(codes)

    @property
    def _names_no_source(self) -> bool:
        """Then a fetch can only mean FRED, and an empty store only the sample."""
        return self.table.country is None and not self.table.series

    @property
    def reads_us_data(self) -> bool:
        return self.is_us or (self._names_no_source and not CATALOG.keys().isdisjoint(self.to_fetch))

    @property
    def to_fetch(self) -> Collection[str]:
        table, own = self.table, self.with_own_series(View()).series
        read = [*self.series, *table.indicators, *(table.recessions or ())]
        read += self.publication.yield_curve.series if table.market and self.publication.yield_curve else []
        stated = {entry.partition("=")[0]: entry for entry in super().to_fetch}
        wanted = {
            name: name for name in read if self.is_us or self._names_no_source or is_us_code(name)
        } | stated
        return [entry for name, entry in wanted.items() if name not in own]

    @property
    def publication(self) -> Publication:
        return self._signals.publication

    @cached_property
    def _signals(self) -> SignalTables:
        return SignalTables(self.table, self.steps, self.is_us, str(self.path))

    @property
    def standards(self) -> Standards:
        return standards_of(self.table, self.is_us)

    @property
    def recessions(self) -> str | None:
        usual = [RECESSIONS] * (self.is_us and not self.table.recession_dates)
        return next(iter(usual if self.table.recessions is None else self.table.recessions), None)

    def edge(self, data: Inputs, dataset: Dataset) -> RaggedEdge:
        last = dataset.last_quarter
        quarterly: dict[str, pd.Series] = {}
        monthly: dict[str, tuple[pd.Series, Form]] = {}
        for observable, step in self.steps.items():
            name, only = step.name or observable, step.only_series
            quarterly[name] = transforms.as_reported(step, transforms.transformed(data, step, last))
            if only and step.transform in _FORMS and has_months(data.used[only].values):
                monthly[name] = transforms.monthly(data, only, step, last), _FORMS[step.transform]
        return RaggedEdge() if self.table.end else ragged_edge(last, quarterly, monthly)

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
        today = date.today() if view.is_sample else view.today
        for name in self.table.files:
            found = read_path(self.path.parent / Path(name).expanduser())
            for one in sorted(found, key=lambda one: one.vintage or today):
                other = given.get(one.series_id)
                if other and other.source != name and other.values != one.values:
                    raise DataError(f"{other.source} and {name} disagree on {one.series_id}. Keep it in one.")
                given[one.series_id] = replace(as_stored(one, one.vintage or today), source=name)
        if given and view.is_sample:  # the sample must not stand in for a series that the files lack
            return View(series=given)
        if not (self._names_no_source and view.series.keys() >= set(self.series)):
            view = super().with_own_series(view)
        return replace(view, series={**view.series, **given})

    def dataset(self, view: View, end: Quarter = None, stand_ins: bool = False) -> Dataset:
        data = super().dataset(view, end, stand_ins)
        self._require_names(data)
        return data

    def build(self, data: Inputs, end: pd.Period | None) -> Dataset:
        """From the first quarter that has every observable to the last, unless the ends are given."""
        steps, quarters = self.steps, self._sample(data, end)
        made = {name: transforms.transformed(data, step, quarters[-1]) for name, step in steps.items()}
        reported = [
            transforms.reported_variable(data, name, step, made[name].reindex(quarters))
            for name, step in steps.items()
        ]
        for one in (one for one in reported if len(one.history) < len(quarters)):
            label = self.model.label(one.label) if self.model else one.label
            lacking = spans(quarters.difference(one.history.index))
            data.note(DataNote("gap", f"No value of {label} for {lacking}."))
        for name in (name for name in self.table.recessions or () if not data.has(name)):
            data.note(DataNote("gap", f"No recessions are shaded: neither `files` nor the store has {name}."))
        observed = pd.DataFrame({r.model_variable: r.to_model(r.history, r.history.index) for r in reported})
        dataset = data.dataset(observed.reindex(quarters), reported)
        dated = (
            (first, last)
            for first, last in recession_dates(self.table)
            if quarter_of(last) >= quarters[0] and quarter_of(first) <= quarters[-1]
        )
        return replace(dataset, recessions=tuple(sorted([*dataset.recessions, *dated])))

    def _sample(self, data: Inputs, end: pd.Period | None) -> pd.PeriodIndex:
        if missing := [name for name in self.series if not data.has(name)]:
            raise MissingSeriesError(
                f"The recipe reads {listed(missing)}, which neither its `files` nor the store has. "
                "Name the file in `files`, or load it with `prism ingest --from PATH`.",
                missing,
            )
        for name in self.series:
            data.quarterly(name)
            if frequency((stored := data.used[name]).values) == "less than quarterly":
                raise DataError(f"{name} is less than quarterly. Give a monthly or quarterly series.")
            about, is_abroad = self.about.get(name, SeriesInfo()), self.table.country and not self.is_us
            # A fetch stores the US series of these names, whatever the recipe.
            is_fetched = name in AMBIGUOUS and stored.source.startswith(FETCHED)
            if is_abroad and is_fetched and not (about.sdmx or about.fred):
                raise DataError(
                    f"The store's {name} is the US series, {stored.source}. Head your own with another name, "
                    f"such as OWN_{name}, or give it in `files`."
                )
        made = {name: transforms.transformed(data, step, None) for name, step in self.steps.items()}
        frame = pd.DataFrame(made).sort_index()
        if (complete := frame.dropna().index).empty:
            raise DataError(f"No quarter has all of {listed(list(made))}. Check the dates of their series.")
        start, end = parse_quarter(self.table.start) or complete[0], end or parse_quarter(self.table.end)
        return data.end_sample(start, end or complete[-1], frame.last_valid_index())

    def _require_names(self, data: Dataset) -> None:
        """A check or a regime that names what the model lacks would be passed over in silence."""
        if self.model is None:
            return
        table, reported, roles = (
            self.table,
            {v.name: v for v in data.reported},
            {v.role for v in data.reported},
        )
        needed: list[tuple[str, Role]] = [
            (f"[news.{name}]", each.role) for name, one in table.news.items() for each in one.reactions
        ]
        for one in data.standards.experiments:
            for name in (one.variable, *(effect.variable for effect in one.effects)):
                pick(name, reported, f"{self.path}: [experiments.{one.name}] needs a reported variable for")
            needed += [(f"[experiments.{one.name}]", "output") for each in one.effects if each.name == OKUN]
        if regime := table.recession_regime:
            needed += [("[recession_regime]", "output"), ("[recession_regime]", "unemployment")]
        for where, role in needed:
            if role not in roles:
                raise DataError(f'{self.path}: {where} needs a variable with role = "{role}". Give one that.')
        for group in (*table.activity_shocks, *(regime.shocks if regime else ())):
            pick(group, self.model.shock_groups, f"{self.path}: the model's shock_groups have no group")

    def _stale_notes(self, view: View, data: Inputs) -> list[DataNote]:
        """Data that end where the recipe or its own files say are not late."""
        return [] if self.table.end or self.table.files else super()._stale_notes(view, data)
