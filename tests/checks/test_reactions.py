"""Whether the default model's published forecast answers news as one economy."""

import tarfile
from dataclasses import replace
from datetime import date

import pytest

from prism import Scenario
from prism.checks.reactions import reaction_checks
from prism.estimation.estimate import estimate_posterior
from prism.estimation.options import EstimationOptions
from prism.fit import Fit
from prism.forecasts.origin import Origin
from prism.ingestion.view import View, folder_view, sample_view
from prism.models.loading import load_model
from prism.recipes.catalogue import recipe_for
from prism.signals.sources import series_read
from tests.scenarios.economies import answer


@pytest.fixture(scope="module")
def origin():
    """At the model's calibration."""
    recipe, view = recipe_for(model := load_model("outlook")), sample_view()
    return Origin(view, Fit(model, recipe.dataset(view), draws=2).baseline, recipe.publication).with_nowcast()


def only(origin, name):
    trials = tuple(trial for trial in origin.publication.news_trials if trial.name == name)
    return replace(origin, publication=replace(origin.publication, news_trials=trials))


def test_the_packaged_sample_has_reactions_and_they_hold(origin):
    checks = {check.name: check for check in reaction_checks(origin)}
    assert {"weak_jobs_policy_rate", "strong_jobs_policy_rate", "high_prices_policy_rate"} < set(checks)
    assert [str(check) for check in checks.values() if not check.holds] == []


def test_a_sluggish_rule_that_is_blind_to_jobs_fails(origin):
    blind = origin.own.model.with_parameters({"r_u": 0.0, "r_gy": 0.0, "rho_r": 0.99})
    own = Fit(blind, origin.own.data, draws=2).baseline
    trial = only(origin, "weak_jobs")
    # The VAR's rate answers jobs too, so it is taken out of the pool.
    deaf = replace(trial.publication, weights={**trial.publication.weights, "funds_rate": (1.0, 0.0, 0.0)})
    found = {check.name: check.holds for check in reaction_checks(replace(trial, own=own, publication=deaf))}
    assert found == {"weak_jobs_policy_rate": False, "weak_jobs_unemployment": True}


def test_a_forecast_that_does_not_read_its_signals_fails(origin, monkeypatch):
    monkeypatch.setattr(Origin, "baseline", lambda self: self.own)
    assert [check.holds for check in reaction_checks(only(origin, "weak_jobs"))] == [False, False]


def test_nothing_is_checked_without_a_nowcast(origin):
    assert list(reaction_checks(replace(origin, nowcast=None))) == []


JOBS = {"UNRATE": {7: 4.7}, "FRED-MD:PAYEMS": {6: 158900, 7: 158600}}
CRASH = JOBS | {
    "FRED-MD:S&P_500": {6: 6000, 7: 5200},
    "FRED-MD:BAA": {6: 7.3, 7: 8.1},
    "FRED-MD:GS10": {6: 4.48, 7: 4.48},
}


@pytest.mark.slow
def test_a_jobs_report_and_a_crash_in_july_2026(us_data, tmp_path):
    with tarfile.open(us_data.parent / "vintages" / "fred_md.tar.xz") as archive:
        member = next(each for each in archive if "2026-06" in each.name)
        (tmp_path / "2026-06.csv").write_bytes(archive.extractfile(member).read())
    recipe = recipe_for(model := load_model("outlook"))
    view = replace(folder_view(us_data), panels=folder_view(tmp_path).panels, today=date(2026, 8, 7))
    series = view.read([*recipe.series, *series_read(recipe.publication)])
    observables = recipe.dataset(view).observables
    posterior = estimate_posterior(model, observables, options=EstimationOptions(quick=True))

    def published(news, nowcast_model=None):
        more = {name: {date(2026, m, 1): x for m, x in months.items()} for name, months in news.items()}
        changed = {name: replace(series[name], values=series[name].values | more[name]) for name in more}
        seen = View(series=series | changed, today=view.today)
        own = Fit(model, recipe.dataset(seen), posterior, 200)
        origin = Origin(seen, own.baseline, recipe.publication).with_nowcast(nowcast_model)
        return origin, own.with_adjustment(origin.baseline().signals)

    first, before = published({})
    (origin, jobs), (_, crash) = (published(news, first.nowcast_model) for news in (JOBS, CRASH))
    by_jobs = jobs.forecast().table() - before.forecast().table()
    by_crash = crash.forecast().table() - jobs.forecast().table()
    assert by_jobs.at["2027Q2", "fed_funds_rate"] <= -0.25
    said, name = origin.nowcast.values["unemployment"], "unemployment_rate"
    nowcast = jobs.variable(name).from_model(said.to_numpy(), said.index)[said.index.get_loc("2026Q3")]
    low, high = (jobs.forecast().table(side).at["2026Q3", name] for side in ("p05", "p95"))
    assert low < nowcast < high
    assert by_crash.at["2027Q3", "core_pce_inflation"] <= -0.1
    assert abs(by_crash.at["2026Q2", "real_gdp_growth"]) <= 0.4

    calm, alarmed = (fit.risks().groupby("kind")["probability"].first() for fit in (before, jobs))
    assert calm["unemployment"] >= 0.4 * calm["recession"] and alarmed["recession"] >= 1.5 * calm["recession"]

    spring = sum(series["UNRATE"].values[date(2026, month, 1)] for month in (4, 5, 6)) / 3
    slump = answer(before, Scenario().shock("e_risk", 3)).forecast
    assert slump.table().at["2026Q2", name] == pytest.approx(spring, abs=1e-6)
    assert before.decomposition().table("real_gdp_growth")["adjustment"].abs().max() < 1e-12
