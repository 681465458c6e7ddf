"""The exact gradient, against closed forms and central differences."""

import numpy as np
import pandas as pd
import pytest

from prism.errors import EstimationError
from prism.estimation.estimate import estimate_posterior, posterior_parts
from prism.estimation.likelihood import Likelihood
from prism.estimation.options import EstimationOptions
from prism.estimation.simulation import simulate_observables
from prism.estimation.target import Target
from prism.ingestion.view import sample_view
from prism.models.loading import load_model, model_from_text
from prism.recipes.catalogue import recipe_for
from tests.estimation.differences import central_differences, largest_gap
from tests.estimation.test_estimate import AUTOREGRESSION, simulated

pytestmark = pytest.mark.slow  # the gradient's kernels take long to compile

QUARTERS = pd.period_range("2005Q1", "2023Q4", freq="Q")
# The steady state is searched for; `ahead` feeds nothing back and has a lead; `old` is known a period before.
GROWTH = """
var c k z g y ahead old; varexo e u; parameters alpha beta delta rho;
alpha = 0.3; beta = 0.98; delta = 0.05; rho = 0.9;
model;
    y = exp(z) * k(-1)^alpha;
    k = y * (1 - 0.2 * exp(g)) - c + (1 - delta) * k(-1);
    1 / c = beta / c(+1) * (alpha * exp(z(+1)) * k^(alpha - 1) + 1 - delta);
    z = rho * z(-1) + e;
    g = 0.5 * g(-1) + u;
    ahead * alpha = log(y(+1)) + beta * c(-1) + rho * u;
    old = sqrt(k(-2));
end;
initval; c = 1; k = 7; y = 1.8; old = 2.6; end;
shocks; var e; stderr 0.02; var u; stderr 0.05; corr e, u = 0.3;
var y; stderr 0.01; var ahead; stderr 0.03; corr y, ahead = -0.2; end;
varobs y ahead old;
estimated_params;
    alpha, beta_pdf, 0.3, 0.05; beta, beta_pdf, 0.98, 0.005; delta, gamma_pdf, 0.05, 0.01;
    rho, 0.9, -inf, 1, normal_pdf, 0.8, 0.2; stderr e, inv_gamma_pdf, 0.02, 1;
    stderr u, weibull_pdf, 0.05, 0.02;
    stderr y, inv_gamma2_pdf, 0.01, 0.01; corr e, u, 0, , , uniform_pdf, , , -1, 1;
    corr y, ahead, normal_pdf, -0.2, 0.2;
end;
// prism: prior cumsum(y)(6) to u = normal(0.1, 0.05), holding ahead(1:3) = 0.1
// prism: prior c(3) to e = normal(0.01, 0.01)
"""


def target_and_point(model, data):
    priors, likelihood = posterior_parts(model, data)
    target = Target(priors, likelihood, likelihood.score())
    return target, target.points(np.array([model.calibration.get(prior.name, 3.0) for prior in priors]))


def assert_agrees_with_differences(likelihood, values, step=1e-4):
    log, slopes = likelihood.score()(values)
    assert log == likelihood(values[None])[0] > -np.inf
    np.testing.assert_allclose(slopes, central_differences(likelihood, values, step), rtol=1e-5, atol=1e-5)


@pytest.mark.parametrize("rho", [0.6, 0.99999])
@pytest.mark.parametrize("periods", [1, 2, 5, 6, 64, 80])
def test_an_autoregression_has_its_closed_form(rho, periods):
    model, data = simulated(AUTOREGRESSION)
    y, sd = data["y"].to_numpy()[:periods] - 1, 0.4
    errors = y[1:] - rho * y[:-1]
    expected = [
        -rho / (1 - rho**2) + (rho * y[0] ** 2 + errors @ y[:-1]) / sd**2,
        -periods / sd + ((1 - rho**2) * y[0] ** 2 + errors @ errors) / sd**3,
        ((1 - rho**2) * y[0] + (1 - rho) * errors.sum()) / sd**2,
    ]
    score = Likelihood(model, data[:periods], ["rho", "stderr_e", "level"]).score()
    np.testing.assert_allclose(score(np.array([rho, sd, 1.0]))[1], expected, rtol=1e-7, atol=1e-7)


@pytest.mark.parametrize("jacobian", [True, False])
def test_every_feature_at_once(jacobian):
    model = model_from_text(GROWTH)
    data = simulate_observables(model, QUARTERS)
    data.iloc[:9, 0] = data.iloc[20] = data.iloc[30:45:2, 1] = data.iloc[-1, 1:] = np.nan
    target, point = target_and_point(model, data)
    assert target.names[-1] == "scale_2021" and len(target.log_likelihood.solver.program.unknowns)
    assert target.gradient(point, jacobian)[0] == target.evaluate(point[None], jacobian)[1][0]
    assert largest_gap(target, point, jacobian) < 1e-5
    point[target.names.index("corr_e_u")] = 0.0  # where the Cholesky factor has a zero, but a slope
    assert largest_gap(target, point, jacobian) < 1e-5


def test_a_model_without_states():
    model, data = simulated(
        "var y; varexo e; parameters a; a = 2; model; y = a + a * e; end; varobs y; shocks; var e = 1; end;"
    )
    assert_agrees_with_differences(Likelihood(model, data, ["a", "stderr_e"]), np.array([1.5, 0.7]))


def test_a_formula_without_a_finite_slope_is_differenced():
    model, data = simulated(AUTOREGRESSION.replace("level * a * b", "(level + 0^a + (b - 1)^a)"))
    assert_agrees_with_differences(Likelihood(model, data, ["a", "rho"]), np.array([2.0, 0.5]))


def test_a_draw_without_a_solution_has_no_gradient():
    model, data = simulated(AUTOREGRESSION)
    log, slopes = Likelihood(model, data, ["rho"]).score()(np.array([1.1]))
    assert log == -np.inf and not slopes.any()


@pytest.mark.parametrize("name", ["outlook", "prism2", "gsw", "ctw-open"])
def test_the_library(name):
    model = load_model(name)
    real = name in ("outlook", "prism2")
    data = (
        recipe_for(model).dataset(sample_view()).observables
        if real
        else simulate_observables(model, QUARTERS)
    )
    assert largest_gap(*target_and_point(model, data), step=2e-5 if name == "ctw-open" else 1e-3) < 1e-5


def test_nuts_agrees_with_metropolis_on_a_model():
    model, data = simulated(AUTOREGRESSION)
    ours, theirs = (
        estimate_posterior(model, data, options=EstimationOptions(sampler=sampler, workers=1))
        for sampler in ("nuts", "metropolis")
    )
    errors = np.sqrt(sum(each.summary["sd"] ** 2 / each.summary["ess"] for each in (ours, theirs)))
    assert (abs(ours.summary["mean"] - theirs.summary["mean"]) < 4 * errors).all()
    np.testing.assert_allclose(ours.summary["mode"], theirs.summary["mode"], atol=1e-4)
    assert ours.log_marginal_likelihood == pytest.approx(theirs.log_marginal_likelihood, abs=0.03)
    assert ours.sampler == "nuts"


def test_the_options_of_estimation_are_covered_or_refused():
    def likelihood(option):
        text = AUTOREGRESSION.replace("level = 1", "level = 0") + f"estimation(datafile=none, {option});"
        return Likelihood(model_from_text(text), simulated(AUTOREGRESSION)[1], ["rho", "stderr_e"])

    assert_agrees_with_differences(likelihood("prefilter=1"), np.array([0.5, 0.4]))
    assert likelihood("presample=4").score() is likelihood("lik_init=2").score() is None


def test_nuts_is_refused_for_a_unit_root():
    model = model_from_text(
        "var y; varexo e; model; y = y(-1) + e; end; steady_state_model; y = 0; end; varobs y;"
        "shocks; var e = 1; end; estimated_params; stderr e, inv_gamma_pdf, 1, 1; end;"
    )
    with pytest.raises(EstimationError, match=r"unit root.*Use the metropolis sampler"):
        estimate_posterior(model, simulated(AUTOREGRESSION)[1], options=EstimationOptions(sampler="nuts"))
