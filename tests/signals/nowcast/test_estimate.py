"""The nowcast, against statsmodels, arithmetic and closed forms."""

from datetime import date

import numpy as np
import pandas as pd
import pytest
from statsmodels.regression.linear_model import yule_walker
from statsmodels.tsa.arima_process import arma_acovf

from prism.ingestion.indicators import monthly_frame, published_by
from prism.ingestion.sample import sample_series
from prism.signals.nowcast.estimate import nowcast, path_over_quarter
from prism.signals.nowcast.model import WINDOW_MONTHS, estimate_model, fit_bridge, var_block
from tests.datasets import sample_dataset

QUARTER = pd.Period("2022Q3")


def by_variable(made):
    return made.table[made.table["quarter"] == QUARTER].set_index("variable")


def test_a_var_has_the_autocovariances_of_statsmodels_fit():
    x = np.random.default_rng(0).standard_normal(300).cumsum()
    x -= x.mean()
    slopes, sd = yule_walker(x, 3, method="mle", result_object=False)
    block = var_block(pd.DataFrame({"x": x}), 3)
    expected = arma_acovf(np.r_[1, -slopes], [1], WINDOW_MONTHS, sd**2)
    np.testing.assert_allclose(block.autocovariances[:, 0, 0], expected, rtol=1e-8)


def test_a_var_knows_which_series_leads():
    x = np.random.default_rng(0).standard_normal(20_001)
    lagged = var_block(pd.DataFrame({"leader": x[1:], "follower": x[:-1]}), 2).autocovariances
    np.testing.assert_allclose(lagged[1], [[0, 0], [1, 0]], atol=0.03)
    np.testing.assert_allclose(lagged[3:], 0, atol=0.03)


def test_the_bridge_halves_the_slope_of_a_single_exact_regressor():
    changes = pd.DataFrame({"x": np.random.default_rng(0).standard_normal(300)})
    levels = changes["x"].cumsum().rolling(3).mean()
    growth = 3 * levels.diff(3).iloc[5::3]
    assert fit_bridge(growth, changes)["x"] == pytest.approx(1.5, rel=0.01)


def test_with_every_month_out_it_gives_what_the_recipe_does(everything, data, model):
    made, later = nowcast(everything, data, model), sample_dataset()
    table = by_variable(made)
    for variable in later.reported[1:4]:
        row = table.loc[variable.name, ["mean", "p05", "p95"]].to_numpy(float)
        np.testing.assert_allclose(row, variable.history[QUARTER], atol=1e-7)
    seen, outcome = made.observations.values.loc[QUARTER], later.observables.loc[QUARTER]
    assert seen["funds_rate"] == pytest.approx(outcome["funds_rate"])
    premium = (everything["GS2"] - everything["FEDFUNDS"])["1976-07":"2022-06"].resample("Q").mean()
    first = everything.loc["1976-06", "GS2"] - everything.loc["1976-04":"1976-06", "FEDFUNDS"].mean()
    expected = everything.loc["2022-07":"2022-09", "GS2"].mean() - np.mean([first, *premium])
    assert seen["yield_2y"] == pytest.approx(expected / 4)
    assert np.isnan(seen[["earnings_growth", "yield_2y_bound"]]).all()
    openings = everything["JTSJOL"].resample("Q").mean()
    fall = seen["vacancies"] - data.observables["vacancies"].iloc[-1]
    assert fall == pytest.approx(100 * np.log(openings["2022Q3"] / openings["2022Q2"]), abs=2.5)


def test_a_blank_month_is_left_out_of_its_quarter(everything, data, model):
    holed = everything.copy()
    holed.loc["2022-08", "UNRATE"] = np.nan
    made = nowcast(holed, data, model)
    assert by_variable(made).loc["unemployment_rate", "mean"] == pytest.approx(3.5)  # August was 3.7
    assert "No value for 2022-08 in UNRATE" in made.notes[0]


def test_the_error_variance_is_that_of_a_simulated_random_walk(data):
    months = pd.period_range("1990-01", "2022-07", freq="M")
    variances = []
    for seed in range(8):
        steps = np.random.default_rng(seed).normal(0, 0.1, len(months))
        made = nowcast(pd.DataFrame({"FEDFUNDS": 10 + steps.cumsum()}, months), data)
        variances.append(made.observations.variances.loc[QUARTER, "funds_rate"])
    # With one month known the mean's error is (2 e2 + e3) / 3, and the model's rate is a quarter of it.
    assert np.mean(variances) == pytest.approx(0.01 * 5 / 9 / 16, rel=0.2)


def test_2020_changes_no_parameter_and_no_band(monthly, data):
    few = monthly[["PAYEMS", "UNRATE", "INDPRO", "PCEPILFE"]]
    wilder = few.copy()
    wilder.loc["2020-04":"2020-09"] *= 1.5
    plain, wild = estimate_model(few, data), estimate_model(wilder, data)
    np.testing.assert_array_equal(plain.covariance, wild.covariance)
    assert (plain.means, plain.bridges) == (wild.means, wild.bridges)
    variances = [nowcast(m, data, plain).observations.variances["gdp_growth"].item() for m in (few, wilder)]
    assert variances[1] == pytest.approx(variances[0], rel=0.1)


def test_the_collapse_of_2020_is_still_seen(everything, model):
    then, known = sample_dataset(end="2020Q1"), published_by(everything, date(2020, 7, 20))
    table = nowcast(known, then, estimate_model(known, then, model)).table
    assert table.iloc[0]["variable"] == "real_gdp_growth" and table.iloc[0]["mean"] < -15


def test_the_factor_model_is_reused_only_for_the_same_series(monthly, data, model):
    assert estimate_model(monthly, data, model).blocks["factors"] is model.blocks["factors"]
    fewer = estimate_model(monthly[["PAYEMS", "UNRATE"]], data, model)
    assert fewer.blocks["factors"].names[:3] == ("PAYEMS", "UNRATE", "gdp_growth")


@pytest.mark.parametrize(
    ("kept", "expected"),
    [
        (["UNRATE", "FEDFUNDS"], ["unemployment_rate", "fed_funds_rate"]),
        (["PCEPILFE"], ["core_pce_inflation"]),
        ([], []),
    ],
)
def test_missing_series_leave_what_can_be_had_and_a_note(monthly, data, kept, expected):
    made = nowcast(monthly[kept], data)
    assert list(made.table["variable"]) == expected
    assert made.observations.values.notna().to_numpy().sum() == len(expected)
    assert "PAYEMS" in made.notes[0] and "no nowcast of real_gdp_growth" in made.notes[-1]


def test_a_series_that_stopped_is_named(monthly, data, model):
    stopped = monthly.assign(PAYEMS=monthly["PAYEMS"][:"2021-12"])
    assert "PAYEMS (2021-12)" in nowcast(stopped, data, model).notes[0]


def test_before_gdp_is_out_two_quarters_are_estimated(everything, data, model):
    table = nowcast(everything, data, model, date(2022, 10, 20)).table
    gdp = table[table["variable"] == "real_gdp_growth"]
    assert list(map(str, gdp["quarter"])) == ["2022Q3", "2022Q4"]
    assert (gdp["p95"] - gdp["p05"]).is_monotonic_increasing


def test_the_path_passes_through_the_nowcasts_of_its_days(everything, monthly, data, model):
    path = path_over_quarter(everything, data, model, QUARTER, date(2022, 10, 31))
    for day, known in ((date(2022, 8, 20), monthly), (date(2022, 10, 31), everything)):
        rows = path[path["day"] <= day].groupby("variable", sort=False).last()
        np.testing.assert_allclose(rows["mean"], by_variable(nowcast(known, data, model))["mean"])


def test_weekly_claims_are_averaged_over_whole_months_and_the_later_source_wins():
    weeks = pd.date_range("2022-07-02", "2022-10-08", freq="7D")
    series = sample_series()
    claims = series["FRED-MD:CLAIMSX"]
    series["ICSA"] = type(claims)(**vars(claims) | {"values": {day.date(): day.month for day in weeks}})
    assert monthly_frame(series.get)["ICSA"].dropna().to_list() == [7, 8, 9]
    series["ICSA"] = type(claims)(**vars(claims) | {"values": {day.date(): 1 for day in weeks[:9]}})
    assert monthly_frame(series.get)["ICSA"].iloc[-1] == claims.values[date(2022, 9, 1)]
