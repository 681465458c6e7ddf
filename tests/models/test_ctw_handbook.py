"""The Handbook's four models, against Dynare, closed forms, and a firm's dynamic programme."""

from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose

from prism.errors import SolutionError
from prism.estimation.priors import model_priors
from prism.estimation.target import draw_values
from prism.models.loading import load_model
from prism.models.steady_state import residuals

VERSIONS = [
    ("baseline", {}),
    ("unemployment", {}),
    ("adjustment-costs", {}),
    ("adjustment-costs", {"hiring_lag": "0"}),
    ("search", {}),
    ("search", {"total_surplus": "1"}),
]
OUTCOMES = [
    "output_growth",
    "consumption_growth",
    "investment_growth",
    "real_wage_growth",
    "investment_price_growth",
    "inflation",
    "funds_rate",
    "utilisation",
    "hours_worked",
]
each_version = pytest.mark.parametrize(("name", "defines"), VERSIONS)


@cache
def load(name, **defines):
    return load_model(f"ctw-{name}", defines)


def responses(model, periods=20):
    table = model.impulse_responses(periods)
    return table.pivot(index=["shock", "period"], columns="variable", values="value")


@each_version
def test_the_steady_state_is_exact_and_the_solution_stationary(name, defines):
    model = load(name, **defines)
    solution = model.solve()
    assert np.abs(residuals(model.file, model.values)).max() < 1e-10
    assert np.abs(np.linalg.eigvals(solution.G[solution.states])).max() < 0.999


@each_version
def test_dynare_gives_the_same_steady_state_and_responses(dynare, name, defines):
    model = load(name, **defines)
    theirs = dynare(
        f"{model.source}\nsteady; stoch_simul(order=1, irf=20, nograph, noprint, nomoments);",
        "struct('irfs', oo_.irfs, 'steady', oo_.steady_state(1:M_.orig_endo_nbr))",
    )
    assert_allclose(model.steady_state(), theirs["steady"], rtol=0, atol=1e-9)
    ours = responses(model).unstack("shock")
    expected = [theirs["irfs"].get(f"{variable}_{shock}", [0] * 20) for variable, shock in ours.columns]
    assert_allclose(ours.T, expected, rtol=0, atol=1e-6)


@each_version
def test_a_policy_shock_moves_only_the_funds_rate_within_the_quarter(name, defines):
    paths = responses(load(name, **defines)).filter(
        [*OUTCOMES, "unemployment", "labour_force", "job_openings"]
    )
    assert paths.loc[("e_R", 1), "funds_rate"] == pytest.approx(4 * 0.128)
    assert_allclose(paths.loc["e_R", 1].drop("funds_rate"), 0, atol=1e-12)
    assert paths.loc[("e_R", 2), "output_growth"] < -0.01


@each_version
def test_only_technology_has_lasting_effects(name, defines):
    model = load(name, **defines)
    v, lasting = model.values, responses(model, 3000).groupby("shock").sum()
    neutral, embodied = v["stderr_e_z"] / (1 - v["rho_z"]), v["stderr_e_psi"] / (1 - v["rho_psi"])
    lasting = lasting.loc[["e_R", "e_z", "e_psi"]]
    assert_allclose(lasting["output_growth"], [0, neutral, embodied / 3], atol=1e-6)
    assert_allclose(lasting["investment_price_growth"], [0, 0, -embodied], atol=1e-6)


def test_inflation_and_wages_follow_the_textbook_phillips_curves():
    model = load("baseline")
    v, x = model.values, responses(model).loc["e_R"] / model.steady_state().replace(0, 1)
    past = x.shift(fill_value=0)

    def slope(xi):
        return (1 - xi) * (1 - v["beta"] * xi) / xi

    prices, wages = x.pie - v["kappa_f"] * past.pie, x.wbar - past.wbar + x.pie - past.pie
    markup = x.wbar + x.psi - v["sigma_L"] * x.H
    flattening = 1 + v["sigma_L"] * v["lambda_w"] / (v["lambda_w"] - 1)
    for change, push in ((prices, slope(v["xi_p"]) * x.s), (wages, -slope(v["xi_w"]) / flattening * markup)):
        assert_allclose((change - v["beta"] * change.shift(-1))[:-1], push[:-1], atol=1e-12)


def test_without_the_externality_unemployment_only_reinterprets_the_baseline():
    baseline, extended = load("baseline"), load("unemployment")
    shared = {name: baseline.values[name] for name in [*baseline.file.priors, "sigma_L"]}
    extended = extended.with_parameters(shared | {"gamma_1": 0, "gamma_2": 0})
    assert_allclose(responses(extended)[OUTCOMES], responses(baseline)[OUTCOMES], atol=1e-9)
    assert extended.values["unemployment"] == pytest.approx(100 * (1 - 1 / 1.199))  # equation (3.2)
    assert responses(extended).loc[("e_R", 3), "labour_force"] > 0  # the wrong sign, as section 7.2.2 says


def test_free_adjustment_within_the_quarter_gives_the_baseline():
    free = load("adjustment-costs", hiring_lag="0").with_parameters({"a_H": 0})
    assert_allclose(responses(free)[OUTCOMES], responses(load("baseline"))[OUTCOMES], atol=1e-9)


def best_over(value, choice):
    """A quadratic form maximised over one coordinate, and the rule that does so."""
    rule = -value[choice] / value[choice, choice]
    return value + np.outer(value[choice], rule), rule


def profit_curvature(v):
    """In the logs of a firm's hours, its price, and the price of both factors."""

    def profit(h, p, costs):
        sales = v["y"] * np.exp(-p * v["lambda_f"] / (v["lambda_f"] - 1))
        capital = ((sales + v["phi"]) / np.exp((1 - v["alpha"]) * h)) ** (1 / v["alpha"])
        wages = v["wbar"] * (v["nu_f"] * v["R"] + 1 - v["nu_f"]) * np.exp(h)
        return np.exp(p) * sales - np.exp(costs) * (v["rk"] * capital + wages)

    def bend(a, b):
        return (profit(*a + b) - profit(*a - b) - profit(*b - a) + profit(*-a - b)) / 4e-10

    steps = 1e-5 * np.eye(3)
    return np.array([[bend(a, b) for a in steps] for b in steps])


@pytest.mark.parametrize("lag", [0, 1])
@pytest.mark.parametrize("values", [{}, {"a_H": 15, "xi_p": 0.8, "lambda_f": 1.4}])
def test_the_firms_rules_are_those_of_its_dynamic_programme(lag, values):
    """Costs are higher for good. Inflation must be what the new prices then deliver."""
    v = load("adjustment-costs", hiring_lag=str(lag)).with_parameters(values | {"beta": 0.95}).values
    beta, xi = v["beta"], v["xi_p"]
    hours, price, costs, inflation, chosen = np.eye(5)
    working, later = np.array([hours if lag else chosen, price, costs]), [chosen, price - inflation]
    flow = working.T @ profit_curvature(v) @ working - v["a_H"] * np.outer(chosen - hours, chosen - hours)
    motion, ahead = np.array([*later, costs, inflation]), np.zeros((4, 4))
    for _ in range(400):
        stuck, hiring = best_over(flow + beta * motion.T @ ahead @ motion, 4)
        reset, pricing = best_over(stuck[:4, :4], 1)
        ahead = xi * stuck[:4, :4] + (1 - xi) * reset
    slope = (1 - beta) * (1 - xi) * pricing[2] / (xi - (1 - xi) * pricing[3])
    ours = v["h_on_h"], v["h_on_p"], (1 - xi) * (1 - beta * xi) / (xi * v["rigidity"])
    assert_allclose(ours, [*hiring[:2], slope], rtol=1e-4)


@each_version
def test_the_steady_state_holds_across_the_prior(name, defines):
    model = load(name, **defines)
    priors = model_priors(model)
    for row in draw_values(priors, 10, np.random.default_rng(0)):
        drawn = model.with_parameters({prior.name: x for prior, x in zip(priors, row, strict=True)})
        assert np.abs(residuals(model.file, drawn.values)).max() < 1e-10


@pytest.mark.parametrize("surplus", ["0", "1"])
def test_with_search_a_tightening_raises_unemployment_and_lowers_vacancies(surplus):
    paths = responses(load("search", total_surplus=surplus)).loc["e_R"].loc[3:5]
    assert (paths["unemployment"] > 0).all()
    assert (paths["job_openings"] < 0).all()


def test_frequent_lay_offs_by_the_agencys_surplus_leave_the_solution_indeterminate():
    with pytest.raises(SolutionError, match="indeterminacy"):
        load("search").with_parameters({"layoffs": 0.7}).solve()
