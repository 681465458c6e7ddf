"""The lower bound of a production forecast, whose rate is the model's shifted and stretched."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from prism import Scenario
from prism.forecasts.adjustment import Adjustment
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
    textbook,
)

SHIFTS_AND_STRETCHES = [(0.6, 0.5), (0.6, 1.5), (-0.4, 0.5), (-0.4, 1.5)]


@pytest.fixture(scope="module")
def own():
    return textbook()


def published(fit, shift, stretch):
    shifts = pd.DataFrame({"funds_rate": shift}, index=pd.period_range("2025Q1", periods=1, freq="Q"))
    return fit.with_adjustment(Adjustment(shifts, 0 * shifts + stretch))


def rate(result):
    return result.forecast.quarterly.query("variable == 'funds_rate'").set_index("quarter")


@pytest.mark.parametrize(("shift", "stretch"), SHIFTS_AND_STRETCHES)
def test_a_recession_reaches_the_published_floor_and_the_economy_feels_it_there(own, shift, stretch):
    # The rate can fall by its published height, NEUTRAL + shift, and no further.
    gap, inflation, expected = 0.0, 0.0, []
    for _ in range(3):
        gap += inflation + NEUTRAL + shift - 70 * SD_DEMAND
        inflation = BETA * inflation + KAPPA * gap
        expected.insert(0, [gap, inflation, 0.0])
    slump = Scenario(spirals=True).shock("e_d", -70, "+1:+3", announced=True)
    result = answer(published(own, shift, stretch), slump)
    found = central(result)[["output_gap", "inflation", "funds_rate"]][:3]
    np.testing.assert_allclose(found, expected, atol=1e-9)
    np.testing.assert_allclose(rate(result)["p50"][:3], 0, atol=1e-12)


@pytest.mark.parametrize(("shift", "stretch"), SHIFTS_AND_STRETCHES)
def test_the_median_is_on_the_floor_when_just_over_half_the_paths_are(own, shift, stretch):
    # A surprise of one standard deviation lowers the unbounded rate by 0.15 * 0.2 / 1.15.
    size = -(NEUTRAL + shift + 0.05) / (0.15 * SD_DEMAND / 1.15)
    first = rate(answer(published(own, shift, stretch), Scenario().shock("e_d", size))).iloc[0]
    assert first["p05"] == first["p50"] == 0 < first["p95"]


@pytest.mark.parametrize(("shift", "stretch"), [(-0.1, 1.0), (0.0, 1.5), (0.1, 1.0)])
def test_the_chance_of_the_bound_is_that_of_the_published_rate(shift, stretch):
    """With no memory the rate is normal but for its floor, and so is the published one below its mean."""
    own = textbook(draws=500, floor=0.8)
    spread = np.linalg.norm([PHI * KAPPA * SD_DEMAND, PHI * SD_COST, SD_POLICY]) / (1 + PHI * KAPPA)
    risks = published(own, shift, stretch).risks().groupby("kind")["probability"].first()
    if shift > 0:  # paths on the model's bound are lifted off it, so its own chance is given too
        assert risks.pop("bound") == 0
        shift = 0
    expected = 1 - norm.sf(0.8, NEUTRAL + shift, stretch * spread) ** 4
    assert risks.item() == pytest.approx(expected, abs=0.03)


def test_the_answer_grows_smoothly_out_of_the_baseline(own):
    """With a baseline so low that the model's own bound already binds in many paths."""
    low = published(textbook(floor=0.95), 0.3, 0.5)
    pd.testing.assert_frame_equal(answer(low, Scenario()).forecast.quarterly, low.forecast().quarterly)
    means = [rate(answer(low, Scenario().shock("e_d", -size)))["mean"].iloc[0] for size in range(0, 17, 2)]
    assert (np.diff(means) < 0).all() and (np.diff(means) > -0.1).all()
    assert 0.95 <= means[-1] < 0.97


@pytest.mark.parametrize("level", [0.0, 0.3, 0.7])
def test_a_rate_held_near_the_floor_is_exact_in_every_path(own, level):
    held = rate(answer(published(own, 0.6, 0.5), Scenario().hold("funds_rate", level, "+1:+2")))
    np.testing.assert_allclose(held[["mean", "p05", "p95"]][:2], level, atol=1e-8, rtol=0)
