"""The VAR on simulated data, against the system that made them and against statsmodels."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.api import VAR

from prism.errors import DataError
from prism.estimation.matching.responses import var_responses
from prism.estimation.matching.var import fit_var
from tests.estimation.known_var import simulate, true_responses


def test_the_known_system_meets_the_assumptions():
    paths = true_responses(500)
    assert_allclose(paths[0, :-1, 0], 0, atol=1e-12)
    assert_allclose(paths.sum(axis=0)[[0, 0, 1], [0, 1, 0]], 0, atol=1e-9)


def test_long_data_give_back_the_three_shocks_and_their_responses():
    data, shocks = simulate(200_000)
    var = fit_var(data.to_numpy(), 2)
    assert (np.diag(np.corrcoef(var.shocks.T, shocks[2:].T), 3) > 0.99).all()
    assert_allclose(var.responses(12), true_responses(12), atol=0.06)


@pytest.mark.parametrize("lags", [1, 2, 4])
def test_all_the_restrictions_hold_together_in_a_short_sample(lags):
    paths = fit_var(simulate(200)[0].to_numpy(), lags).responses(2000)
    lasting = paths.sum(axis=0)
    assert_allclose(lasting[[0, 0, 1], [0, 1, 0]], 0, atol=1e-8)
    assert paths[0, -1, 0] < 0 < lasting[1, 1]
    assert lasting[0, 2] < 0


def test_the_policy_shock_is_that_of_a_recursive_var():
    data = simulate(200)[0].to_numpy()
    theirs, ours = VAR(data).fit(2), fit_var(data, 2)
    factor = np.linalg.cholesky(theirs.sigma_u_mle)
    assert ours.impacts[-1, 0] == pytest.approx(-factor[-1, -1])
    assert_allclose(ours.shocks[:, 0], -np.linalg.solve(factor, theirs.resid.T)[-1], atol=1e-9)


def test_bootstrap_errors_are_the_spread_across_samples():
    errors = var_responses(simulate(1000)[0], periods=6, draws=200).draws.std(axis=0)
    estimates = [var_responses(simulate(1000, seed)[0], periods=6, draws=2).estimate for seed in range(1, 61)]
    varies = errors > 0
    assert np.median(errors[varies] / np.std(estimates, axis=0)[varies]) == pytest.approx(1, abs=0.15)
    assert (~varies).sum() == 11


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda d: d[:50], "too short: it has 50 quarters.* needs 58"),
        (lambda d: d.drop(columns="hours"), "lack hours"),
        (lambda d: d.assign(hours=d.hours.mask(d.index == "1970Q2")), "'hours' has no value in 1970Q2"),
        (lambda d: d.assign(vacancies=0.0), "singular: 'vacancies'"),
        (lambda d: d.assign(vacancies=2 * d.hours - d.inflation + 1), "singular: 'vacancies'"),
    ],
)
def test_unusable_data_are_refused_with_the_cause(spoil, message):
    with pytest.raises(DataError, match=message):
        var_responses(spoil(simulate(200)[0]))
