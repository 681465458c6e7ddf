"""The posterior's modes, from several starts, and its curvature at each."""

from dataclasses import dataclass
from functools import partial
from itertools import combinations

import numpy as np
from scipy.optimize import minimize

from prism.estimation.mixture import Mixture, make_mixture
from prism.estimation.target import Target
from prism.estimation.workers import Workers
from prism.numerics.arrays import Array

NEGLIGIBLE = 12.0  # a mode with this much less log mass than the best is not sampled
_SLOPE_STEP, _CURVATURE_STEP = 1e-5, 2e-3
_FLAT = 1e-2  # curvature: a standard deviation of ten on a logit or log scale


@dataclass(frozen=True, eq=False)
class Mode:
    point: Array
    height: float  # the log posterior
    covariance: Array
    flat: tuple[str, ...]  # parameters along which the Hessian is singular

    @property
    def log_mass(self) -> float:
        """The Laplace approximation."""
        return self.height + 0.5 * float(np.linalg.slogdet(2 * np.pi * self.covariance)[1])

    def distance(self, point: Array) -> float:
        """In standard deviations."""
        return float(np.sqrt((point - self.point) @ np.linalg.solve(self.covariance, point - self.point)))


def find_modes(target: Target, starts: Array, workers: Workers) -> list[Mode]:
    """The distinct modes that matter, heaviest first."""
    points, heights = workers.map_rows(partial(climb, target), starts, pieces_each=len(starts))
    modes: list[Mode] = []
    for i in np.argsort(-heights, kind="stable"):
        if heights[i] > heights.max() - 2 * NEGLIGIBLE and all(
            mode.distance(points[i]) > 2 for mode in modes
        ):
            modes.append(_describe(target, points[i], heights[i], workers))
    modes.sort(key=lambda mode: -mode.log_mass)
    return [mode for mode in modes if mode.log_mass > modes[0].log_mass - NEGLIGIBLE]


def laplace_mixture(modes: list[Mode]) -> Mixture:
    masses = np.exp([mode.log_mass - modes[0].log_mass for mode in modes])
    means, covariances = np.array([m.point for m in modes]), np.array([m.covariance for m in modes])
    # Laplace's masses are rough, so every mode gets proposals enough to speak for itself.
    return make_mixture(np.maximum(masses, 0.1), means, covariances)


def describe_rival(target: Target, main: Mode, rival: Mode) -> str:
    apart = np.abs(rival.point - main.point) / np.sqrt(np.diag(main.covariance))
    values = target.values(rival.point[None])[0]
    where = " and ".join(f"{target.names[i]} = {values[i]:.3g}" for i in np.argsort(-apart)[:2])
    weight = np.exp(rival.log_mass - main.log_mass)
    return f"The posterior has another mode near {where}, with about {weight:.2g} times this one's weight."


def climb(target: Target, starts: Array, jacobian: bool = True) -> tuple[Array, Array]:
    """The local maximum from each row, and its log posterior."""
    d = starts.shape[1]
    offsets = _SLOPE_STEP * np.vstack([np.zeros(d), np.eye(d), -np.eye(d)])

    def depth(point: Array) -> tuple[float, Array]:
        logs = target.evaluate(point + offsets, jacobian)[1]
        if not np.isfinite(logs[0]):
            return 1e15, np.zeros(d)
        # At the edge of the region with a solution, the slope is taken from the inside.
        sides, inside = logs[1:].reshape(2, d), np.isfinite(logs[1:]).reshape(2, d)
        up, down = np.where(inside, sides, logs[0])
        return -logs[0], (down - up) / (_SLOPE_STEP * np.maximum(inside.sum(axis=0), 1))

    points, heights = np.array(starts), np.full(len(starts), -np.inf)
    options = {"maxcor": 40, "maxiter": 60 + 10 * d, "ftol": 1e-10, "gtol": 1e-3}
    for i in range(len(points)):
        for _ in range(4):  # a line search that meets the edge ends early; a fresh start goes on
            found = minimize(depth, points[i], jac=True, method="L-BFGS-B", options=options)
            gain, points[i], heights[i] = -found.fun - heights[i], found.x, -found.fun
            if gain < 0.01:
                break
    return points, heights


def _describe(target: Target, point: Array, height: float, workers: Workers) -> Mode:
    d = len(point)
    axes, pairs = _CURVATURE_STEP * np.eye(d), list(combinations(range(d), 2))
    offsets = np.vstack([axes, *(axes[i] + axes[j] for i, j in pairs)])
    logs = workers.map_rows(target.evaluate, point + np.vstack([offsets, -offsets]))[1].reshape(2, -1)
    bends = (2 * height - logs.sum(axis=0)) / _CURVATURE_STEP**2
    hessian = np.diag(np.where(np.isfinite(bends[:d]), bends[:d], 100.0))
    for (i, j), bend in zip(pairs, bends[d:], strict=True):
        if np.isfinite([bend, bends[i], bends[j]]).all():
            hessian[i, j] = hessian[j, i] = (bend - bends[i] - bends[j]) / 2
    # A parameter without bounds has units of its own, so flatness is judged on the correlation scale.
    units = 1 / np.sqrt(np.maximum(np.abs(np.diag(hessian)), _FLAT**3))
    curvatures, directions = np.linalg.eigh(hessian * np.outer(units, units))
    singular = curvatures < _FLAT**3
    flat = tuple(np.array(target.names)[(np.abs(directions[:, singular]) > 0.3).any(axis=1)].tolist())
    covariance = (directions / np.where(singular, 1.0, curvatures)) @ directions.T * np.outer(units, units)
    return Mode(point, float(height), covariance, flat)
