"""Simulating one path ahead: surprises, announcements, the lower bound, and conditions to be met."""

from typing import NamedTuple

import numpy as np

from prism.forecasts.foresight import FORESIGHT, bound_wedges, spiral_depth, surprise_wedge
from prism.numerics.arrays import Array, Indices, Mask
from prism.numerics.compiling import compiled
from prism.numerics.dense import add_row, multiply, padded, solve_in_place

SURPRISE, ANNOUNCED = 0, 1
# UNFORESEEN: in some quarter the bound held as a surprise, for want of a foreseen spell other than a spiral.
# Letting agents foresee as long a spell as has a solution would be no cure: such paths explode.
MET, UNFORESEEN, UNMET = range(3)
# A rate that a condition sets has no bound. One that the baseline set has none unless it is pushed below it.
# In a quarter that is PAST the rate is a notional one, as in history, and no bound is foreseen.
FREE, HELD, HELD_IN_BASELINE, PAST = range(4)
_PRECISION = 1e-12
_ROUNDING = 1e-9
_MAX_TRIES = 60


class Economy(NamedTuple):
    """One draw of the model, under the estimated regime (0) and the one that follows it (1)."""

    tables: Array  # (2, states + disturbances, row)
    news: Array  # (2, foreseen, lead, row); the wedge, if the rate has a bound, is the last
    levels: Array  # (2, states + outputs): the steady states
    foreseen: Indices
    switch: int  # the first quarter of regime 1
    rate: int
    floors: Array  # for each quarter and FORESIGHT beyond; -inf if there is no bound
    held: Indices  # for each quarter
    credibility: float
    first_open: int
    deepest: Array  # for each regime, the `spiral_depth` beyond which a spell is not foreseen


class Conditions(NamedTuple):
    """sum(weights[c] * path) + noise[c] (a normal number + noise[c] λ[c]) = targets[c].

    They are met by adding λ[c] directions[c] to the disturbances.
    """

    weights: Array  # (conditions, quarters, outputs)
    targets: Array
    noise: Array
    directions: Array  # (conditions, 2, quarters, disturbances)
    slopes: Array  # of the left sides in λ, away from the bound


@compiled
def simulate_each(
    economy: Economy,
    conditions: Conditions,
    starts: Array,
    shocks: Array,
    normals: Array,
    paths: Array,
    statuses: Indices,
    foresees: Mask,
) -> None:
    """Fills `paths` and `statuses`, and changes `shocks` to those that meet the conditions.

    `foresees` says which paths may foresee the bound, and then which did.
    """
    for i in range(len(starts)):
        statuses[i] = _meet(economy, conditions, starts[i], shocks[i], normals[i], paths[i], foresees[i])
        # With foresight the path jumps where an equilibrium ends, and a target may lie in the gap.
        if statuses[i] == UNMET and foresees[i]:
            foresees[i] = False
            statuses[i] = _meet(economy, conditions, starts[i], shocks[i], normals[i], paths[i], foresees[i])


@compiled
def _meet(
    economy: Economy,
    conditions: Conditions,
    start: Array,
    shocks: Array,
    normals: Array,
    path: Array,
    foresee: bool,
) -> int:
    """Broyden's method, whose first step is exact away from the bound."""
    count = len(conditions.targets)
    status = _simulate(economy, start, shocks, path, foresee)
    if count == 0:
        return status
    sizes, slopes, trial = np.zeros(count), conditions.slopes.copy(), shocks.copy()
    misses = _misses(conditions, path, sizes, normals)
    for _ in range(_MAX_TRIES):
        error, system = 0.0, np.zeros((count, padded(count) + padded(1)))
        for a in range(count):
            error += abs(misses[a]) / (1 + abs(conditions.targets[a])) / count
            system[a, padded(count)] = -misses[a]
            for b in range(count):
                system[a, b] = slopes[a, b]
        if error < _PRECISION:
            _shift(shocks, shocks, conditions.directions, sizes)
            return status
        if not (error < np.inf and solve_in_place(system)):
            break
        length = 0.0
        for a in range(count):
            sizes[a] += system[a, padded(count)]
            length += system[a, padded(count)] ** 2
        _shift(trial, shocks, conditions.directions, sizes)
        status = _simulate(economy, start, trial, path, foresee)
        misses = _misses(conditions, path, sizes, normals)
        for a in range(count):
            for b in range(count):
                slopes[a, b] += misses[a] * system[b, padded(count)] / length
    return UNMET


@compiled
def _simulate(economy: Economy, start: Array, shocks: Array, path: Array, foresee: bool) -> int:
    """Fills `path` (quarters, outputs + 1) with levels, and last with how far the bound holds the rate up.

    `shocks` is (SURPRISE or ANNOUNCED, quarters, k).
    """
    m, (_, quarters, k) = len(start), shocks.shape
    wide, status = economy.tables.shape[2] - FORESIGHT, MET
    causes, row = np.empty((1, m + k)), np.zeros((1, wide + FORESIGHT))
    room, wedges = np.empty(FORESIGHT), np.empty(FORESIGHT)
    no_news = np.zeros((1, wide + FORESIGHT))
    for t in range(quarters):
        regime = 1 if t >= economy.switch else 0
        levels, news = economy.levels[regime], economy.news[regime]
        wedge_news = news[-1] if len(news) else no_news
        for i in range(m):
            causes[0, i] = row[0, i] if t else start[i]
            if t == economy.switch:
                causes[0, i] += economy.levels[0, i] - levels[i]
        for j in range(k):
            causes[0, m + j] = shocks[SURPRISE, t, j]
        multiply(row, causes, economy.tables[regime], 1, m + k, 1.0, False)
        coming = shocks[ANNOUNCED, t : quarters if t >= economy.first_open else t + 1]
        _add_announcements(row, coming, economy.foreseen, news, economy.credibility)

        for h in range(FORESIGHT):
            room[h] = levels[economy.rate] + row[0, wide + h] - economy.floors[t + h]
            if economy.held[t] == PAST:
                room[h] = np.inf
        first = 0 if economy.held[t] == FREE else 1
        outcome = _bound(room, wedge_news, first, foresee, economy.deepest[regime], wedges)
        if economy.held[t] == HELD_IN_BASELINE:
            height = room[0]
            for lead in range(FORESIGHT):
                if wedges[lead] != 0:
                    height += wedges[lead] * wedge_news[lead, wide]
            if height < -_ROUNDING:
                first = 0
                outcome = _bound(room, wedge_news, first, foresee, economy.deepest[regime], wedges)
        status = max(status, outcome)
        for lead in range(FORESIGHT):
            if wedges[lead] != 0:
                add_row(row, 0, wedges[lead], wedge_news, lead, 0)
        for i in range(path.shape[1] - 1):
            path[t, i] = levels[m + i] + row[0, m + i]
        path[t, -1] = wedges[0] * wedge_news[0, wide] if wedges[0] != 0 else 0.0
        if first == 0 and economy.floors[t] > -np.inf:  # not even a rounding error below
            path[t, economy.rate - m] = max(path[t, economy.rate - m], economy.floors[t])
    return status


@compiled
def _bound(room: Array, news: Array, first: int, foresee: bool, deepest: float, wedges: Array) -> int:
    """Fills `wedges` with what keeps the rate on or above its bound, from `first` quarters ahead on."""
    breached = False
    for h in range(FORESIGHT):
        wedges[h] = 0.0
        breached |= h >= first and room[h] < 0
    if breached and (
        not (foresee and bound_wedges(room, news, first, wedges))
        or spiral_depth(room, news, wedges) > deepest
    ):
        surprise_wedge(room, news, first, wedges)
        return UNFORESEEN
    return MET


@compiled
def _add_announcements(row: Array, coming: Array, foreseen: Indices, news: Array, credibility: float) -> None:
    for n in range(len(foreseen)):
        belief = 1.0
        for lead in range(len(coming)):
            if coming[lead, foreseen[n]] != 0:
                add_row(row, 0, belief * coming[lead, foreseen[n]], news[n], lead, 0)
            belief *= credibility


@compiled
def _misses(conditions: Conditions, path: Array, sizes: Array, normals: Array) -> Array:
    misses = np.empty(len(sizes))
    for c in range(len(sizes)):
        misses[c] = (
            conditions.noise[c] * (normals[c] + conditions.noise[c] * sizes[c]) - conditions.targets[c]
        )
        for t in range(path.shape[0]):
            for i in range(path.shape[1] - 1):
                misses[c] += conditions.weights[c, t, i] * path[t, i]
    return misses


@compiled
def _shift(out: Array, base: Array, directions: Array, sizes: Array) -> None:
    flat, start, moves = out.reshape(-1), base.reshape(-1), directions.reshape(len(sizes), -1)
    for i in range(len(flat)):
        flat[i] = start[i]
    for c in range(len(sizes)):
        for i in range(len(flat)):
            flat[i] += sizes[c] * moves[c, i]
