"""The production forecast, on the packaged sample at PRISM-II's published parameters."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest

from prism import estimate
from prism.estimation.estimate import posterior_parts
from prism.estimation.modes import optimise
from prism.estimation.target import Target
from prism.fit import Fit, fit_of
from prism.forecasts.changes.comparison import compare
from prism.forecasts.origin import Origin
from prism.forecasts.reporting import reported_paths
from prism.forecasts.variant import refit
from prism.ingestion.view import View
from prism.models.loading import load_model, model_from_text
from prism.recipes.library.prism2 import PUBLICATION
from prism.runs.encoding import dumps, loads
from prism.scenarios.scenario import Scenario
from prism.signals.nowcast.results import NoisyObservations
from prism.signals.var import var_forecast
from prism.signals.volatility import volatility_ratio
from tests.datasets import sample_dataset
from tests.small_economy import MODEL

NORMAL, AT_BOUND, INFLATION = "2006Q2", "2010Q4", "core_pce_inflation"
PLAIN = replace(PUBLICATION, added_priors={})


def pooled(data, nowcast=None, how=PLAIN, model="prism2", draws=100):
    own = Fit(load_model(model), data, draws=draws).baseline
    return fit_of(Origin(View(), own, how, nowcast).baseline())


@cache
def production(end):
    return pooled(sample_dataset(end=end))


def test_the_mean_goes_nearly_all_the_way_to_the_pool_and_then_returns_to_the_models():
    """Only inflation is pooled, since it would also answer the pools of activity."""
    fit = pooled(sample_dataset(end=NORMAL), how=replace(PLAIN, weights={"inflation": (0.25, 0.3, 0.45)}))
    inflation, quarters = fit.variable("core_pce_inflation"), fit.projection(9).quarters
    var = var_forecast(fit.data, PUBLICATION, 9, None, 0)
    published, own = (each.forecast(40).table()[inflation.name].to_numpy() for each in (fit, fit.unadjusted))
    central = inflation.from_model(var.central["inflation"].to_numpy(), quarters)
    weights = 0.9 ** np.arange(len(inflation.history))[::-1]
    pool = 0.25 * own[:9] + 0.3 * central + 0.45 * np.average(inflation.history, weights=weights)
    distance = np.abs(pool - own[:9]).max()
    assert np.abs(published[:9] - pool).max() < distance / 20
    assert abs(published[-1] - own[-1]) < distance / 10


@pytest.mark.slow
def test_on_the_same_data_a_change_of_model_is_the_whole_change():
    old = production(NORMAL)
    new = pooled(old.data, model="outlook", draws=20)
    table = compare(old.baseline, new.baseline).table("real_gdp_growth")
    published = (new.forecast().table() - old.forecast().table())["real_gdp_growth"]
    assert table["model_change"].to_numpy() == pytest.approx(published.to_numpy(), abs=1e-8)


def test_bands_widen_after_large_surprises_and_narrow_after_a_calm():
    """Swings whose variance is four times, or a quarter of, what it was in nine tenths of the sample."""
    quarters = pd.period_range(end="2019Q4", periods=140, freq="Q")
    for size in (2, 0.5):
        swings = pd.Series((-1.0) ** np.arange(140) * np.repeat([1, size], [126, 14]), quarters)
        variance = 0.5 + 0.5 * size**2 / (0.9 + 0.1 * size**2)
        assert volatility_ratio(swings, 80)[[0, -1]] == pytest.approx([variance**0.5, 1], rel=0.04)


@pytest.mark.slow
def test_changing_volatility_moves_the_bands_of_its_variable_through_the_shocks():
    usual = pooled(sample_dataset(end="2022Q2"))
    changed = pooled(usual.data, how=replace(PLAIN, changing_volatility=("inflation",)))
    old, new = (fit.forecast().table("p84") - fit.forecast().table("p16") for fit in (usual, changed))
    ratios, wanted = (new / old)[:8].mean(), volatility_ratio(usual.variable(INFLATION).history, 8).mean()
    assert wanted > 1.4 and ratios[INFLATION] == pytest.approx(wanted, rel=0.2)
    assert ratios.idxmax() == INFLATION and ratios["real_gdp_growth"] < 1.1
    moved = (changed.forecast().table() - usual.forecast().table()) / old
    assert moved[[INFLATION, "real_gdp_growth"]].abs().max(axis=None) < 0.1


@pytest.mark.parametrize("end", [NORMAL, AT_BOUND])
@pytest.mark.slow
def test_the_decomposition_adds_up_to_the_published_mean(end):
    fit = production(end)
    published, own = fit.forecast().table(), fit.unadjusted.forecast().table()
    for name in published:
        parts = fit.decomposition().table(name)
        assert parts.columns[-1] == "total" and (parts.loc[:end, "adjustment"] == 0).all()
        assert np.abs(parts.drop(columns="total").sum(axis=1) - parts["total"]).max() < 1e-8
        assert np.abs(parts["total"] - published[name]).max() < 1e-8
        assert parts["adjustment"].abs().max() < 1e-8
        assert (published - own)[name].abs().max() > 0.05


@pytest.mark.filterwarnings("ignore:.*implausible")
def test_no_path_goes_below_the_floor():
    fit = production(AT_BOUND)
    assert reported_paths(fit.projection(), fit.variable("fed_funds_rate")).min() == pytest.approx(0.125)
    slump = fit.scenario(Scenario().shock("e_zeta", -4)).forecast
    assert slump.table("p05")["fed_funds_rate"].min() == pytest.approx(0.125)


def test_an_exact_nowcast_is_the_first_quarters_forecast():
    fit = production(NORMAL)
    quarter, wanted = (
        pd.PeriodIndex([pd.Period(NORMAL) + 1]),
        {"core_pce_inflation": 5.0, "unemployment_rate": 5.5},
    )
    values = pd.DataFrame(np.nan, quarter, fit.data.observables.columns)
    for name, value in wanted.items():
        values[fit.variable(name).model_variable] = fit.variable(name).to_model(np.array([value]), quarter)
    told = pooled(fit.data, NoisyObservations(values, 0 * values, pd.Series(dtype=float)))
    assert told.forecast().table().iloc[0][list(wanted)].to_dict() == pytest.approx(wanted, abs=1e-8)
    assert "no nowcast" in fit.forecast().notes[0] and "no nowcast" not in " ".join(told.forecast().notes)
    stored = told.with_adjustment(loads(dumps(told.adjustment)))
    assert stored.forecast().quarterly.equals(told.forecast().quarterly)


@pytest.mark.parametrize("end", [NORMAL, AT_BOUND])
def test_scenarios_start_from_it_and_meet_their_conditions(end):
    fit, year = production(end), pd.Period(end).year + 1
    held = Scenario().hold("fed_funds_rate", 0.125 if end == AT_BOUND else 4, at="+1:+2")
    held = held.hold("unemployment_rate", 7, at="+3").hold("real_gdp_growth", 1.5, at=str(year))
    empty, result = fit.scenarios([Scenario(), held])
    for same in (empty.baseline, empty.forecast, result.baseline):
        assert np.abs(same.table() - fit.forecast().table()).max(axis=None) < 1e-8
    for statistic in ("mean", "p05", "p95"):
        table, annual = (
            result.forecast.table(statistic),
            result.forecast.annual.set_index(["variable", "year"]),
        )
        assert table["fed_funds_rate"].to_numpy()[:2] == pytest.approx(
            0.125 if end == AT_BOUND else 4, abs=1e-8
        )
        assert table["unemployment_rate"].iloc[2] == pytest.approx(7, abs=1e-8)
        assert annual.loc[("real_gdp_growth", year), statistic] == pytest.approx(1.5, abs=1e-8)


@pytest.mark.slow
def test_a_comparison_books_the_signals_news_as_new_data():
    old, new = production(NORMAL), production("2006Q3")
    changes, name = compare(old.baseline, new.baseline), "real_gdp_growth"
    table, own = changes.table(name), compare(old.baseline.own, new.baseline.own).table(name)
    assert np.abs(table["total"] - (new.forecast().table() - old.forecast().table())[name]).max() < 1e-8
    news = changes.table(name, "observable")
    assert np.abs(news["total"] - table["new_data"]).max() < 1e-8 and news["signals"].abs().max() > 0.01
    assert np.abs(table["new_data"] - news["signals"] - own["new_data"]).max() < 1e-8
    assert not {"outside_model", "adjustment"} & set(table)


def test_it_degrades_with_a_note():
    short = pooled(sample_dataset(end="1985Q4"))
    assert "not pooled" in short.forecast().notes[0]
    assert short.forecast().quarterly.equals(short.unadjusted.forecast().quarterly)

    data = production(NORMAL).data
    observables = data.observables.copy()
    observables.loc["2003Q1":, "investment_growth"] = observables.loc[NORMAL, "consumption_growth"] = np.nan
    ragged = pooled(replace(data, observables=observables))
    assert "Real investment growth is not in the pool" in " ".join(ragged.forecast().notes)
    assert any(
        "real_consumption_growth" in signal.values for pool in ragged.adjustment.pools for signal in pool
    )
    assert ragged.forecast().table().notna().all(axis=None)


def test_the_pools_model_is_at_the_mode_with_measurement_errors():
    own = Fit(load_model("prism2"), sample_dataset(end="1990Q4"), draws=20)
    member = refit(own.baseline, PUBLICATION.added_priors)
    assert "stderr_gdp_growth" in member.model.file.priors.keys() - own.model.file.priors.keys()
    target = Target(*posterior_parts(member.model, own.data.observables))
    rough = target.points(member.draws.values.to_numpy()[:1])
    assert optimise(target, rough)[1][0] - target.evaluate(rough)[1][0] < 0.5


@pytest.mark.parametrize("scaled", [True, False])
def test_the_pools_model_scales_the_pandemic_only_if_the_run_did(scaled):
    model, data = model_from_text(MODEL), sample_dataset(["gdp_growth"])
    own = estimate(model, data, quick=True, scale_pandemic=scaled, workers=1)
    member = refit(own.baseline, {"stderr_e": "stderr e, inv_gamma_pdf, 0.8, 2;"}).draws.values.iloc[0]
    assert ("scale_2020Q2" in member) == scaled
    # Unscaled, the shock's size has to cover 2020, and is near the whole sample's standard deviation.
    growth = data.observables["gdp_growth"]
    assert member["stderr_e"] == pytest.approx((growth[:"2019Q4"] if scaled else growth).std(), rel=0.1)
