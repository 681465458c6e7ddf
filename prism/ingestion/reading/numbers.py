"""Columns of numbers, with a decimal point or a decimal comma and any grouping of thousands."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from prism.ingestion.reading.cells import Cell, CellError, quote

Mark = Literal[".", ","]
Range = tuple[float, float]

MISSING = frozenset(
    {"", ".", "..", "...", "-", "--", "na", "n/a", "n.a.", "(na)", "<na>", "#n/a", "#na", "#nv", "nan", "nd"}
    | {"null", "none", "\\n", ":", "....", ".....", "---", "(d)"}
    | {"nc", "n.c.", "(nc)", "n.d.", "(nd)", "(x)", "[x]"}
)
_NO_DATA = ("#n/a ", "$$er")  # Bloomberg and Datastream go on to give the reason
_NUMBER = (  # G groups thousands, as in 1,234,567 and India's 12,34,567; M is the decimal mark
    r"[-+]?(?=M?\d)(?:[1-9]\d{0,2}(?:G\d{3})+|[1-9]\d?(?:G\d\d)+G\d{3}|\d*)(?:M\d*)?(?:e[-+]?\d+)?"
)
_SPELLINGS: dict[Mark, re.Pattern[str]] = {
    ".": re.compile(_NUMBER.replace("G", "[, '’]").replace("M", "[.]")),
    ",": re.compile(_NUMBER.replace("G", "[. '’]").replace("M", ",")),
}
_NOT_PLAIN = re.compile(r"[^0-9.\-;]")
_UNITS = re.compile(r"^([-+(]?)[$€£] ?| ?[%$€£](?=\)?$)|(?<=\d) ?\([prce]\)$")


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and ((text := cell.lower()) in MISSING or text.startswith(_NO_DATA))


def is_number(cell: Cell) -> bool:
    return isinstance(cell, float) or (
        isinstance(cell, str) and not is_missing(cell) and bool(_marks(_bare(cell)))
    )


def decimal_mark(columns: Iterable[Sequence[Cell]]) -> Mark | None:
    """The mark shown by the first number that can be read in only one way."""
    for column in columns:
        for cell in column:
            if (
                isinstance(cell, str)
                and ("." in cell or "," in cell)
                and len(marks := _marks(_bare(cell))) == 1
            ):
                return marks[0]
    return None


def parse_numbers(
    cells: Sequence[Cell], file_mark: Mark | None, separator: str | None, typical: Range | None = None
) -> NDArray[np.float64]:
    """NaN where a value is missing. `typical` bounds the series' median, and settles 1,234 against 1.234."""
    mark = decimal_mark([cells]) or _settle(cells, file_mark, separator, typical)
    return _read(cells, mark)


def _read(cells: Sequence[Cell], mark: Mark) -> NDArray[np.float64]:
    if mark == ".":
        # Nearly every column is plain, and an archive of vintages has 30 million cells.
        try:
            if not _NOT_PLAIN.search(";".join(cells)):  # type: ignore[arg-type]
                plain = np.array([float(cell) if cell else math.nan for cell in cells])  # type: ignore[arg-type]
                if not np.isinf(plain).any():
                    return plain
        except (TypeError, ValueError):
            pass
    return np.array([_number(cell, mark, position) for position, cell in enumerate(cells)])


def _number(cell: Cell, mark: Mark, position: int) -> float:
    if is_missing(cell):
        return math.nan
    value = cell if isinstance(cell, float) else math.nan
    if isinstance(cell, str):
        text = _bare(cell)
        if _SPELLINGS[mark].fullmatch(text):
            value = float(re.sub(rf"[^-+e\d{mark}]", "", text).replace(",", "."))
        elif _marks(text):
            raise CellError(
                position, f"{quote(cell)} has another decimal mark than the column's '{mark}'. Use only one."
            )
    if not math.isfinite(value):
        raise CellError(position, f"{quote(cell)} is not a number. Correct it, or leave the cell blank.")
    return value


def _bare(cell: str) -> str:
    """Without a currency, a percent sign or a flag such as (P), and with an accountant's minus in front."""
    text = _UNITS.sub(lambda match: match[1] or "", cell.lower()) if len(cell) < 400 else ""
    if text.startswith("(") and text.endswith(")"):
        return f"-{text[1:-1]}"
    return f"-{text[:-1]}" if text.endswith("-") else text


def _marks(text: str) -> list[Mark]:
    return [mark for mark, spelling in _SPELLINGS.items() if spelling.fullmatch(text)]


def _settle(
    cells: Sequence[Cell], file_mark: Mark | None, separator: str | None, typical: Range | None
) -> Mark:
    """The mark of a column in which every number, like 1.234, can be read both ways."""
    doubtful = (i for i, c in enumerate(cells) if isinstance(c, str) and set(c) & set(".,") and is_number(c))
    position = next(doubtful, None)
    if position is None or file_mark is not None:
        return file_mark or "."
    has_point = "." in str(cells[position])
    if has_point and separator == ",":
        return "."
    if typical is not None:
        fitting = [m for m in _SPELLINGS if typical[0] <= np.nanmedian(_read(cells, m)) <= typical[1]]
        if len(fitting) == 1:
            return fitting[0]
    # Semicolons are what spreadsheets write where the comma is the decimal mark.
    if has_point != (separator == ";"):
        return "." if has_point else ","
    raise CellError(
        position,
        f"{quote(cells[position])} may have a decimal mark or a thousands separator, and no other value "
        "tells which. Save the file with commas between columns, decimal points and no thousands separators.",
    )
