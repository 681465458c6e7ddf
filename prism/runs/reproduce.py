"""Making a past forecast again, from its stored vintages, model text and seed."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from sqlalchemy import Engine

from prism.forecasts.fit import Fit
from prism.forecasts.production.adjustment import AdjustedFit
from prism.forecasts.production.pool import production_adjustment
from prism.forecasts.results import Forecast
from prism.ingestion.loading import reload_dataset
from prism.models.loading import model_from_text
from prism.runs.archive import StoredRun
from prism.runs.estimating import Estimation, Progress, options_from
from prism.runs.manifest import software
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
    manifest, data = run.record.manifest, run.data
    model = model_from_text(run.model_text, run.record.model)
    if run.record.source == "store":
        rebuilt = reload_dataset(engine, data.series, model.observables, data.last_quarter)
        data = replace(data, observables=rebuilt.observables, reported=rebuilt.reported)
    asked = manifest["settings"]
    options = options_from(asked["estimation"] | {"workers": here.workers, "cluster": here.cluster})
    estimation = Estimation(manifest["seed"], options, asked["started_from"])
    posterior = estimation.carry_out(engine, model, data, progress, None)
    fit = Fit(model, data, posterior)
    if run.adjustment is not None:  # the pool is made again, from the nowcast that the run stored
        fit = AdjustedFit(fit, production_adjustment(fit, run.adjustment.nowcast))
    forecast = fit.forecast(quarters=run.forecast.quarterly["quarter"].nunique())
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


def _gap(new: pd.DataFrame, old: pd.DataFrame) -> float:
    if not new.isna().equals(old.isna()):  # this compares their labels too
        return np.inf
    return float((new - old).abs().fillna(0).to_numpy().max(initial=0))
