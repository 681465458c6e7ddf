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
from prism.forecasts.changes.comparison import compare
from prism.fit import Fit
from prism.signals.nowcast.results import NoisyObservations
from prism.signals.var import var_forecast
from prism.signals.pool import production_adjustment
from prism.forecasts.variant import refit
from prism.signals.volatility import volatility_ratio
from prism.forecasts.reporting import reported_paths
from prism.models.loading import load_model, model_from_text
from prism.recipes.library.prism2 import PUBLICATION
from prism.runs.encoding import dumps, loads
from prism.scenarios.running import run_scenarios
from prism.scenarios.scenario import Scenario
from tests.datasets import sample_dataset
from tests.small_economy import MODEL

NORMAL, AT_BOUND = "2006Q2", "2010Q4"


def pooled(data, nowcast=None):
    own = Fit(load_model("prism2"), data, draws=100)
    return own.with_adjustment(production_adjustment(own, PUBLICATION, nowcast))


@cache
def production(end):
    return pooled(sample_dataset(end=end))


@pytest.mark.slow
def test_the_mean_is_the_pools_and_the_bands_are_as_wide_as_the_vars():
    fit = production(NORMAL)
    var, table = var_forecast(fit.data, PUBLICATION, 16, None, 0), fit.forecast().table()
    inflation, quarters = fit.variable("core_pce_inflation"), table.index
    model = np.median(reported_paths(fit.unadjusted.projection(), inflation), axis=0)
    central = inflation.from_model(var.central["inflation"].to_numpy(), quarters)
    weights = 0.9 ** np.arange(len(inflation.history))[::-1]
    expected = 0.25 * model + 0.3 * central + 0.45 * np.average(inflation.history, weights=weights)
    assert table[inflation.name].to_numpy()[:9] == pytest.approx(expected[:9], abs=1e-6)
    width = fit.forecast().table("p84") - fit.forecast().table("p16")
    low, high = np.percentile(inflation.from_model(var.paths(inflation), quarters), [16, 84], axis=0)
    assert width[inflation.name].to_numpy() == pytest.approx(high - low, rel=0.02)


@pytest.mark.slow
def test_on_the_same_data_a_change_of_model_is_the_whole_change():
    old = production(NORMAL)
    own = Fit(load_model("outlook"), old.data, draws=20)
    new = own.with_adjustment(production_adjustment(own, PUBLICATION, None))
    table = compare(old, new).table("real_gdp_growth")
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
def test_changing_volatility_moves_the_bands_of_its_variable_alone():
    usual = pooled(sample_dataset(end="2022Q2"))
    how = replace(PUBLICATION, changing_volatility=("inflation",))
    changed = usual.with_adjustment(production_adjustment(usual.unadjusted, how, None))
    old, new = (fit.forecast().table("p84") - fit.forecast().table("p16") for fit in (usual, changed))
    assert (new / old).pop("core_pce_inflation").iloc[0] > 1.2
    assert np.allclose(*(each.drop(columns="core_pce_inflation") for each in (old, new)))
    assert np.allclose(usual.forecast().table(), changed.forecast().table())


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
        assert np.abs(parts["adjustment"] - (published - own)[name]).max() < 1e-8
        assert parts["adjustment"].abs().max() > 0.05


def test_no_path_goes_below_the_floor():
    fit = production(AT_BOUND)
    assert reported_paths(fit.projection(), fit.variable("fed_funds_rate")).min() == pytest.approx(0.125)
    slump = run_scenarios(fit, [Scenario().shock("e_zeta", -4)])[0].forecast
    assert slump.table("p05")["fed_funds_rate"].min() == pytest.approx(0.125)


def test_a_precise_nowcast_is_the_first_quarters_forecast():
    fit = production(NORMAL)
    quarter, wanted = (
        pd.PeriodIndex([pd.Period(NORMAL) + 1]),
        {"core_pce_inflation": 5.0, "unemployment_rate": 5.5},
    )
    values = pd.DataFrame(np.nan, quarter, fit.data.observables.columns)
    for name, value in wanted.items():
        values[fit.variable(name).model_variable] = fit.variable(name).to_model(np.array([value]), quarter)
    told = pooled(fit.data, NoisyObservations(values, 0 * values + 1e-9, pd.Series(dtype=float)))
    assert told.forecast().table().iloc[0][list(wanted)].to_dict() == pytest.approx(wanted, abs=1e-3)
    assert "no nowcast" in fit.forecast().notes[0] and "no nowcast" not in " ".join(told.forecast().notes)
    stored = told.with_adjustment(loads(dumps(told.adjustment)))
    assert stored.forecast().quarterly.equals(told.forecast().quarterly)


@pytest.mark.parametrize("end", [NORMAL, AT_BOUND])
def test_scenarios_start_from_it_and_meet_their_conditions(end):
    fit, year = production(end), pd.Period(end).year + 1
    held = Scenario().hold("fed_funds_rate", 0.125 if end == AT_BOUND else 4, at="+1:+2")
    held = held.hold("unemployment_rate", 7, at="+3").hold("real_gdp_growth", 1.5, at=str(year))
    empty, result = run_scenarios(fit, [Scenario(), held])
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
def test_a_comparison_shows_it_as_a_cause_of_its_own():
    old, new = production(NORMAL), production("2006Q3")
    changes, name = compare(old, new), "real_gdp_growth"
    table, own = changes.table(name), compare(old.unadjusted, new.unadjusted).table(name)
    assert np.abs(table["total"] - (new.forecast().table() - old.forecast().table())[name]).max() < 1e-8
    assert np.abs(table["total"] - table["adjustment"] - own["total"]).max() < 1e-8
    assert "outside_model" not in table and table["adjustment"].abs().max() > 0.01


def test_it_degrades_with_a_note():
    short = pooled(sample_dataset(end="1985Q4"))
    assert "the model's alone" in short.forecast().notes[0]
    assert short.forecast().quarterly.equals(short.unadjusted.forecast().quarterly)

    data = production(NORMAL).data
    observables = data.observables.copy()
    observables.loc["2003Q1":, "investment_growth"] = observables.loc[NORMAL, "consumption_growth"] = np.nan
    ragged = pooled(replace(data, observables=observables))
    assert "Real investment growth is not in the pool" in " ".join(ragged.forecast().notes)
    assert "consumption_growth" in ragged.adjustment.shifts and ragged.forecast().table().notna().all(
        axis=None
    )


def test_the_pools_model_is_at_the_mode_with_measurement_errors():
    own = Fit(load_model("prism2"), sample_dataset(end="1990Q4"), draws=20)
    member = refit(own, PUBLICATION.added_priors)
    assert "stderr_gdp_growth" in member.model.file.priors.keys() - own.model.file.priors.keys()
    target = Target(*posterior_parts(member.model, own.data.observables))
    rough = target.points(member.posterior.draws.to_numpy()[:1])
    assert optimise(target, rough)[1][0] - target.evaluate(rough)[1][0] < 0.5


@pytest.mark.parametrize("scaled", [True, False])
def test_the_pools_model_scales_the_pandemic_only_if_the_run_did(scaled):
    model, data = model_from_text(MODEL), sample_dataset(["gdp_growth"])
    own = estimate(model, data, quick=True, scale_pandemic=scaled, workers=1)
    member = refit(own, {"stderr_e": "stderr e, inv_gamma_pdf, 0.8, 2;"}).posterior.draws.iloc[0]
    assert ("scale_2020Q2" in member) == scaled
    # Unscaled, the shock's size has to cover 2020, and is near the whole sample's standard deviation.
    growth = data.observables["gdp_growth"]
    assert member["stderr_e"] == pytest.approx((growth[:"2019Q4"] if scaled else growth).std(), rel=0.1)
