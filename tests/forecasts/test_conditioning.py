"""How the model reads pools, against statsmodels' smoother and closed forms."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from prism.forecasts.origin import Origin
from prism.signals.signal import Signals
from tests.forecasts.small_country import (
    AHEAD,
    MODEL,
    RECIPE,
    country,
    in_model_units,
    nowcast,
    observed,
    recipe_and_view,
    signal,
    smoothed,
    with_signals,
)
from tests.scenarios.economies import KAPPA, PHI, SD_COST, SD_DEMAND, SD_POLICY, textbook

JOBLESS, RATES, NOISE = [5.3, 5.6, 5.8, 5.7], [3.6, 3.2, 3.0, 3.0], 0.3
# With this the state is seen exactly, so that the past has nothing to learn from a signal.
SEEN = MODEL.replace("0.6*d(-1) + e_d", "e_d").replace(" - x(-1) + e_y;", ";").replace("0.4*x(-1) ", "0 ")
SEEN = SEEN.replace("var e_y; stderr 0.4;", "").replace(" e_y", "")


def pooled(fit, *signals, noise=NOISE):
    return fit.with_adjustment(Signals(None, (signals,), noise=noise))


def test_a_pool_moves_the_mean_as_noisy_observations_do():
    fit = pooled(country(model_text=SEEN), signal(jobless=JOBLESS, bank_rate=RATES))
    said = pd.DataFrame({"u": JOBLESS, "r": np.array(RATES) / 4}, AHEAD[:4])
    own, variances = smoothed(observed(), 12, text=SEEN)
    expected, _ = smoothed(pd.concat([observed(), said]), 12, NOISE * variances[["u", "r"]][:4], SEEN)
    assert (expected - own).abs().max().min() > 0.01
    assert_allclose(next(in_model_units(fit, 12)), expected, atol=1e-7)


def test_a_weight_is_the_share_of_the_way_from_the_model_to_the_source():
    own = country()
    half, whole = (pooled(own, signal(weight=w, jobless=JOBLESS), noise=0.0) for w in (0.5, 1.0))
    assert_allclose(whole.forecast(4).table()["jobless"], JOBLESS, atol=1e-7)
    expected = (own.forecast(4).table()["jobless"] + JOBLESS) / 2
    assert_allclose(half.forecast(4).table()["jobless"], expected, atol=1e-7)


def test_a_pool_leaves_the_bands_as_wide_as_they_were():
    own = country()
    (_, before), (_, after) = (in_model_units(f, 12) for f in (own, pooled(own, signal(jobless=JOBLESS))))
    assert_allclose(after, before, atol=1e-10)


def policy_shocks(fit):
    """The mean of e_r, from the rule itself."""
    means = fit.forecast(8, ["r", "pi", "x"]).table()
    lagged = means["r"].shift(fill_value=observed()["r"].iloc[-1])
    return means["r"] - 0.7 * lagged - 0.3 * (1 + 1.5 * (means["pi"] - 0.5) + 0.125 * means["x"])


def test_weak_activity_is_not_read_as_tight_policy():
    own = country()
    weak = pooled(own, signal(jobless=JOBLESS, activity=[-2, -1, 0, 1]))
    assert_allclose(policy_shocks(weak), 0, atol=1e-9)
    assert (weak.forecast(4).table() < own.forecast(4).table())[["bank_rate", "prices"]].all(axis=None)


def test_a_signal_of_the_rate_alone_is_met_by_policy():
    own = country()
    easy = pooled(own, signal(bank_rate=own.forecast(4).table()["bank_rate"].to_numpy() - 1))
    assert (policy_shocks(easy)[:4] < -0.01).all()
    assert (easy.forecast(4).table() < own.forecast(4).table())["jobless"].all()


def test_a_pool_does_not_move_what_is_published():
    fit = pooled(country(3), signal(jobless=[9, 6, 6], activity=[-3, -3, -3]))
    means, spreads = in_model_units(fit, 1)
    assert_allclose(means[["pi", "u", "r"]], observed(3)[["pi", "u", "r"]][-1:], atol=1e-8)
    assert spreads[["pi", "u", "r"]].max(axis=None) < 1e-8


def test_widening_every_variable_scales_every_shock():
    own = textbook(floor=None)
    factors = pd.DataFrame(1.5, own.projection(1).quarters, [v.name for v in own.reported])
    wide = own.with_adjustment(Signals(widening=factors))
    assert_allclose(wide.projection().paths.std(axis=0) / own.projection().paths.std(axis=0), 1.5, rtol=0.01)
    assert_allclose(wide.forecast().table(), own.forecast().table(), atol=1e-12)


def test_widening_one_variable_leaves_paths_that_obey_the_model():
    own = textbook(floor=None, draws=500)
    factors = pd.DataFrame({"inflation": 1.3, "output_gap": 1.0}, own.projection(1).quarters)
    paths = own.with_adjustment(Signals(widening=factors)).paths(4)
    assert (paths.std() / own.paths(4).std())[:2].tolist() == pytest.approx([1.0, 1.3], abs=0.03)
    cost = paths["inflation"] - KAPPA * paths["output_gap"]
    demand = paths["output_gap"] + paths["funds_rate"]
    policy = paths["funds_rate"] - PHI * paths["inflation"]
    shocks = pd.concat([cost / SD_COST, demand / SD_DEMAND, policy / SD_POLICY], axis=1)
    assert shocks[0].std() > 1.3
    assert_allclose(shocks.corr(), np.eye(3), atol=0.05)


def test_the_pool_fades_into_the_models_own_forecast():
    text = RECIPE.replace("role =", "pool = [0.0, 0.0, 1.0]\nrole =")
    shifted = MODEL.replace("u = 1.5", "u = 2.1")  # so the model heads for 7, and the smoothed past is 5
    recipe, view = recipe_and_view(text=text, model_text=shifted)
    own = country(text=text, model_text=shifted).baseline
    published = Origin(view, own, recipe.publication).baseline()
    gaps = (published.forecast(40).table() - own.forecast(40).table()).abs()
    assert published.is_pooled and gaps["jobless"].iloc[7] > 1
    assert gaps.iloc[-1].max() < 0.01


def test_the_sources_add_up_from_the_models_own_forecast():
    fit = with_signals(country())
    table = fit.sources().pivot(index=["variable", "quarter"], columns="source", values="value")
    total, levels = table.pop("total"), ["jobless", "bank_rate"]
    assert set(table) == {"model", "nowcast", "market", "var", "regressions", "lower_bound_and_skew"}
    assert_allclose(table.sum(axis=1), total, atol=1e-10)
    for found, whose in ((total, fit), (table["model"], country()), (table["model"], fit.unadjusted)):
        assert_allclose(found, whose.forecast().table().unstack()[found.index], atol=1e-10)
    assert_allclose(table.loc[levels, "lower_bound_and_skew"], 0, atol=1e-8)
    assert table.drop(columns="lower_bound_and_skew").loc[levels].abs().max().min() > 0.01


def test_the_skew_of_compounded_growth_falls_as_a_nowcast_narrows_it():
    seen = nowcast(0.05, dy=0.5)
    (mean, before), (_, after) = (
        smoothed(observed(), 1),
        smoothed(pd.concat([observed(), seen.values]), 1, seen.variances),
    )
    expected = 100 * np.exp(mean["dy"] / 25) * (after - before)["dy"] / (2 * 25**2)  # of a lognormal's mean
    table = country(draws=1000).with_adjustment(Signals(seen)).sources(1).set_index(["variable", "source"])
    assert table.at[("activity", "lower_bound_and_skew"), "value"] == pytest.approx(expected.item(), rel=0.1)


def test_the_nowcasts_part_is_what_the_smoother_makes_of_it():
    seen = nowcast(0.05, dy=0.1)
    before, _ = smoothed(observed(), 8)
    after, _ = smoothed(pd.concat([observed(), seen.values]), 8, seen.variances)
    part = with_signals(country()).sources(8).query("variable == 'jobless' and source == 'nowcast'")
    assert_allclose(part["value"], (after - before)["u"], atol=1e-8)


def test_an_indicator_takes_its_part_from_its_source():
    own, plain = country(), signal("regressions", jobless=JOBLESS)
    led = replace(plain, indicators={"CLAIMS": 0 * plain.values + 0.25})
    table = pooled(own, led, noise=0.0).sources(4).query("variable == 'jobless'").groupby("source")["value"]
    assert_allclose(table.get_group("CLAIMS"), 0.25, atol=1e-7)
    rest = JOBLESS - own.forecast(4).table()["jobless"] - 0.25
    assert_allclose(table.get_group("regressions"), rest, atol=1e-7)


@pytest.mark.parametrize("months", [0, 3])
def test_shocks_explain_the_whole_of_a_pooled_forecast(months):
    fit = with_signals(country(months))
    for name in ("jobless", "bank_rate", "prices", "activity"):
        table = fit.decomposition().table(name)
        total = table.pop("total")
        assert_allclose(total[-16:], fit.forecast().table()[name], atol=1e-9)
        assert_allclose(table.sum(axis=1), total, atol=1e-9)
        assert_allclose(table["adjustment"], 0, atol=1e-12)
        assert_allclose(table.filter(["lower_bound", "measurement_error"]), 0, atol=1e-8)
