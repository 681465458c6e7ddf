"""Evaluates one MATLAB formula. Spaces count inside brackets, so it is read character by character."""

import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from prism.models.language.matlab.values import (
    FUNCTIONS,
    UnreadError,
    Value,
    matrix,
    power,
    require_size,
    scalar,
    square,
)
from prism.models.language.source import NAME

# The value of a name, or None if it is no variable.
Lookup = Callable[[str], Value | None]
Index = Value | slice

_NUMBER = r"(?:\d+(?:\.(?![*/^\\'])\d*)?|\.\d+)(?:[eEdD][-+]?\d+)?(?!\w)"
_LEVELS = (r"\|\|", "&&", r"\|(?!\|)", "&(?!&)", "[=~!<>]=|[<>]", ":", "[-+]", r"\.?[*/]|\\")
_ELEMENTWISE: dict[str, Callable[..., Any]] = {
    "+": np.add, "-": np.subtract, ".*": np.multiply, "./": np.divide, "<": np.less, ">": np.greater,
    "<=": np.less_equal, ">=": np.greater_equal, "==": np.equal, "~=": np.not_equal, "!=": np.not_equal,
    "&": np.logical_and, "&&": np.logical_and, "|": np.logical_or, "||": np.logical_or,
}  # fmt: skip
_PLAIN_NUMBER = re.compile(rf"[-+]?(?:{_NUMBER}|NaN\b)(?=[ \t]*[,;\n\]]|[ \t]+[-+]?\.?\d)")


def evaluate(text: str, lookup: Lookup) -> Value:
    with _reading():
        reader = _Formula(text, lookup)
        value = reader.operation()
        reader.expect(r"\Z")
        return value


def with_part(whole: Value | None, path: str, part: Value, lookup: Lookup) -> Value:
    """`whole` after an assignment to one part of it, such as `.name` or `(2, :)`."""
    with _reading():
        return _Formula(path, lookup).replaced(whole, part)


@contextmanager
def _reading() -> Iterator[None]:
    try:
        with np.errstate(all="ignore"), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except (ValueError, TypeError, IndexError, ArithmeticError, RecursionError):
        raise UnreadError("its sizes, indices or arguments do not fit") from None


class _Formula:
    def __init__(self, text: str, lookup: Lookup) -> None:
        self._text, self._at, self._lookup = re.sub(r"\.\.\.[^\n]*\n?", " ", text).strip(), 0, lookup
        self._in_row = False  # where a space divides two elements
        self._end: int | None = None  # what `end` means

    def take(self, pattern: str) -> str | None:
        found = re.compile(rf"[ \t]*({pattern})" if self._in_row else rf"\s*({pattern})").match(
            self._text, self._at
        )
        self._at = found.end() if found else self._at
        return found[1] if found else None

    def expect(self, pattern: str) -> str:
        if (found := self.take(pattern)) is None:
            raise UnreadError(
                f"'{self._text[self._at :].strip()[:20] or self._text[-20:]}' is not understood"
            )
        return found

    def operation(self, level: int = 0) -> Value:
        if level == len(_LEVELS):
            return self._signed(self._power)
        operands = [self.operation(level + 1)]
        while not self._next_element(r"[-+]\S") and (sign := self.take(_LEVELS[level])):
            operands.append(self.operation(level + 1))
            if sign != ":":
                operands = [_binary(sign, *operands)]
        return operands[0] if len(operands) == 1 else _range(*map(scalar, operands))

    def replaced(self, whole: Value | None, part: Value) -> Value:
        if self.take(r"\Z") is not None:
            return part
        if self.take(r"\.") and isinstance(whole, dict | None):
            name, fields = self.expect(NAME), whole or {}
            return fields | {name: self.replaced(fields.get(name), part)}
        self.expect(r"\(")
        old = np.zeros((0, 0)) if whole is None else matrix(whole)
        indices = self._arguments(r"\)", old.shape)
        self.expect(r"\Z")
        return _with_elements(old, indices, matrix(part))

    def _next_element(self, pattern: str) -> bool:
        return self._in_row and re.compile(rf"[ \t]+{pattern}").match(self._text, self._at) is not None

    def _signed(self, unsigned: Callable[[], Value]) -> Value:
        if (sign := self.take("[-+~!]")) is None:
            return unsigned()
        value = matrix(self._signed(unsigned))
        return -value if sign == "-" else value if sign == "+" else value == 0

    def _power(self) -> Value:
        value = self._indexed()
        while not self._next_element("'") and (sign := self.take(r"\.?[\^']")):
            if sign[-1] == "'":
                value = value.T if isinstance(value, np.ndarray) else matrix(value)
            else:
                exponent = self._signed(self._indexed)
                value = power(value, exponent) if sign == ".^" else power(scalar(value), scalar(exponent))
        return value

    def _indexed(self) -> Value:
        value = self._atom()
        while not self._next_element("") and (opening := self.take(r"[({]|\.(?=[A-Za-z])")):
            part: Value | None
            if opening == "." and isinstance(value, dict):
                part = value.get(self.expect(NAME))
            elif opening == "{" and isinstance(value, list):
                (index,) = self._arguments(r"\}", (1, len(value)))
                part = value[_positions(index, len(value)).item()]
            elif opening == "(" and isinstance(value, np.ndarray):
                part = _elements(value, self._arguments(r"\)", value.shape))
            else:
                part = None
            if part is None:
                raise UnreadError(f"'{self._text[: self._at][-40:]}' has no value that is read")
            value = part
        return value

    def _atom(self) -> Value:
        if number := self.take(_NUMBER):
            return matrix(float(number.lower().replace("d", "e")))
        if quoted := self.take(r"'(?:[^'\n]|'')*'|\"[^\"\n\\]*\""):
            return quoted[1:-1].replace("''", "'")
        if self.take(r"\("):
            with self._inside(False, self._end):
                value = self.operation()
                self.expect(r"\)")
            return value
        if self.take(r"\["):
            return _joined(self._rows(r"\]"))
        if self.take(r"\{"):
            rows = self._rows(r"\}")
            if len(rows) > 1 and any(len(row) > 1 for row in rows):
                raise UnreadError("a table of cells is not read")
            return [cell for row in rows for cell in row]
        return self._named(self.expect(NAME))

    def _named(self, name: str) -> Value:
        if name == "end" and self._end is not None:
            return matrix(self._end)
        if (value := self._lookup(name)) is not None:
            return value
        if name not in FUNCTIONS and name != "get_param_by_name":
            raise UnreadError(f"'{name}' is not known")
        arguments = self._arguments(r"\)", None) if not self._next_element("") and self.take(r"\(") else []
        if name == "get_param_by_name":
            model: Any = self._lookup("M_")
            return matrix(model["params"][model["param_names"].index(*arguments)])
        result = np.atleast_2d(FUNCTIONS[name](*arguments))
        return result if result.dtype == bool else matrix(result)

    def _arguments(self, closing: str, shape: tuple[int, ...] | None) -> list[Index]:
        """Of a function, or the indices into something of that `shape`."""
        arguments: list[Index] = []
        while not self.take(closing):
            if arguments:
                self.expect(",")
            end = self._end
            if shape is not None:
                end = shape[len(arguments)] if arguments or self._has_comma() else shape[0] * shape[1]
            with self._inside(False, end):
                whole = shape is not None and self.take(rf":(?=\s*(?:,|{closing}))")
                arguments.append(slice(None) if whole else self.operation())
                self.take("")
        return arguments

    def _has_comma(self) -> bool:
        depth = 0
        for sign in re.compile(r"[][(){},]").finditer(self._text, self._at):
            depth += (sign[0] in "([{") - (sign[0] in ")]}")
            if depth < 0 or (depth == 0 and sign[0] == ","):
                return depth == 0
        return False

    def _rows(self, closing: str) -> list[list[Value]]:
        rows: list[list[Value]] = [[]]
        with self._inside(True, self._end):
            while not self.take(closing):
                if self.take("[;\n]"):
                    rows.append([])
                elif self.take(",") is None:
                    self.take("")
                    plain = _PLAIN_NUMBER.match(self._text, self._at)  # a short cut for long columns of data
                    self._at = plain.end() if plain else self._at
                    number = plain and matrix(float(plain[0].lower().replace("d", "e")))
                    rows[-1].append(self.operation() if number is None else number)
        return [row for row in rows if row]

    @contextmanager
    def _inside(self, in_row: bool, end: int | None) -> Iterator[None]:
        outer, (self._in_row, self._end) = (self._in_row, self._end), (in_row, end)
        yield
        self._in_row, self._end = outer


def _binary(sign: str, left: Value, right: Value) -> np.ndarray:
    a, b = matrix(left), matrix(right)
    if sign == "\\":
        return np.linalg.solve(square(a), b)
    if sign == "/" and b.size > 1:
        return np.linalg.solve(square(b).T, a.T).T
    if sign == "*" and a.size > 1 and b.size > 1:
        require_size(len(a), b.shape[1])
        return a @ b
    require_size(*np.broadcast_shapes(a.shape, b.shape))
    return _ELEMENTWISE["." + sign if sign in "*/" else sign](a, b)


def _range(first: float, *others: float) -> np.ndarray:
    step, last = others if len(others) == 2 else (1.0, *others)
    count = np.floor((last - first) / step + 1e-10) + 1
    require_size(count)
    return matrix(first + step * np.arange(max(count, 0)))


def _joined(rows: list[list[Value]]) -> Value:
    if len(rows) == 1 and all(isinstance(part, str) for part in rows[0]):
        require_size(sum(map(len, rows[0])))
        return "".join(map(str, rows[0]))
    parts = [[matrix(part) for part in row if matrix(part).size] for row in rows]
    require_size(sum(part.size for row in parts for part in row))
    joined = np.vstack([np.hstack(row) for row in parts if row] or [np.zeros((0, 0))])
    truths = all(isinstance(part, np.ndarray) and part.dtype == bool for row in rows for part in row)
    return joined.astype(bool) if truths and rows else joined


def _positions(index: Index, length: int) -> np.ndarray:
    if isinstance(index, slice):
        return np.arange(length)
    if isinstance(index, np.ndarray) and index.dtype == bool:
        return np.flatnonzero(index.ravel("F"))
    numbers = matrix(index).ravel("F")
    if not ((numbers >= 1) & (numbers == numbers.round())).all():
        raise UnreadError("an index is not a whole number from 1 up")
    require_size(numbers.max(initial=0))
    return numbers.astype(int) - 1


def _elements(value: np.ndarray, indices: list[Index]) -> np.ndarray:
    if len(indices) == 2:
        rows, columns = map(_positions, indices, value.shape)
        require_size(len(rows), len(columns))
        return value[np.ix_(rows, columns)]
    (index,) = indices
    picked = value.ravel("F")[_positions(index, value.size)]
    if isinstance(index, np.ndarray) and index.dtype != bool and not (1 in index.shape and _is_vector(value)):
        return picked.reshape(index.shape, order="F")
    return picked[None] if len(value) == 1 and not isinstance(index, slice) else picked[:, None]


def _is_vector(value: np.ndarray) -> bool:
    return 1 in value.shape and value.size > 1


def _with_elements(old: np.ndarray, indices: list[Index], part: np.ndarray) -> np.ndarray:
    if len(indices) == 1 and min(old.shape) > 1:
        flat = old.flatten("F")
        flat[_positions(indices[0], old.size)] = part.ravel("F")
        return flat.reshape(old.shape, order="F")
    if len(indices) == 1:
        indices = [indices[0], matrix(1)] if len(old) > 1 else [matrix(1), indices[0]]
    rows, columns = (_positions(index, side) for index, side in zip(indices, old.shape, strict=True))
    shape = max(len(old), rows.max() + 1), max(old.shape[1], columns.max() + 1)
    require_size(*shape)
    require_size(len(rows), len(columns))
    new = np.zeros(shape)
    new[: len(old), : old.shape[1]] = old
    new[np.ix_(rows, columns)] = part.reshape(len(rows), len(columns)) if _is_vector(part) else part
    return new
