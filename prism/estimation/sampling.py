"""From priors and a likelihood to a Posterior: by chains, by particles, or by updating an earlier one."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd
from scipy.special import softmax

from prism.errors import EstimationError
from prism.estimation import chains, nuts_chains, smc
from prism.estimation.choice import choose_sampler
from prism.estimation.convergence import effective_draws, r_hats
from prism.estimation.mixture import Mixture, blend, draw, fit_mixture, log_densities
from prism.estimation.modes import Mode, describe_other_mode, find_modes, laplace_mixture, optimise
from prism.estimation.moves import Moves, Population, Tempered
from prism.estimation.options import EstimationOptions
from prism.estimation.posterior import MIN_EFFECTIVE_DRAWS, Posterior
from prism.estimation.priors import Prior, prior_table
from prism.estimation.target import Target, draw_values
from prism.estimation.workers import Workers
from prism.numerics.arrays import Array
from prism.progress import Progress, quietly

_CANDIDATES = 3  # draws of the prior for each starting point
_MANY_PARAMETERS = 30  # beyond this an optimisation is so dear that fewer are made
_UPDATE_STAGES = 8  # beyond these, last quarter's posterior is too far away to be a help
_UNCOVERED, _MATERIAL = 5.0, 3.0  # in logs: a mode far from every particle, with a twentieth of the mass


@dataclass(frozen=True)
class Effort:
    starts: int
    warm_up_rounds: int
    particles: int
    importance_draws: int
    max_steps: int
    max_transitions: int  # of NUTS


_FULL = Effort(
    starts=32, warm_up_rounds=6, particles=2400, importance_draws=4000, max_steps=30_000, max_transitions=2000
)
_QUICK = Effort(
    starts=10, warm_up_rounds=4, particles=800, importance_draws=1000, max_steps=2000, max_transitions=300
)


@dataclass(frozen=True, eq=False)
class _Start:
    """Chains that stand in the posterior, and what was learnt in getting them there."""

    sampler: str
    population: Population
    moves: Moves
    modes: list[Mode]
    evidence: tuple[float, float]
    notes: tuple[str, ...] = ()


def _mode_starts(modes: list[Mode]) -> Array:
    """Those that could be the highest once the coordinates' Jacobian is left out."""
    best = max(mode.log_posterior for mode in modes)
    return np.array([mode.point for mode in modes if mode.log_posterior > best - 6])


def _best_particle(particles: smc.Particles) -> Array:
    return particles.population.points[[particles.population.log_posterior.argmax()]]


def _misses_a_mode(particles: smc.Particles, modes: list[Mode]) -> bool:
    """Where the particles cover a mode, posterior over mixture at its centre is about the evidence."""
    covered = log_densities(particles.moves.mixture, np.array([mode.point for mode in modes]))
    return any(
        mode.log_posterior - density > particles.log_evidence + _UNCOVERED
        and mode.log_mass > particles.log_evidence - _MATERIAL
        for mode, density in zip(modes, covered, strict=True)
    )


class Sampling:
    def __init__(
        self,
        priors: Sequence[Prior],
        log_likelihood: Callable[[Array], Array],
        seed: int,
        options: EstimationOptions,
        workers: Workers,
        progress: Progress | None = None,
    ) -> None:
        names = [prior.name for prior in priors]
        self.sampler, score = choose_sampler(options.sampler, names, log_likelihood, options.quick)
        self.priors, self.target = priors, Target(priors, log_likelihood, score)
        self.seed, self.rng = seed, np.random.default_rng(seed)
        effort = _QUICK if options.quick else _FULL
        rounds = (
            min(effort.warm_up_rounds, options.warm_up_rounds) if options.quick else options.warm_up_rounds
        )
        importance = min(effort.importance_draws, max(4 * options.effective_draws, _QUICK.importance_draws))
        self.options, self.effort = (
            options,
            replace(effort, warm_up_rounds=rounds, importance_draws=importance),
        )
        self.workers, self.progress = workers, progress or quietly

    def run(self, previous: Posterior | None = None) -> Posterior:
        wanted = min(self.options.effective_draws, MIN_EFFECTIVE_DRAWS if self.options.quick else 10**9)
        if self.sampler == "nuts":
            return self._by_nuts(wanted, previous)
        start = self._afresh() if previous is None else self._update(previous)
        report = partial(self.progress, "Sampling")
        steps = self.effort.max_steps * max(1, wanted // 1000)
        r_hat = chains.r_hat_goal(self.options.effective_draws)
        values = chains.sample(
            self.target, start.population, start.moves, wanted, steps, self.rng, self.workers, report, r_hat
        )
        return self._posterior(values, start.sampler, start.modes, start.evidence, start.notes)

    def _by_nuts(self, wanted: int, previous: Posterior | None) -> Posterior:
        """Its warm-up is too short to be worth saving, so an earlier posterior only starts one search."""
        known = None
        if previous is not None:
            with suppress(smc.DegenerateError):
                known = np.median(self._earlier_points(previous), axis=0, keepdims=True)
        modes = self.find_modes(self._starts, known)
        running = nuts_chains.Chains(
            self.target, laplace_mixture(modes), modes[0].point, self.rng, self.workers
        )
        running.warm_up(self.effort.warm_up_rounds, partial(self.progress, "Warming up"))
        steps = self.effort.max_transitions * max(1, wanted // 1000)
        values = chains.run_until(
            self.target, running.advance, wanted, steps, partial(self.progress, "Sampling")
        )
        mixture, count = running.fit_mixture(self.target.points(values)), self.effort.importance_draws
        evidence = chains.importance_evidence(self.target, mixture, count, self.rng, self.workers)
        return self._posterior(values, "nuts", modes, evidence, (*self._notes(modes), *running.notes))

    def _posterior(
        self,
        values: Array,
        sampler: str,
        modes: list[Mode],
        evidence: tuple[float, float],
        notes: tuple[str, ...],
    ) -> Posterior:
        mode, log_posterior = self.highest_mode(_mode_starts(modes))
        index = pd.MultiIndex.from_product(map(range, values.shape[:2]), names=["chain", "draw"])
        draws = pd.DataFrame(values.reshape(len(index), -1), index=index, columns=self.target.names)
        summary = prior_table(self.priors).assign(
            mode=mode,
            mean=draws.mean(),
            sd=draws.std(),
            **{f"p{level:02}": draws.quantile(level / 100) for level in (5, 50, 95)},
            r_hat=r_hats(values),
            ess=effective_draws(values),
        )
        weights = tuple(softmax([mode.log_mass for mode in modes]).tolist())
        return Posterior(draws, summary, sampler, self.seed, log_posterior, *evidence, notes, weights)

    def highest_mode(self, starts: Array) -> tuple[pd.Series, float]:
        """The best of the modes reached from these points, in the parameters' own units; its log density."""
        points, logs = self.workers.map_rows(partial(optimise, self.target, jacobian=False), starts)
        return pd.Series(self.target.values(points)[logs.argmax()], self.target.names, name="mode"), float(
            logs.max()
        )

    def find_modes(self, count: int, known: Array | None = None) -> list[Mode]:
        """Optimises from `known`, from the file's initial values, and from draws of the prior.

        Every other draw is the best of a few, and never of many: the likeliest all lead to one mode.
        """
        report = partial(self.progress, "Finding the modes")
        report(0.0)
        initial = self.target.points(np.array([[prior.initial for prior in self.priors]]))
        first = initial if known is None else np.vstack([known, initial])
        tries = self.target.points(draw_values(self.priors, _CANDIDATES * (count + 100), self.rng))
        points, _, log_posteriors = Tempered(self.target).populate(np.vstack([first, tries]), self.workers)
        candidates = log_posteriors[len(first) :].reshape(-1, _CANDIDATES)
        candidates[::2, 1:] = -np.inf
        best = len(first) + _CANDIDATES * np.arange(len(candidates)) + candidates.argmax(axis=1)
        order = np.r_[np.arange(len(first)), best]
        order = order[np.isfinite(log_posteriors[order])][:count]
        if not len(order):
            raise EstimationError(
                f"The likelihood is zero at the initial values and at {len(tries)} draws from the prior. "
                "Give initial values, inside their bounds, at which the model has a unique stable solution."
            )
        return find_modes(self.target, points[order], self.workers, report)

    @property
    def _starts(self) -> int:
        return max(2, round(self.effort.starts * min(1, _MANY_PARAMETERS / len(self.priors)) ** 2))

    def _afresh(self) -> _Start:
        if self.sampler == "smc":
            return self._from_prior()
        modes = self.find_modes(self._starts)
        rounds, report = self.effort.warm_up_rounds, partial(self.progress, "Warming up")
        population, moves = chains.warm_up(
            self.target, laplace_mixture(modes), modes[0].point, rounds, self.rng, self.workers, report
        )
        count = self.effort.importance_draws
        evidence = chains.importance_evidence(self.target, moves.mixture, count, self.rng, self.workers)
        return _Start("metropolis", population, moves, modes, evidence, self._notes(modes))

    def _from_prior(self) -> _Start:
        points = self.target.points(draw_values(self.priors, self.effort.particles, self.rng))
        report = partial(self.progress, "Tempering")
        particles = smc.temper(Tempered(self.target), points, self.rng, self.workers, report)
        cut_off = float(np.log([prior.mass for prior in self.priors]).sum())
        particles = replace(particles, log_evidence=particles.log_evidence + cut_off)
        # A mode that gains its weight late in the tempering has no particles left near it by then.
        modes = self.find_modes(self._starts, _best_particle(particles))
        if not _misses_a_mode(particles, modes):
            return self._from_particles("smc", particles, modes)
        reference = blend([particles.moves.mixture, laplace_mixture(modes)], [0.25, 0.75])
        start = self._from_particles(
            "smc", self._temper_from(reference, "Tempering again", smc.MAX_STAGES), modes
        )
        note = (
            "Tempering from the prior missed a mode, so the particles were tempered again from all the modes."
        )
        return replace(start, notes=(*start.notes, note))

    def _update(self, previous: Posterior) -> _Start:
        """Tempers from a smoothed copy of the earlier draws, so that no error builds up over quarters."""
        with suppress(smc.DegenerateError):
            reference = fit_mixture(self._earlier_points(previous), self.rng)
            particles = self._temper_from(reference, "Updating", _UPDATE_STAGES)
            # Particles cannot find a mode that had no weight last quarter, so look for one.
            modes = self.find_modes(self._starts // 2 + 2, _best_particle(particles))
            if not _misses_a_mode(particles, modes):
                return self._from_particles("update", particles, modes)
        start = self._afresh()
        note = "The earlier posterior was too far from this one to update, so estimation began afresh."
        return replace(start, notes=(*start.notes, note))

    def _temper_from(self, reference: Mixture, stage: str, max_stages: int) -> smc.Particles:
        points = draw(reference, self.effort.particles * 2 // 3, self.rng)
        density, report = Tempered(self.target, reference=reference), partial(self.progress, stage)
        return smc.temper(density, points, self.rng, self.workers, report, max_stages)

    def _earlier_points(self, previous: Posterior) -> Array:
        """Matched by name. A parameter that is new starts from its prior."""
        values = draw_values(self.priors, len(previous.draws), self.rng)
        for column, name in enumerate(self.target.names):
            if name in previous.draws:
                values[:, column] = previous.draws[name]
        points = self.target.points(values)
        points = points[np.isfinite(points).all(axis=1)]
        if len(np.unique(points, axis=0)) < 10 * len(self.priors):
            raise smc.DegenerateError
        return points

    def _from_particles(self, sampler: str, particles: smc.Particles, modes: list[Mode]) -> _Start:
        points = particles.population.points
        rows = self.rng.choice(len(points), chains.CHAINS, replace=False)
        population = Tempered(self.target).populate(points[rows], self.workers)
        mixture = blend([particles.moves.mixture, laplace_mixture(modes)], [0.95, 0.05])
        moves, evidence = replace(particles.moves, mixture=mixture), (particles.log_evidence, particles.error)
        return _Start(sampler, population, moves, modes, evidence, self._notes(modes))

    def _notes(self, modes: list[Mode]) -> tuple[str, ...]:
        notes = []
        if modes[0].flat:
            notes.append(f"The posterior is flat at its mode along {', '.join(modes[0].flat)}.")
        others = [mode for mode in modes[1:] if mode.log_mass > modes[0].log_mass + np.log(0.01)]
        return (*notes, *(describe_other_mode(self.target, modes[0], mode) for mode in others))
