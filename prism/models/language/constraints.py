"""Occasionally binding constraints: their conditions, and the equations that they switch."""

from dataclasses import replace
from itertools import product

from prism import limits
from prism.errors import ModelFileError, suggest
from prism.models.graph import ONE, ZERO
from prism.models.language.commands import DRAWS
from prism.models.language.equations import read_dated
from prism.models.language.model_file import Assignment, Constraint, Equation, ModelFile, Refusal
from prism.models.language.source import NAME, Span


def switch_name(constraint: str) -> str:
    """The parameter that is one while it binds, as Dynare names it."""
    return f"occbin_{constraint}_bind"


def read_constraints(file: ModelFile, options: dict[str, str], body: list[Span]) -> None:
    name = None
    for line in body:
        word = line.match(r"(bind|relax|error_bind|error_relax)\b")
        if named := line.match(rf"name\s*'({NAME})'\s*$"):
            name = named[1]
            if name in file.constraints or len(file.constraints) == limits.CONSTRAINTS:
                raise line.error(
                    f"there can be {limits.CONSTRAINTS} constraints, each named once. Remove this."
                )
            file.constraints[name] = Constraint(line.place)
        elif name is None or word is None:
            raise line.error("this is not a constraint. Write `name 'ELB'; bind i <= 0; relax i > 0;`.")
        elif not word[1].lower().startswith("error"):  # these only rank guesses that are no solution
            condition = read_dated(file, line.after(word))
            for symbol in file.graph.symbols_in([condition]):
                if symbol.lead or file.kinds[symbol.name] not in ("variable", "parameter"):
                    raise line.error(
                        f"a condition holds this period's variables only. Define one for '{symbol.name}' in "
                        "the model block."
                    )
            old, binds = file.constraints[name], word[1].lower() == "bind"
            file.constraints[name] = replace(old, bind=condition) if binds else replace(old, relax=condition)


def merge_regimes(file: ModelFile) -> None:
    """The versions of an equation become one, in which the switches choose. They are all off by default."""
    for name, constraint in file.constraints.items():
        if constraint.bind is None:
            raise ModelFileError(f"{constraint.place}: '{name}' has no condition. Add `bind ...;`.")
        file.declare(switch_name(name), "parameter")
        file.assign(Assignment(switch_name(name), ZERO, constraint.place))
        problem = "'occbin_constraints' is not supported in estimation or forecasts. Keep one regime"
        advice = "for a lower bound on the rate, tag its rule role='policy_rule'"
        file.refusals.append(Refusal(f"{constraint.place}: {problem}; {advice}.", (DRAWS,), False))
    groups: dict[str | int, list[Equation]] = {}
    for row, equation in enumerate(file.equations):
        switched = equation.tags.keys() & {"bind", "relax"}
        if switched and "name" not in equation.tags:
            raise ModelFileError(f"{equation.place}: a regime's equation needs a name. Add name='...'.")
        groups.setdefault(equation.tags["name"] if switched else row, []).append(equation)
    file.equations = [
        each[0] if isinstance(key, int) else _merged(file, each) for key, each in groups.items()
    ]


def _merged(file: ModelFile, versions: list[Equation]) -> Equation:
    graph, regimes = file.graph, [_regime(file, version) for version in versions]
    names = list(dict.fromkeys(name for regime in regimes for name in regime))
    for states in product((False, True), repeat=len(names)):
        state = dict(zip(names, states, strict=True))
        if (count := sum(regime.items() <= state.items() for regime in regimes)) != 1:
            when = " and ".join(f"{name} {'binds' if binds else 'is slack'}" for name, binds in state.items())
            raise ModelFileError(f"{versions[0]} has {count} versions for when {when}. Give it one.")
    total = ZERO
    for version, regime in zip(versions, regimes, strict=True):
        term = version.residual
        for name, binds in regime.items():
            switch = graph.symbol(switch_name(name))
            term = graph.multiply(switch if binds else graph.subtract(ONE, switch), term)
        total = graph.add(total, term)
    usual = next(
        version for version, regime in zip(versions, regimes, strict=True) if not any(regime.values())
    )
    return replace(usual, residual=total)


def _regime(file: ModelFile, equation: Equation) -> dict[str, bool]:
    regime = {}
    for tag in ("bind", "relax"):
        for name in equation.tags.get(tag, "").replace(",", " ").split():
            if name not in file.constraints or name in regime:
                raise ModelFileError(
                    f"{equation.place}: '{name[:40]}' must be named once here, and in occbin_constraints. "
                    + suggest(name, file.constraints)
                )
            regime[name] = tag == "bind"
    return regime
