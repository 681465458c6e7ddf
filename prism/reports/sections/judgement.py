"""What a round adds to a briefing: the commentary, the judgement with its reasons, and the alternatives."""

import re
from collections.abc import Mapping, Sequence

from prism.forecasts.judgement import KINDS, Item
from prism.forecasts.results import Forecast
from prism.reports.blocks import Block, Cell, Notice, Paragraph, Row, Section, Table, cells
from prism.reports.charts.comparisons import comparison_charts
from prism.reports.markdown import prose_blocks
from prism.reports.paths import VariablePath
from prism.reports.sections.outlook import annual_label
from prism.rounds.judging import AppliedRound
from prism.scenarios.results import ScenarioPaths

YEARS = 4
WITHOUT = "Without judgement"


def commentary_section(applied: AppliedRound | None) -> Section:
    blocks: list[Block] = list(prose_blocks(applied.round.commentary)) if applied else []
    if blocks and applied and applied.written_for:
        text = f"It is unchanged since the forecast on data through {applied.written_for}."
        blocks.insert(0, Notice("Earlier commentary", text))
    return Section("Commentary", tuple(blocks), in_mail=True)


def judgement_section(applied: AppliedRound | None, paths: Sequence[VariablePath]) -> Section:
    if applied is None:
        return Section("Judgement", ())
    blocks: list[Block] = [Notice("Notes on the round", "\n".join(applied.notes))] if applied.notes else []
    if judgement := applied.baseline.judgement:
        without = {WITHOUT: applied.unjudged}
        opening = "The forecast includes these judgements. The economy responds to all but add-factors."
        note = "Means, and the published forecast's ranges. A variable that is assumed has no range."
        blocks = [
            Paragraph(opening),
            *(block for item in judgement.items for block in _item(item)),
            *blocks,
            comparison_charts(paths, "Published", without, note),
            *_years("With and without judgement", paths, "Published", without),
        ]
    return Section("Judgement", tuple(blocks), in_mail=True)


def alternatives_section(results: Sequence[ScenarioPaths], paths: Sequence[VariablePath]) -> Section:
    if not results:
        return Section("Alternative scenarios", ())
    forecasts = {result.scenario.name: result.forecast for result in results}
    blocks: list[Block] = []
    for result in results:
        lines = [result.scenario.description, *(result.assumptions or ["Nothing is changed."])]
        blocks.append(Paragraph(_with_minuses("\n".join(filter(None, lines))), result.scenario.name))
    blocks += [Notice(r.scenario.name, "\n".join(r.warnings)) for r in results if r.warnings]
    blocks.append(comparison_charts(paths, "Baseline", forecasts, "Means, and the baseline's ranges."))
    blocks += _years("Against the baseline", paths, "Baseline", forecasts)
    return Section("Alternative scenarios", tuple(blocks))


def _item(item: Item) -> list[Block]:
    source = [Paragraph(_with_minuses(item.source), small=True)] if item.source else []
    return [Paragraph(f"{_with_minuses(item.words)}\nReason: {item.reason}", KINDS[item.kind]), *source]


def _with_minuses(text: str) -> str:
    return re.sub(r"(?<= )-(?=\d)", "−", text)


def _years(
    title: str, paths: Sequence[VariablePath], label: str, others: Mapping[str, Forecast]
) -> list[Block]:
    """Each variable's means by year, and under them the others'."""
    years, rows = paths[0].annual.index[:YEARS], []

    def means(path: VariablePath, like: VariablePath) -> list[str]:
        return [like.style.number(mean) for mean in path.annual.loc[years, "mean"]]

    for path in paths:
        rows.append(Row(cells(annual_label(path), *means(path, path))))
        for name, forecast in others.items():
            rows.append(
                Row(cells(Cell(name), *means(VariablePath.of(path.variable, forecast), path)), "minor")
            )
    note = f"Means. Each variable's first row is the {label.lower()} forecast."
    header = cells("", *map(str, years))
    return [Table(title, header, tuple(rows), note, details_beside=True)] if len(years) else []
