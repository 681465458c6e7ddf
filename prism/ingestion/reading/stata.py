"""Stata's .dta files."""

import io
import warnings
from datetime import datetime

import pandas as pd

from prism import limits
from prism.errors import DataError
from prism.ingestion.reading.cells import Cell, Labelled, Row, Sheet, tidy
from prism.ingestion.reading.times import as_cell


def is_stata(content: bytes) -> bool:
    """Before Stata 13 a file opens with its format's number, its byte order and a 1."""
    is_old = content[1:3] in (b"\1\1", b"\2\1") and 102 <= content[0] <= 115
    return is_old or content.startswith(b"<stata_dta>")


def read_stata(content: bytes, label: str) -> Sheet:
    """Rows are numbered as Stata numbers its observations, and the variables' names are row 0."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about encodings, which spoil only labels
            frame = pd.read_stata(io.BytesIO(content), convert_categoricals=False)
            labels = _labels(content)
    except Exception as error:  # pandas has no error of its own for a damaged file
        raise DataError(
            f"{label} cannot be opened as a Stata file ({str(error)[:100]}). It may be cut short: save it "
            "again, or use Stata's `export delimited`."
        ) from None
    limits.check_cells(frame.size, label)
    columns = [_labelled(_cells(column), labels.get(str(name))) for name, column in frame.items()]
    rows = [Row(number, list(cells)) for number, cells in enumerate(zip(*columns, strict=True), start=1)]
    filled = [row for row in rows if any(cell != "" for cell in row.cells)]
    return Sheet(label, [Row(0, [str(name) for name in frame.columns]), *filled])


def _labels(content: bytes) -> dict[str, pd.Series]:
    """The variables that have value labels, as those labels."""
    try:
        with pd.read_stata(io.BytesIO(content), iterator=True) as reader:
            if not reader.value_labels():
                return {}
        frame = pd.read_stata(io.BytesIO(content))
    except ValueError:  # two values share a label, so that only the numbers tell them apart
        return {}
    return {str(name): column for name, column in frame.items() if column.dtype == "category"}


def _labelled(cells: list[Cell], labels: pd.Series | None) -> list[Cell]:
    for position, label in enumerate([] if labels is None else labels):
        if isinstance(number := cells[position], float):
            cells[position] = cell = Labelled(number)
            cell.label = tidy(label) if isinstance(label, str) else f"{number:.0f}"
    return cells


def _day(moment: datetime | int | None) -> str:
    """NumPy gives None for a missing date, and a number for one beyond the year 9999."""
    return str(as_cell(moment)) if isinstance(moment, datetime) else str(moment or "")


def _cells(column: pd.Series) -> list[Cell]:
    if column.dtype.kind == "M":
        return [_day(moment) for moment in column.to_numpy().astype("datetime64[ms]").tolist()]
    if column.dtype.kind in "fiu":
        # Through text, so that Stata's four-byte 4.1 is 4.1 and not 4.0999999.
        return [float(str(number)) if number == number else "" for number in column.to_numpy()]
    return ["" if pd.isna(cell) else tidy(str(cell)) for cell in column]
