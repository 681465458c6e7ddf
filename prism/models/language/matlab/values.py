"""MATLAB's values, and the functions of them that are read without Octave."""

import math
from collections.abc import Callable, Iterable
from functools import partial
from statistics import NormalDist
from typing import Any, TypeAlias

import numpy as np

from prism import limits
from prism.numerics.arrays import Array

# A matrix of numbers or of truth values, a string, a row of cells, or a structure.
Value: TypeAlias = np.ndarray | str | list[Any] | dict[str, Any]


class UnreadError(Exception):
    """MATLAB that is not read here. The message says which part."""


def matrix(value: Any) -> Array:
    if isinstance(value, str | list | dict) or value is None:
        raise UnreadError("a number is needed where there is none")
    return np.atleast_2d(np.asarray(value, dtype=float))


def column(numbers: Iterable[float]) -> Array:
    return np.array(list(numbers), dtype=float)[:, None]


def scalar(value: Value) -> float:
    if matrix(value).size != 1:
        raise UnreadError(f"one number is needed, and there are {matrix(value).size}")
    return float(matrix(value).item())


def is_true(value: Value) -> bool:
    return bool(matrix(value).size and matrix(value).all())


def require_size(*sides: float) -> None:
    if not math.prod(max(side, 1) for side in sides) <= limits.MATLAB_ELEMENTS:
        raise UnreadError(f"an array has more than {limits.MATLAB_ELEMENTS:,} elements")


def elements_in(value: object) -> int:
    """A cell or a field counts as a hundred numbers, for the memory and the time that it takes."""
    if isinstance(value, dict | list):
        return sum(100 + elements_in(part) for part in (value.values() if isinstance(value, dict) else value))
    return value.size if isinstance(value, np.ndarray) else len(value) if isinstance(value, str) else 0


def as_json(value: Value | None) -> Any:
    if isinstance(value, np.ndarray):
        kind = "truths" if value.dtype == bool else "numbers"
        return {"rows": len(value), kind: value.astype(float).ravel("F").tolist()}
    if isinstance(value, dict):
        return {"fields": {name: as_json(each) for name, each in value.items()}}
    return [as_json(each) for each in value] if isinstance(value, list) else value


def from_json(kept: Any) -> Value | None:
    """None stands for a value of another kind, such as a function."""
    if isinstance(kept, list):
        return [from_json(each) for each in kept]
    if not isinstance(kept, dict):
        return kept if isinstance(kept, str) else None
    if "fields" in kept:
        return {name: from_json(each) for name, each in kept["fields"].items()}
    flat = (
        np.array(kept["truths"], dtype=bool) if "truths" in kept else np.array(kept["numbers"], dtype=float)
    )
    return flat.reshape((kept["rows"], -1) if flat.size else (0, 0), order="F")


def _each(function: Callable[..., Any], count: int = 1) -> Callable[..., Array]:
    def applied(*arguments: Value) -> Array:
        if len(arguments) != count:
            raise TypeError
        given = [matrix(argument) for argument in arguments]
        require_size(*np.broadcast_shapes(*(each.shape for each in given)))
        result = function(*given)
        if (np.isnan(result) & ~np.isnan(sum(each * each for each in given))).any():
            raise UnreadError("a result is not a real number")
        return result

    return applied


def _along(function: Callable[..., Any], keep: bool = True) -> Callable[..., Array]:
    """Down the columns, or along a row if there is only one."""

    def applied(value: Value, dimension: Value | None = None) -> Array:
        x = matrix(value)
        if not x.size:
            raise UnreadError("an array is empty")
        axis = int(len(x) == 1) if dimension is None else [1, 2].index(int(scalar(dimension)))
        return function(x, axis=axis, keepdims=True) if keep else function(x, axis=axis)

    return applied


def _extreme(of_two: Callable[..., Any], of_all: Callable[..., Any]) -> Callable[..., Array]:
    return lambda a, b=None: _along(of_all)(a) if b is None else _each(of_two, 2)(a, b)


def _filled(number: float) -> Callable[..., Array]:
    def filled(*sizes: Value) -> Array:
        sides = [float(side) for size in sizes for side in matrix(size).ravel()] or [1.0]
        rows, columns = sides * 2 if len(sides) == 1 else sides
        require_size(rows, columns)
        return np.full((int(rows), int(columns)), number)

    return filled


def _shape(value: Value) -> tuple[int, ...]:
    return value.shape if isinstance(value, np.ndarray) else (1, 1 if isinstance(value, dict) else len(value))


def square(value: Value) -> Array:
    if matrix(value).shape[0] != matrix(value).shape[1] or len(matrix(value)) > limits.MATLAB_ORDER:
        raise UnreadError("a matrix is not square, or is too large")
    return matrix(value)


def _diagonal(value: Value) -> Array:
    x = matrix(value)
    require_size(max(x.shape), max(x.shape))
    return np.diagflat(x) if 1 in x.shape else np.diag(x)[:, None]


def _normal(method: str) -> Callable[..., Array]:
    function = _each(np.vectorize(lambda x, m, s: getattr(NormalDist(m, s), method)(x), otypes=[float]), 3)
    return lambda x, mean=0.0, sd=1.0: function(x, mean, sd)


def _same_text(a: Value, b: Value) -> np.ndarray:
    if not (isinstance(a, str) and isinstance(b, str)):
        raise UnreadError("only two strings are compared")
    return np.array([[a == b]])


_OF_EACH = {
    "exp": np.exp, "log": np.log, "log10": np.log10, "log2": np.log2, "sqrt": np.sqrt, "abs": np.abs,
    "sign": np.sign, "floor": np.floor, "ceil": np.ceil, "fix": np.trunc, "sin": np.sin, "cos": np.cos,
    "tan": np.tan, "atan": np.arctan, "tanh": np.tanh, "isnan": np.isnan,
    "round": lambda x: np.trunc(x + np.copysign(0.5, x)),
    "erf": np.vectorize(math.erf), "gamma": np.vectorize(math.gamma), "gammaln": np.vectorize(math.lgamma),
}  # fmt: skip
_CONSTANTS = {"pi": math.pi, "eps": 2.0**-52, "true": True, "false": False}
power = _each(np.power, 2)

FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{name: _each(function) for name, function in _OF_EACH.items()},  # type: ignore[arg-type]
    **{name: partial(lambda x: x, number) for name, number in _CONSTANTS.items()},
    **{name: _along(getattr(np, name)) for name in ("mean", "median", "sum", "prod", "any", "all")},
    "nanmean": _along(np.nanmean),
    "cumsum": _along(np.cumsum, keep=False),
    "diff": lambda x: _along(np.diff, keep=False)(x),
    "std": lambda x: _along(partial(np.std, ddof=int(matrix(x).size > 1)))(x),
    "var": lambda x: _along(partial(np.var, ddof=int(matrix(x).size > 1)))(x),
    "min": _extreme(np.fmin, np.fmin.reduce),
    "max": _extreme(np.fmax, np.fmax.reduce),
    "mod": _each(np.mod, 2),
    "norminv": _normal("inv_cdf"),
    "normcdf": _normal("cdf"),
    "normpdf": _normal("pdf"),
    "zeros": _filled(0.0),
    "ones": _filled(1.0),
    **dict.fromkeys(("NaN", "nan"), _filled(math.nan)),
    **dict.fromkeys(("Inf", "inf"), _filled(math.inf)),
    "eye": lambda *sizes: np.eye(*_filled(0.0)(*sizes).shape),
    "diag": _diagonal,
    "inv": lambda x: np.linalg.inv(square(x)),
    "det": lambda x: np.linalg.det(square(x)),
    "size": lambda x, side=None: _shape(x) if side is None else _shape(x)[[1, 2].index(int(scalar(side)))],
    "numel": lambda x: math.prod(_shape(x)),
    "length": lambda x: max(_shape(x)) * (0 not in _shape(x)),
    "isempty": lambda x: 0 in _shape(x),
    "strcmp": _same_text,
}
