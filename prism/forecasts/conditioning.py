"""How the model reads pooled forecasts: the disturbance smoother, stacked over the quarters ahead.

With G the effects of the coming shocks e on the values that a pool names, and y the pool less the model's own
mean, E[e] moves by G' (G G' + R)⁻¹ y. The noise R is a share of the diagonal of G G'. Only the mean moves:
the errors of a pool's quarters are far from independent, so it says nothing new of the width of the bands.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from prism.forecasts.decomposition import secant
from prism.forecasts.draws import Draws
from prism.forecasts.ensemble import Ensemble, evenly
from prism.forecasts.policy_rule import bounded_rate, policy_shock
from prism.forecasts.projection import project
from prism.forecasts.ragged_edge import edge_observations, smooth_through
from prism.forecasts.reporting import reported_paths
from prism.models.compiler import WEDGE
from prism.numerics.arrays import Array, Mask
from prism.recipes.dataset import Dataset, ReportedVariable, with_role
from prism.signals.nowcast.results import NoisyObservations
from prism.signals.signal import Signal, Signals

_MEAN_DRAWS = 100  # that give the model's mean, with its skew and its lower bound
_BAND_QUARTERS = 8  # over which a shock's share of a variable's variance is measured
_RIDGE = 0.05


class Reading(NamedTuple):
    """A pool's effect on the shocks ahead, which is `gain` times the sum of the `surprises`."""

    gain: Array  # (draws, quarters, disturbances, values)
    surprises: dict[str, Array]  # (values), by source and by indicator
    correction: Array  # (values), for the lower bound

    @property
    def shocks(self) -> Array:
        return self.gain @ np.sum([*self.surprises.values(), self.correction], axis=0)


def with_widening(
    ensemble: Ensemble, reported: Sequence[ReportedVariable], widening: pd.DataFrame | None
) -> Ensemble:
    """The least change in the shocks' sizes that widens each variable's bands by about its factor."""
    if widening is None:
        return ensemble
    chosen = [variable for variable in reported if variable.name in widening]
    responses = ensemble.thinned(_MEAN_DRAWS).impulse_responses(
        [v.model_variable for v in chosen], _BAND_QUARTERS
    )
    variances = np.square(responses).cumsum(axis=1).mean(axis=(0, 1)) * (
        np.array(ensemble.layout.disturbances) != WEDGE
    )
    # The log of a variable's standard deviation moves by its shares of variance times those of the shocks'.
    shares = variances / np.maximum(variances.sum(axis=1, keepdims=True), 1e-300)
    slopes = np.linalg.solve(shares @ shares.T + _RIDGE**2 * np.eye(len(shares)), shares)
    return replace(ensemble, sizes=np.exp(np.log(widening[[v.name for v in chosen]].to_numpy()) @ slopes))


def readings(
    draws: Draws, data: Dataset, smoothed: Ensemble, reported: Sequence[ReportedVariable], signals: Signals
) -> Iterator[Reading]:
    """Each pool's, given those before it. `smoothed` has seen the nowcast, and no pool."""
    edge, few = edge_observations(data, signals.nowcast), smoothed.thinned(_MEAN_DRAWS)
    some = draws.thinned(_MEAN_DRAWS)
    expected = np.zeros((len(few.draws), 0, few.expected.shape[2]))
    for number, pool in enumerate(signals.pools):
        if variables := [v for v in reported if any(v.name in signal.values for signal in pool)]:
            before = few
            if (nowcast := signals.nowcast) and number < len(signals.aware_of):
                known = edge_observations(
                    data, replace(nowcast, values=nowcast.values.filter(signals.aware_of[number]))
                )
                before = replace(smooth_through(some, data, known), sizes=few.sizes)
            gain = _gain(smoothed, reported, variables, len(pool[0].values), signals.noise, edge)
            reading = _read(before.expecting(expected), reported, variables, pool, gain)
            shocks = reading.shocks[evenly(len(gain), _MEAN_DRAWS)]
            expected = expected + shocks if expected.size else shocks
            yield reading


def _read(
    before: Ensemble,
    reported: Sequence[ReportedVariable],
    variables: Sequence[ReportedVariable],
    pool: Sequence[Signal],
    gain: Array,
) -> Reading:
    """The gain is the linear model's. Near the lower bound shocks do more or less, so it is applied again."""
    quarters, own_gain = pd.PeriodIndex(pool[0].values.index), gain[evenly(len(gain), _MEAN_DRAWS)]

    def means(ensemble: Ensemble) -> pd.DataFrame:
        paths = project(ensemble, reported, len(quarters))
        return pd.DataFrame({v.name: reported_paths(paths, v).mean(axis=0) for v in variables}, quarters)

    def in_model_units(table: pd.DataFrame) -> Array:
        return np.column_stack([v.to_model(table[v.name].to_numpy(), quarters) for v in variables]).ravel()

    surprises = _surprises(first := means(before), variables, pool)
    total = np.sum(list(surprises.values()), axis=0)
    if any(variable.floor is not None for variable in variables):  # it must not be pushed ever further down
        return Reading(gain, surprises, 0 * total)
    shocks = own_gain @ total
    linear = before.mean_effects([v.model_variable for v in variables], shocks[..., None], len(quarters))
    missed = in_model_units(first) + linear.ravel() - in_model_units(means(before.expecting(shocks)))
    return Reading(gain, surprises, missed)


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
    noise: float,
    edge: NoisyObservations,
) -> Array:
    """The edge's observations are rows with no surprise, so that what is known stays as it is."""
    model, names = ensemble.model, [variable.model_variable for variable in variables]
    seen = edge.variances.reindex(columns=model.observables).iloc[:quarters]
    effects = ensemble.effects(names, quarters, quarters)
    count, k = len(effects), effects.shape[-1]
    G = effects.reshape(count, -1, quarters * k)
    R = noise * np.square(G) @ np.tile(np.array(ensemble.layout.disturbances) != WEDGE, quarters)
    pooled, allowed = G.shape[1], _allowed(ensemble, reported, variables, quarters, len(seen)).ravel()
    if len(seen):
        kept = (seen.notna() & ((seen < 1e-12) | ~seen.columns.isin(names))).to_numpy()
        rows = ensemble.effects(model.observables, len(seen), quarters)[:, kept]
        G = np.concatenate([G, rows.reshape(count, -1, quarters * k)], axis=1)
        R = np.hstack([R, np.tile(seen.to_numpy()[kept], (count, 1))])
    G, diagonal = G[..., allowed], np.arange(G.shape[1])
    covariance = G @ G.swapaxes(1, 2)
    covariance[:, diagonal, diagonal] += R + 1e-12 * covariance[:, diagonal, diagonal] + 1e-24
    gain = np.zeros((count, quarters * k, pooled))
    gain[:, allowed] = np.linalg.solve(covariance, G)[:, :pooled].swapaxes(1, 2)
    return gain.reshape(count, quarters, k, pooled)


def _allowed(
    ensemble: Ensemble,
    reported: Sequence[ReportedVariable],
    variables: Sequence[ReportedVariable],
    quarters: int,
    edge: int,
) -> Mask:
    """(quarters, disturbances). The policy shock meets a signal of the policy rate, and no other signal."""
    model, disturbances = ensemble.model, np.array(ensemble.layout.disturbances)
    rate = with_role(reported, "policy_rate") or bounded_rate(model, reported)
    is_policy = disturbances == (policy_shock(model) or "")
    if is_policy.any() and list(variables) == [rate]:
        return np.tile(is_policy, (quarters, 1))
    allowed = np.tile(np.isin(disturbances, model.shocks) & (~is_policy | (rate in variables)), (quarters, 1))
    allowed[:edge] |= ~np.isin(disturbances, [*model.shocks, WEDGE])  # the measurement errors
    return allowed
