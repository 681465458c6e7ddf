"""Bridge equations: their slopes, and what they imply for the covariance of a window."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from prism.numerics.arrays import Array
from prism.recipes.bridges import Term

PRIOR_ROWS = 12  # a prior counts for as much as this many months or quarters of data

Slopes = dict[tuple[str, int], float]  # by series, and lag in months


@dataclass(frozen=True, eq=False)
class Equation:
    """x(t) = sum of slope * series(t - lag) + error, each as a deviation from its mean."""

    name: str
    slopes: Slopes
    variance: float


def fit_equations(centred: pd.DataFrame, wanted: Mapping[str, Sequence[Term]]) -> tuple[Equation, ...]:
    """For those of `wanted` that have a column in `centred`."""
    columns = {name: centred[name].to_numpy() for name in centred}
    return tuple(_fit(name, terms, columns) for name, terms in wanted.items() if name in columns)


def _fit(name: str, terms: Sequence[Term], columns: Mapping[str, Array]) -> Equation:
    """A ridge regression that shrinks towards the priors. With no data, the slopes are the priors."""
    used = [(term, parts) for term in terms if (parts := _parts(term, columns))]
    y = columns[name]
    X = np.array([_combined(parts, columns) for _, parts in used]).reshape(len(used), len(y)).T
    rows = np.isfinite(y) & np.isfinite(X).all(axis=1)
    slopes = np.array([term.prior for term, _ in used])
    free = np.array([not term.fixed for term, _ in used], bool)
    variance = np.nanvar(y)
    if rows.sum() > PRIOR_ROWS:
        X, y = X[rows] - X[rows].mean(axis=0), y[rows] - y[rows].mean()
        Z = X[:, free]
        slopes[free] += np.linalg.lstsq(
            Z.T @ Z + PRIOR_ROWS * np.diag(Z.var(axis=0)), Z.T @ (y - X @ slopes)
        )[0]
        variance = np.var(y - X @ slopes)
    summed: Slopes = {}
    for (_, parts), slope in zip(used, slopes, strict=True):
        for key, weight in parts.items():
            summed[key] = summed.get(key, 0.0) + float(slope * weight)
    return Equation(name, summed, float(variance))


def _parts(term: Term, known: Collection[str]) -> Slopes:
    series, less = (
        next((n for n in names.split() if n in known), None) for names in (term.series, term.less)
    )
    signs = {} if series is None else {series: 1} | ({less: -1} if less else {})
    return {(n, lag): sign * w for n, sign in signs.items() for lag, w in enumerate(term.weights) if w}


def _combined(parts: Slopes, columns: Mapping[str, Array]) -> Array:
    lagged = [np.r_[np.full(lag, np.nan), columns[name][: -lag or None]] for name, lag in parts]
    return np.array(list(parts.values())) @ np.array(lagged)


def with_equations(covariance: Array, names: Sequence[str], equations: Sequence[Equation]) -> Array:
    """The covariance of a window, flattened from (months, names), once the equations' series follow them.

    With u the other series and the equations' errors, x = B x + u, so Cov(x) = (I - B)^-1 Cov(u) (I - B')^-1.
    """
    count, covariance = len(names), covariance.copy()
    steps = []
    for equation in equations:
        own = np.arange(names.index(equation.name), len(covariance), count)
        covariance[own], covariance[:, own] = 0, 0
        covariance[own, own] = equation.variance
        places = np.array([names.index(name) - count * lag for name, lag in equation.slopes], int)
        slopes = np.array(list(equation.slopes.values()))
        for month, row in enumerate(own):
            inside = places + count * month >= 0  # months before the window count as usual
            steps.append((row, places[inside] + count * month, slopes[inside]))
    for _ in range(2):
        for row, others, slopes in steps:
            covariance[row] += slopes @ covariance[others]
        covariance = np.ascontiguousarray(covariance.T)
    return covariance
