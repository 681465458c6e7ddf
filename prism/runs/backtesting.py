"""A backtest of what a run would do: its model, its recipe and its settings."""

from collections.abc import Callable, Sequence
from pathlib import Path

import pandas as pd
from sqlalchemy import Engine

from prism.backtest.cache import Cache
from prism.backtest.nowcasts import NowcastBacktest, backtest_nowcast
from prism.backtest.own_nowcasts import backtest_own_nowcast
from prism.backtest.replay import ReplayOptions
from prism.backtest.rivals import Rivals
from prism.backtest.running import Backtest, run_backtest
from prism.backtest.track_record import FEWEST_ORIGINS, save_record
from prism.backtest.vintages import Vintages
from prism.errors import DataError, remark
from prism.ingestion.sample import SAMPLE_LABEL
from prism.ingestion.view import View, folder_view, open_view
from prism.quarters import parse_quarter
from prism.recipes.recipe import Recipe
from prism.recipes.us.rivals import FIRST_HELD_OUT
from prism.runs.inputs import announced_recipe
from prism.runs.nowcast_recipes import has_own_nowcast, require_indicators
from prism.runs.request import RunRequest


def backtest(
    engine: Engine,
    home: Path,
    request: RunRequest,
    origins: tuple[str, str],
    remedies: Sequence[str],
    with_pandemic: bool,
    fresh: bool,
    record: bool,
    progress: Callable[[float], None],
    first_release: bool = False,
) -> Backtest:
    ends, model = (
        (parse_quarter(origins[0]), parse_quarter(origins[1])),
        request.load_model(),
    )
    options = ReplayOptions(
        request.seed,
        tuple(remedies),
        fresh,
        request.workers,
        request.cluster,
        request.stand_ins,
        request.scale_pandemic,
        first_release,
    )
    recipe, folder = announced_recipe(model, request.recipe), request.from_path
    view = recipe.with_own_series(folder_view(folder) if folder else open_view(engine))
    label = f"the files in {folder.resolve().name}" if folder else "the store"
    if view.is_sample:
        label = f"the {SAMPLE_LABEL[0].lower()}{SAMPLE_LABEL[1:]}"
    cache = Cache(home / "cache" / "backtest")
    result = run_backtest(model, recipe, view, label, ends, options, cache, with_pandemic, progress)
    if record and not first_release and len(result.origins) >= FEWEST_ORIGINS:
        save_record(home, model, result.scores, result.basis, result.errors)
        remark("Briefings will show these scores as the track record.")
    if recipe.publication.survey and "spf" not in set(result.scores["forecaster"]):
        remark("Note: the data have no SPF forecasts. The Philadelphia Fed's medianLevel.xlsx has them.")
    return result


def nowcast_backtest(
    engine: Engine,
    folder: Path | None,
    quarters: tuple[str, str | None],
    with_pandemic: bool,
    progress: Callable[[float], None],
    recipe: Recipe | None = None,
) -> NowcastBacktest:
    """Without a last quarter, it stops short of the hold-out."""
    start: pd.Period = parse_quarter(quarters[0])
    rivals = Rivals()
    end: pd.Period = FIRST_HELD_OUT - 1 if quarters[1] is None else parse_quarter(quarters[1])
    if start > end and quarters[1] is None:
        raise DataError(
            f"Quarters from {FIRST_HELD_OUT} on are the nowcast's hold-out, and are scored only if --end "
            "names one. Give an earlier --start, or an --end."
        )
    if end >= FIRST_HELD_OUT:
        remark(f"Note: quarters from {FIRST_HELD_OUT} on are the nowcast's hold-out. Tune nothing on them.")
    label = f"the files in {folder.resolve().name}" if folder else "the store"
    if recipe and has_own_nowcast(recipe):
        view = recipe.with_own_series(folder_view(folder) if folder else View(engine))
        label = f"the files of {recipe.name}" if recipe.has_own_series and not folder else label
        return backtest_own_nowcast(recipe, view, label, (start, end), with_pandemic, progress)
    if recipe:
        require_indicators(recipe)
    view = folder_view(folder, rivals.take) if folder else View(engine)
    return backtest_nowcast(Vintages(view), rivals, label, (start, end), with_pandemic, progress)
