"""The text of a model file: comments removed, cut into pieces that remember their lines."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass

from prism.errors import ModelFileError

NAME = r"[A-Za-z_][A-Za-z_0-9]*"
# A quote straight after a name or a bracket is MATLAB's transpose.
QUOTED = r"(?<![\w)\]}.])'[^'\n]*'|\"[^\"\n]*\"|\$[^$\n]*\$"
_COMMENT = re.compile(rf"{QUOTED}|(?P<comment>/\*.*?(?P<close>\*/|\Z)|//[^\n]*|%[^\n]*)", re.DOTALL)
_VISIBLE = re.compile(r"\S")
_STRUCTURE = re.compile(rf"{QUOTED}|[()\[\];,]")


class Source:
    def __init__(self, text: str, places: list[str]) -> None:
        """`places` names the file and line that each line of the text came from."""
        self._places = places
        self._line_starts = [0] + [match.end() for match in re.finditer("\n", text)]
        self.text = _COMMENT.sub(self._blank, text)

    def whole(self) -> "Span":
        return Span(self, 0, len(self.text))

    def place(self, position: int) -> str:
        return self._places[bisect_right(self._line_starts, position) - 1]

    def _blank(self, match: re.Match[str]) -> str:
        if match["comment"] is None:
            return match[0]
        if match["close"] == "":
            raise ModelFileError(f"{self.place(match.start())}: this comment never ends. Close it with */.")
        return re.sub(r"[^\n]", " ", match[0])


@dataclass(frozen=True)
class Span:
    source: Source
    start: int
    end: int

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    @property
    def place(self) -> str:
        return self.source.place(self.stripped().start)

    @property
    def first_word(self) -> str:
        word = self.match(r"\w{1,40}|\S{1,40}")
        return word[0] if word else ""

    @property
    def words(self) -> list[str]:
        return re.findall(NAME, self.text)

    def __bool__(self) -> bool:
        return self.match(r"\S") is not None

    def error(self, message: str, offset: int | None = None) -> ModelFileError:
        place = self.place if offset is None else self.source.place(self.start + offset)
        return ModelFileError(f"{place}: {message}")

    def stripped(self) -> "Span":
        """Without its leading space."""
        first = _VISIBLE.search(self.source.text, self.start, self.end)
        return Span(self.source, first.start() if first else self.end, self.end)

    def match(self, pattern: str) -> re.Match[str] | None:
        """Matches at the first character that is not a space. Keywords can be in any case."""
        return re.compile(pattern, re.IGNORECASE).match(self.source.text, self.stripped().start, self.end)

    def after(self, match: re.Match[str]) -> "Span":
        return Span(self.source, match.end(), self.end)

    def split(self, separator: str) -> Iterator["Span"]:
        """The pieces between `;`, or between those `,` that are outside brackets. The last may be empty."""
        start, depth = self.start, 0
        for match in _STRUCTURE.finditer(self.source.text, self.start, self.end):
            depth += (match[0] in ("(", "[")) - (match[0] in (")", "]"))
            if match[0] == separator and (separator == ";" or depth == 0):
                yield Span(self.source, start, match.start())
                start = match.end()
        yield Span(self.source, start, self.end)

    def options(self, opening: str = "(") -> tuple[dict[str, str], "Span"]:
        """Reads a leading `(name='value', flag)`, if there is one; also gives what follows it."""
        inside, rest = self.bracketed(opening)
        pairs = [] if inside is None else [piece.text.partition("=") for piece in inside.split(",") if piece]
        return {key.strip(): _unquote(value.strip()) for key, _, value in pairs}, rest

    def bracketed(self, opening: str = "(") -> tuple["Span | None", "Span"]:
        """What is inside a leading bracket, if there is one, and what follows it."""
        first = self.match(re.escape(opening))
        if first is None:
            return None, self
        depth = 0
        for match in _STRUCTURE.finditer(self.source.text, first.start(), self.end):
            depth += (match[0] in ("(", "[")) - (match[0] in (")", "]"))
            if depth == 0:
                return Span(self.source, first.end(), match.start()), self.after(match)
        raise self.error(f"this '{opening}' is never closed. Add the closing bracket.")


def _unquote(text: str) -> str:
    return text[1:-1] if re.fullmatch(QUOTED, text) else text
