"""A run's origin: as the run first finds it, and again from the vintages that it recorded."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from sqlalchemy import Engine

from prism import defaults
from prism.db.database import reading
from prism.db.vintages import StoredSeries, read_by_checksum
from prism.errors import StoreError
from prism.fit import Fit
from prism.forecasts.baseline import Baseline
from prism.forecasts.origin import Origin
from prism.ingestion.view import View, sample_view
from prism.models.model import Model
from prism.recipes.catalogue import file_recipe, recipe_for
from prism.recipes.dataset import SeriesUsed
from prism.recipes.inputs import series_used
from prism.recipes.recipe import Recipe
from prism.runs.archive import StoredRun, load_run
from prism.signals.signal import SignalInputs


def signal_inputs(origin: Origin, estimated: bool) -> SignalInputs:
    """Series that the store will not hold, as those of the sample or of a recipe's files, are left out."""
    read = (one for name, one in origin.sources.series.items() if name not in origin.view.series)
    return SignalInputs(origin.view.day, tuple(map(series_used, read)), origin.nowcast_model, estimated)


def stored_origin(engine: Engine, run: StoredRun, own: Baseline, afresh: bool = False) -> Origin | None:
    """With the nowcast made again, and `afresh` its parameters too. None if the run read no signals,
    or read them from a recipe's `files`, which are not stored.
    """
    if (inputs := run.signal_inputs) is None:
        return None
    view = (
        sample_view()
        if run.data.sample_label
        else replace(view_of_run(engine, inputs.series), today=inputs.day)
    )
    recipe, with_survey = stored_recipe(run, own.model), run.record.manifest["settings"]["with_survey"]
    how = recipe.publication
    if recipe.has_own_series and (how.market or (how.indicators.IS_OWN and how.indicators.known)):
        return None
    origin = Origin(view, own, how, with_survey=with_survey, recipe=recipe)
    nowcast_model = None if afresh and inputs.estimated else inputs.nowcast_model
    return origin.with_nowcast(nowcast_model) if run.signals.nowcast else origin


def stored_recipe(run: StoredRun, model: Model) -> Recipe:
    """One in Python is run here, so nothing that only shows a run may call this."""
    named = run.record.manifest["data"].get("recipe")
    if run.recipe_text:
        return file_recipe(model, run.recipe_text, Path(named))
    # A run that records no recipe was pooled only on the default one.
    return recipe_for(model, named or (defaults.RECIPE if run.adjustment else None))


def load_fit(
    engine: Engine, run_id: str | None = None, model: str | None = None, home: Path | None = None
) -> Fit:
    """A past run as it was published, without estimating again."""
    run = load_run(engine, run_id, model)
    fit = run.fit(home)
    fit.origin = partial(stored_origin, engine, run)
    return fit


def view_of_run(engine: Engine, series: Sequence[SeriesUsed]) -> View:
    """The series that a past run read, found by their checksums, whatever was stored since."""
    found = {}
    with reading(engine) as connection:
        for used in series:
            if (values := read_by_checksum(connection, used.series_id, used.checksum)) is None:
                raise StoreError(
                    f"The store lacks the vintage of {used.vintage} of {used.series_id}. Use the store that "
                    "the run was made with, or restore its backup."
                )
            about = used.series_id, used.title, used.publisher, used.vintage, used.vintage
            found[used.series_id] = StoredSeries(*about, "", values)
    return View(series=found)
