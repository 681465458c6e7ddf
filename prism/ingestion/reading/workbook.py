"""Excel workbooks."""

import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date, datetime
from functools import partial

from python_calamine import CalamineError, CalamineWorkbook

from prism import limits
from prism.errors import DataError
from prism.ingestion.reading.cells import Cell, Row, Sheet, tidy
from prism.ingestion.reading.times import as_cell

ZIP_MARK = b"PK\x03\x04"
_OLD_EXCEL_MARK = b"\xd0\xcf\x11\xe0"
_CELL_REFERENCE = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Z]{1,3})(\d{1,9})["'][^>]*(?<!/)>""")
UNPACKING_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, ValueError)


def is_workbook(content: bytes) -> bool:
    return content.startswith((ZIP_MARK, _OLD_EXCEL_MARK))


def read_workbook(content: bytes, label: str) -> list[Sheet]:
    return [read() for read in sheet_readers(content, label)]


def sheet_readers(content: bytes, label: str) -> list[Callable[[], Sheet]]:
    """One for each sheet, so that a damaged one need not stop the others."""
    with _opening(label):
        if content.startswith(ZIP_MARK):
            _check_expansion(content, label)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    cells: dict[str, int] = {}

    def read(name: str) -> Sheet:
        with _opening(place := f"{label}, sheet '{name}'"):
            sheet = book.get_sheet_by_name(name)
            cells[name] = sheet.height * sheet.width
            limits.check_cells(sum(cells.values()), label)
            grid = enumerate(sheet.to_python(), start=sheet.start[0] + 1 if sheet.start else 1)
        rows = [Row(number, [_cell(value) for value in values]) for number, values in grid]
        return Sheet(place, [row for row in rows if any(cell != "" for cell in row.cells)], name=name)

    return [partial(read, name) for name in book.sheet_names]


@contextmanager
def _opening(label: str) -> Iterator[None]:
    try:
        yield
    except (CalamineError, OSError, *UNPACKING_ERRORS) as error:
        raise DataError(
            f"{label} cannot be opened as a workbook ({error}). It may be cut short or have a password: "
            "download or save it again."
        ) from None


def _check_expansion(content: bytes, label: str) -> None:
    """Calamine fills the rectangle round a sheet's cells, so two far corners could exhaust the memory."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = archive.infolist()
        if "xl/workbook.xml" not in archive.namelist():
            raise DataError(f"{label} is not an Excel workbook of a kind that prism reads. Save it as .xlsx.")
        limits.check_bytes(sum(m.file_size for m in members), limits.WORKBOOK_BYTES, f"{label}, unpacked,")
        for member in members:
            if member.filename.endswith(".xml"):
                height, last_column = 0, b""
                for cell in _CELL_REFERENCE.finditer(archive.read(member)):
                    height = max(height, int(cell[2]))
                    last_column = max(last_column, cell[1].rjust(3, b"@"))
                width = sum((letter - ord("@")) * 26**place for place, letter in enumerate(last_column[::-1]))
                limits.check_cells(height * width, label)


def _cell(value: object) -> Cell:
    if isinstance(value, datetime):
        return as_cell(value)
    if isinstance(value, date):
        return value
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return tidy(str(value))
