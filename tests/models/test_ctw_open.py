"""The small open economy, against Dynare, the paper's figures, and its agents' problems solved by search."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

from prism.estimation.priors import model_priors
from prism.estimation.target import draw_values
from prism.models.loading import load_model
from prism.models.steady_state import residuals

VERSIONS = ["ctw-open-baseline", "ctw-open-financial", "ctw-open-employment", "ctw-open"]


@cache
def load(name="ctw-open", **defines):
    return load_model(name, defines={key: str(value) for key, value in defines.items()})


def responses(model, periods=20):
    return model.impulse_responses(periods).pivot(
        index=["shock", "period"], columns="variable", values="value"
    )


@pytest.mark.parametrize(
    ("name", "observed", "shocks"), list(zip(VERSIONS, [16, 18, 17, 19], [16, 17, 16, 17], strict=True))
)
def test_each_version_has_an_exact_steady_state_and_one_stationary_solution(name, observed, shocks):
    model = load(name)
    solution = model.solve()
    assert np.abs(residuals(model.file, model.values)).max() < 1e-10
    assert np.abs(np.linalg.eigvals(solution.G[solution.states])).max() < 0.999
    assert (len(model.observables), len(model.shocks)) == (observed, shocks)


@pytest.mark.parametrize("name", VERSIONS)
def test_dynare_gives_the_same_steady_state_and_responses(dynare, name):
    model = load(name)
    theirs = dynare(
        f"{model.source}\nsteady; stoch_simul(order=1, irf=20, nograph, noprint, nomoments);",
        "struct('irfs', oo_.irfs, 'steady', oo_.steady_state, 'residuals', "
        "checked.static(oo_.steady_state, oo_.exo_steady_state', M_.params))",
    )
    assert np.abs(theirs["residuals"]).max() < 1e-10
    assert_allclose(model.steady_state(), theirs["steady"], rtol=0, atol=1e-9)
    for (shock, variable), path in responses(model).unstack("shock").swaplevel(axis=1).items():
        assert_allclose(path, theirs["irfs"].get(f"{variable}_{shock}", 0), rtol=0, atol=1e-6)


@pytest.mark.parametrize("total_surplus", [0, 1])
def test_the_four_moments_are_met_at_draws_from_the_prior(total_surplus):
    model = load(total_surplus=total_surplus, estimate_iota=1)
    priors = model_priors(model)
    for row in draw_values(priors, 15, np.random.default_rng(1)):
        v = model.with_parameters({prior.name: x for prior, x in zip(priors, row, strict=True)}).values
        assert np.abs(residuals(model.file, v)).max() < 1e-10
        exports = v["q"] * v["p_c"] * v["p_x"] * v["x"]
        moments = [v["p_i"] * v["i"] / v["y"], v["n"] / (v["pk"] * v["kbar"]), exports / v["y"], v["hours"]]
        assert_allclose(moments, [0.17, 0.5, 0.45, 0.25])


def test_the_priors_are_as_many_as_section_5_2_counts_and_imply_what_it_says():
    priors = model_priors(load())
    assert len(priors) == 27 + 16 + 8 + 17 + 2  # the last are measurement errors
    v = load().with_parameters({prior.name: prior.mean for prior in priors}).values
    assert v["spread"] == pytest.approx(1.6, abs=0.05)
    assert v["hiring_scale"] == pytest.approx(2.3, abs=0.05)
    assert v["eta"] == pytest.approx(0.85, abs=0.01)  # section 5.7.1
    assert v["finding"] == pytest.approx(1 / 3, abs=0.002)  # section 5.1
    assert v["match_scale"] == pytest.approx(0.5475, abs=0.001)  # Table 1


def lognormal(sd):
    return stats.lognorm(sd, scale=np.exp(-(sd**2) / 2))


def test_the_loan_contract_is_the_best_that_lets_banks_break_even():
    v = load().values
    luck, premium = lognormal(v["sigma_e"]), v["Rk"] / v["R"]

    def leverage_and_wealth(cutoff):
        seized = luck.expect(lambda omega: omega, lb=0, ub=cutoff)
        lent = cutoff * luck.sf(cutoff) + seized
        leverage = 1 / (1 - (lent - v["mu"] * seized) * premium)
        return leverage, (1 - lent) * premium * leverage

    best = optimize.minimize_scalar(lambda x: -leverage_and_wealth(x)[1], bounds=(0.3, 0.7)).x
    assert best == pytest.approx(v["omega_bar"], abs=1e-4)
    assert luck.cdf(best) == pytest.approx(0.01, abs=1e-4)
    assert leverage_and_wealth(best)[0] == pytest.approx(2, abs=1e-3)


@pytest.mark.parametrize("total_surplus", [0, 1])
def test_the_cutoff_maximises_the_surplus_of_equation_4_21(total_surplus):
    # Many lay-offs and elastic hours, so that the cutoff's effect on hours matters.
    v = (
        load(total_surplus=total_surplus)
        .with_parameters({"layoffs": 1.5, "sigma_L": 1, "recshare": 0.5})
        .values
    )
    luck, tax = lognormal(v["worker_sd"]), v["take_home"]

    def flow(cutoff):
        skill = luck.expect(lambda a: a, lb=cutoff, ub=luck.isf(1e-14), conditional=True)
        hours = (v["wbar"] * skill * v["psi"] * tax / v["A_L"]) ** (1 / v["sigma_L"])
        toil = v["A_L"] * hours ** (1 + v["sigma_L"]) / (1 + v["sigma_L"]) / v["psi"]
        return (v["wbar"] * skill - v["wage_0"]) * hours + total_surplus * (v["wage_0"] * hours * tax - toil)

    rest = (v["agency_0"] + total_surplus * v["worker_0"]) / 0.985 - flow(v["cutoff_0"])
    best = optimize.minimize_scalar(
        lambda a: -(flow(a) + rest) * luck.sf(a), bounds=luck.ppf([1e-4, 0.3]), options={"xatol": 1e-8}
    ).x
    assert luck.cdf(best) == pytest.approx(0.015, abs=1e-5)


def test_the_cohorts_sizes_do_not_matter_to_first_order():
    ours, exact = responses(load()), responses(load(cohort_sizes=1))
    pd.testing.assert_frame_equal(ours, exact[ours.columns], rtol=0, atol=1e-8)


@pytest.mark.parametrize("sector", ["d", "x", "mc", "mi", "mx"])
def test_prices_follow_the_phillips_curves_of_the_footnotes(sector):
    v = load().values
    path = responses(load()).loc["e_R"]
    inflation, cost = (np.r_[0, path[f"{name}_{sector}"] / v[f"{name}_{sector}"]] for name in ("pi", "mc"))
    beta, xi, kappa = v["beta"], v[f"xi_{sector}"], v[f"kappa_{sector}"]
    implied = beta * inflation[2:] + kappa * inflation[:-2] + (1 - beta * xi) * (1 - xi) / xi * cost[1:-1]
    assert np.abs(inflation).max() > 1e-5
    assert_allclose((1 + kappa * beta) * inflation[1:-1], implied, rtol=0, atol=1e-12)


def test_calvo_wages_follow_equation_b_29():
    model = load("ctw-open-baseline")
    v, path = model.values, responses(model).loc["e_R"]
    w, pi, pi_c, psi, hours = (
        np.r_[0, path[name] / v[name]] for name in ("wbar", "pi_d", "pi_c", "psi", "H")
    )
    beta, xi, markup, sigma = v["beta"], v["xi_w"], v["lambda_w"], v["sigma_L"]
    b = (markup * sigma - (1 - markup)) / ((1 - beta * xi) * (1 - xi))
    wages = b * xi * (w[:-2] + beta * w[2:]) + (sigma * markup - b * (1 + beta * xi**2)) * w[1:-1]
    prices = b * xi * (beta * pi[2:] - pi[1:-1] + v["kappa_w"] * (pi_c[:-2] - beta * pi_c[1:-1]))
    assert_allclose(wages + prices, (markup - 1) * (psi - sigma * hours)[1:-1], rtol=0, atol=1e-11)


def test_costly_vacancies_damp_unemployment_as_section_4_3_expects():
    hires, vacancies = (responses(load().with_parameters({"iota": iota})) for iota in (1, 0))
    peaks = [path.loc["e_R", "unemployment_rate"].max() for path in (vacancies, hires)]
    assert 0 < peaks[0] < 0.95 * peaks[1]
    (prior,) = (prior for prior in model_priors(load(estimate_iota=1)) if prior.name == "iota")
    assert (prior.shape, prior.mean, prior.sd, prior.initial) == ("beta", 0.5, 0.25, 0.9)


def test_financial_frictions_amplify_the_fall_in_investment_as_section_5_7_3_says():
    falls = [responses(load(name)).loc["e_R", "i"].min() / load(name).values["i"] for name in VERSIONS]
    assert max(falls[1], falls[3]) < min(falls[0], falls[2]) < 0
