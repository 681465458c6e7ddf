"""Dynare's macro processor: from a file with `@#` lines to plain text that remembers where it came from."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from prism import limits
from prism.errors import ModelFileError, suggest
from prism.models.language.macro_expressions import Environment, parse
from prism.models.language.macro_values import MacroError, Value, truth, written
from prism.models.language.source import NAME
from prism.text_files import read_model_text

# A string is a macro expression, as after Dynare's -D. A bare word stands for itself.
Defines = Mapping[str, str | float | bool]

_DIRECTIVE = re.compile(r"\s*@#\s*([A-Za-z]*)(.*)", re.DOTALL)
_INSERTION = re.compile(r'@\{((?:"[^"]*"|[^}"])*+)(\}?)')
_COMMENT = re.compile(r'("[^"]*")|(?://|%).*|/\*.*?(?:\*/|$)')
_DEFINITION = re.compile(rf"({NAME})\s*(?:\(([\w\s,]*)\)\s*)?(?:=(.*))?", re.DOTALL)
_CLOSING = {"if": "endif", "ifdef": "endif", "ifndef": "endif", "for": "endfor"}
_BELONGS_TO = {"elseif": "endif", "else": "endif", "endif": "endif", "endfor": "endfor"}
_SIMPLE = ("define", "include", "includepath", "error", "echo", "echomacrovars", "line")


@dataclass(frozen=True)
class Expanded:
    text: str
    places: list[str]  # the file and line that each line came from


@dataclass
class _Line:
    directive: str  # empty for a line of the model
    text: str
    place: str
    body: list["_Line"] = field(default_factory=list)
    otherwise: "_Line | None" = None  # the @#elseif or @#else that follows


def expand(text: str, file_name: str, folders: Sequence[Path], defines: Defines) -> Expanded:
    """An included file is looked for beside the file that names it, then in `folders`."""
    if not (defines or "@#" in text or "@{" in text):
        return Expanded(text, [f"{file_name}, line {number + 1}" for number in range(text.count("\n") + 1)])
    processor = _Processor(list(folders))
    for name, value in defines.items():
        with _at(f"--define {name}"):
            processor.give(name, value)
    processor.run(processor.structure(text, file_name), None, 0)
    if unknown := sorted(defines.keys() - processor.words):
        switches = f" {suggest(unknown[0], processor.switches)}" if processor.switches else " Leave it out."
        raise ModelFileError(f"{file_name} has no macro variable '{unknown[0]}'.{switches}")
    return Expanded("\n".join(processor.lines), processor.places or [file_name])


@contextmanager
def _at(place: str) -> Iterator[None]:
    try:
        yield
    except MacroError as error:
        raise ModelFileError(f"{place}: {error}") from None


def _lines(text: str, file_name: str) -> Iterator[_Line]:
    numbered = enumerate(text.split("\n"), 1)
    for number, line in numbered:
        place = f"{file_name}, line {number}"
        directive = _DIRECTIVE.match(line)
        if directive is None:
            yield _Line("", line, place)
            continue
        parts = [_COMMENT.sub(r"\1", directive[2]).strip()]
        while parts[-1].endswith("\\\\"):
            parts[-1:] = parts[-1][:-2], _COMMENT.sub(r"\1", next(numbered, (0, ""))[1]).strip()
        word, known = directive[1].lower(), (*_SIMPLE, *_CLOSING, *_BELONGS_TO)
        if word not in known:
            raise ModelFileError(f"{place}: '@#{word[:40]}' is not a directive. {suggest(word, known)}")
        yield _Line(word, " ".join(parts), place)


def _nested(lines: Iterator[_Line]) -> list[_Line]:
    top = _Line("", "", "")
    opened = [(top, top)]  # each open directive, and its branch that is being filled
    for line in lines:
        opening, branch = opened[-1]
        if line.directive not in _BELONGS_TO:
            branch.body.append(line)
            if line.directive in _CLOSING:
                opened.append((line, line))
                _require_depth(len(opened) - 1, line)
        elif _BELONGS_TO[line.directive] != _CLOSING.get(opening.directive):
            fix = (
                "Remove it" if opening is top else f"Close the @#{opening.directive} of {opening.place} first"
            )
            raise ModelFileError(f"{line.place}: this @#{line.directive} belongs to nothing above it. {fix}.")
        elif line.directive.startswith("end"):
            opened.pop()
        elif branch.directive == "else" or (line.directive == "else" and line.text):
            raise ModelFileError(f"{line.place}: @#else comes last, and has no condition. Use @#elseif.")
        else:
            branch.otherwise = line
            opened[-1] = opening, line
    if (unclosed := opened[-1][0]) is not top:
        closing = _CLOSING[unclosed.directive]
        raise ModelFileError(f"{unclosed.place}: this @#{unclosed.directive} never ends. Add @#{closing}.")
    return top.body


def _require_depth(depth: int, line: _Line) -> None:
    if depth > limits.MACRO_NESTING:
        raise ModelFileError(
            f"{line.place}: includes, loops and conditions nest more than {limits.MACRO_NESTING} deep. "
            "Look for a file that includes itself."
        )


class _Processor:
    def __init__(self, folders: list[Path]) -> None:
        self.lines: list[str] = []
        self.places: list[str] = []
        self.words: set[str] = set()  # all that the macros mention, in any branch
        self.switches: list[str] = []
        self._folders = folders
        self._environment = Environment()
        self._given: set[str] = set()
        self._included: dict[Path, list[_Line]] = {}
        self._size = 0

    def give(self, name: str, value: str | float | bool) -> None:
        if not isinstance(value, str):
            given: Value = value if isinstance(value, bool) else float(value)
        elif re.fullmatch(NAME, value) and value not in ("true", "false"):
            given = value
        else:
            given = self._value(value)
        self._environment.variables[name] = given
        self._given.add(name)

    def structure(self, text: str, file_name: str) -> list[_Line]:
        lines = list(_lines(text, file_name))
        for line in lines:
            if line.directive or "@{" in line.text:
                macros = [line.text] if line.directive else [m[1] for m in _INSERTION.finditer(line.text)]
                self.words.update(re.findall(NAME, " ".join(macros)))
            if line.directive in ("ifdef", "ifndef"):
                self.switches.append(line.text)
        return _nested(iter(lines))

    def run(self, lines: list[_Line], folder: Path | None, depth: int) -> None:
        for line in lines:
            _require_depth(depth, line)
            with _at(line.place):
                self._environment.spend(2)
                self._obey(line, folder, depth)

    def _obey(self, line: _Line, folder: Path | None, depth: int) -> None:
        match line.directive:
            case "":
                self._write(_INSERTION.sub(self._inserted, line.text), line.place)
            case "define":
                self._define(line.text)
            case "if" | "ifdef" | "ifndef":
                branch: _Line | None = line
                while branch is not None and not self._holds(branch):
                    branch = branch.otherwise
                self.run(branch.body if branch else [], folder, depth + 1)
            case "for":
                for _, bound in self._environment.rounds(parse(line.text, "loop"), {}):
                    self._environment.variables |= bound
                    self.run(line.body, folder, depth + 1)
            case "include":
                path = self._find(written(self._value(line.text)), folder)
                if path not in self._included:
                    self._included[path] = self.structure(read_model_text(path).removesuffix("\n"), path.name)
                self.run(self._included[path], path.parent, depth + 1)
            case "includepath":
                self._folders.append((folder or self._folders[0]) / written(self._value(line.text)))
            case "error":
                raise MacroError(f"the file stops itself with @#error: {written(self._value(line.text))}")

    def _value(self, text: str) -> Value:
        return self._environment.evaluate(parse(text))

    def _holds(self, branch: _Line) -> bool:
        with _at(branch.place):
            if branch.directive in ("if", "elseif"):
                return truth(self._value(branch.text))
            if branch.directive == "else":
                return True
            if not re.fullmatch(NAME, branch.text):
                raise MacroError(f"@#{branch.directive} takes one name. For a condition, use @#if.")
            return self._environment.is_defined(branch.text) == (branch.directive == "ifdef")

    def _inserted(self, match: re.Match[str]) -> str:
        if not match[2]:
            raise MacroError("this @{ never ends. Close it with } on the same line.")
        return written(self._value(match[1]))

    def _write(self, text: str, place: str) -> None:
        self._size += len(text) + 1
        if self._size > limits.MODEL_BYTES:
            raise MacroError(
                f"the model expands to over {limits.MODEL_BYTES // limits.MEGABYTE} MB. Shorten its loops."
            )
        self.lines.append(text)
        self.places.append(place)

    def _define(self, text: str) -> None:
        definition = _DEFINITION.fullmatch(text)
        if definition is None:
            raise MacroError("this is not a definition. Write `@#define name = value`.")
        name, arguments, body = definition.groups()
        if name in self._given - self._environment.consulted:
            raise MacroError(
                f"this line would overwrite the value given for '{name}'. "
                f"Put it between `@#ifndef {name}` and `@#endif`."
            )
        if arguments is None:
            self._environment.variables[name] = 1.0 if body is None else self._value(body)
        else:
            self._environment.functions[name] = re.findall(NAME, arguments), parse(body or "")

    def _find(self, name: str, beside: Path | None) -> Path:
        folders = list(dict.fromkeys([beside, *self._folders] if beside else self._folders))
        self._environment.spend(10 * len(folders))
        for folder in folders:
            path = folder / name.replace("\\", "/")
            if os.path.isfile(path):  # noqa: PTH113  Path.is_file raises for a name that is too long
                return path.resolve()
        raise MacroError(
            f"the included file '{name[:200]}' is not in {' or '.join(map(str, folders))}. "
            "Put it beside the model file, or name its folder with @#includepath."
        )
