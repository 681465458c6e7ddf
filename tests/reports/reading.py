"""Reads a briefing's files back, with parsers that had no part in writing them."""

from html.parser import HTMLParser

from pypdf import PdfReader
from python_calamine import CalamineWorkbook


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.text += data

    def addresses(self):
        return [attrs[name] for _, attrs in self.tags for name in ("src", "href") if name in attrs]


def pdf_pages(folder):
    return [page.extract_text() for page in PdfReader(folder / "briefing.pdf").pages]


def sheets(folder):
    with CalamineWorkbook.from_path(folder / "briefing.xlsx") as book:
        return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def squeezed(text):
    """Without white space, which line breaking changes."""
    return "".join(text.split())


def readable_texts(folder):
    """The words of each file that people read."""
    texts = {
        "page": Page(folder / "briefing.html").text,
        "pdf": "".join(pdf_pages(folder)),
        "mail": Page(folder / "mail" / "summary.html").text,
        "plain mail": (folder / "mail" / "summary.txt").read_text(encoding="utf-8"),
    }
    return {name: squeezed(text) for name, text in texts.items()}
