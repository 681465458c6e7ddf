"""Turns a model into a Program, in which only the chosen parameters are left to vary."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from prism.models.graph import ONE, ZERO, Graph, Node, Symbol
from prism.models.language.commands import DRAWS
from prism.models.language.model_file import Equation, ModelFile, stderr_name
from prism.models.linear_form import LAG, LEAD, NOW, SHOCK, Entry, Label, LinearForm, linear_form
from prism.models.model import Model
from prism.models.program import OWN, Program
from prism.models.reduction import peel, without_reporting_block
from prism.models.steady_state import static_jacobian
from prism.models.tape import Recorder
from prism.numerics.arrays import Indices
from prism.numerics.dense import padded

WEDGE = "(wedge)"  # how far the lower bound holds the policy rate above its rule


@dataclass(frozen=True)
class Layout:
    """The names of a result's rows (states, outputs, forward) and columns (states, disturbances, forward)."""

    states: list[Label]
    outputs: list[str]
    disturbances: list[str]  # shocks, the wedge, then the observables that are measured with error
    forward: list[Label]  # empty without foresight
    core: list[Label]


def compile_model(
    model: Model, free: Sequence[str], outputs: Sequence[str], noisy: int, foresight: bool, wedge: int | None
) -> tuple[Program, Layout]:
    """The first `noisy` outputs carry their measurement errors. `wedge` is the number of an equation."""
    model.file.require(DRAWS)
    file = without_reporting_block(model.file, list(outputs))
    graph = file.graph.copy()
    steady = _steady_nodes(model, file, graph, free)
    equations = [equation.residual for equation in file.equations]
    disturbances = list(file.shocks)
    if wedge is not None:
        row = file.equations.index(model.file.equations[wedge])
        equations[row], steady[WEDGE] = _with_wedge(graph, file.equations[row]), ZERO
        disturbances.append(WEDGE)
    form = linear_form(graph, equations, file.variables, disturbances)

    def at_steady_state(nodes: list[Node]) -> list[Node]:
        return graph.substitute(nodes, lambda symbol: steady[symbol.name])

    slopes = at_steady_state([entry.value for entry in form.entries])
    entries = [
        e._replace(value=slope) for e, slope in zip(form.entries, slopes, strict=True) if slope != ZERO
    ]
    form = LinearForm(form.labels, form.shocks, entries)
    measured = [name for name in outputs[:noisy] if steady.get(stderr_name(name), ZERO) != ZERO]
    disturbances = disturbances + measured

    derived = [] if foresight else peel(form)
    # By name, so that simulations do not depend on the order of declarations.
    states = sorted(form.columns_in(LAG), key=form.labels.__getitem__)
    late_rows = {row for row, _ in derived}
    late = [column for _, column in derived]
    core = states + [column for column in range(len(form.labels)) if column not in {*states, *late}]
    place = {column: index for index, column in enumerate(core + late)}
    core_rows = {row: i for i, row in enumerate(r for r in range(len(form.labels)) if r not in late_rows)}
    forward = sorted({e.column for e in entries if e.block == LEAD and e.row in core_rows})
    foreseen = forward if foresight else []
    m, columns = len(states), len(states) + len(disturbances)
    width = padded(columns + len(foreseen))

    def column_in_result(entry: Entry) -> int:
        return m + entry.column if entry.block == SHOCK else place[entry.column]

    def column_in_system(entry: Entry) -> int:
        if entry.block == LEAD:
            return padded(len(core)) + width + forward.index(entry.column)
        return column_in_result(entry) + (0 if entry.block == NOW else padded(len(core)))

    recorder = Recorder(graph)

    def table(rows: Sequence[tuple[int, ...]], length: int) -> Indices:
        """Rows that end in a node, with its register in its place."""
        numbers = np.array(rows, dtype=np.int64).reshape(-1, length)
        numbers[:, -1] = recorder.registers(numbers[:, -1].tolist())
        return numbers

    derived_entries = sorted(
        (place[own], OWN if (e.block, e.column) == (NOW, own) else e.block, column_in_result(e), e.value)
        for row, own in derived
        for e in entries
        if e.row == row
    )
    unknowns = _searched_for(file)
    residuals, means = at_steady_state(equations), [steady[name] for name in outputs]
    search_slopes = static_jacobian(graph, residuals, unknowns) if unknowns else []
    covariance = [_covariance(file, graph, steady, a, b) for a in disturbances for b in disturbances]
    arrays = {
        "inputs": recorder.registers([graph.symbol(name) for name in free]),
        "unknowns": recorder.registers([steady[name] for name in unknowns]),
        "search_tape": recorder.tape([*residuals, *(node for *_, node in search_slopes)] if unknowns else []),
        "search_slopes": table(search_slopes, 3),
        "tape": recorder.tape([*residuals, *slopes, *means, *covariance]),
        "residuals": recorder.registers([] if file.unchecked and file.steady_state else residuals),
        "core": table(
            [(core_rows[e.row], column_in_system(e), e.value) for e in entries if e.row in core_rows], 3
        ),
        "derived": table(derived_entries, 4),
        "means": recorder.registers(means),
        "covariance": recorder.registers(covariance).reshape(len(disturbances), len(disturbances)),
    }
    registers = recorder.initial_registers()
    registers[arrays["unknowns"]] = [model.values[name] for name in unknowns]
    rows = [*states, *(file.variables.index(name) for name in outputs), *foreseen]
    errors = [(m + outputs.index(name), m + disturbances.index(name)) for name in measured]
    program = Program(
        registers=registers,
        forward=np.array([place[column] for column in forward], dtype=np.int64),
        guess=np.zeros((len(forward), padded(m))),
        rows=np.array([place[column] for column in rows], dtype=np.int64),
        errors=np.array(errors, dtype=np.int64).reshape(-1, 2),
        states=m,
        core_size=len(core),
        size=len(form.labels),
        width=width,
        foresight=columns if foresight else -1,
        **arrays,
    )
    state_labels, forward_labels, core_labels = (
        [form.labels[c] for c in part] for part in (states, foreseen, core)
    )
    return program, Layout(state_labels, list(outputs), disturbances, forward_labels, core_labels)


def _with_wedge(graph: Graph, rule: Equation) -> Node:
    """The rule sets a notional rate, the actual one less the wedge, and smooths on that rate's past."""

    def notional(symbol: Symbol) -> Node | None:
        if symbol.name != rule.tags["instrument"] or symbol.lead is None:
            return None
        return graph.subtract(graph.symbol(*symbol), graph.symbol(WEDGE, symbol.lead))

    return graph.substitute([rule.residual], notional)[0]


def _searched_for(file: ModelFile) -> list[str]:
    return [] if file.steady_state or file.drifting else file.variables


def _steady_nodes(model: Model, file: ModelFile, graph: Graph, free: Sequence[str]) -> dict[str, Node]:
    """Every name's steady state, in terms of the free parameters and of any variables to be searched for."""
    nodes = {name: graph.constant(value) for name, value in model.calibration.items()}
    nodes |= {name: graph.symbol(name) for name in [*free, *_searched_for(file)]}
    if file.drifting:  # any point will do, and what the free parameters change comes through the drift
        nodes |= {name: graph.constant(model.values[name]) for name in file.variables}
    # As in Dynare, a stated covariance stays what it is while the sizes are estimated.
    for name in sorted(file.covariances - {*free, *model.overrides}):
        for size in (stderr_name(shock) for shock in file.correlations[name]):
            if size in free:
                ratio = graph.divide(graph.constant(model.calibration[size]), nodes[size])
                nodes[name] = graph.multiply(nodes[name], ratio)
    for line in file.steady_state:
        nodes[line.name] = graph.substitute([line.value], lambda symbol: nodes[symbol.name])[0]
    return nodes


def _covariance(file: ModelFile, graph: Graph, steady: dict[str, Node], a: str, b: str) -> Node:
    correlation = ONE if a == b else ZERO
    for name, pair in file.correlations.items():
        if set(pair) == {a, b}:
            correlation = steady[name]
    sizes = graph.multiply(steady.get(stderr_name(a), ZERO), steady.get(stderr_name(b), ZERO))
    return graph.multiply(correlation, sizes)
