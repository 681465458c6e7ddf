"""The shift and stretch of the model's paths that runs of prism 0.1 and 0.2 hold. Nothing makes them now."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from prism.forecasts.plan import Plan
from prism.forecasts.projection import Projection
from prism.numerics.arrays import Array
from prism.recipes.dataset import ReportedVariable
from prism.signals.nowcast.results import NoisyObservations

_AT_BOUND = 1e-10


@dataclass(frozen=True, eq=False)
class Adjustment:
    """A path x of a model variable becomes mean(x) + shift + stretch (x - mean(x)), in the model's units.

    Both tables have a row a quarter and a column a model variable. Their last rows hold from then on.
    The model is not shown the adjustment, so its responses to shocks and policies are its own.
    """

    shifts: pd.DataFrame
    stretches: pd.DataFrame
    nowcast: NoisyObservations | None = None  # that the pool was given
    notes: tuple[str, ...] = ()
    # What else the pool was given: a row a quarter and a column a reported variable, in reporting units.
    regressions: pd.DataFrame | None = None
    survey: pd.DataFrame | None = None

    def add_factors(self, variable: ReportedVariable, quarters: pd.PeriodIndex) -> Array:
        return _dated(self.shifts, variable.model_variable, quarters, 0.0)

    def applied(
        self, projection: Projection, reported: Sequence[ReportedVariable], plan: Plan, first: pd.Period
    ) -> Projection:
        """`first` is the quarter from which the plan counts."""
        quarters = projection.quarters
        paths, central = projection.paths.copy(), projection.central.copy()
        for variable in reported:
            if variable.model_variable not in self.shifts:
                continue
            column, shifts = (
                projection.variables.index(variable.model_variable),
                self.add_factors(variable, quarters),
            )
            own = projection.paths[..., column]
            mean = own.mean(axis=0)
            stretches = self._stretches(variable, quarters, plan, (first - quarters[0]).n)
            paths[..., column] = mean + shifts + stretches * (own - mean)
            central[..., column] += shifts
            if variable.floor is not None and plan.lower_bound:
                floors = variable.to_model(np.full(len(quarters), variable.floor), quarters)
                paths[..., column] = above(floors, paths[..., column])
                if share := plan.published_bound:
                    pinned = _from_floor(floors, own - (floors - share * shifts), mean + shifts, stretches)
                    paths[..., column] = floors + (1 - share) * (paths[..., column] - floors) + share * pinned
                central[..., column] = np.maximum(floors, central[..., column])
        notes = (*self.notes, *projection.notes)
        return replace(projection, paths=paths, central=central, notes=notes)

    def _stretches(
        self, variable: ReportedVariable, quarters: pd.PeriodIndex, plan: Plan, first: int
    ) -> Array:
        """Quarters whose sum a plan holds share one stretch, so that every path still has that sum."""
        stretches = _dated(self.stretches, variable.model_variable, quarters, 1.0)
        for held in plan.all_restrictions:
            if held.variable == variable.model_variable:
                steps = first + np.array(held.quarters)
                stretches[steps] = stretches[steps].mean()
        return stretches


def _dated(table: pd.DataFrame, name: str, quarters: pd.PeriodIndex, otherwise: float) -> Array:
    if name not in table:
        return np.full(len(quarters), otherwise)
    return np.interp(quarters.asi8, table.index.asi8, table[name].to_numpy(), left=otherwise)


def _from_floor(floors: Array, room: Array, mean: Array, stretches: Array) -> Array:
    """height = c room^stretch, with c such that the paths have this mean.

    `room` is a path's height above the model's bound, so a path that is on that bound stays on the floor.
    """
    heights = np.where(room > _AT_BOUND, np.abs(room) ** stretches, 0.0)
    found = heights.mean(axis=0)
    return np.maximum(mean - floors, 0) * np.divide(heights, found, out=np.ones_like(room), where=found > 0)


def above(floors: Array, paths: Array) -> Array:
    """Cut off at the floor, then drawn towards it until the mean is what it was, or the floor."""
    room = np.maximum(paths - floors, 0)
    wanted, found = np.maximum(paths.mean(axis=0) - floors, 0), room.mean(axis=0)
    return floors + room * np.divide(wanted, found, out=np.zeros_like(found), where=found > 0)
