"""Stored series that a setting asks to have forecast beside the model's own variables."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from prism.errors import DataError
from prism.ingestion.view import View
from prism.recipes.dataset import ANNUAL_RATE, Dataset, ReportedVariable, Satellite
from prism.recipes.inputs import Inputs, series_used

FEWEST_QUARTERS = 24
UNFITTED = Satellite({}, 0.0, 0.0)
_STATED = re.compile(r"(growth|level)\s*\(\s*(.+?)\s*\)", re.IGNORECASE)
_LARGEST_RATE = 30  # a series that stays under this is taken for a rate, and any other for a quantity


def series_named(entries: Sequence[str]) -> list[str]:
    return [_parsed(entry)[1] for entry in entries]


def with_extra_variables(data: Dataset, view: View, entries: Sequence[str]) -> Dataset:
    """Each is reported, with its history. It gets its link to the model once that is estimated."""
    stored = view.read(series_named(entries))
    inputs, reported = Inputs(stored.get, False), {variable.name: variable for variable in data.reported}
    for form, name in map(_parsed, entries):
        if name not in stored:
            raise DataError(
                f"run.extra_variables names {name}, and there is no such series. `prism ingest --from PATH` "
                "loads one from a file, and `prism run --fetch` gets one of FRED's."
            )
        variable = _variable(inputs, name, form, pd.PeriodIndex(data.observables.index))
        reported.setdefault(variable.name, variable)
    read = {one.series_id: one for one in (*data.series, *map(series_used, inputs.used.values()))}
    return replace(data, reported=tuple(reported.values()), series=tuple(read.values()))


def with_satellites_of(data: Dataset, fitted: Dataset) -> Dataset:
    """Each extra variable keeps its own history, and takes its regression from the `fitted` data."""
    known = {variable.name: variable for variable in fitted.reported if variable.satellite}
    reported = (
        replace(known[v.name], history=v.history) if v.name in known else v
        for v in data.reported
        if v.name in known or not v.satellite
    )
    return replace(data, reported=tuple(reported))


def _parsed(entry: str) -> tuple[str, str]:
    stated = _STATED.fullmatch(entry.strip())
    return (stated[1].lower(), stated[2].upper()) if stated else ("", entry.strip().upper())


def _variable(inputs: Inputs, series_id: str, form: str, quarters: pd.PeriodIndex) -> ReportedVariable:
    values, title = inputs.quarterly(series_id), inputs.used[series_id].title
    name = re.sub(r"\W+", "_", series_id.rpartition(":")[2].lower()).strip("_")
    if form == "growth" or (not form and values.min() > 0 and values.max() > _LARGEST_RATE):
        growth = 100 * np.expm1(4 * inputs.log(values, series_id).diff())
        about = f"{name}_growth", f"{title}: growth", ANNUAL_RATE
        variable = ReportedVariable(*about, f"({name}_growth)", growth, "growth")
    else:
        variable = ReportedVariable(name, title, "", f"({name})", values)
    if len(history := variable.history.reindex(quarters).dropna()) < FEWEST_QUARTERS:
        raise DataError(
            f"run.extra_variables names {series_id}, which has {len(history)} quarters in the sample. Its "
            f"regression needs {FEWEST_QUARTERS}: ingest a longer history, or take it out of the setting."
        )
    return replace(variable, history=history, satellite=UNFITTED)
