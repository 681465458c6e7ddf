"""The table that gives an IRIS model its parameters' values and its shocks' sizes."""

import csv
import math
import re
from pathlib import Path

from prism.errors import ModelFileError
from prism.text_files import read_model_text


def find_table(model: Path, named: str | None) -> Path | None:
    if named:
        if not (path := model.parent / Path(named).expanduser()).is_file():
            raise ModelFileError(f"{model.name} takes its parameters from {path}, which is not there.")
        return path
    usual = (
        model.with_name(name)
        for name in (f"{model.stem}_parameters.csv", "parameters.csv", f"{model.stem}.csv")
    )
    return next((path for path in usual if path.is_file()), None)


def read_table(path: Path, known: set[str]) -> dict[str, float]:
    """The `known` names' values, from a row for each name, or from a row of names over a row of values."""
    text = read_model_text(path)
    separator = next(
        (mark for mark in ("\t", ";") if re.search(rf"^\W*\w+\W*?{mark}", text, re.MULTILINE)), ","
    )
    rows = [[cell.strip() for cell in row] for row in csv.reader(text.splitlines(), delimiter=separator)]
    rows = [row for row in rows if any(row)]
    across = next((i for i, row in enumerate(rows[:-1]) if len(known.intersection(row)) > 1), None)
    if across is not None:
        rows = [list(pair) for pair in zip(rows[across], rows[across + 1], strict=False)]
    column = next((i for row in rows for i, cell in enumerate(row) if cell.lower() == "value"), None)
    values: dict[str, float] = {}
    for row in rows:
        if (at := next((i for i, cell in enumerate(row) if cell in known), None)) is None:
            continue
        name, given = row[at], row[at + 1 :] if column is None else row[column : column + 1]
        numbers = [number for cell in given if (number := _number(cell, separator)) is not None]
        if len(numbers) != 1:
            problem = "no number" if not numbers else "several numbers, and no column is headed `value`"
            raise ModelFileError(f"{path}: the row of '{name}' has {problem}. Write it as {name},0.5")
        if values.setdefault(name, numbers[0]) != numbers[0]:
            raise ModelFileError(f"{path} gives '{name}' two values. Delete one.")
    return values


def _number(cell: str, separator: str) -> float | None:
    try:
        number = float(
            cell.replace("−", "-").replace(",", "." if separator != "," or "." not in cell else ",")
        )
    except ValueError:
        return None
    return number if math.isfinite(number) else None
