"""Charts that set other paths beside a forecast, and the chart of what nobody observes."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd
from matplotlib.figure import Figure

from prism.forecasts.results import Forecast
from prism.recipes.dataset import ReportedVariable
from prism.reports.blocks import Charts, Key, Panel
from prism.reports.charts import canvas
from prism.reports.charts.fans import LINE_COLOURS, draw_fan, fan_legend
from prism.reports.paths import VariablePath

HISTORY_QUARTERS = 6  # few, so that the differences ahead can be seen
CBO = Key("CBO's output gap", LINE_COLOURS[0], "dashed")
ESTIMATE_LEGEND = (Key("Mean", canvas.BLUE, "line"), canvas.RANGE_68, canvas.RANGE_90)


def comparison_charts(
    paths: Sequence[VariablePath], label: str, others: Mapping[str, Forecast], note: str = ""
) -> Charts:
    """The fans of `paths`, which `label` names, with the means of the others as lines."""
    tables, panels = {name: forecast.table() for name, forecast in others.items()}, []
    for path in paths:
        figure, axes = canvas.bare_chart(canvas.HALF)
        lines = {name: table[path.variable.name] for name, table in tables.items()}
        remark = draw_fan(axes, path, (), lines, HISTORY_QUARTERS)
        panels.append(Panel(path.variable.label, figure, path.variable.unit, remark))
    return Charts("", tuple(panels), _legend(paths[0], label, others), note)


def scenario_chart(variable: ReportedVariable, forecast: Forecast, name: str, baseline: Forecast) -> Figure:
    """A scenario's fan with the baseline's mean, as a figure that stands alone."""
    (figure, (axes,)), path = canvas.chart_grid(1, 1, (6.0, 3.2)), VariablePath.of(variable, forecast)
    draw_fan(axes, path, (), {"Baseline": baseline.table()[variable.name]}, HISTORY_QUARTERS)
    canvas.set_title(axes, variable.label, variable.unit)
    canvas.add_legend(figure, _legend(path, name, {"Baseline": baseline}))
    return figure


def _legend(path: VariablePath, label: str, others: Mapping[str, Forecast]) -> tuple[Key, ...]:
    keys = fan_legend(path, (), list(others))
    return tuple(replace(key, label=label) if key.colour == canvas.BLUE else key for key in keys)


def estimate_chart(bands: pd.DataFrame, last_quarter: pd.Period, cbo: pd.Series | None = None) -> Figure:
    """`bands` has a row a quarter, through history and the forecast."""
    figure, axes = canvas.bare_chart(canvas.HALF)
    x = canvas.in_years(bands.index)
    canvas.draw_bands(axes, x, bands, inner=True)
    axes.plot(x, bands["mean"], color=canvas.BLUE, linewidth=1.2, zorder=3)
    low, high = _usual_range(bands)
    if cbo is not None:
        line = cbo.reindex(bands.index)
        axes.plot(x, line, color=CBO.colour, linewidth=1.0, linestyle=canvas.DASHES[CBO.shape], zorder=4)
        low, high = min(low, line.min()), max(high, line.max())
    canvas.value_axis(axes, *canvas.padded(low, high))
    canvas.year_axis(axes, x[0] - 0.125, x[-1] + 0.125)
    canvas.mark_origin(axes, canvas.in_years([last_quarter])[0] + 0.125)
    return figure


def _usual_range(bands: pd.DataFrame) -> tuple[float, float]:
    """All of the mean, but not the widest bands: those of 2020 would flatten the rest."""
    low, high = bands["p05"].quantile(0.05), bands["p95"].quantile(0.95)
    return min(low, bands["mean"].min()), max(high, bands["mean"].max())
