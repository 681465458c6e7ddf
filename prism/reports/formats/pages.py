"""The full briefing: one self-contained web page, and the PDF."""

import json
from importlib.resources import files
from pathlib import Path
from typing import Literal

import matplotlib
import typst

from prism.reports.blocks import Document
from prism.reports.formats.templating import render
from prism.reports.formats.view import svg, view_of

Paper = Literal["a4", "us-letter"]


def write_pages(document: Document, folder: Path, paper: Paper = "a4") -> None:
    """Writes briefing.html and briefing.pdf, which share their pictures."""
    view = view_of(document, svg)
    (folder / "briefing.html").write_text(render("briefing.html.j2", document=view), encoding="utf-8")
    # Typst's own typeface is used; these others supply the letters that it lacks.
    fonts = typst.Fonts(font_paths=[Path(matplotlib.get_data_path()) / "fonts" / "ttf"])
    # The text travels as JSON, so Typst never reads any of it as markup.
    pdf = typst.compile(  # type: ignore[type-var]
        (files("prism.reports") / "templates" / "briefing.typ").read_bytes(),
        root=folder,
        font_paths=fonts,
        sys_inputs={"document": json.dumps(view), "paper": paper},
    )
    (folder / "briefing.pdf").write_bytes(pdf)
