"""From the equations as they are written to the plain stationary system that the solvers take."""

import math
from collections.abc import Callable, Mapping
from dataclasses import astuple, replace

import numpy as np

from prism import limits
from prism.errors import ModelFileError
from prism.models import operations as op
from prism.models.balanced_growth import growth_path
from prism.models.calibration import assigned_values
from prism.models.graph import ONE, ZERO, Node, Symbol
from prism.models.language.commands import DETERMINISTIC
from prism.models.language.constraints import merge_regimes
from prism.models.language.model_file import CLOCK, Assignment, Equation, ModelFile, stderr_name
from prism.models.language.policy import PLANNERS, add_planner
from prism.models.language.steady_file import inline_computed_parameters

_OTHER_TREND_LEVEL = 1.25  # arbitrary: on a balanced path, the equations hold at any level of the trends


def rewrite(file: ModelFile, overrides: Mapping[str, float] | None = None) -> None:
    if not file.strict:
        _drop_unused_variables(file)
    merge_regimes(file)
    _observe_logs(file)
    for name, value, place in map(astuple, file.added):
        file.equations.append(Equation(file.graph.subtract(file.graph.symbol(name), value), place, name, {}))
    _shift_predetermined(file)
    _detrend(file)
    _pair_static_with_dynamic(file)
    add_planner(file)
    _add_observation_trends(file)
    _extend_steady_state(file)
    _carry_drift(file, overrides or {})
    if file.steady_guess:
        inline_computed_parameters(file)
    _take_logs_of_negatives(file, overrides or {})


def _drop_unused_variables(file: ModelFile) -> None:
    nodes = [equation.residual for equation in file.equations] + [line.value for line in file.added]
    used = {symbol.name for symbol in file.graph.symbols_in(nodes)} | set(file.observables)
    for name in [name for name in file.variables if name not in used]:
        file.variables.remove(name)
        file.constants.add(name)
        file.skipped.append(f"the variable {name}, which no equation uses")


def _stated_values(file: ModelFile, overrides: Mapping[str, float]) -> dict[str, float]:
    values = assigned_values(file, overrides)[0]
    for line in file.steady_state or file.steady_guess:
        values[line.name] = file.graph.evaluate([line.value], lambda s: values.get(s.name, 0.0))[0]
    return values


def _carry_drift(file: ModelFile, overrides: Mapping[str, float]) -> None:
    """Gives a linear model whose levels drift a steady state, and a state that carries the drift.

    Each equation F(x) = 0 becomes F(x) = (1 - step) F(steady state). With step at its steady state of 0, any
    point solves it. The filter starts step at 1, where it stays, and there the equation is the user's own.
    """
    if file.command(*DETERMINISTIC, "occbin_solver", *PLANNERS):
        return  # a deterministic path needs no steady state, and a planner's is another problem
    values = _stated_values(file, overrides)
    values |= {name: values[name] + 1e-3 for name in file.priors if values.get(name) == 0}  # it may drift yet
    values |= {name: 0.5 for name in file.priors if math.isnan(values.get(name, 0))}
    residuals = file.graph.evaluate([e.residual for e in file.equations], lambda s: values.get(s.name, 0.0))
    if not any(residuals) or len(residuals) > limits.VARIABLES:  # a steady state as it is, or to be refused
        return
    if (path := growth_path(file, file.equations, values)) is None or not path.drifts:
        return
    graph, step, place = file.graph, CLOCK[1], file.equations[0].place
    file.drifting = list(file.equations)
    file.steady_guess, file.steady_state = file.steady_state or file.steady_guess, []
    rest = graph.subtract(ONE, graph.symbol(step, -1))
    file.equations = [
        replace(e, residual=graph.subtract(e.residual, graph.multiply(rest, file.shifted(e.residual, None))))
        for e in file.equations
    ]
    if not file.observation_trends:
        _add_clock(file, step, graph.symbol(step, -1), place)


def _add_clock(file: ModelFile, name: str, motion: Node, place: str) -> None:
    if name in file.kinds:
        raise ModelFileError(f"{place}: a model with trends needs the name '{name}'. Rename yours.")
    file.declare(name, "variable")
    file.added.append(Assignment(name, ZERO, place))
    # Adding its own steady state pins that at zero, which the law of motion alone would leave open.
    own = file.graph.add(file.graph.symbol(name), file.graph.symbol(name, None))
    file.equations.append(Equation(file.graph.subtract(own, motion), place, name, {}))


def _take_logs_of_negatives(file: ModelFile, overrides: Mapping[str, float]) -> None:
    """In MATLAB, log(-x) is log(x) + πi. That is allowed where the term drops out: log(d) - log(d_ss)."""
    graph, residuals = file.graph, [equation.residual for equation in file.equations]
    lines = file.steady_state or file.steady_guess
    roots = residuals + [line.value for line in lines]
    if not (logs := [node for node in graph.needed_for(roots) if graph.nodes[node][0] == op.LOG]):
        return
    values = _stated_values(file, overrides)
    arguments = graph.evaluate([graph.nodes[node][1] for node in logs], lambda s: values.get(s.name, 0.0))
    if not (negative := {node for node, argument in zip(logs, arguments, strict=True) if argument < 0}):
        return

    def turned(added: Node) -> list[Node]:
        new: dict[Node, Node] = {}
        for node in graph.needed_for(roots):
            operation, a, b = graph.nodes[node]
            if node in negative:
                new[node] = graph.add(graph.apply(op.LOG, graph.negate(new[a])), added)
            else:
                new[node] = graph.apply(operation, new[a], new[b]) if operation > op.SYMBOL else node
        return [new[root] for root in roots]

    # Away from the steady state too, where the term could hide behind a factor of zero.
    near = {node: 1 + 1e-3 * math.sin(node) for node in graph.symbols}

    def at(symbol: Symbol) -> float:
        return np.nan_to_num(values.get(symbol.name, 0.0)) * near[graph.symbol(*symbol)] + 1e-9

    real = turned(ZERO)
    gaps = np.subtract(graph.evaluate(real, at), graph.evaluate(turned(ONE), at))
    kept = [new if abs(gap) < 1e-12 else old for old, new, gap in zip(roots, real, gaps, strict=True)]
    file.equations = [replace(e, residual=r) for e, r in zip(file.equations, kept, strict=False)]
    lines[:] = [replace(line, value=v) for line, v in zip(lines, kept[len(residuals) :], strict=True)]


def _shift_predetermined(file: ModelFile) -> None:
    if file.predetermined:
        file.equations = file.substituted(
            lambda s: file.shifted(file.graph.symbol(*s), -1) if s.name in file.predetermined else None
        )


def _detrend(file: ModelFile) -> None:
    """Each variable is divided by its deflator, and each trend is one today."""
    if not (file.growth_factors or file.deflators):
        return
    graph = file.graph
    for name, (deflator, logged) in reversed(file.deflators.items()):  # a deflator may use earlier variables

        def with_trend(
            s: Symbol, name: str = name, by: Node = deflator, logged: bool = logged
        ) -> Node | None:
            if s.name != name:
                return None
            return graph.apply(op.ADD if logged else op.MULTIPLY, graph.symbol(*s), file.shifted(by, s.lead))

        file.equations = file.substituted(with_trend)
    file.at_other_trend = file.substituted(_trends_at(file, _OTHER_TREND_LEVEL))
    file.equations = file.substituted(_trends_at(file, 1.0))


def _trends_at(file: ModelFile, level: float) -> Callable[[Symbol], Node | None]:
    graph = file.graph

    def dated(symbol: Symbol) -> Node | None:
        if symbol.name not in file.growth_factors:
            return None
        (growth, logged), lead = file.growth_factors[symbol.name], symbol.lead or 0
        forward, back = (op.ADD, op.SUBTRACT) if logged else (op.MULTIPLY, op.DIVIDE)
        value = graph.constant(math.log(level) if logged else level)
        for date in range(min(lead, 0) + 1, max(lead, 0) + 1):
            value = graph.apply(forward if lead > 0 else back, value, file.shifted(growth, date))
        return value

    return dated


def _pair_static_with_dynamic(file: ModelFile) -> None:
    """A constant makes each [dynamic] equation its [static] partner in the steady state. Slopes stay."""
    static, dynamic = ([e for e in file.equations if tag in e.tags] for tag in ("static", "dynamic"))
    if len(static) != len(dynamic):
        raise ModelFileError(
            f"{(static + dynamic)[0].place}: there are {len(static)} [static] and {len(dynamic)} [dynamic] "
            "equations. Give each a partner of the other kind."
        )
    graph, partners = file.graph, iter(static)
    file.equations = [e for e in file.equations if "static" not in e.tags]
    for row, equation in enumerate(file.equations):
        if "dynamic" in equation.tags:
            gap = file.shifted(graph.subtract(next(partners).residual, equation.residual), None)
            file.equations[row] = replace(equation, residual=graph.add(equation.residual, gap))


def _observe_logs(file: ModelFile) -> None:
    """With estimation(loglinear), the data are compared with the logs of the observed variables."""
    option = (file.estimation or {}).get("loglinear")
    if option is None:
        return
    sized = {line.name for line in file.calibration} | file.priors.keys()
    if noisy := [name for name in file.observables if stderr_name(name) in sized]:
        raise ModelFileError(
            f"{option.place}: 'loglinear' with a measurement error on '{noisy[0]}' is not supported. "
            "Remove the option, and observe variables that are defined as logs."
        )
    for name in file.observables:
        log = file.add_variable(
            f"log_{name}", file.graph.apply(op.LOG, file.graph.symbol(name)), option.place
        )
        file.logs[log] = name
        if name in file.observation_trends:
            file.observation_trends[log] = file.observation_trends.pop(name)
    file.observables = list(file.logs)


def _add_observation_trends(file: ModelFile) -> None:
    """Two states count the quarters, and each trending observable takes its trend in.

    No shock moves them, so they change no response. The filter starts them at time 0 with a step of 1.
    """
    if not file.observation_trends:
        return
    graph, place = file.graph, next(iter(file.observation_trends.values())).place
    for name, line in file.observation_trends.items():
        if name not in file.observables:
            raise ModelFileError(
                f"{line.place}: '{name}' has a trend, but is not observed. Add it to varobs."
            )
    time, step = (graph.symbol(name, -1) for name in CLOCK)

    def without_trend(symbol: Symbol) -> Node | None:
        if symbol.name not in file.observation_trends or symbol.lead is None:
            return None
        date = graph.add(time, graph.multiply(graph.constant(symbol.lead + file.first_time), step))
        slope = file.observation_trends[symbol.name].value
        return graph.subtract(graph.symbol(*symbol), graph.multiply(slope, date))

    file.equations = file.substituted(without_trend)
    for name, motion in zip(CLOCK, (graph.add(time, step), step), strict=True):
        _add_clock(file, name, motion, place)


def _extend_steady_state(file: ModelFile) -> None:
    """The variables that were added get their steady state, or their starting value, from their formulas."""

    def undated(symbol: Symbol) -> Node:
        trend = file.growth_factors.get(symbol.name)
        return file.graph.symbol(symbol.name) if trend is None else ZERO if trend.logged else ONE

    values = file.graph.substitute([line.value for line in file.added], undated)
    lines = file.steady_state or file.steady_guess
    lines.extend(replace(line, value=value) for line, value in zip(file.added, values, strict=True))
