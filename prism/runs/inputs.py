"""The data that a run asks for: a file of observables, or a view through the model's recipe."""

from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path

import pandas as pd
from sqlalchemy import Engine

from prism.db.runs import Source
from prism.errors import DataError, listed, pick, remark
from prism.ingestion.ingest import ingest
from prism.ingestion.view import View, is_half_fetched, sample_view
from prism.models.model import Model
from prism.progress import Progress
from prism.recipes import datafile
from prism.recipes.catalogue import columns_of, recipe_for, undeclared_note
from prism.recipes.dataset import DataNote, Dataset, Survey, in_order
from prism.recipes.extra_variables import series_named, with_extra_variables
from prism.recipes.inputs import MissingSeriesError
from prism.recipes.publication import Publication
from prism.recipes.recipe import Recipe
from prism.recipes.us.surveys import survey_forecasts
from prism.runs.request import RunRequest
from prism.scenarios.files import example_names
from prism.settings import RunSettings, Settings


@dataclass(frozen=True, eq=False)
class RunInputs:
    data: Dataset
    source: Source
    recipe: Recipe
    view: View = field(default_factory=View)  # its files are stored only once the run has succeeded
    publication: Publication = field(default_factory=Publication)


def store_files(engine: Engine, view: View, today: date) -> None:
    if view.files:
        remark(f"Ingested {ingest(engine, view.files, today).summary()}")


def announced_recipe(model: Model, named: str | Path | None = None) -> Recipe:
    """The model's recipe. If the user chose none, they are told which it is."""
    recipe = recipe_for(model, named)
    if note := undeclared_note(recipe):
        remark(note)
    return recipe


def to_fetch(model: Model, run: RunSettings) -> list[str]:
    """The series that a run needs beyond those that are always fetched."""
    extras = (name for name in series_named(run.extra_variables) if ":" not in name)
    return [*recipe_for(model, run.recipe).to_fetch, *extras]


def as_asked(inputs: RunInputs, engine: Engine, request: RunRequest) -> RunInputs:
    """With the extra variables and the alternative scenarios that the settings name."""
    view, data = inputs.view, inputs.data
    if request.extra_variables:
        view = view if view.engine or view.series else replace(view, engine=engine)
        data = with_extra_variables(data, view, request.extra_variables)
    if request.alternatives is not None:
        for name in request.alternatives:
            pick(name, dict.fromkeys(example_names()), "run.alternatives: there is no example")
        data = replace(data, standards=replace(data.standards, alternatives=request.alternatives))
    return replace(inputs, data=data)


def fetched(
    engine: Engine, settings: Settings, request: RunRequest, model: Model, progress: Progress
) -> RunRequest:
    """Refreshes the store. The request comes back with what could not be refreshed."""
    from prism.ingestion.fetch import fetch_all  # slow to import

    report = fetch_all(engine, settings, also=to_fetch(model, request), progress=progress)
    remark(f"Fetched {report.summary()}")
    for failure in report.failures:
        remark(f"WARNING: {failure}")
    for line in report.remarks():
        remark(line)
    return request.model_copy(update={"fetch_failures": report.notes()})


def current_survey(view: View, origin: pd.Period) -> Survey | None:
    """That of the first forecast quarter, or of the next if it is the newest. An older one is out of date."""
    tables = survey_forecasts(view)
    newest = max((table.index.max() for table in tables.values()), default=None)
    taken = origin + 1 if newest == origin + 1 else origin
    forecasts = {
        name: {taken + horizon: value for horizon, value in table.loc[taken].items()}
        for name, table in tables.items()
        if taken in table.index
    }
    return Survey(taken, pd.DataFrame(forecasts).sort_index()) if forecasts else None


def _sample_instead(recipe: Recipe, request: RunRequest, error: MissingSeriesError) -> tuple[View, Dataset]:
    """A fetch that stopped half-way must not take away the briefing that the empty store gave."""
    view = recipe.with_own_series(sample_view())
    try:
        data = recipe.dataset(view, request.end, request.stand_ins)
    except DataError:
        raise error from None
    remark(f"WARNING: The fetch is unfinished, so the packaged sample is used and not the store. {error}")
    note = DataNote("stale", f"The fetched data are not used, as they lack {listed(error.series_ids)}.")
    return view, replace(data, notes=(note, *data.notes))


def _own_data(request: RunRequest, model: Model, dated: bool) -> Dataset | None:
    """From a file that is read as Dynare would read it; None if the data are to come from elsewhere."""
    path, options = request.data_file, datafile.data_options(model)
    if path and not (request.first_quarter or datafile.needs_dynares_reader(model, path)):
        return None
    elsewhere = (
        request.recipe,
        model.recipe,
        request.from_path,
        request.fetch,
        request.as_of,
        request.scheduled,
    )
    if not path and ("datafile" not in options or any(elsewhere)):
        if request.first_quarter:
            raise DataError(
                "--first-quarter dates a file of observables. Give one with --data, or leave it out."
            )
        return None
    try:
        data = datafile.file_dataset(model, path, request.first_quarter, request.end)
        if dated and not datafile.is_dated(data.observables):
            raise datafile.undated_error(path or datafile.find_datafile(model, options))
    except DataError as error:
        # An edit of a library model can be run on the store's data, as it can without a datafile.
        if path or request.first_quarter or not set(columns_of(model)) <= set(recipe_for(model).KNOWN):
            raise
        remark(f"WARNING: The model's own datafile is not used, but a recipe. {error}")
        return None
    datafile.note_unused_sample(model, path)
    return data


def gather_inputs(
    engine: Engine, request: RunRequest, model: Model, today: date, dated: bool = True
) -> RunInputs:
    """Unless they must be `dated`, data without dates start at datafile.UNDATED."""
    if (own := _own_data(request, model, dated)) is not None:
        return RunInputs(own, "file", recipe_for(model))
    datafile.note_unused_sample(model, request.data_file or "the store")
    if request.data_file:
        recipe = recipe_for(model)
        return RunInputs(recipe.file_dataset(request.data_file, request.end), "file", recipe)
    recipe = announced_recipe(model, request.recipe)
    view = recipe.view(
        engine, request.from_path, request.as_of, today, not (request.fetch or request.scheduled)
    )
    # A sample that is cut short gets no notes on stale series, and the scheduler's newest quarter needs them.
    try:
        data = recipe.dataset(view, None if request.scheduled else request.end, request.stand_ins)
    except MissingSeriesError as error:
        if not is_half_fetched(view, error.series_ids):
            raise
        view, data = _sample_instead(recipe, request, error)
    if request.scheduled and str(data.last_quarter) != request.end:
        data = recipe.dataset(view, request.end, request.stand_ins)
    if recipe.publication.survey:
        data = replace(data, survey=current_survey(view, data.last_quarter + 1))
    failures = [DataNote("stale", text) for text in request.fetch_failures]
    # Runs are compared within a source, and those on a recipe file have always been stored as "file".
    source: Source = "sample" if data.sample_label else "file" if recipe.text else "store"
    return RunInputs(
        replace(data, notes=in_order([*failures, *data.notes])), source, recipe, view, recipe.publication
    )
