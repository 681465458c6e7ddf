"""Forward guidance, other rules, and the flexible economy that they answer to."""

import re

import numpy as np
import pandas as pd
import pytest

from prism import Scenario
from prism.errors import ModelFileError, ScenarioError
from prism.fit import Fit
from prism.forecasts.instruments import steer
from prism.forecasts.plan import Impulse, Plan, Restriction
from prism.forecasts.projection import project
from prism.forecasts.regimes import solve_regimes
from prism.models.loading import load_model, model_from_text
from prism.models.solver import Solver
from prism.scenarios.rules import RULES
from tests.scenarios.economies import (
    BETA,
    KAPPA,
    NEUTRAL,
    PHI,
    SD_COST,
    TAGS,
    TEXTBOOK,
    answer,
    central,
    effect,
    sample,
    textbook,
)


@pytest.fixture(scope="module")
def calibrated():
    return Fit(load_model("prism2"), sample("2019Q2"), draws=2)


def test_guidance_is_the_textbook_backward_recursion():
    gap, inflation, expected = 0.0, 0.0, []
    for _ in range(4):
        gap += inflation + 0.1
        inflation = BETA * inflation + KAPPA * gap
        expected.insert(0, [gap, inflation, NEUTRAL - 0.1])
    result = answer(textbook(), Scenario().guidance(NEUTRAL - 0.1, "+1:+4"))
    np.testing.assert_allclose(central(result)[["output_gap", "inflation", "funds_rate"]][:4], expected)
    bands = result.forecast.quarterly.query("variable == 'funds_rate'")[["p05", "p95"]][:4]
    np.testing.assert_allclose(bands, NEUTRAL - 0.1, atol=1e-8, rtol=0)


def test_guidance_that_nobody_believes_is_a_surprise(us_fit):
    announced = answer(us_fit, Scenario(credibility=0).guidance(3, "+1:+4"))
    surprise = answer(us_fit, Scenario().hold("fed_funds_rate", 3, "+1:+4"))
    pd.testing.assert_frame_equal(announced.table(True), surprise.table(True), atol=1e-6, rtol=0)


def test_explosive_guidance_is_called_so_and_the_offer_cures_it(us_fit):
    def explosions(credibility, at):
        result = answer(us_fit, Scenario(credibility=credibility).guidance("baseline+0.5", at))
        return [warning for warning in result.warnings if "explosive" in warning]

    assert not explosions(1, "+1:+2")
    (warning,) = explosions(1, "+1:+14")
    offered = float(re.search(r"--credibility ([\d.]+)", warning)[1])
    assert 0 < offered < 1
    assert not explosions(offered, "+1:+14")


def test_the_slopes_of_announcements_are_those_of_the_simulation(calibrated):
    """Across a change of regime, too. Wrong slopes would pick the wrong mix, yet still meet the condition."""
    ensemble, held = calibrated.ensemble, Restriction("", "inflation", (5,), 0.0, announced=True)
    common = {"credibility": 0.8, "successor": calibrated.model.with_parameters({"rho_r": 0.5}), "switch": 2}
    regimes = solve_regimes(ensemble, common["successor"], ["inflation"])
    slopes = steer(Plan(restrictions=(held,), **common), regimes, 8, announcing=True, offsets={}).directions[
        0, 0, 1
    ]

    def inflation(*impulses):
        plan = Plan(impulses, lower_bound=False, **common)
        return project(ensemble, [calibrated.variable("inflation")], 8, plan).central[0, 5, 0]

    found = [inflation(Impulse("e_kappa", t, 1.0, True)) - inflation() for t in range(6)]
    np.testing.assert_allclose(slopes[:6, regimes.disturbances.index("e_kappa")], found, atol=1e-10)


@pytest.mark.parametrize("name", RULES)
def test_each_named_rule_holds_along_its_path(calibrated, name):
    scenario = Scenario(start="+3", lower_bound=False).rule(name)
    result = answer(calibrated, scenario, also=["inflation", "output_gap", "unemployment"])
    past = calibrated.history(["inflation", "output_gap", "fed_funds_rate", "unemployment"])
    path = pd.concat([past.pivot(index="quarter", columns="variable", values="mean"), central(result)])
    rate, gap, pi = path["fed_funds_rate"], path["output_gap"], path["inflation"].rolling(4).sum()
    neutral, three_years = 400 * np.log(1.004 * 1.02**0.25 / 0.9996), path["inflation"].rolling(12).sum() / 3
    points = -5 * path["unemployment"] / 100
    expected = {
        "taylor1993_unemployment": neutral + 1.5 * pi + points,
        "balanced": neutral + 1.5 * pi + 2 * points,
        "first_difference_unemployment": rate.shift() + 0.5 * pi + points.diff(4),
        "taylor1993": neutral + 1.5 * pi + 0.5 * gap,
        "taylor1999": neutral + 1.5 * pi + gap,
        "inertial": 0.85 * rate.shift() + 0.15 * (neutral + 1.5 * pi + gap),
        "first_difference": rate.shift() + 0.5 * pi + 0.5 * gap.diff(4),
        "average_inflation": 0.85 * rate.shift() + 0.15 * (neutral + 1.5 * pi + gap + 1.5 * three_years),
    }[name]
    np.testing.assert_allclose(rate["2020Q1":], expected["2020Q1":], atol=1e-8)
    assert effect(result)[:2].abs().max(axis=None) < 1e-8 < effect(result)[2:].abs().max(axis=None)


def test_the_estimated_rule_as_an_equation_changes_nothing(us_fit):
    """Not even the bands, which need its policy shocks and its spells at the bound."""
    growth = " + ".join(f"gdp_growth(-{lag}) - steady_state(gdp_growth)" for lag in range(4))
    rule = f"""policy_rate = rho_r*policy_rate(-1)
        + (1 - rho_r)*(neutral_rate + r_pi*inflation_gap + 4*r_gy*({growth}));"""
    result = answer(us_fit, Scenario().rule(rule))
    assert result.forecast.quarterly.query("variable == 'fed_funds_rate'")["p05"].min() == 0.125
    pd.testing.assert_frame_equal(result.forecast.quarterly, result.baseline.quarterly, atol=1e-6, rtol=0)


@pytest.mark.parametrize(
    "scenario",
    [Scenario().set(phi=3), Scenario().rule("policy_rate = neutral_rate + 12*inflation")],
    ids=["set", "equation"],
)
def test_another_coefficient_takes_over_when_told(scenario):
    scenario = Scenario(start="2025Q2", policy=scenario.policy, parameters=scenario.parameters)
    moved = effect(answer(textbook(), scenario.shock("e_u", 1, "+1:+2")))["inflation"]
    np.testing.assert_allclose(moved[:2], [SD_COST / (1 + KAPPA * phi) for phi in (PHI, 3)])


def test_a_new_steady_state_is_reached_and_warned_of():
    result = answer(textbook(), Scenario().set(neutral=1.5))
    np.testing.assert_allclose(central(result)["funds_rate"], 1.5)
    assert "move the steady state of funds_rate" in result.warnings[0]
    assert not answer(textbook(), Scenario().set(phi=2)).warnings


@pytest.mark.parametrize(
    ("scenario", "message"),
    [
        (Scenario().set(phi=0.5), "no unique solution at 100% of the draws.*indeterminacy"),
        (Scenario().rule("policy_rate = neutral_rate + 0.5*inflation_gap"), "no unique solution"),
        (Scenario().rule("taylor93"), "Did you mean 'taylor1993'"),
        (Scenario().rule("policy_rate = neutral_rate + 2*inflaton_gap"), "Did you mean 'inflation_gap'"),
        (Scenario().rule("policy_rate = 3 + 1.5*inflation_gap"), "does not hold in the steady state"),
        (Scenario().rule("inflation = 0"), "does not set this quarter's rate"),
        (Scenario().rule("policy_rate = (neutral_rate"), "In the rule: .*Balance the brackets"),
    ],
)
def test_a_rule_that_will_not_do_is_explained(scenario, message):
    with pytest.raises(ScenarioError, match=message):
        answer(textbook(), scenario)


def test_rules_follow_the_tags_for_units_and_variables():
    fit = textbook(TEXTBOOK.replace(TAGS, TAGS.replace("]", ", per='year']")))
    # In annual rates already, so four-quarter inflation is an average and the rate is not scaled.
    rule = Scenario().rule("policy_rate = neutral_rate + 2*inflation_gap").shock("e_u", 1)
    path = central(answer(fit, rule))
    assert path["funds_rate"].iloc[3] == pytest.approx(NEUTRAL + 2 * path["inflation"][:4].mean())
    renamed = TEXTBOOK.replace("output_gap", "x").replace("varobs x", "varobs")
    with pytest.raises(ScenarioError, match="add gap='NAME' to the tag"):
        answer(textbook(renamed), Scenario().rule("inertial"))


def test_bad_tags_are_explained():
    with pytest.raises(ModelFileError, match="instrument="):
        model_from_text(TEXTBOOK.replace(TAGS, "[role='policy_rule']"))
    fit = textbook(TEXTBOOK.replace(TAGS, TAGS.replace("]", ", shock='e_rr']")))
    with pytest.raises(ScenarioError, match="Did you mean 'e_r'"):
        answer(fit, Scenario().hold("funds_rate", 1))


def test_without_rigidities_there_is_no_gap_and_the_real_rate_is_natural():
    model = load_model("prism2").with_parameters({"tau": 0, "rho_w": 0})
    table = model.impulse_responses(12).query("shock != 'e_mu'")
    paths = table.pivot(index=["shock", "period"], columns="variable", values="value")
    real_rate = 4 * (paths["funds_rate"] - paths["inflation"].groupby("shock").shift(-1))
    assert paths["output_gap"].abs().max() < 1e-8
    assert (paths["natural_rate"] - real_rate).abs().max() < 1e-8 < paths["natural_rate"].abs().max()


def test_the_natural_rate_ignores_policy_and_markups():
    table = load_model("prism2").impulse_responses(12).query("shock in ('e_mu', 'e_kappa')")
    largest = table["value"].abs().groupby(table["variable"]).max()
    assert largest["natural_rate"] < 1e-9
    assert largest["output_gap"] > 0.1


def test_the_likelihood_leaves_the_flexible_economy_out():
    model = load_model("prism2")
    layout = Solver(model, [], model.observables).layout
    assert not [name for name, _ in layout.core if name.endswith("_flex")]
