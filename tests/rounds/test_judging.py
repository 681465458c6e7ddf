"""What judgement does to a forecast, its decomposition and its scenarios."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import prism
from prism.errors import ScenarioError
from prism.forecasts.adjustment import Adjustment
from prism.ingestion.view import sample_view
from prism.reports.message.judgement import judgement_paragraph
from prism.reports.paths import variable_paths
from prism.reports.sections.outlook import forecast_cell
from prism.runs.encoding import dumps, loads
from prism.scenarios.rule_comparison import compare_rules
from prism.scenarios.scenario import Scenario
from prism.signals.signal import Signal, Signals
from tests.rounds.support import applied, entry, judged_by
from tests.scenarios.economies import (
    KAPPA,
    NEUTRAL,
    PHI,
    SD_COST,
    SD_DEMAND,
    SD_POLICY,
    answer,
    effect,
    prism2_near_its_calibration,
    sample,
    signalled,
    textbook,
)

GDP, RATE, PRICES = "real_gdp_growth", "fed_funds_rate", "core_pce_inflation"
STATISTICS = ["mean", "p05", "p16", "p50", "p84", "p95"]
STRIKE = entry("add", variable=GDP, value=[-0.5, 0.5], at="+1:+2")
EVERYTHING = (
    entry("nowcast", variable=PRICES, value=2.4),
    entry("hold", variable=RATE, value=[2.2, 2.0, 1.9], at="+1:+3"),
    entry("hold", variable=GDP, value=1.5, at="2020"),
    entry("shock", name="e_mu", size=0.5, at="+3", announced=True),
    STRIKE,
)


@pytest.fixture(scope="module")
def own():
    return prism2_near_its_calibration(sample("2019Q2"))


@pytest.fixture(scope="module", params=["signals", "stored shift"])
def pooled(own, request):
    """PRISM-II through 2019Q2 with an invented pool, as this release and as earlier ones hold it."""
    if request.param == "signals":
        values = own.forecast(8).table().iloc[:, :4] + 0.2
        return own.with_adjustment(Signals(None, ((Signal("var", values, 0 * values + 0.5),),), noise=0.02))
    quarters = pd.period_range("2019Q3", periods=16, freq="Q")
    shifts = pd.DataFrame({v.model_variable: np.linspace(0.02, 0.06, 16) for v in own.reported[:4]}, quarters)
    return own.with_adjustment(Adjustment(shifts, 1 + 4 * shifts))


@pytest.fixture
def judged(pooled):
    return judged_by(pooled, *EVERYTHING)


def rows(forecast, variable):
    return forecast.quarterly.set_index(["variable", "quarter"]).loc[variable]


def test_each_assumption_is_met_and_a_nowcast_keeps_its_range(judged):
    forecast = judged.forecast()
    assert (
        np.abs(rows(forecast, RATE)[STATISTICS][:3].T - [2.2, 2.0, 1.9] * np.ones((6, 3))).max().max() < 1e-6
    )
    assert forecast.annual.set_index(["variable", "year"]).loc[(GDP, 2020), "mean"] == pytest.approx(
        1.5, abs=1e-6
    )
    nowcast = rows(forecast, PRICES).iloc[0]
    assert nowcast["mean"] == pytest.approx(2.4, abs=1e-6) and nowcast["p84"] - nowcast["p16"] > 0.3
    np.testing.assert_allclose(judged.forecast(2).table(), forecast.table()[:2], atol=1e-9)


def test_the_economy_responds_to_a_nowcast_by_its_regression_on_it():
    fit = textbook(floor=None)
    own = judged_by(fit, entry("nowcast", variable="output_gap", value=-0.5)).forecast(1)
    slope = KAPPA - PHI * SD_COST**2 * (1 + PHI * KAPPA) / (
        SD_DEMAND**2 + (PHI * SD_COST) ** 2 + SD_POLICY**2
    )
    assert own.table().iloc[0, :2].tolist() == pytest.approx([-0.5, -0.5 * slope])
    np.testing.assert_allclose(*(f.quarterly["p95"] - f.quarterly["p05"] for f in (own, fit.forecast(1))))


def test_an_assumption_has_its_closed_form():
    # With no memory, a rate one point up for a quarter takes one point off the gap.
    means = judged_by(textbook(), entry("hold", variable="funds_rate", value=NEUTRAL + 1)).forecast(2).table()
    np.testing.assert_allclose(means, [[-1, -KAPPA, NEUTRAL + 1], [0, 0, NEUTRAL]], atol=1e-9)


def test_an_add_factor_moves_its_variable_alone(pooled):
    after, before = (
        f.forecast().quarterly.set_index(["variable", "quarter"]) for f in (judged_by(pooled, STRIKE), pooled)
    )
    expected = 0 * before
    expected.iloc[0], expected.iloc[1] = -0.5, 0.5
    np.testing.assert_allclose(after - before, expected, atol=1e-9)


def test_an_add_factor_leaves_no_path_below_the_bound():
    forecast = judged_by(textbook(), entry("add", variable="funds_rate", value=-0.95)).forecast(1)
    assert rows(forecast, "funds_rate")[["mean", "p05"]].iloc[0].tolist() == pytest.approx(
        [NEUTRAL - 0.95, 0]
    )


@pytest.mark.parametrize("shift", [0.6, -0.4])
def test_a_judged_slump_meets_the_bound_on_the_published_rate(shift):
    # With no memory, the gap is the demand shock plus the distance from the neutral rate to the floor.
    published = signalled(textbook(), shift)
    judged = judged_by(published, entry("shock", name="e_d", size=-100))
    for fit in (judged, published.with_judgement(loads(dumps(judged.judgement)))):
        expected = [NEUTRAL - 100 * SD_DEMAND, 0]
        assert fit.forecast().table().iloc[0, [0, 2]].tolist() == pytest.approx(expected)
        assert fit.risks().query("kind == 'bound'")["probability"].iloc[0] == 1


def test_the_first_page_says_what_is_assumed_and_what_judgement_did(pooled):
    held = entry("hold", variable=RATE, value="baseline", at="+1:+2")
    result = applied(pooled, held, entry("add", variable=GDP, value=2, at="+1:+2"))
    judged = result.baseline
    paths = variable_paths(judged.reported[:4], judged.forecast())
    bare = pooled.forecast().annual.set_index(["variable", "year"]).at[(GDP, 2019), "mean"]
    assert judgement_paragraph(paths, result).text == (
        f"The staff assume a path for the funds rate, and adjust GDP growth. "
        f"Without judgement, GDP growth would be {bare:.1f}% in 2019."
    )
    assert forecast_cell(paths[3], paths[3].annual.loc[2019]).detail == ""
    assert "by monetary policy shocks" in judged.judgement.items[0].words


def test_the_first_page_looks_a_year_further_before_it_calls_judgement_small(pooled):
    result = applied(pooled, entry("add", variable=GDP, value=2, at="2020Q1:2020Q4"))
    judged = result.baseline
    bare = pooled.forecast().annual.set_index(["variable", "year"]).at[(GDP, 2020), "mean"]
    assert judgement_paragraph(variable_paths(judged.reported[:4], judged.forecast()), result).text == (
        f"The staff adjust GDP growth. Without judgement, GDP growth would be {bare:.1f}% in 2020."
    )


def test_judgement_is_a_component_and_the_parts_add_up(judged, pooled):
    decomposition = judged.decomposition()
    for name in (GDP, RATE):
        table, means = decomposition.table(name), judged.forecast().table()[name]
        np.testing.assert_allclose(table.drop(columns="total").sum(axis=1), table["total"], atol=1e-9)
        np.testing.assert_allclose(table["total"][-16:], means, atol=1e-9)
        np.testing.assert_allclose(
            table["judgement"][-16:], means - pooled.forecast().table()[name], atol=1e-9
        )
        assert not table["judgement"][:-16].any()


def test_a_comparison_puts_the_change_down_to_judgement(pooled):
    table = prism.compare(pooled, judged_by(pooled, STRIKE)).table(GDP)
    np.testing.assert_allclose(table["judgement"], [-0.5, 0.5] + [0] * 14, atol=1e-9)
    np.testing.assert_allclose(table.drop(columns=["judgement", "total"]), 0, atol=1e-9)


def test_a_stored_judgement_gives_the_same_forecast(judged, pooled):
    again = pooled.with_judgement(loads(dumps(judged.judgement)))
    np.testing.assert_allclose(
        again.forecast().quarterly[STATISTICS], judged.forecast().quarterly[STATISTICS], atol=1e-12
    )


@pytest.mark.parametrize(
    "parts", [EVERYTHING, ("credibility = 0.7", entry("guidance", value=0.125, at="+1:+4")), (STRIKE,)]
)
def test_an_empty_scenario_is_the_judged_baseline(pooled, parts):
    judged = judged_by(pooled, *parts)
    for quarters, nothing in ((16, Scenario()), *((n, Scenario().shock("e_mu", 0)) for n in (2, 16))):
        result = answer(judged, nothing, quarters=quarters)
        expected = judged.forecast(quarters).quarterly[STATISTICS]
        np.testing.assert_allclose(result.forecast.quarterly[STATISTICS], expected, atol=1e-7)
        assert result.shocks.empty


def test_policy_responds_to_a_scenario_though_the_baseline_assumes_its_path():
    judged = judged_by(textbook(), entry("hold", variable="funds_rate", value=2.0, at="+1:+2"))
    gap = SD_DEMAND / (1 + PHI * KAPPA)
    moved = effect(answer(judged, Scenario().shock("e_d", 1))).iloc[0]
    assert moved[["output_gap", "funds_rate"]].tolist() == pytest.approx([gap, PHI * KAPPA * gap])


def test_a_new_rule_takes_the_place_of_the_assumed_path():
    judged = judged_by(textbook(), entry("hold", variable="funds_rate", value=2.0, at="+1:+3"))
    result = answer(judged, Scenario(start="+3").rule("funds_rate = neutral + 2*inflation"))
    np.testing.assert_allclose(result.forecast.table()["funds_rate"][:3], [2, 2, NEUTRAL], atol=1e-9)


def test_the_briefings_rules_start_from_the_judged_baseline(pooled):
    plain, struck = (
        compare_rules(f.baseline).forecasts["inertial"].table() for f in (pooled, judged_by(pooled, STRIKE))
    )
    np.testing.assert_allclose((struck - plain)[GDP][:3], [-0.5, 0.5, 0], atol=1e-9)


def test_a_scenario_meets_its_conditions_over_an_add_factor(judged):
    forecast = answer(judged, Scenario().hold(GDP, 3.0).hold(RATE, "baseline+1", at="+2")).forecast
    np.testing.assert_allclose(rows(forecast, GDP)[STATISTICS].iloc[0], 3.0, atol=1e-6)
    assert forecast.table()[RATE].iloc[1] == pytest.approx(3.0, abs=1e-6)


def test_a_file_without_entries_changes_nothing(pooled):
    assert judged_by(pooled, "") is pooled and judged_by(pooled, 'commentary = "Words."') is pooled


def test_past_dates_lapse_with_their_values(pooled):
    result = applied(
        pooled,
        'risks = ["fed_funds_rate > 3 @ 2018", "fed_funds_rate > 2 @ 2019Q1:2019Q4"]',
        entry("add", variable=GDP, value=[9, 8, 0.25], at="2019Q1:2019Q3"),
        entry("hold", variable=RATE, value=5, at="2019Q2"),
        '[[scenario]]\nname = "Old"',
        entry("scenario.shock", name="e_mu", size=1, at="2019Q1"),
    )
    [item] = result.baseline.judgement.items
    assert (item.periods, item.values, result.alternatives) == (("2019Q3",), (0.25,), ())
    assert [(event.when.first, event.when.last) for event in result.events] == [("2019q3", "2019q4")]
    assert len(result.notes) == 5 and all("has lapsed" in note for note in result.notes)


def test_paths_come_from_files_and_the_market(pooled):
    Path("paths.csv").write_text(f"quarter,other,{PRICES}\n2019Q2,0,9\n2019Q3,0,1.9\n2019Q4,0,2.1\n")
    market = entry("hold", variable=RATE, value="market", at="+1:+4")
    fit = judged_by(pooled, entry("hold", variable=PRICES, file="paths.csv"), market, view=sample_view())
    means, (_, rates) = fit.forecast().table(), fit.judgement.items
    np.testing.assert_allclose(means[PRICES][:2], [1.9, 2.1], atol=1e-6)
    np.testing.assert_allclose(means[RATE][:4], rates.values, atol=1e-6)
    assert "2019-09" in rates.source and "GS2" in rates.source and "TB3MS" in rates.source


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        (
            [entry("hold", variable=RATE, value=-1)],
            r"\[\[hold\]\] 1: .*its lower bound is 0.125. Give that or more\.$",
        ),
        ([entry("add", variable=RATE, value=-9)], "below the least"),
        ([entry("add", variable=GDP, value=-200)], "below the least"),
        ([entry("hold", variable=GDP, value=2, at="2019"), STRIKE], r"\[\[add\]\] 1 moves .* in 2019Q3"),
        ([entry("hold", variable=GDP, value=2), entry("nowcast", variable=GDP, value=1)], "more conditions"),
        ([entry("add", variable="real_gdp", value=1)], "Did you mean 'real_gdp_growth'"),
        ([entry("add", variable=GDP, value=[1, 2], at="+1:+3")], "2 values for 3"),
        ([entry("add", variable=GDP, value=1, at="+41")], "more than 40 quarters"),
        ([entry("hold", variable=GDP, value="market")], "Only fed_funds_rate"),
        ([entry("hold", variable=RATE, value="market")], "needs FEDFUNDS"),
        ([entry("hold", variable=RATE, value="Markets")], 'Did you mean "market"'),
        ([entry("add", variable=GDP, value=1, reason=" ")], "no reason"),
        ([entry("add", variable=GDP, value="baseline+1")], "number of points"),
        ([entry("add", variable=GDP, value=1, at="2020")], "dated with a year"),
        ([entry("add", variable=GDP, value="p.csv")], re.escape('file = "p.csv"')),
        ([entry("add", variable=GDP, file="absent.csv")], "absent.csv"),
        ([entry("add", variable=GDP)], "either a value"),
        ([entry("hold", variable=RATE, value="market", term_premium="high")], "term_premium cannot"),
        ([STRIKE, "risks = []"], "Move it above"),
        (['comentary = "x"'], "Did you mean 'commentary'"),
        (["commentary = 3"], "Give text"),
        (['risks = ["rain"]'], "is not an event"),
        (['risks = ["rain > 1 @ +1"]'], "no variable 'rain'"),
    ],
)
def test_a_bad_round_gets_its_cause(own, parts, message):
    with pytest.raises(ScenarioError, match=f"^round.toml: .*{message}"):
        applied(own, *parts)
