"""The default model against Dynare, against PRISM-II's names, and against established models' responses."""

import numpy as np
import pytest

from prism.checks.experiments import experiment_checks
from prism.checks.policy import tightening_checks
from prism.estimation.estimate import estimate_posterior
from prism.estimation.likelihood import log_likelihood
from prism.estimation.options import EstimationOptions
from prism.fit import Fit
from prism.ingestion.view import sample_view
from prism.models.loading import LIBRARY, load_model
from prism.recipes.catalogue import recipe_for
from tests.driven import dataset, simulated_series
from tests.models.responses import RULE, largest_gap

# The filter is exact in both programs: Dynare is told not to switch to its steady-state gain.
ESTIMATION = """
estimation(datafile=observed, order=1, mode_compute=0, mh_replic=0, plot_priors=0, prior_trunc=0,
           kalman_tol=1e-13, nodiagnostic);
verbatim;
x = get_all_parameters(estim_params_, M_);
b = bayestopt_;
options_.qz_criterium = 1 + 1e-6;
options_.riccati_tol = 0;
B = prior_bounds(b, 0);
posterior = -dsge_likelihood(x, dataset_, dataset_info, options_, M_, estim_params_, b, B, oo_);
likelihood = posterior - priordens(x, b.pshape, b.p6, b.p7, b.p3, b.p4, 1);
end;
stoch_simul(order=1, irf=0, nomoments, noprint);
"""


@pytest.fixture(scope="module")
def model():
    return load_model("outlook")


def sample(model, end=None):
    return recipe_for(model).dataset(sample_view(), end)


@pytest.mark.slow
def test_steady_state_responses_and_likelihood_are_dynares(dynare, model):
    observables = dataset(simulated_series()).observables
    columns = (f"{name} = {values.tolist()}';\n" for name, values in observables.items())
    files = {"observed.m": "".join(columns).replace("nan", "NaN")}
    text = (LIBRARY / "outlook.mod").read_text(encoding="utf-8")
    text = f'@#includepath "{LIBRARY}"\n{text}{ESTIMATION}'
    theirs = dynare(text, f"struct('rule', {RULE}, 'likelihood', likelihood)", files)
    gaps = largest_gap(model, theirs["rule"]), abs(log_likelihood(model, observables) - theirs["likelihood"])
    print(gaps)
    assert max(gaps) < 1e-6


def test_every_name_of_prism2_is_kept(model):
    published = load_model("prism2")
    assert set(published.variables) < set(model.variables)
    assert set(published.shocks) < set(model.shocks)
    assert set(published.values.keys()) < set(model.values.keys())
    assert published.observables == model.observables[:10]
    assert list(published.shock_groups) == list(model.shock_groups)[:5]
    assert all(
        set(shocks) <= set(model.shock_groups[name]) for name, shocks in published.shock_groups.items()
    )


@pytest.mark.parametrize("shock", ["e_risk", "e_kappa"])
def test_a_fall_in_demand_lowers_spending_and_inflation_together(model, shock):
    table = model.impulse_responses(4).query("shock == @shock")
    year = table.groupby("variable")["value"].sum()
    assert year[["consumption_growth", "investment_growth", "inflation"]].max() < 0 < year["unemployment"]


@pytest.mark.slow
@pytest.mark.parametrize("end", ["2007Q4", "2019Q4", None])
def test_its_responses_are_what_established_models_say_on_any_sample(model, end):
    data = sample(model, end)
    posterior = estimate_posterior(model, data.observables, options=EstimationOptions(quick=True))
    baseline = Fit(model, data, posterior, 100).baseline
    found = {check.name: check.value for check in tightening_checks(baseline)}
    assert [str(check) for check in experiment_checks(baseline) if not check.holds] == []
    print(found)
    assert -0.95 < found["policy_gdp_trough"] < -0.25 and 4 <= found["policy_gdp_trough_quarter"] <= 12
    assert -0.75 < found["policy_growth_on_impact"] < 0
    assert 0.15 < found["policy_unemployment"] < 0.6
    assert -0.45 < found["policy_inflation"] < -0.05
    if end != "2007Q4":  # there a second mode has a fifth of the mass, as the model's page says
        assert np.sort(posterior.mode_weights)[-1] > 0.95
