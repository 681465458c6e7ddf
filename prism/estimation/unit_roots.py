"""Which models need the diffuse filter."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

import numpy as np

from prism.errors import EstimationError, SolutionError
from prism.filters import diffuse
from prism.filters.sample import Sample
from prism.filters.smoother import smooth
from prism.models.compiler import Layout
from prism.models.covariances import split_unit_roots
from prism.models.language.model_file import CLOCK
from prism.models.model import Model
from prism.models.program import differentiate
from prism.models.solver import Solutions, Solver
from prism.numerics.arrays import Array

Smoother = Callable[[Array, Array, Sample, Array, Array], tuple[Array, Array]]


def clock_states(layout: Layout) -> list[int]:
    return [layout.states.index((name, 0)) for name in CLOCK if (name, 0) in layout.states]


def needs_diffuse_start(model: Model, solver: Solver, free: Sequence[str]) -> bool:
    """Whether the states that `solver` keeps have a unit root at the calibration."""
    trending = bool(model.file.observation_trends or model.file.drifting)
    with suppress(SolutionError):  # the calibration is only a guess
        solution = model.solve()
        kept = [
            i for i, state in enumerate(solution.states) if solution.labels[state] in solver.layout.states
        ]
        trending |= _has_unit_root(solution.G[solution.states][np.ix_(kept, kept)])
    if trending and free and not model.file.steady_state:
        nearby = np.array([model.calibration[name] for name in free]) * 0.999 + 1e-4
        if len(differentiate(solver.program, nearby)[1]) < solver.program.core_size:
            raise EstimationError(
                f"{model.name} has a unit root, so no search can follow its steady state as the estimated "
                "parameters change. Write a steady_state_model, or pin the level with a [static] equation."
            )
    return trending


def smoother_for(solutions: Solutions) -> Smoother:
    m = len(solutions.layout.states)
    if _has_unit_root(solutions.responses[0, :m, :m]):
        return partial(diffuse.smooth, clock=clock_states(solutions.layout))
    return smooth


def _has_unit_root(transition: Array) -> bool:
    return bool(np.isfinite(transition).all() and split_unit_roots(transition)[1].size)
