"""The likelihood of a model: steady state, derivatives, solution and filter in one compiled call.

No model is compiled: its derivatives are a list of instructions for one compiled interpreter. Variables
that feed nothing back are solved afterwards, doubling solves the rest, and QZ decides the rare draws on
which doubling breaks down. A draw is rejected if it has no steady state, no unique stable solution, or an
observation with no prediction variance.
"""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from prism.errors import DataError, EstimationError, SolutionError, suggest
from prism.estimation.episodes import Episode, episode_numbers
from prism.estimation.response_priors import ResponsePrior, as_table, log_density, variables_of
from prism.estimation.starts import Filter, require_supported, special_filter
from prism.filters import kalman
from prism.filters.kalman import log_likelihood as filter_likelihood
from prism.filters.sample import Sample, make_sample
from prism.models.doubling import SOLVED, UNDECIDED
from prism.models.drivers import ordinary_shocks, with_optional
from prism.models.language.commands import LIKELIHOOD
from prism.models.language.estimation_command import filtering
from prism.models.language.model_file import stderr_name
from prism.models.logs import removed_means, with_logs
from prism.models.model import Model
from prism.models.program import Program, solve
from prism.models.solver import Solver
from prism.numerics.arrays import Array, Mask
from prism.numerics.compiling import compiled


class Likelihood:
    """A function of the `free` parameters, followed by one scale for each episode.

    Any priors on `responses` are added to it, since they need the same solution.
    """

    def __init__(
        self,
        model: Model,
        observables: pd.DataFrame,
        free: Sequence[str] = (),
        episodes: tuple[Episode, ...] = (),
        tolerance: float = kalman.TOLERANCE,
        responses: Sequence[ResponsePrior] = (),
    ) -> None:
        self.names = [*free, *(episode.name for episode in episodes)]
        require_supported(model, LIKELIHOOD)
        values, numbers = observed_values(model, observables), episode_numbers(observables.index, episodes)
        values, early = values - removed_means(model, values), filtering(model.file).presample
        if early >= len(values):
            raise EstimationError(f"presample={early} leaves none of the {len(values)} periods. Lower it.")
        self.sample = make_sample(values, numbers)
        # The presample only starts the filter, so its own likelihood is taken out again.
        self.presample = make_sample(values[:early], numbers[:early]) if early else None
        outputs = list(dict.fromkeys([*model.observables, *variables_of(responses)]))
        self.solver = Solver(model, free, outputs, noisy=len(model.observables))
        self.responses = as_table(responses, self.solver.layout)
        self.scaled = scaled_disturbances(model, self.solver.layout.disturbances)
        self.tolerance = tolerance
        self.special_filter = special_filter(model, self.solver, free, tolerance)

    def __call__(self, values: Array) -> Array:
        """One log likelihood for each row; -inf where there is no unique stable solution."""
        values = np.ascontiguousarray(values, dtype=float)
        if self.special_filter:
            return self._one_by_one(values, self.special_filter)
        logs = np.empty(len(values))
        if _evaluate(
            self.solver.program, self.sample, self.scaled, self.responses, self.tolerance, values, logs
        ):
            for i in np.flatnonzero(np.isnan(logs)):
                try:
                    program = self.solver.guided_by_qz(values[i, : len(self.solver.program.inputs)])
                except SolutionError:
                    continue
                _evaluate(
                    program,
                    self.sample,
                    self.scaled,
                    self.responses,
                    self.tolerance,
                    values[i : i + 1],
                    logs[i : i + 1],
                )
            logs[np.isnan(logs)] = -np.inf
        return logs

    def score(self) -> Callable[[Array], tuple[float, Array]] | None:
        """This function of one row, with its exact gradient; None if it needs a special filter."""
        if self.special_filter:
            return None
        from prism.estimation.gradient import Gradient  # it is built on this module

        return Gradient(self)

    def _one_by_one(self, values: Array, run: Filter) -> Array:
        free, logs = len(self.solver.program.inputs), np.full(len(values), -np.inf)
        solutions = self.solver(values[:, :free])
        m, p = self.solver.program.states, self.sample.values.shape[1]
        for i in np.flatnonzero(solutions.solved):
            system, scales = solutions.responses[i], disturbance_scales(values[i, free:], self.scaled)
            standardise(system, m, solutions.factors[i])
            logs[i] = run(system[: m + p], solutions.means[i, :p], self.sample, scales)
            if self.presample and logs[i] > -np.inf:
                logs[i] -= run(system[: m + p], solutions.means[i, :p], self.presample, scales)
            logs[i] += log_density(self.responses, system, m)
        return logs

    def log_prior_mass(self, draws: Array) -> float:
        """The mass that the priors on responses leave, among those `draws` from the prior that solve."""
        solutions, m, logs = self.solver(draws), self.solver.program.states, []
        for system, factor in zip(
            solutions.responses[solutions.solved], solutions.factors[solutions.solved], strict=True
        ):
            standardise(system, m, factor)
            logs.append(log_density(self.responses, system, m))
        return float(np.logaddexp.reduce(logs) - np.log(len(logs)))


def log_likelihood(model: Model, observables: pd.DataFrame) -> float:
    """At the model's own parameter values, with no dated scaling. If there is none, the error says why."""
    model.solve()
    value = float(Likelihood(model, observables)(np.empty((1, 0)))[0])
    if np.isfinite(value):
        return value
    sources = sum(model.values[stderr_name(name)] != 0 for name in model.shocks + model.observables)
    raise EstimationError(
        f"The likelihood is singular: with {sources} shock(s) and measurement error(s), one of the "
        f"{len(model.observables)} observables is implied by the others and their past. "
        "Add a shock or a measurement error, or remove an observable."
    )


def observed_values(model: Model, observables: pd.DataFrame) -> Array:
    """The data in the order of varobs."""
    if not model.observables:
        raise EstimationError(f"{model.name} does not say what is observed. Add a `varobs` statement.")
    observables = with_optional(model, with_logs(model, observables))
    for name in model.observables:
        if name not in observables.columns:
            others = [str(column) for column in observables.columns if column not in model.observables]
            hint = suggest(name, others) if others else ""
            raise DataError(
                f"The data have no column '{name}', which the model observes. Add it. {hint}".strip()
            )
    values = observables[model.observables].to_numpy(dtype=float)
    if np.isinf(values).any():
        row, column = np.argwhere(np.isinf(values))[0]
        raise DataError(
            f"'{model.observables[column]}' is infinite in {observables.index[row]}. Leave it blank."
        )
    if np.isnan(values).all():
        raise DataError("The data hold no values of the model's observables. Check the file and the dates.")
    return values


def scaled_disturbances(model: Model, disturbances: Sequence[str]) -> Mask:
    """An episode scales the shocks, and the measurement errors whose size is estimated.

    It leaves the drivers' shocks alone, or a slow trend such as the neutral rate would jump in 2020.
    """
    scaled = {*ordinary_shocks(model), *(n for n in model.observables if stderr_name(n) in model.file.priors)}
    return np.array([name in scaled for name in disturbances], dtype=bool)


@compiled
def standardise(responses: Array, m: int, factor: Array) -> None:
    """Makes the responses those to independent disturbances of variance one."""
    k = len(factor)
    for j in range(k):
        for i in range(len(responses)):
            responses[i, m + j] *= factor[j, j]
        for other in range(j + 1, k):
            if factor[other, j] != 0:
                for i in range(len(responses)):
                    responses[i, m + j] += responses[i, m + other] * factor[other, j]


@compiled
def disturbance_scales(episode_scales: Array, scaled: Mask) -> Array:
    scales = np.ones((1 + len(episode_scales), len(scaled)))
    for episode in range(len(episode_scales)):
        for j in range(len(scaled)):
            if scaled[j]:
                scales[1 + episode, j] = episode_scales[episode]
    return scales


@compiled
def _evaluate(
    program: Program,
    sample: Sample,
    scaled: Mask,
    responses: Array,
    tolerance: float,
    values: Array,
    logs: Array,
) -> bool:
    """True if some rows are left as NaN, for QZ to decide."""
    free, undecided, m, p = len(program.inputs), False, program.states, sample.values.shape[1]
    system, mean = np.empty((len(program.rows), program.width)), np.empty(len(program.means))
    factor = np.empty(program.covariance.shape)
    for i in range(len(values)):
        status = solve(program, values[i, :free], system, mean, factor)
        if status == SOLVED:
            standardise(system, program.states, factor)
            logs[i] = filter_likelihood(
                system[: m + p], mean[:p], sample, disturbance_scales(values[i, free:], scaled), tolerance
            )
            logs[i] += log_density(responses, system, m)
        else:
            logs[i] = np.nan if status == UNDECIDED else -np.inf
            undecided |= status == UNDECIDED
    return undecided
