"""A file's tables, as dated columns of numbers."""

from pathlib import Path

from prism import limits
from prism.errors import DataError
from prism.ingestion.reading.cells import Sheet
from prism.ingestion.reading.columns import Table
from prism.ingestion.reading.layouts import read_sheet
from prism.ingestion.reading.layouts.body import check_spelling
from prism.ingestion.reading.stata import is_stata, read_stata
from prism.ingestion.reading.text import read_text
from prism.ingestion.reading.workbook import is_workbook, read_workbook


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise DataError(
            f"Cannot read {path}: {error.strerror}. Check the path and its permissions."
        ) from None
    limits.check_bytes(len(content), limits.FILE_BYTES, str(path))
    return content


def read_tables(content: bytes, label: str) -> list[Table]:
    """The tables on all of a file's sheets."""
    sheets = read_sheets(content, label)
    tables = [table for sheet in sheets for table in read_sheet(sheet)]
    if not any(table.columns for table in tables):
        for sheet in sheets:
            check_spelling(sheet)
        raise DataError(
            f"{label} has no rows with a date and a number. Give it a header such as 'date,GDP', and "
            "rows such as '2024-01-01,28624.1'."
        )
    return [table for table in tables if table.columns]


def read_sheets(content: bytes, label: str) -> list[Sheet]:
    """The content tells text from a workbook or a Stata file, whatever the name."""
    if is_workbook(content):
        return read_workbook(content, label)
    return [read_stata(content, label) if is_stata(content) else read_text(content, label)]
