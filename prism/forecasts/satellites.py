"""Series outside the model, as regressions on its smoothed variables (Schorfheide, Sill and Kryshko, 2010).

x = a + b's + v, with v = ρ v(-1) + e. The model gains the equation b's and no shock, so nothing else in a
forecast changes. The constant and the expected error are the variable's offset.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import reduce

import numpy as np
import pandas as pd

from prism.estimation.episodes import PANDEMIC, episode_numbers
from prism.forecasts.ensemble import Ensemble
from prism.forecasts.plan import MAX_QUARTERS
from prism.forecasts.projection import Projection
from prism.models.graph import ZERO
from prism.models.language.model_file import Equation
from prism.models.model import Model
from prism.numerics.arrays import Array
from prism.recipes.dataset import Dataset, ReportedVariable, Satellite

MOST_REGRESSORS = 3
_MOST_PERSISTENCE = 0.98
_PENALTY = 2  # times the Bayesian criterion's, or one of so many candidates would often get in by chance


def fit_satellites(ensemble: Ensemble, data: Dataset) -> Dataset:
    """The candidates are the model's variables that are observed or reported."""
    model = ensemble.model
    names = [v.model_variable for v in data.reported if v.model_variable in model.variables]
    names = list(dict.fromkeys([*names, *model.observables]))
    states = pd.DataFrame(ensemble.history(names)[:, :, 0].mean(axis=0), ensemble.quarters, names)
    return replace(data, reported=tuple(_fitted(v, states) if v.satellite else v for v in data.reported))


def with_satellites(model: Model, reported: Sequence[ReportedVariable]) -> Model:
    """Its text, and so its hash, stay those of the model that was estimated."""
    g, added = model.file.graph.copy(), {}
    for variable in reported:
        if variable.satellite and variable.model_variable not in model.variables:
            terms = (
                g.multiply(g.constant(loading), g.subtract(g.symbol(name), g.symbol(name, None)))
                for name, loading in variable.satellite.loadings.items()
            )
            residual = g.subtract(g.symbol(variable.model_variable), reduce(g.add, terms, ZERO))
            added[variable.model_variable] = Equation(residual, variable.name, repr(variable.satellite), {})
    if not added:
        return model
    variables, equations = [*model.file.variables, *added], [*model.file.equations, *added.values()]
    return replace(model, file=replace(model.file, graph=g, variables=variables, equations=equations))


def with_errors(
    projection: Projection, reported: Sequence[ReportedVariable], held: Collection[str], seed: int
) -> Projection:
    """With each regression's own surprises in its paths, unless a plan holds it."""
    if not (linked := [(v, v.satellite) for v in reported if v.satellite and v.model_variable not in held]):
        return projection
    paths = projection.paths.copy()
    for variable, satellite in linked:
        rng = np.random.default_rng([seed, 7, *variable.name.encode()])
        errors = satellite.error_sd * rng.standard_normal((paths.shape[1], len(paths)))
        for t in range(1, len(errors)):
            errors[t] += satellite.persistence * errors[t - 1]
        paths[..., projection.variables.index(variable.model_variable)] += errors.T - errors.mean(axis=1)
    return replace(projection, paths=paths)


def _fitted(variable: ReportedVariable, states: pd.DataFrame) -> ReportedVariable:
    """Regressors are added while an information criterion falls. The pandemic is left out."""
    quarters, unlinked = pd.PeriodIndex(states.index), replace(variable, offset=None)
    x = pd.Series(unlinked.to_model(variable.history.reindex(quarters).to_numpy(float), quarters), quarters)
    usual = x.where(episode_numbers(quarters, PANDEMIC) == 0)
    chosen: list[str] = []
    best = _regress(usual, states[chosen])
    while len(chosen) < min(MOST_REGRESSORS, states.shape[1]):
        tried = {name: _regress(usual, states[[*chosen, name]]) for name in states if name not in chosen}
        if tried[name := min(tried, key=lambda each: tried[each][0])][0] >= best[0]:
            break
        chosen, best = [*chosen, name], tried[name]
    _, (constant, *slopes), persistence, error_sd = best
    errors = (x - constant - states[chosen] @ np.array(slopes)).dropna()
    later = pd.period_range(errors.index[-1] + 1, quarters[-1] + MAX_QUARTERS)
    expected = pd.Series(errors.iloc[-1] * persistence ** np.arange(1, len(later) + 1), later)
    satellite = Satellite(dict(zip(chosen, map(float, slopes), strict=True)), persistence, error_sd)
    return replace(variable, offset=constant + pd.concat([errors, expected]), satellite=satellite)


def _regress(x: pd.Series, regressors: pd.DataFrame) -> tuple[float, Array, float, float]:
    """The criterion, the coefficients, ρ and the size of e, by the search of Hildreth and Lu (1960)."""
    table = np.column_stack([x, np.ones(len(x)), regressors])
    pairs = np.isfinite(table[1:] + table[:-1]).all(axis=1)
    now, before, found = table[1:][pairs], table[:-1][pairs], []
    for persistence in np.linspace(-0.5, _MOST_PERSISTENCE, 38):
        rows = now - persistence * before
        coefficients = np.linalg.lstsq(rows[:, 1:], rows[:, 0])[0]
        variance = max(np.square(rows[:, 0] - rows[:, 1:] @ coefficients).mean(), 1e-20)
        criterion = len(rows) * np.log(variance) + len(coefficients) * _PENALTY * np.log(len(rows))
        found.append((float(criterion), coefficients, float(persistence), float(np.sqrt(variance))))
    return min(found, key=lambda each: each[0])
