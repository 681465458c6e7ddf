"""The values of the macro language, and its operators and functions."""

import math
import operator
from collections.abc import Callable
from itertools import product
from typing import Any

from prism import limits

Value = bool | float | str | list[Any] | tuple[Any, ...]


class MacroError(Exception):
    """A mistake in a directive. The processor adds the file and the line."""


def kind(value: Value) -> str:
    return {bool: "boolean", float: "real", str: "string", list: "array", tuple: "tuple"}[type(value)]


def written(value: Value) -> str:
    """As `@{...}` writes it."""
    if isinstance(value, list | tuple):
        inside = ", ".join(map(written, value))
        return f"[{inside}]" if isinstance(value, list) else f"({inside})"
    if isinstance(value, bool):
        return str(value).lower()
    return value if isinstance(value, str) else f"{value:.15g}"


def truth(value: Value) -> bool:
    if not isinstance(value, bool | float):
        raise MacroError(
            f"a condition cannot be the {kind(value)} {written(value)[:40]}. Compare it with ==."
        )
    return bool(value)


def limited(value: Value) -> Value:
    """Counts the members of members too, because [a, a] doubles at no cost."""
    level, size = [value], 0
    for _ in range(limits.MACRO_ARRAY_DEPTH + 1):
        size += sum(len(member) for member in level if isinstance(member, str | list | tuple))
        require_length(size)
        level = [inner for member in level if isinstance(member, list | tuple) for inner in member]
        if not level:
            return value
    raise MacroError(f"this array nests more than {limits.MACRO_ARRAY_DEPTH} deep. Join arrays with +.")


def require_length(length: float) -> None:
    if not length <= limits.MACRO_LENGTH:
        raise MacroError(f"this macro value has more than {limits.MACRO_LENGTH:,} elements. Shorten it.")


def stepped(first: Value, step: Value, last: Value) -> list[float]:
    if not (isinstance(first, float) and isinstance(step, float) and isinstance(last, float) and step):
        raise MacroError("a range needs numbers, and a step that is not zero. Write it as 1:4 or 1:2:9.")
    require_length(abs((last - first) / step))
    values = []
    # Steps are added up, as in Dynare, so that rounding decides the last member in the same way.
    while first <= last if step > 0 else first >= last:
        values.append(first)
        first += step
        require_length(len(values))
    return values


def indexed(whole: Value, subscripts: list[Value]) -> Value:
    if isinstance(whole, bool | float):
        raise MacroError(f"a {kind(whole)} has no elements. Remove the index.")
    positions = [p for each in subscripts for p in (each if isinstance(each, list) else [each])]
    members = []
    for position in positions:
        if not (isinstance(position, float) and position.is_integer() and 1 <= position <= len(whole)):
            raise MacroError(f"there is no element {written(position)}. Count from 1 to {len(whole)}.")
        members.append(whole[int(position) - 1])
    if isinstance(whole, str):
        return "".join(members)
    return members[0] if len(members) == 1 else members


def equal(a: Value, b: Value) -> bool:
    return type(a) is type(b) and a == b  # as in Dynare, true is not 1


def _pairs(a: list[Value], b: list[Value]) -> list[Value]:
    require_length(len(a) * len(b))
    return [tuple(m for x in pair for m in (x if isinstance(x, tuple) else (x,))) for pair in product(a, b)]


def _power_of_array(a: list[Value], exponent: float) -> list[Value]:
    result = a
    for _ in range(min(int(exponent), 100) - 1):
        result = _pairs(result, a)
    return result


def _without(a: list[Value], b: list[Value]) -> list[Value]:
    taken = set(map(repr, b))
    return [member for member in a if repr(member) not in taken]


_ORDER = {"<": operator.lt, ">": operator.gt, "<=": operator.le, ">=": operator.ge}
_OPERATORS: dict[tuple[type, type], dict[str, Callable[..., Any]]] = {
    (float, float): {
        "+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv, "^": math.pow,
        **_ORDER,
    },
    (str, str): {"+": operator.add, **_ORDER},
    (list, list): {
        "+": operator.add, "-": _without, "*": _pairs,
        "|": lambda a, b: a + list({repr(member): member for member in _without(b, a)}.values()),
        "&": lambda a, b: _without(b, _without(b, a)),
    },
    (list, float): {"^": _power_of_array},
}  # fmt: skip


def operate(sign: str, a: Value, b: Value) -> Value:
    if sign in ("==", "!="):
        return equal(a, b) == (sign == "==")
    if sign == "in" and isinstance(b, list | tuple):
        return any(equal(a, member) for member in b)
    operation = _OPERATORS.get((type(a), type(b)), {}).get(sign)
    if operation is None:
        raise MacroError(
            f"'{sign}' does not apply to {kind(a)} and {kind(b)} values. Convert one with (string) or (real)."
        )
    return limited(operation(a, b))


def cast(target: str, value: Value) -> Value:
    if target == "string":
        return written(value)
    if target in ("array", "tuple"):
        members = value if isinstance(value, list | tuple) else [value]
        return list(members) if target == "array" else tuple(members)
    if isinstance(value, list | tuple):
        (only,) = value
        return cast(target, only)
    if target == "bool" and isinstance(value, str) and value.lower() in ("true", "false"):
        return value.lower() == "true"
    return float(value) if target == "real" else bool(float(value))


def _normcdf(x: float, mean: float = 0.0, sd: float = 1.0) -> float:
    return math.erfc((mean - x) / sd / math.sqrt(2)) / 2


def _normpdf(x: float, mean: float = 0.0, sd: float = 1.0) -> float:
    return math.exp(-(((x - mean) / sd) ** 2) / 2) / sd / math.sqrt(2 * math.pi)


FUNCTIONS: dict[str, Callable[..., Any]] = {
    "exp": math.exp, "log": math.log, "ln": math.log, "log10": math.log10, "sqrt": math.sqrt,
    "cbrt": math.cbrt, "sin": math.sin, "cos": math.cos, "tan": math.tan, "asin": math.asin,
    "acos": math.acos, "atan": math.atan, "erf": math.erf, "erfc": math.erfc, "gamma": math.gamma,
    "lgamma": math.lgamma, "floor": math.floor, "ceil": math.ceil, "trunc": math.trunc, "mod": math.fmod,
    "abs": math.fabs, "min": min, "max": max, "sum": math.fsum, "length": len,
    "normcdf": _normcdf, "normpdf": _normpdf,
    "round": lambda x: math.trunc(x + math.copysign(0.5, x)),
    "sign": lambda x: (x > 0) - (x < 0),
    "isempty": lambda x: len(x) == 0,
    "isboolean": lambda x: isinstance(x, bool),
    "isreal": lambda x: isinstance(x, float),
    "isstring": lambda x: isinstance(x, str),
    "isarray": lambda x: isinstance(x, list),
    "istuple": lambda x: isinstance(x, tuple),
}  # fmt: skip
