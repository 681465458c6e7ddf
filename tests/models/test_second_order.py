"""Second order, moments and variance decompositions, against Dynare's results and closed forms."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.filters.hp_filter import hpfilter

from prism.errors import PrismError, SolutionError
from prism.models.loading import load_model, model_from_text
from prism.models.moments import average_moments, hp_cycle, sample_moments

HERE = Path(__file__).parent
DYNARE = json.loads((HERE / "dynare_results" / "growth.json").read_text())


@pytest.fixture(scope="module")
def growth():
    return load_model(HERE / "growth.mod")


def small(variables, equations):
    return model_from_text(f"var {variables}; varexo e; model; {equations} end; shocks; var e = 0.25; end;")


def assert_moments(ours, theirs):
    assert_allclose(ours.correlation * np.outer(ours.sd, ours.sd), theirs["variance"], rtol=1e-7)
    assert_allclose(ours.autocorrelation[2], theirs["lag2"], atol=1e-8)


def test_a_pruned_path_is_dynares(growth):
    path = growth.solve_second_order().respond(np.array(DYNARE["shocks"])[:, None])[:, 0, :7]
    assert_allclose(path + growth.steady_state().to_numpy(), DYNARE["path"], rtol=0, atol=1e-9)


def test_second_order_responses_are_differences_of_dynares_pruned_paths(growth):
    ours = growth.impulse_responses(12, order=2).query("shock == 'e_a'")["value"].to_numpy()
    assert_allclose(ours.reshape(7, 12).T, DYNARE["response"], rtol=0, atol=1e-9)


def test_moments_are_dynares(growth):
    assert_moments(growth.moments(), DYNARE["first"])
    assert_moments(growth.moments(hp=1600), DYNARE["hp"])
    assert_moments(growth.moments(order=2), DYNARE["second"])
    assert_allclose(growth.moments(order=2).mean, DYNARE["second"]["mean"], rtol=0, atol=1e-9)


def test_variance_decompositions_are_dynares(growth):
    def shares(*arguments):
        return growth.variance_decomposition(*arguments)["share"].to_numpy().reshape(7, 2)

    assert_allclose(shares(), DYNARE["first"]["shares"], atol=1e-6)
    assert_allclose(shares([4]), 100 * np.array(DYNARE["horizon4"]), atol=1e-6)
    assert_allclose(shares([math.inf], 1600), DYNARE["hp"]["shares"], atol=1e-6)


@pytest.mark.parametrize("hp", [None, 1600])
def test_the_square_of_an_autoregression_has_the_moments_of_another(hp):
    # With x of persistence 0.8 and variance v, x^2 has mean v, variance 2 v^2 and persistence 0.64.
    v = 0.25 / (1 - 0.64)
    squared = small("x y", "x = 0.8*x(-1) + e; y = x^2;").moments(order=2, hp=hp)
    twin = small("y", f"y = 0.64*y(-1) + {2 * v * math.sqrt(2 * (1 - 0.64**2))}*e;").moments(hp=hp)
    assert squared.mean["y"] == pytest.approx(v)
    assert_allclose(squared.table().loc["y"].iloc[1:], twin.table().loc["y"].iloc[1:], atol=1e-10)


def test_a_model_without_states_has_a_second_order():
    moments = small("y p", "y = exp(e); p = y(+1);").moments(order=2)
    assert_allclose(moments.mean, 1.125)
    assert_allclose(moments.sd, [math.sqrt(0.25 + 0.25**2 / 2), 0])


@pytest.mark.parametrize("order", [1, 2])
def test_a_unit_root_takes_the_moments_of_the_level_only(order):
    moments = small("p pi", "p = p(-1) + pi; pi = 0.6*pi(-1) + e;").moments(order)
    assert np.isnan([moments.sd["p"], moments.mean["p"]]).all()
    assert moments.sd["pi"] == pytest.approx(0.5 / 0.8)


def test_the_cycle_of_a_random_walk_has_the_variance_of_its_filtered_step():
    step = hpfilter(np.repeat([0.0, 0.5], 500), 1600)[0]
    assert small("p", "p = p(-1) + e;").moments(hp=1600).sd["p"] == pytest.approx(np.linalg.norm(step))


def test_the_sample_filter_is_statsmodels():
    values = np.random.default_rng(0).standard_normal((80, 1)).cumsum(axis=0)
    assert_allclose(hp_cycle(values, 1600)[:, 0], hpfilter(values[:, 0], 1600)[0], atol=1e-9)


def test_simulated_moments_approach_the_theoretical_ones(growth):
    samples = growth.simulate(4000, order=2, samples=25, burn=300, seed=1)
    each, exact = [sample_moments(sample, hp=1600) for sample in samples], growth.moments(2, hp=1600)
    average = average_moments(each)
    for name in ("mean", "sd"):
        error = np.std([getattr(moments, name) for moments in each], axis=0) / 5
        assert (abs(getattr(average, name) - getattr(exact, name)) < 4 * error).all()
    assert_allclose(average.autocorrelation, exact.autocorrelation, atol=0.02)
    assert growth.simulate(4000, order=2, burn=300, seed=1)[0].to_numpy() == pytest.approx(
        samples[0].to_numpy()
    )


def test_a_hundred_variables_keep_the_means_that_each_has_alone():
    model = model_from_text("""
        @#for i in 1:50
        var x@{i} p@{i}; varexo e@{i};
        model; x@{i} = @{i / 60}*x@{i}(-1) + e@{i}; p@{i} = 0.9*p@{i}(+1) + x@{i}^2; end;
        shocks; var e@{i} = 1; end;
        @#endfor
    """)
    assert_allclose(model.moments(order=2).mean.iloc[1::2], 10 / (1 - (np.arange(1, 51) / 60) ** 2))


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda model: model.impulse_responses(order=3), "Choose 1 or 2"),
        (lambda model: model.impulse_responses(0), "one or more"),
        (lambda model: model.moments(hp=-1), "1600 is usual"),
        (lambda model: model.simulate(10**9), "cannot be simulated"),
        (lambda model: sample_moments(model.simulate(4)[0]), "too few"),
        (lambda model: model.variance_decomposition([1.5]), "whole number"),
        (lambda model: model.variance_decomposition([4], hp=1600), "two-sided"),
    ],
)
def test_a_request_that_makes_no_sense_is_refused(growth, ask, message):
    with pytest.raises(PrismError, match=message):
        ask(growth)


def test_an_infinite_second_derivative_names_its_equation():
    with pytest.raises(SolutionError, match=r"'y = x\^1.5'.*second derivative"):
        small("x y", "x = e; y = x^1.5;").solve_second_order()
