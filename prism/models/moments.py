"""Moments of a solved model, in population and in simulated samples, and the shocks that they come from."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.linalg import solveh_banded

from prism import limits
from prism.display import as_html
from prism.errors import PrismError
from prism.models import covariances
from prism.models.second_order import SecondOrderSolution
from prism.models.solution import Solution
from prism.numerics.arrays import Array

_NO_VARIANCE = 1e-26  # rounding error, squared

AnySolution = Solution | SecondOrderSolution


@dataclass(frozen=True, eq=False)
class Moments:
    """NaN marks what does not exist: the variance under a unit root, or a constant's correlations."""

    mean: pd.Series  # never filtered
    sd: pd.Series
    correlation: pd.DataFrame
    autocorrelation: pd.DataFrame  # a column for each lag, from 1

    def of(self, names: list[str]) -> "Moments":
        correlation = self.correlation.loc[names, names]
        return Moments(self.mean[names], self.sd[names], correlation, self.autocorrelation.loc[names])

    def table(self, correlations: bool = False) -> pd.DataFrame:
        lags = self.autocorrelation.add_prefix("autocorrelation_")
        table = pd.DataFrame({"mean": self.mean, "sd": self.sd}).join(lags).rename_axis("variable")
        return table.join(self.correlation.add_prefix("correlation_")) if correlations else table

    def _repr_html_(self) -> str:
        return as_html("Moments", self.table())


def theoretical_moments(solution: AnySolution, hp: float | None = None, lags: int = 5) -> Moments:
    """At second order, the exact moments of the pruned system. `hp` is the HP filter's smoothing."""
    first = _first_order(solution)
    n = len(first.variables)
    shift = np.where(covariances.StationaryPart.of(first).finite, 0, np.nan)
    total = covariances.first_order_covariances(first, lags, hp)
    if isinstance(solution, SecondOrderSolution):
        shift, quadratic = covariances.second_order_terms(solution, lags, hp)
        total += quadratic
    own = np.diagonal(total, axis1=1, axis2=2)[:, :n]
    return _labelled(first.variables, first.steady_state + shift[:n], total[0, :n, :n], own[1:])


def simulate(
    solution: AnySolution, periods: int, samples: int = 1, burn: int = 100, seed: int = 0
) -> list[pd.DataFrame]:
    """Samples in levels, each from the steady state, less its first `burn` periods."""
    first = _first_order(solution)
    if min(periods, samples, burn + 1) < 1 or (periods + burn) * samples * len(first.G) > limits.SIMULATED:
        raise PrismError(
            f"{samples} sample(s) of {periods} periods after {burn} cannot be simulated. "
            f"Ask for between 1 and {limits.SIMULATED // len(first.G):,} periods in all."
        )
    draws = np.random.default_rng(seed).standard_normal((samples, burn + periods, len(first.shocks)))
    paths = solution.respond(draws.transpose(1, 0, 2) @ first.shock_factor.T)
    levels = first.steady_state + paths[burn:, :, : len(first.variables)]
    index = pd.RangeIndex(1, periods + 1, name="period")
    return [pd.DataFrame(levels[:, i], index, first.variables) for i in range(samples)]


def sample_moments(sample: pd.DataFrame, hp: float | None = None, lags: int = 5) -> Moments:
    """Sums are divided by the length of the sample."""
    values = sample.to_numpy(dtype=float)
    if len(values) < lags + 3:
        raise PrismError(f"{len(values)} periods are too few for {lags} lags. Use {lags + 3} or more.")
    cycle = values - values[0]  # so that a constant is exactly zero
    cycle = cycle - cycle.mean(axis=0) if hp is None else hp_cycle(cycle, hp)
    own = np.array([(cycle[k:] * cycle[:-k]).sum(axis=0) for k in range(1, lags + 1)]) / len(cycle)
    return _labelled(list(sample.columns), values.mean(axis=0), cycle.T @ cycle / len(cycle), own)


def average_moments(each: Sequence[Moments]) -> Moments:
    """Each statistic's mean over samples."""
    parts = ([getattr(moments, name) for moments in each] for name in Moments.__dataclass_fields__)
    return Moments(*(sum(part[1:], part[0]) / len(each) for part in parts))


def hp_cycle(values: Array, hp: float) -> Array:
    """Each column less its Hodrick-Prescott trend: D' (I / hp + D D')^-1 D y, with D second differences."""
    covariances.require_smoothing(hp)
    bands = np.tile([[1.0], [-4.0], [6 + 1 / hp]], len(values) - 2)
    weights = solveh_banded(bands, np.diff(values, 2, axis=0), check_finite=False)
    return np.diff(np.pad(weights, ((2, 2), (0, 0))), 2, axis=0)


def variance_decomposition(
    solution: Solution, horizons: Sequence[float] = (math.inf,), hp: float | None = None
) -> pd.DataFrame:
    """The table of `Model.variance_decomposition`."""
    finite = [horizon for horizon in horizons if horizon != math.inf]
    if not len(horizons) or any(horizon not in range(1, limits.HORIZON + 1) for horizon in finite):
        raise PrismError(
            f"A horizon is a whole number from 1 to {limits.HORIZON:,}, or inf. Correct the list."
        )
    if hp is not None and finite:
        raise PrismError("The HP filter is two-sided, so it has no forecast errors. Use it with horizon inf.")
    errors = np.cumsum(solution.respond(solution.impulses(int(max(finite, default=1)))) ** 2, axis=0)
    parts = np.array([_by_shock(solution, hp) if h == math.inf else errors[int(h) - 1] for h in horizons])
    parts = parts[:, :, : len(solution.variables)].transpose(2, 0, 1)
    totals = parts.sum(axis=2, keepdims=True)
    index = pd.MultiIndex.from_product(
        [solution.variables, list(map(float, horizons)), solution.shocks],
        names=["variable", "horizon", "shock"],
    )
    shares = 100 * parts / np.where(totals > _NO_VARIANCE, totals, np.nan)
    return pd.DataFrame({"share": shares.ravel()}, index=index).reset_index()


def _by_shock(solution: Solution, hp: float | None) -> Array:
    """Unconditional variances (shocks, x)."""
    variances = np.zeros(solution.H.shape)
    if hp is not None:
        for _, loading in covariances.cyclical_loadings(solution, hp):
            variances += np.abs(loading) ** 2
        return variances.T
    part = covariances.StationaryPart.of(solution)
    for shock, column in enumerate(part.H.T):
        variances[:, shock] = np.diag(part.variance_given(np.outer(column, column)))
    return np.where(part.finite, np.maximum(variances.T, 0), np.nan)


def _first_order(solution: AnySolution) -> Solution:
    return solution.first if isinstance(solution, SecondOrderSolution) else solution


def _labelled(names: list[str], mean: Array, covariance: Array, own_lags: Array) -> Moments:
    variance = np.diag(covariance)
    sd = np.sqrt(np.where(variance <= _NO_VARIANCE, 0, variance))
    scale = np.where(sd > 0, sd, np.nan)
    persistence = own_lags.reshape(-1, len(names)).T / scale[:, None] ** 2
    return Moments(
        pd.Series(mean, names),
        pd.Series(sd, names),
        pd.DataFrame(covariance / np.outer(scale, scale), names, names),
        pd.DataFrame(persistence, names, range(1, len(own_lags) + 1)),
    )
