"""Optimal policy around a forecast: against Ramsey's solution, a direct search, and the rules."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import lsq_linear

from prism import Scenario
from prism.errors import ScenarioError
from prism.fit import Fit
from prism.forecasts.adjustment import Adjustment
from prism.models.loading import model_from_text
from prism.reports.paths import variable_paths
from prism.reports.sections.policy import rules_section
from prism.scenarios.flags import stated_scenarios
from prism.scenarios.optimal import news_responses
from prism.scenarios.rule_comparison import compare_rules
from prism.scenarios.rules import RULES
from prism.scenarios.running import run_scenarios
from tests.scenarios.economies import (
    BETA,
    KAPPA,
    NEUTRAL,
    SD_COST,
    SD_DEMAND,
    TEXTBOOK,
    answer,
    central,
    effect,
    textbook,
)

RHO = 0.6
PERSISTENT = (
    TEXTBOOK.replace("var output_gap", "var u d output_gap")
    .replace("+ e_u;", "+ u;")
    .replace("+ e_d;", "+ d;")
    .replace("model(linear);", f"model(linear); u = {RHO}*u(-1) + e_u; d = {RHO}*d(-1) + e_d;")
)
SHIFTED = pd.period_range("2025Q1", periods=1, freq="Q")


def economy(floor=None):
    """And the cost and demand disturbances that it expects, for 200 quarters."""
    fit = textbook(PERSISTENT, draws=2, floor=floor)
    last = fit.history(["u", "d"]).groupby("variable")["mean"].last()
    return fit, *(last[name] * RHO ** np.arange(1, 201) for name in "ud")


@pytest.mark.parametrize("weight", [1.0, 8.0])
def test_without_the_bound_it_is_the_ramsey_solution(weight):
    """Galí (2015, ch. 5): the price level returns to where it began, and the gap leans against it."""
    fit, u, _ = economy()
    u += 10 * SD_COST * RHO ** np.arange(len(u))
    alpha = weight / 2**2 / 4**2  # half the gap stands for unemployment, and inflation is at an annual rate
    a = alpha / (alpha * (1 + BETA) + KAPPA**2)
    delta, prices = (1 - np.sqrt(1 - 4 * BETA * a**2)) / (2 * a * BETA), [0.0]
    for cost in u[:16]:
        prices.append(delta * prices[-1] + delta / (1 - delta * BETA * RHO) * cost)
    path = central(answer(fit, Scenario().shock("e_u", 10).optimal(1, weight, rate_change=0, discount=BETA)))
    assert abs(prices[1]) > 0.01
    np.testing.assert_allclose(path["inflation"], np.diff(prices), atol=1e-7)
    np.testing.assert_allclose(path["output_gap"], -KAPPA / alpha * np.array(prices[1:]), atol=1e-6)


def searched(u, d, last_rate, floor):
    """The best rate path, by bounded least squares on the model's two equations, stacked."""
    T = len(u)
    eye, lead, nothing = np.eye(T), np.eye(T, k=1), np.zeros((T, T))
    inverse = np.linalg.inv(np.block([[eye - lead, -lead], [-KAPPA * eye, eye - BETA * lead]]))
    weights = np.sqrt(np.tile(BETA ** np.arange(T), 3)) * np.repeat([0.5, 4, 4], T)
    slopes = np.vstack([inverse @ np.vstack([-eye, nothing]), eye - lead.T])
    start = np.concatenate([inverse @ np.concatenate([d, u]), (NEUTRAL - last_rate) * eye[0]])
    best = lsq_linear(weights[:, None] * slopes, -weights * start, (floor - NEUTRAL, np.inf), "bvls")
    return NEUTRAL + best.x, 2 * best.cost


@pytest.mark.parametrize("bounded", [False, True])
def test_a_slump_gets_the_path_that_a_direct_search_finds(bounded):
    fit, u, d = economy(floor=0.0)
    slump = Scenario(lower_bound=bounded).shock("e_d", -40).optimal(discount=BETA)
    result, last = answer(fit, slump), fit.data.observables["funds_rate"].iloc[-1]
    rates, loss = searched(
        u[:60], d[:60] - 40 * SD_DEMAND * RHO ** np.arange(60), last, 0.0 if bounded else -np.inf
    )
    assert rates.min() == pytest.approx(0, abs=1e-12) if bounded else rates.min() < -0.1
    np.testing.assert_allclose(result.forecast.table()["funds_rate"], rates[:16], atol=1e-4)
    assert result.loss == pytest.approx(loss, rel=1e-4)


def test_swings_that_the_loss_does_not_mind_are_named():
    free, usual = (answer(economy()[0], Scenario().shock("e_d", 10).optimal(rate_change=w)) for w in (0, 1))
    assert "more weight to rate_change" in free.warnings[-1] and "rate_change" not in str(usual.warnings)


def test_no_rule_has_a_lower_loss():
    rules = [Scenario().rule(name) for name, rule in RULES.items() if not rule.needs_unemployment]
    best, *others = run_scenarios(economy()[0].baseline, [Scenario().optimal(2, 3, 0.5), *rules])
    assert 0 < best.loss < min(best.baseline_loss, *(other.loss for other in others))


def test_a_rule_s_loss_is_that_of_the_path_shown():
    fit = economy()[0]
    result = run_scenarios(fit.baseline, [Scenario().optimal(2, 3, 0.5), Scenario().rule("inertial")], 40)[1]
    path = result.forecast.table()
    changes = np.diff(path["funds_rate"], prepend=fit.data.observables["funds_rate"].iloc[-1])
    each = 2 * (4 * path["inflation"]) ** 2 + 3 * (path["output_gap"] / 2) ** 2 + 0.5 * (4 * changes) ** 2
    assert result.loss == pytest.approx(each @ 0.99 ** np.arange(40), rel=1e-8)


def test_the_bound_is_on_the_published_rate():
    shifts = pd.DataFrame({"funds_rate": -0.7}, index=SHIFTED)
    fit = economy(floor=0.0)[0].with_adjustment(Adjustment(shifts, 0 * shifts + 1))
    slump = Scenario().shock("e_d", -10).optimal()
    assert answer(fit.unadjusted, slump).forecast.table()["funds_rate"].min() > 0.05
    result = answer(fit, slump)
    assert result.forecast.table()["funds_rate"].min() == pytest.approx(0, abs=1e-8)
    assert result.forecast.table("p05")["funds_rate"].min() >= 0


def in_published_units(steepness=10.0):
    fit = economy()[0]
    gap, prices, rate = fit.reported
    jobless = replace(gap, name="unemployment_rate", transform="log_level", scale=-steepness)
    jobless = replace(jobless, offset=pd.Series(100 * np.log(5), SHIFTED))
    core = replace(prices, name="core_pce_inflation", transform="growth", offset=pd.Series(0.5, SHIFTED))
    natural = {"natural_unemployment": pd.Series(5.0, SHIFTED)}
    return Fit(fit.model, replace(fit.data, reported=(jobless, core, rate), references=natural), draws=2)


def test_a_rule_gains_nothing_on_optimal_policy_by_narrowing_skewed_bands():
    stated = [Scenario().optimal(0, 1, 0, discount=0.7), Scenario().rule("first_difference")]
    result = run_scenarios(in_published_units(60.0).baseline, stated, 40)[1]
    central = result.central.query("variable == 'unemployment_rate'")
    moved = (
        result.baseline.table()["unemployment_rate"].to_numpy() * central["scenario"] / central["baseline"]
    )
    assert result.loss == pytest.approx((moved - 5) ** 2 @ 0.7 ** np.arange(40), rel=1e-3)


def test_the_published_units_and_targets_make_the_loss():
    fit = in_published_units()
    best = answer(fit, Scenario().shock("e_u", 10).optimal(rate_change=0, discount=0.7), quarters=40)
    path = best.forecast.table()
    each = (path["core_pce_inflation"] - 2) ** 2 + (path["unemployment_rate"] - 5) ** 2
    assert best.loss == pytest.approx(each @ 0.7 ** np.arange(40), rel=1e-3)


@pytest.mark.parametrize("credibility", [1.0, 0.7])
def test_responses_to_news_are_those_of_the_simulation(credibility):
    fit, names = economy()[0], ["output_gap", "inflation", "funds_rate"]
    news = Scenario(credibility=credibility).shock("e_u", 1, "+6", announced=True)
    responses = news_responses(fit.ensemble, names, "e_u", credibility)
    np.testing.assert_allclose(responses[:, :16, 5].T, effect(answer(fit, news))[names], atol=1e-12)


def test_the_policy_page_gives_each_loss():
    fit = economy()[0]
    comparison = compare_rules(fit.baseline)
    table = rules_section(comparison, variable_paths(fit.reported, fit.forecast())).blocks[2]
    shown = {row.cells[0].text: float(row.cells[-1].text) for row in table.rows}
    best = answer(fit, Scenario().optimal())
    assert len(shown) == 7 and shown["Optimal policy"] == min(shown.values()) == round(best.loss, 1)
    assert shown["Estimated rule"] == round(best.baseline_loss, 1)
    np.testing.assert_allclose(comparison.optimal.table(), best.forecast.table())


def test_flags_and_files_state_it(tmp_path):
    (file := tmp_path / "dove.toml").write_text("[optimal]\nunemployment = 4\n")
    best, rule = stated_scenarios([], {}, {}, {}, ["balanced"], {"unemployment": 4})
    assert best.weights == Scenario.read(file)[0].weights == Scenario().optimal(1, 4).weights
    assert (best.name, rule.weights) == ("Optimal policy", None)
    with pytest.raises(ScenarioError, match=r"'inflaton' has no meaning.*inflation"):
        stated_scenarios([], {}, {}, {}, [], {"inflaton": 4})


@pytest.mark.parametrize(
    ("stated", "message"),
    [
        (lambda: Scenario().optimal(-1), "cannot be negative"),
        (lambda: Scenario().optimal(0, 0), "needs one above zero"),
        (lambda: Scenario().optimal(discount=1.1), "from 0.5 to 1"),
        (lambda: Scenario().optimal().rule("inertial"), "only with shocks"),
        (lambda: Scenario().optimal().shock("e_u", 1, "+3"), "a later surprise"),
        (lambda: Scenario(start="+3").optimal(), "starts in 2025Q1"),
    ],
)
def test_what_it_cannot_do_is_refused(stated, message):
    with pytest.raises(ScenarioError, match=message):
        answer(textbook(draws=2), stated())


def test_a_model_without_a_gap_needs_its_tag_or_no_weight_on_it():
    data = textbook().data
    model = model_from_text(TEXTBOOK.replace("output_gap", "y"))
    fit = Fit(model, replace(data, observables=data.observables.rename(columns={"output_gap": "y"})), draws=2)
    with pytest.raises(ScenarioError, match="Add gap='NAME'"):
        answer(fit, Scenario().optimal())
    assert answer(fit, Scenario().optimal(unemployment=0)).loss > 0
