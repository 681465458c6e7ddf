"""A VAR with a policy shock and two technology shocks, identified together.

The first variable is the growth of the relative price of investment, the second that of productivity, and
the last the policy rate. Only the embodied shock moves the first's level for good; only it and the neutral
shock move the second's; and the policy shock moves nothing but the rate within the quarter.

Together these over-identify the VAR, so they restrict its coefficients and are imposed as it is estimated.
A variable has no lasting effect in an equation that it enters only in differences, and lags are instruments.
"""

from dataclasses import dataclass

import numpy as np

from prism.numerics.arrays import Array

SHOCKS = {
    "policy": "Monetary policy easing",
    "neutral": "Neutral technology",
    "embodied": "Investment technology",
}


@dataclass(frozen=True, eq=False)
class Var:
    """y(t) = coefficients @ [1, y(t-1), ..., y(t-p)] + residuals(t)."""

    coefficients: Array  # (variables, 1 + lags * variables)
    residuals: Array  # (quarters, variables)
    impacts: Array  # (variables, shocks): of one standard deviation, in the order of SHOCKS
    shocks: Array  # (quarters, shocks), in standard deviations

    def responses(self, periods: int) -> Array:
        """(periods, variables, shocks)."""
        n, slopes = len(self.impacts), self.coefficients[:, 1:]
        recent, paths = np.zeros((slopes.shape[1], len(SHOCKS))), [self.impacts]
        while len(paths) < periods:
            recent = np.vstack([paths[-1], recent[:-n]])
            paths.append(slopes @ recent)
        return np.array(paths)

    def resample(self, start: Array, count: int, rng: np.random.Generator) -> Array:
        """Samples (count, quarters, variables) that begin with `start`, from redrawn residuals."""
        (quarters, n), lags = self.residuals.shape, len(start)
        redrawn = self.residuals[rng.integers(quarters, size=(count, quarters))]
        samples = np.concatenate([np.tile(start, (count, 1, 1)), redrawn + self.coefficients[:, 0]], axis=1)
        for t in range(lags, lags + quarters):
            samples[:, t] += (
                samples[:, t - lags : t][:, ::-1].reshape(-1, lags * n) @ self.coefficients[:, 1:].T
            )
        return samples


def lagged(data: Array, lags: int) -> Array:
    """[1, y(t-1), ..., y(t-p), y(t)], one row a quarter."""
    past = [data[lags - lag : len(data) - lag] for lag in (*range(1, lags + 1), 0)]
    return np.hstack([np.ones((len(data) - lags, 1)), *past])


def fit_var(data: Array, lags: int) -> Var:
    """`data` is (quarters, variables). Each equation is a row of weights on the columns of `lagged`."""
    n, columns = data.shape[1], lagged(data, lags)
    past, now = columns[:, :-n], columns[:, -n:]
    price = _long_run_equation(columns, n, 0, past)
    productivity = _long_run_equation(columns, n, 1, np.column_stack([past, columns @ price]))
    rule = np.r_[-_regress(columns[:, :-1], now[:, -1]), 1.0]
    shocks = columns @ np.array([rule, productivity, price]).T

    # The other variables depend on the past and on the technology shocks, but not on this quarter's policy.
    others = _regress(np.column_stack([past, shocks[:, 1:]]), now[:, 2:-1]).T
    equations = np.vstack([price, productivity, np.hstack([-others[:, :-2], np.eye(n)[2:-1]]), rule])
    loadings = np.zeros((n, len(SHOCKS)))
    loadings[[-1, 1, 0], [0, 1, 2]], loadings[2:-1, 1:] = 1.0, others[:, -2:]

    sizes = np.sqrt((shocks**2).mean(axis=0))
    coefficients = -np.linalg.solve(equations[:, -n:], equations[:, :-n])
    impacts = np.linalg.solve(equations[:, -n:], loadings) * sizes
    impacts[:-1, 0] = 0.0  # but for rounding, they are already
    # Each shock is the expansionary one: a lower rate, and for good higher productivity or cheaper capital.
    lasting = np.linalg.solve(np.eye(n) - coefficients[:, 1:].reshape(n, lags, n).sum(axis=1), impacts)
    signs = np.sign([-impacts[-1, 0], lasting[1, 1], -lasting[0, 2]])
    return Var(coefficients, now - past @ coefficients.T, impacts * signs, shocks / sizes * signs)


def _long_run_equation(columns: Array, n: int, own: int, instruments: Array) -> Array:
    """By two-stage least squares. Later variables enter in differences, and the rate only with a lag."""
    unit = np.eye(columns.shape[1])
    at = np.roll(unit[1:].reshape(-1, n, len(unit)), 1, axis=0)  # at[lag, variable] picks a column
    changes = at[:-1] - at[1:]
    terms = [unit[:1], at[0, :own], at[1:, : own + 1], changes[:, own + 1 : -1], changes[1:, -1]]
    regressors = np.vstack([term.reshape(-1, len(unit)) for term in terms])
    projected = np.linalg.qr(instruments)[0].T @ columns
    return at[0, own] - _regress(projected @ regressors.T, projected @ at[0, own]) @ regressors


def _regress(regressors: Array, targets: Array) -> Array:
    orthogonal, triangle = np.linalg.qr(regressors)
    return np.linalg.solve(triangle, orthogonal.T @ targets)
