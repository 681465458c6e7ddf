"""The steady state: from steady_state_model if there is one, otherwise by search from initval."""

import math
from collections.abc import Callable, Mapping

import numpy as np

from prism.errors import ModelFileError, SolutionError
from prism.models.balanced_growth import GrowthPath, growth_path
from prism.models.derivatives import gradient
from prism.models.graph import Graph, Node
from prism.models.language.model_file import ModelFile
from prism.numerics.arrays import Array

# A stated steady state may hold rounded numbers. This is the slack that Dynare allows it.
RESIDUAL_TOLERANCE = 1e-5
SEARCH_TOLERANCE = 1e-9
_MAX_NEWTON_STEPS = 200


def find_steady_state(file: ModelFile, calibration: Mapping[str, float]) -> dict[str, float]:
    """The value of every name: variables, and parameters as steady_state_model leaves them."""
    values = stated_steady_state(file, calibration)
    values |= _starting_point(file, values)
    for equation in file.equations:
        require_values(file, [equation.residual], values, equation.place)
    if file.drifting:
        return values | balanced_growth(file, values).levels
    if file.multipliers:
        values = _as_planned(file, values if not file.steady_state else calibration)
    if not file.steady_state:
        values |= _search(file, values)
    errors = np.abs(residuals(file, values))
    if not errors.max() <= (
        residual_tolerance(file) if file.steady_state else SEARCH_TOLERANCE * _size(file, values)
    ):
        raise SolutionError(_explain(file, errors))
    _require_balanced_growth(file, values)
    if file.searched_for:
        _require_unique(file, values)
    return values


def balanced_growth(file: ModelFile, values: Mapping[str, float]) -> GrowthPath:
    if (path := growth_path(file, file.drifting, values)) is None:
        raise SolutionError(
            "At these parameter values the model has no balanced growth path. Look for a growth rate that "
            "drifts itself, or for levels that are tied together and drift at different rates."
        )
    return path


def open_levels(file: ModelFile, values: Mapping[str, float]) -> list[str]:
    """The variables whose steady state the equations leave open, where a search has chosen it."""
    if file.steady_state or file.drifting or file.multipliers:
        return []
    slopes = _jacobian(file)(values) * [max(abs(values[name]), 1) for name in file.variables]
    _, sizes, axes = np.linalg.svd(slopes / np.maximum(np.abs(slopes).max(axis=1, keepdims=True), 1e-6))
    free = np.abs(axes[sizes < 1e-9]).max(axis=0, initial=0) > 1e-6
    return [name for name, is_free in zip(file.variables, free, strict=True) if is_free]


def stated_steady_state(file: ModelFile, calibration: Mapping[str, float]) -> dict[str, float]:
    """The values after the lines of steady_state_model, which may not solve the model."""
    values = dict(calibration)
    for line in file.steady_state:
        require_values(file, [line.value], values, line.place)
        values[line.name] = file.graph.evaluate([line.value], lambda s: values[s.name])[0]
        if not math.isfinite(values[line.name]):
            raise SolutionError(
                f"{line.place}: the steady state of '{line.name}' is {values[line.name]}. Look for a "
                "division by zero, or a log or power of a negative number, at these parameter values."
            )
    return values


def _as_planned(file: ModelFile, start: Mapping[str, float]) -> dict[str, float]:
    """With the multipliers that best meet a Ramsey planner's conditions, which are linear in them.

    A steady state that is written out takes the instruments as given, so those are searched for too.
    """
    jacobian, columns = _jacobian(file), [file.variables.index(name) for name in file.multipliers]
    chosen = file.instruments if file.steady_state else []

    def given(x: Array) -> dict[str, float]:
        values = stated_steady_state(file, {**start, **dict(zip(chosen, map(float, x), strict=True))})
        if np.isfinite(errors := residuals(file, values)).all():
            steps = np.linalg.lstsq(jacobian(values)[:, columns], errors)[0]
            values |= {name: values[name] - float(x) for name, x in zip(file.multipliers, steps, strict=True)}
        return values

    def errors(x: Array) -> Array:
        try:
            return np.nan_to_num(residuals(file, given(x)), nan=1e10, posinf=1e10, neginf=1e10)
        except SolutionError:
            return np.full(len(file.equations), 1e10)

    best = np.array([start[name] for name in chosen])
    if chosen and np.abs(errors(best)).max() > 1e-13:
        from scipy.optimize import least_squares  # slow to import, and seldom needed

        best = least_squares(errors, best, method="lm", xtol=1e-15, ftol=1e-15, gtol=1e-15).x
    return given(best)


def residual_tolerance(file: ModelFile) -> float:
    return math.inf if file.unchecked and file.steady_state else RESIDUAL_TOLERANCE


def residuals(file: ModelFile, values: Mapping[str, float]) -> Array:
    return np.array(file.graph.evaluate([e.residual for e in file.equations], lambda s: values[s.name]))


def static_jacobian(graph: Graph, equations: list[Node], variables: list[str]) -> list[tuple[int, int, Node]]:
    """(equation, variable, derivative), with all the dates of a variable moving together."""
    column = {name: index for index, name in enumerate(variables)}
    undated = graph.substitute(equations, lambda symbol: graph.symbol(symbol.name))
    return [
        (row, column[symbol.name], slope)
        for row, equation in enumerate(undated)
        for symbol, slope in gradient(graph, equation, lambda symbol: symbol.name in column).items()
    ]


def _starting_point(file: ModelFile, values: Mapping[str, float]) -> dict[str, float]:
    """What the file's formulas give, where they are only a guess. One that fails leaves initval's value."""
    guess = dict(values)
    for line in file.steady_guess:
        guess[line.name] = file.graph.evaluate([line.value], lambda s: guess[s.name])[0]
    return {name: x for name, x in guess.items() if name in file.kinds and math.isfinite(x)}


def _jacobian(file: ModelFile) -> Callable[[Mapping[str, float]], Array]:
    graph, size = file.graph.copy(), len(file.variables)
    entries = static_jacobian(graph, [equation.residual for equation in file.equations], file.variables)

    def at(values: Mapping[str, float]) -> Array:
        matrix = np.zeros((size, size))
        numbers = graph.evaluate([node for _, _, node in entries], lambda s: values[s.name])
        for (row, column, _), number in zip(entries, numbers, strict=True):
            matrix[row, column] = number
        return np.nan_to_num(matrix, posinf=0, neginf=0)

    return at


def _require_unique(file: ModelFile, values: Mapping[str, float]) -> None:
    if np.linalg.matrix_rank(_jacobian(file)(values)) < len(file.variables):
        raise ModelFileError(
            f"The model has many steady states, and the choice is made by {file.searched_for}, which is not "
            "run. Write it in a steady_state_model block that calls no MATLAB, or give --octave."
        )


def _require_balanced_growth(file: ModelFile, values: Mapping[str, float]) -> None:
    errors = file.graph.evaluate([e.residual for e in file.at_other_trend], lambda s: values[s.name])
    for equation, error in zip(file.at_other_trend, errors, strict=True):
        if not abs(error) <= 10 * RESIDUAL_TOLERANCE and not equation.tags.keys() & {"static", "dynamic"}:
            raise ModelFileError(
                f"The two sides of {equation} do not grow at one rate. Check the deflators of its variables."
            )


def _size(file: ModelFile, values: Mapping[str, float]) -> float:
    # Large variables leave large rounding errors; the cap keeps a runaway search from passing.
    return min(
        max(1.0, *(abs(values[name]) for name in file.variables)), RESIDUAL_TOLERANCE / SEARCH_TOLERANCE
    )


def require_values(file: ModelFile, nodes: list[Node], values: Mapping[str, float], place: str) -> None:
    for symbol in file.graph.symbols_in(nodes):
        if math.isnan(values[symbol.name]):
            raise ModelFileError(f"{place}: the parameter '{symbol.name}' has no value. Assign it one.")


def _search(file: ModelFile, values: Mapping[str, float]) -> dict[str, float]:
    names, jacobian = file.variables, _jacobian(file)

    def errors(x: Array) -> Array:
        return residuals(file, {**values, **dict(zip(names, x, strict=True))})

    def slopes(x: Array) -> Array:
        return jacobian({**values, **dict(zip(names, x, strict=True))})

    def newton(x: Array) -> Array:
        for _ in range(_MAX_NEWTON_STEPS):
            error = errors(x)
            size = np.linalg.norm(error)
            if not 1e-14 < size < np.inf:
                break
            # Least squares, because a unit root makes the Jacobian singular.
            step = np.linalg.lstsq(slopes(x), error)[0]
            trials = (x - step / 2**halvings for halvings in range(30))
            better = next((trial for trial in trials if np.linalg.norm(errors(trial)) < size), None)
            if better is None:
                break
            x = better
        return x

    start = np.array([values[name] for name in names])
    with np.errstate(all="ignore"):
        best = newton(start)
        for method in ("hybr", "lm"):
            if SEARCH_TOLERANCE < np.abs(errors(best)).max() < np.inf:
                from scipy.optimize import root  # slow to import, and seldom needed

                found = root(lambda x: np.nan_to_num(errors(x), nan=1e10), start, jac=slopes, method=method)
                best = min(best, newton(found.x), key=lambda x: float(np.linalg.norm(errors(x))))
    return dict(zip(names, map(float, best), strict=True))


def _explain(file: ModelFile, errors: Array) -> str:
    ranked = np.argsort(-np.nan_to_num(errors, nan=np.inf), kind="stable")[:3]
    failures = "; ".join(
        f"{file.equations[row]} "
        + (f"is off by {errors[row]:.3g}" if np.isfinite(errors[row]) else "is undefined")
        for row in ranked
        if not errors[row] <= SEARCH_TOLERANCE
    )
    if file.searched_for:
        return (
            f"The steady state comes from {file.searched_for}, which is not run, and a search did not find "
            f"it: {failures}. Write it in a steady_state_model block that calls no MATLAB, or give --octave."
        )
    if file.steady_state and file.multipliers:
        return (
            f"No steady state was found for the planner: {failures}. Name the instruments in its command, "
            "give their starting values in initval, and make steady_state_model hold at any value of them."
        )
    if file.steady_state:
        return f"steady_state_model does not solve the model: {failures}. Correct the one or the other."
    return (
        f"No steady state was found: {failures}. Give closer values in initval (a variable left out starts "
        "at zero), or write a steady_state_model. A variable may trend only in a linear model: "
        "otherwise use its growth rate."
    )
