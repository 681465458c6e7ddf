"""A cheap posterior for one origin: the modes from a few starts, then importance resampling around them."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd

from prism.errors import EstimationError
from prism.estimation.choice import choose_sampler
from prism.estimation.estimate import posterior_parts
from prism.estimation.mixture import draw, log_densities
from prism.estimation.modes import find_modes, laplace_mixture
from prism.estimation.target import Target, draw_values
from prism.estimation.workers import Workers
from prism.models.model import Model

STARTS, TRIES, PROPOSALS, DRAWS = 3, 300, 2000, 200


def quick_draws(
    model: Model, observables: pd.DataFrame, seed: int, scale_pandemic: bool = True
) -> pd.DataFrame:
    """The starts are the likeliest of some prior draws: the file's own values come from later data."""
    if not model.file.priors:
        return pd.DataFrame(index=range(DRAWS))
    priors, likelihood = posterior_parts(model, observables, scale_pandemic)
    _, score = choose_sampler("auto", [prior.name for prior in priors], likelihood, quick=True)
    target, rng = Target(priors, likelihood, score), np.random.default_rng(seed)
    tries = target.points(draw_values(priors, TRIES, rng))
    log_posteriors = target.evaluate(tries)[1]
    best = [
        row for row in np.argsort(-log_posteriors, kind="stable")[:STARTS] if np.isfinite(log_posteriors[row])
    ]
    if not best:
        raise EstimationError(
            f"{model.name} has no unique solution at any of {TRIES} draws from its priors. Narrow them."
        )
    with ThreadPoolExecutor(1) as executor:
        mixture = laplace_mixture(find_modes(target, tries[best], Workers(executor, 1)))
    points = draw(mixture, PROPOSALS, rng)
    logs = target.evaluate(points)[1] - log_densities(mixture, points)
    weights = np.exp(logs - logs.max())
    # Truncated (Ionides, 2008), so that a few proposals cannot take all the weight.
    weights = np.minimum(weights, weights.mean() * np.sqrt(PROPOSALS))
    rows = rng.choice(PROPOSALS, DRAWS, p=weights / weights.sum())
    return pd.DataFrame(target.values(points[rows]), columns=target.names)
