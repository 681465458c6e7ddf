"""The short briefing on one scenario, or on several side by side."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

import pandas as pd

from prism.errors import listed
from prism.forecasts.baseline import Baseline
from prism.forecasts.results import Forecast
from prism.reports.blocks import Block, Cell, Document, Notice, Paragraph, Row, Section, Table, cells
from prism.reports.briefing import write_document
from prism.reports.charts.comparisons import comparison_charts
from prism.reports.formats.spreadsheets import write_csv
from prism.reports.paths import VariablePath, variable_paths
from prism.reports.sections.notices import notices
from prism.reports.sections.outlook import annual_label, chunks, forecast_cell
from prism.reports.wording import fixed, long_date
from prism.scenarios.results import ScenarioPaths, long_table
from prism.version import VERSION

BASELINE = "Baseline"
YEARS = 5


def write_scenario_briefing(
    results: Sequence[ScenarioPaths],
    economy: Baseline,
    folder: Path,
    run_id: str,
    issued: date,
    quick: bool = False,
) -> None:
    """Writes briefing.html, briefing.pdf, scenario.csv and the mail's body into an existing folder."""
    names, quarters = [result.scenario.name for result in results], results[0].forecast.quarterly["quarter"]
    cautions = (Notice(r.scenario.name, "\n".join(r.warnings)) for r in results if r.warnings)
    document = Document(
        title=f"Scenario: {names[0]}" if len(names) == 1 else f"{len(names)} scenarios against the baseline",
        subtitle=economy.model.title if len(names) == 1 else f"{economy.model.title}: {listed(names)}",
        facts=(
            ("Issued", long_date(issued)),
            ("Data through", str(economy.data.last_quarter)),
            ("Forecast", f"{quarters.min()} to {quarters.max()}"),
        ),
        notices=notices(economy.data, economy.draws.posterior, quick),
        sections=(
            Section("Assumptions", (*map(_assumptions, results), *cautions), in_mail=True),
            _outcomes(results, economy),
            Section("Shocks", tuple(table for result in results for table in _shock_tables(result, economy))),
            Section("Notes", _notes(results), in_mail=True),
        ),
        footer=f"What a model gives under stated assumptions. From run {run_id}, prism {VERSION}.",
    )
    write_document(document, folder)
    write_csv(long_table(results, bands=True), folder / "scenario.csv")


def _assumptions(result: ScenarioPaths) -> Paragraph:
    lines = [result.scenario.description, *(result.assumptions or ["Nothing is changed."])]
    return Paragraph("\n".join(filter(None, lines)), lead=result.scenario.name)


def _outcomes(results: Sequence[ScenarioPaths], economy: Baseline) -> Section:
    first, forecasts = results[0], {result.scenario.name: result.forecast for result in results}
    held = {condition.variable for result in results for condition in result.scenario.conditions}
    minor = [variable for variable in economy.reported[economy.data.headline :] if variable.name not in held]
    variables = tuple(variable for variable in first.variables if variable not in minor)
    baseline = variable_paths(variables, first.baseline)
    if len(results) == 1:
        paths, note = variable_paths(variables, first.forecast), "Means, and the scenario's ranges."
        charts = comparison_charts(paths, first.scenario.name, {BASELINE: first.baseline}, note)
    else:
        charts = comparison_charts(baseline, BASELINE, forecasts, "Means, and the baseline's ranges.")
    tables = [_annual_table(path, forecasts) for path in baseline if len(path.annual)]
    return Section("Against the baseline", (charts, *tables), in_mail=True)


def _annual_table(baseline: VariablePath, forecasts: dict[str, Forecast]) -> Table:
    years, heading = baseline.annual.index[:YEARS], annual_label(baseline)
    rows = [Row(cells(BASELINE, *(forecast_cell(baseline, baseline.annual.loc[y]) for y in years)), "shaded")]
    for name, forecast in forecasts.items():
        annual = VariablePath.of(baseline.variable, forecast).annual
        rows.append(Row((Cell(name), *(forecast_cell(baseline, annual.loc[year]) for year in years))))
    header = cells("Mean and 68% range", *map(str, years))
    return Table(f"{heading.text} ({heading.detail})", header, tuple(rows), details_beside=True)


def _shock_tables(result: ScenarioPaths, economy: Baseline) -> list[Block]:
    def table(shocks: pd.DataFrame) -> Table:
        rows = (
            Row(cells(economy.model.label(shock), *(fixed(size, 1, signed=True) for size in sizes)))
            for shock, sizes in shocks.items()
        )
        header = cells("Standard deviations", *map(str, shocks.index))
        return Table(result.scenario.name, header, tuple(rows))

    quarters = list(result.shocks.index)
    return [table(result.shocks.loc[list(some)]) for some in chunks(quarters, 8)]


def _notes(results: Sequence[ScenarioPaths]) -> tuple[Block, ...]:
    forecasts = {BASELINE: results[0].baseline} | {r.scenario.name: r.forecast for r in results}
    owners: dict[str, list[str]] = {}
    for name, forecast in forecasts.items():
        for note in forecast.notes:
            owners.setdefault(note, []).append(name)
    return tuple(Paragraph(note, listed(names), small=True) for note, names in owners.items())
