"""A vector autoregression with the Minnesota prior, in its conjugate form (Kadiyala and Karlsson, 1997).

y(t) = c + B1 y(t - 1) + ... + Bp y(t - p) + e(t), with e(t) normal of variance S.
"""

from dataclasses import dataclass

import numpy as np

from prism.errors import DataError
from prism.numerics.arrays import Array, Mask

FEWEST_QUARTERS = 24
_LOOSE = 1e3  # the constant's prior standard deviation, in residual standard deviations


@dataclass(frozen=True, eq=False)
class Bvar:
    """The posterior. Rows of the coefficients are lag 1's variables, lag 2's and so on, then the constant."""

    coefficients: Array  # (lags * n + 1, n)
    row_covariance: Array
    scatter: Array  # S is inverse Wishart with this scale
    degrees: float

    @property
    def lags(self) -> int:
        return (len(self.coefficients) - 1) // self.coefficients.shape[1]

    @property
    def covariance(self) -> Array:
        return self.scatter / (self.degrees - len(self.scatter) - 1)


def fit_bvar(values: Array, counted: Mask, persistence: Array, lags: int, tightness: float) -> Bvar:
    """`values` is (quarters, n), and only the `counted` quarters are outcomes to be explained.

    A priori, each variable's own first lag has the coefficient `persistence` and every other has zero,
    give or take tightness / lag, in units of the variables' own innovations.
    """
    n, rows = values.shape[1], np.arange(lags, len(values))
    X = np.column_stack([*(values[rows - lag] for lag in range(1, lags + 1)), np.ones(len(rows))])
    usable = np.isfinite(X).all(axis=1) & np.isfinite(values[rows]).all(axis=1) & counted[rows]
    if usable.sum() < FEWEST_QUARTERS or not n:
        raise DataError(f"A vector autoregression needs {FEWEST_QUARTERS} complete quarters.")
    X, Y = X[usable], values[rows][usable]
    variances = np.array([_residual_squares(X[:, [*range(i, n * lags, n), -1]], Y[:, i]) for i in range(n)])
    variances = np.maximum(variances / len(Y), 1e-12)
    precision = np.diag(
        np.r_[np.outer((np.arange(1, lags + 1) / tightness) ** 2, variances).flat, _LOOSE**-2]
    )
    prior = np.vstack([np.diag(persistence), np.zeros((X.shape[1] - n, n))])
    row_covariance = np.linalg.inv(precision + X.T @ X)
    B = row_covariance @ (precision @ prior + X.T @ Y)
    scatter = np.diag(variances) + (Y - X @ B).T @ (Y - X @ B) + (B - prior).T @ precision @ (B - prior)
    return Bvar(B, (row_covariance + row_covariance.T) / 2, scatter, n + 2 + len(Y))


def simulate(bvar: Bvar, recent: Array, known: Array, errors: Array, count: int, seed: int) -> Array:
    """(1 + count, quarters, n): the path at the posterior mean without shocks, then random ones.

    `recent` holds the last `lags` quarters, oldest first. Each path passes through the values of `known`
    (quarters, n) that are not NaN, give or take an error whose variance is in `errors`.
    """
    from scipy.stats import invwishart  # slow to import, and a scenario has no need of it

    rng, (quarters, n) = np.random.default_rng(seed), known.shape
    factors = np.linalg.cholesky(invwishart(bvar.degrees, bvar.scatter).rvs(count, rng).reshape(count, n, n))
    normals = rng.standard_normal((count, *bvar.coefficients.shape))
    coefficient_errors = np.linalg.cholesky(bvar.row_covariance) @ normals @ factors.swapaxes(1, 2)
    shocks = rng.standard_normal((count, quarters, n)) @ factors.swapaxes(1, 2)
    misses = np.sqrt(np.nan_to_num(errors)) * rng.standard_normal((count, quarters, n))
    coefficient_errors, shocks, misses = (
        np.concatenate([0 * part[:1], part]) for part in (coefficient_errors, shocks, misses)
    )
    paths = _iterate(bvar.coefficients + coefficient_errors, recent, shocks)
    given = np.isfinite(known)
    return paths + ((known + misses - paths)[:, given] @ _gain(bvar, given)).reshape(paths.shape)


def _iterate(coefficients: Array, recent: Array, shocks: Array) -> Array:
    count, n = len(shocks), recent.shape[1]
    state, paths = np.tile(np.r_[recent[::-1].flat, 1.0], (count, 1)), np.empty_like(shocks)
    for t in range(shocks.shape[1]):
        paths[:, t] = (state[:, None] @ coefficients)[:, 0] + shocks[:, t]
        state[:, :-1] = np.column_stack([paths[:, t], state[:, : -1 - n]])
    return paths


def _gain(bvar: Bvar, given: Mask) -> Array:
    """The regression of the whole path on its given values, at the posterior mean."""
    quarters, n = given.shape
    impulses = np.kron(np.eye(quarters), np.linalg.cholesky(bvar.covariance).T).reshape(-1, quarters, n)
    slopes = np.vstack([bvar.coefficients[:-1], np.zeros(n)])
    effects = _iterate(slopes, np.zeros((bvar.lags, n)), impulses).reshape(quarters * n, -1)
    return np.linalg.lstsq(effects[:, given.ravel()], effects)[0].astype(float)


def _residual_squares(X: Array, y: Array) -> float:
    return float(np.square(y - X @ np.linalg.lstsq(X, y)[0]).sum())
