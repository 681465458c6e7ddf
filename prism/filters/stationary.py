"""The stationary covariance P = T P T' + R R', by doubling."""

import numpy as np

from prism.numerics.arrays import Array
from prism.numerics.compiling import compiled
from prism.numerics.dense import multiply, padded, squared_norm

_MAX_DOUBLINGS = 25  # a root within about a millionth of one counts as a unit root, as in Dynare


@compiled
def stationary_covariance(system: Array, scales: Array, P: Array, typical: Array) -> bool:
    """Fills P (m, padded) from the rows [T R] of `system`. False if the state is not stationary.

    `typical` gets each state's variance eight periods ahead: its size, whatever its persistence.
    """
    m, k = len(P), len(scales)
    power, turned, product = np.zeros((m, padded(m))), np.zeros((m, padded(m))), np.empty((m, padded(m)))
    impact = np.zeros((k, padded(m)))
    for i in range(m):
        for j in range(m):
            power[i, j] = system[i, j]
        for j in range(k):
            impact[j, i] = system[i, m + j] * scales[j]
    multiply(P, impact.T, impact, m, k, 1.0, False)
    for step in range(_MAX_DOUBLINGS):
        for i in range(m):
            if step <= 3 or typical[i] == 0:
                typical[i] = P[i, i]
            for j in range(m):
                turned[i, j] = power[j, i]
        multiply(product, P, turned, m, m, 1.0, False)
        multiply(P, power, product, m, m, 1.0, True)
        size = squared_norm(power)
        if not 1e-8 <= size < np.inf:
            return size < 1e-8
        multiply(product, power, power, m, m, 1.0, False)
        power, product = product, power
    return False
