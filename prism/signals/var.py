"""The Bayesian VAR on the recipe's data: which variables, which quarters, and the nowcast."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from prism.estimation.episodes import PANDEMIC, episode_numbers
from prism.numerics.arrays import Array
from prism.recipes.dataset import Dataset, ReportedVariable
from prism.recipes.publication import Publication
from prism.signals.bvar import fit_bvar, simulate
from prism.signals.nowcast.results import NoisyObservations

LAGS, TIGHTNESS, PATHS = 4, 0.3, 1000
FIRST_QUARTER = pd.Period("1984Q1")  # after the great inflation, whose swings would set the bands


@dataclass(frozen=True, eq=False)
class VarForecast:
    """In the model's units, from the first quarter after the data."""

    central: pd.DataFrame  # without shocks
    random: Array  # (paths, quarters, the columns of `central`)
    # The weight that a forecast from quarterly data keeps against the nowcast: 1 where there is none.
    own_weight: pd.DataFrame

    def paths(self, variable: ReportedVariable) -> Array:
        return self.random[..., self.central.columns.get_loc(variable.model_variable)]


def var_forecast(
    data: Dataset, how: Publication, quarters: int, nowcast: NoisyObservations | None, seed: int
) -> VarForecast:
    history = _history(data, how)
    trends = _trends(data, how).reindex_like(history).ffill().fillna(0.0)
    history, trend = history - trends, trends.iloc[-1].to_numpy()
    names, values = list(history), history.to_numpy()
    normal = episode_numbers(history.index, PANDEMIC) == 0
    bvar = fit_bvar(values, normal, np.array([how.persistence[name] for name in names]), LAGS, TIGHTNESS)
    # A series that ends early is filled in by the VAR, given those that do not.
    complete = history.dropna().index[-1]
    recent, ragged = history.loc[:complete].ffill().to_numpy()[-LAGS:], history.loc[complete + 1 :]
    ahead = pd.period_range(data.last_quarter + 1, periods=quarters)
    dates = ragged.index.append(ahead)
    known, errors = ragged.reindex(dates), pd.DataFrame(0.0, dates, names)
    own_weight = errors + 1
    if nowcast is not None:
        estimates, errors = (
            table.reindex(index=dates, columns=names) for table in _estimates(data, how, nowcast)
        )
        estimates = estimates - trend
        own_weight = (errors / (errors + np.diag(bvar.covariance))).fillna(1.0)
        # A month of data says little about a quarter's growth rate, and nearly all about a level.
        own = simulate(bvar, recent, known.to_numpy(), 0 * known.to_numpy(), 1, seed)[0]
        is_rate = np.array([how.persistence[name] < 1 for name in names])
        known = known.fillna(estimates + own_weight * is_rate * (own - estimates))
    paths = simulate(bvar, recent, known.to_numpy(), errors.to_numpy(), PATHS, seed)[:, len(ragged) :] + trend
    return VarForecast(pd.DataFrame(paths[0], ahead, names), paths[1:], own_weight.loc[ahead])


def weight_beside_nowcast(own_weight: Array) -> Array:
    """How much another forecast counts beside the nowcast: wholly, until the nowcast is the more precise."""
    return np.minimum(2 * own_weight, 1)


def _history(data: Dataset, how: Publication) -> pd.DataFrame:
    """Unlike the model, the VAR sees the policy rate at its bound."""
    table = _merged_twins(data.observables.loc[FIRST_QUARTER:], how)
    if rate := _bounded_rate(data):
        table[rate.model_variable] = rate.to_model(rate.history.reindex(table.index).to_numpy(), table.index)
    # A series that stopped long ago, or was never there, would cost every other its latest quarters.
    current = table.iloc[-LAGS:].notna().any()
    return table[[name for name in how.persistence if current.get(name, False)]]


def _trends(data: Dataset, how: Publication) -> pd.DataFrame:
    observables = data.observables
    return pd.DataFrame({name: observables[of] / 4 for name, of in how.trends.items() if of in observables})


def _estimates(
    data: Dataset, how: Publication, nowcast: NoisyObservations
) -> tuple[pd.DataFrame, pd.DataFrame]:
    values, variances = _merged_twins(nowcast.values, how), _merged_twins(nowcast.variances, how)
    if (rate := _bounded_rate(data)) and len(at_bound := nowcast.rates_at_bound):
        values.loc[at_bound.index, rate.model_variable] = rate.to_model(at_bound.to_numpy(), at_bound.index)
        variances.loc[at_bound.index, rate.model_variable] = 0.0
    return values, variances


def _merged_twins(table: pd.DataFrame, how: Publication) -> pd.DataFrame:
    twins = {name: twin for name, twin in how.twins.items() if {name, twin} <= set(table)}
    return table.assign(**{name: table[name].fillna(table[twin]) for name, twin in twins.items()})


def _bounded_rate(data: Dataset) -> ReportedVariable | None:
    return next((variable for variable in data.reported if variable.floor is not None), None)
