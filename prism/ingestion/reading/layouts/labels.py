"""Names of series from their labels, some of which are written once for a group of rows or columns."""

from collections import Counter
from collections.abc import Iterable, Sequence

from prism.ingestion.reading.cells import Cell, Row


def carried_on(labels: Iterable[str]) -> list[str]:
    """Each blank takes the label before it."""
    carried = [""]
    for label in labels:
        carried.append(label or carried[-1])
    return carried[1:]


def filled_down(rows: Sequence[Row], columns: Sequence[int]) -> list[Row]:
    """A row's leading blanks in `columns` take the labels above. A blank after a label is meant."""
    filled: list[Row] = []
    for row in rows:
        cells: list[Cell] = [*row.cells, *[""] * (max(columns, default=0) + 1 - len(row.cells))]
        for j in columns if filled else ():
            if cells[j] != "":
                break
            cells[j] = filled[-1].at(j)
        filled.append(Row(row.number, cells))
    return filled


def joined(columns: Sequence[Sequence[str]]) -> list[str]:
    return [".".join(filter(None, parts)) for parts in zip(*columns, strict=True)]


def shortest(columns: Sequence[Sequence[str]]) -> list[str]:
    """Names that tell rows apart as well as all the labels do, without the longest labels if possible."""
    kept, count = dict(enumerate(columns)), len(set(joined(columns)))
    for j in sorted(kept, key=lambda j: -max(map(len, columns[j]))):
        rest = {k: labels for k, labels in kept.items() if k != j}
        if all(names := joined(list(rest.values()))) and len(set(names)) == count:
            kept = rest
    return joined(list(kept.values()))


def repeated(names: Iterable[str]) -> set[str]:
    return {name for name, count in Counter(map(str.upper, names)).items() if count > 1}
