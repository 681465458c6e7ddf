"""The monthly averages of the Federal Reserve Board's H.15 release."""

import csv
import io
import zipfile

from prism import limits
from prism.errors import DataError
from prism.ingestion.reading.sdmx_messages import read_xml
from prism.ingestion.reading.workbook import UNPACKING_ERRORS, ZIP_MARK
from prism.ingestion.series import RawSeries
from prism.ingestion.sources.rows import Code, Row, as_series, check_file

CODES = {"RIFSPFF_N.M": Code("FEDFUNDS"), "RIFLGFCY02_N.M": Code("GS2")}
MEMBER = "H15_data.xml"
_NAME, _HEADER = "The H.15 file", "Time Period"


def read_rates(body: bytes) -> list[RawSeries]:
    """From the release's archive, or from a CSV package of the Data Download Program."""
    return as_series(_release_rows(body), CODES, _NAME) if body.startswith(ZIP_MARK) else _read_package(body)


def _release_rows(body: bytes) -> list[Row]:
    """The archive has every series of the release in SDMX, with each month dated by its last day."""
    try:
        with zipfile.ZipFile(io.BytesIO(body)) as archive:
            entry = next((e for e in archive.infolist() if e.filename.lower().endswith(MEMBER.lower())), None)
            if entry is None:
                raise DataError(f"{_NAME} lacks {MEMBER}. Check h15_url under [sources].")
            limits.check_bytes(entry.file_size, limits.ARCHIVE_BYTES, f"{_NAME}, unpacked,")
            with archive.open(entry) as stream:
                found = list(read_xml(stream, _NAME, lambda series: series.get("SERIES_NAME") in CODES))
    except (OSError, *UNPACKING_ERRORS):
        raise DataError(f"{_NAME} is cut short or damaged. Try again later.") from None
    named = [one for one in found if "SERIES_NAME" in one.codes]
    return [(one.codes["SERIES_NAME"], one.period[:7].replace("-", "M"), one.value) for one in named]


def _read_package(body: bytes) -> list[RawSeries]:
    """Rows of descriptions, units and identifiers come before the header."""
    check_file(body, _NAME, _HEADER.encode(), "h15_url")
    lines = body[body.index(_HEADER.encode()) :].decode(errors="replace").splitlines()
    try:
        header, *table = (row for row in csv.reader(lines) if row)
    except csv.Error:
        raise DataError(f"{_NAME} is not CSV. Try again later, or check h15_url under [sources].") from None
    if any(len(row) != len(header) for row in table):
        raise DataError(f"{_NAME} stops in mid-row. Try again later.")
    rows = (
        (code, row[0].replace("-", "M"), row[column].strip())
        for column, code in enumerate(header)
        if code in CODES
        for row in table
    )
    return as_series(rows, CODES, _NAME)
