"""What lies behind the history and the forecast: the shock decomposition."""

from collections.abc import Sequence

import pandas as pd

from prism.reports.blocks import Block, Charts, Panel, Paragraph, Row, RowStyle, Section, Table, cells
from prism.reports.charts import canvas
from prism.reports.charts.decompositions import Causes, draw_quarters, draw_years, yearly_bars
from prism.reports.paths import VariablePath
from prism.reports.sections.outlook import chunks, contribution_row, variable_header
from prism.reports.wording import fixed

RECENT_QUARTERS, PAST_YEARS = 12, 5
_INTRODUCTION = (
    "The model attributes each variable's distance from its trend to the shocks that it infers from the "
    "data. In the forecast, which starts at the dotted line in the charts, their contributions are the "
    "lasting effects of shocks that have already happened, and of those that any signals lead it to expect."
)
_MEANINGS = {
    "markups": "pressure on prices that neither slack nor any other cause here explains",
    "initial_state": "the economy's state when the data begin",
    "measurement_error": "what the data show and the model does not explain",
    "lower_bound": "the effect of the floor under the interest rate",
    "skew": "how far uneven risks move the mean from the path with no further shocks",
    "adjustment": "the gap between the pooled forecast and the model's own",
    "judgement": "what the staff's assumptions and add-factors change",
}


def drivers_section(
    paths: Sequence[VariablePath], causes: Causes, others: Sequence[VariablePath] = ()
) -> Section:
    """Of the `others`, a second measure of inflation is explained year by year."""
    blocks = driver_blocks(paths, causes)
    blocks += [
        _by_year(p, causes) for p in others if p.variable.beside == "inflation" and p.variable.name in causes
    ]
    return Section("What drives the forecast", (Paragraph(_INTRODUCTION), *blocks) if blocks else ())


def driver_blocks(paths: Sequence[VariablePath], causes: Causes) -> list[Block]:
    """The year ahead as a table, then each variable's charts."""
    paths = [path for path in paths if path.variable.name in causes]
    tabled = chunks(paths, 4) if len(causes.year_ahead) else []
    tables = [_contributions(chunk, causes, causes.year_ahead) for chunk in tabled]
    return [*tables, *(_charts(path, causes) for path in paths)]


def _contributions(paths: Sequence[VariablePath], causes: Causes, quarters: pd.Index) -> Table:
    names = [path.variable.name for path in paths]
    parts = pd.DataFrame({name: causes.ahead(name) for name in names})
    totals = pd.Series({name: causes.total(name).loc[quarters].mean() for name in names})
    rows = (
        contribution_row("Trend", totals - parts.sum(), paths, "shaded"),
        *(contribution_row(label, parts.loc[name], paths) for name, label in causes.labels.items()),
        contribution_row("Forecast mean", totals, paths, "total"),
    )
    meanings = [
        f"{causes.labels[name]}: {text}." for name, text in _MEANINGS.items() if name in causes.labels
    ]
    title = f"Contributions to the forecast, average of {quarters[0]} to {quarters[-1]}"
    note = " ".join(["Each column adds up, but for rounding.", *meanings])
    return Table(title, variable_header(paths), rows, note)


def _by_year(path: VariablePath, causes: Causes) -> Table:
    table, last = causes.parts(path.variable.name), causes.last_quarter + 1
    years = table.groupby(table.index.year).mean().loc[last.year - PAST_YEARS : last.year + 1]

    def row(label: str, values: pd.Series, style: RowStyle = "plain") -> Row:
        return Row(cells(label, *(fixed(value, 1, style == "plain") for value in values)), style)

    shown = (name for name in causes.labels if name in years and years[name].abs().max() >= 0.05)
    rows = (
        row("Trend", years["trend"], "shaded"),
        *(row(causes.labels[name], years[name]) for name in shown),
        row(path.variable.label, years["total"], "total"),
    )
    note = f"Means of each year's quarterly rates, with the forecast from {last}. Rows of zeros are left out."
    return Table(f"{path.variable.label} by cause", cells("", *map(str, years.index)), rows, note)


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
