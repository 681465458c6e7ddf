"""Why the forecast changed, on simulated data."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.statespace.varmax import VARMAX

import prism
from prism.errors import DataError
from prism.estimation.posterior import Posterior
from prism.forecasts.changes.comparison import compare
from tests.forecasts.hindsight_models import (
    NOISE,
    SIZES,
    TRANSITION,
    VAR,
    bounded_data,
    bounded_fit,
    linear_fit,
    simulated,
)

ESTIMATED = VAR + "estimated_params; rho, beta_pdf, 0.5, 0.2; end;"


def checked(old, new):
    """The changes, once they are seen to lead from one published mean to the other."""
    changes = prism.compare(old, new)
    for variable in changes.variables:
        name, causes = variable.name, changes.table(variable.name)
        first, last = (
            pd.concat([fit.variable(name).history, fit.forecast().table()[name]]).reindex(changes.quarters)
            for fit in (old, new)
        )
        assert_allclose(causes["total"], last - first, rtol=0, atol=1e-8, equal_nan=False)
        for by in ("observable", "shock"):
            assert_allclose(changes.table(name, by)["total"], causes["new_data"], rtol=0, atol=1e-8)
    return changes


def moved(changes, split="cause"):
    parts = changes.parts[changes.parts["split"] == split]
    return set(parts["component"][~(parts["value"].abs() < 1e-10)])


def posterior(seed=0, **draws):
    return Posterior(pd.DataFrame(draws), pd.DataFrame(), "test", seed, 0.0)


def test_revisions_and_news_by_observable_agree_with_statsmodels():
    new = simulated(33)
    new.iloc[-1, 1] = np.nan
    old = new.iloc[:30].copy()
    old.iloc[-1, 0] = old.iloc[-3, 2] = np.nan  # published late
    old.iloc[-1, 1:] += [0.4, -0.7]
    changes = prism.compare(linear_fit(old), linear_fit(new))

    values = np.r_[TRANSITION.ravel(), SIZES**2, 0, 0, NOISE**2]
    # Padded, since statsmodels' own impacts do not add up when three quarters come after the old sample.
    whole = pd.period_range(new.index[0], changes.quarters[-1])
    before, after = (
        VARMAX(data, trend="n", error_cov_type="diagonal", measurement_error=True).smooth(values)
        for data in (old.reindex(whole), new.reindex(whole))
    )
    ahead = changes.quarters[3:]
    news = after.news(before, start=ahead[0], end=ahead[-1], comparison_type="previous")
    impacts = news.weights.mul(news.news, axis=0).groupby(level="updated variable").sum()
    for name in "abc":
        expected = impacts.xs(name, axis=1, level="impacted variable").T
        assert expected.abs().max().min() > 1e-3
        assert_allclose(changes.table(name, "observable").loc[ahead, list("abc")], expected, atol=1e-8)
        assert_allclose(changes.table(name).loc[ahead, "revisions"], news.revision_impacts[name], atol=1e-8)
    assert moved(changes) == {"revisions", "new_data"}


def test_news_by_shock_is_the_response_to_the_new_shocks():
    exact, data = VAR.replace("var c; stderr 0.3;", ""), simulated()
    changes = checked(linear_fit(data[:-1], exact), linear_fit(data, exact))
    shocks = data.iloc[-1].to_numpy() - TRANSITION @ data.iloc[-2].to_numpy()
    expected = [np.linalg.matrix_power(TRANSITION, h)[1] * shocks for h in range(16)]
    assert_allclose(changes.table("b", "shock")[["e_a", "e_b", "e_c"]], expected, atol=1e-8)
    assert list(changes.elapsed) == [data.index[-1]] and changes.labels["shock"]["e_b"] == "Bottlenecks"


@pytest.mark.slow
def test_a_random_walk_passes_its_surprise_on_for_ever():
    walk = "var a; varexo e; model(linear); a = a(-1) + e; end; varobs a; shocks; var e; stderr 1; end;"
    data = simulated(columns="a").cumsum()
    changes = checked(linear_fit(data[:-1], walk), linear_fit(data, walk))
    assert_allclose(changes.table("a", "observable")["a"], data["a"].diff().iloc[-1], atol=1e-8)


def test_identical_runs_give_zeros():
    changes = checked(bounded_fit(bounded_data()), bounded_fit(bounded_data()))
    assert len(changes.quarters) == 16 and (changes.parts["value"].abs() < 1e-12).all() and not changes.notes


def test_data_that_arrive_as_forecast_are_no_news():
    old = linear_fit(simulated())
    changes = checked(old, linear_fit(pd.concat([simulated(), old.forecast().table()[:3]])))
    assert changes.parts["value"].abs().max() < 1e-8


@pytest.mark.parametrize("what", ["value", "withdrawn", "trend"])
def test_a_revision_at_the_same_parameters_is_all_revision(what):
    data, trend = bounded_data(), pd.Series(0.5, bounded_data().index)
    if what == "trend":
        trend += 0.1
    else:
        data.iloc[-2, 0] = np.nan if what == "withdrawn" else -1.0
    assert moved(checked(bounded_fit(bounded_data()), bounded_fit(data, trend))) == {"revisions"}


def test_a_new_value_of_a_trend_is_new_data_and_the_bound_has_its_own_part():
    data = bounded_data()
    trend = pd.Series([0.5] * 23 + [0.6], data.index)
    changes = checked(bounded_fit(data[:-1]), bounded_fit(data, trend))
    assert moved(changes) == {"new_data"}
    assert_allclose(changes.table("inflation", "shock")["trends"], 0.4, atol=0.02)
    assert changes.table("rate", "observable")["nonlinear"].abs().max() > 0.1


def test_other_draws_are_all_reestimation():
    old, new = (
        linear_fit(simulated(), ESTIMATED, posterior=posterior(seed, rho=rho))
        for seed, rho in ((1, [0.5, 0.6]), (2, [0.3, 0.7]))
    )
    assert moved(checked(old, new)) == {"reestimation"}


def test_the_reverse_order_reverses_the_signs():
    data = bounded_data()
    old, new = bounded_fit(data[:-5] * [1.1, 1, 1]), bounded_fit(data)
    forward, backward = checked(old, new), checked(new, old)
    assert_allclose(backward.parts["value"], -forward.parts["value"])
    assert "signs reversed" in backward.notes[0] and len(backward.elapsed) == 5


@pytest.mark.parametrize(
    ("old", "new"), [(slice(8), slice(30)), (slice(4, 20), slice(22)), (slice(20), slice(6, 22))]
)
def test_samples_may_be_far_apart_or_start_elsewhere(old, new):
    changes = checked(linear_fit(simulated()[old]), linear_fit(simulated()[new]))
    assert len(changes.quarters) == 16 and "reestimation" not in moved(changes)


def test_old_draws_borrow_the_size_of_pandemic_shocks():
    data = simulated(14, start="2017Q1")
    old = linear_fit(data[:-2], ESTIMATED, posterior=posterior(rho=[0.6]))
    new = linear_fit(data, ESTIMATED, posterior=posterior(rho=[0.6], scale_2020Q1=[2.0], scale_2020Q2=[10.0]))
    changes = checked(old, new)
    assert moved(changes) == {"new_data"} and "pandemic" in changes.notes[0]


def test_another_model_has_its_own_component():
    other = VAR.replace("varobs a b c", "varobs a b").replace("var c; stderr 0.3;", "")
    changes = checked(linear_fit(simulated()[:-1]), linear_fit(simulated()[["a", "b"]], other, "other"))
    assert [variable.name for variable in changes.variables] == ["a", "b"]
    assert moved(changes) == {"new_data", "model_change"} and moved(changes, "observable") == {"a", "b"}
    assert changes.labels["cause"]["reestimation"] == "Re-estimation" and len(changes.notes) == 3
    edited = checked(linear_fit(simulated()[:-1]), linear_fit(simulated()[["a", "b"]], other))
    assert moved(edited) == {"new_data", "reestimation"}
    assert "model change" in edited.labels["cause"]["reestimation"]
    with pytest.raises(DataError, match="no variable in common"):
        compare(linear_fit(simulated()), bounded_fit(bounded_data()))


@pytest.mark.parametrize("first", [0, 12])
def test_another_models_definitions_and_sample_are_not_taken_for_news(first):
    """Revisions and news are what the old model would have found in its own data."""
    data = simulated(33)
    earlier = data[:-2].copy()
    earlier.iloc[-1] += 0.5
    expected = checked(linear_fit(earlier), linear_fit(data))
    other = linear_fit(data[first:], name="other")
    trend = pd.Series(np.linspace(1, 3, 33), data.index)
    detrended = replace(
        other.data,
        observables=data[first:].sub(trend[first:], axis=0),
        reported=tuple(replace(v, offset=trend) for v in other.reported),
    )
    changes = checked(linear_fit(earlier), prism.Fit(other.model, detrended, draws=4))
    assert moved(changes) == {"revisions", "new_data", "model_change"}
    for name in "abc":
        found, wanted = (each.table(name)[["revisions", "new_data"]] for each in (changes, expected))
        assert_allclose(found, wanted, atol=1e-10)


def test_an_unreported_observable_is_news_only_if_it_is_the_same_thing():
    def news(c):
        fits = linear_fit(simulated()[:-1]), linear_fit(simulated().assign(c=c)[5:], name="other")
        old, new = (prism.Fit(f.model, replace(f.data, reported=f.reported[:2]), draws=4) for f in fits)
        return moved(checked(old, new), "observable")

    assert news(simulated()["c"] + 3) == {"a", "b", "c"}
    assert news(-simulated()["c"]) == {"a", "b"}


def test_a_forecast_that_was_published_otherwise_is_not_called_a_revision():
    fit = linear_fit(simulated())
    table = fit.forecast().quarterly
    changes = compare(
        fit.baseline, fit.baseline, replace(fit.forecast(), quarterly=table.assign(mean=table["mean"] - 0.25))
    )
    assert moved(changes) == {"outside_model"}
    assert_allclose(changes.table("a")["total"], 0.25)


def test_charts_and_misspellings():
    changes = prism.compare(bounded_fit(bounded_data()[:-1]), bounded_fit(bounded_data()))
    for by in changes.labels:
        total = changes.plot("rate", by).axes[0].lines[-1].get_ydata()
        assert_allclose(total, changes.table("rate", by)["total"], atol=1e-8)
    with pytest.raises(DataError, match="Did you mean 'inflation'"):
        changes.plot("inflaton")
    with pytest.raises(DataError, match="Did you mean 'shock'"):
        changes.table("rate", "shocks")
