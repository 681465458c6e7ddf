"""There is one lower bound, on the model's rate, which is the published one."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from prism import Scenario
from prism.forecasts.adjustment import Adjustment
from tests.rounds.support import entry, judged_by
from tests.scenarios.economies import (
    BETA,
    KAPPA,
    NEUTRAL,
    PHI,
    SD_COST,
    SD_DEMAND,
    SD_POLICY,
    answer,
    central,
    signalled,
    textbook,
)

QUARTERS = pd.period_range("2025Q1", periods=4, freq="Q")
# With no memory the rate is normal but for its floor.
SPREAD = np.linalg.norm([PHI * KAPPA * SD_DEMAND, PHI * SD_COST, SD_POLICY]) / (1 + PHI * KAPPA)


@pytest.fixture(scope="module")
def own():
    return textbook()


@pytest.fixture(scope="module")
def near():
    return textbook(draws=500, floor=0.95)


def added(fit, value):
    return judged_by(fit, entry("add", variable="funds_rate", value=value, at="+1:+4"))


def rate(result):
    return result.forecast.quarterly.query("variable == 'funds_rate'").set_index("quarter")


def chance(fit):
    return fit.risks().query("kind == 'bound'")["probability"].iloc[0]


@pytest.mark.parametrize("shift", [0.6, -0.4])
def test_a_recession_reaches_the_floor_and_the_economy_feels_it_there(own, shift):
    gap, inflation, expected = 0.0, 0.0, []
    for _ in range(3):
        gap += inflation + NEUTRAL - 70 * SD_DEMAND
        inflation = BETA * inflation + KAPPA * gap
        expected.insert(0, [gap, inflation, 0.0])
    slump = Scenario(spirals=True).shock("e_d", -70, "+1:+3", announced=True)
    result = answer(signalled(own, shift), slump)
    found = central(result)[["output_gap", "inflation", "funds_rate"]][:3]
    np.testing.assert_allclose(found, expected, atol=1e-9)
    np.testing.assert_allclose(rate(result)["p50"][:3], 0, atol=1e-12)


@pytest.mark.parametrize("shift", [0.6, -0.4])
def test_the_median_is_on_the_floor_when_just_over_half_the_paths_are(own, shift):
    # A surprise of one standard deviation lowers the unbounded rate by 0.15 * 0.2 / 1.15.
    size = -(NEUTRAL + shift + 0.05) / (0.15 * SD_DEMAND / 1.15)
    first = rate(answer(signalled(own, shift), Scenario().shock("e_d", size))).iloc[0]
    assert first["p05"] == pytest.approx(0, abs=1e-12) == first["p50"] and first["p95"] > 0.01


@pytest.mark.parametrize("shift", [-0.1, 0.0, 0.1])
def test_the_chance_of_the_bound_is_that_of_the_published_rate(shift):
    expected = 1 - norm.sf(0.8, NEUTRAL + shift, SPREAD) ** 4
    assert chance(signalled(textbook(draws=500, floor=0.8), shift)) == pytest.approx(expected, abs=0.03)


@pytest.mark.parametrize("move", [signalled, added])
@pytest.mark.parametrize("shift", [0.001, -0.001])
def test_a_tiny_shift_leaves_the_chance_of_the_bound_about_where_it_was(near, move, shift):
    assert chance(near) == pytest.approx(1 - norm.sf(0.95, NEUTRAL, SPREAD) ** 4, abs=0.03)
    assert chance(move(near, shift)) == pytest.approx(chance(near), abs=0.02)


@pytest.mark.parametrize("shift", [0.1, -0.05])
def test_an_add_factor_moves_the_rate_that_the_rule_asks_for(near, shift):
    def mean(centre):
        return norm(centre, SPREAD).expect(lambda x: x - 0.95, lb=0.95)

    judged = added(near, float(mean(NEUTRAL + shift) - mean(NEUTRAL)))
    assert chance(judged) == pytest.approx(1 - norm.sf(0.95, NEUTRAL + shift, SPREAD) ** 4, abs=0.03)


def test_a_tiny_shift_that_an_earlier_release_stored_does_so_too(near):
    shifts = pd.DataFrame({"funds_rate": 0.001}, QUARTERS[:1])
    stored = near.with_adjustment(Adjustment(shifts, 0 * shifts + 1))
    assert chance(stored) == pytest.approx(chance(near), abs=0.02)


@pytest.mark.parametrize("value", [0.001, -0.05, 0.1, 0.5])
def test_an_add_factor_moves_the_mean_of_a_rate_near_its_floor_exactly(near, value):
    judged = added(near, value)
    moved = judged.forecast(6).table() - near.forecast(6).table()
    np.testing.assert_allclose(moved, np.outer([value] * 4 + [0, 0], [0, 0, 1]), atol=1e-10)
    assert judged.paths(6)["funds_rate"].min() >= 0.95 - 1e-12


def test_the_answer_grows_smoothly_out_of_the_baseline():
    """With a floor so high that it already binds in some paths."""
    low = signalled(textbook(floor=0.95), 0.15)
    means = [rate(answer(low, Scenario().shock("e_d", -size)))["mean"].iloc[0] for size in range(0, 13, 2)]
    assert means[0] == pytest.approx(low.forecast().table()["funds_rate"].iloc[0])
    assert (np.diff(means) < 0).all() and (np.diff(means) > -0.1).all()
    assert 0.95 <= means[-1] < 0.97


@pytest.mark.parametrize("level", [0.0, 0.3, 0.7])
def test_a_rate_held_near_the_floor_is_exact_in_every_path(own, level):
    held = rate(answer(signalled(own, 0.6), Scenario().hold("funds_rate", level, "+1:+2")))
    np.testing.assert_allclose(held[["mean", "p05", "p95"]][:2], level, atol=1e-8, rtol=0)


def test_a_linear_scenario_without_the_bound_has_none(near):
    result = answer(near, Scenario(linear=True, lower_bound=False).shock("e_d", -2))
    means = NEUTRAL - np.array([2, 0, 0]) * PHI * KAPPA * SD_DEMAND / (1 + PHI * KAPPA)
    np.testing.assert_allclose(rate(result)["mean"][:3], means, atol=1e-10)
    np.testing.assert_allclose(rate(result)["p05"][:3], norm.ppf(0.05, means, SPREAD), atol=0.015)
    assert not result.warnings
