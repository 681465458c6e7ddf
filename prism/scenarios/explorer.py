"""What the explorer needs from a fit to answer linear scenarios without it."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from prism.forecasts.baseline import QUARTERS, Baseline
from prism.forecasts.policy_rule import policy_rule, policy_shock
from prism.models.drivers import driver_shocks
from prism.numerics.arrays import Array
from prism.recipes.dataset import ReportedVariable
from prism.scenarios.rules import tagged_variable

_NEGLIGIBLE = 1e-9


@dataclass(frozen=True, eq=False)
class ShockResponses:
    name: str
    label: str
    values: dict[str, Array]  # by reported variable, from the impact on: its `scale` times model units


@dataclass(frozen=True, eq=False)
class DriverLever:
    variable: ReportedVariable
    shock: str  # that moves it


@dataclass(frozen=True, eq=False)
class Levers:
    first: pd.Period  # the first quarter that a scenario can change
    shocks: tuple[ShockResponses, ...]
    # The reported policy rate and the shock that steers it, if the model has both.
    rate: str | None = None
    policy_shock: str | None = None
    drivers: tuple[DriverLever, ...] = ()  # if there are any, they are the sliders in the shocks' place


def levers(baseline: Baseline) -> Levers:
    """Shocks that move none of the headline variables are left out."""
    model, headline, own = (
        baseline.model,
        baseline.reported[: baseline.data.headline],
        driver_shocks(baseline.model),
    )
    drivers = [
        DriverLever(v, own[v.model_variable])
        for v in baseline.reported
        if v.reach and v.model_variable in own
    ]
    variables = [*headline, *(driver.variable for driver in drivers)]
    scales = np.array([variable.scale for variable in variables])[:, None]
    means = (
        baseline.ensemble.impulse_responses([v.model_variable for v in variables], QUARTERS).mean(axis=0).T
    )
    responses = dict(zip(model.shocks, means * scales, strict=False))  # the shocks come first
    grouped = [shock for members in model.shock_groups.values() for shock in members]
    names = [variable.name for variable in variables]
    shocks = {
        name: ShockResponses(name, model.label(name), dict(zip(names, responses[name], strict=True)))
        for name in dict.fromkeys([*grouped, *model.shocks])
        if np.abs(responses[name][: len(headline)]).max(initial=0) > _NEGLIGIBLE
    }
    moving = tuple(driver for driver in drivers if driver.shock in shocks)
    found = Levers(baseline.first_open, tuple(shocks.values()), drivers=moving)
    if (rule := policy_rule(model)) is not None and (steering := shocks.get(policy_shock(model) or "")):
        tagged = tagged_variable(model, "policy_rate") or model.file.equations[rule].tags.get("instrument")
        for variable in headline:
            if variable.model_variable == tagged and abs(steering.values[variable.name][0]) > _NEGLIGIBLE:
                return replace(found, rate=variable.name, policy_shock=steering.name)
    return found
