"""A model at some of its posterior draws: solved once, and smoothed on any data."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Any
from weakref import WeakValueDictionary

import numpy as np
import pandas as pd

from prism.estimation.posterior import Posterior
from prism.forecasts.ensemble import Ensemble, evenly, read_history, sample_of, solve_draws
from prism.forecasts.tunes import Tune, without_cells
from prism.models.compiler import Layout
from prism.models.model import Model
from prism.models.solver import Solutions
from prism.numerics.arrays import Array

Arrays = Mapping[str, Array]
# From a label, all that the arrays depend on, and the function that makes them.
Keeper = Callable[[str, list[Any], Callable[[], Arrays]], Arrays]
_SOLUTIONS, _HISTORY = ("responses", "means", "factors", "solved"), ("scales", "start", "disturbances")


@dataclass(frozen=True, eq=False)
class Draws:
    model: Model
    values: pd.DataFrame  # without columns, the model's own
    seed: int = 0
    posterior: Posterior | None = None  # that they were taken from
    keeper: Keeper | None = None  # a cache on disk
    # The baselines on these draws that are in use, so that none is worked out twice.
    baselines: WeakValueDictionary[Any, Any] = field(
        default_factory=WeakValueDictionary, init=False, repr=False
    )

    @classmethod
    def of(
        cls, model: Model, posterior: Posterior | None, count: int, keeper: Keeper | None = None
    ) -> "Draws":
        """Evenly spaced."""
        if posterior is None:
            return cls(model, pd.DataFrame(index=range(count)))
        rows = np.linspace(0, len(posterior.draws), count, endpoint=False).astype(int)
        return cls(model, posterior.draws.iloc[rows], posterior.seed, posterior, keeper)

    def thinned(self, most: int) -> "Draws":
        some = evenly(len(self.values), most)
        few = Draws(self.model, self.values.iloc[some], self.seed, self.posterior)
        if "solutions" in vars(self):  # solved already
            vars(few)["solutions"] = self.solutions.at(some)
        return few

    def kept(self, label: str, inputs: list[Any], make: Callable[[], Arrays]) -> Arrays:
        if self.keeper is None:
            return make()
        equations = [equation.text for equation in self.model.file.equations]  # with any satellites'
        own = (
            self.model.sha256,
            equations,
            list(self.values),
            self.values.to_numpy(float).tobytes(),
            self.seed,
        )
        return self.keeper(label, [*own, *inputs], make)

    @cached_property
    def solutions(self) -> Solutions:
        def solve() -> Arrays:
            made = solve_draws(self.model, self.values.iloc[:1] if self.values.empty else self.values)
            return {"layout": np.array(json.dumps(asdict(made.layout)))} | {
                n: getattr(made, n) for n in _SOLUTIONS
            }

        arrays = self.kept("solutions", [], solve)
        names = json.loads(str(arrays["layout"]))
        labels = {key: [tuple(label) for label in names[key]] for key in ("states", "forward", "core")}
        made = Solutions(Layout(**names | labels), *(arrays[name] for name in _SOLUTIONS))  # type: ignore[arg-type]
        return made.repeated(len(self.values))

    def smoothed(
        self,
        observables: pd.DataFrame,
        noise: pd.DataFrame | None = None,
        end: pd.Period | None = None,
        tunes: Sequence[Tune] = (),
    ) -> Ensemble:
        """As `read_history`. With an `end`, later quarters are read but are not history."""
        model, values, seed = self.model, self.values, self.seed

        def smooth() -> Arrays:
            made = read_history(model, observables, values, seed, self.solutions, noise, tunes)
            return {name: getattr(made, name) for name in _HISTORY} | {"unseen": np.isnan(made.sample.values)}

        arrays = self.kept("history", [observables, noise, tunes], smooth)
        (scales, start, shocks), none = (arrays[name] for name in _HISTORY), arrays["disturbances"][:, :0, 0]
        sample = without_cells(sample_of(model, observables, values, noise), arrays["unseen"])
        index = observables.index
        made = Ensemble(model, values, index, self.solutions, sample, scales, start, shocks, seed, none, none)
        made, states = made if end is None else made.ending(end), made.layout.states
        last = self.kept(
            "state", [observables, noise, end, tunes], lambda: {"last": made.last_values(states)}
        )
        return replace(made, last={tuple(states): last["last"]})
