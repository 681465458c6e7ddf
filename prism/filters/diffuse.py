"""The filter and smoothers for kalman.py's system when it has unit roots (de Jong, 1991).

    s(0) = a + A d + N(0, P),    with a flat prior on d

The filter runs on the data and on each column of A. Prediction errors are linear in d, so least squares
integrates it out exactly. The last state in `clock` is known to start at 1, and any other at 0.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_discrete_lyapunov, solve_sylvester

from prism.filters.sample import Sample
from prism.models.covariances import split_unit_roots
from prism.numerics.arrays import Array, Mask
from prism.numerics.compiling import compiled

_SINGULAR = 1e-12  # an observation with this share of its variance left is implied by the others
_UNSEEN = 1e-11  # a trend on which the data have this little precision, relative to a shock's, is unobserved


class _Start(NamedTuple):
    a: Array  # (m,)
    A: Array  # (m, unit roots), orthonormal as in Dynare, whose likelihood depends on that scale
    P: Array
    size: float  # the variance of a typical shock


class _Pass(NamedTuple):
    errors: Array  # (periods, observables, columns)
    precisions: Array  # (periods, observables); zero where missing
    gains: Array  # (periods, observables, m + observables)
    trends: Array  # (unit roots, data sets): the estimate of d
    log_determinant: float  # of its precision


def log_likelihood(system: Array, mean: Array, sample: Sample, scales: Array, clock: Sequence[int]) -> float:
    """The diffuse log likelihood; -inf if a variance is not positive."""
    start = _start(system, len(system) - len(mean), scales[0], clock)
    result = _filter(system, start, (sample.values - mean)[:, :, None], *_by_period(sample, scales))
    if result is None:
        return -np.inf
    seen = result.precisions[result.precisions > 0]
    squares = np.sum(result.precisions * result.errors[:, :, 0] ** 2)
    return float(np.log(seen / (2 * np.pi)).sum() - squares - result.log_determinant) / 2


def smooth(
    system: Array, mean: Array, sample: Sample, scales: Array, normals: Array, clock: Sequence[int]
) -> tuple[Array, Array]:
    """As `smoother.smooth`. A trend that no observable depends on starts near zero."""
    (n, p), k, count = sample.values.shape, scales.shape[1], len(normals)
    m = len(system) - p
    start, (sizes, noise) = _start(system, m, scales[0], clock), _by_period(sample, scales)
    variances, axes = np.linalg.eigh(start.P)
    first, shocks = np.zeros((m, 1 + count)), np.zeros((n, k, 1 + count))
    first[:, 1:] = (axes * np.sqrt(np.maximum(variances, 0))) @ axes.T @ normals[:, :m].T
    later = normals[:, m:].reshape(count, n, k + p).transpose(1, 2, 0)
    shocks[:, :, 1:] = sizes[:, :, None] * later[:, :k]
    data = _observe(np.ascontiguousarray(system[:, : m + k]), first, shocks)
    data[:, :, 1:] += np.sqrt(noise)[:, :, None] * later[:, k:]
    data[:, :, 0] = sample.values - mean
    result = _filter(system, start, data, sizes, noise)
    if result is None:
        return first.T + np.nan, shocks.swapaxes(1, 2) + np.nan
    slope, slopes = _backward(np.ascontiguousarray(system[:, : m + k].T), *result[:3])
    # Column 0 is the estimate from the data; the others are made-up truths less their estimates.
    signs = np.r_[1.0, -np.ones(count)]
    first += signs * (start.A @ result.trends + start.P @ slope)
    first[:, 0] += start.a
    shocks += signs * sizes[:, :, None] ** 2 * slopes
    return np.ascontiguousarray(first.T), np.ascontiguousarray(shocks.swapaxes(1, 2))


def implied(system: Array, sample: Sample, scales: Array, clock: Sequence[int]) -> Mask:
    """(periods, observables): those that follow exactly from the earlier ones, as through an identity."""
    m, (sizes, noise) = len(system) - sample.values.shape[1], _by_period(sample, scales)
    M, R = (np.ascontiguousarray(part) for part in (system[:, :m], system[:, m : m + sizes.shape[1]]))
    P, observed = _start(system, m, scales[0], clock).P, sample.values[:, :, None].copy()
    return np.isnan(_forward(M, R, P, np.zeros((m, 1)), observed, sizes, noise)[1])


def _start(system: Array, m: int, scales: Array, clock: Sequence[int]) -> _Start:
    T, R = system[:m, :m], system[:m, m : m + len(scales)] * scales
    moved = np.delete(np.eye(m), list(clock), axis=1)
    basis, trends = (moved @ part for part in split_unit_roots(moved.T @ T @ moved))
    a, P = np.zeros(m), np.zeros((m, m))
    a[list(clock[-1:])] = 1.0
    if basis.shape[1]:
        inner = basis.T @ T @ basis
        P = basis @ solve_discrete_lyapunov(inner, basis.T @ R @ R.T @ basis) @ basis.T
        if clock:  # the other states are where the clock has long kept them
            ticks = T[:, list(clock)]
            a += basis @ solve_sylvester(-inner, ticks[list(clock)], basis.T @ ticks)[:, -1]
    # Variance along A changes nothing under a flat prior, and keeps the first predictions from being exact.
    size = float(np.square(system[:, m : m + len(scales)] * scales).sum(axis=1).max())
    return _Start(a, trends, (P + P.T) / 2 + size * trends @ trends.T, size)


def _by_period(sample: Sample, scales: Array) -> tuple[Array, Array]:
    lengths = np.diff(sample.starts)
    return np.repeat(scales[sample.episodes], lengths, axis=0), np.repeat(sample.noise, lengths, axis=0)


def _filter(system: Array, start: _Start, data: Array, sizes: Array, noise: Array) -> _Pass | None:
    """`data` is (periods, observables, data sets). The first set says what is missing, and alone has `a`."""
    (n, p, sets), (m, d) = data.shape, start.A.shape
    states = np.column_stack([start.a, np.zeros((m, sets - 1)), start.A])
    observed = np.concatenate([data, np.zeros((n, p, d))], axis=2)
    M, R = (np.ascontiguousarray(part) for part in (system[:, :m], system[:, m : m + sizes.shape[1]]))
    errors, precisions, gains = _forward(M, R, start.P, states, observed, sizes, noise)
    if np.isnan(precisions).any():
        return None
    weighted = (errors * np.sqrt(precisions)[:, :, None]).reshape(n * p, -1)
    strengths, axes = np.linalg.eigh(weighted[:, sets:].T @ weighted[:, sets:])
    axes, strengths = (part[..., strengths * start.size > _UNSEEN] for part in (axes, strengths))
    trends = -(axes / strengths) @ axes.T @ weighted[:, sets:].T @ weighted[:, :sets]
    errors = errors[:, :, :sets] + errors[:, :, sets:] @ trends
    return _Pass(errors, precisions, gains, trends, float(np.log(strengths).sum()))


@compiled
def _forward(
    M: Array, R: Array, P: Array, states: Array, observed: Array, sizes: Array, noise: Array
) -> tuple[Array, Array, Array]:
    """Observations are taken one at a time. One with no variance is passed over: its precision is NaN."""
    (n, p, columns), m = observed.shape, len(P)
    errors, precisions, gains = np.zeros((n, p, columns)), np.zeros((n, p)), np.zeros((n, p, m + p))
    peaks = np.abs(np.diag(P))
    for t in range(n):
        impact = R * sizes[t]
        joint, means = M @ P @ M.T + impact @ impact.T, M @ states
        before = np.diag(joint).copy()
        # An observation's variance is a sum of terms, and what rounding leaves of them is none.
        before[m:] = np.maximum(before[m:], (np.abs(M[m:]) @ np.sqrt(peaks)) ** 2 * 1e-2)
        peaks = np.maximum(peaks, before[:m])
        for j in range(p):
            if np.isnan(observed[t, j, 0]):
                continue
            variance = joint[m + j, m + j] + noise[t, j]
            if not variance > _SINGULAR * before[m + j]:
                precisions[t, j] = np.nan
                continue
            precisions[t, j], row = 1 / variance, joint[m + j].copy()
            for c in range(columns):
                errors[t, j, c] = observed[t, j, c] - means[m + j, c]
            for i in range(m + p):
                gains[t, j, i] = row[i] / variance
                for c in range(columns):
                    means[i, c] += gains[t, j, i] * errors[t, j, c]
                for other in range(m + p):
                    joint[i, other] -= gains[t, j, i] * row[other]
        P, states = (joint[:m, :m] + joint[:m, :m].T) / 2, means[:m].copy()
    return errors, precisions, gains


@compiled
def _backward(turned: Array, errors: Array, precisions: Array, gains: Array) -> tuple[Array, Array]:
    """The slopes of the log likelihood in the means of s(0), and of each period's disturbances."""
    n, p, columns = errors.shape
    m = turned.shape[1] - p
    earlier, slopes = np.zeros((len(turned), columns)), np.zeros((n, len(turned) - m, columns))
    for t in range(n - 1, -1, -1):
        slope = np.concatenate((earlier[:m], np.zeros((p, columns))))
        for j in range(p - 1, -1, -1):
            through_gain = gains[t, j] @ slope
            for c in range(columns):
                slope[m + j, c] += errors[t, j, c] * precisions[t, j] - through_gain[c]
        earlier = turned @ slope
        for j in range(len(turned) - m):
            for c in range(columns):
                slopes[t, j, c] = earlier[m + j, c]
    return earlier[:m].copy(), slopes


@compiled
def _observe(system: Array, state: Array, shocks: Array) -> Array:
    m, columns = state.shape
    data = np.zeros((len(shocks), len(system) - m, columns))
    for t in range(len(shocks)):
        joint = system @ np.concatenate((state, shocks[t]))
        state = joint[:m].copy()
        for j in range(len(system) - m):
            for c in range(columns):
                data[t, j, c] = joint[m + j, c]
    return data
