"""Series from a file, a folder or an archive."""

import gzip
import io
import lzma
import tarfile
import zipfile
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial
from pathlib import Path, PurePath

import numpy as np

from prism import limits
from prism.errors import DataError, remark
from prism.ingestion.catalog import CATALOG
from prism.ingestion.naming import is_corrected, name_columns, vintage_in_name
from prism.ingestion.reading.cells import Sheet
from prism.ingestion.reading.columns import Table
from prism.ingestion.reading.layouts import read_sheet
from prism.ingestion.reading.parts import read_each
from prism.ingestion.reading.sdmx_messages import NoPeriodsError, is_sdmx
from prism.ingestion.reading.tables import from_tables, read_bytes, say_finest
from prism.ingestion.reading.workbook import UNPACKING_ERRORS
from prism.ingestion.series import RawSeries, as_series_id, finest
from prism.ingestion.sources import saved
from prism.ingestion.vintage_books import VintageBook

_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".dta", ".xml", ".json")
_MESSAGES = (".xml", ".json")  # of these, only SDMX's are data
_TARS = (".tar", ".tar.gz", ".tgz", ".tar.xz", ".tar.bz2")
_ARCHIVES = (".zip", ".csv.gz", ".tsv.gz", ".xml.gz", ".json.gz", *_TARS)
_NOT_DATA = (".", "~$", "readme", "license", "licence", "notes.")


def read_path(path: str | Path, only: Collection[str] = ()) -> list[RawSeries]:
    """Every series in a file, an archive or the top level of a folder; or just those named in `only`."""
    path = Path(path).expanduser()
    files = [path]
    if path.is_dir():
        files = [file for file in sorted(path.iterdir()) if _is_data(file.name, _TABLES + _ARCHIVES)]
        files = [file for file in files if not file.is_dir() and not _is_stray(file)]
        if not files:
            raise DataError(f"{path} has no CSV or Excel files. Name the folder that holds them directly.")
    wanted = set(map(as_series_id, only))
    found = _merged(one for file in files for one in _read_listed(read_bytes(file), str(file), path, wanted))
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
    found, ranked = [], sorted(panels, key=lambda panel: is_corrected(panel.name))
    for collection in sorted({name.partition(":")[0] for name in wanted}):
        if own := {panel.vintage: panel for panel in ranked if panel.collection == collection}:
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
            found += _read_listed(content, name, Path(path))
    # read_path says what is wrong with a path that gave nothing.
    return _merged(found + read_panels(panels, wanted, as_of)) or read_path(path)


def read_content(content: bytes, name: str, only: Collection[str] = ()) -> list[RawSeries]:
    """The series in the bytes of a file called `name`, each at the finest frequency that it has there."""
    if rates := saved.from_board(content, name):
        return [one for one in rates if not only or one.series_id in only]
    if not name.lower().endswith(_ARCHIVES):
        return _merged(_at_finest(_read_file(content, name, only), name))

    def read_member(label: str, unpack: Callable[[], bytes]) -> list[RawSeries] | None:
        member = unpack()
        return _read_file(member, label, only) if _has_data(label, member) else None

    found = read_each(partial(read_member, *member) for member in _members(content, name))
    if not found and not only:
        raise DataError(f"{name} has no CSV or Excel files. Check that it is the right archive.")
    return _merged(_at_finest(found or [], name))


def series_in_sheet(sheet: Sheet) -> list[RawSeries]:
    """Those that have values."""
    found = (one for table in read_sheet(sheet) for one in _series_in(table, "series", ()))
    return [one for one in found if one.days_with_values]


def data_files(path: Path) -> Iterator[tuple[str, bytes]]:
    """The name and bytes of each data file: the one named, those at a folder's top level, or in archives."""
    for file in sorted(path.iterdir()) if path.is_dir() else [path]:
        if file.is_file() and _is_data(file.name) and not _is_stray(file):
            yield str(file), read_bytes(file)
        elif file.is_file() and _is_data(file.name, _ARCHIVES):
            for name, unpack in _members(read_bytes(file), str(file)):
                if _has_data(name, content := unpack()):
                    # What was gzipped loses that suffix, or it would be unpacked again.
                    yield name[:-3] if name.lower().endswith(".gz") else name, content


def _read_listed(content: bytes, name: str, asked: Path, only: Collection[str] = ()) -> list[RawSeries]:
    """An archive's member that cannot be read is left out, and so is a folder's SDMX cross-section."""
    try:
        return read_content(content, name, only)
    except DataError as error:
        is_member = not Path(name).parent.is_dir() and not isinstance(error, limits.LimitError)
        if not is_member and not (isinstance(error, NoPeriodsError) and asked.expanduser().is_dir()):
            raise
        remark(f"Warning: left out: {error}")
        return []


def _is_stray(file: Path) -> bool:
    if not file.name.lower().endswith(_MESSAGES):
        return False
    with suppress(OSError), file.open("rb") as stream:
        return not is_sdmx(stream.read(limits.FILE_BYTES))
    return True


def _has_data(name: str, content: bytes) -> bool:
    return not name.lower().endswith(_MESSAGES) or is_sdmx(content)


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
    found = from_tables(content, label, lambda table: list(_series_in(table, label, only)))
    filled = [one for one in found if not np.isnan(one.numbers).all()]
    if not found and not only:
        raise DataError(f"{label} lacks the column that prism reads from it. Download it again.")
    if not filled and not only:
        known = CATALOG.get(found[0].series_id)
        where = f" from {known.where}" if known else ""
        raise DataError(f"{label} has dates but no values for {found[0].series_id}. Get it again{where}.")
    return filled


def _series_in(table: Table, label: str, only: Collection[str]) -> Iterator[RawSeries]:
    source = PurePath(label).name
    for code, column, vintage in name_columns(table, label):
        for series_id in saved.names_of(code):
            if not only or not _names(series_id).isdisjoint(only):
                known = CATALOG.get(series_id)
                dates, numbers = column.read(known.typical if known else None)
                yield RawSeries(series_id, dates, numbers, source, vintage, vintage is not None)


@contextmanager
def _unpacking(name: str) -> Iterator[None]:
    try:
        yield
    except (tarfile.TarError, lzma.LZMAError, OSError, *UNPACKING_ERRORS) as error:
        raise DataError(f"{name} cannot be unpacked ({error}). Download it again.") from None


def _members(content: bytes, name: str) -> Iterator[tuple[str, Callable[[], bytes]]]:
    """An archive's data files, each with what unpacks it in memory. Call that before taking the next."""
    stream = io.BytesIO(content)
    with _unpacking(name):
        if name.lower().endswith(".zip"):
            with zipfile.ZipFile(stream) as archive:
                entries = archive.infolist()
                # FRB/US's package also holds LONGBASE.TXT, a projection under the same headings.
                entries = [e for e in entries if e.filename.upper().endswith("HISTDATA.TXT")] or entries
                _check_archive(name, len(entries), sum(entry.file_size for entry in entries))
                for entry in (entry for entry in entries if _is_data(entry.filename)):
                    label = f"{name}/{entry.filename}"
                    limits.check_bytes(entry.file_size, limits.FILE_BYTES, label)
                    yield label, _unpacking(label)(partial(archive.read, entry))
        elif name.lower().endswith(_TARS):
            with tarfile.open(fileobj=stream) as tar:
                for count, member in enumerate(tar, start=1):
                    _check_archive(name, count, member.offset_data + member.size)
                    if member.isfile() and _is_data(member.name) and (file := tar.extractfile(member)):
                        limits.check_bytes(member.size, limits.FILE_BYTES, f"{name}/{member.name}")
                        yield f"{name}/{member.name}", partial(bytes, file.read())
        else:
            text = gzip.GzipFile(fileobj=stream).read(limits.FILE_BYTES + 1)
            limits.check_bytes(len(text), limits.FILE_BYTES, f"{name}, unpacked,")
            yield name, partial(bytes, text)


def _check_archive(name: str, members: int, size: int) -> None:
    limits.check_bytes(size, limits.ARCHIVE_BYTES, f"{name}, unpacked,")
    if members > limits.ARCHIVE_MEMBERS:
        raise DataError(f"{name} is over the limit of {limits.ARCHIVE_MEMBERS:,} files. Split it.")


def _copies(series: Iterable[RawSeries]) -> Iterable[list[RawSeries]]:
    copies: dict[tuple[str, date | None], list[RawSeries]] = {}
    for one in series:
        copies.setdefault((one.series_id, one.vintage), []).append(one)
    return copies.values()


def _at_finest(series: list[RawSeries], label: str) -> list[RawSeries]:
    """Of one download, which may have a sheet or a member for each frequency."""
    chosen = [(copies, finest(copies)) for copies in _copies(series)]
    say_finest(label, (tuple(kept[0].days_with_values) for copies, kept in chosen if len(kept) < len(copies)))
    return [one for _, kept in chosen for one in kept]


def _without_corrected(copies: list[RawSeries]) -> list[RawSeries]:
    is_panel = len(copies) > 1 and copies[0].series_id.startswith(("FRED-MD:", "FRED-QD:"))
    return [one for one in copies if is_panel and is_corrected(one.source)] or copies


def _merged(series: Iterable[RawSeries]) -> list[RawSeries]:
    """Two copies of a series become one if they overlap and agree, which shows them to be one vintage."""
    merged: dict[tuple[str, date | None], RawSeries] = {}
    for one in (one for copies in _copies(series) for one in _without_corrected(copies)):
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
