"""Deterministic paths of the nonlinear model: Newton's method on the equations of all periods, stacked."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy.sparse import csc_matrix
from scipy.sparse.linalg import splu

from prism import limits
from prism.errors import ModelFileError, SolutionError
from prism.models.boundaries import Boundaries, count_of, steps_through
from prism.models.dated_paths import evaluate_along, path_table
from prism.models.derivatives import gradient
from prism.models.graph import Node, Symbol
from prism.models.language.commands import DETERMINISTIC, SIMULATION
from prism.models.language.experiments import SETUPS
from prism.models.language.model_file import ModelFile
from prism.models.language.policy import DISCRETION
from prism.models.model import Model
from prism.models.steady_state import require_values
from prism.numerics.arrays import Array

_MAX_STEPS, _HALVINGS = 50, 12
_SMALLEST_STRIDE = 1e-3  # of the homotopy
_TOLERANCE = 1e-11


def perfect_foresight(model: Model, periods: int | None = None) -> pd.DataFrame:
    """The path that the file's `perfect_foresight_solver` or `simul` asks for, in levels.

    A row is a period, from the initial condition (0) to the terminal one. A column is a variable or a shock.

    Parameters:
        model: Its initval, endval, histval, steady and dated shocks are followed in their order.
        periods: How many are solved for; by default the file's.

    Examples:
        >>> from pathlib import Path
        >>> asked = "steady; shocks; var e_z; periods 3; values 1; end; simul(periods=40);"
        >>> _ = Path("news.mod").write_text(model.text + asked)
        >>> prism.perfect_foresight(prism.load_model("news.mod")).loc[3:4, "z"].round(2).tolist()
        [1.0, 0.3]
    """
    file = model.file
    file.require(SIMULATION)
    steps, solver = steps_through(file, DETERMINISTIC, SETUPS)
    if command := file.command(DISCRETION):
        raise ModelFileError(f"{command.place}: '{DISCRETION}' has no deterministic path. Use ramsey_model.")
    periods = count_of("periods", None, steps[-1].command, given=periods)
    if periods * len(file.variables) > limits.PATH_UNKNOWNS:
        raise ModelFileError(f"{solver.command.place}: {periods} periods are too many here. Ask for fewer.")
    ends = Boundaries(file, model.overrides)
    for step in steps:
        ends.follow(step)
    ends.set_up(steps[-1])
    system = _Stacked(file, ends.values(solver), periods)
    path = system.solve(_stated_path(ends, periods, system.margin))
    shown = path[system.margin - 1 : system.margin + periods + 1]
    return path_table(shown, file.variables + file.shocks, first=0)


def _stated_path(ends: Boundaries, periods: int, margin: int) -> Array:
    """(margin + periods + margin, variables and shocks). The unknowns start at their terminal levels."""
    names = list(ends.levels)
    path = np.tile(list(ends.levels.values()), (periods + 2 * margin, 1))
    if ends.initial is not None:
        path[:margin] = [ends.initial[name] for name in names]
    if ends.history is not None:
        path[:margin] = [[ends.history.get((name, t), 0.0) for name in names] for t in range(1 - margin, 1)]
    for shock, size, multiplies in ends.shocks:
        if shock.period > periods:
            raise ModelFileError(
                f"{shock.place}: period {shock.period} is beyond the {periods} simulated. Simulate more."
            )
        at = margin + shock.period - 1, names.index(shock.name)
        path[at] = path[at] * size if multiplies else size
    return path


class _Stacked:
    def __init__(self, file: ModelFile, values: Mapping[str, float], periods: int) -> None:
        self.file, self.graph, self.values, self.periods = file, file.graph.copy(), values, periods
        self.columns = {name: i for i, name in enumerate(file.variables + file.shocks)}
        self.residuals, n = [equation.residual for equation in file.equations], len(file.variables)
        for equation in file.equations:
            require_values(file, [equation.residual], values, equation.place)
        self.margin = max(1, *(abs(symbol.lead or 0) for symbol in self.graph.symbols_in(self.residuals)))

        def unknown(symbol: Symbol) -> bool:
            return symbol.lead is not None and self.columns.get(symbol.name, n) < n

        entries = [
            (row, self.columns[name], lead, slope)
            for row, residual in enumerate(self.residuals)
            for (name, lead), slope in gradient(self.graph, residual, unknown).items()
        ]
        rows, columns, leads, slopes = np.array(entries, dtype=np.int64).reshape(-1, 4).T
        t = np.arange(periods)[:, None]
        self.slopes, self.inside = slopes.tolist(), (t + leads >= 0) & (t + leads < periods)
        self.places = (t * n + rows)[self.inside], ((t + leads) * n + columns)[self.inside]
        self.unknowns = np.s_[self.margin : self.margin + periods, :n]

    def solve(self, stated: Array) -> Array:
        """If Newton's method fails, the distance from the terminal state is covered in strides."""
        done, stride, path = 0.0, 1.0, stated
        while done < 1:
            share = min(done + stride, 1.0)
            trial = share * stated + (1 - share) * stated[-1]
            trial[self.unknowns] = path[self.unknowns]
            if self._newton(trial):
                done, stride, path = share, 2 * stride, trial
            elif (stride := (share - done) / 2) < _SMALLEST_STRIDE:
                raise SolutionError(self._explain(stated, done))
        return path

    def _along(self, roots: list[Node], path: Array) -> Array:
        def value_of(symbol: Symbol) -> Array | float:
            if symbol.lead is None or symbol.name not in self.columns:
                return self.values[symbol.name]
            start = self.margin + symbol.lead
            return path[start : start + self.periods, self.columns[symbol.name]]

        return evaluate_along(self.graph, roots, value_of, self.periods)

    def _newton(self, path: Array) -> bool:
        """Changes `path`, and says whether it now solves the model."""
        errors = self._along(self.residuals, path)
        for _ in range(_MAX_STEPS):
            slopes, start = self._along(self.slopes, path)[self.inside], path[self.unknowns].copy()
            if not (np.isfinite(errors).all() and np.isfinite(slopes).all()):
                return False
            try:
                jacobian = splu(csc_matrix((slopes, self.places), shape=(errors.size, errors.size)))
            except RuntimeError:  # singular
                return False
            step = jacobian.solve(errors.ravel()).reshape(errors.shape)
            if (np.abs(step) <= 100 * _TOLERANCE * np.maximum(np.abs(start), 1)).all():
                path[self.unknowns] = start - step
                return bool(np.abs(errors).max() < 1e-5 * max(np.abs(start).max(), 1))
            if np.abs(errors).max() < _TOLERANCE / 100:  # an ill-conditioned step is rounding error
                return True
            errors = self._advance(path, start, step, errors)
        return False

    def _advance(self, path: Array, start: Array, step: Array, errors: Array) -> Array:
        """The longest step that lowers the errors. If none does, as at a kink, the longest defined one."""
        defined = None
        for length in 0.5 ** np.arange(_HALVINGS):
            path[self.unknowns] = start - length * step
            new = self._along(self.residuals, path)
            if np.abs(new).sum() < np.abs(errors).sum():
                return new
            defined = length if defined is None and np.isfinite(new).all() else defined
        path[self.unknowns] = start - (defined or 1.0) * step
        return self._along(self.residuals, path)

    def _explain(self, stated: Array, done: float) -> str:
        errors = np.nan_to_num(np.abs(self._along(self.residuals, stated)), nan=np.inf, posinf=np.inf)
        if done and np.isfinite(errors).all():
            return (
                f"No path was found beyond {done:.1%} of the shocks and of the initial distance from the "
                "terminal state. Make them smaller, or simulate more periods."
            )
        period, row = np.unravel_index(np.argmax(errors), errors.shape)
        state = f"off by {errors.max():.3g}" if np.isfinite(errors.max()) else "undefined"
        return (
            f"No path was found. At the start, {self.file.equations[row]} is {state} in period {period + 1}. "
            "Check that each equation adds something, and put `steady;` after initval and endval: a variable "
            "that they or histval leave out is zero."
        )
