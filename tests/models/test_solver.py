"""The compiled solver, against closed forms and against QZ."""

import numpy as np
import pytest

from prism.errors import SolutionError
from prism.estimation.priors import model_priors
from prism.estimation.target import draw_values
from prism.models.loading import load_model, model_from_text
from prism.models.solver import Solver

PRICE = """
var p d; varexo e; parameters beta rho; beta = 0.9; rho = 0.5;
model; p = beta * p(+1) + d; d = rho * d(-1) + e; end;
shocks; var e; stderr 1; end;
"""
GROWTH = """
var k c; varexo e; parameters alpha beta; alpha = 0.3; beta = 0.95;
model; 1 / c = beta * alpha * exp(e(+1)) * k^(alpha - 1) / c(+1); c + k = exp(e) * k(-1)^alpha; end;
initval; k = 0.2; c = 0.4; end;
"""


def test_a_present_value_and_the_news_of_its_dividend():
    solutions = Solver(model_from_text(PRICE), ["beta", "rho"], ["p"], foresight=True)([[0.99, 0.8]])
    multiplier = 1 / (1 - 0.99 * 0.8)
    np.testing.assert_allclose(solutions.responses[0, 1, :3], [0.8 * multiplier, multiplier, 0.99])


def test_indeterminate_and_explosive_draws_are_refused():
    values = [[0.9, 0.5], [1.1, 0.5], [0.5, 1.1], [0.9999, 0.9999], [1.5, 1.2], [np.nan, 0.5]]
    solved = Solver(model_from_text(PRICE), ["beta", "rho"], ["p"])(values).solved
    assert solved.tolist() == [True, False, False, True, False, False]


def test_a_steady_state_without_a_formula_follows_the_parameters():
    solutions = Solver(model_from_text(GROWTH), ["alpha", "beta"], ["k"])([[0.45, 0.9], [0.2, 0.99]])
    alpha, beta = np.array([0.45, 0.2]), np.array([0.9, 0.99])
    np.testing.assert_allclose(solutions.means[:, 0], (alpha * beta) ** (1 / (1 - alpha)))
    np.testing.assert_allclose(solutions.responses[:, 0, 0], alpha)


def test_a_model_with_no_states():
    model = model_from_text("var y; varexo e; parameters a; a = 1; model; y = a + 2 * e; end;")
    solutions = Solver(model, ["a"], ["y"])([[3.0]])
    assert (solutions.solved[0], solutions.means[0, 0], solutions.responses[0, 0, 0]) == (
        True,
        pytest.approx(3),
        2,
    )


def test_doubling_agrees_with_qz_all_over_the_prior():
    model = load_model("prism2")
    names = list(model.file.priors)
    values = draw_values(model_priors(model), 40, np.random.default_rng(0))
    values[:6, names.index("r_pi")] = [0.5, 0.7, 0.9, 0.99, 1.01, 1.05]
    solutions = Solver(model, names, model.variables)(values)
    m = len(solutions.layout.states)
    for row, responses, solved in zip(values, solutions.responses, solutions.solved, strict=True):
        try:
            expected = model.with_parameters(dict(zip(names, row, strict=True))).solve()
        except SolutionError:
            assert not solved
            continue
        assert solved
        states = [[expected.labels[i] for i in expected.states].index(s) for s in solutions.layout.states]
        wanted = np.hstack([expected.G[:, states], expected.H])[: len(model.variables)]
        np.testing.assert_allclose(responses[m:, : wanted.shape[1]], wanted, rtol=1e-6, atol=1e-6)
    assert 20 < solutions.solved.sum() < 40
