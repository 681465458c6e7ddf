"""Whose indicators a nowcast reads, when it is made apart from a run."""

from pathlib import Path

from sqlalchemy import Engine

from prism.db.runs import RunRecord
from prism.errors import DataError, StoreError
from prism.models.loading import library_names, load_model, model_from_text
from prism.recipes.catalogue import file_recipe, library_recipes, recipe_alone, recipe_for
from prism.recipes.recipe import Recipe
from prism.runs.archive import load_inputs
from prism.runs.history import find_run, scheduled_runs
from prism.settings import RunSettings


def has_own_nowcast(recipe: Recipe) -> bool:
    return recipe.publication.nowcast and recipe.publication.indicators.IS_OWN


def require_indicators(recipe: Recipe) -> None:
    """For a recipe without a nowcast of its own: only a US one may have that of the US."""
    if not recipe.is_us:
        raise DataError(
            f"The recipe {recipe.name} has no nowcast. List its monthly series under [indicators], or name "
            "another model with --model."
        )


def named_recipe(run: RunSettings, model: str | Path | None, recipe: str | Path | None) -> Recipe | None:
    """That which the arguments name, or else a user's own in the settings."""
    if model:
        return recipe_for(load_model(model), recipe)
    if recipe:
        return recipe_alone(recipe)
    if run.model in library_names() and run.recipe in (None, *library_recipes()):
        return None
    return recipe_for(load_model(run.model), run.recipe)


def latest_recipe(engine: Engine) -> Recipe | None:
    """None unless the latest run's was a file."""
    try:
        return _file_of(engine, find_run(engine))
    except StoreError:
        return None


def scheduled_recipe(engine: Engine) -> Recipe | None:
    """Likewise of the scheduler's last run. Its nowcast is the store's, so it leaves `files` alone."""
    recipe = next((_file_of(engine, run) for run in scheduled_runs(engine)[:1]), None)
    return None if recipe and recipe.has_own_series and has_own_nowcast(recipe) else recipe


def _file_of(engine: Engine, run: RunRecord) -> Recipe | None:
    if (name := run.manifest["data"].get("recipe")) in (None, *library_recipes()):
        return None
    model, text = load_inputs(engine, run)
    return file_recipe(model_from_text(model, run.model), text, Path(name)) if text else None
