"""Writes estimated.json: `python -m tests.models.dynare_results.make_estimated`."""

import json
from pathlib import Path

from tests.dynare import run_dynare
from tests.models.estimated import CASES, made_up_data

ESTIMATION = """
estimation(datafile=made_up, order=1, mode_compute=0, mh_replic=0, plot_priors=0, prior_trunc=0, smoother,
           forecast=4, kalman_tol=1e-13, consider_only_observed, {options});
verbatim;
x = get_all_parameters(estim_params_, M_);
b = bayestopt_;
options_.qz_criterium = 1 + 1e-6;
r.prior = priordens(x, b.pshape, b.p6, b.p7, b.p3, b.p4, 1);
B = prior_bounds(b, 0);
r.posterior = -dsge_likelihood(x, dataset_, dataset_info, options_, M_, estim_params_, b, B, oo_);
r.shocks = oo_.SmoothedShocks;
r.forecast = oo_.forecast.Mean;
end;
"""

if __name__ == "__main__":
    script = "".join(f"{name} = {values.tolist()}';\n" for name, values in made_up_data().items())
    results = {
        name: run_dynare(text + ESTIMATION.format(options=options), "r", {"made_up.m": script})
        for name, (text, options) in CASES.items()
    }
    Path(__file__).with_name("estimated.json").write_text(json.dumps(results) + "\n")
