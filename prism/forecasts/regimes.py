"""The model before and after a change of rule or parameters, solved over one state vector."""

import math
from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from prism.errors import ScenarioError, SolutionError
from prism.forecasts.ensemble import Ensemble, solve_draws
from prism.models.calibration import settable_names
from prism.models.drivers import ordinary_shocks
from prism.models.graph import ONE
from prism.models.linear_form import Label
from prism.models.model import Model
from prism.models.solver import Solutions
from prism.numerics.arrays import Array, Indices

_SWITCH = "(switch)"
MIN_SOLVED_SHARE = 0.5
# A successor's latest solution, for as long as a plan holds it: a scenario's trials ask for it many times.
_SOLVED: WeakKeyDictionary[Model, tuple[Ensemble, Solutions]] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Regimes:
    """As Solutions, cut down to the outputs that are wanted and the draws that have a solution."""

    states: list[Label]
    outputs: list[str]
    disturbances: list[str]
    shocks: list[str]
    ordinary: list[str]  # of those, the ones that belong to no driver
    draws: Indices  # their numbers in the ensemble
    responses: list[Array]  # before the change, and after it if there is one: (draws, rows, columns)
    levels: Array  # (draws, before or after, states + outputs): the steady states


def solve_regimes(ensemble: Ensemble, successor: Model | None, outputs: list[str]) -> Regimes:
    """`successor` shares the model's variables, and its graph is a copy of the model's with more added."""
    count = len(ensemble.draws)
    if successor is None:
        solutions, draws = ensemble.solutions, np.arange(count)
        places = [draws]
    else:
        changed = _changed_values(ensemble.model, successor)
        fixed = {name: ensemble.model.calibration[name] for name in changed if name not in ensemble.draws}
        before = ensemble.draws.assign(**fixed, **{_SWITCH: 0.0})
        after = before.assign(**changed, **{_SWITCH: 1.0})
        if successor not in _SOLVED or _SOLVED[successor][0] is not ensemble:
            both = _switching(ensemble.model, successor)
            _SOLVED[successor] = ensemble, solve_draws(both, pd.concat([before, after]))
        solutions = _SOLVED[successor][1]
        solved = solutions.solved[:count] & solutions.solved[count:]
        if solved.mean() < MIN_SOLVED_SHARE:
            raise ScenarioError(
                f"With this change the model has no unique solution at {1 - solved.mean():.0%} of the draws. "
                + _cause(successor, after.iloc[int(np.argmin(solved))])
            )
        draws = np.flatnonzero(solved)
        places = [draws, count + draws]

    layout = solutions.layout
    m, wanted = len(layout.states), [layout.outputs.index(name) for name in outputs]
    forward = range(m + len(layout.outputs), solutions.responses.shape[1])
    rows = [*range(m), *(m + i for i in wanted), *forward]
    means = np.column_stack([solutions.means, np.zeros(len(solutions.means))])  # a lagged shock's is zero
    columns = [layout.outputs.index(name) if name in layout.outputs else -1 for name, _ in layout.states]
    levels = np.stack([means[place][:, columns + wanted] for place in (places[0], places[-1])], axis=1)
    responses = [np.ascontiguousarray(solutions.responses[np.ix_(place, np.array(rows))]) for place in places]
    shocks = ensemble.model.shocks, ordinary_shocks(ensemble.model)
    return Regimes(
        layout.states, outputs, layout.disturbances, *shocks, draws, responses, levels.copy(order="C")
    )


def _switching(model: Model, successor: Model) -> Model:
    """One model that holds both forms of each changed equation, and a parameter to choose between them."""
    graph, equations = successor.file.graph.copy(), []
    after = graph.symbol(_SWITCH)
    for old, new in zip(model.file.equations, successor.file.equations, strict=True):
        residual = old.residual
        if new.residual != old.residual:
            before = graph.multiply(graph.subtract(ONE, after), old.residual)
            residual = graph.add(before, graph.multiply(after, new.residual))
        # A new rule may answer to what was only reported.
        tags = {} if old.tags.get("role") == "reporting" else old.tags
        equations.append(replace(old, residual=residual, tags=tags))
    file = replace(model.file, graph=graph, equations=equations, parameters=[*model.file.parameters, _SWITCH])
    return replace(model, file=file, overrides={**model.overrides, _SWITCH: 0.0})


def _changed_values(model: Model, successor: Model) -> dict[str, float]:
    """Those that were set, and those that the file derives from them."""
    newly_set = successor.overrides.keys() - model.overrides.keys()
    return {
        name: value
        for name in settable_names(model.file)
        if not math.isnan(value := successor.calibration[name])
        and (value != model.calibration[name] or name in newly_set)
    }


def _cause(successor: Model, draw: pd.Series) -> str:
    values = {name: draw[name] for name in settable_names(successor.file) if name in draw}
    try:
        replace(successor, overrides={**successor.overrides, **values}).solve()
    except SolutionError as error:
        return str(error)
    return "Choose a rule or values nearer to the estimated ones."
