"""Stacked bars of what moves a variable away from its trend."""

from collections.abc import Collection

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from prism.errors import PrismError, pick
from prism.forecasts.results import OTHER_COMPONENTS, Decomposition
from prism.reports.blocks import Key
from prism.reports.charts import canvas
from prism.reports.charts.clipping import readable_range

_OTHER_SHOCKS = "other shocks"  # with a space, so that no component has this name
_RECENT = 20  # quarters
_MUTED = ("#c9cdd3", "#8a929d", "#4d5560", "#ddd3bd", "#a89f8a", "#6f6a5c")


class Causes:
    """A decomposition as it is drawn: the trend taken out, and no more groups than there are colours.

    A component has one colour in the charts of all variables.
    """

    def __init__(self, decomposition: Decomposition, left_out: Collection[str] = ()) -> None:
        self.last_quarter = decomposition.last_quarter
        quarters = pd.PeriodIndex(decomposition.parts["quarter"].unique()).sort_values()
        self.year_ahead = quarters[quarters > self.last_quarter][:4]
        self._tables = {
            name: decomposition.table(name).sort_index().fillna(0.0)
            for name in decomposition.parts["variable"].unique()
            if name not in left_out
        }
        # Each variable counts alike, whatever its units.
        sizes = [
            table.drop(columns=["total", "trend"], errors="ignore").abs().sum()
            for table in self._tables.values()
        ]
        shares = pd.DataFrame([size / (size.sum() or 1.0) for size in sizes]).sum()
        # A cause keeps its own colour if it matters to any variable, in all history or in the recent years.
        recent = [
            t.loc[self.last_quarter - _RECENT :, s.index].abs().sum()
            for t, s in zip(self._tables.values(), sizes, strict=True)
        ]
        peaks = pd.DataFrame([size / (size.sum() or 1.0) for size in (*sizes, *recent)]).max()
        names = [
            name
            for name in dict.fromkeys([*decomposition.labels, *shares.index])
            if shares.get(name, 0) > 1e-9
        ]
        groups = [name for name in names if name not in OTHER_COMPONENTS]
        largest = set(peaks[groups].nlargest(len(canvas.PALETTE)).index)
        self._merged = [name for name in groups if name not in largest]
        labels = {**OTHER_COMPONENTS, **decomposition.labels, _OTHER_SHOCKS: "Other shocks"}
        self.labels = {name: labels.get(name, name) for name in names}
        rest = [_OTHER_SHOCKS] * bool(self._merged) + [name for name in names if name in OTHER_COMPONENTS]
        colours = dict(zip([name for name in groups if name in largest], canvas.PALETTE, strict=False))
        colours |= dict(zip(rest, _MUTED, strict=False))
        self.keys = {name: Key(labels.get(name, name), colour) for name, colour in colours.items()}

    def __contains__(self, variable: str) -> bool:
        return variable in self._tables

    def ahead(self, variable: str) -> pd.Series:
        """The mean contribution to the year ahead of each component in `labels`, with none merged."""
        table = self._tables[variable].loc[self.year_ahead]
        return table.reindex(columns=list(self.labels), fill_value=0.0).mean()

    @property
    def legend(self) -> tuple[Key, ...]:
        return (*self.keys.values(), Key("Total, less trend", canvas.INK, "line"))

    def bars(self, variable: str) -> pd.DataFrame:
        """Quarters by the components in `keys`. A row adds up to the variable less its trend."""
        table = pick(variable, self._tables, "The decomposition has no", PrismError)
        merged = table.reindex(columns=self._merged, fill_value=0.0).sum(axis=1)
        return table.assign(**{_OTHER_SHOCKS: merged}).reindex(columns=list(self.keys), fill_value=0.0)

    def parts(self, variable: str) -> pd.DataFrame:
        """Quarters by every component, with the trend and the total."""
        return self._tables[variable]

    def total(self, variable: str) -> pd.Series:
        return self._tables[variable]["total"]


def decomposition(
    parts: Decomposition, variable: str | None = None, title: str | None = None, start: str | None = None
) -> Figure:
    """A variable's history and forecast by cause, as stacked bars.

    Parameters:
        parts: The result of a fit's `decomposition`.
        variable: The one to draw; by default each gets a chart.
        title: In place of the variable's name.
        start: The first quarter to show; by default ten years back.

    Examples:
        >>> from prism.reports import charts
        >>> charts.decomposition(fit.decomposition(), fit.reported[0].name).savefig("decomposition.png")
    """
    causes = Causes(parts)
    names = [variable] if variable else list(parts.parts["variable"].unique())
    first = pd.Period(start, "Q") if start else parts.last_quarter - 39
    figure, grid = canvas.chart_grid(len(names), 1, (6.8, 3.2))
    for axes, name in zip(grid, names, strict=True):
        canvas.set_note(axes, draw_quarters(axes, causes, name, first))
        canvas.set_title(axes, title or name, "Deviation from trend")
    canvas.add_legend(figure, causes.legend)
    return figure


def draw_quarters(axes: Axes, causes: Causes, variable: str, first: pd.Period) -> str:
    """One bar a quarter, to the end of the forecast. Returns a note on any that are cut off."""
    bars = causes.bars(variable)
    if first > bars.index[-1]:
        raise PrismError(
            f"The decomposition ends in {bars.index[-1]}, before {first}. Give an earlier start."
        )
    bars = bars[bars.index >= first]
    ahead = np.asarray(bars.index > causes.last_quarter)
    if ahead.any():
        canvas.mark_origin(axes, canvas.in_years([causes.last_quarter])[0] + 0.125)
    return _draw_bars(axes, causes, bars, canvas.in_years(bars.index), 0.25, ahead)


def yearly_bars(causes: Causes, variable: str) -> pd.DataFrame:
    """The averages of history's complete years."""
    bars = causes.bars(variable)
    past = bars[bars.index <= causes.last_quarter]
    years = past.groupby([quarter.year for quarter in past.index])
    return years.mean()[years.size() == 4]


def draw_years(axes: Axes, causes: Causes, bars: pd.DataFrame) -> str:
    """One bar a year. Returns a note on any that are cut off."""
    return _draw_bars(axes, causes, bars, bars.index.to_numpy(float) + 0.5, 1.0, np.zeros(len(bars), bool))


def _draw_bars(
    axes: Axes, causes: Causes, bars: pd.DataFrame, x: np.ndarray, step: float, keep: np.ndarray
) -> str:
    top, bottom = np.zeros(len(x)), np.zeros(len(x))
    left, right = x - 0.42 * step, x + 0.42 * step
    for name, key in causes.keys.items():
        values = bars[name].to_numpy(float)
        base = np.where(values >= 0, top, bottom)
        corners = np.array([[left, base], [right, base], [right, base + values], [left, base + values]])
        # One collection a component: a patch for every bar would take ten times as long.
        boxes = list(corners.transpose(2, 0, 1)[values != 0])
        axes.add_collection(
            PolyCollection(boxes, facecolors=key.colour, linewidths=0, zorder=2), autolim=False
        )
        top, bottom = top + values.clip(min=0), bottom + values.clip(max=0)
    axes.plot(x, top + bottom, color=canvas.INK, linewidth=1.0, zorder=3)

    low, high = canvas.padded(*readable_range([top, bottom], [0.0, *top[keep], *bottom[keep]]))
    canvas.value_axis(axes, low, high)
    canvas.year_axis(axes, x[0] - 0.6 * step, x[-1] + 0.6 * step)
    return canvas.off_the_scale(bars.index[(top > high) | (bottom < low)])
