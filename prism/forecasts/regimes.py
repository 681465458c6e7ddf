"""The model before and after a change of rule or parameters, solved over one state vector."""

import math
from dataclasses import replace

import numpy as np

from prism.errors import ScenarioError, SolutionError
from prism.forecasts.ensemble import Ensemble, solve_draws
from prism.models.calibration import settable_names
from prism.models.graph import ONE
from prism.models.model import Model
from prism.models.solver import Solutions

_SWITCH = "(switch)"
MIN_SOLVED_SHARE = 0.5


def solve_regimes(ensemble: Ensemble, successor: Model | None) -> tuple[Solutions, Solutions]:
    """`successor` shares the model's variables, and its graph is a copy of the model's with more added."""
    if successor is None:
        return ensemble.solutions, ensemble.solutions
    model, graph = ensemble.model, successor.file.graph.copy()
    # One model holds both forms of each changed equation, and a parameter chooses between them.
    after, equations = graph.symbol(_SWITCH), []
    for old, new in zip(model.file.equations, successor.file.equations, strict=True):
        mixed = graph.add(
            graph.multiply(graph.subtract(ONE, after), old.residual), graph.multiply(after, new.residual)
        )
        equations.append(old if old.residual == new.residual else replace(old, residual=mixed))
    file = replace(model.file, graph=graph, equations=equations, parameters=[*model.file.parameters, _SWITCH])
    both = replace(model, file=file, overrides={**model.overrides, _SWITCH: 0.0})
    changed = {
        name: value
        for name in settable_names(model.file)
        if not math.isnan(value := successor.calibration[name])
        and (value != model.calibration[name] or name in successor.overrides.keys() - model.overrides.keys())
    }
    unchanged = {name: model.calibration[name] for name in changed if name not in ensemble.draws}
    draws = ensemble.draws.assign(**unchanged, **{_SWITCH: 0.0})
    first, second = solve_draws(both, draws), solve_draws(both, draws.assign(**changed, **{_SWITCH: 1.0}))
    if second.solved.mean() < MIN_SOLVED_SHARE:
        failing = ensemble.draws.iloc[int(np.argmin(second.solved))]
        values = {name: failing[name] for name in model.file.priors if name in failing} | changed
        try:
            replace(successor, overrides={**successor.overrides, **values}).solve()
            cause = "Choose a rule or values nearer to the estimated ones."
        except SolutionError as error:
            cause = str(error)
        raise ScenarioError(
            f"With this change there is no unique solution at {1 - second.solved.mean():.0%} of the draws. {cause}"
        )
    return first, second
