"""SDMX-CSV, as from the ECB, Eurostat, the OECD, the BIS and the IMF: a row for each observation."""

from prism.ingestion.reading.cells import Row, Sheet, words
from prism.ingestion.reading.columns import Table
from prism.ingestion.reading.dates import is_spelt_as_date
from prism.ingestion.reading.layouts import stacked
from prism.ingestion.reading.layouts.body import Body, data_rows
from prism.ingestion.reading.layouts.descriptors import SCALE, unit_columns

_NOT_DIMENSIONS = ("dataflow", "structure", "structureid", "structurename", "action", "lastupdate")


def read(sheet: Sheet) -> list[Table]:
    """Several series are named by their keys, such as Q.DE.GDP. One alone is named by its file."""
    for index, keys in enumerate(sheet.head):
        if found := time_and_value(keys):
            (time, value), header = found, sheet.rows[index]
            if not (rows := data_rows(sheet, index + 1, header, time)):
                return []
            dates = [code(row, time) for row in rows]
            names = series_names(header, keys, rows, dates, {time, value})
            if len(set(zip(names, dates, strict=True))) <= len(rows) / 2:
                return []  # the dimensions are not where SDMX puts them, so this is any stacked table
            body = Body(sheet, {value: "value"}, rows, [*dates], "", unit_columns(header, rows))
            return [Table("", stacked.split(body, names, body.headings))]
    return []


def time_and_value(keys: list[str]) -> tuple[int, int] | None:
    time, value = (
        next((j for j, name in enumerate(keys) if name.startswith(word)), None)
        for word in ("timeperiod", "obsvalue")
    )
    return None if time is None or value is None else (time, value)


def series_names(
    header: Row, keys: list[str], rows: list[Row], dates: list[str], taken: set[int]
) -> list[str]:
    """A name for each row. The columns that are `taken` have its period, its value and its vintage."""
    last = max(time_and_value(keys) or (0,))
    dimensions = [j for j in range(last) if j not in taken and keys[j] not in _NOT_DIMENSIONS]
    dimensions = [j for j in dimensions if not _is_label(header, j) and not keys[j].startswith("obs")]
    dimensions = [j for j in dimensions if not is_spelt_as_date(rows[0].at(j))]
    dimensions = [keys.index(name) for name in ("key", "serieskey") if name in keys][:1] or dimensions
    names = [".".join(code(row, j) for j in dimensions) for row in rows]
    if scales := [j for j in dimensions if SCALE.fullmatch(keys[j])]:
        bare = [".".join(code(row, j) for j in dimensions if j not in scales) for row in rows]
        if len(set(bare)) < len(set(names)) and len(set(zip(bare, dates, strict=True))) == len(rows):
            names = bare  # one series whose scale changes, and not two
    for j in (keys.index(name) for name in stacked.NAME_HEADINGS if name in keys):
        own = [words(row.at(j)) for row in rows]
        if all(own) and len(set(own)) == len(set(zip(own, names, strict=True))):
            return own
    return names if len(set(names)) > 1 else ["value"] * len(rows)


def _is_label(header: Row, column: int) -> bool:
    """The OECD follows each column of codes, such as REF_AREA, with one of labels: Reference area."""
    has_labels = "STRUCTURE_NAME" in header.cells
    return has_labels and (column - header.cells.index("STRUCTURE_NAME")) % 2 == ("ACTION" in header.cells)


def code(row: Row, column: int) -> str:
    """Without the label in 'DE: Germany'."""
    return words(row.at(column)).partition(": ")[0]
