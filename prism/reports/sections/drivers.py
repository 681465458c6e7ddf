"""What lies behind the history and the forecast: the shock decomposition."""

from collections.abc import Sequence

import pandas as pd

from prism.reports.blocks import Block, Cell, Charts, Panel, Paragraph, Row, Section, Table
from prism.reports.charts import canvas
from prism.reports.charts.decompositions import (
    RECENT_QUARTERS,
    Causes,
    draw_quarters,
    draw_years,
    yearly_bars,
)
from prism.reports.paths import VariablePath
from prism.reports.sections.outlook import chunks
from prism.reports.wording import fixed


def drivers_section(paths: Sequence[VariablePath], causes: Causes) -> Section:
    paths = [path for path in paths if path.variable.name in causes]
    if not paths:
        return Section("What drives the forecast", ())
    blocks: list[Block] = [
        Paragraph(
            "The model attributes each variable's distance from its trend to the shocks that it infers from "
            "the data. In the forecast, the contributions are the lasting effects of shocks that have "
            "already happened. The dotted line in a chart marks the start of the forecast."
        )
    ]
    if len(causes.year_ahead):
        blocks += [_contributions(chunk, causes, causes.year_ahead) for chunk in chunks(paths, 6)]
    blocks += [_charts(path, causes) for path in paths]
    return Section("What drives the forecast", tuple(blocks))


def _contributions(paths: Sequence[VariablePath], causes: Causes, quarters: pd.Index) -> Table:
    parts = [causes.ahead(path.variable.name) for path in paths]
    totals = [causes.total(path.variable.name).loc[quarters].mean() for path in paths]

    def cells(label: str, values: Sequence[float], signed: bool = False) -> tuple[Cell, ...]:
        numbers = (fixed(v, p.style.decimals + 1, signed) for p, v in zip(paths, values, strict=True))
        return (Cell(label), *map(Cell, numbers))

    rows = [Row(cells("Trend", [t - part.sum() for t, part in zip(totals, parts, strict=True)]), "shaded")]
    rows += [Row(cells(label, [part[name] for part in parts], True)) for name, label in causes.labels.items()]
    rows.append(Row(cells("Forecast mean", totals), "total"))
    return Table(
        f"Contributions to the forecast, average of {quarters[0]} to {quarters[-1]}",
        (Cell(""), *(Cell(path.variable.label, path.variable.unit) for path in paths)),
        tuple(rows),
        "Each column adds up, but for rounding.",
    )


def _charts(path: VariablePath, causes: Causes) -> Charts:
    name = path.variable.name
    unit = "points from trend" if path.style.percent else "less trend"
    panels = []
    years = yearly_bars(causes, name)
    if len(years) > RECENT_QUARTERS // 4:
        figure, axes = canvas.bare_chart(canvas.HALF)
        panels.append(Panel("History, yearly averages", figure, unit, draw_years(axes, causes, years)))
    figure, axes = canvas.bare_chart(canvas.HALF)
    note = draw_quarters(axes, causes, name, causes.last_quarter - RECENT_QUARTERS + 1)
    panels.append(Panel("Recent quarters and forecast", figure, unit, note))
    return Charts(path.variable.label, tuple(panels), causes.legend)
