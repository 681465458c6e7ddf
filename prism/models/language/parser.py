"""Reads a model file, statement by statement."""

import re
from collections.abc import Callable
from dataclasses import replace

from prism.errors import ModelFileError, suggest
from prism.models.graph import Node, Symbol
from prism.models.language import equations, stochastics
from prism.models.language.expressions import FUNCTION_NAMES
from prism.models.language.model_file import Assignment, ModelFile
from prism.models.language.policy_tags import complete_policy_tags
from prism.models.language.source import NAME, Source, Span

_BLOCKS: dict[str, Callable[[ModelFile, dict[str, str], list[Span]], None]] = {
    "model": equations.read_model,
    "steady_state_model": equations.read_steady_state,
    "initval": equations.read_initval,
    "shocks": stochastics.read_shocks,
    "shock_groups": stochastics.read_shock_groups,
    "estimated_params": stochastics.read_estimated_params,
    "estimated_params_init": stochastics.read_estimated_params_init,
    "estimated_params_bounds": stochastics.read_estimated_params_bounds,
}
_DECLARATIONS = ("var", "varexo", "parameters")
_LISTS = ("varobs", "predetermined_variables")
_SOLVING_COMMANDS = ("stoch_simul", "estimation", "calib_smoother", "identification")
_OTHER_COMMANDS = ("steady", "check", "resid", "model_diagnostics", "shock_decomposition", "forecast")
_KEYWORDS = (*_BLOCKS, *_DECLARATIONS, *_LISTS, *_SOLVING_COMMANDS, *_OTHER_COMMANDS)


def parse_model(source: Source, file_name: str) -> ModelFile:
    file = ModelFile()
    rest = source.whole()
    in_force: list[Assignment] | None = None
    while rest:
        statement, rest = _next_statement(rest)
        if not statement:
            continue
        word = statement.match(NAME)
        keyword = word[0].lower() if word else ""
        if assigned := statement.match(rf"({NAME})\s*="):
            _assign(file, assigned[1], statement.after(assigned))
        elif word is None or keyword not in _KEYWORDS:
            found = statement.text.split()[0][:40]
            raise statement.error(f"'{found}' is not a supported statement. {suggest(found, _KEYWORDS)}")
        elif keyword in _BLOCKS:
            options, surplus = statement.after(word).options()
            if surplus:
                raise statement.error(f"the ';' after '{keyword}' is missing. Add it.")
            body, rest = _block(statement, rest)
            _BLOCKS[keyword](file, options, body)
        elif keyword in _DECLARATIONS:
            _declare(file, keyword, statement.after(word))
        elif keyword in _LISTS:
            _list_variables(file, keyword, statement.after(word))
        else:
            file.skipped.append(keyword)
            if keyword in _SOLVING_COMMANDS and in_force is None:
                in_force = list(file.calibration)
    file.calibration = file.calibration if in_force is None else in_force
    _shift_predetermined(file)
    check_model(file, file_name)
    complete_policy_tags(file)
    return file


def check_model(file: ModelFile, file_name: str) -> None:
    if not file.equations:
        raise ModelFileError(f"{file_name} has no equations. Put them between `model;` and `end;`.")
    used = {symbol.name for symbol in file.graph.symbols_in(e.residual for e in file.equations)}
    if unused := [name for name in file.variables if name not in used]:
        raise ModelFileError(
            f"{file_name}: no equation uses {', '.join(unused)}. Add the equation, or remove it from var."
        )
    if len(file.equations) != len(file.variables):
        raise ModelFileError(
            f"{file.equations[0].place}: the model has {len(file.equations)} equations for "
            f"{len(file.variables)} variables. Write one equation for each name in var."
        )


def _next_statement(rest: Span) -> tuple[Span, Span]:
    statement = next(rest.split(";"))
    if statement.end == rest.end:
        raise statement.error("this statement does not end. Add a ';'.")
    return statement, Span(rest.source, statement.end + 1, rest.end)


def _block(opening: Span, rest: Span) -> tuple[list[Span], Span]:
    body = []
    while rest:
        statement, rest = _next_statement(rest)
        if statement.match(r"end\s*$"):
            return body, rest
        if statement.text.split()[-1:] == ["end"]:
            raise statement.error("the ';' before `end` is missing. Add it.")
        if statement.match(rf"({'|'.join(_BLOCKS)})\s*(\([^()]*\))?\s*$"):
            break
        if statement:
            body.append(statement)
    raise opening.error("this block is never closed. Add `end;`.")


def _assign(file: ModelFile, name: str, value: Span) -> None:
    if name in file.variables + file.shocks:
        raise value.error(f"'{name}' is not a parameter. Give its value in an initval block.")
    file.calibration.append(Assignment(name, equations.read_number(file, value), value.place))


def _declare(file: ModelFile, keyword: str, rest: Span) -> None:
    names = {"var": file.variables, "varexo": file.shocks, "parameters": file.parameters}[keyword]
    if rest.match(r"\("):
        raise rest.error(f"options on '{keyword}' are not supported. Write the model in stationary form.")
    taken = set(file.declared)
    while rest:
        entry = rest.match(rf",?\s*({NAME})\s*(\$[^$]*\$)?")
        if entry is None:
            raise rest.error(f"'{rest.text.split()[0][:40]}' is not a name. Is the ';' before it missing?")
        name = entry[1]
        if name.lower() in (*FUNCTION_NAMES, *_DECLARATIONS, *_BLOCKS, "inf", "nan"):
            raise rest.error(f"'{name}' is a word of the language. Rename it, or add the ';' before it.")
        if name in taken:
            raise rest.error(f"'{name}' is declared twice. Remove one, or add the ';' before it.")
        options, rest = rest.after(entry).options()
        names.append(name)
        taken.add(name)
        if "long_name" in options:
            file.long_names[name] = options["long_name"]


def _list_variables(file: ModelFile, keyword: str, rest: Span) -> None:
    for name in re.findall(r"[^\s,]+", rest.text):
        if name not in file.variables:
            raise rest.error(f"'{name}' is not declared in var. {suggest(name, file.variables)}")
        if keyword == "predetermined_variables":
            file.predetermined.add(name)
        elif name not in file.observables:
            file.observables.append(name)


def _shift_predetermined(file: ModelFile) -> None:
    def earlier(symbol: Symbol) -> Node | None:
        if symbol.name not in file.predetermined or symbol.lead is None:
            return None
        return file.graph.symbol(symbol.name, symbol.lead - 1)

    if file.predetermined:
        residuals = file.graph.substitute([equation.residual for equation in file.equations], earlier)
        file.equations = [replace(e, residual=r) for e, r in zip(file.equations, residuals, strict=True)]
