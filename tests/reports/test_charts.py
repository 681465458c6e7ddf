import io
from datetime import date

import numpy as np
import pandas as pd
import pytest
from matplotlib.text import Text

from prism.errors import PrismError
from prism.reports import charts
from prism.reports.charts import canvas
from prism.reports.charts.clipping import readable_range
from prism.reports.charts.decompositions import Causes, yearly_bars
from prism.reports.charts.parameters import smoothed_density
from prism.reports.paths import variable_paths
from prism.reports.sections.outlook import fan_charts
from tests.reports.simulated import AHEAD, simulated_content

CONTENT = simulated_content()
GROWTH, LEVEL = CONTENT.data.reported
MATHTEXT = r"_cost in $ and $\nonsense{ ^"


def texts(figure):
    figure.savefig(io.BytesIO(), format="png", dpi=30)  # drawing is when matplotlib parses text
    return [text.get_text() for text in figure.findobj(Text)]


def test_a_pandemic_is_cut_off_and_named():
    figure = charts.fan(GROWTH, CONTENT.forecast)
    low, high = figure.axes[0].get_ylim()
    ordinary = GROWTH.history["2016Q2":].drop(pd.period_range("2020Q2", "2020Q3", freq="Q"))
    assert -10 < low < ordinary.min() < ordinary.max() < high < 10
    note = figure.axes[0].get_xlabel()
    assert (
        f"−{-GROWTH.history['2020Q2']:.1f}% in 2020Q2 and {GROWTH.history['2020Q3']:.1f}% in 2020Q3" in note
    )


def test_ordinary_history_is_drawn_whole():
    axes = charts.fan(LEVEL, CONTENT.forecast).axes[0]
    assert axes.get_xlabel() == ""
    assert axes.get_ylim()[1] > LEVEL.history["2016Q2":].max()


@pytest.mark.parametrize(
    ("values", "keep", "expected"),
    [
        ([*np.linspace(0, 1, 30), 40, np.nan], [0.5], (0, 1)),
        ([*np.linspace(0, 1, 30), 40], [0, 30], (0, 40)),
        ([*np.linspace(0, 1, 30), *[40] * 6], [], (0, 40)),
        ([*np.linspace(0, 4, 30), -28, 35], [-6, 12], (-6, 12)),
        ([*[0] * 30, 5], [0], (0, 5)),
    ],
)
def test_only_a_few_far_values_are_left_off_the_scale(values, keep, expected):
    assert readable_range(values, keep) == pytest.approx(expected, abs=1e-12)


def test_the_fan_opens_from_the_last_value_and_follows_the_mean():
    axes = charts.fan(LEVEL, CONTENT.forecast).axes[0]
    (mean,) = [line for line in axes.lines if line.get_color() == canvas.BLUE]
    assert list(mean.get_ydata()) == [LEVEL.history.iloc[-1], *CONTENT.forecast.table()[LEVEL.name]]
    assert mean.get_xdata()[1] == 2026.375


def test_recessions_in_view_are_shaded():
    figure = charts.fan(LEVEL, CONTENT.forecast, CONTENT.data.recessions)
    (shade,) = figure.axes[0].patches
    assert (shade.get_x(), shade.get_width()) == pytest.approx((2020 + 2 / 12, 2 / 12))
    assert "Recession" in texts(figure)
    assert "Recession" not in texts(
        charts.fan(LEVEL, CONTENT.forecast, [(date(1990, 8, 1), date(1991, 3, 1))])
    )


def test_an_extra_line_is_in_view_and_has_its_legends_colour_in_every_panel():
    lines = {
        "First only": pd.DataFrame({GROWTH.name: 1.0}, AHEAD),
        "Last quarter": pd.DataFrame({GROWTH.name: 2.0, LEVEL.name: 25.0}, AHEAD - 1),
    }
    block = fan_charts(variable_paths((GROWTH, LEVEL), CONTENT.forecast), (), lines)
    (colour,) = [key.colour for key in block.legend if key.label == "Last quarter"]
    for panel, value in zip(block.panels, (2.0, 25.0), strict=True):
        axes = panel.figure.axes[0]
        (line,) = [line for line in axes.lines if line.get_color() == colour]
        assert set(line.get_ydata()) == {value}
        assert axes.get_ylim()[1] > value


def test_bars_add_up_when_small_groups_are_merged():
    decomposition = simulated_content(variables=1, shocks=20).decomposition
    causes, table = Causes(decomposition), decomposition.table("variable_0")
    assert len({key.colour for key in causes.keys.values()}) == len(causes.keys) == len(canvas.PALETTE) + 1
    cycle = table["total"] - table["trend"]
    np.testing.assert_allclose(causes.bars("variable_0").sum(axis=1), cycle, atol=1e-10)
    years = yearly_bars(causes, "variable_0").sum(axis=1)
    assert years.index[-1] == 2025
    assert years[2019] == pytest.approx(cycle["2019Q1":"2019Q4"].mean())


def test_bars_stack_up_and_down_from_zero():
    axes = charts.decomposition(CONTENT.decomposition, LEVEL.name, start="2026Q1").axes[0]
    boxes = [path.vertices for bars in axes.collections[:2] for path in bars.get_paths()]
    table = CONTENT.decomposition.table(LEVEL.name).loc["2026Q1":, ["shock_0", "shock_1"]]
    for x, (_, row) in zip(canvas.in_years(table.index), table.iterrows(), strict=True):
        heights = np.concatenate([box[:, 1] for box in boxes if box[:, 0].min() < x < box[:, 0].max()])
        assert (heights.min(), heights.max()) == pytest.approx((row[row < 0].sum(), row[row > 0].sum()))


def test_the_smoothed_density_is_near_the_true_one():
    x, density = smoothed_density(np.random.default_rng(0).normal(3, 2, 50_000))
    np.testing.assert_allclose(density, np.exp(-((x - 3) ** 2) / 8) / np.sqrt(8 * np.pi), atol=0.01)


@pytest.mark.parametrize(
    "limits", [(-0.3, 1.1), (0.0011, 0.0019), (-7, 8), (99.2, 100.9), (0, 12_000), (0, 1e-7)]
)
def test_tick_labels_state_their_ticks(limits):
    ticks, labels = canvas.round_ticks(*limits, 6)
    assert len(ticks) >= 2
    assert [float(label.replace("−", "-").replace(",", "")) for label in labels] == pytest.approx(ticks)


def test_dollar_signs_are_not_mathematics():
    variable = type(LEVEL)(LEVEL.name, MATHTEXT, "", LEVEL.name, LEVEL.history)
    fan = charts.fan(variable, CONTENT.forecast, lines={MATHTEXT: LEVEL.history})
    assert texts(fan).count(MATHTEXT) == 2
    responses = charts.responses(CONTENT.responses, ["shock_0"], [LEVEL.name], {LEVEL.name: MATHTEXT})
    assert f"{MATHTEXT}\nto shock_0" in texts(responses)


def test_parameter_charts_have_a_panel_each_and_show_in_a_notebook():
    densities = charts.prior_posterior(CONTENT.posterior, CONTENT.prior_densities)
    assert [axes.get_title("left") for axes in densities.axes] == ["rho_0", "rho_1", "rho_2"]
    assert densities._repr_png_().startswith(b"\x89PNG")
    (axes,) = charts.trace(CONTENT.posterior, ["rho_1"]).axes
    assert list(axes.lines[1].get_ydata()) == list(CONTENT.posterior.draws.loc[1, "rho_1"])


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda: charts.trace(CONTENT.posterior, ["rho1"]), "Did you mean 'rho_1'"),
        (lambda: charts.responses(CONTENT.responses, ["shock1"]), "Did you mean 'shock_1'"),
        (lambda: charts.decomposition(CONTENT.decomposition, "variable1"), "Did you mean 'variable_1'"),
        (lambda: charts.decomposition(CONTENT.decomposition, start="2040Q1"), "ends in 2030Q1"),
    ],
)
def test_a_wrong_name_gets_a_suggestion(draw, message):
    with pytest.raises(PrismError, match=message):
        draw()
