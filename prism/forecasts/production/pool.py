"""The production forecast. docs/backtest.md shows how each choice here was made, on origins to 2009."""

import numpy as np
import pandas as pd

from prism.errors import DataError
from prism.estimation.episodes import PANDEMIC, regimes
from prism.forecasts.fit import QUARTERS, Fit
from prism.forecasts.nowcast.conditioning import ConditionedFit
from prism.forecasts.nowcast.results import NoisyObservations
from prism.forecasts.production.adjustment import Adjustment
from prism.forecasts.production.autoregression import VarForecast, var_forecast
from prism.forecasts.projection import Projection
from prism.forecasts.reporting import reported_paths
from prism.ingestion.dataset import Dataset, ReportedVariable
from prism.ingestion.prism2.observables import OBSERVABLES
from prism.numerics.arrays import Array

# Of the model, the VAR and the smoothed past: inverse to their mean squared errors at four quarters.
WEIGHTS = {
    "gdp_growth": (0.5, 0.5, 0.0),
    "consumption_growth": (0.5, 0.5, 0.0),
    "investment_growth": (0.5, 0.5, 0.0),
    "inflation": (0.25, 0.3, 0.45),
    "unemployment": (0.3, 0.7, 0.0),
    "funds_rate": (0.5, 0.5, 0.0),
}
SMOOTHING = 0.1  # the weight of the newest quarter in the smoothed past
# Beyond the horizons that the backtest scores, the model takes over: wholly so, after FADE more quarters.
TESTED_QUARTERS, FADE = 9, 16
MODEL_DRAWS = 200


def applies_to(data: Dataset) -> bool:
    """True of the US recipe's data. Nothing is known of how a pool would do on any other."""
    on_recipe = bool(data.series) and set(data.observables) <= set(OBSERVABLES)
    return on_recipe and all(variable.name != variable.model_variable for variable in data.reported)


def production_adjustment(
    fit: Fit, nowcast: NoisyObservations | None, quarters: int = QUARTERS
) -> Adjustment:
    """What moves the fit's mean to the pool's, and its bands to the width of the VAR's."""
    projection, seed = fit.projection(quarters), fit.ensemble.seed
    try:
        var = var_forecast(fit.data, quarters, nowcast, seed)
    except DataError as error:
        nothing = pd.DataFrame(index=projection.quarters)
        return Adjustment(nothing, nothing, nowcast, (f"The forecast is the model's alone. {error}",))
    informed = projection if nowcast is None else _with_nowcast(fit, nowcast).projection(quarters)
    shifts, stretches, notes = {}, {}, []
    for variable in fit.reported:
        if (name := variable.model_variable) not in var.central or name not in WEIGHTS:
            notes.append(f"{variable.label} is not in the pool, so its forecast is the model's alone.")
            continue
        paths = _paths(projection, variable)
        stretches[name] = _stretch(paths, var.paths(variable))
        mean = paths.mean(axis=0)
        stretched = variable.from_model(mean + stretches[name] * (paths - mean), projection.quarters)
        pooled = _pooled(variable, np.median(reported_paths(informed, variable), axis=0), var, nowcast)
        # Each transform is linear or exponential, so this shift gives the pooled mean exactly.
        shifts[name] = np.subtract(
            *variable.to_model(np.array([pooled, stretched.mean(axis=0)]), projection.quarters)
        )
    if nowcast is None:
        notes.append("There is no nowcast, so the forecast rests on quarterly data alone.")
    tables = (pd.DataFrame(columns, projection.quarters) for columns in (shifts, stretches))
    return Adjustment(next(tables), next(tables), nowcast, tuple(notes))


def smoothed_past(variable: ReportedVariable) -> float:
    """An exponentially weighted mean of what was published, without 2020's swings."""
    history = variable.history[regimes(variable.history.index, PANDEMIC[:4]) == 0]
    return float(history.ewm(alpha=SMOOTHING).mean().iloc[-1])


def _pooled(
    variable: ReportedVariable, model: Array, var: VarForecast, nowcast: NoisyObservations | None
) -> Array:
    """In reporting units."""
    name, quarters = variable.model_variable, pd.PeriodIndex(var.central.index)
    central = variable.from_model(var.central[name].to_numpy(), quarters)
    smoothed = np.full(len(quarters), smoothed_past(variable))
    if nowcast is not None:
        # As the quarter's months come in, its own past has less and less to add.
        smoothed = central + np.minimum(2 * var.doubt[name].to_numpy(), 1) * (smoothed - central)
    if variable.floor is not None:  # the VAR knows of no floor
        central = np.maximum(variable.from_model(var.paths(variable), quarters), variable.floor).mean(axis=0)
    members = np.array([model, central, smoothed])
    fading = np.clip(1 - (np.arange(len(quarters)) + 1 - TESTED_QUARTERS) / FADE, 0, 1)
    return members[0] + fading * (np.array(WEIGHTS[name]) @ members - members[0])


def _with_nowcast(fit: Fit, nowcast: NoisyObservations) -> Fit:
    """A median needs few draws."""
    fewer = Fit(fit.model, fit.data, fit._posterior)
    fewer.ensemble = fit.ensemble.thinned(MODEL_DRAWS)
    return ConditionedFit(fewer, nowcast)


def _paths(projection: Projection, variable: ReportedVariable) -> Array:
    return projection.paths[..., projection.variables.index(variable.model_variable)]


def _stretch(paths: Array, wanted: Array) -> Array:
    """The ratio of the 68% ranges. Where most paths sit on a floor, the range says nothing, and it is 1."""
    own, other = (np.subtract(*np.percentile(each, [84, 16], axis=0)) for each in (paths, wanted))
    return np.divide(other, own, out=np.ones_like(own), where=own > paths.std(axis=0) / 2 + 1e-9)
