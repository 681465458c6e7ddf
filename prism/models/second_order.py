"""Second-order perturbation, pruned (Kim, Kim, Schaumburg and Sims, 2008).

x1(t) = G s1(t-1) + H e(t)
x2(t) = G s2(t-1) + (Q[z, z] + risk) / 2,    where z = [s1(t-1); e(t)]
x(t)  = steady state + x1(t) + x2(t)
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from prism import limits
from prism.errors import SolutionError
from prism.models.derivatives import gradient
from prism.models.graph import Graph, Symbol
from prism.models.language.model_file import Equation
from prism.models.solution import Solution
from prism.numerics.arrays import Array

_CHUNK = 4_000_000  # numbers held at once in a simulation


@dataclass(frozen=True, eq=False)
class SecondOrderSolution:
    first: Solution
    Q: Array  # (x, z, z), symmetric
    risk: Array  # (x,): Dynare's ghs2

    def respond(self, shocks: Array) -> Array:
        """Deviations from the steady state (periods, paths, x), for shocks (periods, paths, shocks)."""
        return self._without_risk(shocks) + self.first.propagate(np.tile(self.risk / 2, (len(shocks), 1, 1)))

    def impulse_responses(self, periods: int = 20) -> pd.DataFrame:
        """The expected effect of one more standard deviation of each shock, in the layout of first order.

        It is the pruned path with the shock less the path without, which is also the limit of the average
        over random histories that Dynare simulates.
        """
        return self.first.response_table(self._without_risk(self.first.impulses(periods)))

    def _without_risk(self, shocks: Array) -> Array:
        x1 = self.first.respond(shocks)
        lagged = np.concatenate([np.zeros_like(x1[:1]), x1[:-1]])[..., self.first.states]
        z = np.concatenate([lagged, shocks], axis=-1).reshape(x1.shape[0] * x1.shape[1], self.Q.shape[1])
        chunks = np.array_split(z, 1 + z.size * z.shape[1] // _CHUNK)
        flat = self.Q.reshape(len(self.Q), -1).T
        squares = [(c[:, :, None] * c[:, None, :]).reshape(len(c), len(flat)) @ flat for c in chunks]
        return x1 + self.first.propagate(np.concatenate(squares).reshape(x1.shape) / 2)


def solve_second_order(
    first: Solution, B: Array, C: Array, graph: Graph, equations: list[Equation], values: Mapping[str, float]
) -> SecondOrderSolution:
    """B and C are the derivatives by x(t) and x(t+1), from which `first` was found."""
    n, m = first.G.shape
    if n * (m + len(first.shocks)) ** 2 > limits.COEFFICIENTS:
        raise SolutionError(f"With {n} variables and {m} states, second order is too large. Use first order.")
    curvature, spread = _curvature(first, graph, equations, values)
    M = B.copy()
    M[:, first.states] += C @ first.G
    forward = np.flatnonzero(C.any(axis=0))
    K = -_divided(M, C[:, forward])
    direct = -_divided(M, curvature.reshape(n, -1)).reshape(curvature.shape)
    P = np.hstack([first.G, first.H])[first.states]
    ahead = geometric_sum(K[forward], direct[forward, :m, :m], P[:, :m])
    Q = direct + np.tensordot(K, P.T @ ahead @ P, 1)
    future = np.tensordot(Q[:, m:, m:], first.shock_factor @ first.shock_factor.T, 2)
    return SecondOrderSolution(first, Q, -_divided(M + C, C @ future + spread))


def _divided(matrix: Array, right: Array) -> Array:
    return np.asarray(np.linalg.solve(matrix, right), dtype=float)


def geometric_sum(K: Array, R: Array, T: Array) -> Array:
    """X in X[i] = R[i] + sum over j of K[i, j] T' X[j] T. Each round doubles the terms that are summed."""
    X = R
    with np.errstate(over="ignore", invalid="ignore"):
        for _ in range(40):
            step = np.tensordot(K, T.T @ X @ T, 1)
            X, K, T = X + step, K @ K, T @ T
            if np.abs(step).max(initial=0) <= 1e-17 * np.abs(X).max(initial=0) < np.inf:
                return X
    raise SolutionError("The second-order terms do not converge. Look for roots on both sides of one.")


def _curvature(
    first: Solution, graph: Graph, equations: list[Equation], values: Mapping[str, float]
) -> tuple[Array, Array]:
    """Each equation's quadratic term along the first-order solution: in z, and from shocks yet to come."""
    dated = {*first.variables, *first.shocks}

    def varies(symbol: Symbol) -> bool:
        return symbol.name in dated and symbol.lead is not None

    slopes = [gradient(graph, equation.residual, varies) for equation in equations]
    loadings = _loadings(first, {symbol for each in slopes for symbol in each})
    size = len(first.states) + len(first.shocks)
    curvature, spread = np.zeros((len(first.labels), size, size)), np.zeros(len(first.labels))
    for row, each in enumerate(slopes):
        terms = [(a, b, node) for a in each for b, node in gradient(graph, each[a], varies).items()]
        if not terms:
            continue
        weights = np.array(graph.evaluate([node for *_, node in terms], lambda symbol: values[symbol.name]))
        if not np.isfinite(weights).all():
            raise SolutionError(
                f"The equation {equations[row]} has no finite second derivative at the steady state. "
                "Look for a power of zero."
            )
        left = np.array([loadings[a] for a, _, _ in terms]) * weights[:, None]
        right = np.array([loadings[b] for _, b, _ in terms])
        curvature[row] = left[:, :size].T @ right[:, :size]
        spread[row] = np.sum(left[:, size:] * right[:, size:])
    return curvature, spread


def _loadings(first: Solution, symbols: set[Symbol]) -> dict[Symbol, Array]:
    """Each dated name, to first order, in z and then the standardised shocks of t+1, t+2 and so on."""
    m, k = len(first.states), len(first.shocks)
    horizon = max([0, *(symbol.lead or 0 for symbol in symbols)])
    basis = np.eye(m + k * (1 + horizon))
    x = [first.G @ basis[:m] + first.H @ basis[m : m + k]]
    for start in range(1, horizon + 1):
        news = basis[m + k * start : m + k * (start + 1)]
        x.append(first.G @ x[-1][first.states] + first.H @ first.shock_factor @ news)
    row = {label: index for index, label in enumerate(first.labels)}

    def loading(name: str, lead: int) -> Array:
        if lead < 0:
            return np.array(basis[first.states.index(row[name, lead + 1])])
        if lead == 0 and name in first.shocks:
            return np.array(basis[m + first.shocks.index(name)])
        return np.array(x[lead][row[name, 0]])

    return {symbol: loading(symbol.name, symbol.lead or 0) for symbol in symbols}
