"""The full open economy on simulated data: a posterior evaluation against Dynare's, loading, and memory.

python benchmarks/ctw_open.py
"""

import os

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")

import json
import resource
import subprocess
import sys
import tempfile
import time

import numpy as np
import pandas as pd
from likelihood import AGREEMENT, median_seconds
from peers import dynare_installed, dynare_likelihoods

from prism.estimation.estimate import posterior_parts
from prism.estimation.simulation import simulate_observables
from prism.estimation.target import Target
from prism.models.loading import load_model

CALLS, PEER_CALLS = 500, 30
QUARTERS = pd.period_range("1995Q1", "2009Q2", freq="Q")  # as many as the paper has

# From starting Python to a solved model and one evaluation of its likelihood
LOAD = """
import pandas as pd
from prism.estimation.likelihood import Likelihood
from prism.models.loading import load_model

model = load_model("ctw-open")
model.solve()
free = list(model.file.priors)
data = pd.DataFrame([model.steady_state()[model.observables]] * 58)
assert Likelihood(model, data, free)([model.parameters[free].to_numpy()])[0] > -1e9
"""


def time_loading() -> dict[str, float]:
    """The first load finds no compiled code."""
    seconds = []
    with tempfile.TemporaryDirectory() as cache:
        for _ in range(4):
            start = time.perf_counter()
            subprocess.run(
                [sys.executable, "-c", LOAD], env=os.environ | {"NUMBA_CACHE_DIR": cache}, check=True
            )
            seconds.append(time.perf_counter() - start)
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return {"first_load_s": seconds[0], "later_load_s": float(np.median(seconds[1:])), "peak_gb": peak / 1e9}


def time_evaluation() -> dict[str, float]:
    # Our likelihood skips the equations of the bargaining set, so Dynare is spared them too.
    model = load_model("ctw-open", defines={"wage_bounds": "0"})
    data = simulate_observables(model, QUARTERS)
    target = Target(*posterior_parts(model, data))
    centre = target.points(model.parameters[target.names].to_numpy()[None])
    # Small steps, since the foreign VAR is close to a unit root.
    points = centre + 0.005 * np.random.default_rng(0).standard_normal((CALLS, len(target.names)))
    ours = median_seconds(target.evaluate, points[:, None])
    if not dynare_installed():
        print("Dynare is not installed: apt-get install dynare", file=sys.stderr)
        return {"prism_ms": 1e3 * ours}
    values = target.values(points[:PEER_CALLS])
    logs, theirs = dynare_likelihoods(model, data, values)
    gap = np.abs(logs - posterior_parts(model, data)[1](values)).max()
    return {
        "prism_ms": 1e3 * ours,
        "dynare_ms": 1e3 * theirs,
        "vs_dynare": theirs / ours,
        "gap_to_dynare": gap,
    }


def main() -> None:
    result = time_loading() | time_evaluation()
    print(json.dumps({"model": "ctw-open", "data": "simulated", **result}))
    if not result.get("gap_to_dynare", 0) < AGREEMENT:
        sys.exit(f"The likelihoods differ by more than {AGREEMENT}.")


if __name__ == "__main__":
    main()
