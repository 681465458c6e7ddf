"""Solves one model at many parameter values."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import as_strided

from prism.errors import SolutionError
from prism.models.compiler import Layout, compile_model
from prism.models.doubling import SOLVED, UNDECIDED
from prism.models.model import Model
from prism.models.program import Program, differentiate, solve, solve_each
from prism.models.qz import STABLE_RADIUS, solve_by_qz
from prism.numerics.arrays import Array, Mask
from prism.numerics.dense import padded, roots_within


@dataclass(frozen=True, eq=False)
class Solutions:
    """[s(t); outputs(t) - means; d(t)] = responses @ [s(t-1); e(t); d(t+1)], for each row of parameters.

    d is the effect on the forward-looking variables of disturbances that are known in advance.
    """

    layout: Layout
    responses: Array  # (draws, rows, columns and padding)
    means: Array  # (draws, outputs)
    factors: Array  # (draws, disturbances, disturbances): lower Cholesky factors of their covariance
    solved: Mask

    def repeated(self, count: int) -> "Solutions":
        """One solution stands for so many draws, and takes no more memory. More are left as they are."""
        if len(self.solved) > 1:
            return self
        arrays: list[np.ndarray] = [self.responses, self.means, self.factors, self.solved]
        return Solutions(
            self.layout, *(as_strided(a, (count, *a.shape[1:]), (0, *a.strides[1:])) for a in arrays)
        )

    def at(self, rows: slice) -> "Solutions":
        return Solutions(
            self.layout, self.responses[rows], self.means[rows], self.factors[rows], self.solved[rows]
        )


class Solver:
    """As in Dynare's estimation, only steady_state_model recomputes parameters when the free ones change."""

    def __init__(
        self,
        model: Model,
        free: Sequence[str],
        outputs: Sequence[str],
        *,
        noisy: int = 0,
        foresight: bool = False,
        wedge: int | None = None,
    ) -> None:
        self.program, self.layout = compile_model(model, free, outputs, noisy, foresight, wedge)
        with suppress(SolutionError):  # the calibration is only a guess at the solution
            self.program = self.guided_by_qz(
                np.array([model.calibration[name] for name in free], dtype=float)
            )

    def __call__(self, values: Array) -> Solutions:
        values, program = np.array(values, dtype=float, order="C"), self.program
        count, k = len(values), len(self.layout.disturbances)
        responses = np.zeros((count, len(program.rows), program.width))
        means, factors = np.zeros((count, len(program.means))), np.zeros((count, k, k))
        statuses = np.zeros(count, dtype=np.int64)
        solve_each(program, values, responses, means, factors, statuses)
        for i in np.flatnonzero(statuses == UNDECIDED):
            with suppress(SolutionError):
                statuses[i] = solve(
                    self.guided_by_qz(values[i]), values[i], responses[i], means[i], factors[i]
                )
        stable = np.array(
            [roots_within(each[: program.states], STABLE_RADIUS) for each in responses], dtype=bool
        )
        return Solutions(self.layout, responses, means, factors, (statuses == SOLVED) & stable)

    def guided_by_qz(self, values: Array) -> Program:
        """The program with the exact solution as its guess, from which doubling cannot break down."""
        program = self.program
        system = differentiate(program, values)[1]
        n, m = program.core_size, program.states
        if len(system) < n or not np.isfinite(system).all():
            raise SolutionError("The model has no steady state at these parameter values.")
        A, C = np.zeros((n, n)), np.zeros((n, n))
        A[:, :m] = system[:, padded(n) : padded(n) + m]
        C[:, program.forward] = system[:, padded(n) + program.width :][:, : len(program.forward)]
        names = [name for name, _ in self.layout.core]
        guess = np.zeros_like(program.guess)
        if n:
            guess[:, :m] = solve_by_qz((A, system[:, :n], C, np.zeros((n, 1))), range(m), names)[0][
                program.forward
            ]
        return program._replace(guess=guess)
