"""Lines of MATLAB. None is run: a scalar formula is read as one, and the rest is skipped or refused."""

import re
from collections.abc import Iterator

from prism.errors import ModelFileError, suggest
from prism.models.language.equations import read_number
from prism.models.language.model_file import Assignment, ModelFile
from prism.models.language.source import NAME, QUOTED, Span

_TOKENS = re.compile(rf"{QUOTED}|\.\.\.[^\n]*\n?|[()\[\]{{}};,\n]")
_OPENS = r"(if|for|parfor|while|switch|try|function|do|unwind_protect)\b"
_CLOSES = r"(end(if|for|while|switch|function|_try_catch|_unwind_protect)?\s*$|until\b)"
_BRANCHES = r"(else|elseif|case|otherwise|catch|break|continue)\b"
_TARGET = rf"({NAME}|\[[^\]=]*\])((?:\s*(?:\.\s*\w+|\.?\([^=]*\)|\{{[^=]*\}}))*+)\s*([-+*/^]?)=(?!=)"
_CHANGES_THE_MODEL = re.compile(
    r"\b(set_param_value|set_shock_stderr_value|set_all_parameters|load|eval|evalc|evalin|assignin|feval|run"
    r"|load_params_and_steady_state)\b(?!\s*=[^=])"
)
_SETS_DYNARES_OWN = re.compile(
    r"(?<![\w.])((?:M_|oo_|estim_params_)\b(?:\.\w+)?|options_\.(?:loglinear|logdata|prefilter|varobs)\b)"
    r"[^=]{0,200}(?<![~!<>])=(?!=)"
)
_HARMLESS = re.compile(
    r"(close|clc|clear|clearvars|disp|display|fprintf|sprintf|printf|warning|error|assert|format|more|diary|tic"
    r"|toc|pause|addpath|rmpath|path|cd|mkdir|delete|pkg|global|save|rng|randn|rand|set_dynare_seed|figure|plot"
    r"|subplot|title|legend|xlabel|ylabel|axis|hold|grid|set|print|saveas|datatomfile|send_\w+_to_workspace"
    r"|write_latex_\w+|collect_latex_files|print_bytecode_\w+|dynare_version|verbatim)$"
)


def next_line(rest: Span) -> tuple[list[Span], Span]:
    """The statements of one line, which `...` or an open bracket carries on; and what follows it."""
    statements, start, depth = [], rest.stripped().start, 0
    for token in _TOKENS.finditer(rest.source.text, start, rest.end):
        depth += (token[0] in "([{") - (token[0] in ")]}")
        if token[0] in ";,\n" and depth <= 0:
            statements.append(Span(rest.source, start, token.start()))
            start = token.end()
            if token[0] == "\n":
                return [s for s in statements if s], rest.after(token)
    statements.append(Span(rest.source, start, rest.end))
    if depth > 0:
        raise statements[-1].error("a bracket here is never closed. Add the closing bracket.")
    return [s for s in statements if s], Span(rest.source, rest.end, rest.end)


def assigned(statement: Span) -> tuple[list[str], Span | None]:
    """The names that a statement sets, and its formula if it is plainly `name = formula`."""
    loop = statement.match(rf"(?:par)?for\b\W*({NAME})")
    target = statement.match(_TARGET) or statement.match(rf"({NAME})(\s*)(\+\+|--)\s*$")
    if loop or not target:
        return [loop[1]] if loop else [], None
    plain = not (target[1].startswith("[") or target[2] or target[3])
    return re.findall(NAME, target[1]), statement.after(target) if plain else None


class ControlFlow:
    """The `if`s and loops that are open."""

    def __init__(self) -> None:
        self.opened: list[Span] = []

    def follow(self, statements: list[Span]) -> Iterator[Span]:
        """Leaves out the statements that only close or divide a branch."""
        for statement in statements:
            keyword = statement.text.lstrip()[:1].islower()
            if keyword and statement.match(_CLOSES):
                self.opened = self.opened[:-1]
                continue
            if keyword and statement.match(_OPENS):
                self.opened.append(statement)
            yield statement


class MatlabReader:
    def __init__(self, file: ModelFile, keywords: frozenset[str]) -> None:
        self._file, self._keywords, self._flow = file, keywords, ControlFlow()

    def require_unconditional(self, statement: Span) -> None:
        if self._flow.opened:
            opening = self._flow.opened[0]
            raise statement.error(
                f"'{statement.first_word}' stands inside MATLAB's '{opening.first_word}' ({opening.place}), "
                "which is not run. Use @#if or @#for, or move it out."
            )

    def read_line(self, rest: Span, solved: bool) -> Span:
        statements, rest = next_line(rest)
        for statement in self._flow.follow(statements):
            names, formula = assigned(statement)
            if not solved:
                self._require_harmless(statement, names)
            if solved or not self._read_constant(names, formula):
                self._file.skipped.append("lines of MATLAB")
                self._file.unknown |= dict.fromkeys(names, statement.place)
                if self._flow.opened and not solved and not names:  # as in `if x y = 1`
                    hidden = re.findall(rf"({NAME})\s*=(?!=)", statement.text)
                    self._file.unknown |= dict.fromkeys(hidden, statement.place)
        return rest

    def _read_constant(self, names: list[str], formula: Span | None) -> bool:
        if formula is None or self._flow.opened:
            return False
        try:
            value = read_number(self._file, formula)
        except ModelFileError:
            return False  # an error only if the model goes on to use it
        self._file.assign(Assignment(names[0], value, formula.place))
        return True

    def _require_harmless(self, statement: Span, names: list[str]) -> None:
        word, code = statement.first_word, re.sub(QUOTED, "''", statement.text)
        if culprit := _CHANGES_THE_MODEL.search(code) or _SETS_DYNARES_OWN.search(code):
            raise statement.error(
                f"'{culprit[1]}' is MATLAB that could change the model, and it is not run. "
                "Write the values as `name = value;`, or bring them in with @#include."
            )
        if word.lower() in self._keywords and not names and word != "verbatim":
            raise statement.error(f"'{word}' is among MATLAB here, so Dynare would not read it. Move it out.")
        for name in names:
            if name in self._file.kinds:
                raise statement.error(
                    f"'{name}' is assigned among MATLAB here, so Dynare would not pass the value on. "
                    "Start a new line with it."
                )
        if not (names or _HARMLESS.match(word) or statement.match(f"{_OPENS}|{_BRANCHES}")):
            near = suggest(word, self._keywords)
            raise statement.error(
                f"'{word}' is not a statement, and as MATLAB it could change the model. "
                + (
                    near
                    if near.startswith("Did")
                    else "Remove it, or move it below the first solving command."
                )
            )
