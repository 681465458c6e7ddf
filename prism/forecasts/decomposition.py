"""History and forecast by cause.

Where reporting units are not linear in the model's, the shocks share the distance from trend in proportion to
their effects in the model. Correlated shocks are made orthogonal in the order of their declaration. In
history, the lower bound's part is the published rate less the model's notional one.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from prism.filters.smoother import propagate
from prism.forecasts.ensemble import Ensemble
from prism.forecasts.projection import Projection
from prism.forecasts.reporting import reported_paths
from prism.forecasts.results import ADJUSTMENT, JUDGEMENT, OTHER_COMPONENTS, Decomposition, Forecast
from prism.models.covariances import split_unit_roots
from prism.models.drivers import driver_shocks
from prism.numerics.arrays import Array, Mask
from prism.numerics.threads import map_slices
from prism.recipes.dataset import ReportedVariable

_TREND_DRAWS = 20
_ROUNDING = 1e-7  # a component that never exceeds this is folded into the initial conditions


def contributions(
    ensemble: Ensemble, variables: Sequence[str], groups: Sequence[Sequence[str]], ahead: int
) -> Array:
    """The mean effect, over the draws, of each group of disturbances and last of the initial state.

    (quarters of data + ahead, groups + 1, variables), in the model's deviations from its steady state. The
    quarters ahead have the shocks that the signals lead it to expect. A driver's own initial value goes with
    its shock, or a slow one such as the neutral rate would be split into two large and opposite parts.
    """
    layout, rows, past = ensemble.layout, ensemble.rows(variables), len(ensemble.quarters)
    expected = ensemble.expected[:, :ahead, None]
    member = np.array([np.isin(layout.disturbances, group) for group in [*groups, []]])

    owners = _driver_states(ensemble) @ member.T  # (states, groups + 1)
    owners[:, -1] = ~owners.any(axis=1)

    def sum_some(draws: slice) -> Array:
        total = np.zeros((past + ahead, len(member), len(variables)))
        shocks = np.zeros((past + ahead, *member.shape))
        for i in range(draws.start, draws.stop):
            start, shocks[:past] = (
                np.ascontiguousarray(ensemble.start[i, 0] * owners.T),
                ensemble.disturbances[i, :, :1] * member,
            )
            shocks[past : past + expected.shape[1]] = expected[i] * member
            total += propagate(ensemble.solutions.responses[i, rows], start, shocks)[
                :, :, len(layout.states) :
            ]
        return total

    return np.sum(map_slices(sum_some, len(ensemble.draws)), axis=0) / len(ensemble.draws)


def _driver_states(ensemble: Ensemble) -> Mask:
    """(states, disturbances): which states are autoregressions in a driver's shock."""
    m, disturbances = len(ensemble.layout.states), ensemble.layout.disturbances
    moved = np.abs(ensemble.solutions.responses[0, :m, : m + len(disturbances)]) > 1e-10
    alone = moved.diagonal() & (moved.sum(axis=1) == 2)
    return moved[:, m:] & alone[:, None] & np.isin(disturbances, list(driver_shocks(ensemble.model).values()))


def decompose(
    ensemble: Ensemble,
    reported: Sequence[ReportedVariable],
    projection: Projection,
    groups: Mapping[str, Sequence[str]],
) -> Decomposition:
    """Where reporting units are not linear in the model's, the causes share the total in proportion."""
    history = ensemble.quarters
    names, past = [variable.model_variable for variable in reported], len(history)
    quarters, keys = history.append(projection.quarters), component_keys(list(groups))
    causes = [*groups.values(), ensemble.model.observables]
    effects = contributions(ensemble, names, causes, len(projection.quarters))
    steady, tables = ensemble.steady_states(names).mean(axis=0), []
    drifts = trend_paths(ensemble, len(quarters))
    for index, variable in enumerate(reported):
        drift = drifts.get(variable.model_variable, np.zeros(len(quarters)))
        effects[:, -1, index] -= drift  # the filter carries it in the initial state
        deviation, level = effects[:, :, index].sum(axis=1), steady[index] + drift
        shares = effects[:, :, index] * secant(variable, level, deviation, quarters)[:, None]
        parts = pd.DataFrame(shares, index=quarters, columns=[*keys, "measurement_error", "initial_state"])
        parts["trend"] = variable.from_model(level, quarters)
        linear = parts.sum(axis=1).to_numpy()
        published = variable.history.reindex(history).to_numpy(dtype=float)
        past_gap = np.nan_to_num(published - linear[:past])
        # Where a rate with a floor is left out of the observables, the model's own rate is a notional one.
        censored = np.zeros(past, dtype=bool)
        if variable.floor is not None and variable.model_variable in ensemble.model.observables:
            censored = np.isnan(
                ensemble.sample.values[:past, ensemble.model.observables.index(variable.model_variable)]
            )
        mean_path = projection.paths[:, :, projection.variables.index(variable.model_variable)].mean(axis=0)
        bounded, mean = (
            variable.from_model(mean_path, projection.quarters),
            reported_paths(projection, variable).mean(axis=0),
        )
        parts["measurement_error"] += np.r_[past_gap * ~censored, 0 * mean]
        parts["lower_bound"] = np.r_[past_gap * censored, bounded - linear[past:]]
        parts["skew"] = np.r_[0 * past_gap, mean - bounded]
        for name in ("measurement_error", "lower_bound", "skew"):
            if parts[name].abs().max() < _ROUNDING:
                parts["initial_state"] += parts.pop(name)
        parts = parts[[name for name in [*keys, *OTHER_COMPONENTS] if name in parts]]
        parts = parts.assign(total=np.r_[linear[:past] + past_gap, mean])
        long = parts.rename_axis(index="quarter", columns="component").stack().rename("value").reset_index()
        tables.append(long.assign(variable=variable.name)[["variable", "quarter", "component", "value"]])
    table = pd.concat(tables, ignore_index=True)
    others = {key: label for key, label in OTHER_COMPONENTS.items() if key in set(table["component"])}
    return Decomposition(table, dict(zip(keys, groups, strict=True)) | others, history[-1])


def with_gap(own: Decomposition, forecast: Forecast, component: tuple[str, str]) -> Decomposition:
    """With one more component, a key and its label, for the gap to the forecast's mean."""
    keys, is_total = ["variable", "quarter"], own.parts["component"] == "total"
    totals = own.parts[is_total].set_index(keys)
    means = forecast.quarterly.set_index(keys)["mean"]
    published = means.reindex(totals.index).fillna(totals["value"])
    gaps = totals.assign(component=component[0], value=published - totals["value"])
    # Each new row takes the place of its total, which then follows it.
    added = (
        rows.reset_index().set_axis(own.parts.index[is_total])
        for rows in (gaps, totals.assign(value=published))
    )
    parts = pd.concat([own.parts[~is_total], *added]).sort_index(kind="stable", ignore_index=True)
    return replace(own, parts=parts, labels=own.labels | dict([component]))


def trend_paths(ensemble: Ensemble, periods: int) -> dict[str, Array]:
    """What the trends add to each steady state, from the first quarter of data."""
    if ensemble.model.file.drifting:
        return _lasting_start(ensemble.thinned(_TREND_DRAWS), periods)
    if not (trends := (file := ensemble.model.file).observation_trends):
        return {}
    values = ensemble.model.with_parameters(ensemble.draws.filter(list(file.priors)).mean().to_dict()).values
    slopes = file.graph.evaluate([line.value for line in trends.values()], lambda symbol: values[symbol.name])
    return dict(zip(trends, np.outer(slopes, file.first_time + np.arange(periods)), strict=True))


def _lasting_start(ensemble: Ensemble, periods: int) -> dict[str, Array]:
    """The effect of the part of the initial state that lasts: the levels' origins and their drift."""
    names, m, paths = ensemble.layout.outputs, len(ensemble.layout.states), []
    for system, start in zip(ensemble.solutions.responses, ensemble.start[:, 0], strict=True):
        lasting = split_unit_roots(system[:m, :m])[1]
        dual = split_unit_roots(system[:m, :m].T)[1].T
        state = lasting @ np.linalg.solve(dual @ lasting, dual @ start)
        none = np.zeros((periods, 1, len(ensemble.layout.disturbances)))
        paths.append(propagate(system[: m + len(names)], state[None].copy(), none)[:, 0, m:])
    return dict(zip(names, np.mean(paths, axis=0).T, strict=True))


def secant(variable: ReportedVariable, level: Array, change: Array, quarters: pd.PeriodIndex) -> Array:
    """Reporting units for each model unit, between `level` and `level + change`."""
    change = np.where(np.abs(change) < 1e-6, 1e-6, change)
    return (variable.from_model(level + change, quarters) - variable.from_model(level, quarters)) / change


def component_keys(labels: Sequence[str]) -> list[str]:
    """'Labour market' is `labour_market`. No two are the same, or the same as a component of ours."""
    keys: list[str] = []
    for label in labels:
        key = re.sub(r"\W+", "_", label.lower()).strip("_") or "group"
        while key in (*keys, *OTHER_COMPONENTS, ADJUSTMENT[0], JUDGEMENT[0], "total"):
            key += "_shocks"
        keys.append(key)
    return keys
