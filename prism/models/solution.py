"""A solved model: x(t) = steady state + G s(t-1) + H e(t), where s is the part of x that is lagged."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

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

    def impulse_responses(self, periods: int = 20) -> pd.DataFrame:
        """shock, variable, period, value: one standard deviation, from the steady state; 1 is the impact.

        Correlated shocks are made orthogonal in the order of their declaration, as in Dynare.
        """
        path = np.empty((periods, len(self.labels), len(self.shocks)))
        path[0] = self.H @ self.shock_factor
        for t in range(1, periods):
            path[t] = self.G @ path[t - 1, self.states]
        index = pd.MultiIndex.from_product(
            [self.shocks, self.variables, range(1, periods + 1)], names=["shock", "variable", "period"]
        )
        values = path[:, : len(self.variables)].transpose(2, 1, 0).ravel()
        return pd.DataFrame({"value": values + 0.0}, index=index).reset_index()
