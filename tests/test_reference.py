"""The library's PRISM-II against Dynare 5.3's results for tests/reference/prism2.mod."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from prism.estimation.likelihood import log_likelihood
from prism.fit import Fit
from prism.ingestion.observables_file import read_observables
from prism.models.loading import load_model
from prism.recipes.dataset import Dataset

KEPT = Path(__file__).parent / "reference"


@pytest.fixture(scope="module", params=["prism2", KEPT / "prism2.mod"], ids=["library", "reference"])
def model(request):
    return load_model(request.param)


@pytest.fixture(scope="module")
def fit(model, reference):
    return Fit(model, Dataset.from_frame(read_observables(reference / "observables_2018Q3.csv")), draws=2)


def test_steady_state(model):
    expected = pd.read_csv(KEPT / "steady_state.csv", index_col="name")["value"]
    np.testing.assert_allclose(
        model.steady_state(with_parameters=True)[expected.index], expected, rtol=0, atol=1e-6
    )


def test_impulse_responses(model):
    keys = ["shock", "variable", "period"]
    expected = pd.read_csv(KEPT / "irf.csv", index_col=keys)["value"]
    ours = model.impulse_responses(20).set_index(keys)["value"]
    np.testing.assert_allclose(ours[expected.index], expected, rtol=0, atol=1e-6)


def test_log_likelihood(model, fit):
    assert log_likelihood(model, fit.data.observables) == pytest.approx(-2522.256603, abs=1e-6)


def test_smoothed_shocks(fit, reference):
    expected = pd.read_csv(reference / "smoothed_shocks.csv", index_col="quarter")
    np.testing.assert_allclose(fit.smoothed_shocks()[expected.columns], expected, rtol=0, atol=1e-6)


def test_forecast(fit, reference):
    expected = pd.read_csv(reference / "forecast.csv").pivot(
        index="period", columns="variable", values="value"
    )
    np.testing.assert_allclose(fit.forecast(12).table()[expected.columns], expected, rtol=0, atol=1e-6)
