"""The first page: the message in words, and one table of years."""

import math
from collections.abc import Callable, Sequence

from prism.recipes.dataset import Survey
from prism.reports.blocks import Block, Cell, Paragraph, Row, Section, Table, cells
from prism.reports.charts.decompositions import Causes
from prism.reports.content import BriefingContent, PreviousRun
from prism.reports.message.judgement import judgement_paragraph
from prism.reports.message.outlook import outlook_paragraph
from prism.reports.message.revision import revision_paragraph
from prism.reports.message.risk import risk_paragraph
from prism.reports.paths import VariablePath, year_figure
from prism.reports.sections.outlook import annual_label, forecast_cell
from prism.reports.wording import long_date

MOST_YEARS = 4


def summary_section(content: BriefingContent, paths: Sequence[VariablePath], causes: Causes) -> Section:
    blocks: list[Block | None] = [
        outlook_paragraph(paths, causes, content.data.standards.inflation_target),
        revision_paragraph(paths, content.previous),
        judgement_paragraph(paths, content.round) if content.round else None,
        risk_paragraph(paths, content.risks, content.data.standards),
        Paragraph(content.note, "Note") if content.note.strip() else None,
        _table(paths, content.previous, content.data.survey),
    ]
    return Section("Summary", tuple(filter(None, blocks)), in_mail=True)


def _table(
    paths: Sequence[VariablePath], previous: PreviousRun | None, survey: Survey | None
) -> Table | None:
    ahead = [int(year) for year in paths[0].annual.index[:MOST_YEARS]]
    if not ahead:
        return None
    years, rows, sources = [ahead[0] - 1, *ahead], [], {}
    for path in paths:
        own = (forecast_cell(path, path.annual.loc[year]) for year in ahead)
        rows.append(Row((annual_label(path), Cell(path.style.number(path.published_year(years[0]))), *own)))
        for label, source, figure in _others(path, previous, survey):
            if any(map(math.isfinite, values := [figure(year) for year in years])):
                shown = (path.style.number(value) if math.isfinite(value) else "" for value in values)
                rows.append(Row(cells(label, *shown), "minor"))
                sources[label] = source
    note = " ".join(
        ["Means, with 68% ranges. Q4/Q4 is growth over the year's four quarters.", *sources.values()]
    )
    header = cells("", Cell(str(years[0]), "Data"), *map(str, ahead))
    return Table("Forecast by year", header, tuple(rows), note, shaded_columns=(1,), details_beside=True)


def _others(
    path: VariablePath, previous: PreviousRun | None, survey: Survey | None
) -> list[tuple[str, str, Callable[[int], float]]]:
    """Each other forecast's label, its source in words, and its figure for a year."""
    found: list[tuple[str, str, Callable[[int], float]]] = []
    if previous is not None:
        source = f"The previous forecast is that of {long_date(previous.issued)}."
        found.append(("Previous forecast", source, lambda year: previous.figure(path.variable.name, year)))
    if survey is not None and path.variable.name in survey.forecasts:
        asked = survey.forecasts[path.variable.name].dropna()
        known = path.history.combine_first(asked)

        def figure(year: int) -> float:
            is_ahead = year in path.annual.index
            return year_figure(known, year, path.is_growth) if is_ahead else math.nan

        source = f"SPF is the Survey of Professional Forecasters of {survey.quarter}, as far as it reaches."
        found.append(("SPF", source, figure))
    return found
