"""Dynare's first-order responses, beside ours."""

import numpy as np

# The decision rule, because Dynare keeps only the responses that a file asks for.
RULE = (
    "struct('names', {M_.endo_names(oo_.dr.order_var)}, 'steady', oo_.dr.ys(oo_.dr.order_var), "
    "'first', M_.nstatic, 'G', oo_.dr.ghx(:), 'H', oo_.dr.ghu(:), 'covariance', M_.Sigma_e(:))"
)


def largest_gap(model, rule, periods=20):
    """Over steady states and responses. The variables that either program adds are left out."""
    n, k = len(rule["names"]), len(model.shocks)
    G, H = (np.reshape(rule[name], (n, -1), order="F") for name in "GH")
    path = [H @ np.linalg.cholesky(np.reshape(rule["covariance"], (k, k)) + 1e-30 * np.eye(k))]
    for _ in range(periods - 1):
        path.append(G @ path[-1][rule["first"] :][: G.shape[1]])
    shared = [name for name in model.variables if name in rule["names"]]
    assert len(shared) == len(model.variables) - len(model.file.added)
    theirs, ours = ([names.index(name) for name in shared] for names in (rule["names"], model.variables))
    responses = model.impulse_responses(periods)["value"].to_numpy().reshape(k, -1, periods).T
    steady = model._solved(1).steady_state[ours] - np.array(rule["steady"])[theirs]
    return max(np.abs(responses[:, ours] - np.array(path)[:, theirs]).max(), np.abs(steady).max())
