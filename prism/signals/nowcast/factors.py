"""The mixed-frequency factor model, as statsmodels estimates it."""

import warnings
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.linalg import solve_discrete_lyapunov

from prism.numerics.arrays import Array

FACTOR_LAGS = 2
EM_ITERATIONS = 10  # from principal components
_LARGEST_ROOT = 0.98


@dataclass(frozen=True, eq=False)
class Factors:
    """x(t) = Z s(t), and s(t) = T s(t - 1) + shocks of variance Q."""

    Z: Array
    T: Array
    Q: Array

    def autocovariances(self, count: int) -> Array:
        T = self.T * min(1.0, _LARGEST_ROOT / np.abs(np.linalg.eigvals(self.T)).max())
        P = solve_discrete_lyapunov(T, self.Q)
        return np.array([self.Z @ np.linalg.matrix_power(T, h) @ P @ self.Z.T for h in range(count)])


def factor_model(standardised: pd.DataFrame, quarterly: Collection[str]) -> Any:
    """One common factor, and an AR(1) of its own for each series. The monthly series come first."""
    from statsmodels.tsa.statespace.dynamic_factor_mq import DynamicFactorMQ  # slow to import

    monthly = sum(name not in quarterly for name in standardised)
    return DynamicFactorMQ(
        standardised, k_endog_monthly=monthly, factor_orders=FACTOR_LAGS, standardize=False
    )


def fit_factors(centred: pd.DataFrame, quarterly: Collection[str]) -> Factors:
    """By the EM algorithm of Bańbura and Modugno (2014)."""
    centred = centred.loc[centred.drop(columns=list(quarterly), errors="ignore").first_valid_index() :]
    model = factor_model(centred / centred.std(), quarterly)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # it stops short of convergence on purpose
        model.update(model.fit(maxiter=EM_ITERATIONS, return_params=True, disp=False))
    sizes, R = centred.std().to_numpy()[:, None], model["selection"]
    return Factors(sizes * model["design"], model["transition"], R @ model["state_cov"] @ R.T)
