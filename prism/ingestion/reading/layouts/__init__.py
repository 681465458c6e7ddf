"""One small reader for each layout of a sheet. A reader returns no tables for any other layout."""

from collections.abc import Callable, Sequence

from prism.ingestion.reading.cells import Sheet
from prism.ingestion.reading.columns import Table
from prism.ingestion.reading.layouts import (
    across,
    bea,
    bloomberg,
    eurostat,
    fred_add_in,
    haver,
    labelled,
    period_by_year,
    plain,
    real_time_rows,
    sdmx,
    side_by_side,
    vintage_columns,
    year_by_period,
)

Reader = Callable[[Sheet], list[Table]]


def read_sheet(sheet: Sheet) -> list[Table]:
    """Layouts with a mark of their own are tried first, as the plain reader would misread them."""
    marked = real_time_rows.read, sdmx.read, eurostat.read, haver.read, bea.read, vintage_columns.read
    grids = year_by_period.read, period_by_year.read
    return _first(sheet, (*marked, *grids, _read_side_by_side, _read_one_table, across.read))


def _read_side_by_side(sheet: Sheet) -> list[Table]:
    return side_by_side.read(sheet, _read_one_table)


def _read_one_table(sheet: Sheet) -> list[Table]:
    return _first(sheet, (fred_add_in.read, bloomberg.read, labelled.read, plain.read))


def _first(sheet: Sheet, readers: Sequence[Reader]) -> list[Table]:
    return next((tables for read in readers if (tables := read(sheet))), [])
