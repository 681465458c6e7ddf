"""The engine as plain Python, which is both the twin of the vector code and the way to a first likelihood."""

import subprocess
import sys

import numpy as np
import pytest

from prism.estimation.likelihood import log_likelihood
from prism.fit import Fit
from prism.ingestion.view import sample_view
from prism.models.loading import load_model
from prism.numerics.compiling import uncompiled
from prism.recipes.catalogue import recipe_for
from tests.conftest import ROOT
from tests.small_economy import MODEL


def test_the_likelihood_is_that_of_the_compiled_code():
    model = load_model("prism2")
    observables = recipe_for(model).dataset(sample_view(), "2012Q4").observables
    with uncompiled():
        plain = log_likelihood(model, observables)
    assert log_likelihood(model, observables) == pytest.approx(plain, abs=1e-8)


def test_so_are_the_smoothed_shocks(monkeypatch):
    monkeypatch.setattr("prism.forecasts.ensemble.map_slices", lambda work, count: [work(slice(0, count))])
    model = load_model(ROOT / "docs" / "examples" / "small.mod")
    data = recipe_for(model).dataset(sample_view(), "1999Q4")
    with uncompiled():
        plain = Fit(model, data, draws=1).smoothed_shocks()
    np.testing.assert_allclose(Fit(model, data, draws=1).smoothed_shocks(), plain, atol=1e-10)


def test_a_first_likelihood_loads_no_compiler(tmp_path):
    (tmp_path / "small.mod").write_text(MODEL)
    (tmp_path / "data.csv").write_text("quarter,gdp_growth\n2001Q1,0.4\n")
    script = (
        "import sys, prism; value = prism.log_likelihood(prism.load_model('small.mod'), 'data.csv');"
        "print(value, 'numba' in sys.modules)"
    )
    value, loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert (
        float(value) == pytest.approx(-0.5 * np.log(2 * np.pi * 0.8**2 / (1 - 0.3**2))) and loaded == "False"
    )
