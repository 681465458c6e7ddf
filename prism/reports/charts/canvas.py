"""The house style of charts, set on each object: matplotlib's global settings are never changed."""

import io
import math
import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from prism.errors import listed
from prism.reports.blocks import Key
from prism.reports.wording import fixed, one_line

INK = "#1c2430"
GREY = "#5b6573"
RULE = "#9aa3ae"
GRID = "#e3e6ea"
BLUE = "#174a7e"
INNER_BAND = "#9dbbd9"
OUTER_BAND = "#d5e3f0"
RECESSION = "#e7e5e0"
# Neighbours differ in lightness as well as hue, for grey printing and colour-blind readers.
PALETTE = (
    "#1f5a94",
    "#e3a13a",
    "#3d9483",
    "#b5443c",
    "#a99bd0",
    "#7d5a3c",
    "#8cc5e3",
    "#b3c266",
    "#e08fb0",
    "#5b3f8c",
)

RANGE_68, RANGE_90 = Key("68% range", INNER_BAND), Key("90% range", OUTER_BAND)

# Labels are data: a dollar sign is not the start of a formula.
TEXT: dict[str, Any] = {"fontfamily": "DejaVu Sans", "parse_math": False, "usetex": False}
DASHES: dict[str, Any] = {"line": "solid", "dashed": (0, (3.5, 1.8)), "dotted": (0, (1, 1.6))}

# Inches: a half and a quarter of the printed page's width.
HALF = (3.3, 1.55)
QUARTER = (1.65, 0.8)


class Chart(Figure):
    """A figure that a notebook shows although pyplot has never heard of it."""

    def _repr_png_(self) -> bytes:
        buffer = io.BytesIO()
        self.savefig(buffer, format="png", dpi=130)
        return buffer.getvalue()


def bare_chart(size: tuple[float, float], left: float = 0.3) -> tuple[Figure, Axes]:
    """Axes alone, for a panel of the briefing. Fixed margins align panels, and cost no layout pass."""
    figure = Chart(figsize=size, facecolor="white", layout="none")  # type: ignore[arg-type]
    width, height = size
    axes = figure.add_axes((left / width, 0.19 / height, 1 - (left + 0.08) / width, 1 - 0.26 / height))
    # Pinned, or matplotlib would measure every tick label to place a title and labels that are empty.
    axes.set_title("", y=1)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_label_coords(0, 0)
    return figure, _styled(axes)


def chart_grid(count: int, columns: int, size: tuple[float, float]) -> tuple[Figure, list[Axes]]:
    """A figure that stands alone, with `count` axes of about this size each."""
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    inches = (max(size[0] * columns, 4.0), size[1] * rows + 0.5)
    figure = Chart(figsize=inches, facecolor="white", layout="constrained")
    return figure, [_styled(figure.add_subplot(rows, columns, i + 1)) for i in range(count)]


def _styled(axes: Axes) -> Axes:
    axes.set_facecolor("white")
    for side, spine in axes.spines.items():
        spine.set(visible=side == "bottom", color=RULE, linewidth=0.6)
    ticks: dict[str, Any] = {"gridOn": False, "labelcolor": GREY, "labelsize": 7, "direction": "out"}
    axes.xaxis.set_tick_params(bottom=True, top=False, length=2.5, width=0.6, color=RULE, pad=2, **ticks)
    axes.yaxis.set_tick_params(left=False, right=False, length=0, pad=3, **ticks)
    axes.minorticks_off()
    return axes


def set_title(axes: Axes, title: str, subtitle: str = "", width: int = 70) -> None:
    wrapped = [line for text in (title, subtitle) for line in textwrap.wrap(one_line(text), width)[:2]]
    axes.set_title("\n".join(wrapped), loc="left", fontsize=8.5, color=INK, **TEXT)


def set_note(axes: Axes, note: str) -> None:
    axes.set_xlabel(note, loc="left", fontsize=7, color=GREY, **TEXT)


def off_the_scale(items: Iterable[object]) -> str:
    """The note on what a chart cuts off, if anything."""
    names = listed([str(item) for item in items])
    return names and f"Off the scale: {names}."


def draw_bands(axes: Axes, x: np.ndarray, table: pd.DataFrame, inner: bool = False) -> None:
    """The 90% range, and if asked the 68% range inside it."""
    axes.fill_between(x, table["p05"], table["p95"], color=OUTER_BAND, linewidth=0, zorder=0.6)
    if inner:
        axes.fill_between(x, table["p16"], table["p84"], color=INNER_BAND, linewidth=0, zorder=0.7)


def add_legend(figure: Figure, keys: Sequence[Key]) -> None:
    handles: list[Artist] = [
        Patch(facecolor=key.colour, linewidth=0)
        if key.shape == "box"
        else Line2D([], [], color=key.colour, linestyle=DASHES[key.shape])
        for key in keys
    ]
    # The labels go in afterwards, since matplotlib would parse them, or drop one with a leading underscore.
    legend = figure.legend(
        handles, ["-"] * len(keys), loc="outside lower center", ncols=3, frameon=False, fontsize=7.5
    )
    for text, key in zip(legend.get_texts(), keys, strict=True):
        text.set(text=textwrap.fill(one_line(key.label), 32), color=INK, **TEXT)


def round_ticks(low: float, high: float, most: int) -> tuple[list[float], list[str]]:
    """Round numbers between two limits, and their labels."""
    locator = MaxNLocator(most, steps=[1, 2, 2.5, 5, 10], min_n_ticks=2)
    ticks = [float(tick) for tick in locator.tick_values(low, high)]
    step = ticks[1] - ticks[0]
    ticks = [tick for tick in ticks if low <= tick <= high]
    decimals = len(
        np.format_float_positional(step, precision=3, fractional=False, trim="-").partition(".")[2]
    )
    if decimals > 5 or max(abs(low), abs(high)) >= 1e6:
        return ticks, [f"{tick:.4g}".replace("-", "−") for tick in ticks]
    return ticks, [fixed(tick, decimals) for tick in ticks]


def padded(low: float, high: float, share: float = 0.06) -> tuple[float, float]:
    """Limits with a margin, which are apart even for a constant."""
    if not np.isfinite([low, high]).all():
        return -1.0, 1.0
    size = max(1.0, abs(high))
    margin = share * (high - low) if high - low > 1e-9 * size else 0.1 * size
    return low - margin, high + margin


def value_axis(axes: Axes, low: float, high: float, most: int = 6) -> None:
    """The vertical scale, with light rules, a darker one at zero, and room for its labels."""
    ticks, labels = round_ticks(low, high, most)
    axes.set_yticks(ticks, labels, **TEXT)
    axes.set_ylim(low, high)
    colours = [RULE if abs(tick) < 1e-9 * (high - low) else GRID for tick in ticks]
    axes.hlines(ticks, 0, 1, colors=colours, linewidth=0.5, zorder=0.8, transform=axes.get_yaxis_transform())
    figure = axes.get_figure()
    if isinstance(figure, Figure) and len(figure.axes) == 1 and axes.get_subplotspec() is None:
        box = axes.get_position()
        needed = (0.06 + 0.063 * max(map(len, labels), default=0)) / figure.get_figwidth()
        left = max(box.x0, needed)
        axes.set_position((left, box.y0, box.x1 - left, box.height))


def year_axis(axes: Axes, start: float, end: float, most: int = 8) -> None:
    """The horizontal scale, in years; a tick marks the start of its year."""
    step = next(step for step in (1, 2, 5, 10, 20, 50, 100, 1000) if (end - start) / step <= most)
    # A label too near the right edge would be cut off.
    years = range(math.ceil(start / step) * step, math.floor(end - 0.025 * (end - start)) + 1, step)
    axes.set_xticks(list(years), [str(year) for year in years], **TEXT)
    axes.set_xlim(start, end)


def in_years(quarters: Sequence[Any]) -> np.ndarray:
    """The middle of each quarter, on the scale of `year_axis`."""
    return np.array([quarter.year + (quarter.quarter - 0.5) / 4 for quarter in quarters], dtype=float)


def mark_origin(axes: Axes, year: float) -> None:
    """The line between data and forecast."""
    axes.axvline(year, color=GREY, linewidth=0.7, linestyle=DASHES["dotted"], zorder=2.5)
