"""The Federal Reserve staff's forecasts, in the Philadelphia Fed's row format. Each round is a vintage."""

import re
from collections.abc import Sequence
from datetime import date, datetime
from pathlib import PurePath

import numpy as np

from prism.errors import DataError
from prism.ingestion.reading.cells import Row, Sheet, quote
from prism.ingestion.realtime import numbers
from prism.ingestion.series import RawSeries
from prism.quarters import quarter_of

TEALBOOK, ROUND_HEADING = "TEALBOOK", "GBDATE"
_HEADING = re.compile(r"(\w+)([BF])(\d)")  # quarters back from the round's own, or forward


def read_rounds(sheets: Sequence[Sheet], label: str) -> list[RawSeries]:
    """For each variable and round, its past and forecast values by the quarter that they are for."""
    found = []
    for sheet in (sheet for sheet in sheets if len(sheet.rows) > 1):
        header, *rows = sheet.rows
        headings = [str(cell).upper() for cell in header.cells]
        columns = {i: match for i, text in enumerate(headings) if (match := _HEADING.fullmatch(text))}
        if ROUND_HEADING not in headings or not columns:
            continue
        name = f"{TEALBOOK}:{next(iter(columns.values()))[1]}"
        steps = [int(match[3]) * (1 if match[2] == "F" else -1) for match in columns.values()]
        for row, values in zip(rows, numbers(sheet, rows, list(columns)), strict=True):
            day = _round_day(sheet, row, headings.index(ROUND_HEADING))
            first = 4 * day.year + quarter_of(day).quarter - 1
            said = {
                date((first + step) // 4, (first + step) % 4 * 3 + 1, 1): value
                for step, value in zip(steps, values.tolist(), strict=True)
                if not np.isnan(value)
            }
            if said:
                found.append(RawSeries.from_values(name, said, PurePath(label).name, day, archival=True))
    return found


def _round_day(sheet: Sheet, row: Row, column: int) -> date:
    if isinstance(cell := row.at(column), date):
        return cell
    try:
        return datetime.strptime(str(cell).removesuffix(".0"), "%Y%m%d").date()
    except ValueError:
        raise DataError(
            f"{sheet.place(row.number)}: {quote(cell)} is not a day such as 20201204. Download it again."
        ) from None
