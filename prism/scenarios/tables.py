"""A scenario from a table with a row a quarter and a column a variable, such as a supervisor publishes."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from prism.errors import ScenarioError, listed
from prism.forecasts.plan import MAX_QUARTERS
from prism.quarters import spans
from prism.recipes.dataset import ReportedVariable
from prism.recipes.standards import Heading
from prism.scenarios.scenario import Column, Scenario

if TYPE_CHECKING:
    from prism.forecasts.baseline import Baseline

TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xls", ".ods")


def read_table(path: Path) -> Scenario:
    from prism.ingestion.observables_file import read_observables  # slow to import

    columns = (
        Column(
            str(heading), tuple((str(quarter), float(value)) for quarter, value in values.dropna().items())
        )
        for heading, values in read_observables(path).items()
    )
    name = " ".join(path.stem.replace("_", " ").split()) or Scenario.name
    return Scenario(name, columns=tuple(column for column in columns if column.values))


def from_table(baseline: "Baseline", scenario: Scenario) -> tuple[Scenario, list[str]]:
    """With a hold for each column that is a variable's, and sentences on what became of the columns."""
    if not scenario.columns:
        return scenario, []
    table = pd.DataFrame(
        {c.heading: {pd.Period(quarter): value for quarter, value in c.values} for c in scenario.columns}
    ).sort_index()
    ahead = table.loc[baseline.origin : baseline.data.last_quarter + MAX_QUARTERS]
    if ahead.empty:
        raise ScenarioError(
            f"The table covers {spans(table.index)}, and the forecast starts in {baseline.origin}. Give it "
            f"rows for some of the {MAX_QUARTERS} quarters from then."
        )
    # A hold that the user states, as with a flag, takes the place of its variable's column.
    taken, used, said = {condition.variable for condition in scenario.conditions}, set[str](), []
    for variable, heading in _matches(baseline, list(table)):
        path = (ahead[heading.text] - (ahead[heading.less] if heading.less else 0) + heading.add).dropna()
        if variable.name in taken or path.empty:
            continue
        taken.add(variable.name)
        used |= {heading.text, heading.less}
        words = f"'{heading.text}'" + f" less '{heading.less}'" * bool(heading.less)
        words += f" {'less' if heading.add < 0 else 'plus'} {abs(heading.add):g}" * bool(heading.add)
        if scenario.lower_bound and variable.floor is not None and (path < variable.floor).any():
            path, words = path.clip(lower=variable.floor), f"{words}, no lower than {variable.floor:g},"
        said.append(f"{words} as {variable.name}")
        for _, run in path.groupby(path.index.asi8 - range(len(path))):  # a blank cell leaves a quarter free
            scenario = scenario.hold(variable.name, run.tolist(), f"{run.index[0]}:{run.index[-1]}")
    if not said:
        raise ScenarioError(
            f"No column of the table is a variable of this run. Its headings are {listed(list(table))}. Head "
            f"a column with one of {listed([variable.name for variable in baseline.reported])}."
        )
    notes = [f"Columns used: {'; '.join(said)}. The model fills in the other variables."]
    if unused := [f"'{heading}'" for heading in table if heading not in used]:
        notes.append(f"Columns not used: {listed(unused)}.")
    if len(left := table.index.difference(ahead.index)):
        notes.append(f"Rows not used, as they are outside the forecast: {spans(left)}.")
    return replace(scenario, columns=()), notes


def _matches(baseline: "Baseline", headings: list[str]) -> Iterator[tuple[ReportedVariable, Heading]]:
    """By a variable's own name or label first, and then by the headings that the recipe knows."""
    from prism.ingestion.reading.cells import key

    spelt = {key(heading): heading for heading in headings}
    own = [Heading(text, v.name) for v in baseline.reported for text in (v.name, v.label)]
    reported = {variable.name: variable for variable in baseline.reported}
    for heading in (*own, *baseline.data.standards.headings):
        text, less = spelt.get(key(heading.text)), spelt.get(key(heading.less)) if heading.less else ""
        if text is not None and less is not None and heading.variable in reported:
            yield reported[heading.variable], replace(heading, text=text, less=less)
