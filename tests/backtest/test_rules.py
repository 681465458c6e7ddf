"""The VAR, the naive rules and the scores, on simulated data, against statsmodels and closed forms."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats
from statsmodels.tsa.ar_model import AutoReg

from prism.backtest.forecasting import LEVELS, with_year
from prism.backtest.learning import learnt_pool
from prism.backtest.naive import autoregression, random_walk
from prism.backtest.remedies import end_point_shift
from prism.backtest.scores import diebold_mariano, error_table, measure, score_table
from prism.errors import DataError
from prism.recipes.dataset import ReportedVariable
from prism.signals.bvar import fit_bvar, simulate

QUARTERS = pd.period_range("1970Q1", periods=160, freq="Q")
AHEAD = pd.period_range(QUARTERS[-1] + 1, periods=4)
ALL, UNKNOWN = np.ones(160, dtype=bool), np.full((4, 2), np.nan)


@pytest.fixture(scope="module")
def values():
    y = np.random.default_rng(0).multivariate_normal([1, 0], [[1, 0.6], [0.6, 1]], 160)
    for t in range(1, 160):
        y[t] += np.array([[0.7, 0.1], [-0.2, 0.5]]) @ y[t - 1]
    return y


def variable(values, transform="level", quarters=QUARTERS):
    return ReportedVariable("y", "Y", "", "y", pd.Series(values, quarters), transform)


def test_a_loose_prior_gives_least_squares(values):
    bvar, theirs = fit_bvar(values, ALL, np.ones(2), 2, 1e5), sm.tsa.VAR(values).fit(2)
    paths = simulate(bvar, values[-2:], UNKNOWN, UNKNOWN, 4000, 0)
    assert paths[0] == pytest.approx(theirs.forecast(values[-2:], 4), abs=1e-6)
    assert paths[1:, 3].var(axis=0) == pytest.approx(np.diag(theirs.mse(4)[3]), rel=0.08)


def test_the_prior_is_minnesotas_dummy_observations(values):
    X, Y = np.column_stack([values[1:-1], values[:-2], np.ones(158)]), values[2:]
    sizes = [np.sqrt(AutoReg(values[:, i], 2).fit().sigma2) for i in range(2)]
    dummies = np.diag(np.r_[np.kron([1, 2], sizes) / 0.1, 0])
    outcomes = dummies[:, :2] * [1.0, 0.0]
    expected = sm.OLS(np.vstack([Y, outcomes]), np.vstack([X, dummies])).fit().params
    assert fit_bvar(values, ALL, np.array([1.0, 0.0]), 2, 0.1).coefficients == pytest.approx(
        expected, abs=1e-6
    )


def test_a_known_value_moves_the_others_by_their_regression_on_it(values):
    bvar, known = fit_bvar(values, ALL, np.ones(2), 1, 0.3), UNKNOWN.copy()
    free = simulate(bvar, values[-1:], UNKNOWN, UNKNOWN, 5, 0)[0]
    known[0, 0] = free[0, 0] + 1
    held = simulate(bvar, values[-1:], known, 0 * known, 5, 0)
    impact = bvar.covariance[0] / bvar.covariance[0, 0]
    assert held[:, 0, 0] == pytest.approx(known[0, 0])
    assert held[0, :2] - free[:2] == pytest.approx(np.array([impact, impact @ bvar.coefficients[:2]]))


def test_a_short_sample_is_refused(values):
    with pytest.raises(DataError, match="24 complete quarters"):
        fit_bvar(values[:20], ALL[:20], np.ones(2), 2, 0.3)


def test_the_autoregression_is_statsmodels(values):
    ours = autoregression(variable(values[:, 0]), AHEAD, np.zeros((1, 4)))[0]
    assert ours == pytest.approx(AutoReg(values[:, 0], 4).fit().forecast(4))


def test_the_random_walk_and_its_past_errors(values):
    y = values[:, 0]
    assert random_walk(variable(y, "growth"), AHEAD, np.zeros((1, 4)))[0] == pytest.approx(y[-4:].mean())
    spread = random_walk(variable(y), AHEAD, np.eye(4)) - y[-1]
    assert np.square(spread[:, 3]).sum() == pytest.approx(np.mean((y[4:] - y[:-4]) ** 2))


def test_the_vacancy_end_point_is_the_filter_run_on_extended_data(values):
    logs = values[:, 0].cumsum()
    cycle, trend = sm.tsa.filters.hpfilter(logs, 100_000)
    ahead = trend[-1] + (trend[-1] - trend[-2]) * np.arange(1, 41) + AutoReg(cycle, 4).fit().forecast(40)
    expected = sm.tsa.filters.hpfilter(np.r_[logs, ahead], 100_000)[0][:160]
    shift = end_point_shift(pd.Series(cycle, QUARTERS, name="vacancies")).to_frame()
    assert cycle - shift["vacancies"].to_numpy() == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("z", [-2.0, 0.3, 1.2])
def test_scores_of_a_normal_forecast(z):
    quantiles = 2 * stats.norm.ppf(LEVELS)[:, None]
    error, crps, pit, *inside = measure(np.zeros(1), quantiles, np.array([2 * z]))[0]
    exact = 2 * (z * (2 * stats.norm.cdf(z) - 1) + 2 * stats.norm.pdf(z) - np.pi**-0.5)
    assert (error, inside) == (-2 * z, [abs(z) < 0.994, abs(z) < 1.645])
    assert (crps, pit) == pytest.approx((exact, stats.norm.cdf(z)), abs=0.0026)


def test_diebold_mariano_is_a_corrected_t_test(values):
    own, other = values.T
    assert diebold_mariano(own, other, 1) == pytest.approx(tuple(stats.ttest_rel(own**2, other**2)))
    robust = {"maxlags": 3, "kernel": "uniform", "use_correction": False}
    t = sm.OLS(own**2 - other**2, np.ones(160)).fit(cov_type="HAC", cov_kwds=robust).tvalues[0]
    assert diebold_mariano(own, other, 4)[0] == pytest.approx(t * np.sqrt((160 + 1 - 8 + 12 / 160) / 160))
    assert np.isnan(diebold_mariano(own[:5], other[:5], 1)).all()


def test_horizon_4q():
    rates = np.array([0.0, 0.0, 0.0, 46.41, 9.0])
    assert (with_year(rates, True)[-1], with_year(rates, False)[-1]) == pytest.approx((10, 46.41))


def test_errors_are_dated_from_the_origin_and_leave_out_the_pandemic():
    quarters = pd.period_range("2019Q1", periods=16, freq="Q")
    outcome, forecast = variable(np.arange(16.0), quarters=quarters), np.zeros((201, 10))
    forecasts = {origin: {"zero y": forecast} for origin in quarters[:2]}
    scores = score_table(error_table(forecasts, [outcome])).set_index("horizon")
    assert scores["n"].to_dict() == {"0": 2, "1": 2, "2": 2, "3": 1, "4q": 1}
    assert tuple(scores.loc["1", ["rmse", "bias"]]) == pytest.approx((2.5**0.5, -1.5))
    assert (score_table(error_table(forecasts, [outcome], with_pandemic=True))["n"] == 2).all()


def test_the_learnt_pool_weighs_only_errors_that_were_known():
    def arrays(model, var):
        rows = {"dsge_with_errors y": model, "bvar_nowcast y": var}
        return {"published y": np.zeros(60), **{key: np.full((2, 10), value) for key, value in rows.items()}}

    forecasts = dict.fromkeys(QUARTERS[:4], arrays(1.0, 2.0)) | dict.fromkeys(
        QUARTERS[4:12], arrays(10.0, 0.0)
    )
    assert learnt_pool(forecasts, QUARTERS[6], variable(np.zeros(160)))[0, 0] == 5
    assert learnt_pool(forecasts, QUARTERS[7], variable(np.zeros(160)))[0, 0] == pytest.approx(8)
