"""Writes growth.json: `python -m tests.models.dynare_results.make_growth`."""

import json
from pathlib import Path

from tests.dynare import run_dynare

HERE = Path(__file__).parent
COMMANDS = """
stoch_simul(order=1, irf=0, ar=2, conditional_variance_decomposition=[1 4 12]) c k y a g q welfare;
r.first = struct('variance', oo_.var, 'lag2', diag(oo_.autocorr{2}), 'shares', oo_.variance_decomposition);
r.horizon4 = squeeze(oo_.conditional_variance_decomposition(:, 2, :));
stoch_simul(order=1, irf=0, ar=2, hp_filter=1600, filtered_theoretical_moments_grid=4096) c k y a g q welfare;
r.hp = struct('variance', oo_.var, 'lag2', diag(oo_.autocorr{2}), 'shares', oo_.variance_decomposition);
options_.hp_filter = 0;
stoch_simul(order=2, pruning, irf=0, ar=2) c k y a g q welfare;
r.second = struct('mean', oo_.mean, 'variance', oo_.var, 'lag2', diag(oo_.autocorr{2}));
r.shocks = 0.1 * [sin(1:30); cos(2 * (1:30))]';
verbatim;
start = repmat(oo_.dr.ys, 1, M_.maximum_lag);
path = simult_(M_, options_, start, oo_.dr, r.shocks, 2);
r.path = path(1:7, 2:end)';
impulse = zeros(12, 2);
quiet = simult_(M_, options_, start, oo_.dr, impulse, 2);
factor = chol(M_.Sigma_e);
impulse(1, :) = factor(1, :);
path = simult_(M_, options_, start, oo_.dr, impulse, 2) - quiet;
r.response = path(1:7, 2:end)';
end;
"""

if __name__ == "__main__":
    results = run_dynare((HERE.parent / "growth.mod").read_text() + COMMANDS, "r")
    (HERE / "growth.json").write_text(json.dumps(results) + "\n")
