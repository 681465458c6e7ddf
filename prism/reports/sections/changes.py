"""Since last quarter: how the forecast differs from the one before, and why."""

from collections.abc import Sequence

import pandas as pd

from prism.forecasts.changes.results import Changes
from prism.reports.blocks import Block, Charts, Panel, Paragraph, Row, Section, Table
from prism.reports.charts import canvas
from prism.reports.charts.changes import change_causes, change_legend
from prism.reports.charts.decompositions import draw_quarters
from prism.reports.content import PreviousRun
from prism.reports.message.revision import cause_in_words, net_of_nowcast
from prism.reports.paths import VariablePath
from prism.reports.sections.outlook import contribution_row, variable_header
from prism.reports.wording import long_date

_NEWS_NOTE = (
    "Only surprises count: data that come in as forecast move nothing. Trends, such as long-run inflation "
    "and population growth, lie outside the model. Rows of zeros are left out."
)


def previous_lines(previous: PreviousRun | None) -> dict[str, pd.DataFrame]:
    """The previous mean forecast, as fan charts take it."""
    if previous is None or previous.forecast is None:
        return {}
    return {f"Previous forecast ({previous.quarter + 1})": previous.forecast.table()}


def changes_section(previous: PreviousRun | None, paths: Sequence[VariablePath]) -> Section:
    title = "Since last quarter"
    if previous is None:
        return Section(title, ())
    opening = (
        f"The previous forecast is that of {long_date(previous.issued)}, on data through {previous.quarter} "
        f"(run {previous.run_id})."
    )
    opening += (
        " That run was held for its diagnostics." * previous.held + " It was a quick run." * previous.quick
    )
    changes = previous.changes
    if changes is None:
        failure = f"The change could not be explained; `prism compare {previous.run_id}` gives the cause."
        return Section(title, (Paragraph(f"{opening} {failure}"),))
    paths = [path for path in paths if path.variable.name in {each.name for each in changes.variables}]
    if not paths:
        return Section(title, ())
    if (gap := (changes.new_quarter - changes.old_quarter).n) > 1:
        title = f"Since the forecast of {gap} quarters ago"
    quarters = changes.year_ahead if len(changes.year_ahead) else changes.elapsed[-4:]
    blocks: list[Block] = [Paragraph(" ".join([opening, *changes.notes]))]
    blocks += [_sentence(changes, path, quarters) for path in paths]
    blocks += [_causes_table(changes, paths, quarters), _charts(changes, paths)]
    blocks += [_news_table(changes, paths, quarters, by) for by in ("observable", "shock")]
    return Section(title, tuple(blocks), new_page=True)


def span(quarters: pd.PeriodIndex) -> str:
    return str(quarters[0]) if len(quarters) == 1 else f"average of {quarters[0]} to {quarters[-1]}"


def _sentence(changes: Changes, path: VariablePath, quarters: pd.PeriodIndex) -> Paragraph:
    name, style, said = path.variable.name, path.style, []
    if len(latest := changes.elapsed[-1:]):
        old, new = changes.average_levels(latest)[name]
        verb = "came in at" if latest[0] in path.history.index else "is put at"
        said.append(f"{latest[0]} {verb} {style.amount(new)}, against a forecast of {style.amount(old)}.")
    if len(changes.year_ahead):
        old, new = changes.average_levels(quarters)[name]
        if style.rounded(old) == style.rounded(new):
            said.append(f"The year ahead is unchanged at {style.amount(new)}.")
        else:
            direction = "up" if new > old else "down"
            cause = (
                "" if changes.of_model else f", chiefly because of {_chief_cause(changes, name, quarters)}"
            )
            said.append(
                f"The year ahead is {direction} from {style.amount(old)} to {style.amount(new)}{cause}."
            )
    return Paragraph(" ".join(said), lead=path.variable.label)


def _chief_cause(changes: Changes, name: str, quarters: pd.PeriodIndex) -> str:
    """The largest part that points the way of the whole."""

    def largest(by: str) -> str:
        parts = changes.average(quarters, by)[name]
        shares = (parts.drop("total") * parts["total"]).to_dict()
        return str(pd.Series(net_of_nowcast(shares) if by == "cause" else shares).idxmax())

    cause = largest("cause")
    text = cause_in_words(changes, cause)
    if cause == "new_data":
        text += f" (largest part: {changes.labels['observable'][largest('observable')]})"
    return text


def _causes_table(changes: Changes, paths: Sequence[VariablePath], quarters: pd.PeriodIndex) -> Table:
    levels, parts = changes.average_levels(quarters), changes.average(quarters)
    rows = [contribution_row("Previous forecast", levels.loc["old"], paths, "shaded")]
    for name, label in changes.labels["cause"].items():
        rows.append(contribution_row(label, parts.loc[name], paths))
        if name == "judgement" and "entry" in changes.labels:
            entries = changes.average(quarters, "entry").drop("total")
            rows += [
                Row(contribution_row(str(e), row, paths).cells, "minor") for e, row in entries.iterrows()
            ]
    rows.append(contribution_row("Now", levels.loc["new"], paths, "total"))
    note = "Means. Revisions include those to trends. Each column adds up, but for rounding."
    return Table(f"Why the forecast changed, {span(quarters)}", variable_header(paths), tuple(rows), note)


def _news_table(changes: Changes, paths: Sequence[VariablePath], quarters: pd.PeriodIndex, by: str) -> Table:
    parts = changes.average(quarters, by)
    rows = [contribution_row(label, parts.loc[name], paths) for name, label in changes.labels[by].items()]
    rows = [row for row in rows if any(cell.text.strip("0.") for cell in row.cells[1:])]
    rows.append(Row(contribution_row("New data", parts.loc["total"], paths).cells, "total"))
    note = (
        _NEWS_NOTE if by == "observable" else "The same total, by the shocks that the model infers from it."
    )
    return Table(f"New data by {by}, {span(quarters)}", variable_header(paths), tuple(rows), note)


def _charts(changes: Changes, paths: Sequence[VariablePath]) -> Charts:
    causes, panels = change_causes(changes), []
    for path in paths:
        figure, axes = canvas.bare_chart(canvas.HALF)
        note = draw_quarters(axes, causes, path.variable.name, changes.quarters[0])
        panels.append(Panel(path.variable.label, figure, "points" if path.style.percent else "change", note))
    note = "Left of the dotted line, the bars split the previous forecast's error."
    return Charts("The change, quarter by quarter", tuple(panels), change_legend(causes), note)
