from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from prism.errors import DataError, EstimationError
from prism.estimation.posterior import Posterior
from prism.fit import Fit
from prism.models.loading import load_model, model_from_text
from prism.recipes.dataset import Dataset, ReportedVariable
from tests.datasets import sample_dataset

AUTOREGRESSION = """
var y; varexo e; parameters level rho; level = 0.5; rho = 0.8;
model; y = level * (1 - rho) + rho * y(-1) + e; end;
varobs y; shocks; var e; stderr 0.3; end;
estimated_params; level, normal_pdf, 0, 1; rho, beta_pdf, 0.5, 0.2; end;
"""
QUARTERS = pd.period_range("2015Q1", "2016Q2", freq="Q")


def data_of(*values):
    return Dataset.from_frame(pd.DataFrame({"y": values}, index=QUARTERS[-len(values) :]))


def posterior_with(**draws):
    return Posterior(pd.DataFrame(draws), pd.DataFrame(), "given", 0, 0.0)


def test_bands_carry_parameter_state_and_shock_uncertainty():
    levels = stats.norm.ppf((np.arange(2000) + 0.5) / 2000, 0.5, 1.0)
    posterior = posterior_with(rho=0.8, level=levels)  # in another order than the model's
    table = (
        Fit(model_from_text(AUTOREGRESSION), data_of(1.0, 2.0, np.nan), posterior, 2000).forecast(8).quarterly
    )
    steps = np.arange(2, 10)  # from the last observation
    mean = 0.5 + 1.5 * 0.8**steps
    sd = np.sqrt((1 - 0.8**steps) ** 2 + 0.09 * (1 - 0.64**steps) / 0.36)
    assert table["quarter"].iloc[0] == pd.Period("2016Q3")
    np.testing.assert_allclose(table["mean"], mean, atol=1e-10)
    np.testing.assert_allclose(table["p95"] - mean, 1.645 * sd, rtol=0.05)
    np.testing.assert_allclose(mean - table["p16"], 0.994 * sd, rtol=0.05)


def test_q4_over_q4_growth_joins_history_to_the_forecast():
    data = data_of(0.1, 0.2, 0.4, 1.0)
    history = 100 * np.expm1(data.observables["y"] / 25)
    growth = ReportedVariable("growth", "Growth", "%", "y", history, "growth")
    annual = (
        Fit(model_from_text(AUTOREGRESSION), replace(data, reported=(growth,)), draws=50).forecast(6).annual
    )
    assert annual["year"].tolist() == [2016, 2017]
    assert annual["p50"].iloc[0] == pytest.approx(100 * np.expm1((0.4 + 1.0 + 0.9 + 0.82) / 100), abs=1e-5)


def test_a_decomposition_in_closed_form():
    table = Fit(model_from_text(AUTOREGRESSION), data_of(1.5, 2.0), draws=1).decomposition(1).table("y")
    initial = 0.8**2 * np.array([1, 0.8, 0.64])  # the best guess at y(0) is rho times y(1)
    np.testing.assert_allclose(table["initial_state"], initial)
    np.testing.assert_allclose(table["e"], np.array([1.0, 1.5, 1.2]) - initial)
    np.testing.assert_allclose(table["trend"], 0.5)


@pytest.mark.parametrize(
    ("draws", "cause"), [({"rho": [0.5]}, "lack level"), ({"rho": [0.5], "level": 1, "x": 1}, "estimate x")]
)
def test_draws_of_another_model_are_refused(draws, cause):
    with pytest.raises(EstimationError, match=cause):
        Fit(model_from_text(AUTOREGRESSION), data_of(1.0), posterior_with(**draws))


@pytest.fixture(scope="module")
def prism2():
    return Fit(load_model("prism2"), sample_dataset(), draws=40)


def test_causes_add_up_to_the_published_history_and_the_mean_forecast(prism2):
    decomposition, forecast = prism2.decomposition(), prism2.forecast().table()
    assert list(decomposition.labels)[:5] == [
        "technology",
        "demand",
        "labour_market",
        "markups",
        "monetary_policy",
    ]
    for variable in prism2.reported:
        table = decomposition.table(variable.name)
        total = table.pop("total")
        np.testing.assert_allclose(table.sum(axis=1), total, rtol=0, atol=1e-8)
        published = pd.concat(
            [variable.history.loc[total.index[0] : prism2.data.last_quarter], forecast[variable.name]]
        )
        np.testing.assert_allclose(total[published.index], published, rtol=0, atol=1e-8)
        # These series are observed exactly, so the shocks explain them with nothing left over.
        assert "measurement_error" not in table


def test_a_shorter_forecast_is_the_start_of_a_longer_one(prism2):
    pd.testing.assert_frame_equal(prism2.forecast(4).table("p16"), prism2.forecast().table("p16").head(4))


def test_a_misspelt_variable_gets_a_suggestion(prism2):
    with pytest.raises(DataError, match="Did you mean 'unemployment_rate'"):
        prism2.forecast(variables=["unemployment rate"])
