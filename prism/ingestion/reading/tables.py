"""A file's tables, as dated columns of numbers."""

from collections.abc import Callable, Iterable
from datetime import date
from functools import partial
from pathlib import Path
from typing import TypeVar

from prism import limits
from prism.errors import DataError, listed, remark
from prism.ingestion.reading.cells import Sheet
from prism.ingestion.reading.columns import Table
from prism.ingestion.reading.layouts import read_sheet
from prism.ingestion.reading.layouts.body import check_spelling
from prism.ingestion.reading.parts import read_each
from prism.ingestion.reading.sdmx_messages import is_sdmx, read_sdmx
from prism.ingestion.reading.stata import is_stata, read_stata
from prism.ingestion.reading.text import read_text
from prism.ingestion.reading.workbook import is_workbook, sheet_readers
from prism.ingestion.series import frequency_name

T = TypeVar("T")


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
    return from_tables(content, label, lambda table: [table])


def from_tables(content: bytes, label: str, take: Callable[[Table], list[T]]) -> list[T]:
    """What `take` makes of each table. A sheet on which that fails is named and left out."""

    def from_sheet(read: Callable[[], Sheet]) -> list[T] | None:
        sheet = read()
        if not (tables := [table for table in read_sheet(sheet) if table.columns]):
            check_spelling(sheet)
            return None
        found = [one for table in tables for one in take(table)]
        say_finest(sheet.label, (c.dates for table in tables for c in table.columns if c.has_coarser))
        return found

    found = read_each(partial(from_sheet, read) for read in _sheet_readers(content, label))
    if found is None:
        raise DataError(
            f"{label} has no rows with a date and a number. Give it a header such as 'date,GDP', and "
            "rows such as '2024-01-01,28624.1'."
        )
    return found


def say_finest(label: str, calendars: Iterable[tuple[date, ...]]) -> None:
    if names := sorted({frequency_name(dates) or "one period" for dates in set(calendars)}):
        remark(f"Note: {label} has series at several frequencies. The finest is taken: {listed(names)}.")


def read_sheets(content: bytes, label: str) -> list[Sheet]:
    return [read() for read in _sheet_readers(content, label)]


def _sheet_readers(content: bytes, label: str) -> list[Callable[[], Sheet]]:
    """The content tells the formats apart, whatever the name."""
    if is_workbook(content):
        return sheet_readers(content, label)
    read = read_stata if is_stata(content) else read_sdmx if is_sdmx(content) else read_text
    return [lambda: read(content, label)]
