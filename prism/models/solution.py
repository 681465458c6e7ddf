"""A solved model: x(t) = steady state + G s(t-1) + H e(t), where s is the part of x that is lagged."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from prism.errors import PrismError
from prism.models.linear_form import Label
from prism.numerics.arrays import Array


@dataclass(frozen=True, eq=False)
class Solution:
    variables: list[str]  # the first entries of x
    shocks: list[str]
    labels: list[Label]  # all the entries of x
    states: list[int]
    G: Array  # (x, states)
    H: Array  # (x, shocks)
    shock_factor: Array  # the lower Cholesky factor of the shocks' covariance
    steady_state: Array  # (variables,)

    def in_logs(self) -> "Solution":
        """The same solution for the logs of the variables whose steady state is positive."""
        positive, units = self.steady_state > 0, np.ones((len(self.G), 1))
        units[: len(positive), 0] = levels = np.where(positive, self.steady_state, 1)
        logs = np.where(positive, np.log(levels), self.steady_state)
        return replace(self, G=self.G / units * units[self.states].T, H=self.H / units, steady_state=logs)

    def propagate(self, pushes: Array) -> Array:
        """x(t) = G s(t-1) + pushes(t), from s = 0. Both are (periods, paths, x)."""
        x = np.array(pushes)
        for t in range(1, len(x)):
            x[t] += x[t - 1][:, self.states] @ self.G.T
        return x

    def respond(self, shocks: Array) -> Array:
        """Deviations from the steady state (periods, paths, x), for shocks (periods, paths, shocks)."""
        return self.propagate(shocks @ self.H.T)

    def impulses(self, periods: int) -> Array:
        """One path for each shock: a standard deviation at first, and then nothing.

        Correlated shocks are made orthogonal in the order of their declaration, as in Dynare.
        """
        if periods < 1:
            raise PrismError(f"There cannot be {periods} periods. Ask for one or more.")
        shocks = np.zeros((periods, len(self.shocks), len(self.shocks)))
        shocks[0] = self.shock_factor.T
        return shocks

    def impulse_responses(self, periods: int = 20) -> pd.DataFrame:
        """shock, variable, period, value: one standard deviation, from the steady state; 1 is the impact."""
        return self.response_table(self.respond(self.impulses(periods)))

    def response_table(self, paths: Array) -> pd.DataFrame:
        index = pd.MultiIndex.from_product(
            [self.shocks, self.variables, range(1, len(paths) + 1)], names=["shock", "variable", "period"]
        )
        values = paths[:, :, : len(self.variables)].transpose(1, 2, 0).ravel()
        return pd.DataFrame({"value": values + 0.0}, index=index).reset_index()
