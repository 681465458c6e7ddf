"""Every forecaster's answer at one origin, as a mean and quantiles for each variable and horizon."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from prism.backtest.cache import Arrays
from prism.backtest.estimating import quick_draws
from prism.backtest.forecasters import FORECASTERS
from prism.backtest.recessions import fall_chances, probabilities
from prism.backtest.remedies import remedied
from prism.errors import PrismError
from prism.forecasts.baseline import Baseline
from prism.forecasts.draws import Draws
from prism.forecasts.origin import Origin
from prism.ingestion.view import View
from prism.models.loading import model_from_text
from prism.numerics.arrays import Array
from prism.quarters import quarter_of
from prism.recipes.dataset import Dataset, ReportedVariable
from prism.recipes.publication import Publication

QUARTERS = 9  # horizon 0 is the origin's own quarter
HORIZONS = (*map(str, range(QUARTERS)), "4q")
LEVELS = (np.arange(200) + 0.5) / 200  # of the quantiles that are kept
DRAWS, MAIN = "draws", "main"
PUBLISHED, PUBLISHED_QUARTERS = "published", 60  # the history known at an origin, kept beside its forecasts


@dataclass(frozen=True, eq=False)
class Task:
    view: View  # of the origin
    data: Dataset
    publication: Publication
    model_name: str
    model_text: str  # a compiled model does not travel between processes
    seed: int
    scale_pandemic: bool
    done: Mapping[str, Arrays | None]  # by part: DRAWS, MAIN and any remedies. None is still to be made

    @property
    def quarter(self) -> pd.Period:
        return quarter_of(self.view.day)


def forecast_origin(task: Task) -> dict[str, Arrays]:
    """The missing parts. Forecasts are under 'forecaster variable': a row of means, then of each quantile."""
    try:
        with threadpool_limits(1):
            return dict(_missing_parts(task))
    except PrismError as error:
        raise PrismError(f"At the origin {task.quarter}: {error}") from None


def _missing_parts(task: Task) -> Iterator[tuple[str, Arrays]]:
    model, quarter, view = model_from_text(task.model_text, task.model_name), task.quarter, task.view
    seed = int(np.random.SeedSequence([task.seed, quarter.year, quarter.quarter]).generate_state(1)[0])
    data = task.data
    if (draws := pd.DataFrame(task.done[DRAWS])).empty:
        draws = quick_draws(model, data.observables, task.seed, task.scale_pandemic)
        yield DRAWS, {name: draws[name].to_numpy() for name in draws}
    own = Baseline(Draws(model, draws, seed), data)
    origin = Origin(view, own, task.publication)
    origin = origin.with_nowcast() if task.publication.nowcast else origin
    ahead = pd.period_range(data.last_quarter + 1, quarter + QUARTERS - 1)
    past = pd.period_range(end=quarter - 1, periods=PUBLISHED_QUARTERS)
    published = {f"{PUBLISHED} {v.name}": v.history.reindex(past).to_numpy() for v in own.reported}
    for part in [part for part, arrays in task.done.items() if arrays is None and part != DRAWS]:
        forecasters = FORECASTERS if part == MAIN else {part: remedied(task.publication.remedies[part])}
        made = {name: forecaster(origin, ahead) for name, forecaster in forecasters.items()}
        summaries = {
            f"{name} {variable}": _summary(paths[:, -QUARTERS:], own.variable(variable))
            for name, each in made.items()
            for variable, paths in each.items()
        }
        if output := own.role("output"):
            growth = {
                name: each[output.name][:, -QUARTERS:] for name, each in made.items() if output.name in each
            }
            summaries |= {**probabilities(growth, output.history), **fall_chances(growth)}
        yield part, summaries | (published if part == MAIN else {})


def with_year(values: Array, growth: bool) -> Array:
    """Adds horizon 4q to the last axis: growth over the first four quarters, or the level in the fourth."""
    year = 100 * np.expm1(np.log1p(values[..., :4] / 100).mean(axis=-1)) if growth else values[..., 3]
    return np.concatenate([values, year[..., None]], axis=-1)


def _summary(paths: Array, variable: ReportedVariable) -> Array:
    growth = variable.transform == "growth"
    values = with_year(np.maximum(paths, -99.9) if growth else paths, growth)
    quantiles = np.quantile(values, LEVELS, axis=0)
    return np.vstack([values.mean(axis=0), quantiles if len(paths) > 1 else np.nan * quantiles])
