"""Whole estimations: the default, its update, SMC, one core against two, and Dynare's sampler.

python benchmarks/estimation.py [--model MODEL] [--smc] [--dynare-steps N] [--dynare-scale S]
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
from prism.estimation.sampling import Sampling
from prism.estimation.workers import open_workers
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


def dynare_sampler(model: Model, data: pd.DataFrame, steps: int, scale: float) -> dict[str, float]:
    """Dynare's random walk, given the mode and the inverse Hessian there for nothing."""
    with open_workers() as workers:
        sampling = Sampling(*posterior_parts(model, data), 0, EstimationOptions(), workers)
        mode = sampling.find_modes(32)[0]
    below, centre, above = sampling.target.values(mode.point + 1e-5 * np.array([[-1.0], [0.0], [1.0]]))
    slopes = (above - below) / 2e-5
    chain, seconds = dynare_metropolis(
        model, data, centre, mode.covariance * np.outer(slopes, slopes), steps, scale
    )
    return {
        "acceptance": float(np.diff(chain, axis=0).any(axis=1).mean()),
        "effective_per_second": float(effective_draws(chain[None]).min() / seconds),
        # A short chain measures this roughly, so also the most that any random walk gives on a Gaussian.
        "ideal_per_second": 0.33 / len(centre) * steps / seconds,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--model", default="prism2")
    parser.add_argument("--smc", action="store_true", help="also time sequential Monte Carlo")
    parser.add_argument("--dynare-steps", type=int, default=8000, help="0 leaves Dynare out")
    parser.add_argument("--dynare-scale", type=float, default=0.2, help="mh_jscale; 0.2 is Dynare's default")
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
            dynare_sampler(model, data, arguments.dynare_steps, arguments.dynare_scale),
        )
        result |= {"effective_per_second": ours, "dynare": theirs}
        result |= {
            "vs_dynare": ours / theirs["effective_per_second"],
            "vs_ideal": ours / theirs["ideal_per_second"],
        }
    print(json.dumps(result))


if __name__ == "__main__":
    main()
