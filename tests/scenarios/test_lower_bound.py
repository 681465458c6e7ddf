import numpy as np
import pytest
from scipy.optimize import linprog

from prism import Scenario
from prism.fit import Fit
from prism.forecasts.foresight import FORESIGHT, bound_wedges, response_tables
from prism.forecasts.plan import Impulse, Plan
from prism.forecasts.projection import project
from prism.forecasts.regimes import solve_regimes
from prism.forecasts.reporting import reported_paths
from prism.models.compiler import WEDGE
from prism.models.loading import load_model
from prism.scenarios.rules import with_rule
from tests.scenarios.economies import BETA, KAPPA, NEUTRAL, SD_DEMAND, answer, central, sample, textbook

# Investment that is cheap to adjust and very rigid wages: long spells at the bound have no equilibrium.
FRAGILE = {"xi_s": 0.15, "rho_w": 0.97, "eta": 0.35, "tau": 100, "rho_r": 0.8, "stderr_e_zeta": 0.025}


@pytest.fixture(scope="module")
def fragile():
    return Fit(load_model("prism2").with_parameters(FRAGILE), sample("2019Q2"), draws=50)


def test_a_foreseen_spell_is_the_textbook_backward_recursion():
    gap, inflation, expected = 0.0, 0.0, []
    for _ in range(3):
        gap += inflation + NEUTRAL - 45 * SD_DEMAND
        inflation = BETA * inflation + KAPPA * gap
        expected.insert(0, [gap, inflation, 0])
    result = answer(textbook(), Scenario(spirals=True).shock("e_d", -45, "+1:+3", announced=True))
    path = central(result)[["output_gap", "inflation", "funds_rate"]]
    np.testing.assert_allclose(path[:4], [*expected, [0, 0, NEUTRAL]], atol=1e-10)


@pytest.mark.parametrize("rule", [None, "taylor1993"])
def test_no_simulated_path_is_below_the_bound(us_fit, rule):
    plan = Plan((Impulse("e_zeta", 0, -3.0),), successor=rule and with_rule(us_fit.model, rule))
    rate, gross = us_fit.variable("fed_funds_rate"), us_fit.variable("r")
    projection = project(us_fit.ensemble, [rate, gross], 16, plan)
    paths = reported_paths(projection, rate)
    assert paths.min() == 0.125
    assert (paths < 0.126).mean() > 0.1
    # The rate that households face is held up too, so the path is not merely cut off.
    steady = us_fit.ensemble.steady_states(["r"])[0, 0]
    faced = 400 * (np.log(steady) + reported_paths(projection, gross) / steady - 1)
    np.testing.assert_allclose(faced, paths, atol=1e-8)


def test_the_guesses_fail_only_where_there_is_no_equilibrium(fragile):
    """A linear programme shows that no wedges at all, at any dates, keep the rate from going below."""
    regimes = solve_regimes(fragile.ensemble, None, ["funds_rate"])
    m, k, wedge = len(regimes.states), len(regimes.disturbances), regimes.disturbances.index(WEDGE)
    table, (news,) = response_tables(regimes.responses[0][0], m, k, m + 1, m, np.array([wedge]))
    effects, rng, solved = news[:, -FORESIGHT:].T, np.random.default_rng(0), []
    for shocks in rng.normal(0, 4, (120, len(regimes.shocks))):
        room, wedges = 0.5 + shocks @ table[m : m + len(shocks), -FORESIGHT:], np.empty(FORESIGHT)
        if room.min() < 0:
            solved.append(bound_wedges(room, news, 0, wedges))
            if solved[-1]:
                above = room + effects @ wedges
                assert min(above.min(), wedges.min()) > -1e-9
                assert np.abs(above * wedges).max() < 1e-9
            else:
                assert linprog(np.ones(FORESIGHT), A_ub=-effects, b_ub=room).status == 2
    assert 5 < sum(solved) < len(solved) - 5


def test_without_an_equilibrium_the_bound_still_holds_and_readers_are_told(fragile):
    result = answer(fragile, Scenario().hold("real_gdp_growth", -5, "+1:+3", by="Demand"))
    table = result.table(bands=True).set_index("variable")
    assert table.loc["fed_funds_rate", "p05"].min() == 0.125
    assert np.abs(table.loc["real_gdp_growth", ["p05", "p95"]][:3] + 5).max(axis=None) < 1e-8
    (note,) = result.forecast.notes
    assert "holds as a surprise" in note


def test_spirals_are_set_aside_unless_asked_for(us_fit):
    def worst_gap(**settings):
        plan = Plan((Impulse("e_zeta", 0, -4.0),), **settings)
        return (
            project(us_fit.ensemble, [*us_fit.reported, us_fit.variable("output_gap")], 16, plan)
            .paths[..., -1]
            .min()
        )

    unbounded = worst_gap(lower_bound=False)
    assert worst_gap(spirals=True) < worst_gap() < unbounded


def test_a_long_peg_does_not_ruin_the_means(fragile):
    result = answer(fragile, Scenario().hold("fed_funds_rate", "baseline", "+1:+12"))
    table = result.table(bands=True).set_index("variable")
    assert "agree with the conditions" in result.warnings[-1]
    assert list(result.shocks) == ["e_kappa"]
    rate, jobless = table.loc["fed_funds_rate"][:12], table.loc["unemployment_rate"][:12]
    np.testing.assert_allclose(rate[["p05", "p95"]].T, [rate["baseline"]] * 2, atol=1e-8, rtol=0)
    assert (jobless["scenario"] / jobless["central_scenario"]).between(1, 1.3).all()
