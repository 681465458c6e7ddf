"""The data that a model file names, cut to its sample: .mat, .m, CSV or Excel, with dates or without."""

import re
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from prism.errors import DataError, listed, pick, remark
from prism.ingestion.observables_file import read_observables
from prism.ingestion.reading.cells import Cell, CellError, Row, Sheet
from prism.ingestion.reading.dates import is_spelt_as_date, parse_dates
from prism.ingestion.reading.numbers import decimal_mark, is_missing, parse_numbers
from prism.ingestion.reading.tables import read_bytes
from prism.ingestion.reading.text import read_text
from prism.ingestion.reading.workbook import is_workbook, read_workbook
from prism.models.drivers import optional_observables
from prism.models.language.estimation_command import whole_number
from prism.models.language.matlab.flow import script_values
from prism.models.language.matlab.side_files import SideFiles, read_mat
from prism.models.language.matlab.values import UnreadError, Value
from prism.models.language.model_file import Option
from prism.models.model import Model
from prism.quarters import Quarter, parse_quarter, quarter_of
from prism.recipes.catalogue import columns_of
from prism.recipes.dataset import Dataset
from prism.recipes.labelling import for_model
from prism.recipes.recipe import cut_file

SUFFIXES = (".m", ".mat", ".csv", ".xls", ".xlsx")
UNDATED = pd.Period("3000Q1")  # where data without dates start: after every dated episode
_ABSENT = "is not there. Put it beside the model file, or give --data FILE"
_NAN = ("nan", "na", "#n/a", "")
_DSERIES = ("INIT__", "NAMES__", "DATA__")  # how Dynare saves dated series

Options = Mapping[str, Option]


def data_options(model: Model, command: str | None = None) -> Options:
    """Those of the `command`, or by default of the estimation, or else of `data(...)`."""
    first = model.file.command("estimation") or model.file.command("calib_smoother")
    named = model.file.command(command) if command else None
    options = {**(first.options if first else {}), **(named.options if named else {})}
    data = model.file.command("data")
    if "datafile" not in options and data and "file" in data.options:
        return {**data.options, "datafile": data.options["file"]}
    return options


def find_datafile(model: Model, options: Options) -> Path:
    if "datafile" not in options:
        raise DataError(f"{model.name} names no datafile. Give the data with --data FILE.")
    name, place = options["datafile"]
    side = SideFiles(model.folder)
    found = [path] if (path := side.find(name)) else [p for s in SUFFIXES if (p := side.find(name + s))]
    if len(found) != 1:
        problem = f"could be {listed([p.name for p in found])}. Add its extension" if found else _ABSENT
        raise DataError(f"{place}: the datafile '{name}' {problem}.")
    return found[0]


def is_dated(observables: pd.DataFrame) -> bool:
    return bool(observables.index[0] < UNDATED)


def needs_dynares_reader(model: Model, path: Path) -> bool:
    return path.suffix.lower() in (".m", ".mat") or _is_own(model, data_options(model), path)


def file_dataset(
    model: Model,
    path: Path | None = None,
    first_quarter: Quarter = None,
    end: Quarter = None,
    command: str | None = None,
) -> Dataset:
    """From the model's own datafile and sample, or else from all of the file at `path`."""
    if not model.observables:
        raise DataError(f"{model.name} has no observables. List them in its `varobs` statement.")
    options = data_options(model, command)
    if path is not None and not _is_own(model, options, path):
        options = {}
    path = path or find_datafile(model, options)
    frame, start = _read(model, path, options)
    time = model.file.command("set_time")
    stated = parse_quarter(first_quarter) or (_as_quarter(next(iter(time.options), "")) if time else None)
    if first_quarter and start is not None and start != stated:
        raise DataError(f"{path} has dates, and starts in {start}. Leave out --first-quarter.")
    frame.index = pd.period_range(start or stated or UNDATED, periods=len(frame), name="quarter")
    frame = _sample(frame, options, path)
    if blank := [f"'{name}'" for name in frame if frame[name].isna().all()]:
        remark(f"Warning: {path} has no values for {listed(blank)} in the sample. Check the file.")
    if end is not None and not is_dated(frame):
        raise undated_error(path)
    return for_model(model, Dataset.from_frame(cut_file(path, frame, parse_quarter(end), list(frame))))


def undated_error(path: Path) -> DataError:
    return DataError(
        f"{path} has no quarterly dates. Give the quarter of its first row, as in --first-quarter 1985Q1, or "
        "put `set_time(1985Q1);` in the model file."
    )


def note_unused_sample(model: Model, data: object) -> None:
    """`data` are those that the user gives in place of the model's own, if any."""
    if data is None or (isinstance(data, Path) and _is_own(model, data_options(model), data)):
        return
    if unused := [name for name in ("first_obs", "last_obs", "nobs") if name in data_options(model)]:
        remark(f"Note: {listed(unused)} cut only {model.name}'s own datafile, so all of these data are used.")
    if (first := model.file.first_time) != 1:
        remark(
            f"Warning: observation_trends still take the first of these data as period {first}. To start "
            "them at 1, remove first_obs."
        )


def _is_own(model: Model, options: Options, path: Path) -> bool:
    try:
        return find_datafile(model, options).samefile(path)
    except (DataError, OSError):
        return False


def _sample(frame: pd.DataFrame, options: Options, path: Path) -> pd.DataFrame:
    def row(name: str, default: int) -> int:
        if name not in options:
            return default
        if (quarter := _as_quarter(options[name].value)) is None:
            return whole_number(options, name, 1)
        if not is_dated(frame):
            raise undated_error(path)
        return int(quarter.ordinal - frame.index[0].ordinal) + 1

    first = row("first_obs", 1)
    last = row("last_obs", first - 1 + whole_number(options, "nobs", 1) if "nobs" in options else len(frame))
    if not 1 <= first <= last <= len(frame):
        raise DataError(
            f"{options['datafile'].place}: the sample is rows {first} to {last}, and {path.name} has "
            f"{len(frame)}. Correct first_obs or nobs."
        )
    return frame.iloc[first - 1 : last]


def _as_quarter(text: str) -> pd.Period | None:
    found = re.fullmatch(r"(?:dates\(')?([12]\d{3}q[1-4])(?:'\))?", text.strip().lower())
    return parse_quarter(found[1]) if found else None


def _read(model: Model, path: Path, options: Options) -> tuple[pd.DataFrame, pd.Period | None]:
    """The observables, and the quarter of the first row if the file gives it."""
    names, optional, content = columns_of(model), optional_observables(model), read_bytes(path)
    if path.suffix.lower() not in (".m", ".mat"):
        return _table(path, content, names, optional, options)
    try:
        is_mat = path.suffix.lower() == ".mat"
        values = read_mat(path) if is_mat else script_values(path, [*names, *_DSERIES], model.octave)
    except UnreadError as error:
        raise DataError(f"{path} cannot be read: {error}. Save the observables as CSV.") from None
    start, labels, table = map(values.get, _DSERIES)
    if isinstance(labels, list) and isinstance(table, np.ndarray):
        values = {str(label): column[:, None] for label, column in zip(labels, table.T, strict=False)}
    names = [name for name in names if name in values or name not in optional]
    columns = {name: _vector(path, name, pick(name, values, f"{path} has no variable")) for name in names}
    if len(lengths := {len(column) for column in columns.values()}) > 1:
        raise DataError(
            f"The series in {path} have {min(lengths)} to {max(lengths)} values. Pad them with NaN."
        )
    return pd.DataFrame(columns), _as_quarter(start) if isinstance(start, str) else None


def _vector(path: Path, name: str, value: Value | None) -> np.ndarray:
    if not isinstance(value, np.ndarray) or min(value.shape) != 1:
        raise DataError(f"'{name}' in {path} is not one row or column of real numbers. Make it one.")
    return value.ravel().astype(float)


def _table(
    path: Path, content: bytes, wanted: Sequence[str], optional: Collection[str], options: Options
) -> tuple[pd.DataFrame, pd.Period | None]:
    names = [name for name in wanted if name not in optional]
    for sheet in _sheets(path, content, options):
        top = next((i for i, row in enumerate(sheet.rows) if set(names) <= set(row.cells)), None)
        if top is None or not (rows := sheet.rows[top + 1 :]):
            continue
        header = sheet.rows[top].cells
        names = [name for name in wanted if name in header]
        others = [[row.at(i) for row in rows] for i, name in enumerate(header) if name not in names]
        dates = next((cells for cells in others if sum(map(is_spelt_as_date, cells)) > len(rows) / 2), None)
        quarters = _quarters(dates or (others[0] if header[0] not in names else []))
        steps = np.diff([quarter.ordinal for quarter in quarters])
        in_order = bool(quarters) and (steps == 1).all()
        # Months and years are rows like any others. Quarters that are not one plain run need the full reader.
        if dates and not in_order and not (quarters and ((steps == 0).any() or (steps == 4).all())):
            break
        if dates and not in_order:
            remark(f"Warning: the dates in {path} are not quarters, and a briefing takes each row as one.")
        return _columns(sheet, sheet.rows[top], rows, names, in_order), quarters[0] if in_order else None
    if options.keys() & {"xls_sheet", "xls_range"} and is_workbook(content):
        raise DataError(
            f"{path} has no header with {listed(names)} above rows in order, in that sheet and range."
        )
    try:
        given = dict(read_observables(path, wanted).items())
    except DataError as error:
        raise DataError(f"{error} Without dates, it needs a header with {listed(names)}.") from None
    frame = pd.DataFrame(
        {name: pick(name, given, f"{path} has no column") for name in wanted if name in (*names, *given)}
    )
    return frame, frame.index[0]


def _quarters(cells: list[Cell]) -> list[pd.Period]:
    try:
        return [quarter_of(day) for day in parse_dates(cells, True)] if cells else []
    except CellError:
        return []


def _columns(sheet: Sheet, top: Row, rows: list[Row], names: Sequence[str], dated: bool) -> pd.DataFrame:
    # Without dates, a row that is dropped or added would shift all that follow.
    header, numbers = top.cells, [row.number for row in (top, *rows)]
    steps = np.diff(numbers)
    if not dated and (steps > 1).any() and (steps != 2).any():  # and not just double spacing
        blank = numbers[int(np.argmax(steps > 1))] + 1
        raise DataError(f"{sheet.place(blank)} is blank. Delete it, or write NaN.")
    cells = {name: [row.at(header.index(name)) for row in rows] for name in names}
    if not dated and all(is_missing(each[0]) and str(each[0]).lower() not in _NAN for each in cells.values()):
        raise DataError(f"{sheet.place(rows[0].number)} has no number. Delete it, or write NaN.")
    if twice := [name for name in names if header.count(name) > 1]:
        raise DataError(f"{sheet.label} has two columns headed '{twice[0]}'. Delete one.")
    try:
        mark = decimal_mark(cells.values())
        return pd.DataFrame(
            {name: parse_numbers(each, mark, sheet.separator) for name, each in cells.items()}
        )
    except CellError as error:
        raise DataError(f"{sheet.place(rows[error.position].number)}: {error}") from None


def _sheets(path: Path, content: bytes, options: Options) -> list[Sheet]:
    """The ways to read the file, best first."""
    if not is_workbook(content):
        return [read_text(content, str(path), separator) for separator in (None, ";", "\t", ",", " ")]
    sheets = read_workbook(content, str(path))
    if "xls_sheet" in options:
        known = {sheet.label.rpartition(", sheet ")[2].strip("'"): sheet for sheet in sheets}
        numbered = {str(number): sheet for number, sheet in enumerate(sheets, start=1)}
        wanted = options["xls_sheet"].value
        sheets = [known.get(wanted) or numbered.get(wanted) or pick(wanted, known, f"{path} has no sheet")]
    if "xls_range" not in options:
        return sheets
    text, place = options["xls_range"]
    if (span := re.fullmatch(r"[A-Z]+(\d{1,7}):[A-Z]+(\d{1,7})", text.upper())) is None:
        raise DataError(f"{place}: xls_range is '{text}'. Write it as B2:D200.")
    kept = range(int(span[1]), int(span[2]) + 1)
    return [Sheet(sheet.label, [row for row in sheet.rows if row.number in kept]) for sheet in sheets[:1]]
