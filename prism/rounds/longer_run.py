"""The staff's longer-run values. The forecast moves to each in equal steps over three years."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from prism.errors import ScenarioError, listed, suggest
from prism.forecasts.baseline import QUARTERS, Baseline
from prism.forecasts.judgement import Item, Judgement
from prism.forecasts.longer_run import NEUTRAL, ROLES, end_point, neutral_of
from prism.forecasts.plan import MAX_QUARTERS, Impulse, Plan
from prism.forecasts.policy_rule import expectations_variable
from prism.models.drivers import driver_shocks
from prism.recipes.dataset import ReportedVariable

PHASE_IN = 12  # quarters
_LIMITS = {"growth": (-5, 15), "inflation": (-5, 25), "unemployment": (0.5, 40), NEUTRAL: (-5, 15)}  # percent
_LABELS = {
    "growth": "growth",
    "inflation": "inflation",
    "unemployment": "unemployment",
    NEUTRAL: "real neutral rate",
}


@dataclass(frozen=True)
class LongerRunEntry:
    values: Mapping[str, float]
    reason: str


def read_longer_run(table: Any) -> LongerRunEntry:
    if not isinstance(table, dict):
        raise ScenarioError("It must be one table. Write [longer_run] on a line, and its keys under it.")
    values = {key: value for key, value in table.items() if key != "reason"}
    for key, value in values.items():
        if key not in _LIMITS:
            raise ScenarioError(f"'{key}' has no meaning here. {suggest(key, [*_LIMITS, 'reason'])}")
        low, high = _LIMITS[key]
        if type(value) not in (int, float) or not (math.isfinite(value) and low <= value <= high):
            raise ScenarioError(f"{key} cannot be {value!r}. Give a number from {low} to {high}, in percent.")
    if not values:
        raise ScenarioError(f"It sets nothing. Give any of {listed(list(_LIMITS))}.")
    if not isinstance(reason := table.get("reason"), str) or not reason.strip():
        raise ScenarioError('It has no reason. Add one for the briefing, as reason = "...".')
    return LongerRunEntry({key: float(value) for key, value in values.items()}, reason.strip())


def longer_run_judgement(baseline: Baseline, entry: LongerRunEntry) -> Judgement:
    """Growth and unemployment move their trends, and no gap. The other two are drivers, and take shocks."""
    quarters = pd.period_range(baseline.first_open, baseline.data.last_quarter + MAX_QUARTERS)
    shares = np.minimum(np.arange(1, len(quarters) + 1) / PHASE_IN, 1)
    trends, impulses, items = pd.DataFrame(index=quarters), [], []
    for key, value in entry.values.items():
        variable = _variable(baseline, key)
        if key in ("growth", "unemployment"):
            far = quarters[-1:]
            shift = np.diff(variable.to_model(np.array([end_point(baseline, variable), value]), far))[0]
            for each in _sharing_trend(baseline, variable):
                trends[each.name] = shares * shift * variable.scale
        else:
            impulses += _steered(baseline, variable, value, shares)
        words = f"Longer-run {_LABELS[key]}: {value:g}%, reached by {quarters[PHASE_IN - 1]}."
        items.append(Item("longer_run", key, ("longer run",), (value,), words, entry.reason))
    plan, none = Plan(tuple(impulses), first_open=baseline.step(baseline.first_open)), pd.DataFrame()
    return Judgement(plan, none, none, tuple(items), True, trends, dict(entry.values))


def _variable(baseline: Baseline, key: str) -> ReportedVariable:
    if key == NEUTRAL:
        found, needs = neutral_of(baseline), "a neutral rate"
    elif key == "inflation":
        name = expectations_variable(baseline.model)
        found = baseline.shown_as(name) if name else None
        needs = "long-run inflation expectations"
    else:
        found, needs = baseline.role(ROLES[key]), f"a reported variable in the role {ROLES[key]}"
    if not found or (
        key in (NEUTRAL, "inflation") and found.model_variable not in driver_shocks(baseline.model)
    ):
        raise ScenarioError(f"{key} needs {needs}, which {baseline.model.name} lacks in this run. Delete it.")
    return found


def _sharing_trend(baseline: Baseline, variable: ReportedVariable) -> list[ReportedVariable]:
    """The parts of output grow with it."""
    own = variable.offset
    alike = (
        v for v in baseline.reported if own is not None and v.offset is not None and own.equals(v.offset)
    )
    return list(dict.fromkeys([variable, *(v for v in alike if v.transform == variable.transform)]))


def _steered(
    baseline: Baseline, variable: ReportedVariable, value: float, shares: np.ndarray
) -> list[Impulse]:
    """The surprises that take a driver's mean that share of the way to the value, to the forecast's end."""
    first, shock = baseline.step(baseline.first_open), driver_shocks(baseline.model)[variable.model_variable]
    means = baseline.forecast(QUARTERS, [variable.name]).table()[variable.name].iloc[first:]
    moves = shares[: len(means)] * (value - means.to_numpy()) / variable.scale
    effects = baseline.ensemble.effects([variable.model_variable], len(means), len(means))
    sizes = np.linalg.solve(effects[:, 0, :, baseline.ensemble.layout.disturbances.index(shock)], moves)
    return [Impulse(shock, first + t, float(size)) for t, size in enumerate(sizes)]
