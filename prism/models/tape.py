"""Runs a graph's arithmetic from a list of instructions, so that no model needs compiling."""

from collections.abc import Sequence

import numpy as np

from prism.models import operations as op
from prism.models.graph import Graph, Node
from prism.numerics.arrays import Array, Indices
from prism.numerics.compiling import compiled

_apply = compiled(op.apply)


class Recorder:
    """Gives each node in use a register, and writes the instructions that fill them."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._registers: dict[Node, int] = {}

    def registers(self, nodes: Sequence[Node]) -> Indices:
        return np.array([self._registers.setdefault(n, len(self._registers)) for n in nodes], dtype=np.int64)

    def tape(self, roots: Sequence[Node]) -> Indices:
        """Rows of (operation, result, first argument, second argument)."""
        rows = [
            (operation, *self.registers([node, a, b]))
            for node in self._graph.needed_for(roots)
            for operation, a, b in [self._graph.nodes[node]]
            if operation > op.SYMBOL
        ]
        return np.array(rows, dtype=np.int64).reshape(-1, 4)

    def initial_registers(self) -> Array:
        return np.array([self._graph.constants.get(node, np.nan) for node in self._registers])


@compiled
def run(tape: Indices, registers: Array) -> None:
    for row in range(tape.shape[0]):
        operation, a, b = tape[row, 0], registers[tape[row, 2]], registers[tape[row, 3]]
        # Products are half of any tape, and worth sparing a call.
        registers[tape[row, 1]] = a * b if operation == op.MULTIPLY else _apply(operation, a, b)
