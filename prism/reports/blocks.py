"""The view model: what a briefing says, apart from how a page, a PDF or a mail shows it.

Every string is plain text. No format reads markup in any of them.
"""

from dataclasses import dataclass
from typing import Any, Literal

from matplotlib.figure import Figure

RowStyle = Literal["plain", "shaded", "total", "minor"]  # a minor row belongs to the one above it


@dataclass(frozen=True)
class Paragraph:
    text: str  # line breaks are kept
    lead: str = ""  # a few words in bold before the text
    small: bool = False
    headline: bool = False  # the lead stands above the text, in large type


@dataclass(frozen=True)
class Span:
    """Some words in one style. The spaces at its ends count."""

    text: str
    bold: bool = False
    italic: bool = False
    code: bool = False


@dataclass(frozen=True)
class Prose:
    """A paragraph, a heading or an item of a list, from a user's commentary."""

    lines: tuple[tuple[Span, ...], ...]
    heading: bool = False
    depth: int = 0  # how many lists and quotations it is inside
    marker: str = ""  # the bullet or number, if it opens an item


@dataclass(frozen=True)
class Notice:
    """Something that the reader must not miss."""

    title: str
    text: str
    level: Literal["caution", "warning"] = "caution"


@dataclass(frozen=True)
class Cell:
    text: str
    detail: str = ""  # in small type: a unit, a range
    alert: bool = False


def cells(*items: str | Cell) -> tuple[Cell, ...]:
    return tuple(Cell(item) if isinstance(item, str) else item for item in items)


@dataclass(frozen=True)
class Row:
    cells: tuple[Cell, ...]  # the first names the row
    style: RowStyle = "plain"


@dataclass(frozen=True)
class Table:
    title: str
    header: tuple[Cell, ...]
    rows: tuple[Row, ...]
    note: str = ""
    text_columns: int = 1  # this many are set to the left; the rest hold numbers
    shaded_columns: tuple[int, ...] = ()
    details_beside: bool = False  # the numbers' details go beside them, not below, where there is room


@dataclass(frozen=True)
class Key:
    """One entry of a legend."""

    label: str
    colour: str
    shape: Literal["box", "line", "dashed", "dotted"] = "box"


@dataclass(frozen=True, eq=False)
class Panel:
    """One chart. Its words stay outside the picture, so that they wrap on a phone and can be searched."""

    title: str
    figure: Figure
    subtitle: str = ""
    note: str = ""


@dataclass(frozen=True)
class Charts:
    title: str
    panels: tuple[Panel, ...]
    legend: tuple[Key, ...] = ()
    note: str = ""
    columns: Literal[1, 2, 4] = 2  # on paper; a phone shows half as many


@dataclass(frozen=True, eq=False)
class Drawn:
    """A block that was turned into its view for a page earlier, pictures and all."""

    view: dict[str, Any]


Block = Drawn | Paragraph | Prose | Notice | Table | Charts


@dataclass(frozen=True)
class Section:
    title: str
    blocks: tuple[Block, ...]
    new_page: bool = False
    in_mail: bool = False


@dataclass(frozen=True)
class Document:
    title: str
    subtitle: str
    facts: tuple[tuple[str, str], ...]  # a name and a value, under the title
    notices: tuple[Notice, ...]  # before the first section, and named at the top of every later page
    sections: tuple[Section, ...]
    footer: str
    explorer: bool = False  # whether the page links to an explorer beside it
