"""The model solved at many posterior draws, each with its own reading of history."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from prism.errors import EstimationError
from prism.estimation.episodes import PANDEMIC, episode_numbers, episodes_drawn
from prism.estimation.likelihood import disturbance_scales, observed_values, scaled_disturbances, standardise
from prism.estimation.unit_roots import clock_states, smoother_for
from prism.filters.diffuse import implied
from prism.filters.sample import Sample, make_sample
from prism.filters.smoother import propagate
from prism.forecasts.plan import Restriction
from prism.forecasts.policy_rule import policy_rule
from prism.forecasts.slumps import Slumps
from prism.forecasts.tunes import Tune, tuned_variables, with_tunes, without_cells
from prism.models.compiler import WEDGE, Layout
from prism.models.linear_form import Label
from prism.models.model import Model
from prism.models.solver import Solutions, Solver
from prism.numerics.arrays import Array, Indices, Mask
from prism.numerics.threads import map_slices


@dataclass(frozen=True, eq=False)
class Ensemble:
    """Disturbances are in standard deviations of normal times, and history is in deviations.

    Along the axis of length 2, entry 0 is the mean given the data, and entry 1 a draw of its error.
    """

    model: Model
    draws: pd.DataFrame
    quarters: pd.PeriodIndex
    solutions: Solutions
    sample: Sample
    scales: Array  # (draws, episodes, disturbances)
    start: Array  # (draws, 2, states)
    disturbances: Array  # (draws, quarters, 2, disturbances)
    seed: int
    # After the data, as (draws, quarters, disturbances): their mean, as far as any signal reaches; and a draw
    # of its error in the quarters of the ragged edge, which the smoother has seen.
    expected: Array
    edge_errors: Array
    # Of the surprises after the edge, as (quarters, disturbances). The last row holds from then on.
    sizes: Array | None = None
    known: tuple[Restriction, ...] = ()  # values of the ragged edge, through which every path passes
    delay: int = 0  # quarters of the edge that are taken as past: no plan and no bound moves them
    # What `last_values` has worked out. Ensembles with the same past share it.
    last: dict[tuple[Label, ...], Array] = field(default_factory=dict, repr=False)
    slumps: Slumps | None = None

    @property
    def layout(self) -> Layout:
        return self.solutions.layout

    def thinned(self, most: int) -> "Ensemble":
        """At most this many of the draws, evenly spaced."""
        some = evenly(len(self.draws), most)
        return replace(
            self,
            draws=self.draws.iloc[some],
            solutions=self.solutions.at(some),
            scales=self.scales[some],
            start=self.start[some],
            disturbances=self.disturbances[some],
            expected=self.expected[some],
            edge_errors=self.edge_errors[some],
            last={labels: values[some] for labels, values in self.last.items()},
        )

    def expecting(self, shocks: Iterable[Array]) -> "Ensemble":
        """With each of these, (quarters, disturbances), added to the mean of the disturbances ahead."""
        expected = self.expected
        for each in shocks:
            expected = np.pad(expected, [(0, 0), (0, max(len(each) - expected.shape[1], 0)), (0, 0)])
            expected[:, : len(each)] += each
        return self if expected is self.expected else replace(self, expected=expected)

    def ending(self, quarter: pd.Period) -> "Ensemble":
        """With the same reading of every quarter, and history ending in this one."""
        edge, count = self.edge_errors.shape[1], (quarter - self.quarters[0]).n + 1
        every = np.concatenate(
            [self.disturbances, np.stack([self.expected[:, :edge], self.edge_errors], 2)], 1
        )
        return replace(
            self,
            quarters=pd.period_range(self.quarters[0], quarter, name=self.quarters.name),
            disturbances=np.ascontiguousarray(every[:, :count]),
            expected=np.concatenate([every[:, count:, 0], self.expected[:, edge:]], axis=1),
            edge_errors=every[:, count:, 1].copy(),
            known=(),
            delay=0,
            slumps=None,
            last={},
        )

    def impulse_responses(self, variables: Sequence[str], quarters: int) -> Array:
        """(draws, quarters, variables, disturbances): to one standard deviation."""
        m, k = len(self.layout.states), len(self.layout.disturbances)
        systems = self.solutions.responses[:, self.rows(variables)]
        outlook, impact, found = systems[:, m:, :m], systems[:, :m, m : m + k], [systems[:, m:, m : m + k]]
        for _ in range(quarters - 1):
            found.append(outlook @ impact)
            outlook = outlook @ systems[:, :m, :m]
        return np.stack(found, axis=1)

    def effects(self, variables: Sequence[str], quarters: int, shock_quarters: int) -> Array:
        """(quarters, variables, shock_quarters, disturbances): of a surprise in each quarter, on average."""
        responses = self.impulse_responses(variables, quarters).mean(axis=0)
        effects = np.zeros((quarters, len(variables), shock_quarters, responses.shape[2]))
        for t in range(min(quarters, shock_quarters)):
            effects[t:, :, t] = responses[: quarters - t]
        return effects

    def rows(self, variables: Sequence[str]) -> list[int]:
        """The rows of `solutions.responses` for the states, then for these variables."""
        m = len(self.layout.states)
        return [*range(m), *(m + self.layout.outputs.index(name) for name in variables)]

    def steady_states(self, variables: Sequence[str]) -> Array:
        return self.solutions.means[:, [self.layout.outputs.index(name) for name in variables]]

    def history(self, variables: Sequence[str]) -> Array:
        """(draws, quarters, 2, variables), without measurement error."""
        m, shocks = len(self.layout.states), np.isin(self.layout.disturbances, self.model.shocks)
        systems = self.solutions.responses[:, self.rows(variables)].copy(order="C")
        systems[:, :, m + np.flatnonzero(~shocks)] = 0
        each = zip(systems, self.start, self.disturbances, strict=True)
        return np.array([propagate(*parts)[:, :, m:] for parts in each])

    def last_values(self, labels: Sequence[Label]) -> Array:
        """(draws, 2, labels): the state with which any version of the model leaves the sample."""
        if (key := tuple(labels)) not in self.last:  # every projection asks for it
            self.last[key] = (
                self._last_state() if key == tuple(self.layout.states) else self._last_values(labels)
            )
        return self.last[key]

    def _last_state(self) -> Array:
        systems = self.solutions.responses[:, : len(self.layout.states)]

        def some(rows: slice) -> Array:
            each = zip(systems[rows], self.start[rows], self.disturbances[rows], strict=True)
            return np.array([propagate(*parts)[-1] for parts in each])

        return np.concatenate(map_slices(some, len(systems)))

    def _last_values(self, labels: Sequence[Label]) -> Array:
        names = list(dict.fromkeys(name for name, _ in labels))
        variables = [name for name in names if name in self.layout.outputs]
        shocks = [name for name in names if name not in variables]
        depth = 1 - min((offset for _, offset in labels), default=0)
        m, k = len(self.layout.states), len(self.layout.disturbances)
        systems = self.solutions.responses[:, self.rows(variables)]
        systems[:, :, m + np.flatnonzero(~np.isin(self.layout.disturbances, self.model.shocks))] = 0
        raw = np.zeros((len(systems), len(shocks), systems.shape[2]))
        raw[:, :, m : m + k] = self.solutions.factors[:, [self.layout.disturbances.index(s) for s in shocks]]
        systems = np.ascontiguousarray(np.concatenate([systems, raw], axis=1))
        recent = np.zeros((len(systems), depth, 2, len(names)))  # before the sample, the steady state

        def fill(some: slice) -> None:
            for i in range(some.start, some.stop):
                path = propagate(systems[i], self.start[i], self.disturbances[i])[-depth:, :, m:]
                recent[i, depth - len(path) :] = path

        map_slices(fill, len(systems))
        order = variables + shocks
        picked = recent[
            :, [depth - 1 + offset for _, offset in labels], :, [order.index(n) for n, _ in labels]
        ]
        return np.moveaxis(picked, 0, 2)


def evenly(count: int, most: int) -> slice:
    return slice(None, None, -(-count // most))


def solve_draws(model: Model, draws: pd.DataFrame, noisy: bool = True) -> Solutions:
    """Every variable's response to disturbances of one standard deviation, and to news of them."""
    free = [name for name in draws.columns if all(name != episode.name for episode in PANDEMIC)]
    outputs = model.observables + [name for name in model.variables if name not in model.observables]
    solver = Solver(
        model,
        free,
        outputs,
        noisy=len(model.observables) if noisy else 0,
        foresight=True,
        wedge=policy_rule(model),
    )
    values = draws[free].to_numpy(dtype=float)
    parts = map_slices(lambda rows: solver(values[rows]), len(values))
    fields = ("responses", "means", "factors", "solved")
    solutions = Solutions(solver.layout, *(np.concatenate([getattr(p, f) for p in parts]) for f in fields))
    if WEDGE in solver.layout.disturbances:
        wedge = solver.layout.disturbances.index(WEDGE)
        solutions.factors[:, wedge, wedge] = 1.0
        # Its lags answer to nothing else. Rounding there would pass for a variance, and reshuffle the draws.
        lags = [row for row, (name, _) in enumerate(solver.layout.states) if name == WEDGE]
        solutions.responses[:, lags] = solutions.responses[:, lags].round()
    for responses, factor in zip(solutions.responses, solutions.factors, strict=True):
        standardise(responses, len(solver.layout.states), factor)
    return solutions


def normals_by_name(rng: np.random.Generator, shape: tuple[int, ...], names: Sequence[str]) -> Array:
    """One more axis, for `names`. Each gets the same numbers in whatever order they are declared."""
    return rng.standard_normal((*shape, len(names)))[..., np.argsort(np.argsort(names))]


def sample_of(
    model: Model, observables: pd.DataFrame, draws: pd.DataFrame, noise: pd.DataFrame | None
) -> Sample:
    added = (
        None if noise is None else noise.reindex(index=observables.index, columns=model.observables).fillna(0)
    )
    episodes = episode_numbers(observables.index, episodes_drawn(draws))
    return make_sample(observed_values(model, observables), episodes, added)


def _smoothed(
    solutions: Solutions, outputs: Indices, sample: Sample, scales: Array, normals: Array, alike: bool
) -> tuple[Array, Array, Mask | None]:
    """Each draw's start and disturbances, and any cells passed over. `alike` draws share a filter."""
    m, smooth, unseen = len(solutions.layout.states), smoother_for(solutions), None
    rows = np.r_[np.arange(m), m + outputs]

    def at(i: int, numbers: Array) -> tuple[Array, Array]:
        return smooth(solutions.responses[i, rows], solutions.means[i, outputs], sample, scales[i], numbers)

    first = normals[:, 0].copy() if alike else normals[0]
    start, shocks = at(0, first)
    if np.isnan(shocks).any():
        unseen = implied(solutions.responses[0, rows], sample, scales[0], clock_states(solutions.layout))
        sample = without_cells(sample, unseen)
        start, shocks = at(0, first)
    if alike:
        pairs = np.column_stack([np.zeros(len(normals), int), 1 + np.arange(len(normals))])
        return start[pairs], np.ascontiguousarray(shocks[:, pairs].swapaxes(0, 1)), unseen
    parts = map_slices(lambda some: [at(i, normals[i]) for i in range(some.start, some.stop)], len(normals))
    starts, disturbances = map(np.array, zip(*(each for part in parts for each in part), strict=True))
    return starts, disturbances, unseen


def read_history(
    model: Model,
    observables: pd.DataFrame,
    draws: pd.DataFrame,
    seed: int,
    solutions: Solutions | None = None,
    noise: pd.DataFrame | None = None,
    tunes: Sequence[Tune] = (),
) -> Ensemble:
    """Smooths the data at each draw. An episode whose scale is not among the draws is taken as normal.

    `noise` holds the error variances of those observables that are only estimates. As in Dynare, an
    observation that the others imply is passed over. The result's sample lacks it.
    """
    solutions = solutions or solve_draws(model, draws.iloc[:1] if draws.empty else draws).repeated(len(draws))
    if not solutions.solved.all():
        model.solve()  # raises with the cause, if the calibration fails too
        raise EstimationError(
            f"{model.name} has no unique stable solution at {(~solutions.solved).sum()} of the {len(draws)} "
            "draws. Estimate it again; if it has equations tagged role='reporting', check those."
        )
    layout, episodes = solutions.layout, episodes_drawn(draws)
    sample = sample_of(model, observables, draws, noise)
    scaled = scaled_disturbances(model, layout.disturbances)
    sizes = np.array(draws[[episode.name for episode in episodes]], dtype=float, order="C")
    scales = np.array([disturbance_scales(row, scaled) for row in sizes]) * (
        np.array(layout.disturbances) != WEDGE
    )
    tuned, names = with_tunes(sample, observables.index, tunes), [*model.observables, *tuned_variables(tunes)]
    m, (n, p), rng = len(layout.states), tuned.values.shape, np.random.default_rng([seed, 1])
    first = rng.standard_normal((len(draws), 1, m))
    # Quarter by quarter, so that a longer sample keeps the numbers of a shorter one.
    shocks = normals_by_name(rng, (n, len(draws)), layout.disturbances)
    errors = np.zeros((n, len(draws), p))
    if noise is not None:
        own = normals_by_name(np.random.default_rng([seed, 4]), (n, len(draws)), model.observables)
        errors[..., : own.shape[2]] = own
    added = errors[..., len(model.observables) :]
    added[:] = np.random.default_rng([seed, 7]).standard_normal(added.shape)
    later = np.concatenate([shocks, errors], axis=2).transpose(1, 0, 2)
    normals = np.concatenate([first, later.reshape(len(draws), 1, -1)], axis=2)
    outputs = np.array([layout.outputs.index(name) for name in names])
    start, disturbances, unseen = _smoothed(solutions, outputs, tuned, scales, normals, draws.empty)
    if unseen is not None:
        sample = without_cells(sample, unseen[:, : len(model.observables)])
    if np.isnan(disturbances).any():
        raise EstimationError(
            f"The data cannot be smoothed with {model.name}: an observable is all but implied by the others. "
            "Add a shock or a measurement error, or remove an observable."
        )
    smoothed, none = (scales, start, disturbances), disturbances[:, :0, 0]
    return Ensemble(model, draws, observables.index, solutions, sample, *smoothed, seed, none, none)
