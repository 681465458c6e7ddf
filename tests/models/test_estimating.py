"""Priors, likelihoods, smoothing and forecasts for other people's files, unit roots and trends included."""

import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.statespace.structural import UnobservedComponents

from prism.errors import DataError, EstimationError
from prism.estimation.likelihood import Likelihood, log_likelihood
from prism.estimation.priors import model_priors
from prism.estimation.target import Target
from prism.fit import Fit
from prism.models.loading import model_from_text
from prism.recipes.dataset import Dataset
from tests.models.estimated import CASES, HERE, made_up_data

DYNARE = json.loads((HERE / "dynare_results" / "estimated.json").read_text())
DATA = made_up_data()


def model_of(case, options=None):
    text, usual = CASES[case]
    return model_from_text(f"{text}\nestimation(datafile=made_up, {options or usual});")


@pytest.mark.parametrize("case", CASES)
def test_the_log_prior_and_posterior_are_dynares(case):
    model = model_of(case)
    priors = model_priors(model)
    target = Target(priors, Likelihood(model, DATA, [prior.name for prior in priors]))
    prior, posterior = target.evaluate(target.points(np.array([[p.initial for p in priors]])), jacobian=False)
    assert prior[0] == pytest.approx(DYNARE[case]["prior"], abs=1e-6)
    assert posterior[0] == pytest.approx(DYNARE[case]["posterior"], abs=1e-6)


@pytest.mark.parametrize("case", [case for case in CASES if case != "logs"])
def test_smoothed_shocks_and_forecasts_are_dynares(case):
    model = model_of(case)
    model = model.with_parameters({prior.name: prior.initial for prior in model_priors(model)})
    fit = Fit(model, Dataset.from_frame(DATA[model.observables]), draws=2)
    # In the first quarter, Dynare's diffuse smoother has no shocks apart from its starting state.
    assert_allclose(
        fit.smoothed_shocks()[1:], pd.DataFrame(DYNARE[case]["shocks"])[model.shocks][1:], atol=1e-6
    )
    for name, rows in fit.forecast(4).quarterly.groupby("variable"):
        assert_allclose(rows["mean"], DYNARE[case]["forecast"][name], atol=1e-6)


def test_a_local_linear_trend_has_statsmodels_likelihood_and_uncertainty():
    model = model_from_text("""
        var y level slope; varexo e u v; varobs y;
        model; y = level + e; level = level(-1) + slope(-1) + u; slope = slope(-1) + v; end;
        shocks; var e = 0.3; var u = 0.2; var v = 0.01; end;
    """)
    theirs = UnobservedComponents(DATA["y"], "lltrend", use_exact_diffuse=True).smooth([0.3, 0.2, 0.01])
    assert log_likelihood(model, DATA) == pytest.approx(theirs.llf, abs=1e-8)
    history = Fit(model, Dataset.from_frame(DATA[["y"]]), draws=1000).ensemble.history(["level"])[..., 0]
    assert_allclose(history[0, :, 0], theirs.level.smoothed, atol=1e-8)
    assert_allclose(history[:, :, 1].std(axis=0), np.sqrt(theirs.level.smoothed_cov), rtol=0.1)


def test_a_trend_in_the_data_changes_no_response_or_moment():
    with_trend, without = model_of("trends"), model_of("stationary")
    assert_allclose(with_trend.moments().sd[without.variables], without.moments().sd)


@pytest.mark.parametrize("option", ["order=2", "dsge_var=0.5", "endogenous_prior"])
def test_another_likelihood_is_refused_by_name_and_line(option):
    model = model_of("stationary", option)
    model.solve()
    with pytest.raises(EstimationError, match=rf"line \d+: .*'{option.partition('=')[0]}"):
        log_likelihood(model, DATA)


def test_loglinear_takes_logs_of_the_data_unless_they_are_logs():
    logs = np.log(DATA[["a"]])
    assert log_likelihood(model_of("logs", "loglinear, logdata"), logs) == log_likelihood(
        model_of("logs"), DATA
    )
    with pytest.raises(DataError, match="add the option `logdata`"):
        log_likelihood(model_of("logs"), logs - 1)


def test_a_unit_root_with_a_moving_steady_state_needs_a_static_equation():
    text = (
        "var y p; varexo e; parameters m; m = 1; varobs y; shocks; var e = 1; end; model; y = m + p; {} end;"
    )
    with pytest.raises(EstimationError, match=r"\[static\]"):
        Likelihood(model_from_text(text.format("p = p(-1) + e;")), DATA, ["m"])
    pinned = model_from_text(text.format("[dynamic] p = p(-1) + e; [static] p = 0;"))
    first, second = Likelihood(pinned, DATA, ["m"])(np.array([[1.0], [7.0]]))
    assert np.isfinite(first)
    assert first == pytest.approx(second)  # a diffuse level absorbs any constant
