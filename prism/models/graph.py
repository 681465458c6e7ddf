"""Expressions as numbered nodes of one graph, in which equal expressions are the same node.

A node comes after its arguments, so every pass is a loop, and no model is too deep for Python's stack.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from prism.models import operations as op

Node = int
ZERO, ONE = 0, 1


class Symbol(NamedTuple):
    name: str
    lead: int | None = 0  # negative for a lag; None for the steady state


class Graph:
    def __init__(self) -> None:
        self.nodes: list[tuple[int, Node, Node]] = []  # operation and arguments
        self.constants: dict[Node, float] = {}
        self.symbols: dict[Node, Symbol] = {}
        self._known: dict[object, Node] = {}
        self.constant(0.0)
        self.constant(1.0)

    def copy(self) -> "Graph":
        """A graph with the same node numbers, to add to without touching this one."""
        other = Graph()
        other.nodes, other._known = list(self.nodes), dict(self._known)
        other.constants, other.symbols = dict(self.constants), dict(self.symbols)
        return other

    def constant(self, value: float) -> Node:
        node = self._intern(float(value), (op.CONSTANT, ZERO, ZERO))
        self.constants[node] = float(value)
        return node

    def symbol(self, name: str, lead: int | None = 0) -> Node:
        node = self._intern(Symbol(name, lead), (op.SYMBOL, ZERO, ZERO))
        self.symbols[node] = Symbol(name, lead)
        return node

    def apply(self, operation: int, a: Node, b: Node = ZERO) -> Node:
        if a in self.constants and b in self.constants:
            with np.errstate(all="ignore"):
                left, right = np.float64(self.constants[a]), np.float64(self.constants[b])
                return self.constant(op.apply(operation, left, right))
        if operation in (op.ADD, op.MULTIPLY) and a < b:
            a, b = b, a
        simpler = self._simplify(operation, a, b)
        return self._intern((operation, a, b), (operation, a, b)) if simpler is None else simpler

    def add(self, a: Node, b: Node) -> Node:
        return self.apply(op.ADD, a, b)

    def subtract(self, a: Node, b: Node) -> Node:
        return self.apply(op.SUBTRACT, a, b)

    def multiply(self, a: Node, b: Node) -> Node:
        return self.apply(op.MULTIPLY, a, b)

    def divide(self, a: Node, b: Node) -> Node:
        return self.apply(op.DIVIDE, a, b)

    def negate(self, a: Node) -> Node:
        return self.apply(op.NEGATE, a)

    def needed_for(self, roots: Iterable[Node]) -> list[Node]:
        """The roots and all that they are made of, in an order in which they can be computed."""
        seen = set(roots)
        waiting = list(seen)
        while waiting:
            for argument in self.nodes[waiting.pop()][1:]:
                if argument not in seen:
                    seen.add(argument)
                    waiting.append(argument)
        return sorted(seen)

    def symbols_in(self, roots: Iterable[Node]) -> list[Symbol]:
        return [self.symbols[node] for node in self.needed_for(roots) if node in self.symbols]

    def substitute(self, roots: Sequence[Node], replace: Callable[[Symbol], Node | None]) -> list[Node]:
        """The roots, with each symbol for which `replace` gives a node replaced by it."""
        new: dict[Node, Node] = {}
        for node in self.needed_for(roots):
            operation, a, b = self.nodes[node]
            if operation > op.SYMBOL:
                new[node] = self.apply(operation, new[a], new[b])
            else:
                replacement = replace(self.symbols[node]) if operation == op.SYMBOL else None
                new[node] = node if replacement is None else replacement
        return [new[root] for root in roots]

    def evaluate(self, roots: Sequence[Node], value_of: Callable[[Symbol], float]) -> list[float]:
        values: dict[Node, np.float64] = {}
        with np.errstate(all="ignore"):
            for node in self.needed_for(roots):
                operation, a, b = self.nodes[node]
                if operation == op.CONSTANT:
                    values[node] = np.float64(self.constants[node])
                elif operation == op.SYMBOL:
                    values[node] = np.float64(value_of(self.symbols[node]))
                else:
                    values[node] = np.float64(op.apply(operation, values[a], values[b]))
        return [float(values[root]) for root in roots]

    def _intern(self, key: object, content: tuple[int, Node, Node]) -> Node:
        if key not in self._known:
            self._known[key] = len(self.nodes)
            self.nodes.append(content)
        return self._known[key]

    def _simplify(self, operation: int, a: Node, b: Node) -> Node | None:
        if operation in (op.ADD, op.SUBTRACT) and b == ZERO:
            return a
        if operation in (op.MULTIPLY, op.DIVIDE, op.POWER) and b == ONE:
            return a
        if (operation == op.MULTIPLY and b == ZERO) or (operation == op.DIVIDE and a == ZERO):
            return ZERO
        if operation == op.SUBTRACT and a == ZERO:
            return self.negate(b)
        if operation == op.NEGATE and self.nodes[a][0] == op.NEGATE:
            return self.nodes[a][1]
        if operation == op.POWER and b == ZERO:
            return ONE
        if operation == op.POWER and self.constants.get(b) == 2:
            return self.multiply(a, a)
        return None
