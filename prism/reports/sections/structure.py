"""A projection model's own account: its trends and gaps, and its main equations term by term."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from prism.forecasts.equation_terms import EquationTerms
from prism.forecasts.trends_and_gaps import TrendsAndGaps
from prism.reports.blocks import Block, Cell, Charts, Panel, Paragraph, Row, RowStyle, Section, Table, cells
from prism.reports.charts import canvas
from prism.reports.charts.comparisons import CBO, ESTIMATE_LEGEND, estimate_chart
from prism.reports.charts.decompositions import Causes, draw_quarters
from prism.reports.wording import fixed

PAST_QUARTERS, RECENT_QUARTERS = 40, 12


def trends_section(trends: TrendsAndGaps | None, last_quarter: pd.Period) -> Section:
    if trends is None:
        return Section("Trends and gaps", ())
    series = {name: rows.set_index("quarter") for name, rows in trends.table.groupby("variable")}
    years, panels, rows = range(last_quarter.year - 2, trends.table["quarter"].max().year), [], []
    for name, label in trends.shown.items():
        actual = series[trends.actual[name]]["mean"] if name in trends.actual else None
        bands, own = series[name].loc[last_quarter - PAST_QUARTERS + 1 :], name * (label != name)
        panels.append(Panel(label, estimate_chart(bands, last_quarter, actual), own))
        means = series[name]["mean"].groupby(lambda quarter: quarter.year).mean().reindex(years)
        rows.append(Row(cells(Cell(label, own), *(fixed(mean, 1) for mean in means))))
    legend = ESTIMATE_LEGEND + (replace(CBO, label="Trend plus gap"),) * bool(trends.actual)
    note = "In the model's units. Left of the dotted line are estimates from all the data and any tunes."
    table = Table("Averages by year", cells("", *map(str, years)), tuple(rows), details_beside=True)
    return Section("Trends and gaps", (Charts("", tuple(panels), legend, note), table))


def equations_section(equations: Sequence[EquationTerms]) -> Section:
    opening = Paragraph(
        "Each variable is its steady state plus the terms of its own equation, each measured from its own "
        "steady state. A term ahead is what the model expected at the time."
    )
    blocks = [block for equation in equations for block in _equation(equation)]
    return Section("Equation by equation", (opening, *blocks) if blocks else ())


def _equation(equation: EquationTerms) -> list[Block]:
    causes, table = Causes(equation.terms), equation.terms.table(equation.variable)
    last = equation.terms.last_quarter
    figure, axes = canvas.bare_chart((2 * canvas.HALF[0], canvas.HALF[1]))
    note = draw_quarters(axes, causes, equation.variable, last - RECENT_QUARTERS + 1)
    legend = (*causes.legend[:-1], replace(causes.legend[-1], label="Total, less the steady state"))
    title = equation.label if equation.name == equation.variable else f"{equation.name}: {equation.label}"
    shown = table.loc[last - 1 : last + 5]

    def row(label: str, name: str, style: RowStyle = "plain") -> Row:
        return Row(cells(label, *(fixed(value, 2, style == "plain") for value in shown[name])), style)

    terms = (row(label, name) for name, label in equation.terms.labels.items() if name != "trend")
    rows = row("Steady state", "trend", "shaded"), *terms, row(equation.label, "total", "total")
    return [
        Charts(title, (Panel("", figure, "less the steady state", note),), legend, columns=1),
        Table("", cells("", *map(str, shown.index)), rows, equation.text),
    ]
