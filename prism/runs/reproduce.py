"""Making a past forecast again, and the signals behind it, from its vintages, model text and seed."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from sqlalchemy import Engine

from prism.errors import remark
from prism.forecasts.results import Forecast
from prism.models.loading import model_from_text
from prism.models.model import Model
from prism.progress import Progress
from prism.recipes.dataset import Dataset
from prism.recipes.extra_variables import with_satellites_of
from prism.runs.archive import StoredRun, load_run, own_baseline
from prism.runs.estimating import Estimation, options_from, with_fitted_extras
from prism.runs.manifest import software
from prism.runs.origins import stored_origin, stored_recipe, view_of_run
from prism.settings import RunSettings

TOLERANCE = 1e-8


@dataclass(frozen=True, eq=False)
class Reproduction:
    forecast: Forecast
    gaps: dict[str, float]  # the largest difference from the stored run, in its data, draws and forecast
    changed_software: tuple[str, ...]

    @property
    def agrees(self) -> bool:
        return all(gap <= TOLERANCE for gap in self.gaps.values())


def reproduce(
    engine: Engine, run: StoredRun, here: RunSettings, progress: Progress | None = None
) -> Reproduction:
    """Nothing is stored. Of today's settings, only those that say where to compute are used."""
    manifest, updated = run.record.manifest, run.record.data_version > 1
    model = model_from_text(run.model_text, run.record.model)
    first = load_run(engine, f"{run.record.run_id}@1") if updated else run  # whose data were estimated on
    data = _rebuilt(engine, first, model)
    asked = manifest["settings"]
    options = options_from(asked["estimation"] | {"workers": here.workers, "cluster": here.cluster})
    estimation = Estimation(manifest["seed"], options, asked["started_from"])
    posterior = estimation.carry_out(engine, model, data, progress, None)
    data = with_fitted_extras(model, data, posterior)
    if updated:
        data = with_satellites_of(_rebuilt(engine, run, model), data)
    own = own_baseline(model, data, posterior)
    origin = stored_origin(engine, run, own, afresh=True)
    if run.adjustment is not None:
        remark("Note: this run is from before prism 0.3, so its pool is applied as it was stored.")
    if origin is None and run.signal_inputs:
        remark("Note: the recipe's `files` are not stored, so the signals are applied as they were stored.")
    baseline = origin.baseline() if origin else own.but(signals=run.signals)
    baseline = baseline.but(adjustment=run.adjustment, judgement=run.judgement)
    forecast = baseline.forecast(quarters=run.forecast.quarterly["quarter"].nunique())
    gaps = {
        "data": _gap(data.observables, run.data.observables),
        "draws": _gap(posterior.draws, run.posterior.draws),
        "forecast": _gap(*(f.quarterly.set_index(["variable", "quarter"]) for f in (forecast, run.forecast))),
    }
    then = manifest["software"]
    changed = (
        f"{name} {then.get(name)} then, {now} now"
        for name, now in software().items()
        if then.get(name) != now
    )
    return Reproduction(forecast, gaps, tuple(changed))


def _rebuilt(engine: Engine, run: StoredRun, model: Model) -> Dataset:
    recipe, data = stored_recipe(run, model), run.data
    in_store = run.recipe_text and run.record.source == "file" and not recipe.has_own_series
    if run.record.source != "store" and not in_store:
        return data
    # Given only the series that the run read, the recipe takes the stand-ins that the run took.
    end = data.last_quarter if data.edge.values.empty and not data.edge.parts else None
    rebuilt = recipe.dataset(view_of_run(engine, data.series), end, stand_ins=True)
    reported = (*rebuilt.reported, *(variable for variable in data.reported if variable.satellite))
    return replace(data, observables=rebuilt.observables, reported=reported, edge=rebuilt.edge)


def _gap(new: pd.DataFrame, old: pd.DataFrame) -> float:
    if not new.isna().equals(old.isna()):  # this compares their labels too
        return np.inf
    return float((new - old).abs().fillna(0).to_numpy().max(initial=0))
