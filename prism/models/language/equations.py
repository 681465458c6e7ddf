"""The model block, and the blocks that give its steady state."""

from functools import partial

from prism.models.graph import Node
from prism.models.language.expressions import parse_expression
from prism.models.language.model_file import Assignment, Equation, ModelFile
from prism.models.language.source import NAME, Span


def read_model(file: ModelFile, options: dict[str, str], body: list[Span]) -> None:
    file.linear |= "linear" in options
    for statement in body:
        if local := statement.match(rf"#\s*({NAME})\s*="):
            if local[1] in file.declared or local[1] in file.locals:
                raise statement.error(
                    f"the local variable '{local[1]}' has a name already in use. Rename it."
                )
            file.locals[local[1]] = parse_expression(
                statement.after(local), file.graph, partial(_dated, file)
            )
        else:
            file.equations.append(read_equation(file, statement))


def read_equation(file: ModelFile, statement: Span) -> Equation:
    tags, rest = statement.options("[")
    for tag in tags.keys() & {"static", "dynamic", "mcp", "bind", "relax"}:
        raise statement.error(f"the equation tag '{tag}' is not supported. Keep one form of the equation.")
    residual = parse_expression(rest, file.graph, partial(_dated, file), equation=True)
    return Equation(residual, rest.place, " ".join(rest.text.split()), tags)


def read_steady_state(file: ModelFile, options: dict[str, str], body: list[Span]) -> None:
    known = set(file.parameters + file.shocks) | {line.name for line in file.steady_state}

    def scope(name: str, lead: int) -> Node:
        if lead:
            raise LookupError(f"'{name}' has a lead or lag, which a steady state does not. Remove it.")
        if name in file.variables and name not in known:
            raise LookupError(f"'{name}' is used before it has a value. Move its line above this one.")
        if name not in known:
            raise LookupError(file.undeclared(name))
        return file.graph.symbol(name)

    for statement in body:
        name, value = _split_assignment(statement)
        file.steady_state.append(
            Assignment(name, parse_expression(value, file.graph, scope), statement.place)
        )
        known.add(name)


def read_initval(file: ModelFile, options: dict[str, str], body: list[Span]) -> None:
    for statement in body:
        name, value = _split_assignment(statement)
        if name not in file.variables + file.shocks:
            raise statement.error(f"initval sets variables and shocks only, and {file.undeclared(name)}")
        file.calibration.append(Assignment(name, read_number(file, value), statement.place))


def read_number(file: ModelFile, span: Span) -> Node:
    """An expression outside the model block, in the values assigned so far."""

    def scope(name: str, lead: int) -> Node:
        if lead:
            raise LookupError(f"'{name}(...)' is not a built-in function. For a product, write {name}*(...).")
        if name not in file.declared and all(line.name != name for line in file.calibration):
            raise LookupError(file.undeclared(name))
        return file.graph.symbol(name)

    return parse_expression(span, file.graph, scope)


def _split_assignment(statement: Span) -> tuple[str, Span]:
    target = statement.match(rf"({NAME})\s*=")
    if target is None:
        raise statement.error("this is not an assignment. Write one `name = expression;` for each value.")
    return target[1], statement.after(target)


def _dated(file: ModelFile, name: str, lead: int) -> Node:
    if name in file.locals and lead:
        raise LookupError(f"the local variable '{name}' cannot have a lead or lag. Define a second one.")
    if name in file.locals:
        return file.locals[name]
    if name in file.parameters:
        return file.graph.symbol(name)
    if name not in file.variables and name not in file.shocks:
        raise LookupError(file.undeclared(name))
    return file.graph.symbol(name, lead)
