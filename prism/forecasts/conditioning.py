"""How the model reads pooled forecasts: the disturbance smoother, stacked over the quarters ahead.

With G the effects of the coming shocks e on the values that a pool names, averaged over the draws, and y the
pool less the model's own mean, E[e] moves by G' (G G' + R)⁻¹ y. The noise R is a share of the diagonal of
G G'. Only the mean moves: the errors of a pool's quarters are far from independent, so it says nothing new of
the width of the bands.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from prism.forecasts.decomposition import secant
from prism.forecasts.draws import Draws
from prism.forecasts.ensemble import Ensemble
from prism.forecasts.policy_rule import bounded_rate, policy_shock
from prism.forecasts.projection import project
from prism.forecasts.ragged_edge import edge_observations, smooth_through
from prism.forecasts.reporting import reported_paths
from prism.forecasts.slumps import Slumps
from prism.models.compiler import WEDGE
from prism.models.drivers import driver_shocks, optional_observables, ordinary_shocks
from prism.numerics.arrays import Array, Mask
from prism.recipes.dataset import Dataset, ReportedVariable, with_role
from prism.recipes.publication import Slump
from prism.signals.nowcast.results import NoisyObservations
from prism.signals.signal import Signal, Signals

_MEAN_DRAWS = 100  # that give the model's mean, with its skew and its lower bound
_BAND_QUARTERS = 8  # over which a shock's share of a variable's variance is measured
_RIDGE = 0.05
_SLUMP_CHANCES = 0.04, 0.9  # no forecast rules one out, or makes one certain
CORRECTION = "lower_bound_and_skew"


def with_widening(
    ensemble: Ensemble, reported: Sequence[ReportedVariable], widening: pd.DataFrame | None
) -> Ensemble:
    """The least change in the shocks' sizes that widens each variable's bands by about its factor."""
    if widening is None:
        return ensemble
    chosen = [variable for variable in reported if variable.name in widening]
    names, is_shock = [v.model_variable for v in chosen], _is_resized(ensemble)
    responses = ensemble.thinned(_MEAN_DRAWS).impulse_responses(names, _BAND_QUARTERS)
    variances = np.square(responses).cumsum(axis=1).mean(axis=(0, 1))
    variances *= np.array(ensemble.layout.disturbances) != WEDGE
    # The log of a variable's standard deviation moves by its shares of variance times those of the shocks'.
    shares = is_shock * variances / np.maximum(variances.sum(axis=1, keepdims=True), 1e-300)
    slopes = np.linalg.solve(shares @ shares.T + _RIDGE**2 * np.eye(len(shares)), shares)
    return replace(ensemble, sizes=np.exp(np.log(widening[[v.name for v in chosen]].to_numpy()) @ slopes))


def _is_resized(ensemble: Ensemble) -> Mask:
    return ~np.isin(ensemble.layout.disturbances, [WEDGE, *driver_shocks(ensemble.model).values()])


def with_slumps(ensemble: Ensemble, slumps: Slumps, calm: float, groups: Sequence[str]) -> Ensemble:
    """The other surprises in these `groups` of shocks shrink to the share `calm`, to leave room for them."""
    sizes = np.ones((1, len(ensemble.layout.disturbances))) if ensemble.sizes is None else ensemble.sizes
    return replace(ensemble, slumps=slumps, sizes=sizes * np.where(_in_groups(ensemble, groups), calm, 1.0))


def _in_groups(ensemble: Ensemble, groups: Sequence[str]) -> Mask:
    shocks = [shock for group in groups for shock in ensemble.model.shock_groups.get(group, ())]
    return np.isin(ensemble.layout.disturbances, shocks)


def slump_arrays(
    ensemble: Ensemble, reported: Sequence[ReportedVariable], slump: Slump, first: int
) -> dict[str, Array]:
    """The arrays of `Slumps` that may begin from the quarter `first`. Empty if the model can have none."""
    few, count = ensemble.thinned(_MEAN_DRAWS), len(slump.growth)
    output, jobless = with_role(reported, "output"), with_role(reported, "unemployment")
    used = _in_groups(few, slump.shocks)
    if output is None or jobless is None or jobless.history.dropna().empty or not used.any():
        return {}
    means = reported_paths(project(few, reported, first + 3), jobless).mean(axis=0)
    level = np.r_[jobless.history.dropna().iloc[-1], means][first]
    first_year = np.clip(slump.usual_chance + slump.chance_per_point * (means[-1] - level), *_SLUMP_CHANCES)

    quarters = pd.period_range(few.quarters[-1] + 1, periods=count)
    wanted = np.column_stack(
        [
            v.to_model(calm + np.array(change), quarters) - v.to_model(np.full(count, calm), quarters)
            for v, calm, change in ((output, 0.0, slump.growth), (jobless, level, slump.unemployment))
        ]
    )
    G = few.effects([output.model_variable, jobless.model_variable], count, count) * used
    shocks = np.zeros(G.shape[2:])
    for t in range(count):  # each quarter's are the least that meet it, after those before them
        shocks[t] = np.linalg.lstsq(G[t, :, t], wanted[t] - np.tensordot(G[t], shocks), rcond=1e-3)[0]
    return {"shocks": shocks, "chances": np.array([first_year, slump.usual_chance])}


def pool_shocks(
    draws: Draws, data: Dataset, smoothed: Ensemble, reported: Sequence[ReportedVariable], signals: Signals
) -> dict[str, Array]:
    """By source and indicator: what it adds to the mean shocks, (quarters, disturbances).

    `smoothed` has seen the nowcast, and no pool.
    """
    nowcast, few, found = signals.nowcast, smoothed.thinned(_MEAN_DRAWS), dict[str, Array]()
    edge = edge_observations(data, nowcast)
    for number, pool in enumerate(signals.pools):
        if variables := [v for v in reported if any(v.name in signal.values for signal in pool)]:
            before = few
            if nowcast and number < len(signals.aware_of):
                before = _knowing_only(draws.thinned(_MEAN_DRAWS), data, nowcast, signals.aware_of[number])
            before = replace(before, sizes=few.sizes).expecting(found.values())
            gain = _gain(few, reported, variables, len(pool[0].values), signals, edge)
            for source, shocks in _read(before, reported, variables, pool, gain).items():
                found[source] = found.get(source, 0) + shocks
    return found


def _knowing_only(draws: Draws, data: Dataset, nowcast: NoisyObservations, names: Sequence[str]) -> Ensemble:
    """Without the nowcast of any other observable, or the newest data on any other optional one."""
    unseen = set(optional_observables(draws.model)) - set(names)
    hidden = [variable.name for variable in data.reported if variable.model_variable in unseen]
    named = [variable.name for variable in data.reported if variable.model_variable in names]
    parts = tuple(part for part in data.edge.parts if part.variable in named)
    edge = replace(data.edge, values=data.edge.values.drop(columns=hidden, errors="ignore"), parts=parts)
    data, known = replace(data, edge=edge), replace(nowcast, values=nowcast.values.filter(names))
    return smooth_through(draws, data, edge_observations(data, known))


def _read(
    before: Ensemble,
    reported: Sequence[ReportedVariable],
    variables: Sequence[ReportedVariable],
    pool: Sequence[Signal],
    gain: Array,
) -> dict[str, Array]:
    """The gain is the linear model's. Near the lower bound shocks do more or less, so it is applied again."""
    quarters = pd.PeriodIndex(pool[0].values.index)

    def means(ensemble: Ensemble) -> pd.DataFrame:
        paths = project(ensemble, reported, len(quarters))
        return pd.DataFrame({v.name: reported_paths(paths, v).mean(axis=0) for v in variables}, quarters)

    def in_model_units(table: pd.DataFrame) -> Array:
        return np.column_stack([v.to_model(table[v.name].to_numpy(), quarters) for v in variables])

    first = means(before)
    shocks = {source: gain @ y for source, y in _surprises(first, variables, pool).items()}
    if all(variable.floor is None for variable in variables):  # a rate at its floor could never follow
        effects = before.effects([v.model_variable for v in variables], len(quarters), len(quarters))
        wanted = in_model_units(first) + np.tensordot(effects, np.sum(list(shocks.values()), axis=0))
        shocks[CORRECTION] = (
            gain @ (wanted - in_model_units(means(before.expecting(shocks.values())))).ravel()
        )
    return shocks


def _surprises(
    means: pd.DataFrame, variables: Sequence[ReportedVariable], pool: Sequence[Signal]
) -> dict[str, Array]:
    """How far each source takes the pool from the model's `means`: by quarter and variable, in its units."""
    quarters = pd.PeriodIndex(means.index)
    parts: dict[str, pd.DataFrame] = {}
    for signal in pool:
        weights, values = (t.reindex_like(means).fillna(0) for t in (signal.weights, signal.values))
        indicators = {
            series: weights * t.reindex_like(means).fillna(0) for series, t in signal.indicators.items()
        }
        parts |= {signal.source: weights * (values - means) - sum(indicators.values()), **indicators}
    total, slopes = sum(parts.values(), 0 * means), []
    for variable in variables:
        own, pooled = (
            variable.to_model(t[variable.name].to_numpy(), quarters) for t in (means, means + total)
        )
        slopes.append(secant(variable, own, pooled - own, quarters))
    return {name: (part.to_numpy() / np.array(slopes).T).ravel() for name, part in parts.items()}


def _gain(
    ensemble: Ensemble,
    reported: Sequence[ReportedVariable],
    variables: Sequence[ReportedVariable],
    quarters: int,
    signals: Signals,
    edge: NoisyObservations,
) -> Array:
    """(quarters, disturbances, values). The edge's observations are rows with no surprise, and so stay."""
    model, names = ensemble.model, [variable.model_variable for variable in variables]
    seen = edge.variances.reindex(columns=model.observables).iloc[:quarters]
    allowed = _allowed(ensemble, reported, variables, quarters, seen, signals.activity_shocks)
    G = ensemble.effects(names, quarters, quarters).reshape(-1, *allowed.shape)
    R = signals.noise * np.square(G).sum(axis=1) @ (np.array(ensemble.layout.disturbances) != WEDGE)
    if len(seen):
        kept = (seen.notna() & ((seen < 1e-12) | ~seen.columns.isin(names))).to_numpy()
        G = np.concatenate([G, ensemble.effects(model.observables, len(seen), quarters)[kept]])
        R = np.r_[R, seen.to_numpy()[kept]]
    G = (G * allowed).reshape(len(G), -1)
    covariance = G @ G.T + np.diag(R + 1e-12 * np.square(G).sum(axis=1) + 1e-24)
    return np.linalg.solve(covariance, G)[: quarters * len(names)].T.reshape(*allowed.shape, -1)


def _allowed(
    ensemble: Ensemble,
    reported: Sequence[ReportedVariable],
    variables: Sequence[ReportedVariable],
    quarters: int,
    seen: pd.DataFrame,
    activity_groups: Sequence[str],
) -> Mask:
    """(quarters, disturbances). The policy shock meets a signal of the policy rate, and no other signal."""
    model, disturbances = ensemble.model, np.array(ensemble.layout.disturbances)
    rate = with_role(reported, "policy_rate") or bounded_rate(model, reported)
    is_policy = disturbances == (policy_shock(model) or "")
    if is_policy.any() and list(variables) == [rate]:
        return np.tile(is_policy, (quarters, 1))
    shocks = ordinary_shocks(model)
    if not any(variable.role in ("inflation", "policy_rate") for variable in variables):
        shocks = [shock for group in activity_groups for shock in model.shock_groups.get(group, ())] or shocks
    allowed = np.tile(np.isin(disturbances, shocks) & (~is_policy | (rate in variables)), (quarters, 1))
    # In the edge's quarters, the others keep its observations in place. So do the measurement errors.
    others = ~np.isin(disturbances, [WEDGE, *(own := driver_shocks(model)).values()]) & ~is_policy
    for t, (_, row) in enumerate(seen.iterrows()):
        allowed[t] |= others | np.isin(disturbances, [own.get(name, "") for name in row.dropna().index])
    return allowed
