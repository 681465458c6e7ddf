"""The balanced growth path of a linear model whose levels drift, and which therefore has no steady state.

On the path x(t) = x + g t, the equations Σ A(k) x(t + k) + c = 0 need A g = 0 and A x + Σ k A(k) g + c = 0,
where A is the sum of the A(k). Levels that this leaves open stay nearest to where they start.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from prism.models.derivatives import gradient
from prism.models.graph import Graph, Node, Symbol
from prism.models.language.model_file import Equation, ModelFile

_TOLERANCE = 1e-9


class GrowthPath(NamedTuple):
    levels: dict[str, float]  # at time 0
    drifts: dict[str, float]  # a period, of those that have one


def linear_slopes(file: ModelFile, graph: Graph, equation: Equation) -> dict[Symbol, Node] | None:
    """By dated variable and shock; None if the equation is not linear. They are added to `graph`."""

    def varies(symbol: Symbol) -> bool:
        return file.kinds.get(symbol.name) in ("variable", "shock")

    slopes = gradient(graph, equation.residual, varies)
    return None if any(map(varies, graph.symbols_in(slopes.values()))) else slopes


def growth_path(
    file: ModelFile, equations: Sequence[Equation], start: Mapping[str, float]
) -> GrowthPath | None:
    """None unless the equations are linear, and hold on such a path. `start` has every name's value."""
    graph, entries = file.graph.copy(), []
    for row, equation in enumerate(equations):
        if (slopes := linear_slopes(file, graph, equation)) is None:
            return None
        entries += [(row, s, node) for s, node in slopes.items() if file.kinds[s.name] == "variable"]
    names = {name: column for column, name in enumerate(dict.fromkeys(s.name for _, s, _ in entries))}
    nodes = [*(node for *_, node in entries), *(equation.residual for equation in equations)]
    numbers = np.array(graph.evaluate(nodes, lambda symbol: start.get(symbol.name, 0.0)))
    if len(names) != len(equations) or not np.isfinite(numbers).all():
        return None
    A, dated, errors = np.zeros((len(names),) * 2), np.zeros((len(names),) * 2), numbers[len(entries) :]
    for (row, symbol, _), slope in zip(entries, numbers, strict=False):
        A[row, names[symbol.name]] += slope
        dated[row, names[symbol.name]] += slope * (symbol.lead or 0)
    left, sizes, right = np.linalg.svd(A)
    rank = int((sizes > _TOLERANCE * 1e-3 * max(sizes[0], 1)).sum())
    unmet, free = left[:, rank:].T, right[rank:].T
    drifts = free @ np.linalg.lstsq(unmet @ dated @ free, -unmet @ errors, rcond=_TOLERANCE)[0]
    errors = errors + dated @ drifts
    if np.abs(unmet @ errors).max(initial=0) > _TOLERANCE * max(1, np.abs(errors).max()):
        return None
    steps = right[:rank].T @ (left[:, :rank].T @ errors / sizes[:rank])
    return GrowthPath(
        {name: float(start.get(name, 0.0) - steps[column]) for name, column in names.items()},
        {name: float(drifts[column]) for name, column in names.items() if abs(drifts[column]) > _TOLERANCE},
    )
