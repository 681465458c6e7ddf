"""Whole estimations: the default, its update, SMC, one core against two, and Dynare's sampler.

python benchmarks/estimation.py [--model MODEL] [--smc] [--dynare-steps N]
"""

import argparse
import json
import time
from typing import Any

import numpy as np
import pandas as pd
from peers import benchmark_data, dynare_installed, dynare_metropolis

from prism.estimation.convergence import effective_draws
from prism.estimation.estimate import estimate_posterior, posterior_parts
from prism.estimation.options import EstimationOptions
from prism.estimation.posterior import Posterior
from prism.models.loading import load_model
from prism.models.model import Model


def timed(
    model: Model, data: pd.DataFrame, seed: int, previous: Posterior | None = None, **options: Any
) -> tuple[Posterior, float]:
    start = time.perf_counter()
    posterior = estimate_posterior(
        model, data, seed=seed, options=EstimationOptions(**options), previous=previous
    )
    return posterior, time.perf_counter() - start


def describe(posterior: Posterior, seconds: float) -> dict[str, Any]:
    return {
        "sampler": posterior.sampler,
        "seconds": seconds,
        "effective_draws": posterior.summary["ess"].min(),
        "r_hat": posterior.summary["r_hat"].max(),
        "log_marginal_likelihood": posterior.log_marginal_likelihood,
        "its_error": posterior.log_marginal_likelihood_error,
    }


def largest_gap(first: Posterior, second: Posterior) -> float:
    """Between two sets of means, in Monte Carlo standard errors."""
    variance = sum(each.summary["sd"] ** 2 / each.summary["ess"] for each in (first, second))
    return float(((first.summary["mean"] - second.summary["mean"]).abs() / np.sqrt(variance)).max())


def dynare_rate(model: Model, data: pd.DataFrame, posterior: Posterior, steps: int) -> float:
    """Effective draws a second. Dynare is given the mode and the covariance around it for nothing."""
    mode, draws = posterior.summary["mode"].to_numpy(), posterior.draws.to_numpy()
    distances = np.square((draws - mode) / draws.std(axis=0)).sum(axis=1)
    chain, seconds = dynare_metropolis(
        model, data, mode, np.cov(draws[distances < np.percentile(distances, 80)].T), steps
    )
    return float(effective_draws(chain[None]).min() / seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--model", default="prism2")
    parser.add_argument("--smc", action="store_true", help="also time sequential Monte Carlo")
    parser.add_argument("--dynare-steps", type=int, default=10_000, help="0 leaves Dynare out")
    arguments = parser.parse_args()
    model = load_model(arguments.model)
    data, origin = benchmark_data(model)
    posterior_parts(model, data)
    # Last quarter's vintage is a quarter shorter, with simulated revisions to its last year.
    earlier = data.iloc[:-1].copy()
    earlier.iloc[-4:, :2] += 0.1 * np.random.default_rng(0).standard_normal((4, 2))
    previous, _ = timed(model, earlier, 3)  # and everything is compiled by now

    full, seconds = timed(model, data, 1, workers=2)
    _, alone = timed(model, data, 1, workers=1)
    updated, update_seconds = timed(model, data, 2, previous, workers=2)
    result = {
        "model": model.name,
        "data": origin,
        "full": describe(full, seconds),
        "two_cores_vs_one": alone / seconds,
        "update": describe(updated, update_seconds) | {"gap_in_errors": largest_gap(full, updated)},
    }
    if arguments.smc:
        particles, smc_seconds = timed(model, data, 1, sampler="smc", workers=2)
        result["smc"] = describe(particles, smc_seconds) | {"gap_in_errors": largest_gap(full, particles)}
    if arguments.dynare_steps and dynare_installed():
        # One core each, and our time includes the search for the modes and the warm-up.
        ours, theirs = (
            full.summary["ess"].min() / alone,
            dynare_rate(model, data, full, arguments.dynare_steps),
        )
        result |= {
            "effective_per_second": ours,
            "dynare_effective_per_second": theirs,
            "vs_dynare": ours / theirs,
        }
    print(json.dumps(result))


if __name__ == "__main__":
    main()
