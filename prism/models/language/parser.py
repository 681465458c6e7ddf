"""Reads a model file, statement by statement."""

import re
from collections.abc import Callable

from prism.errors import ModelFileError
from prism.models.language import declarations, equations, keywords, stochastics
from prism.models.language.matlab import MatlabReader, assigned
from prism.models.language.model_file import Assignment, ModelFile, Option
from prism.models.language.rewriting import rewrite
from prism.models.language.source import NAME, Source, Span
from prism.models.language.steady_file import read_steady_file, read_steady_state_model

MAX_VARIABLES = 3000

_BLOCKS: dict[str, Callable[[ModelFile, dict[str, str], list[Span]], None]] = {
    "model": equations.read_model,
    "steady_state_model": read_steady_state_model,
    "initval": equations.read_initval,
    "shocks": stochastics.read_shocks,
    "shock_groups": stochastics.read_shock_groups,
    "estimated_params": stochastics.read_estimated_params,
    "estimated_params_init": stochastics.read_estimated_params_init,
    "estimated_params_bounds": stochastics.read_estimated_params_bounds,
    "observation_trends": stochastics.read_observation_trends,
}
_COMMANDS = keywords.COMMANDS | keywords.SOLVING | keywords.REFUSED_BEFORE_SOLVING.keys()
_KEYWORDS = frozenset(
    [*_BLOCKS, *declarations.KEYWORDS, *_COMMANDS, *keywords.BLOCKS, *keywords.REFUSED, "verbatim"]
)
_REFUSED = re.compile(rf"^[ \t]*({'|'.join(keywords.REFUSED)})\b(?![ \t]*=)", re.MULTILINE)
_LATER = "values set after the first solving command"


def parse_model(source: Source, file_name: str, steady_file: Source | None = None) -> ModelFile:
    """`steady_file` is the MATLAB function that Dynare would call for the steady state."""
    reader, rest = _Reader(), source.whole()
    # Looked for first, because what leads up to it may make no sense without it.
    if refused := _REFUSED.search(source.text):
        raise rest.error(f"'{refused[1]}' is not supported. {keywords.REFUSED[refused[1]]}.", refused.start())
    while rest:
        rest = reader.read_next(rest.stripped())
    file = reader.file
    if "vcov" in file.unknown and not any(line.name.startswith("stderr_") for line in file.calibration):
        raise ModelFileError(
            f"{file.unknown['vcov']}: Dynare++'s 'vcov' is not supported. Use a shocks block."
        )
    if steady_file is not None:
        read_steady_file(file, steady_file.whole())
    rewrite(file)
    check_model(file, file_name)
    return file


def check_model(file: ModelFile, file_name: str) -> None:
    if not file.equations:
        raise ModelFileError(f"{file_name} has no equations. Put them between `model;` and `end;`.")
    if len(file.variables) > MAX_VARIABLES:
        raise ModelFileError(f"{file_name} has more than {MAX_VARIABLES} variables. Make the model smaller.")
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


class _Reader:
    def __init__(self) -> None:
        self.file = ModelFile()
        self._matlab = MatlabReader(self.file, _KEYWORDS)
        self._solved = False
        self._endval: Span | None = None

    def read_next(self, rest: Span) -> Span:
        """As in Dynare, a line that starts with neither a keyword nor a declared name is MATLAB."""
        if empty := rest.match(";"):
            return rest.after(empty)
        word = rest.match(NAME)
        name = word[0] if word else ""
        if name in self.file.kinds and rest.match(rf"{NAME}\s*(=|\.)"):
            return self._assign(name, rest)
        if word is None or name.lower() not in _KEYWORDS or rest.match(rf"{NAME}\s*[=.]"):
            return self._matlab.read_line(rest, self._solved)
        statement, rest = _next_statement(rest)
        return self._obey(name.lower(), statement, statement.after(word), rest)

    def _obey(self, keyword: str, statement: Span, arguments: Span, rest: Span) -> Span:
        refused = keywords.REFUSED if self._solved else keywords.REFUSED | keywords.REFUSED_BEFORE_SOLVING
        if keyword in refused:
            raise statement.error(f"'{keyword}' is not supported. {refused[keyword]}.")
        skipped = keyword in keywords.BLOCKS or (
            self._solved and keyword in ("shocks", "initval", "homotopy_setup")
        )
        if not (
            skipped or keyword in (*keywords.COMMANDS, "verbatim") or (self._solved and keyword in _COMMANDS)
        ):
            self._matlab.require_unconditional(statement)
        if keyword == "verbatim":
            return self._verbatim(statement, rest)
        if keyword in declarations.KEYWORDS:
            declarations.read_declaration(self.file, keyword, arguments)
        elif keyword in _BLOCKS or skipped:
            options, surplus = arguments.options()
            if surplus:
                raise statement.error(f"the ';' after '{keyword}' is missing. Add it.")
            body, rest = _block(statement, rest)
            if skipped:
                self.file.skipped.append(keyword if keyword in keywords.BLOCKS else _LATER)
                self._endval = statement if keyword == "endval" else self._endval
            else:
                _BLOCKS[keyword](self.file, options, body)
        else:
            self._command(keyword, statement, arguments)
        return rest

    def _assign(self, name: str, rest: Span) -> Span:
        if prior := rest.match(rf"{NAME}\s*\.\s*(prior|options|subsamples)\b"):
            raise rest.error(f"'{name}.{prior[1]}' is not supported. State the prior in estimated_params.")
        if self._solved:
            self.file.skipped.append(_LATER)
            return self._matlab.read_line(rest, solved=True)
        statement, rest = _next_statement(rest)
        self._matlab.require_unconditional(statement)
        formula = assigned(statement)[1]
        if self.file.kinds[name] != "parameter" or formula is None:
            raise statement.error(f"'{name}' is not a parameter. Give its value in an initval block.")
        self.file.assign(Assignment(name, equations.read_number(self.file, formula), statement.place))
        return rest

    def _command(self, keyword: str, statement: Span, arguments: Span) -> None:
        file = self.file
        given, surplus = arguments.options()
        options = {key.lower(): Option(value, statement.place) for key, value in given.items()}
        if "=" in surplus.text or any(
            word.lower() in _KEYWORDS - file.kinds.keys() for word in surplus.words
        ):
            raise statement.error(f"the ';' after '{keyword}' is missing. Add it.")
        file.skipped.append(keyword)
        if keyword == "estimation" and file.estimation is None:
            file.estimation = ({"loglinear": file.loglinear} if file.loglinear else {}) | options
            file.skipped += [f"its option {name}" for name in keywords.UNUSED_OPTIONS if name in options]
        if keyword in ("steady", "check") and not self._solved:
            computed = [
                *file.variables,
                *(line.name for line in file.steady_state if line.name in file.kinds),
            ]
            file.unknown |= dict.fromkeys(computed, statement.place)
        if keyword in keywords.SOLVING and not self._solved:
            self._solved = True
            if "partial_information" in options:
                raise statement.error(
                    "'partial_information' is not supported. Remove it, or use EXPECTATION."
                )
            if self._endval is not None and keyword not in keywords.DETERMINISTIC:
                raise self._endval.error(f"'endval' before '{keyword}' is not supported. Use initval alone.")
            file.loglinear = options.get("loglinear") if keyword == "stoch_simul" else None

    def _verbatim(self, opening: Span, rest: Span) -> Span:
        while rest:
            if end := rest.match(r"end\s*;"):
                return rest.after(end)
            rest = self._matlab.read_line(rest, self._solved)
        raise opening.error("this block is never closed. Add `end;`.")


def _next_statement(rest: Span) -> tuple[Span, Span]:
    statement = next(rest.split(";"))
    if statement.end == rest.end:
        raise statement.error("this statement does not end. Add a ';'.")
    return statement, Span(rest.source, statement.end + 1, rest.end)


def _block(opening: Span, rest: Span) -> tuple[list[Span], Span]:
    body: list[Span] = []
    while rest:
        statement, rest = _next_statement(rest)
        if statement.match(r"end\s*$"):
            return body, rest
        if statement.match(r"end\s"):
            raise statement.error("the ';' after `end` is missing. Add it.")
        if statement.text.split()[-1:] == ["end"]:
            raise statement.error("the ';' before `end` is missing. Add it.")
        if statement.match(rf"({'|'.join(_BLOCKS)})\s*(\([^()]*\))?\s*$"):
            break
        if statement:
            body.append(statement)
    raise opening.error("this block is never closed. Add `end;`.")
