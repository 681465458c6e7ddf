"""Population means and autocovariances of a solved model, on plain arrays. Shocks are Gaussian."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np
from scipy.linalg import schur, solve_discrete_lyapunov

from prism.errors import PrismError
from prism.models.second_order import SecondOrderSolution, geometric_sum
from prism.models.solution import Solution
from prism.numerics.arrays import Array, Mask

UNIT_ROOT = 1 - 1e-6  # a root beyond this makes a variance infinite
MAX_SMOOTHING = 1e7


@dataclass(frozen=True, eq=False)
class StationaryPart:
    """x(t) = G w(t-1) + H u(t) and w = R x, with u standard normal. It holds for the `finite` entries."""

    G: Array
    H: Array
    R: Array
    basis: Array  # (states, w), orthonormal
    trends: Array  # (states, unit roots): the directions that are left out
    finite: Mask

    @classmethod
    def of(cls, solution: Solution) -> "StationaryPart":
        basis, trends = split_unit_roots(solution.G[solution.states])
        select = np.eye(len(solution.G))[solution.states]
        finite = _negligible(solution.G @ trends, solution.G)
        H = solution.H @ solution.shock_factor
        return cls(solution.G @ basis, H, basis.T @ select, basis, trends, finite)

    def variance_given(self, pushes: Array) -> Array:
        """The variance of x, when `pushes` is all of it that does not come through G w(t-1) alone."""
        return np.asarray(self.G @ self.state_variance(pushes) @ self.G.T + pushes)

    def state_variance(self, pushes: Array) -> Array:
        if not len(self.R):
            return np.zeros((0, 0))
        return np.asarray(solve_discrete_lyapunov(self.R @ self.G, self.R @ pushes @ self.R.T))


def split_unit_roots(transition: Array) -> tuple[Array, Array]:
    """Orthonormal bases: of the combinations of states that are stationary, and of the trends."""
    if not len(transition):
        return np.eye(0), np.eye(0)
    _, vectors, count = schur(transition, sort=lambda real, imaginary: np.hypot(real, imaginary) > UNIT_ROOT)
    return (vectors[:, count:] if count else np.eye(len(transition))), vectors[:, :count]


def first_order_covariances(solution: Solution, lags: int, hp: float | None) -> Array:
    """Cov(x(t), x(t-k)) for k = 0 to `lags`; NaN where a unit root leaves none."""
    if hp is not None:
        total = np.zeros((lags + 1, len(solution.G), len(solution.G)))
        for frequency, loading in cyclical_loadings(solution, hp):
            total += (
                np.exp(1j * frequency * np.arange(lags + 1))[:, None, None] * (loading @ loading.conj().T)
            ).real
        return total
    part = StationaryPart.of(solution)
    covariances = [part.variance_given(part.H @ part.H.T)]
    for _ in range(lags):
        covariances.append(part.G @ (part.R @ covariances[-1]))
    return np.where(np.outer(part.finite, part.finite), covariances, np.nan)


def cyclical_loadings(solution: Solution, hp: float) -> Iterator[tuple[float, Array]]:
    """Frequencies in (0, pi), each with a root (x, shocks) of its share of the HP cycle's covariance.

    The filter removes unit roots, and the grid leaves out zero, where they would divide by zero.
    """
    count = 4 * _filter_length(hp)
    H, transition = solution.H @ solution.shock_factor, solution.G[solution.states]
    for frequency in np.pi * (np.arange(count) + 0.5) / count:
        shift = np.exp(1j * frequency) * np.eye(len(transition))
        loading = solution.G @ np.linalg.solve(shift - transition, H[solution.states]) + H
        yield frequency, loading * _gain(np.array(frequency), hp) / np.sqrt(count)


def second_order_terms(solution: SecondOrderSolution, lags: int, hp: float | None) -> tuple[Array, Array]:
    """The mean of x2, and its autocovariances, which add to those of x1: the two are uncorrelated."""
    first, part = solution.first, StationaryPart.of(solution.first)
    m, r = part.basis.shape
    to_z = np.zeros((solution.Q.shape[1], r + len(first.shocks)))
    to_z[:m, :r], to_z[m:, r:] = part.basis, first.shock_factor
    Q = to_z.T @ solution.Q @ to_z
    variance = np.eye(to_z.shape[1])  # of [w(t-1); u(t)]
    variance[:r, :r] = part.state_variance(part.H @ part.H.T)
    push = (np.tensordot(Q, variance, 2) + solution.risk) / 2
    mean = push + part.G @ np.linalg.solve(np.eye(r) - part.R @ part.G, part.R @ push)
    sequence = _quadratic_covariances(part, Q, variance)
    covariances = np.array(list(islice(sequence, lags + 1))) if hp is None else _filtered(sequence, lags, hp)
    on_trends = solution.Q[:, :, :m] @ part.trends
    finite = part.finite & _negligible(on_trends, solution.Q)
    finite &= _negligible(np.tensordot(part.R, on_trends, 1), solution.Q).all()
    return np.where(finite, mean, np.nan), np.where(np.outer(finite, finite), covariances, np.nan)


def _quadratic_covariances(part: StationaryPart, Q: Array, variance: Array) -> Iterator[Array]:
    """Cov(x2(t), x2(t-k)) for k = 0, 1, ..., without the Kronecker product of the state with itself.

    For Gaussian z of variance V, Cov(Q[z, z] / 2, z z') = V Q V.
    """
    G, R, r = part.G, part.R, len(part.R)
    T, P = R @ G, R @ np.hstack([G, part.H])

    def paired(a: Array, b: Array) -> Array:
        return np.tensordot(a, b, ((1, 2), (1, 2))) / 2

    with_z = variance @ Q @ variance
    fresh = P @ with_z @ P.T
    with_squares = geometric_sum(T, np.tensordot(R, fresh, 1), T.T)  # Cov(w2, w1 w1')
    on_states = np.ascontiguousarray(Q[:, :r, :r])
    cross = G @ paired(with_squares, on_states)
    covariance = part.variance_given(paired(with_z, Q) + cross + cross.T)
    with_squares = np.tensordot(G, T @ with_squares @ T.T, 1) + fresh  # now for all of x2
    while True:
        yield covariance
        covariance = G @ (R @ covariance) + paired(on_states, with_squares)
        with_squares = T @ with_squares @ T.T


def _filtered(covariances: Iterator[Array], lags: int, hp: float) -> Array:
    """Autocovariances of the HP cycle: those of the series, weighted by the transform of the squared gain."""
    reach = _filter_length(hp) + lags
    weights = np.fft.irfft(_gain(np.linspace(0, np.pi, 4 * reach + 1), hp) ** 2)
    k = np.arange(lags + 1)[:, None, None]
    total = weights[k] * next(covariances)
    for j, covariance in enumerate(islice(covariances, reach), 1):
        total += weights[k - j] * covariance + weights[k + j] * covariance.T
    return np.asarray(total)


def require_smoothing(hp: float) -> None:
    if not 0 < hp <= MAX_SMOOTHING:
        raise PrismError(f"The HP filter's smoothing cannot be {hp:g}. For quarters, 1600 is usual.")


def _filter_length(hp: float) -> int:
    """The lag at which the filter's weights have fallen to rounding error."""
    require_smoothing(hp)
    return int(50 * hp**0.25) + 20


def _gain(frequency: Array, hp: float) -> Array:
    penalty = 4 * hp * (1 - np.cos(frequency)) ** 2
    return np.asarray(penalty / (1 + penalty))


def _negligible(rows: Array, whole: Array) -> Mask:
    size = np.abs(rows).max(axis=tuple(range(1, rows.ndim)), initial=0)
    return np.asarray(size <= 1e-9 * max(1.0, np.abs(whole).max(initial=0)))
