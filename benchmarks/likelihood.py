"""One posterior evaluation on one thread: prism, Dynare, and statsmodels' filter alone.

python benchmarks/likelihood.py [MODEL]
"""

import os

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")

import json
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from peers import benchmark_data, dynare_installed, dynare_likelihoods

from prism.estimation.estimate import posterior_parts
from prism.estimation.likelihood import Likelihood
from prism.estimation.target import Target
from prism.models.loading import load_model
from prism.models.reduction import without_reporting_block
from tests.second_filter import smoother_for

CALLS, PEER_CALLS = 2000, 60
AGREEMENT = 1e-6


def median_seconds(call: Callable[[Any], object], arguments: Sequence[Any]) -> float:
    call(arguments[0])
    times = []
    for argument in arguments:
        start = time.perf_counter()
        call(argument)
        times.append(time.perf_counter() - start)
    return float(np.median(times))


def main(name: str = "prism2") -> None:
    model = load_model(name)
    data, origin = benchmark_data(model)
    priors, likelihood = posterior_parts(model, data)
    target = Target(priors, likelihood)
    centre = target.points(np.array([[model.calibration[prior.name] for prior in priors]]))
    points = centre + 0.05 * np.random.default_rng(0).standard_normal((CALLS, len(priors)))
    values = target.values(points[:PEER_CALLS])
    logs = likelihood(values)

    # One call a parameter vector, with its prior, as a user of the library would make it.
    ours = median_seconds(target.evaluate, points[:, None])
    longer = Target(priors, Likelihood(model, pd.concat([data] * 10), target.names))
    result = {
        "model": model.name,
        "data": origin,
        "prism_ms": 1e3 * ours,
        "ten_times_the_quarters": median_seconds(longer.evaluate, points[:300, None]) / ours,
    }
    gaps = {"plain_filter": np.abs(Likelihood(model, data, target.names, tolerance=0)(values) - logs).max()}

    lean = replace(model, file=without_reporting_block(model.file, model.observables))
    filters = [
        smoother_for(lean.with_parameters(dict(zip(target.names, row, strict=True))), data) for row in values
    ]
    gaps["statsmodels"] = np.abs([each.loglike() for each in filters] - logs).max()
    theirs = median_seconds(lambda each: each.loglike(), filters * 5)
    result |= {
        "statsmodels_ms": 1e3 * theirs,
        "vs_statsmodels": theirs / ours,
        "dynare_ms": None,
        "vs_dynare": None,
    }
    if dynare_installed():
        dynare_logs, theirs = dynare_likelihoods(model, data, values)
        gaps["dynare"] = np.abs(dynare_logs - logs).max()
        result |= {"dynare_ms": 1e3 * theirs, "vs_dynare": theirs / ours}
    else:
        print("Dynare is not installed: apt-get install dynare", file=sys.stderr)
    print(json.dumps(result | {f"gap_to_{peer}": gap for peer, gap in gaps.items()}))
    if not max(gaps.values()) < AGREEMENT:
        sys.exit(f"The likelihoods differ by more than {AGREEMENT}.")


if __name__ == "__main__":
    main(*sys.argv[1:])
