"""What the settings name, tried now and not at the next quarter's run. Each check imports what it needs."""

from collections.abc import Callable

from prism.delivery.addressing import reviewers_of
from prism.errors import DataError, listed, pick
from prism.settings import Settings

_OF_THE_MODEL = {"model", "recipe", "sampler", "alternatives"}


def named_checks(settings: Settings) -> dict[str, Callable[[Settings], str]]:
    """Those for which something is set. Each says what it found, or raises."""
    checks = {
        "Model": (_model, settings.run.model_fields_set & _OF_THE_MODEL),
        "Round": (_round, settings.run.round),
        "Folder": (_folder, settings.schedule.folder),
        "Approval": (_approval, settings.schedule.approval and settings.mail.recipients),
    }
    return {name: check for name, (check, is_set) in checks.items() if is_set}


def _model(settings: Settings) -> str:
    from prism.estimation.options import EstimationOptions
    from prism.models.loading import load_model
    from prism.recipes.catalogue import recipe_for
    from prism.scenarios.files import example_names

    run = settings.run
    EstimationOptions(sampler=run.sampler or "auto")
    for name in run.alternatives or ():
        pick(name, dict.fromkeys(example_names()), "run.alternatives: there is no example")
    model = load_model(run.model)
    recipe = recipe_for(model, run.recipe)
    model.solve()
    return f"{model.name} solves, and takes its data by the recipe {recipe.name}."


def _round(settings: Settings) -> str:
    from prism.rounds.files import read_round

    round = read_round(str(settings.run.round))
    return f"{round.path} can be read. Its names and dates are checked when a run starts."


def _folder(settings: Settings) -> str:
    from prism.ingestion.files import read_path

    folder = settings.schedule.folder
    if folder is None or not folder.exists():
        raise DataError(f"There is no folder {folder}. Create it, or correct schedule.folder.")
    return f"{folder} has {len({one.series_id for one in read_path(folder)})} series."


def _approval(settings: Settings) -> str:
    return f"Drafts go to {listed(reviewers_of(settings.mail))}."
