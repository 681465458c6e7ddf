"""The rules of thumb that a forecast has to beat. Each sees one variable's published quarters."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from prism.estimation.episodes import PANDEMIC, episode_numbers
from prism.numerics.arrays import Array
from prism.recipes.dataset import Dataset, ReportedVariable

AR_LAGS = 4
Rule = Callable[[ReportedVariable, pd.PeriodIndex, Array], Array]


def past_edge(
    rule: Rule, variable: ReportedVariable, data: Dataset, quarters: pd.PeriodIndex, normals: Array
) -> Array:
    """The rule, once it has seen the quarters that are out before GDP's, as the model has.

    In the US the accounts are out by an origin's day, so there the sample is all that there is to see.
    """
    later = data.edge.values.reindex(index=quarters, columns=[variable.name])[variable.name]
    known = later[later.notna().cummin()]
    if known.empty or not data.abroad:
        return rule(variable, quarters, normals)
    seen = replace(variable, history=pd.concat([variable.history, known]))
    paths = rule(seen, quarters[len(known) :], normals[:, len(known) :])
    return np.hstack([np.tile(known.to_numpy(float), (len(paths), 1)), paths])


def autoregression(variable: ReportedVariable, quarters: pd.PeriodIndex, normals: Array) -> Array:
    """By least squares, without the pandemic. `normals` and the result are (paths, quarters)."""
    y = _history(variable, quarters)
    lags = pd.concat([y.shift(lag) for lag in range(1, AR_LAGS + 1)], axis=1).assign(constant=1.0)
    usable = lags.notna().all(axis=1) & (episode_numbers(y.index, PANDEMIC) == 0)
    X, outcomes = lags[usable].to_numpy(), y[usable].to_numpy()
    slopes = np.linalg.lstsq(X, outcomes)[0]
    size = np.sqrt(np.square(outcomes - X @ slopes).sum() / (len(X) - len(slopes)))
    paths = np.hstack([np.tile(y.to_numpy()[-AR_LAGS:], (len(normals), 1)), size * normals])
    for t in range(normals.shape[1]):
        paths[:, t + AR_LAGS] += slopes[-1] + paths[:, t : t + AR_LAGS] @ slopes[-2::-1]
    return paths[:, AR_LAGS:]


def random_walk(variable: ReportedVariable, quarters: pd.PeriodIndex, normals: Array) -> Array:
    """A level stays put, and a growth rate at its mean over the last year (Atkeson and Ohanian, 2001).

    The errors have the rule's own past mean squares and cross-products, over the horizons.
    """
    y = _history(variable, quarters)
    rule = y.rolling(4).mean() if variable.transform == "growth" else y
    normal = episode_numbers(y.index, PANDEMIC) == 0
    errors = pd.concat([y.where(normal).shift(-1 - h) - rule for h in range(len(quarters))], axis=1)
    past = errors[normal].dropna().to_numpy()
    return rule.iloc[-1] + normals @ np.linalg.qr(past / np.sqrt(len(past)), mode="r")


def _history(variable: ReportedVariable, quarters: pd.PeriodIndex) -> pd.Series:
    return variable.history.reindex(pd.period_range(variable.history.index[0], quarters[0] - 1)).ffill()
