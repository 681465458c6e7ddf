"""A sheet of cells, whether it came from text or from a workbook."""

import re
import unicodedata
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple

Cell = str | float | date  # text is tidied, and blank is ""

_PLAIN = {ord(dash): "-" for dash in "‐‑‒–—−"} | dict.fromkeys(map(ord, "\u200b\u200e\u200f\ufeff\x1a"))
_PUNCTUATION = re.compile(r"[\W_]")
_HEAD_ROWS = 60
_BODY_ROWS = 5  # so many rows without a word are data, and no header follows


class Labelled(float):
    """A number that stands for a word, as under Stata's value labels. It is a name only in a panel."""

    label: str


class Row(NamedTuple):
    number: int  # as an editor or a spreadsheet shows it
    cells: list[Cell]

    def at(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Sheet:
    label: str  # for messages
    rows: list[Row]  # without the blank ones
    separator: str | None = None  # None in a workbook
    ends_mid_line: bool = False
    encoding_is_guessed: bool = False
    name: str = ""  # on its tab, in a workbook

    def place(self, row_number: int) -> str:
        return f"{self.label}, {'row' if self.separator is None else 'line'} {row_number}"

    @cached_property
    def head(self) -> list[list[str]]:
        """The `key` of each word in the top rows, by which a layout is recognised. Figures are blank."""
        head = []
        for _, cells in self.rows[:_HEAD_ROWS]:
            head.append([key(c) if isinstance(c, str) and c[:1] not in "-0123456789" else "" for c in cells])
            if len(head) > _BODY_ROWS and not any(map(any, head[-_BODY_ROWS:])):
                break
        return head


class CellError(Exception):
    """A cell of a column cannot be read. Whoever knows the file and the line makes it a DataError."""

    def __init__(self, position: int, problem: str) -> None:
        super().__init__(problem)
        self.position = position


def tidy(text: str) -> str:
    """Without padding, invisible marks, typographic dashes, and what makes Excel keep a cell as text."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_PLAIN)
    text = text.strip(" \t\r\n\x1a")
    if text[:1] in "='" and text:
        return text.removeprefix("=").strip("'\" ") if text[:2] == '="' or text[0] == "'" else text
    return text


def key(heading: object) -> str:
    """A heading without its case, spaces and punctuation."""
    return _PUNCTUATION.sub("", str(heading).lower())


def words(cell: Cell) -> str:
    """A cell as a name: with single spaces, and a whole number as a spreadsheet shows it."""
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else " ".join(str(cell).split())


def whole(cell: Cell) -> str:
    """Like `words`, and without the .0 that pandas writes after a whole number."""
    return re.sub(r"^(\d+)[.,]0$", r"\1", words(cell))


def quote(cell: Cell) -> str:
    text = str(cell)
    return repr(text if len(text) <= 40 else text[:37] + "...")
