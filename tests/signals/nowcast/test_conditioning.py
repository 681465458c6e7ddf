from datetime import date

import numpy as np
import pandas as pd
import pytest

from prism import Scenario
from prism.db.vintages import StoredSeries
from prism.errors import DataError
from prism.fit import ConditionedFit, Fit
from prism.ingestion.indicators import published_by
from prism.ingestion.view import View
from prism.models.loading import load_model, model_from_text
from prism.recipes.dataset import Dataset
from prism.signals.nowcast.estimate import nowcast
from prism.signals.nowcast.results import NoisyObservations
from prism.signals.nowcast.survey import with_survey
from tests.datasets import sample_dataset
from tests.second_filter import smoother_for

AUTOREGRESSION = "var y; varexo e; model; y = 0.8 * y(-1) + e; end; varobs y; shocks; var e; stderr 0.3; end;"


def noisy(quarter, value, variance):
    index = pd.period_range(quarter, periods=1, freq="Q")
    return NoisyObservations(*(pd.DataFrame({"y": [x]}, index) for x in (value, variance)), pd.Series())


@pytest.fixture
def small_fit():
    data = Dataset.from_frame(pd.DataFrame({"y": [0.0, 1.0]}, pd.period_range("2016Q1", periods=2, freq="Q")))
    return Fit(model_from_text(AUTOREGRESSION), data, draws=4000)


def test_a_noisy_observation_moves_the_mean_and_the_bands_as_bayes_rule_says(small_fit):
    table = ConditionedFit(small_fit, noisy("2016Q3", 2.0, 0.03)).forecast(6).quarterly
    decay = 0.8 ** np.arange(6)
    mean = (0.8 + 0.75 * 1.2) * decay  # the gain is 0.09 / (0.09 + 0.03)
    sd = np.sqrt(0.75 * 0.03 * decay**2 + 0.09 * (1 - decay**2) / 0.36)
    assert table["quarter"].iloc[0] == pd.Period("2016Q3")
    np.testing.assert_allclose(table["mean"], mean, atol=1e-10)
    np.testing.assert_allclose(table["p95"] - mean, 1.645 * sd, rtol=0.05)
    assert small_fit.forecast(1).quarterly["mean"].item() == pytest.approx(0.8)


def test_a_nowcast_of_other_data_is_refused(small_fit):
    with pytest.raises(DataError, match="does not follow on"):
        ConditionedFit(small_fit, noisy("2016Q4", 2.0, 0.03))


def test_prism2_agrees_with_statsmodels_smoother(everything, data, model):
    prism2, seen = load_model("prism2"), nowcast(everything, data, model, date(2022, 10, 20)).observations
    smoother = smoother_for(prism2, pd.concat([data.observables, seen.values]))
    noise = np.repeat(smoother["obs_cov"][:, :, None], smoother.nobs, axis=2)
    noise[:, :, -2:] += np.dstack([np.diag(row) for row in seen.variances.fillna(0).to_numpy()])
    smoother["obs_cov"] = noise
    expected = (
        smoother["design"] @ smoother.smooth().smoothed_state[:, -2:] + smoother["obs_intercept"][:, None]
    )
    fit = ConditionedFit(Fit(prism2, data, draws=2), seen)
    projection = fit.projection(2)
    rows = [prism2.observables.index(name) for name in projection.variables]
    np.testing.assert_allclose(projection.central[0], expected[rows].T, atol=1e-6)


def test_at_the_bound_the_yield_stands_in_and_the_decomposition_adds_up(everything):
    data = sample_dataset(end="2012Q1")
    made = nowcast(published_by(everything, date(2012, 5, 20))[["UNRATE", "FEDFUNDS", "GS2"]], data)
    seen = made.observations.values.iloc[0].dropna()
    assert list(seen.index) == ["unemployment", "yield_2y_bound"]
    fit = ConditionedFit(Fit(load_model("prism2"), data, draws=20), made.observations)
    forecast, parts = fit.forecast(8), fit.decomposition(8)
    rate = forecast.quarterly.query("variable == 'fed_funds_rate'")
    assert rate["mean"].iloc[0] == pytest.approx(made.observations.rates_at_bound.item())
    assert rate["p05"].iloc[1:].min() >= 0.125 - 1e-9
    assert parts.last_quarter == data.last_quarter
    for variable in data.reported:
        table = parts.table(variable.name)
        np.testing.assert_allclose(table.drop(columns="total").sum(axis=1), table["total"], atol=1e-8)
        np.testing.assert_allclose(table["total"][-8:], forecast.table()[variable.name])
    # The nowcast's effect is in the shocks, and not in the remainder.
    assert abs(parts.table("unemployment_rate").loc["2012Q2", "lower_bound"]) < 1e-6
    slump = fit.scenario(Scenario().shock("e_mu", -1, announced=True), 8).forecast.table()
    np.testing.assert_allclose(slump[:1], forecast.table()[:1], atol=1e-9)


def simulated_survey(data, last):
    """It always put unemployment 1 + horizon log points too high, and says 5 now."""
    history, series = data.reported[2].history, {}
    for horizon in range(5):
        said = {q - horizon: value * np.exp(0.01 * (1 + horizon)) for q, value in history.items()}
        values = {q.start_time.date(): v for q, v in (said | {last: 5.0}).items() if q <= last}
        name = f"SPF:UNEMP{2 + horizon}"
        series[name] = StoredSeries(name, "", "", date.max, date.max, "simulated", values)
    return View(series=series)


def test_the_survey_enters_with_its_past_errors_where_they_are_the_smaller(monthly, data, model):
    seen, quarter = nowcast(monthly, data, model).observations, pd.Period("2022Q3")
    both = with_survey(seen, data, simulated_survey(data, quarter))
    np.testing.assert_allclose(both.variances["unemployment"], [1, 4, 9, 16, 25])
    rates = data.reported[2].from_model(both.values["unemployment"].to_numpy(), both.values.index)
    np.testing.assert_allclose(rates, 5.0)
    assert both.values["gdp_growth"].dropna().equals(seen.values["gdp_growth"])
    seen.variances["unemployment"] = 0.5
    kept = with_survey(seen, data, simulated_survey(data, quarter)).values["unemployment"]
    assert kept[quarter] == seen.values.loc[quarter, "unemployment"]


def test_an_old_survey_is_refused(monthly, data, model):
    seen = nowcast(monthly, data, model).observations
    with pytest.raises(DataError, match="no survey after 2021Q4"):
        with_survey(seen, data, simulated_survey(data, pd.Period("2021Q4")))
