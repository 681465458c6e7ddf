"""Paths ahead from every draw of an ensemble, under a plan."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from prism.errors import ScenarioError
from prism.forecasts.anchors import anchor_errors
from prism.forecasts.ensemble import Ensemble, normals_by_name
from prism.forecasts.foresight import FORESIGHT, response_tables
from prism.forecasts.instruments import steer
from prism.forecasts.offsets import offsetting_shocks
from prism.forecasts.paths import (
    ANNOUNCED,
    HELD,
    HELD_IN_BASELINE,
    PAST,
    SURPRISE,
    UNFORESEEN,
    UNMET,
    Conditions,
    Economy,
    simulate_each,
)
from prism.forecasts.plan import MAX_QUARTERS, Plan, Restriction
from prism.forecasts.policy_rule import bounded_rate
from prism.forecasts.regimes import Regimes, solve_regimes
from prism.models.compiler import WEDGE
from prism.numerics.arrays import Array, Indices, Mask
from prism.numerics.threads import map_slices
from prism.recipes.dataset import ReportedVariable

# Each draw gives its central path, then two pairs of mirror images, so that chance does not move the mean.
STATE_SIGNS, _SHOCK_SETS, _SHOCK_SIGNS = [0.0, 1, -1, -1, 1], [0, 0, 0, 1, 1], [0.0, 1, -1, 1, -1]
# A foreseen spell at the bound can feed on itself until the linear model's numbers mean nothing, and one such
# path ruins a mean. It counts as a spiral from this depth, in long-run standard deviations of the rate.
_SPIRAL = 2.0
_MAX_LOST_SHARE = 0.25
_NOTEWORTHY_SHARE = 0.005


class _Simulated(NamedTuple):
    """Each is by draw, and then by path."""

    paths: Array
    shocks: Array  # that the plan added
    statuses: Indices
    foresees: Mask


# A baseline's latest shocks: the briefing starts some thirty projections from the same ones.
_TAKEN: WeakKeyDictionary[Plan, dict[tuple[Ensemble, object], _Simulated]] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Projection:
    """In model units. A central path starts from the smoothed state and has no random shocks."""

    quarters: pd.PeriodIndex
    variables: list[str]
    paths: Array  # (paths, quarters, variables)
    central: Array  # (draws, quarters, variables)
    draws: Indices  # the ensemble's number for each central path
    shocks: list[str]
    implied: Array  # (draws, SURPRISE or ANNOUNCED, quarters, shocks) behind the central paths, in s.d.
    notes: tuple[str, ...]
    unforeseen: float = 0.0  # the share of paths in which the lower bound at times holds as a surprise
    depths: Array | None = None  # (paths, quarters): how far the bound holds the rate above its rule

    def first(self, count: int) -> "Projection":
        """Cut down to so many quarters."""
        paths, central, implied = self.paths[:, :count], self.central[:, :count], self.implied[:, :, :count]
        cut = replace(self, quarters=self.quarters[:count], paths=paths, central=central, implied=implied)
        return cut if self.depths is None else replace(cut, depths=self.depths[:, :count])


def project(
    ensemble: Ensemble, reported: Sequence[ReportedVariable], quarters: int, plan: Plan | None = None
) -> Projection:
    """The same random numbers serve every plan and horizon, so that differences are the plan's own."""
    if not 1 <= quarters <= MAX_QUARTERS:
        raise ScenarioError(f"A forecast cannot run for {quarters} quarters. Choose 1 to {MAX_QUARTERS}.")
    plan, model = plan or Plan(), ensemble.model
    bounded, span = bounded_rate(model, reported), max(quarters, plan.reach, _edge_reach(ensemble))
    regimes = _regimes(ensemble, plan, [r.model_variable for r in reported])
    paths, shocks, statuses, _ = _simulate(ensemble, regimes, plan, bounded, span)
    if bounded is not None and ensemble.delay:
        _show_past_rates(paths[..., regimes.outputs.index(bounded.model_variable)], ensemble, bounded)
    held = {r.variable for r in plan.all_restrictions}  # where they should be already
    anchored = {r.model_variable: r for r in reported if r.anchored and r.model_variable not in held}
    for name, variable in anchored.items():
        errors = anchor_errors(ensemble, variable, STATE_SIGNS)
        paths[..., regimes.outputs.index(name)] -= errors[regimes.draws, :, None]

    kept = (statuses != UNMET) & (statuses[:, :1] != UNMET)
    unforeseen = float((statuses == UNFORESEEN)[:, 1:][kept[:, 1:]].sum() / max(kept[:, 1:].sum(), 1))
    notes = _notes(len(regimes.draws) / len(ensemble.draws), kept, unforeseen)
    return Projection(
        quarters=pd.period_range(ensemble.quarters[-1] + 1, periods=span),
        variables=regimes.outputs,
        paths=paths[:, 1:, :, :-1][kept[:, 1:]],
        central=paths[kept[:, 0], 0, :, :-1],
        draws=regimes.draws[kept[:, 0]],
        shocks=model.shocks,
        implied=shocks[kept[:, 0], 0][..., [regimes.disturbances.index(shock) for shock in model.shocks]],
        notes=notes,
        unforeseen=unforeseen,
        depths=paths[:, 1:, :, -1][kept[:, 1:]],
    ).first(quarters)


def shifted_above(floors: Array, moved: Array, depths: Array | None) -> Array:
    """Paths (paths, quarters) whose mean was `moved`, with that mean and none below the floor.

    The rate that the rule asks for is what moves, so a path that is deep at the bound stays there.
    """
    asked = moved - (0 if depths is None else depths) - floors
    descending, counts = -np.sort(-asked, axis=0), np.arange(1, len(moved) + 1)[:, None]
    # With the n highest paths above the floor, this shift gives the mean. The least of them is the true one.
    wanted = (moved - floors).sum(axis=0).clip(min=0)
    shifts = ((wanted - descending.cumsum(axis=0)) / counts).min(axis=0)
    return floors + np.maximum(asked + shifts, 0)


def _show_past_rates(rates: Array, ensemble: Ensemble, rate: ReportedVariable) -> None:
    """Puts the actual rate in the notional one's place, in the quarters that are taken as past."""
    past = rates[..., : ensemble.delay]
    dates = pd.period_range(ensemble.quarters[-1] + 1, periods=past.shape[-1])
    np.maximum(past, rate.to_model(np.array(rate.floor), dates), out=past)
    for each in ensemble.known:
        if each.variable == rate.model_variable and each.quarters[0] < ensemble.delay:
            past[..., each.quarters[0]] = each.value


def _edge_reach(ensemble: Ensemble) -> int:
    """One quarter more than is known, for the shocks that keep it so."""
    return max((each.quarters[0] + 2 for each in ensemble.known), default=0)


def _regimes(ensemble: Ensemble, plan: Plan, names: Sequence[str]) -> Regimes:
    held = (r.variable for r in (*plan.restrictions, *ensemble.known))
    return solve_regimes(ensemble, plan.successor, list(dict.fromkeys([*names, *held])))


def _taken(ensemble: Ensemble, plan: Plan, rate: ReportedVariable | None) -> _Simulated:
    """The shocks, beyond chance and the signals, with which each path follows a baseline's plan."""
    if (key := (ensemble, rate)) not in (known := _TAKEN.setdefault(plan, {})):
        regimes = _regimes(ensemble, plan, [rate.model_variable if rate else ensemble.model.variables[0]])
        known[key] = _simulate(ensemble, regimes, plan, rate, max(plan.reach, _edge_reach(ensemble)))
    return known[key]


def _simulate(
    ensemble: Ensemble, regimes: Regimes, plan: Plan, bounded: ReportedVariable | None, quarters: int
) -> _Simulated:
    """Paths are (draws, 5, quarters, outputs + 1), as `simulate_each` fills them."""
    m, shown, k = len(regimes.states), regimes.levels.shape[2], len(regimes.disturbances)
    last = ensemble.last_values(regimes.states)[regimes.draws]
    starts = np.ascontiguousarray(last[:, :1] + np.array(STATE_SIGNS)[:, None] * last[:, 1:])
    shocks, statuses = (
        _random_shocks(ensemble, regimes, plan, quarters),
        np.zeros(starts.shape[:2], dtype=np.int64),
    )
    foresees, lost = np.ones(statuses.shape, dtype=bool), np.zeros(statuses.shape, dtype=bool)
    if plan.baseline is not None:
        taken = _taken(ensemble, plan.baseline, bounded)
        foresees, lost = taken.foresees[regimes.draws], taken.statuses[regimes.draws] == UNMET
        for column, name in enumerate(ensemble.layout.disturbances):
            part = taken.shocks[regimes.draws, ..., column][
                ..., : plan.switch if name in plan.released else None
            ]
            shocks[..., : part.shape[-1], regimes.disturbances.index(name)] += part
    given = shocks.copy()
    for impulse in plan.impulses:
        kind = ANNOUNCED if impulse.announced else SURPRISE
        shocks[:, :, kind, impulse.quarter, regimes.disturbances.index(impulse.shock)] += impulse.size

    # An estimate of a rate at its bound gives way to a plan that sets the rate.
    set_cells = {(r.variable, quarter) for r in plan.all_restrictions for quarter in r.quarters}
    known = [each for each in ensemble.known if (each.variable, each.quarters[0]) not in set_cells]
    known = [each for each in known if each.quarters[0] >= ensemble.delay]
    offsets = offsetting_shocks(ensemble, regimes, plan, known)
    own, averaged = ([r for r in plan.restrictions if r.on_average == kind] for kind in (False, True))
    plan = replace(plan, restrictions=(*own, *known, *averaged))
    following = leading = steer(plan, regimes, quarters, any(r.announced for r in plan.restrictions), offsets)
    if averaged or plan.shared_bands or any(r.announced for r in own):
        shared = set(regimes.ordinary) if plan.shared_bands else set()
        kept = (replace(r, shocks=()) if shared.issuperset(r.shocks) else r for r in own)
        following = steer(replace(plan, restrictions=(*kept, *known)), regimes, quarters, False, offsets)
    noise = np.random.default_rng([ensemble.seed, 3]).standard_normal((len(ensemble.draws), 2, len(own)))
    normals = np.zeros((*statuses.shape, len(plan.restrictions)))
    normals[..., : len(own)] = noise[regimes.draws][:, _SHOCK_SETS] * np.array(_SHOCK_SIGNS)[:, None]

    bounded = bounded if plan.lower_bound else None
    foreseen = _foreseen(regimes, plan, bounded is not None)
    rate, floors, held = _lower_bound(regimes, plan, bounded, ensemble.quarters[-1] + 1, quarters)
    held[: ensemble.delay] = PAST
    common = (foreseen, plan.switch, rate, floors, held, float(plan.credibility), plan.first_open)
    shock_rows, allowance = slice(m, m + len(regimes.shocks)), np.inf if plan.spirals else 0.0
    paths = np.zeros((*starts.shape[:2], quarters, len(regimes.outputs) + 1))
    # What is announced is settled by the central path, before chance has its say.
    inherited = slice(None) if plan.shared_bands or averaged else slice(ANNOUNCED, None)

    def meet(economy: Economy, conditions: Conditions, i: int, some: slice) -> None:
        own = conditions._replace(directions=conditions.directions[i], slopes=conditions.slopes[i])
        at = (i, some)
        simulate_each(
            economy, own, starts[at], shocks[at], normals[at], paths[at], statuses[at], foresees[at]
        )

    def simulate_some(rows: slice) -> None:
        for i in range(rows.start, rows.stop):
            made = [response_tables(each[i], m, k, shown, rate, foreseen) for each in regimes.responses]
            tables, news = (np.array(part) for part in zip(made[0], made[-1], strict=True))
            deepest = _SPIRAL * np.sqrt(np.square(tables[:, shock_rows, -FORESIGHT:]).sum(axis=(1, 2)))
            economy = Economy(tables, news, regimes.levels[i], *common, deepest + allowance)
            stated = shocks[i, 0].copy()
            meet(economy, leading, i, slice(0, 1))
            shocks[i, 1:, inherited] += (shocks[i, 0] - stated)[inherited]
            meet(economy, following, i, slice(1, None))

    map_slices(simulate_some, len(starts))
    statuses[lost] = UNMET
    return _Simulated(paths, shocks - given, statuses, foresees)


def _lower_bound(
    regimes: Regimes, plan: Plan, bounded: ReportedVariable | None, first: pd.Period, quarters: int
) -> tuple[int, Array, Indices]:
    """The rate's row, its floors, and the quarters in which it is held."""
    dates, held = pd.period_range(first, periods=quarters + FORESIGHT), np.zeros(quarters, dtype=np.int64)
    if bounded is None:
        return 0, np.full(len(dates), -np.inf), held

    def set_in(restrictions: Sequence[Restriction]) -> dict[int, float]:
        exact = (r for r in restrictions if r.variable == bounded.model_variable and not r.noise)
        return {r.quarters[0]: r.value for r in exact if len(r.quarters) == 1}

    held[list(set_in(plan.all_restrictions))] = HELD_IN_BASELINE
    held[list(set_in(plan.restrictions))] = HELD
    floors = bounded.to_model(np.full(len(dates), bounded.floor), dates)
    floors += np.take(plan.floor_shifts, np.arange(len(dates)), mode="clip")
    # Beneath a stored shift, a published rate at its floor is a model's rate below it.
    for quarter, value in set_in(plan.all_restrictions).items():
        floors[quarter] = min(floors[quarter], value)
    return len(regimes.states) + regimes.outputs.index(bounded.model_variable), floors, held


def _foreseen(regimes: Regimes, plan: Plan, bounded: bool) -> Indices:
    """The disturbances of which there is news. The wedge comes last."""
    impulses = (*plan.impulses, *(plan.baseline.impulses if plan.baseline else ()))
    announced = {impulse.shock for impulse in impulses if impulse.announced}
    announced |= {
        shock for r in plan.all_restrictions if r.announced for shock in r.shocks or regimes.ordinary
    }
    names = sorted(announced - {WEDGE}) + [WEDGE] * (bounded or WEDGE in announced)
    return np.array([regimes.disturbances.index(name) for name in names], dtype=np.int64)


def _random_shocks(ensemble: Ensemble, regimes: Regimes, plan: Plan, quarters: int) -> Array:
    """(draws, paths, SURPRISE or ANNOUNCED, quarters, k): chance, around the mean that the signals give."""
    count, own = len(ensemble.draws), ensemble.layout.disturbances
    sets = normals_by_name(np.random.default_rng([ensemble.seed, 2]), (quarters, count, 2), own)
    drawn = (sets[:, :, _SHOCK_SETS] * np.array(_SHOCK_SIGNS)[:, None]).transpose(1, 2, 0, 3)
    drawn *= np.array(own) != WEDGE
    if ensemble.sizes is not None:
        drawn *= np.take(ensemble.sizes, np.arange(quarters), axis=0, mode="clip")
    errors, expected = ensemble.edge_errors[:, None, :quarters], ensemble.expected[:, None, :quarters]
    drawn[:, :, : errors.shape[2]] = np.array(STATE_SIGNS)[:, None, None] * errors
    if ensemble.slumps is not None and (later := quarters - ensemble.slumps.first) > 0:
        random = drawn[:, 1:, -later:]
        slumps = ensemble.slumps.draw(np.random.default_rng([ensemble.seed, 5]), 4 * count, later)
        random += slumps.reshape(random.shape)
    released = np.outer(np.arange(expected.shape[2]) >= plan.switch, np.isin(own, plan.released))
    drawn[:, :, : expected.shape[2]] += expected * ~released
    shocks = np.zeros((len(regimes.draws), len(_SHOCK_SIGNS), 2, quarters, len(regimes.disturbances)))
    shocks[:, :, SURPRISE][..., [regimes.disturbances.index(name) for name in own]] = drawn[regimes.draws]
    return shocks


def _notes(solved: float, kept: Mask, unforeseen: float) -> tuple[str, ...]:
    lost, notes = 1 - kept[:, 1:].mean(), []
    if lost > _MAX_LOST_SHARE:
        raise ScenarioError(
            f"The conditions cannot be met in {lost:.0%} of the simulated paths, with the policy rate at its "
            "lower bound or the response explosive. Soften them, name other shocks, or lower the credibility."
        )
    if solved < 1:
        notes.append(f"{_share(1 - solved)} of the draws have no unique solution here, and are left out.")
    if lost:
        notes.append(f"{_share(lost)} of the simulated paths cannot meet the conditions, and are left out.")
    if unforeseen > _NOTEWORTHY_SHARE:
        notes.append(
            f"In {_share(unforeseen)} of the simulated paths the lower bound at times holds as a surprise, "
            "because with people foreseeing it the model has no equilibrium, or only a deflationary "
            "spiral. That understates the harm that the bound does."
        )
    return tuple(notes)


def _share(fraction: float) -> str:
    return "Under 0.1%" if fraction < 0.001 else f"{fraction:.{0 if fraction > 0.095 else 1}%}"
