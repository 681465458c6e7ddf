"""No scenario and no round moves what is published."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from prism import Scenario
from tests.forecasts.small_country import (
    AHEAD,
    STATISTICS,
    country,
    in_reporting_units,
    observed,
    series,
    with_signals,
)
from tests.rounds.support import applied, entry, judged_by
from tests.scenarios.economies import answer

SCENARIOS = {
    "shock": Scenario().shock("e_d", -3),
    "own shock": Scenario().shock("e_u", 3, "+1:+3").shock("e_r", 2),
    "news": Scenario().shock("e_d", -3, "+4", announced=True),
    "slump to the bound": Scenario().shock("e_d", -12, "+1:+4"),
    "hold": Scenario().hold("activity", -3, "+1:+3"),
    "hold of what is published": Scenario().hold("jobless", 6, "+1:+4"),
    "guidance": Scenario().guidance(3, "+1:+4"),
    "rule": Scenario().rule("taylor1999"),
    "optimal": Scenario().optimal(),
    "optimal after a shock": Scenario().shock("e_d", -3).optimal(),
    "linear": Scenario(linear=True).shock("e_d", -3, "+1:+3"),
    "no bound": Scenario(lower_bound=False).shock("e_d", -3, "+1:+3"),
    "yearly growth": Scenario().hold("prices", 3.5, "2019"),
    "yearly level": Scenario().hold("jobless", 6, "2019"),
}
ENTRIES = {
    "hold": entry("hold", variable="bank_rate", value=3, at="+1:+4"),
    "guidance": entry("guidance", value=3, at="+1:+4"),
    "nowcast": entry("nowcast", variable="activity", value=-3),
    "add": entry("add", variable="jobless", value=0.5, at="+1:+4"),
    "shock": entry("shock", name="e_d", size=-3),
}


@pytest.fixture(scope="module", params=[1, 2], ids="{} late".format)
def late(request):
    return request.param


@pytest.fixture(scope="module")
def fit(late):
    return with_signals(country(3 * late, rate="floor = 0.0"))


def assert_only_the_rest_moved(forecast, fit, late):
    expected = in_reporting_units(observed(3 * late)).drop(columns="activity")[-late:]
    for statistic in STATISTICS:
        assert_allclose(forecast.table(statistic)[expected.columns][:late], expected, atol=1e-6)
    assert (forecast.table() - fit.forecast().table()).abs().max(axis=None) > 0.05


@pytest.mark.parametrize("kind", SCENARIOS)
def test_a_scenario_leaves_what_is_published(fit, late, kind):
    assert_only_the_rest_moved(answer(fit, SCENARIOS[kind]).forecast, fit, late)


@pytest.mark.parametrize("kind", ENTRIES)
def test_a_round_leaves_what_is_published_and_so_does_a_scenario_on_it(fit, late, kind):
    judged = judged_by(fit, ENTRIES[kind])
    assert_only_the_rest_moved(judged.forecast(), fit, late)
    assert_only_the_rest_moved(answer(judged, Scenario().shock("e_p", 3, "+1:+3")).forecast, judged, late)


def test_a_years_growth_counts_its_published_quarters(fit):
    annual = answer(fit, SCENARIOS["yearly growth"]).forecast.annual.set_index(["variable", "year"])
    assert_allclose(annual.loc[("prices", 2019), STATISTICS], 3.5, atol=1e-6)


def test_a_condition_is_skipped_where_it_is_published_and_met_after(fit, late):
    forecast = answer(fit, SCENARIOS["hold of what is published"]).forecast
    assert_allclose(forecast.table()["jobless"][late:4], 6, atol=1e-8)
    [note] = [note for note in forecast.notes if "skipped" in note]
    assert "is published for 2019Q1" in note and str(AHEAD[late - 1]) in note


def test_a_condition_that_is_all_published_changes_nothing(fit):
    result = answer(fit, Scenario().hold("jobless", 9))
    assert f"at {observed(3)['u'].iloc[-1]:.2f}, so the condition is skipped" in result.forecast.notes[0]
    assert_allclose(result.forecast.quarterly[STATISTICS], fit.forecast().quarterly[STATISTICS], atol=1e-9)


@pytest.mark.parametrize("kind", ["hold", "nowcast", "add"])
def test_an_entry_that_is_all_published_is_skipped_with_a_note(fit, kind):
    result = applied(fit, entry(kind, variable="jobless", value=9, at="+1"))
    assert result.baseline is fit.baseline
    assert len(result.notes) == 1 and f"the {kind} entry is skipped" in result.notes[0]


@pytest.mark.parametrize("months", [1, 2])
@pytest.mark.parametrize(("size", "warned"), [(2, False), (-2, False), (4, True), (-4, True)])
def test_a_partly_published_quarter_is_met_and_warns_of_implausible_months(months, size, warned):
    """Each month that is left changes by `size` standard deviations."""
    fit, known = country(months), series(months)["JOBLESS"]
    step = size * known.diff().std()
    value = float(np.mean([*known[-months:], *(known.iloc[-1] + step * np.arange(1, 4 - months))]))
    result = answer(fit, Scenario().hold("jobless", value))
    judged = applied(fit, entry("nowcast", variable="jobless", value=value))
    for forecast, said in ((result.forecast, result.warnings), (judged.baseline.forecast(), judged.notes)):
        assert forecast.table()["jobless"].iloc[0] == pytest.approx(value, abs=1e-6)
        assert [f"a change of {step:+.2f}" in text for text in said if "is published" in text] == [
            True
        ] * warned


@pytest.mark.parametrize(("percent", "warned"), [(0.3, False), (1.0, True)])
def test_the_last_month_of_prices_is_judged_by_its_growth(percent, warned):
    known = series(2)["PRICES"]
    quarter = np.mean([*known[-2:], known.iloc[-1] * (1 + percent / 100)])
    rate = 100 * ((quarter / known[-5:-2].mean()) ** 4 - 1)
    said = [w for w in answer(country(2), Scenario().hold("prices", rate)).warnings if "is published" in w]
    assert [f"a change of {percent:+.2f}% in that month" in text for text in said] == [True] * warned
