"""Models as central banks write them: with drifting levels, identities among the observables, and histval."""

import io

import numpy as np
import pandas as pd
import pytest

import prism as api
from prism.models.loading import model_from_text
from tests.commands import prism
from tests.projection.economies import CASES, QUARTERS, fit_of, growth_data, level_data, past, text_of
from tests.scenarios.economies import answer

SHOWN = ["L_GDP_GAP", "L_Z_GAP", "G", "RR_BAR", "D4L_CPI", "D4L_GDP", "RS"]


def test_the_balanced_growth_path_follows_the_parameters():
    model = model_from_text(text_of("qpm_levels.mod"))
    drifts = {
        "L_GDP": 3.5,
        "L_GDP_BAR": 3.5,
        "L_CPI": 4,
        "L_CORE": 4,
        "L_CPI_RW": 2,
        "L_Z": -2,
        "L_Z_BAR": -2,
    }
    assert model.drifts == pytest.approx({name: rate / 4 for name, rate in drifts.items()})
    higher = model.with_parameters({"tar": 6})
    assert higher.drifts["L_S"] == pytest.approx((6 - 2 - 2) / 4)
    assert higher.steady_state()[["RS", "D4L_CPI", "L_GDP_GAP"]].tolist() == pytest.approx(
        [6.75, 6, 0], abs=1e-9
    )
    assert "trend_step" not in {*model.steady_state().index, *model.impulse_responses(2)["variable"]}


def test_levels_give_the_gaps_and_the_forecast_of_growth_rates():
    growth, levels = (
        fit_of(text_of("qpm.mod"), growth_data()),
        fit_of(text_of("qpm_levels.mod"), level_data()),
    )
    np.testing.assert_allclose(past(levels, SHOWN).loc[QUARTERS], past(growth, SHOWN), atol=1e-7, rtol=0)
    np.testing.assert_allclose(
        *(fit.forecast(12, SHOWN).table() for fit in (levels, growth)), atol=1e-7, rtol=0
    )
    lower = api.Scenario().set(tar=3)
    tables = (answer(fit, lower, also=SHOWN).forecast.table()[SHOWN] for fit in (levels, growth))
    np.testing.assert_allclose(*tables, atol=1e-7, rtol=0)

    parts = levels.decomposition(variables=["L_GDP"]).table("L_GDP")
    np.testing.assert_allclose(parts["trend"].diff().dropna(), 3.5 / 4, atol=1e-7)
    assert abs(parts["initial_state"].iloc[-1]) < 0.01


@pytest.mark.slow
def test_levels_agree_with_dynare(dynare):
    """Dynare has no balanced growth path, so it is given the model in growth rates."""
    commands = "calib_smoother(datafile=own); check; smoother2histval; forecast(periods=12, nograph);"
    columns = "".join(f"{name} = {values.tolist()}';\n" for name, values in growth_data().items())
    result = "struct('past', oo_.SmoothedVariables, 'ahead', oo_.forecast.Mean)"
    theirs = dynare(f"{text_of('qpm.mod')}\n{commands}", result, {"own.m": columns})
    fit = fit_of(text_of("qpm_levels.mod"), level_data())
    for part, ours in (("past", past(fit, SHOWN).loc[QUARTERS]), ("ahead", fit.forecast(12, SHOWN).table())):
        gap = np.abs(ours.to_numpy() - pd.DataFrame(theirs[part])[SHOWN].to_numpy()).max()
        print(part, gap)
        assert gap < 1e-6


@pytest.mark.parametrize("name", ["drift.mod", "nocheck.mod"])
def test_a_level_and_its_growth_rate_agree(name):
    data = api.read_observables(CASES / "y.csv")
    model = model_from_text(text_of(name))
    table, y = api.Fit(model, data, draws=4).forecast(8, ["y", "dy"]).table(), data.observables["y"]
    growth = 3 + (4 * y.diff().iloc[-1] - 3) * 0.5 ** np.arange(1, 9)
    np.testing.assert_allclose(table, np.column_stack([y.iloc[-1] + growth.cumsum() / 4, growth]), atol=1e-8)


def test_a_drift_is_estimated():
    model = model_from_text(text_of("drift.mod") + "estimated_params; g, normal_pdf, 1, 10; end;")
    fit = api.estimate(model, data := api.read_observables(CASES / "y.csv"), quick=True, workers=1)
    dy = 4 * data.observables["y"].diff().dropna().to_numpy()
    precision = 0.75 + 0.25 * (len(dy) - 1) + 0.01  # of g, in dy = dy(-1) / 2 + g / 2 + e
    mean = (0.75 * dy[0] + 0.5 * (dy[1:] - 0.5 * dy[:-1]).sum() + 0.01) / precision
    assert fit.posterior.summary.at["g", "mode"] == pytest.approx(mean, abs=1e-3)


def test_observables_that_an_identity_ties_are_smoothed():
    outcome = prism("model", "decompose", CASES / "singular.mod", "--data", CASES / "aby.csv", "--csv")
    table = pd.read_csv(io.StringIO(outcome.out)).pivot(index="quarter", columns="component", values="value")
    data = pd.read_csv(CASES / "aby.csv")
    np.testing.assert_allclose(table["total"], data["y"], atol=1e-9)
    np.testing.assert_allclose(table["e"].iloc[-1], data["a"].iloc[-1], atol=1e-6)


def test_an_identity_over_time_is_passed_over_too_and_one_that_the_data_break_is_named():
    data = level_data()
    text = text_of("qpm_levels.mod").replace("varobs L_GDP L_CPI", "varobs L_GDP L_CPI D4L_CPI")
    tied = fit_of(text, data.assign(D4L_CPI=data["L_CPI"].diff(4)))
    np.testing.assert_allclose(
        past(tied, SHOWN), past(fit_of(text_of("qpm_levels.mod"), data), SHOWN), atol=1e-6
    )
    assert not tied.forecast().notes
    broken = fit_of(text, data.assign(D4L_CPI=data["L_CPI"].diff(4) + 0.5))
    assert "D4L_CPI follows from the other observables" in broken.forecast().notes[0]
    assert "0.5" in broken.forecast().notes[0]


def test_a_conditional_forecast_starts_from_histval():
    table = api.conditional_forecast(api.load_model(CASES / "histval.mod")).query("variable == 'y'")
    assert table["baseline"].tolist()[:3] == pytest.approx([1.6, 1.28, 1.024])
    assert table["scenario"].tolist()[:3] == pytest.approx([1.5, 1.1, 0.83])


@pytest.mark.slow
def test_histval_with_long_lags_and_a_constant_is_dynares(dynare):
    text = (CASES / "histval.mod").read_text().replace("0.8*y(-1)", "1 + 0.6*y(-1) + 0.2*y(-2)")
    text = text.replace("y(0) = 2;", "y(0) = 2; y(-1) = 3;").replace("(u));", "(u), periods=6, replic=2);")
    text = text.replace("var e; stderr 1;", "var e; stderr 1e-12;")  # Dynare's mean is of simulated paths
    theirs = dynare(text, "oo_.conditional_forecast.cond.Mean.y")
    ours = api.conditional_forecast(model_from_text(text)).query("variable == 'y'")["scenario"]
    np.testing.assert_allclose(ours, theirs[1:], atol=1e-9)


def test_a_steady_state_that_is_not_unique_is_named():
    assert "leave the level of y, c and z open" in prism("model", "steady", CASES / "level_left_open.mod").err
    assert "not unique" not in prism("model", "steady", CASES / "qpm.mod").err
