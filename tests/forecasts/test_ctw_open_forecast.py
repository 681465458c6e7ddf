"""Estimating and forecasting with the open economy, on data simulated from it."""

import re
from datetime import date

import numpy as np
import pandas as pd
import pytest
from scipy import optimize

from prism.assembly import assemble
from prism.estimation.estimate import estimate_posterior
from prism.estimation.likelihood import Likelihood
from prism.estimation.options import EstimationOptions
from prism.estimation.simulation import simulate_observables
from prism.fit import Fit
from prism.models.loading import load_model, model_from_text
from prism.reports.briefing import briefing_document
from tests.datasets import sample_dataset

LEVELS = {
    "real_exchange_rate": "real_depreciation",
    "corporate_spread": "spread_growth",
    "unemployment_rate": "unemployment_growth",
}


pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def model():
    return load_model("ctw-open")


@pytest.fixture(scope="module")
def fit(model):
    """One of the 70 parameters is estimated, on six years, to keep the test short."""
    priors = "estimated_params; rho_R, beta_pdf, 0.6, 0.15; end;"
    small = model_from_text(re.sub(r"estimated_params;.*", priors, model.source, flags=re.DOTALL), "ctw-open")
    data = sample_dataset(model.observables, "2000Q4")
    posterior = estimate_posterior(
        small, data.observables, options=EstimationOptions(quick=True, effective_draws=50, workers=1)
    )
    return Fit(small, data, posterior, draws=200)


def test_the_posterior_finds_the_parameter_behind_the_simulated_sample(model, fit):
    draws = fit.posterior.draws["rho_R"]
    assert draws.std() < 0.02
    assert abs(draws.mean() - model.values["rho_R"]) < 3 * draws.std()


def test_a_long_simulated_sample_gives_back_parameters_that_move_the_steady_state(model):
    names = ["mu", "bshare", "recshare", "eta_i", "iota"]
    true = model.with_parameters({"iota": 0.7})
    likelihood = Likelihood(true, simulate_observables(true, pd.period_range("1800Q1", periods=1000)), names)
    values = true.parameters[names].to_numpy()
    found = optimize.minimize(
        lambda x: min(1e3, -likelihood([values * x])[0] / 1e3),
        np.full(5, 0.8),
        bounds=[(0.5, 1.15)] * 5,
        options={"eps": 1e-6},
    )
    np.testing.assert_allclose(found.x, 1, atol=0.1)


@pytest.mark.parametrize(("level", "growth"), LEVELS.items())
def test_a_level_is_its_last_published_value_times_the_forecast_change(fit, level, growth):
    # Measurement errors leave a level uncertain in the model, but must not widen the band of a known one.
    noise = fit.model.values[f"stderr_{growth}"] ** 2
    last = fit.variable(level).history.iloc[-1]
    table = fit.forecast(1, [level, growth]).quarterly.set_index("variable")[["p16", "p50", "p84"]]
    change, observed = 100 * np.log(table.loc[level] / last), table.loc[growth]
    spread, observed_spread = ((row["p84"] - row["p16"]) / 2 for row in (change, observed))
    assert change["p50"] == pytest.approx(observed["p50"], abs=0.15 * spread)
    assert spread == pytest.approx(np.sqrt(observed_spread**2 - noise), rel=0.1)


def test_the_briefing_is_in_the_models_own_variables_and_says_simulated(fit):
    content = assemble(fit.baseline, run_id="test", issued=date(2001, 3, 1))
    document = briefing_document(content)
    text = repr(document)
    for phrase in ("Real exchange rate", "Corporate spread", "CPI inflation", "simulated"):
        assert phrase in text
    assert not re.search(r"\bFed|funds|PCE|FRED|NBER|PRISM-II|dollar", text)
    assert "Key(label='Recession'" not in text  # the shading of US recessions
