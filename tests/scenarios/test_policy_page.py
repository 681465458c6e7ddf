"""The Fed's rules as prescriptions and in a model, and the gap that is shown."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from prism import Scenario
from prism.errors import ScenarioError
from prism.fit import Fit
from prism.forecasts.plan import Impulse, Plan
from prism.forecasts.projection import project
from prism.forecasts.results import Forecast
from prism.recipes.dataset import Dataset, ReportedVariable
from prism.reports.sections.policy import slack_section
from prism.reports.sections.prescriptions import prescriptions_section
from prism.scenarios.prescriptions import prescriptions
from prism.scenarios.rule_comparison import compare_rules, gap_and_natural_rate
from prism.scenarios.rules import with_rule
from prism.scenarios.shortfalls import with_shortfalls
from tests.scenarios.economies import TEXTBOOK, answer, central, textbook

QUARTERS = pd.period_range("2023Q1", "2025Q4", freq="Q")
# Slack is persistent, so the data decide which side of zero its forecast is on.
TAGGED = (
    TEXTBOOK.replace("var output_gap", "var okun (long_name='Okun gap') slack output_gap")
    .replace("rate='funds_rate']", "rate='funds_rate', gap='okun', unemployment_gap='slack']")
    .replace("model(linear);", "model(linear); slack = 0.9*slack(-1) + 0.05*output_gap; okun = 2*slack;")
)


def made_up():
    """Two years of data and one of forecast."""
    path = pd.DataFrame(
        {
            "fed_funds_rate": [5.0] * 8 + [4.5, 4, 3.5, 3],
            "core_pce_inflation": [4.0] * 8 + [1.0] * 4,
            "unemployment_rate": [4.0] * 7 + [3.5] + [6.0] * 4,
        },
        QUARTERS,
    )
    reported = tuple(ReportedVariable(name, name, "", name, path[name][:8]) for name in path)
    natural = pd.Series([4.5] * 8 + [5.0], QUARTERS[:9])
    means = path[8:].rename_axis(index="quarter", columns="variable").stack().rename("mean").reset_index()
    data = Dataset(path[:8], reported, references={"natural_unemployment": natural})
    return data, Forecast(means, pd.DataFrame())


def test_the_prescriptions_are_those_worked_by_hand():
    rates = prescriptions(*made_up()).rates
    np.testing.assert_allclose(rates.loc["2024Q4"], [7, 8, 6, 6.5])
    np.testing.assert_allclose(rates.loc["2025Q4"], [0.5, -0.5, -0.5, 1])
    inflation = 100 * ((1.04**3 * 1.01) ** 0.25 - 1)  # across the join of data and forecast
    level = 1.5 * inflation
    np.testing.assert_allclose(rates.loc["2025Q1"], [level - 1, level - 2, level - 2, 2.5 + inflation / 2])


def test_the_page_gives_the_range_and_needs_a_natural_rate():
    data, forecast = made_up()
    opening = prescriptions_section(prescriptions(data, forecast)).blocks[0].text
    assert "In 2024Q4 the funds rate was 5.0%, and they prescribed from 6.0% to 8.0%." in opening
    assert not prescriptions_section(prescriptions(replace(data, references={}), forecast)).blocks


def with_gap(level):
    fit = textbook(TAGGED, draws=4)
    observables = fit.data.observables.assign(output_gap=level)
    return Fit(fit.model, replace(fit.data, observables=observables), draws=4)


def test_shortfalls_is_the_balanced_approach_under_slack_and_near_the_bound():
    own = with_gap(-1.0)
    fit = Fit(
        own.model,
        replace(own.data, reported=(*own.reported[:2], replace(own.reported[2], floor=0.9))),
        draws=4,
    )
    shown = compare_rules(fit.baseline).forecasts["shortfalls"].table()
    np.testing.assert_allclose(shown, answer(fit, Scenario().rule("balanced")).forecast.table(), atol=1e-10)
    assert shown["funds_rate"].min() >= 0.9


def test_shortfalls_holds_on_both_sides_of_its_kink():
    fit, slump = with_gap(1.0), (Impulse("e_d", 10, -25.0, announced=True),)
    plan = Plan(slump, successor=with_rule(fit.model, "balanced"), lower_bound=False)
    shown = [fit.variable(name) for name in ("funds_rate", "inflation", "slack")]
    ahead = project(fit.ensemble, shown, 16, with_shortfalls(fit.baseline, plan, 16, draws=4))
    path = pd.DataFrame(ahead.central.mean(axis=0), columns=ahead.variables)
    assert path["slack"][3:].min() < -0.01 and path["slack"][3:].max() > 0.01
    expected = 4 + 1.5 * path["inflation"].rolling(4).sum() + 2 * path["slack"].clip(upper=0)
    np.testing.assert_allclose(4 * path["funds_rate"][3:], expected[3:], atol=1e-9)


def test_the_word_is_the_tagged_variable():
    result = answer(with_gap(1.0), Scenario(lower_bound=False).rule("balanced"), also=["slack"])
    path = central(result)
    expected = 4 + 1.5 * path["inflation"].rolling(4).sum() + 2 * path["slack"]
    np.testing.assert_allclose(4 * path["funds_rate"][3:], expected[3:], atol=1e-9)


def test_an_untagged_variable_of_that_name_keeps_its_own_meaning():
    fit = textbook(TAGGED.replace(", unemployment_gap='slack'", "").replace("slack", "unemployment_gap"), 2)
    with pytest.raises(ScenarioError, match="Add unemployment_gap='NAME'"):
        answer(fit, Scenario().rule("balanced"))
    own = answer(fit, Scenario().rule("policy_rate = neutral_rate + 1.5*inflation_gap + unemployment_gap"))
    np.testing.assert_allclose(central(own), central(answer(fit, Scenario().rule("taylor1993"))), atol=1e-9)


def test_the_tagged_gap_leads_beside_cbos():
    fit = with_gap(1.0)
    cbo = pd.Series(-0.7, fit.data.observables.index)
    opening, charts, table, _ = slack_section(
        gap_and_natural_rate(fit.baseline), fit.data.last_quarter, cbo
    ).blocks
    assert [panel.title for panel in charts.panels] == ["Okun gap", "Flexible-price gap"]
    assert "CBO's was −0.7% in 2024Q4" in opening.text
    in_2024 = {row.cells[0].text: row.cells[3].text for row in table.rows}
    assert in_2024["CBO's output gap"] == "−0.7" and in_2024["Flexible-price gap"] == "1.0"
