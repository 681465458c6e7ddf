"""Series from a file, a folder or an archive."""

import gzip
import io
import lzma
import tarfile
import zipfile
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path, PurePath

import numpy as np

from prism import limits
from prism.errors import DataError
from prism.ingestion.catalog import CATALOG
from prism.ingestion.naming import name_columns, vintage_in_name
from prism.ingestion.reading.tables import read_bytes, read_tables
from prism.ingestion.reading.workbook import UNPACKING_ERRORS
from prism.ingestion.series import RawSeries, as_series_id
from prism.ingestion.sources import saved
from prism.ingestion.vintage_books import VintageBook

_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".dta")
_TARS = (".tar", ".tar.gz", ".tgz", ".tar.xz", ".tar.bz2")
_ARCHIVES = (".zip", ".csv.gz", ".tsv.gz", *_TARS)
_NOT_DATA = (".", "~$", "readme", "license", "licence", "notes.")


def read_path(path: str | Path, only: Collection[str] = ()) -> list[RawSeries]:
    """Every series in a file, an archive or the top level of a folder; or just those named in `only`."""
    path = Path(path).expanduser()
    files = [path]
    if path.is_dir():
        files = [file for file in sorted(path.iterdir()) if _is_data(file.name, _TABLES + _ARCHIVES)]
        files = [file for file in files if not file.is_dir()]
        if not files:
            raise DataError(f"{path} has no CSV or Excel files. Name the folder that holds them directly.")
    wanted = set(map(as_series_id, only))
    found = _merged(one for file in files for one in read_content(read_bytes(file), str(file), wanted))
    if absent := wanted - {name for one in found for name in _names(one.series_id)}:
        raise DataError(f"{path} has no series named {', '.join(sorted(absent))}. Check the spelling.")
    return found


@dataclass(frozen=True)
class PanelFile:
    """One month's FRED-MD or FRED-QD file. There are hundreds, so it is parsed only when it is needed."""

    collection: str
    vintage: date
    name: str
    content: bytes = field(repr=False)

    @classmethod
    def of(cls, name: str, content: bytes) -> "PanelFile | None":
        headings = content[:2000].replace(b"\0", b"").lower()
        if b"sasdate" not in headings or (day := vintage_in_name(PurePath(name).name)) is None:
            return None
        return cls("FRED-QD" if b"gdpc1" in headings else "FRED-MD", day, name, content)


def read_panels(panels: Iterable[PanelFile], wanted: Collection[str], as_of: date | None) -> list[RawSeries]:
    """From each collection's newest file on `as_of`, or else its oldest, whose date a refusal can give."""
    found = []
    for collection in sorted({name.partition(":")[0] for name in wanted}):
        if own := {panel.vintage: panel for panel in panels if panel.collection == collection}:
            panel = own[max((day for day in own if day <= (as_of or date.max)), default=min(own))]
            found += read_content(panel.content, panel.name, {n for n in wanted if n.startswith(collection)})
    return found


def read_newest(path: str | Path, wanted: Collection[str], as_of: date | None = None) -> list[RawSeries]:
    """As `read_path`, but of the vintages of FRED-MD and FRED-QD only what `read_panels` gives."""
    found, panels = [], []
    for name, content in data_files(Path(path).expanduser()):
        if panel := PanelFile.of(name, content):
            panels.append(panel)
        else:
            found += read_content(content, name)
    # read_path says what is wrong with a path that gave nothing.
    return _merged(found + read_panels(panels, wanted, as_of)) or read_path(path)


def read_content(content: bytes, name: str, only: Collection[str] = ()) -> list[RawSeries]:
    """The series in the bytes of a file called `name`."""
    if not name.lower().endswith(_ARCHIVES):
        return _merged(_read_file(content, name, only))
    found = [one for label, member in _members(content, name) for one in _read_file(member, label, only)]
    if not found and not only:
        raise DataError(f"{name} has no CSV or Excel files. Check that it is the right archive.")
    return _merged(found)


def data_files(path: Path) -> Iterator[tuple[str, bytes]]:
    """The name and bytes of each data file: the one named, those at a folder's top level, or in archives."""
    for file in sorted(path.iterdir()) if path.is_dir() else [path]:
        if file.is_file() and _is_data(file.name):
            yield str(file), read_bytes(file)
        elif file.is_file() and _is_data(file.name, _ARCHIVES):
            # What was gzipped loses that suffix, or it would be unpacked again.
            members = _members(read_bytes(file), str(file))
            yield from ((name[:-3] if name.lower().endswith(".gz") else name, text) for name, text in members)


def _is_data(name: str, suffixes: tuple[str, ...] = _TABLES) -> bool:
    name = PurePath(name).name.lower()
    return name.endswith(suffixes) and not name.startswith(_NOT_DATA)


def _names(series_id: str) -> set[str]:
    return {series_id, series_id.rpartition(":")[2]}


def _read_file(content: bytes, label: str, only: Collection[str]) -> list[RawSeries]:
    if book := VintageBook.of(label, content):
        return book.read(only)
    if accounts := saved.from_bea(content, label, only):
        return accounts
    found = []
    named = (one for table in read_tables(content, label) for one in name_columns(table, label))
    for code, column, vintage in named:
        for series_id in saved.names_of(code):
            if not only or not _names(series_id).isdisjoint(only):
                known = CATALOG.get(series_id)
                dates, numbers = column.read(known.typical if known else None)
                source = PurePath(label).name
                found.append(RawSeries(series_id, dates, numbers, source, vintage, vintage is not None))
    filled = [one for one in found if not np.isnan(one.numbers).all()]
    if not found and not only:
        raise DataError(f"{label} lacks the column that prism reads from it. Download it again.")
    if not filled and not only:
        known = CATALOG.get(found[0].series_id)
        where = f" from {known.where}" if known else ""
        raise DataError(f"{label} has dates but no values for {found[0].series_id}. Get it again{where}.")
    return filled


def _members(content: bytes, name: str) -> Iterator[tuple[str, bytes]]:
    try:
        yield from _unpacked(content, name)
    except (tarfile.TarError, lzma.LZMAError, OSError, *UNPACKING_ERRORS) as error:
        raise DataError(f"{name} cannot be unpacked ({error}). Download it again.") from None


def _unpacked(content: bytes, name: str) -> Iterator[tuple[str, bytes]]:
    """An archive's data files, one at a time and in memory: nothing is unpacked to disk."""
    stream = io.BytesIO(content)
    if name.lower().endswith(".zip"):
        with zipfile.ZipFile(stream) as archive:
            entries = archive.infolist()
            # FRB/US's package also holds LONGBASE.TXT, a projection under the same headings.
            entries = [e for e in entries if e.filename.upper().endswith("HISTDATA.TXT")] or entries
            _check_archive(name, len(entries), sum(entry.file_size for entry in entries))
            for entry in entries:
                if _is_data(entry.filename):
                    limits.check_bytes(entry.file_size, limits.FILE_BYTES, f"{name}/{entry.filename}")
                    yield f"{name}/{entry.filename}", archive.read(entry)
    elif name.lower().endswith(_TARS):
        with tarfile.open(fileobj=stream) as tar:
            for count, member in enumerate(tar, start=1):
                _check_archive(name, count, member.offset_data + member.size)
                if member.isfile() and _is_data(member.name) and (file := tar.extractfile(member)):
                    limits.check_bytes(member.size, limits.FILE_BYTES, f"{name}/{member.name}")
                    yield f"{name}/{member.name}", file.read()
    else:
        text = gzip.GzipFile(fileobj=stream).read(limits.FILE_BYTES + 1)
        limits.check_bytes(len(text), limits.FILE_BYTES, f"{name}, unpacked,")
        yield name, text


def _check_archive(name: str, members: int, size: int) -> None:
    limits.check_bytes(size, limits.ARCHIVE_BYTES, f"{name}, unpacked,")
    if members > limits.ARCHIVE_MEMBERS:
        raise DataError(f"{name} is over the limit of {limits.ARCHIVE_MEMBERS:,} files. Split it.")


def _merged(series: Iterable[RawSeries]) -> list[RawSeries]:
    """Two copies of a series become one if they overlap and agree, which shows them to be one vintage."""
    merged: dict[tuple[str, date | None], RawSeries] = {}
    for one in series:
        other = merged.setdefault((one.series_id, one.vintage), one)
        if other is one:
            continue
        first, second = other.values, one.values
        shared = sorted(first.keys() & second.keys())
        clash = next((day for day in shared if first[day] != second[day]), None)
        if clash or not shared:
            how = f"disagree on {clash} ({first[clash]} and {second[clash]})" if clash else "share no date"
            if other.source == one.source:
                raise DataError(
                    f"{one.source} has two series named {one.series_id}, and the two {how}. Give each its "
                    "own heading, or delete one."
                )
            raise DataError(
                f"{one.series_id} is in both {other.source} and {one.source}, and the two {how}. Keep one, "
                "or ingest each with its own --vintage."
            )
        both = RawSeries.from_values(one.series_id, first | second, other.source)
        merged[one.series_id, one.vintage] = replace(other, dates=both.dates, numbers=both.numbers)
    return list(merged.values())
