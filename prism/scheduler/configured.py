"""The model and the recipe that the settings name, and how far their data have come."""

from datetime import date

from sqlalchemy import Engine

from prism.errors import PrismError
from prism.models.loading import load_model
from prism.recipes.catalogue import recipe_for
from prism.recipes.readiness import Readiness, data_readiness
from prism.runs.inputs import to_fetch
from prism.settings import RunSettings
from prism.signals.sources import series_read


def series_to_fetch(run: RunSettings) -> list[str]:
    """A model that does not load must not cost the day's vintages. Its run will say what is wrong."""
    try:
        return to_fetch(load_model(run.model), run)
    except PrismError:
        return []


def reads_us_data(run: RunSettings) -> bool:
    """As in `series_to_fetch`, a model that does not load costs no vintages."""
    try:
        return recipe_for(load_model(run.model), run.recipe).reads_us_data
    except PrismError:
        return True


def series_of(run: RunSettings) -> list[str]:
    """Every series that a run may read."""
    recipe = recipe_for(load_model(run.model), run.recipe)
    return [*recipe.series, *series_read(recipe.publication)]


def readiness(engine: Engine, run: RunSettings, today: date) -> tuple[str, Readiness]:
    """With the model's name."""
    model = load_model(run.model)
    recipe = recipe_for(model, run.recipe)
    return model.name, data_readiness(
        recipe.view(engine, today=today, allow_sample=False), recipe, run.stand_ins
    )
