"""Past forecasts, each a thin line from its origin, against what happened."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from prism.reports.blocks import Key
from prism.reports.charts import canvas

LEGEND = Key("Outcome", canvas.INK, "line"), Key("Forecasts", canvas.PALETTE[1], "line")


def draw_past_forecasts(axes: Axes, forecasts: pd.DataFrame, history: pd.Series) -> None:
    """`forecasts` has a row an origin, and a column a horizon from 0."""
    times = _years(forecasts.index)[:, None] + np.arange(forecasts.shape[1]) / 4
    values = forecasts.to_numpy(float)
    first, last = times.min(), times[np.isfinite(values)].max()
    history = history[(_years(history.index) >= first) & (_years(history.index) <= last)].dropna()
    # One broken line is drawn much sooner than a line for each origin.
    x, y = (np.c_[each, np.full(len(each), np.nan)].ravel() for each in (times, values))
    axes.plot(x, y, color=LEGEND[1].colour, linewidth=0.6, zorder=2)
    axes.plot(_years(history.index), history.to_numpy(), color=LEGEND[0].colour, linewidth=1.1, zorder=3)
    shown = np.r_[values.ravel(), history]
    canvas.value_axis(axes, *canvas.padded(np.nanmin(shown), np.nanmax(shown)))
    years = np.arange(np.ceil(first), last + 0.01)
    years = years[:: 1 + len(years) // 6]
    axes.set_xticks(years, [f"{year:.0f}" for year in years], **canvas.TEXT)
    axes.set_xlim(first - 0.25, last + 0.25)


def _years(quarters: pd.Index) -> np.ndarray:
    return np.array([quarter.year + (quarter.quarter - 1) / 4 for quarter in quarters])
