"""Each check, on models and posteriors whose answers are known."""

import io
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from prism.checks.check import Check
from prism.checks.history import gap_checks, story_checks
from prism.checks.policy import tightening_checks
from prism.checks.posterior import mode_checks, moment_checks, unchecked_moments
from prism.checks.review import check_table
from prism.estimation.posterior import Posterior
from prism.fit import Fit
from prism.forecasts.explanation import by_shock
from prism.models.loading import model_from_text
from prism.recipes.dataset import Dataset, ReportedVariable
from prism.recipes.references import CBO_GAP
from prism.recipes.us.standards import STANDARDS
from tests.commands import prism
from tests.small_economy import MODEL, use_small_model

QUARTERS = pd.period_range("1995Q1", "2022Q4", freq="Q")
# Policy acts after four quarters. Each observable shows one shock, so history is read exactly.
TEXT = """
var rate x dy u pi d s;
varexo e_r e_y e_d e_s e_p;
parameters b rho;
b = 2; rho = 0.5;
model(linear);
    [role='policy_rule', instrument='rate', rate='rate', shock='e_r']
    rate = e_r;
    x = -b * rate(-4);
    dy = x - x(-1) + e_y;
    d = e_d;
    s = e_s;
    u = d + s - x / 2;
    pi = rho * pi(-1) + x / 20 + e_p;
end;
shocks;
    var e_r; stderr 0.1; var e_y; stderr 1; var e_d; stderr 1; var e_s; stderr 1; var e_p; stderr 1;
end;
shock_groups;
    'Demand' = e_d, e_y; 'Supply' = e_s, e_p; 'Policy' = e_r;
end;
varobs rate dy u d pi;
estimated_params; b, normal_pdf, 2, 1; rho, beta_pdf, 0.5, 0.2; end;
"""


def baseline_of(b=2.0, rho=0.5, weights=(), text=TEXT, **columns):
    rng = np.random.default_rng(0)
    noise = {name: rng.normal(size=len(QUARTERS)) for name in ("dy", "u", "d", "pi")}
    frame = pd.DataFrame(noise | {"rate": 0.0} | columns, index=QUARTERS)
    reported = tuple(
        ReportedVariable(name, name, "percent", column, scale * frame[column], transform, scale)
        for name, column, transform, scale in [
            ("real_gdp_growth", "dy", "growth", 1.0),
            ("core_pce_inflation", "pi", "level", 4.0),
            ("unemployment_rate", "u", "level", 1.0),
            ("fed_funds_rate", "rate", "level", 4.0),
        ]
    )
    draws = pd.DataFrame({"b": [b] * 10, "rho": rho})
    posterior = Posterior(draws, pd.DataFrame(), "metropolis", 0, 0.0, mode_weights=weights)
    data = replace(Dataset.from_frame(frame), reported=reported, standards=STANDARDS)
    return Fit(model_from_text(text, "toy"), data, posterior, 400).baseline


def by_name(checks):
    return {check.name: check for check in checks}


@pytest.mark.parametrize(("b", "believable"), [(2.0, True), (12.0, False), (0.2, False)])
def test_a_year_of_tightening_has_its_closed_form(b, believable):
    found = by_name(tightening_checks(baseline_of(b)))
    expected = {
        "policy_gdp_trough": -b / 4,
        "policy_gdp_trough_quarter": 5,
        "policy_growth_on_impact": 0,
        "policy_unemployment": b / 8,
        "policy_inflation": -4 * b / 80 * (1 + 0.5 + 0.25 + 0.125),
    }
    assert {name: check.value for name, check in found.items()} == pytest.approx(expected, abs=1e-9)
    for name in ("policy_gdp_trough", "policy_unemployment", "policy_inflation"):
        assert found[name].holds == believable


def test_a_model_with_no_policy_rule_gets_no_policy_check():
    untagged = "\n".join(line for line in TEXT.splitlines() if "role=" not in line)
    assert list(tightening_checks(baseline_of(text=untagged))) == []


@pytest.mark.parametrize(("demand", "offsetting", "holds"), [(0.8, 1.0, True), (-2.0, 5.0, False)])
def test_the_story_of_unemployment_is_weighed(demand, offsetting, holds):
    u = np.linspace(1, 3, len(QUARTERS))
    baseline = baseline_of(u=u, d=demand * u)
    found = by_name(story_checks(baseline, by_shock(baseline)))
    assert found["unemployment_offsetting"].value == pytest.approx(offsetting, abs=1e-6)
    assert found["demand_share_2008"].value == pytest.approx(demand, abs=1e-6)
    assert found["unemployment_offsetting"].holds == found["demand_share_2008"].holds == holds
    assert found["inflation_noise_2021"].value == pytest.approx(0, abs=1e-9)


def test_inflation_that_is_all_measurement_error_fails():
    noisy = TEXT.replace("var e_p; stderr 1;", "var e_p; stderr 1e-4; var pi; stderr 1;")
    baseline = baseline_of(text=noisy, pi=1.0)
    check = by_name(story_checks(baseline, by_shock(baseline)))["inflation_noise_2021"]
    assert check.value == pytest.approx(1, abs=1e-3) and not check.holds


def test_the_gap_is_set_beside_cbos():
    baseline = baseline_of(text=TEXT.replace("shock='e_r'", "shock='e_r', gap='d'"))
    theirs = -baseline.data.observables["d"]
    found = by_name(gap_checks(baseline.but(data=replace(baseline.data, references={CBO_GAP: theirs}))))
    assert found["gap_correlation"].value == pytest.approx(-1) and not found["gap_correlation"].holds
    assert found["gap_today"].value == pytest.approx(-2 * theirs.iloc[-1])


def test_a_second_mode_and_a_parameter_at_its_bound_fail():
    assert all(check.holds for check in mode_checks(baseline_of(weights=(0.97, 0.03))))
    found = by_name(mode_checks(baseline_of(rho=0.998, weights=(0.8, 0.2))))
    assert (found["modes"].value, found["parameters_at_bounds"].value) == (2, 1)
    assert "(rho)" in str(found["parameters_at_bounds"]) and not any(c.holds for c in found.values())


def test_moments_that_the_model_cannot_make_fail():
    """The simulated data are white noise of variance one, but for a d that is three times as wide."""
    wide = 3 * np.random.default_rng(1).normal(size=len(QUARTERS))
    found = by_name(moment_checks(baseline_of(rho=0.9, d=wide)))
    assert found["sd_dy"].holds and found["autocorrelation_dy"].holds and found["autocorrelation_d"].holds
    assert found["sd_d"].value == pytest.approx(wide.std(ddof=1), rel=0.01) and not found["sd_d"].holds
    assert not found["autocorrelation_pi"].holds
    assert all("and the model gives" in str(check) for check in found.values())


def test_an_observable_whose_moments_are_not_checked_is_named():
    short = np.r_[np.full(len(QUARTERS) - 10, np.nan), np.arange(10.0)]
    (note,) = unchecked_moments(baseline := baseline_of(d=short), list(moment_checks(baseline)))
    assert note.startswith("The moments of d are not checked.")


def test_a_value_that_is_not_a_number_fails_and_an_open_side_is_blank():
    table = check_table([Check("a", "A", np.nan, 0, 1), Check("b", "B", 3, low=1)])
    assert table.to_csv(index=False) == "check,value,low,high,holds\na,,0.0,1.0,False\nb,3.0,1.0,,True\n"


def test_the_command_and_the_briefing_name_a_failed_check(monkeypatch, tmp_path):
    use_small_model(monkeypatch, tmp_path).write_text(MODEL.replace("stderr 0.8", "stderr 8"))
    assert "sd_gdp_growth" in prism("run", "--quick", "--end", "2017Q1", "--out", "out").err
    table = pd.read_csv(io.StringIO(prism("model", "check", "--csv").out), index_col="check")
    assert list(table) == ["value", "low", "high", "holds"] and not table.at["sd_gdp_growth", "holds"]
    assert "Failed model checks" in Path("out/briefing.html").read_text()
