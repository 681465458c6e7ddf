"""A recipe's own nowcast, regressions, market path, checks and recession regime."""

import io
import re
from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import prism as api
from prism.backtest.naive import past_edge, random_walk
from prism.backtest.own_nowcasts import backtest_own_nowcast
from prism.checks.experiments import experiment_checks
from prism.checks.policy import tightening_checks
from prism.checks.reactions import reaction_checks
from prism.errors import ScenarioError
from prism.fit import Fit
from prism.forecasts.origin import Origin
from prism.ingestion.ingest import ingest
from prism.rounds.dating import date_round
from prism.rounds.files import parse_round
from prism.runs import nowcasting
from prism.runs.encoding import dumps, loads
from prism.signals.nowcast.estimate import nowcast
from tests.commands import prism
from tests.recipes import islands
from tests.recipes.islands import DAY, INDICATORS, MARKET, REGRESSION, economy

FIRST, GROWTH = pd.Period("2019Q1"), "real_gdp_growth"
TRUTH = 100 * ((economy()["GDP"] / economy()["GDP"].shift()) ** 4 - 1)
ROUND = '[[hold]]\nvariable = "bank_rate"\nvalue = "market"\nat = "+2:+5"\nreason = "Yields."'
CHECKS = """
[checks]
policy_gdp_trough = { low = -9, high = 0 }
policy_inflation = { low = 5 }
[experiments.dearer]
variable = "bank_rate"
value = "baseline+1"
quarters = 4
effects = [
    { variable = "bank_rate", quarter = 3, low = 0, high = 2 },
    { variable = "real_gdp_growth", quarter = 3, low = -9, high = 0, measure = "cumulated" },
]
[news.layoffs]
moves = { JOBLESS = 0.6 }
reactions = [{ role = "unemployment", quarters = 0, low = 0.3, high = 0.5 }]
"""
REGIME = """
[recession_regime]
growth = [-8, -8, -8]
unemployment = [0.5, 1, 1.5]
shocks = ["Demand", "Jobs"]
usual_chance = 0.3
calm = 0.2
"""


def origin_of(recipe, view=None):
    view = view or islands.view()
    own = Fit(recipe.model, recipe.dataset(view), draws=50).baseline
    return Origin(view, own, recipe.publication, recipe=recipe)


@pytest.fixture(scope="module")
def origin():
    return origin_of(islands.recipe(tables=INDICATORS + MARKET + CHECKS, growth=REGRESSION)).with_nowcast()


@pytest.mark.slow
def test_the_nowcast_finds_the_growth_that_the_indicators_were_made_from():
    result = backtest_own_nowcast(islands.recipe(), islands.view(), "", (FIRST - 8, FIRST - 1))
    last = result.forecasts.query("forecaster == 'nowcast' and variable == @GROWTH and days == 1")
    errors = last["mean"].to_numpy() - TRUTH[FIRST - 8 : FIRST - 1]
    assert np.sqrt((errors**2).mean()) < 0.4 * TRUTH.std()


def test_a_rate_is_nowcast_from_its_own_months_and_may_be_below_zero(origin):
    monthly = origin.publication.indicators.frame(origin.sources.series.get)
    made = nowcast(monthly, origin.own.data, origin.nowcast_model, DAY)
    table = made.table.set_index(["variable", "quarter"])
    assert table.at[("bank_rate", FIRST), "mean"] == pytest.approx(
        economy()["BANK"]["2019-01":"2019-03"].mean()
    )
    assert table.at[("bank_rate", FIRST + 1), "p95"] < 0
    assert not made.notes and made.inflation is None


def test_a_data_note_names_an_indicators_adjustment_and_a_short_one_is_left_out(origin):
    assert "The indicator SALES is seasonally adjusted by STL." in [n.text for n in origin.own.data.notes]
    short = islands.view(SALES=economy()["SALES"]["2017-01":]).read(["SALES", "MOOD"])
    assert list(origin.publication.indicators.frame(short.get)) == ["MOOD"]


def test_a_dataset_is_stored_with_its_indicators_and_its_yields(origin):
    data, back = origin.own.data, loads(dumps(origin.own.data))
    assert (back.indicators, back.yield_curve, back.abroad) == (data.indicators, data.yield_curve, True)


def test_the_pool_has_the_recipes_sources_and_weights(origin):
    signals = {
        (one.source, name): one
        for pool in origin.baseline().signals.pools
        for one in pool
        for name in one.values
    }
    regression, market = signals["regressions", GROWTH], signals["market", "bank_rate"]
    assert regression.weights[GROWTH].iloc[4] == 0.6 and market.weights["bank_rate"].iloc[4] == 0.5
    assert_allclose(market.values["bank_rate"].iloc[2:], economy()["BANK"]["2019-04"])
    assert list(regression.indicators) == ["MOOD"]


def test_a_better_mood_raises_the_regressions_forecast(origin):
    mood = economy()["MOOD"]
    cheered = replace(origin, view=islands.view(MOOD=mood.mask(mood.index == "2019-04", mood + 10)))
    change = (cheered.sources.regressions.means - origin.sources.regressions.means)[GROWTH]
    assert change[FIRST] == 0 and change[FIRST + 1] > 0.5


def test_a_round_holds_any_policy_rate_to_its_market_path(origin):
    round, model = parse_round(ROUND, Path("round.toml"), {}), origin.own.model
    (held,) = date_round(round, model, origin.own.data, origin.view).entries
    assert_allclose(held.values, economy()["BANK"]["2019-03"])
    assert "the policy rate of 2019-03" in held.source and "Treasury" not in held.source
    with pytest.raises(ScenarioError, match=r"add \[market\]"):
        date_round(round, model, islands.recipe().dataset(origin.view), origin.view)


def test_checks_experiments_and_news_have_the_recipes_ranges(origin):
    checks = [*tightening_checks(origin.own), *experiment_checks(origin.own), *reaction_checks(origin)]
    assert {check.name: check.holds for check in checks} == {
        "policy_gdp_trough": True,
        "policy_inflation": False,
        "dearer_bank_rate_3": True,
        "dearer_real_gdp_growth_3": True,
        "layoffs_unemployment": True,  # two of the quarter's three months are 0.6 higher
    }
    assert checks[2].value == pytest.approx(1, abs=0.02)


def test_a_recession_regime_needs_no_pool_and_keeps_the_mean():
    origin = origin_of(islands.recipe(tables=REGIME))
    calm, published = (each.forecast(8).table()[GROWTH] for each in (origin.own, origin.baseline()))
    assert origin.baseline().ensemble.slumps.chances.tolist() == [0.3, 0.3]
    assert_allclose(published, calm, atol=0.15)  # annual rates are convex in the model's logs
    low, middle, high = (
        origin.baseline().forecast(8).table(p)[GROWTH].iloc[3] for p in ("p05", "p50", "p95")
    )
    assert middle - low > 2 * (high - middle)


def test_a_naive_rule_sees_the_quarter_that_is_out_before_gdp(origin):
    data, quarters = origin.own.data, pd.period_range(FIRST, periods=3)
    paths = past_edge(random_walk, origin.own.variable("jobless"), data, quarters, np.zeros((1, 3)))
    assert_allclose(paths[0], economy()["JOBLESS"]["2019-01":"2019-03"].mean())


def test_the_backtest_scores_the_first_release_on_its_own_day():
    saved = islands.vintages([date(2018, 9, 1), date(2018, 12, 7)])
    revised = islands.view(GDP=economy()["GDP"].mask(economy()["GDP"].index >= "2018Q3", 500.0))
    view, quarter = replace(revised, files=[*saved, *revised.files]), pd.Period("2018Q3")
    result = backtest_own_nowcast(islands.recipe(), view, "the files", (quarter, quarter))
    last = result.forecasts.query("variable == @GROWTH and days == 1")
    assert list(last["forecaster"]) == ["nowcast", "ar", "smoothed_past"] and "first releases" in result.basis
    assert set(last["day"]) == {date(2018, 12, 6)}
    assert_allclose(last["outcome"], TRUTH[quarter])


def test_a_recipe_without_indicators_gets_no_us_nowcast(monkeypatch):
    Path("islands.mod").write_text("// prism: recipe = islands.toml\n" + islands.MODEL)
    Path("islands.toml").write_text(islands.text(tables=""))
    monkeypatch.setenv("PRISM_RUN__MODEL", "islands.mod")
    for command in (["nowcast"], ["backtest", "--nowcast"]):
        outcome = prism(*command)
        assert outcome.code == 1 and "under [indicators]" in outcome.err


def succeeds(*arguments):
    outcome = prism(*arguments)
    assert outcome.code == 0, outcome.err
    return outcome


@pytest.mark.slow
def test_a_run_its_nowcast_its_update_and_its_backtest(monkeypatch):
    Path("islands.mod").write_text("// prism: recipe = islands.toml\n" + islands.MODEL)
    Path("islands.toml").write_text(islands.text("", INDICATORS + MARKET + CHECKS + REGIME, REGRESSION))
    Path("round.toml").write_text(ROUND)
    first, later = date(2019, 4, 12), DAY
    with api.open_store() as store:
        for day in (first, later):
            ingest(store.engine, islands.out_by(day), day)
        flags = "--model", "islands.mod", "--workers", 1
        told = succeeds(
            "run", *flags, "--quick", "--as-of", first, "--round", "round.toml", "--out", "out"
        ).err
        page = re.sub(
            r"<(script|style|svg).*?</\1>|base64,[^\"')]*",
            "",
            Path("out/briefing.html").read_text("utf-8"),
            flags=re.DOTALL,
        )
        assert all(words in page for words in ("Island Statistics", "Factory output, ", "Business mood"))
        american = r"\b(BEA|BLS|FRED|NBER|CBO|SPF|Federal|Treasury|funds rate|overtime|PCE)\b|--fetch"
        assert not re.findall(american, page + told)

        published = pd.read_csv("out/nowcast.csv")["mean"]
        assert_allclose(
            pd.read_csv(io.StringIO(succeeds("nowcast", "--as-of", first, "--csv").out))["mean"], published
        )
        news = store.nowcast(later, since=first).news.table
        assert {"FACTORIES", "SALES", "MOOD"} <= set(news["series"])
        assert store.runs.reproduce().agrees
        assert "layoffs_unemployment" in set(store.check().table["check"])

        succeeds("runs", "update", "latest", "--as-of", later, "--out", "updated")
        assert {"Industry", "Business mood"} <= set(pd.read_csv("updated/updates.csv")["release"])

        monkeypatch.setattr("prism.runs.nowcast_recipes.scheduled_runs", lambda engine: [store.fit().run])
        assert nowcasting.update(store.engine, later)
        assert set(store.past_nowcasts()["variable"]) == {GROWTH, "jobless", "bank_rate"}

    done = succeeds("backtest", *flags, "--start", "2017Q1", "--end", "2017Q1", "--csv")
    rmse = (
        pd.read_csv(io.StringIO(done.out))
        .set_index(["variable", "horizon", "forecaster"])["rmse"]
        .sort_index()
    )
    assert {"regressions", "dsge_nowcast"} <= set(rmse[GROWTH, "0"].index) and "SPF" not in done.err
    assert rmse[GROWTH, "0", "dsge_nowcast"] != rmse[GROWTH, "0", "dsge"]
