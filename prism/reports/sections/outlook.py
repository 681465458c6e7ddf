"""The forecast itself: fan charts, and tables by year and by quarter."""

import math
from collections.abc import Mapping, Sequence
from typing import TypeVar

import pandas as pd

from prism.errors import listed
from prism.estimation.posterior import CALIBRATED
from prism.reports.blocks import Block, Cell, Charts, Panel, Paragraph, Row, RowStyle, Section, Table, cells
from prism.reports.charts import canvas
from prism.reports.charts.fans import Recessions, draw_fan, fan_legend
from prism.reports.paths import VariablePath
from prism.reports.wording import fixed

PUBLISHED_QUARTERS = 4
_ASSUMED = 1e-6

T = TypeVar("T")


def outlook_section(
    paths: Sequence[VariablePath],
    recessions: Recessions,
    lines: Mapping[str, pd.DataFrame] | None = None,
    calibrated: bool = False,
) -> Section:
    return Section("Outlook", (fan_charts(paths, recessions, lines, calibrated=calibrated),), in_mail=True)


def quarterly_section(paths: Sequence[VariablePath], notes: Sequence[str] = ()) -> Section:
    remarks = (Paragraph(note, small=True) for note in notes)
    return Section("Quarter by quarter", (*quarterly_tables(paths), *remarks))


def fan_charts(
    paths: Sequence[VariablePath],
    recessions: Recessions,
    lines: Mapping[str, pd.DataFrame] | None = None,
    title: str = "",
    calibrated: bool = False,
) -> Charts:
    """`lines` are further paths by label, each with a row a quarter and a column a variable."""
    lines = lines or {}
    panels = []
    for path in paths:
        name = path.variable.name
        own = {label: table[name] for label, table in lines.items() if name in table}
        figure, axes = canvas.bare_chart(canvas.HALF)
        note = draw_fan(axes, path, recessions, own, line_order=list(lines))
        panels.append(Panel(path.variable.label, figure, path.variable.unit, note))
    longest = max(paths, key=lambda path: len(path.history))
    note = (
        "The ranges allow for uncertainty about the parameters, the state of the economy and future shocks."
    )
    if calibrated:
        note = (
            f"The ranges allow for uncertainty about the state of the economy and future shocks. {CALIBRATED}"
        )
    if estimated := [path.variable.plain_name for path in paths if path.variable.estimated]:
        note += f" The history of {listed(estimated)} is the model's, from the data that it observes."
    return Charts(title, tuple(panels), fan_legend(longest, recessions, list(lines)), note)


def annual_tables(paths: Sequence[VariablePath]) -> list[Block]:
    years = sorted({int(year) for path in paths for year in path.annual.index})
    if not years:
        return []
    published = years[0] - 1
    note = "Means, with 68% ranges. Q4/Q4 is growth over the four quarters to the year's end."

    def table(columns: Sequence[int]) -> Table:
        header = cells(
            "", *(Cell(str(year), "Data" if year == published else "Forecast") for year in columns)
        )
        rows = tuple(Row((annual_label(p), *(_annual_cell(p, year) for year in columns))) for p in paths)
        return Table(
            "Forecast by year", header, rows, note, shaded_columns=(1,) if published in columns else ()
        )

    return [table(columns) for columns in chunks([published, *years], 6)]


def quarterly_tables(paths: Sequence[VariablePath], title: str = "") -> list[Block]:
    return [_quarterly_table(chunk, title) for chunk in chunks(paths, 4)]


def chunks(items: Sequence[T], most: int) -> list[Sequence[T]]:
    """As few pieces of at most this length as will do, of nearly equal length."""
    count = -(-len(items) // most)
    return [items[-(-i * len(items) // count) : -(-(i + 1) * len(items) // count)] for i in range(count)]


def variable_header(paths: Sequence[VariablePath], corner: str = "") -> tuple[Cell, ...]:
    return cells(corner, *(Cell(path.variable.label, path.variable.unit) for path in paths))


def contribution_row(
    label: str, values: pd.Series, paths: Sequence[VariablePath], style: RowStyle = "plain"
) -> Row:
    """`values` is by variable. Plain rows are the signed parts between a shaded start and a total."""
    numbers = (fixed(values[p.variable.name], p.style.decimals + 1, style == "plain") for p in paths)
    return Row(cells(label, *numbers), style)


def annual_label(path: VariablePath) -> Cell:
    # A growth variable's own unit describes its quarterly rate; Q4/Q4 is always plain percent.
    basis = ("percent", "Q4/Q4") if path.is_growth else (path.variable.unit, "Q4")
    return Cell(path.variable.label, ", ".join(filter(None, basis)))


def _annual_cell(path: VariablePath, year: int) -> Cell:
    if year in path.annual.index:
        return forecast_cell(path, path.annual.loc[year])
    return Cell(path.style.number(path.published_year(year)))


def forecast_cell(path: VariablePath, row: pd.Series) -> Cell:
    """A value that is assumed has no range."""
    spread = path.style.span(row["p16"], row["p84"]) if row["p95"] - row["p05"] > _ASSUMED else ""
    return Cell(path.style.number(row["mean"]), spread)


def _quarterly_table(paths: Sequence[VariablePath], title: str) -> Table:
    ahead = paths[0].quarterly.index
    rows = []
    for quarter in pd.period_range(end=ahead[0] - 1, periods=PUBLISHED_QUARTERS, freq="Q"):
        values = (path.style.number(path.history.get(quarter, math.nan)) for path in paths)
        rows.append(Row(cells(str(quarter), *values), "shaded"))
    for quarter in ahead:
        rows.append(Row((Cell(str(quarter)), *(forecast_cell(p, p.quarterly.loc[quarter]) for p in paths))))
    note = "Shaded rows are published data. The others are forecast means, with 68% ranges."
    return Table(title, variable_header(paths, "Quarter"), tuple(rows), note, details_beside=True)
