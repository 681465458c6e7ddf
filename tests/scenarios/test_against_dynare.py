"""PRISM-II from the same data to the same paths as Dynare, each doing its own smoothing."""

import numpy as np
import pandas as pd
import pytest

from prism import Scenario
from prism.fit import Fit
from prism.models.loading import load_model
from tests.scenarios.dynare import make
from tests.scenarios.economies import DYNARE, answer, central, data_through_2019

QUARTERS = pd.period_range("2020Q1", periods=make.QUARTERS, freq="Q")


@pytest.fixture(scope="module")
def fit():
    return Fit(load_model("prism2"), data_through_2019(), draws=2)


def reported(fit, name):
    return next((r for r in fit.reported if r.model_variable == name), None) or fit.variable(name)


def largest_gap(fit, result, expected):
    """In reporting units."""
    variables = [reported(fit, name) for name in make.VARIABLES]
    theirs = [v.from_model(expected[v.model_variable].to_numpy(), QUARTERS) for v in variables]
    return np.abs(central(result)[[v.name for v in variables]].to_numpy().T - theirs).max()


def recession(scale, **settings):
    scenario = Scenario(**settings)
    for name, sizes in make.RECESSION.items():
        scenario = scenario.shock(name, scale * np.array(sizes), "+1:+3")
    return scenario


def test_a_conditional_forecast_and_its_shocks(fit):
    scenario, expected = Scenario(), pd.read_csv(DYNARE / "conditional_forecast.csv")
    for name, path in make.HELD.items():
        variable = reported(fit, name)
        values = variable.from_model(np.array(path), QUARTERS[:4])
        scenario = scenario.hold(variable.name, values, "2020Q1:2020Q4", by=make.INSTRUMENTS)
    result = answer(fit, scenario, also=["output_gap", "natural_rate"])
    assert largest_gap(fit, result, expected) < 1e-6
    np.testing.assert_allclose(
        result.shocks[make.INSTRUMENTS], expected[make.INSTRUMENTS][:4], atol=1e-6, rtol=0
    )


@pytest.mark.parametrize(("file", "spirals"), [("occbin.csv", False), ("occbin_spiral.csv", True)])
def test_an_episode_at_the_lower_bound(fit, file, spirals):
    def gap(**settings):
        result = answer(fit, recession(make.EPISODES[file], **settings), also=["output_gap", "natural_rate"])
        return largest_gap(fit, result, expected)

    expected = pd.read_csv(DYNARE / file)
    assert np.isclose(expected["funds_rate"], make.FLOOR).sum() >= 12
    assert gap(spirals=spirals) < 1e-6
    assert gap(lower_bound=False) > 0.5


@pytest.mark.slow
def test_the_kept_episode_is_what_dynare_gives(dynare):
    again = make.occbin_episode(make.EPISODES["occbin.csv"])
    pd.testing.assert_frame_equal(again, pd.read_csv(DYNARE / "occbin.csv"), atol=1e-9, rtol=0)
