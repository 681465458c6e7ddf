"""Questions in natural units, of `outlook` at its calibration. The ranges are those of the manual."""

from dataclasses import replace

import numpy as np
import pytest

from prism import Scenario
from prism.checks.experiments import experiment_checks
from prism.errors import ScenarioError
from prism.fit import Fit
from prism.scenarios.flags import with_flag
from tests.driven import changes, fit, outlook

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")  # a result's warnings are tested as its own


def held(text, observed=True):
    """Against the baseline without the lower bound."""
    still, result = fit(observed).scenarios(
        [Scenario(lower_bound=False), with_flag(Scenario(lower_bound=False), "hold", text)]
    )
    return replace(result, baseline=still.forecast)


def level(moved, name, quarter):
    """Percent, from a growth rate's changes."""
    return moved[name].loc[:quarter].sum() / 4


@pytest.mark.parametrize("observed", [True, False])
@pytest.mark.parametrize(
    ("hold", "gdp", "prices"),
    [
        ("oil_price=baseline+10%", (-0.2, -0.02), (0.09, 0.35)),
        ("credit_spread=baseline+1", (-1.0, -0.15), (-0.3, 0)),
        ("share_prices=baseline-20%", (-0.9, -0.35), (-0.3, 0)),
        ("dollar=baseline+10%", (-1.2, -0.4), (-0.7, -0.1)),
        ("tariff_rate=baseline+10", (-1.0, -0.1), (0.6, 1.4)),
    ],
)
def test_a_driver_moves_output_and_prices_as_other_models_say(hold, gdp, prices, observed):
    moved = changes(held(f"{hold}@+1:+12", observed))
    assert gdp[0] < level(moved, "real_gdp_growth", 8) < gdp[1]
    assert prices[0] < level(moved, "headline_pce_inflation", 4) < prices[1]


@pytest.mark.parametrize("observed", [True, False])
def test_a_percentage_is_a_share_of_a_level_and_keeps_its_range(observed):
    result = held("share_prices=baseline-20%@+1:+8", observed)
    rows = [
        f.quarterly.query("variable == 'share_prices'").iloc[:8] for f in (result.forecast, result.baseline)
    ]
    np.testing.assert_allclose(
        rows[0][["mean", "p05", "p95"]], 0.8 * rows[1][["mean", "p05", "p95"]], rtol=1e-6
    )
    assert "Share prices: -20% against the baseline" in result.assumptions[0]


def test_a_percent_sign_on_a_rate_still_means_points():
    with_sign, without = (changes(held(f"fed_funds_rate=baseline+1{sign}@+1:+4")) for sign in ("%", ""))
    assert with_sign["fed_funds_rate"][4] == pytest.approx(1) and with_sign.equals(without)


def test_a_driver_held_at_its_baseline_changes_nothing():
    """Its mean is above its median, so a hold that pinned every path there would be a rise."""
    assert changes(held("oil_price=baseline@+1:+12")).abs().max(axis=None) < 1e-6


def test_a_number_pins_every_path_by_the_drivers_own_shock():
    result = held("oil_price=120@+2:+5")
    rows = result.forecast.quarterly.query("variable == 'oil_price'").iloc[1:5]
    np.testing.assert_allclose(rows[["p05", "mean", "p95"]], 120)
    assert list(result.shocks) == ["e_oil"]


def test_by_names_other_shocks():
    result = held("share_prices=baseline-5%@+1:+4,by=e_risk")
    assert list(result.shocks) == ["e_risk"]
    assert changes(result)["credit_spread"][4] > 0.2


def test_a_hold_on_growth_assumes_no_tariff_and_no_oil_shock():
    moved = changes(held("real_gdp_growth=baseline-2@+1:+4"))
    assert (
        moved[["oil_price", "tariff_rate", "government_purchases", "neutral_rate"]].abs().max(axis=None)
        < 1e-8
    )


def test_a_tariff_draws_no_warning_and_a_slip_of_units_does():
    assert held("tariff_rate=baseline+10@+1:+4", observed=False).warnings == ()
    (warning,) = held("credit_spread=300@+1").warnings
    assert "extrapolation" in warning and "points, Baa less ten-year" in warning


@pytest.mark.parametrize(
    ("example", "signs"),
    [
        ("oil_shock", {"headline_pce_inflation": 1, "real_gdp_growth": -1}),
        ("tariffs", {"core_pce_inflation": 1, "unemployment_rate": 1}),
        ("credit_crunch", {"real_gdp_growth": -1, "fed_funds_rate": -1, "payroll_growth": -1}),
        ("fiscal_package", {"unemployment_rate": -1, "fed_funds_rate": 1, "treasury_10y": 1}),
        ("productivity_boom", {"real_gdp_growth": 1, "real_consumption_growth": 1}),
        ("lower_immigration", {"real_gdp_growth": -1, "payroll_growth": -1}),
        ("unanchored_expectations", {"core_pce_inflation": 1, "treasury_10y": 1}),
    ],
)
def test_each_example_tells_its_story(example, signs):
    result = fit(observed=False).scenario(example)
    assert result.warnings == ()
    for name, sign in signs.items():
        assert sign * changes(result)[name].loc[2:7].mean() > 0.01, name


def test_a_rule_follows_the_neutral_rate_point_for_point():
    taylor = Scenario(lower_bound=False).rule("taylor1993")
    usual, higher = (
        changes(fit().scenario(each))
        for each in (taylor, taylor.hold("neutral_rate", "baseline+1", "+1:+16"))
    )
    np.testing.assert_allclose((higher - usual)["fed_funds_rate"], 1, atol=1e-6)
    np.testing.assert_allclose((higher - usual)["unemployment_rate"], 0, atol=1e-6)


def test_the_experiments_hold_and_can_fail():
    checks = {check.name: check for check in experiment_checks(fit().baseline)}
    assert len(checks) == 26 and all(check.holds for check in checks.values())
    assert checks["oil_gdp"].value == pytest.approx(
        level(changes(held("oil_price=baseline+10%@+1:+12")), "real_gdp_growth", 8), abs=0.002
    )
    deaf = outlook().with_parameters({"ell": 0.99, "tariff_core": 0.02})
    failed = {
        check.name for check in experiment_checks(Fit(deaf, fit().data, draws=2).baseline) if not check.holds
    }
    assert failed >= {"policy_consumption", "tariffs_prices"}


def test_a_drivers_initial_value_is_its_own_groups():
    parts = fit().decomposition(4, ["neutral_rate"]).table("neutral_rate")
    np.testing.assert_allclose(parts["neutral_rate"] + parts["trend"], parts["total"], atol=1e-6)


TABLE = """Scenario Name,Date,Real GDP growth,Unemployment rate,CPI inflation rate,3-month Treasury rate,\
10-year Treasury yield,BBB corporate yield,Prime rate
Invented,2022 Q3,1,3.6,5,2,3,5,6
Invented,2022 Q4,-2,3.9,4.2,2.5,3,5.5,6
Invented,2023 Q1,-4,4.6,3.2,0.1,2.5,6,3
Invented,2023 Q2,,5.4,2.2,0.1,2.5,6.5,3
Invented,2023 Q3,1,6,2.2,0.1,2.5,6,3
"""


def table(tmp_path, text=TABLE):
    (path := tmp_path / "stress_test.csv").write_text(text)
    return Scenario.read(path)[0]


def test_a_table_of_paths_is_held_and_its_columns_are_accounted_for(tmp_path):
    result = fit().scenario(table(tmp_path))
    expected = {
        "unemployment_rate": [3.9, 4.6, 5.4, 6],
        "headline_pce_inflation": [4, 3, 2, 2],
        "fed_funds_rate": [2.5, 0.125, 0.125, 0.125],
        "treasury_10y": [3, 2.5, 2.5, 2.5],
        "credit_spread": [2.5, 3.5, 4, 3.5],
    }
    means = result.forecast.table().iloc[:4]
    for name, values in expected.items():
        np.testing.assert_allclose(means[name], values, atol=1e-6, err_msg=name)
    np.testing.assert_allclose(means["real_gdp_growth"].iloc[[0, 1, 3]], [-2, -4, 1], atol=1e-6)
    used, unused, past = result.assumptions[:3]
    assert "'BBB corporate yield' less '10-year Treasury yield' as credit_spread" in used
    assert unused == "Columns not used: 'Prime rate'." and "2022Q3" in past
    assert result.scenario.name == "stress test"
    assert changes(result)["share_prices"][4] < 0  # which the model fills in


def test_a_hold_beside_a_table_takes_its_columns_place(tmp_path):
    scenario = table(tmp_path, "quarter,oil_price,Dollar\n2022Q4,90,100\n2023Q1,95,101\n").hold("dollar", 110)
    means = fit().scenario(scenario).forecast.table()
    assert (means["oil_price"].iloc[1], means["dollar"].iloc[0]) == pytest.approx((95, 110))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("quarter,wheat\n2023Q1,1\n2023Q2,2\n", "Its headings are wheat. Head a column with one of real_gdp"),
        (
            "quarter,oil_price\n2019Q1,1\n2019Q2,2\n",
            "covers 2019Q1-2019Q2, and the forecast starts in 2022Q4",
        ),
    ],
)
def test_a_table_that_says_nothing_of_the_forecast_is_refused(tmp_path, text, message):
    with pytest.raises(ScenarioError, match=message):
        fit().scenario(table(tmp_path, text))
