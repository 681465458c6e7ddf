"""A model's derivatives as A x(t-1) + B x(t) + C x(t+1) + D e(t) = 0, in deviations from the steady state.

Longer leads and lags, and those of shocks, become extra entries of x.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from prism import limits
from prism.errors import ModelFileError
from prism.models.derivatives import gradient
from prism.models.graph import ONE, Graph, Node
from prism.numerics.arrays import Array

LAG, NOW, LEAD, SHOCK = range(4)

Label = tuple[str, int]  # ("pi", -2) is the entry of x(t) that holds pi(t-2)


class Entry(NamedTuple):
    row: int
    block: int  # LAG, NOW, LEAD or SHOCK
    column: int
    value: Node


@dataclass(frozen=True)
class LinearForm:
    labels: list[Label]
    shocks: list[str]
    entries: list[Entry]

    def columns_in(self, block: int) -> list[int]:
        return sorted({entry.column for entry in self.entries if entry.block == block})

    def matrices(self, values: Sequence[float] | Array) -> tuple[Array, Array, Array, Array]:
        """A, B, C and D, given the value of each entry."""
        n = len(self.labels)
        blocks = np.zeros((n, n)), np.zeros((n, n)), np.zeros((n, n)), np.zeros((n, len(self.shocks)))
        for entry, value in zip(self.entries, values, strict=True):
            blocks[entry.block][entry.row, entry.column] = value
        return blocks


def linear_form(graph: Graph, equations: list[Node], variables: list[str], shocks: list[str]) -> LinearForm:
    """The model's own equations and variables keep their order, and come first."""
    columns = {(name, 0): index for index, name in enumerate(variables)}
    entries: list[Entry] = []
    minus_one, dated = graph.negate(ONE), {*variables, *shocks}

    def column(name: str, offset: int) -> int:
        step = 1 if offset > 0 else -1
        for distance in range(0, offset + step, step):
            if (name, distance) in columns:
                continue
            new = columns[name, distance] = len(columns)
            entries.append(Entry(new, NOW, new, minus_one))
            if distance == 0:
                entries.append(Entry(new, SHOCK, shocks.index(name), ONE))
            else:
                entries.append(Entry(new, NOW + step, columns[name, distance - step], ONE))
        if len(columns) > limits.LINEAR_FORM:
            raise ModelFileError(
                f"With its leads and lags the model exceeds {limits.LINEAR_FORM} variables. Shorten them."
            )
        return columns[name, offset]

    for row, equation in enumerate(equations):
        slopes = gradient(graph, equation, lambda symbol: symbol.name in dated and symbol.lead is not None)
        for (name, lead), slope in slopes.items():
            if lead:
                step = 1 if lead > 0 else -1
                entries.append(Entry(row, NOW + step, column(name, lead - step), slope))
            elif name in shocks:
                entries.append(Entry(row, SHOCK, shocks.index(name), slope))
            else:
                entries.append(Entry(row, NOW, column(name, 0), slope))
    return LinearForm(list(columns), shocks, entries)
