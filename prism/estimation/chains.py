"""Adaptive Metropolis chains. Proposals are learnt in a warm-up and then frozen."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.special import logsumexp

from prism.estimation.convergence import effective_draws, r_hats
from prism.estimation.mixture import Mixture, blend, cover_tails, draw, fit_mixture
from prism.estimation.moves import Moves, Population, Tempered, move
from prism.estimation.nuts import State, Transition
from prism.estimation.target import Target
from prism.estimation.workers import Workers
from prism.numerics.arrays import Array

CHAINS = 16
_BLOCK = 250  # steps between looks at the diagnostics
_PATHS, _DOUBLINGS, _STEP = (
    2,
    3,
    0.9,
)  # paths of NUTS in a block, their depth, and their step in one dimension
_R_HAT_GOAL = 1.02

Report = Callable[[float], None]


def r_hat_goal(effective_draws: int) -> float:
    """Even chains that have mixed have an R-hat of about 1 + 16 / draws, so fewer draws must allow more."""
    return float(np.clip(1 + 20 / effective_draws, _R_HAT_GOAL, 1.04))


def scatter(
    target: Target, modes: Mixture, start: Array, count: int, rng: np.random.Generator, workers: Workers
) -> Population:
    """Chains start scattered over the modes; those that land where there is no solution start at `start`."""
    points = np.vstack([draw(modes, 4 * count, rng), np.tile(start, (count, 1))])
    scattered = Tempered(target).populate(points, workers)
    chosen = np.flatnonzero(np.isfinite(scattered.log_posterior))[:count]
    return Population(*(part[chosen] for part in scattered))


def warm_up(
    target: Target,
    modes: Mixture,
    start: Array,
    rounds: int,
    rng: np.random.Generator,
    workers: Workers,
    report: Report,
) -> tuple[Population, Moves]:
    density, population = Tempered(target), scatter(target, modes, start, CHAINS, rng, workers)
    moves, traces = Moves(modes), []
    for done in range(rounds):
        for _ in range(2):
            population, trace, moves = move(density, moves, population, _BLOCK // 2, rng, workers)
            traces.append(trace[:, ::2])
        recent = np.concatenate(traces[max(1, len(traces) // 4) :], axis=1)
        # The modes stay in the proposal, so that one the chains have left can still be reached.
        fitted = fit_mixture(recent.reshape(-1, len(start)), rng, modes)
        moves = replace(moves, mixture=blend([fitted, modes], [0.95, 0.05]))
        if target.score and done >= rounds // 2:
            moves = replace(moves, mixture=cover_tails(moves.mixture, recent.reshape(-1, len(start))))
        report((done + 1) / rounds)
    return population, moves


def sample(
    target: Target,
    population: Population,
    moves: Moves,
    wanted: int,
    max_steps: int,
    rng: np.random.Generator,
    workers: Workers,
    report: Report,
    r_hat: float = _R_HAT_GOAL,
) -> Array:
    """Thinned draws of the values, as (chains, draws, parameters): `wanted` effective ones if it can."""

    def advance() -> Array:
        nonlocal population
        pieces, traces = _PATHS if target.score else 1, []
        for _ in range(pieces):
            population, trace, _ = move(Tempered(target), moves, population, _BLOCK // pieces, rng, workers)
            traces.append(trace)
            if target.score:
                seeds, follow = (
                    rng.integers(2**63, size=CHAINS),
                    partial(_follow_gradient, target, moves.mixture),
                )
                population = Population(*workers.map_rows(follow, seeds, population.points))
        return np.concatenate(traces, axis=1)

    return run_until(target, advance, wanted, max_steps, report, r_hat)


def _follow_gradient(target: Target, mixture: Mixture, seeds: Array, starts: Array) -> tuple[Array, ...]:
    """A short path of NUTS. It frees a chain from a tail that the mixture is too thin to cover."""
    factor, points = mixture.factors[mixture.weights.argmax()], np.array(starts)
    for point, seed in zip(points, seeds, strict=True):
        path = Transition(target.gradient, factor, _STEP / len(point) ** 0.25, np.random.default_rng(seed))
        with np.errstate(over="ignore", invalid="ignore"):  # a path that diverges may overflow
            point[:] = path.draw(State(point, *target.gradient(point)), _DOUBLINGS).point
    return points, *target.evaluate(points)


def run_until(
    target: Target,
    advance: Callable[[], Array],
    wanted: int,
    max_steps: int,
    report: Report,
    r_hat: float = _R_HAT_GOAL,
) -> Array:
    """As `sample`, for any chains. `advance` gives their next block of points."""
    traces, blocks = [advance()], 0
    count, block, _ = traces[0].shape
    keep = max(4000, 4 * wanted) // count
    while True:
        traces += [advance() for _ in range(blocks)]
        steps = block * len(traces)
        kept = np.concatenate(traces, axis=1)[:, np.linspace(0, steps - 1, min(keep, steps)).astype(int)]
        values = target.values(kept.reshape(-1, kept.shape[2])).reshape(kept.shape)
        share = float(np.nan_to_num(effective_draws(values)).min()) / wanted
        report(min(1.0, max(share, steps / max_steps)))
        if steps >= max_steps or (share >= 1 and r_hats(values).max() < r_hat):
            return values
        needed = len(traces) * (1 / max(share, 0.4) - 1)
        blocks = int(np.clip(np.ceil(needed), 1, np.ceil((max_steps - steps) / block)))


def importance_evidence(
    target: Target, mixture: Mixture, count: int, rng: np.random.Generator, workers: Workers
) -> tuple[float, float]:
    """The log marginal likelihood by importance sampling, and its Monte Carlo error."""
    _, proposal, posterior = Tempered(target, reference=mixture).populate(draw(mixture, count, rng), workers)
    estimate = float(logsumexp(posterior - proposal) - np.log(count))
    return estimate, float(np.exp(posterior - proposal - estimate).std() / np.sqrt(count))
