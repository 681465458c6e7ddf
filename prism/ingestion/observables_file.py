"""A user's ready-made observables."""

from pathlib import Path

import numpy as np
import pandas as pd

from prism.errors import DataError
from prism.ingestion.inputs import quarter_of
from prism.ingestion.reading.tables import read_bytes, read_tables
from prism.ingestion.series import frequency


def read_observables(path: str | Path) -> pd.DataFrame:
    """One column for each heading, as written, on a quarterly PeriodIndex without holes. NaN is missing."""
    tables = read_tables(read_bytes(Path(path).expanduser()), str(path))
    columns: dict[str, pd.Series] = {}
    for column in (column for table in tables for column in table.columns):
        if not column.heading:
            raise DataError(f"{path} has no header. Add a first row: 'quarter', then the observables' names.")
        dates, numbers = column.read()
        quarters = pd.PeriodIndex([quarter_of(day) for day in dates])
        if quarters.has_duplicates or frequency(dates) != "quarterly":
            raise DataError(f"{path} is {frequency(dates)}, or repeats a quarter. Give one row a quarter.")
        values = pd.Series(numbers, quarters)
        if not values.equals(columns.setdefault(column.heading, values)):
            raise DataError(f"{path} has two different columns headed '{column.heading}'. Delete one.")
    frame = pd.DataFrame(columns).sort_index()
    if np.isnan(frame.to_numpy()).all():
        raise DataError(f"{path} has dates but no values. Fill in the observables.")
    return frame.reindex(pd.period_range(frame.index[0], frame.index[-1], name="quarter"))
