import re

import numpy as np
import pandas as pd
import pytest

from prism import Scenario
from prism.errors import ScenarioError
from prism.fit import Fit
from prism.models.loading import model_from_text
from tests.scenarios.economies import (
    KAPPA,
    PHI,
    SD_COST,
    SD_DEMAND,
    SD_POLICY,
    TAGS,
    TEXTBOOK,
    answer,
    effect,
    sample,
    textbook,
)

STATISTICS = ["mean", "p05", "p50", "p95"]
DAMPING = 1 + KAPPA * PHI
# Inflation's response in the textbook model to one standard deviation of each shock.
ON_INFLATION = np.array([KAPPA * SD_DEMAND, SD_COST, -KAPPA * SD_POLICY]) / DAMPING


def rows(table, variable):
    return table[table["variable"] == variable].set_index(table.columns[1])


def test_an_empty_scenario_is_the_baseline(us_fit):
    result = answer(us_fit, Scenario())
    pd.testing.assert_frame_equal(result.forecast.quarterly, us_fit.forecast().quarterly, check_exact=True)
    assert result.shocks.empty
    assert not result.warnings


def test_exact_conditions_hold_in_every_path(us_fit):
    scenario = (
        Scenario()
        .hold("fed_funds_rate", [2, 1, 0.125, 0.125], "2019Q3:2020Q2")
        .hold("unemployment_rate", 5.5, "2020")
        .hold("real_gdp_growth", 1.25, "2019")
        .hold("core_pce_inflation", 1.5, "year+1", by="Markups")
    )
    result = answer(us_fit, scenario)
    quarterly, annual = result.forecast.quarterly, result.forecast.annual
    rate = rows(quarterly, "fed_funds_rate")[STATISTICS][:4]
    assert np.abs(rate.T - [2, 1, 0.125, 0.125]).max(axis=None) < 1e-8
    for name, year, value in [
        ("unemployment_rate", 2020, 5.5),
        ("real_gdp_growth", 2019, 1.25),
        ("core_pce_inflation", 2020, 1.5),
    ]:
        assert np.abs(rows(annual, name).loc[year, STATISTICS] - value).max() < 1e-8
    assert not any("left out" in note for note in result.forecast.notes)
    growth = rows(quarterly, "real_gdp_growth")
    assert (growth["p95"] - growth["p05"]).min() > 1  # only the year is held


def test_a_year_counts_its_published_quarters(us_fit):
    result = answer(
        us_fit, Scenario().hold("real_gdp_growth", 1.0, "2019").hold("real_gdp_growth", 3.0, "+1")
    )
    first, second = us_fit.variable("real_gdp_growth").history.iloc[-2:]
    needed = 100 * (1.01**4 / ((1 + first / 100) * (1 + second / 100) * 1.03) - 1)
    assert rows(result.forecast.quarterly, "real_gdp_growth")["mean"].iloc[1] == pytest.approx(
        needed, abs=1e-8
    )


def test_values_may_be_relative(us_fit):
    scenario = Scenario().hold("fed_funds_rate", "last+0.25").hold("unemployment_rate", "baseline-0.5", "+3")
    table = answer(us_fit, scenario).table()
    last = us_fit.variable("fed_funds_rate").history["2019Q2"]
    assert rows(table, "fed_funds_rate")["scenario"].iloc[0] == pytest.approx(last + 0.25, abs=1e-8)
    third = rows(table, "unemployment_rate").iloc[2]
    assert third["scenario"] - third["baseline"] == pytest.approx(-0.5, abs=1e-8)


def test_the_default_instruments():
    fit = textbook()
    assert list(answer(fit, Scenario().hold("funds_rate", 1.1)).shocks) == ["e_r"]
    mix = answer(fit, Scenario().hold("inflation", 0.05)).shocks
    np.testing.assert_allclose(mix.iloc[0], 0.05 * ON_INFLATION / (ON_INFLATION @ ON_INFLATION))


def test_the_mix_allows_for_the_reply_of_policy():
    # With the rate fixed, inflation is KAPPA e_d + e_u, and policy shocks only offset the rule.
    shocks = answer(textbook(), Scenario().hold("inflation", 0.05).hold("funds_rate", 1.0)).shocks.iloc[0]
    slopes = np.array([KAPPA * SD_DEMAND, SD_COST])
    np.testing.assert_allclose(shocks[["e_d", "e_u"]], 0.05 * slopes / (slopes @ slopes))
    assert shocks["e_r"] == pytest.approx(-PHI * 0.05 / SD_POLICY)


def test_noise_gives_the_normal_posterior():
    variance, noise = ON_INFLATION @ ON_INFLATION, 0.03
    result = answer(textbook(draws=2000), Scenario().hold("inflation", 0.1, noise=noise), quarters=1)
    first, weight = rows(result.forecast.quarterly, "inflation").iloc[0], variance / (variance + noise**2)
    assert first["mean"] == pytest.approx(0.1 * weight)
    assert (first["p84"] - first["p16"]) / 2 == pytest.approx(0.9945 * noise * weight**0.5, rel=0.05)


@pytest.mark.parametrize(("announced", "credibility"), [(False, 1), (True, 1), (True, 0.5)])
def test_a_shock_acts_early_only_if_announced(announced, credibility):
    scenario = Scenario(credibility=credibility).shock("e_d", 1.5, "+2", announced)
    moved = effect(answer(textbook(), scenario))["output_gap"].to_numpy()
    then = 1.5 * SD_DEMAND / DAMPING
    before = announced * credibility * then * (1 + KAPPA - PHI * KAPPA * 0.99) / DAMPING
    np.testing.assert_allclose(moved[:3], [before, then, 0], atol=1e-12)


def test_implausible_shocks_are_called_so():
    fit = textbook()
    assert not answer(fit, Scenario().hold("inflation", 0.05)).warnings
    (warning,) = answer(fit, Scenario().hold("inflation", 0.5, "+2", by="e_u")).warnings
    assert f"e_u in 2025Q2, at {0.5 / ON_INFLATION[1]:+.1f} standard deviations" in warning
    # None of these is large, but together they are.
    assert "implausible" in answer(fit, Scenario().shock("e_u", 2, "+1:+8")).warnings[0]


def test_the_horizon_reaches_the_last_date():
    table = answer(textbook(), Scenario().hold("inflation", 0.02, "2030Q1"), quarters=4).table()
    assert rows(table, "inflation")["scenario"]["2030Q1"] == pytest.approx(0.02)


def test_shuffled_declarations_give_the_same_conditional_forecast(us_fit):
    rng, text = np.random.default_rng(3), us_fit.model.text

    def shuffled(block):
        names = re.findall(r"\w+", re.sub(r"\(long_name='.*?'\)|//.*", "", block[2]))
        return f"{block[1]} {' '.join(rng.permutation(names))};"

    model = model_from_text(re.sub(r"(?ms)^(var|varexo|parameters|varobs)\s(.*?);", shuffled, text))
    assert model.variables != us_fit.model.variables
    assert model.shocks != us_fit.model.shocks
    assert model.observables != us_fit.model.observables
    scenario = (
        Scenario().hold("fed_funds_rate", 3, "+1:+4").hold("unemployment_rate", 4.5, "+4").shock("e_x", 1)
    )
    other = Fit(model, us_fit.data, us_fit.posterior, draws=20)
    ours, theirs = (answer(fit, scenario).table(bands=True) for fit in (us_fit, other))
    pd.testing.assert_frame_equal(ours, theirs, atol=1e-6, rtol=0)


def test_a_variable_in_the_models_units_is_pointed_out(us_fit):
    assert "hold unemployment_rate instead" in answer(us_fit, Scenario().hold("unemployment", 6)).warnings[0]


def test_a_model_without_tags_is_asked_for_them_only_when_needed():
    fit = textbook(TEXTBOOK.replace(TAGS, ""))
    assert not answer(fit, Scenario().shock("e_d", 1).hold("funds_rate", 1.1, by="e_r")).warnings
    assert "which is its policy shock" in answer(fit, Scenario().hold("funds_rate", 1.1)).warnings[0]
    for scenario in (Scenario().guidance(1.0), Scenario().rule("taylor1993")):
        with pytest.raises(ScenarioError, match="role='policy_rule'"):
            answer(fit, scenario)


@pytest.mark.parametrize(
    ("scenario", "message"),
    [
        (Scenario().hold("fed_fund_rate", 4), "Did you mean 'fed_funds_rate'"),
        (Scenario().shock("e_kapa", 1), "Did you mean 'e_kappa'"),
        (Scenario().set(r_py=2), "Did you mean 'r_pi'"),
        (Scenario().hold("fed_funds_rate", 4, "2019Q2:2020Q1"), "2019Q2 is in the past.*through 2019Q2"),
        (Scenario().hold("real_gdp_growth", 2, 2018), "2018 is in the past"),
        (Scenario().shock("e_z", 1, "+41"), "more than 40 quarters ahead"),
        (Scenario().shock("e_z", 1, "+4:+2"), "runs backwards"),
        (Scenario().shock("e_z", 1, "2020"), "dated with a year"),
        (Scenario().shock("e_z", [1, 2], "+1:+3"), "2 values for 3 date"),
        (Scenario().hold("fed_funds_rate", 0), "its lower bound is 0.125"),
        (Scenario().hold("unemployment_rate", -1), "cannot be -1"),
        (Scenario().hold("output_gap", "last"), "no published value"),
        (Scenario().hold("natural_rate", 1, by="e_kappa"), "e_kappa cannot move natural_rate in 2019Q3"),
        (Scenario().hold("fed_funds_rate", 3).hold("fed_funds_rate", 4), "more conditions than instruments"),
        (
            Scenario().hold("fed_funds_rate", 3).hold("core_pce_inflation", 2, by="e_kappa"),
            "more conditions than instruments.*fed_funds_rate in 2019Q3; core_pce_inflation in 2019Q3",
        ),
        (Scenario().shock("e_m", -1e6), "grow beyond any number"),
    ],
)
def test_what_cannot_be_done_is_explained(us_fit, scenario, message):
    with pytest.raises(ScenarioError, match=message):
        answer(us_fit, scenario)


def test_a_nowcast_and_an_adjustment_are_carried_along(us_fit):
    from prism.forecasts.adjustment import Adjustment
    from prism.signals.nowcast.results import NoisyObservations

    values = sample("2019Q3").observables[["gdp_growth"]].iloc[-1:]
    nowcast = NoisyObservations(values=values, variances=0 * values + 0.1, rates_at_bound=values.iloc[:0, 0])
    shifts = pd.DataFrame({"funds_rate": 0.1, "unemployment": -5.0}, index=values.index)
    fit = us_fit.with_nowcast(nowcast).with_adjustment(Adjustment(shifts, 0 * shifts + 0.8))
    pd.testing.assert_frame_equal(answer(fit, Scenario()).forecast.quarterly, fit.forecast().quarterly)
    table = answer(fit, Scenario().hold("fed_funds_rate", 3).hold("unemployment_rate", 4, "+2")).table()
    rate = rows(table, "fed_funds_rate")
    np.testing.assert_allclose(rate["scenario"][:2], [rate["baseline"].iloc[0], 3], atol=1e-8, rtol=0)
    assert rows(table, "unemployment_rate")["scenario"]["2020Q1"] == pytest.approx(4, abs=1e-8)
    slump = rows(answer(fit, Scenario.read("recession")[0]).table(bands=True), "fed_funds_rate")
    # The bound is on the model's rate, and a stored shift lies on top of that.
    assert slump["central_scenario"].min() == pytest.approx(0.125 + 4 * 0.1, abs=1e-12)
    with pytest.raises(ScenarioError, match="in the past"):
        answer(fit, Scenario().shock("e_z", 1, "2019Q3"))
