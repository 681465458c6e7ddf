"""A stored run carried to newer data, one release at a time."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from sqlalchemy import Engine

from prism.db.runs import day_of_data
from prism.errors import DataError, in_sentence
from prism.forecasts.baseline import Baseline
from prism.forecasts.changes.releases import NO_NEWS, Stage
from prism.forecasts.origin import Origin
from prism.ingestion.view import Series, View
from prism.quarters import quarter_of
from prism.recipes.dataset import Dataset
from prism.recipes.extra_variables import with_extra_variables, with_satellites_of
from prism.recipes.inputs import series_used
from prism.recipes.labelling import without_means
from prism.recipes.recipe import Recipe
from prism.runs.archive import StoredRun
from prism.runs.inputs import RunInputs, current_survey
from prism.runs.nowcasting import Known, RunNowcast, nowcast_for_run, still_in_force
from prism.runs.origins import view_of_run
from prism.signals.nowcast.model import NowcastModel
from prism.signals.nowcast.results import NowcastPage


@dataclass(frozen=True, eq=False)
class Reading:
    """What the run's posterior makes of one view."""

    origin: Origin
    nowcast: RunNowcast | str | None
    baseline: Baseline

    def stage(self, label: str) -> Stage:
        return Stage(
            label, self.baseline, self.nowcast.made.table if isinstance(self.nowcast, RunNowcast) else None
        )


@dataclass(frozen=True, eq=False)
class Updater:
    engine: Engine
    run: StoredRun
    published: Baseline  # the run's
    recipe: Recipe

    @property
    def nowcast_model(self) -> NowcastModel | None:
        return self.run.signal_inputs.nowcast_model if self.run.signal_inputs else None

    def read(self, view: View, in_between: bool = False) -> Reading:
        """The nowcast keeps its parameters while they last, and `in_between` in any case."""
        asked, data, earlier = self.run.record.manifest["settings"], self._dataset(view), self.nowcast_model
        if earlier and not (
            in_between or still_in_force(earlier, self.run.data.last_quarter, Known(view, data))
        ):
            earlier = None
        inputs = RunInputs(data, self.run.record.source, self.recipe, view, self.recipe.publication)
        own = self.published.own.but(data=data)
        origin = Origin(
            view, own, inputs.publication, with_survey=asked.get("with_survey", False), recipe=self.recipe
        )
        if isinstance(nowcast := nowcast_for_run(self.engine, inputs, earlier), RunNowcast):
            origin = replace(origin, nowcast=nowcast.made.observations, nowcast_model=nowcast.model)
        return Reading(origin, nowcast, own if asked.get("structural") else origin.baseline())

    def stages(self, latest: Reading, judged: Baseline) -> list[Stage]:
        """From the run as it was published to `judged`, the forecast on the `latest` data."""
        page = self.run.nowcast
        found = [Stage("", self.published, page.nowcast.table if isinstance(page, NowcastPage) else None)]
        view, steps, label = latest.origin.view, list(self._steps(latest)), ""
        if self.nowcast_model and latest.origin.nowcast_model not in (self.nowcast_model, None):
            steps.append(("The nowcast's new estimates", {}))
        for number, (name, series) in enumerate(steps, start=1):
            label = f"{label}, with {in_sentence(name)}" if label else name
            if number < len(steps):
                try:
                    found.append(self.read(View(series=series, today=view.day), in_between=True).stage(label))
                except DataError:  # these series cannot be read without those of the next release
                    continue
                label = ""
        return [*found, replace(latest.stage(label or NO_NEWS), baseline=judged)]

    def _steps(self, latest: Reading) -> Iterator[tuple[str, Series]]:
        """Each release, with every series as it stood after it."""
        run, view, data = self.run, latest.origin.view, latest.baseline.data
        new = view.read(one.series_id for one in data.series) | latest.origin.sources.series
        used = {
            one.series_id: one
            for one in (*run.data.series, *(run.signal_inputs.series if run.signal_inputs else ()))
        }
        series = {} if run.signal_inputs else View(self.engine, as_of=day_of_data(run.record)).read(new)
        same = {
            name for name in used if name in new and series_used(new[name]).checksum == used[name].checksum
        }
        stored = [one for name, one in used.items() if name not in same and name not in view.series]
        series |= dict(view_of_run(self.engine, stored).series) | {name: new[name] for name in same}
        if run.adjustment is not None:
            yield "Today's method", series
        elif latest.origin.nowcast and quarter_of(view.day) != quarter_of(day_of_data(run.record)):
            yield "The start of a quarter", series
        releases: dict[str, list[str]] = {}
        for name in sorted({*new, *series}, key=lambda name: (new.get(name) or series[name]).vintage):
            if name not in new or name not in series or new[name].values != series[name].values:
                releases.setdefault(self.recipe.release_of(name), []).append(name)
        for label, names in releases.items():
            series = {n: one for n, one in series.items() if n not in names} | {
                n: new[n] for n in names if n in new
            }
            yield label, series

    def _dataset(self, view: View) -> Dataset:
        old, asked = self.run.data, self.run.record.manifest["settings"]
        took_stand_ins = any(note.kind == "stand_in" for note in old.notes)
        data = self.recipe.dataset(view, stand_ins=asked["stand_ins"] or took_stand_ins)
        data = with_satellites_of(with_extra_variables(data, view, asked.get("extra_variables", ())), old)
        survey = current_survey(view, data.last_quarter + 1) if self.recipe.publication.survey else None
        standards = replace(data.standards, alternatives=old.standards.alternatives)
        return without_means(self.published.model, replace(data, survey=survey, standards=standards))
