"""Delimited text: its encoding and its separator."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from prism import limits
from prism.errors import DataError
from prism.ingestion.reading.cells import Row, Sheet, tidy
from prism.ingestion.reading.dates import looks_like_date
from prism.ingestion.reading.numbers import is_number
from prism.text_files import utf8_or_western

# UTF-32's mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_SEPARATORS = "\t;|, "  # commas and spaces also occur inside numbers, so they lose a tie
_BARE = re.compile(r"[-0-9A-Za-z./:]*")
_SAMPLE_CHARACTERS = 100_000
_SAMPLE_ROWS = 150


def read_text(content: bytes, label: str, separator: str | None = None) -> Sheet:
    text, is_guessed = _decode(content, label)
    if not text.strip():
        raise DataError(f"{label} is empty. Download or save it again.")
    if is_web_page(text):
        raise DataError(f"{label} is a web page, not data. Download the CSV or Excel file itself.")
    separator = separator or _separator(text[:_SAMPLE_CHARACTERS])
    if separator != " ":
        limits.check_cells(text.count(separator) + max(text.count("\n"), text.count("\r")), label)
    else:
        limits.check_cells(sum(1 for _ in islice(re.finditer(r"\S+", text), limits.CELLS + 1)), label)
    try:
        rows = list(_rows(text, separator))
    except csv.Error as error:
        raise DataError(f"{label} is not valid CSV ({error}). Look for an unclosed quotation mark.") from None
    limits.check_count(max((len(row.cells) for row in rows), default=0), limits.COLUMNS, label, "columns")
    return Sheet(label, rows, separator, ends_mid_line=text[-1] not in "\r\n", encoding_is_guessed=is_guessed)


def is_web_page(text: str) -> bool:
    return text.lstrip()[:20].lower().startswith(("<!doctype", "<html", "<?xml", "<head", "<body", "<table"))


def _decode(content: bytes, label: str) -> tuple[str, bool]:
    """The text, and whether its code page is a guess."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if encoding is None and content[:200].count(0) > len(content[:200]) / 3:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    try:
        text, is_guessed = content.decode(encoding or "utf-8"), False
    except UnicodeDecodeError:
        # Dates, numbers and series ids are ASCII in every code page, so a wrong guess spoils only words.
        is_guessed = encoding is None
        text = content.decode(encoding, errors="replace") if encoding else utf8_or_western(content)
    if "\0" in text:
        raise DataError(f"{label} is neither text nor a workbook, or is damaged. Save it as CSV or .xlsx.")
    return text, is_guessed


def _rows(text: str, separator: str) -> Iterator[Row]:
    lines = io.StringIO(text, newline=None)
    # A quotation mark in a comment must not open a field.
    uncommented = ("\n" if line.startswith("#") and separator not in line else line for line in lines)
    reader = csv.reader(uncommented, delimiter=separator, skipinitialspace=True)
    first_line = 1
    for fields in reader:
        if reader.line_num > first_line and any(field.count("\n") > 20 for field in fields):
            raise csv.Error(f"a field that starts on line {first_line} runs on for many lines")
        is_bare = _BARE.fullmatch("".join(fields))  # most rows, and an archive has millions of cells
        row = Row(first_line, [*fields] if is_bare else [tidy(field) for field in fields])
        first_line = reader.line_num + 1
        if any(row.cells):
            yield row


def _separator(sample: str) -> str:
    """If no date can be read, the commonest one lets the refusal quote the cell at fault."""
    scores = {candidate: _dated_rows(sample, candidate) for candidate in _SEPARATORS}
    if not any(scores.values()):
        return max(_SEPARATORS.strip(" "), key=sample.count)
    return max(scores, key=scores.__getitem__)


def _dated_rows(sample: str, separator: str) -> int:
    """How well a separator does: the rows that it cuts into a date and something more."""
    try:
        rows = list(islice(_rows(sample, separator), _SAMPLE_ROWS))
    except csv.Error:
        rows = [Row(0, [*map(tidy, line.split(separator))]) for line in sample.splitlines()[:_SAMPLE_ROWS]]
    if separator == " ":
        rows = [row for row in rows if not any(set(str(cell)) & set(",;\t|") for cell in row.cells)]
        rows = [row for row in rows if looks_like_date(row.at(0)) or not _is_prose(row)]
    return sum(len(row.cells) > 1 and any(map(looks_like_date, row.cells)) for row in rows)


def _is_prose(row: Row) -> bool:
    """A title may name a year, but is mostly words."""
    return sum(is_number(cell) or looks_like_date(cell) for cell in row.cells) < len(row.cells) / 2
