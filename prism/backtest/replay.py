"""Runs the origins in parallel, and keeps each as it is done. The result does not depend on the workers."""

import multiprocessing
from collections.abc import Callable, Generator, Iterator, Mapping
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor, as_completed
from contextlib import closing, contextmanager
from dataclasses import dataclass

import pandas as pd

from prism.backtest.cache import Arrays, Cache, cache_name
from prism.backtest.forecasters import FORECASTERS
from prism.backtest.forecasting import DRAWS, MAIN, Task, forecast_origin
from prism.db.vintages import checksum
from prism.errors import DataError, PrismError
from prism.estimation.workers import open_workers
from prism.ingestion.view import View
from prism.models.model import Model
from prism.numerics.threads import available_cores
from prism.quarters import quarter_of
from prism.recipes.dataset import Dataset
from prism.recipes.recipe import Recipe


@dataclass(frozen=True)
class ReplayOptions:
    seed: int = 0
    remedies: tuple[str, ...] = ()
    fresh: bool = False  # pay no heed to what is cached
    workers: int | None = None
    cluster: str | None = None
    stand_ins: bool = False
    scale_pandemic: bool = True
    first_release: bool = False  # whether outcomes are as first published

    def __post_init__(self) -> None:
        if self.seed < 0 or (self.workers is not None and self.workers < 1):
            raise DataError("The seed must be 0 or more, and the number of workers 1 or more.")


def replay(
    model: Model,
    recipe: Recipe,
    views: Mapping[pd.Period, View],
    options: ReplayOptions,
    cache: Cache,
    progress: Callable[[float], None] = lambda fraction: None,
) -> dict[pd.Period, Arrays]:
    """Each origin's forecasts, as `forecast_origin` names them."""
    parts, quarters = [DRAWS, MAIN, *options.remedies], list(views)
    choices = options.seed, options.scale_pandemic
    common = recipe.publication, model.name, model.text, *choices
    names, done, tasks = {}, {}, []
    for quarter, view in views.items():
        data = origin_data(recipe, view, options.stand_ins)
        # The draws depend on less than the forecasts do, and outlast a change of the pool or its indicators.
        estimated = list(data.observables), data.observables.to_numpy().tobytes(), model.sha256, choices
        series = [(name, checksum(one.values)) for name, one in sorted(view.series.items())]
        rest = series, options.stand_ins, recipe.publication, recipe.name, recipe.text, list(FORECASTERS)
        names[quarter] = {
            part: cache_name(f"{quarter}-{part}", estimated, None if part == DRAWS else rest)
            for part in parts
        }
        done[quarter] = {part: None if options.fresh else cache.read(names[quarter][part]) for part in parts}
        if None in done[quarter].values():
            tasks.append(Task(view, data, *common, dict(done[quarter])))
    progress(1 - len(tasks) / len(quarters))
    with closing(_as_finished(tasks, options)) as finished:
        for count, (quarter, made) in enumerate(finished, start=1):
            for part, arrays in made.items():
                cache.write(names[quarter][part], arrays)
                done[quarter][part] = arrays
            progress(1 - (len(tasks) - count) / len(quarters))
    return {
        quarter: {key: rows for part in parts[1:] for key, rows in (made[part] or {}).items()}
        for quarter, made in done.items()
    }


def origin_data(recipe: Recipe, view: View, stand_ins: bool) -> Dataset:
    try:
        return recipe.dataset(view, stand_ins=stand_ins)
    except PrismError as error:
        raise PrismError(f"At the origin {quarter_of(view.day)}: {error}") from None


def _as_finished(
    tasks: list[Task], options: ReplayOptions
) -> Generator[tuple[pd.Period, dict[str, Arrays]], None, None]:
    if not tasks:
        return
    with _executor(options, len(tasks)) as executor:
        futures = {executor.submit(forecast_origin, task): task.quarter for task in tasks}
        try:
            for future in as_completed(futures):
                yield futures[future], future.result()
        except BrokenExecutor:
            raise PrismError(
                "A worker was killed. Run the backtest again: it goes on where it stopped."
            ) from None
        finally:
            for future in futures:
                future.cancel()


@contextmanager
def _executor(options: ReplayOptions, tasks: int) -> Iterator[Executor]:
    """Processes, not threads: much of an origin's time goes in Python."""
    count = min(options.workers or available_cores(), tasks)
    if options.cluster is not None or count == 1:
        with open_workers(count, options.cluster) as workers:
            yield workers.executor
    else:
        with ProcessPoolExecutor(count, multiprocessing.get_context("spawn")) as executor:
            yield executor
