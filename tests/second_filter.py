"""statsmodels' Kalman filter and smoother, as a second opinion."""

import numpy as np
from statsmodels.tsa.statespace.kalman_smoother import KalmanSmoother


def bound_smoother(data, design, mean, noise, transition, selection, shock_covariance):
    smoother = KalmanSmoother(data.shape[1], len(transition), selection.shape[1], tolerance=0)
    smoother.bind(np.array(data, dtype=float, order="C"))
    smoother["design"], smoother["obs_intercept"], smoother["obs_cov"] = design, mean, noise
    smoother["transition"], smoother["selection"], smoother["state_cov"] = (
        transition,
        selection,
        shock_covariance,
    )
    smoother.initialize_stationary()
    return smoother


def smoother_for(model, data):
    """In the usual form, as Dynare has it: the state is the lagged and the observed variables."""
    solution = model.solve()
    observed = [solution.variables.index(name) for name in model.observables]
    kept = sorted({*solution.states, *observed})
    transition = np.zeros((len(solution.labels), len(solution.labels)))
    transition[:, solution.states] = solution.G
    errors = model.covariance_factor(model.observables)
    return bound_smoother(
        data[model.observables].to_numpy(),
        np.eye(len(transition))[np.ix_(observed, kept)],
        model.steady_state()[model.observables].to_numpy(),
        errors @ errors.T,
        transition[np.ix_(kept, kept)],
        solution.H[kept],
        solution.shock_factor @ solution.shock_factor.T,
    )
