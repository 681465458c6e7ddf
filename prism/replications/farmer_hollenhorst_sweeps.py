"""Farmer and Hollenhorst's (2006) economy over a range of wage stickiness and of the disutility of work."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from prism.errors import PrismError
from prism.models.model import Model
from prism.reports.blocks import Key
from prism.reports.charts import canvas

SMOOTHING = 1600
SPEEDS = np.linspace(0.1, 1, 31)
DISUTILITIES = np.linspace(1.1, 1.4, 31)
_KEYS = {
    "u": Key("Unemployment", canvas.PALETTE[0], "line"),
    "v": Key("Vacancies", canvas.PALETTE[1], "dashed"),
}
_LARGEST_SD = 40  # volatility has no bound where the surplus of a match vanishes


def welfare_cost(model: Model, flexible: Model) -> float:
    """The percent of consumption worth giving up for flexible wages, from their common steady state."""
    loss = _expected_utility(model) - _expected_utility(flexible)
    return float(-100 * np.expm1((1 - model.values["beta"]) * loss))


def _expected_utility(model: Model) -> float:
    return model.values["j"] + float(model.solve_second_order().risk[model.variables.index("j")]) / 2


def sweep(model: Model, parameter: str, values: np.ndarray) -> pd.DataFrame:
    """Population moments of the cycle. Blank where search would have to be a pleasure: b is negative."""
    table = pd.DataFrame(np.nan, values, pd.MultiIndex.from_product([["sd", "correlation"], list(_KEYS)]))
    for value in values:
        changed = model.with_parameters({parameter: value})
        if changed.values["b"] > 0:
            moments = changed.moments(order=2, hp=SMOOTHING, lags=1)
            table.loc[value] = [*100 * moments.sd[list(_KEYS)], *moments.correlation["y"][list(_KEYS)]]
    return table


def save_figures(model: Model, folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        _labour_market(model, "lambda", SPEEDS).savefig(folder / "figure-1-wage-adjustment.png", dpi=150)
        _labour_market(model, "chi", DISUTILITIES).savefig(folder / "figure-2-disutility.png", dpi=150)
        _welfare(model).savefig(folder / "figure-3-welfare-cost.png", dpi=150)
    except OSError as error:
        raise PrismError(
            f"The charts cannot go in {folder} ({error.strerror}). Choose another --out."
        ) from None


def _labour_market(model: Model, parameter: str, values: np.ndarray) -> Figure:
    table = sweep(model, parameter, values)
    figure, panels = canvas.chart_grid(2, 2, (3.6, 2.6))
    top = min(1.1 * table["sd"].max(axis=None), _LARGEST_SD)
    scales = (("sd", "Standard deviation, percent", 0, top), ("correlation", "Correlation with GDP", -1, 1))
    for axes, (statistic, title, low, high) in zip(panels, scales, strict=True):
        for name, key in _KEYS.items():
            axes.plot(table[statistic, name], color=key.colour, linestyle=canvas.DASHES[key.shape])
        if len(blank := values[table.isna().all(axis=1)]):
            axes.axvspan(blank[0], blank[-1], color=canvas.RECESSION, zorder=0)
        _frame(axes, model, parameter, values, title)
        canvas.value_axis(axes, low, high)
    shading = [Key("No surplus to a match", canvas.RECESSION)] if len(blank) else []
    canvas.add_legend(figure, [*_KEYS.values(), *shading])
    return figure


def _welfare(model: Model) -> Figure:
    flexible = model.with_parameters({"lambda": 1})
    costs = [welfare_cost(model.with_parameters({"lambda": speed}), flexible) for speed in SPEEDS]
    figure, (axes,) = canvas.chart_grid(1, 1, (5.0, 2.6))
    axes.plot(SPEEDS, costs, color=canvas.BLUE)
    _frame(axes, model, "lambda", SPEEDS, "Welfare cost of sticky wages, percent of consumption")
    canvas.value_axis(axes, 0, 1.1 * max(costs))
    return figure


def _frame(axes: Axes, model: Model, parameter: str, values: np.ndarray, title: str) -> None:
    canvas.set_title(axes, title)
    label = f"{model.label(parameter)} ({parameter}); dotted at {model.values[parameter]:g}"
    axes.set_xlabel(label, fontsize=7.5, color=canvas.GREY, **canvas.TEXT)
    axes.set_xlim(values[0], values[-1])
    canvas.mark_origin(axes, model.values[parameter])
