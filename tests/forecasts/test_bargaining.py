"""The bargaining set of the search models. All data here are simulated."""

import io

import numpy as np
import pandas as pd
import pytest

from prism.fit import Fit
from prism.forecasts.bargaining import bargaining_history, bargaining_set
from prism.models.loading import load_model
from prism.recipes.dataset import Dataset
from tests.commands import prism

QUARTERS = pd.period_range("1995Q1", "2009Q2", freq="Q", name="quarter")


@pytest.fixture(scope="module")
def model():
    return load_model("ctw-open")


@pytest.fixture(scope="module")
def truth(model):
    return model.simulate(len(QUARTERS), seed=3)[0].set_axis(QUARTERS)


@pytest.mark.parametrize("cohort", range(4))
def test_the_steady_bounds_leave_no_surplus_in_the_sums_of_appendix_b_4_6(model, cohort):
    v, row = model.values, bargaining_set(model).loc[cohort]
    kept, hours, left = 1 - v["layoffs"] / 100, v["hours"] / v["L"], 4 - cohort
    profit = (v["wbar"] * v["H"] / v["hours"] - row["ceiling"]) * hours - v["hiring_costs"] / v["L"]
    agency = sum(v["beta"] ** j * profit * kept for j in range(left)) + v["beta"] ** left * v["agency_0"]
    assert agency == pytest.approx(0, abs=1e-12)

    toil = v["A_L"] * hours ** (1 + v["sigma_L"]) / (1 + v["sigma_L"]) / v["psi"]
    future = v["beta"] * (v["survival"] - v["finding"]) * v["worker_0"]
    assert row["floor"] * hours * v["take_home"] - toil + future == pytest.approx(v["benefit"])


def test_the_percentages_are_those_of_a_long_simulation(model):
    wild = model.with_parameters({f"stderr_{e}": 3 * model.values[f"stderr_{e}"] for e in model.shocks})
    table, sample = bargaining_set(wild), pd.concat(wild.simulate(1000, samples=150, burn=300))
    for j in range(4):
        below, above = (
            sample[f"wage_{j}"] < sample[f"floor_{j}"],
            sample[f"wage_{j}"] > sample[f"ceiling_{j}"],
        )
        assert 100 * below.mean() == pytest.approx(table.at[j, "percent_below"], abs=1)
        assert 100 * above.mean() == pytest.approx(table.at[j, "percent_above"], abs=1)
    assert table[["percent_below", "percent_above"]].max().min() > 3


def test_the_smoothed_history_finds_the_simulated_breaches(model, truth):
    table = bargaining_history(Fit(model, Dataset.from_frame(truth[model.observables]), draws=2))
    found = table[table["cohort"] == 1].set_index("quarter")
    room = truth["ceiling_1"] - truth["wage_1"]
    assert np.corrcoef(found["ceiling"] - found["wage"], room)[0, 1] > 0.95
    clear = room.abs() > 0.3 * room.std()
    assert (room[clear] < 0).any()
    assert list(found["inside"][clear]) == list(room[clear] > 0)


def test_the_command_gives_the_risk_or_the_quarters(model, truth):
    assert "above what agencies accept" in " ".join(prism("model", "bargaining", "ctw-open").err.split())
    truth[model.observables].to_csv("simulated.csv")
    outcome = prism("model", "bargaining", "ctw-open", "--data", "simulated.csv", "--csv")
    table = pd.read_csv(io.StringIO(outcome.out))
    assert len(table) == 4 * len(QUARTERS)
    assert all(quarter in outcome.err for quarter in table["quarter"][~table["inside"]])
    assert "outside the bargaining set" in outcome.err


def test_a_model_without_cohorts_is_refused():
    outcome = prism("model", "bargaining", "ctw-open-baseline")
    assert outcome.code
    assert "has no bargaining set" in outcome.err
