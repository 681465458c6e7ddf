"""What the explorer needs from a fit to answer linear scenarios without it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from prism.forecasts.baseline import QUARTERS, Baseline
from prism.forecasts.policy_rule import policy_rule, policy_shock
from prism.numerics.arrays import Array
from prism.recipes.dataset import HEADLINE_VARIABLES
from prism.scenarios.rules import tagged_variable

_NEGLIGIBLE = 1e-9


@dataclass(frozen=True, eq=False)
class ShockResponses:
    name: str
    label: str
    values: dict[str, Array]  # by reported variable, from the impact on: its `scale` times model units


@dataclass(frozen=True, eq=False)
class Levers:
    first: pd.Period  # the first quarter that a scenario can change
    shocks: tuple[ShockResponses, ...]
    # The reported policy rate and the shock that steers it, if the model has both.
    rate: str | None = None
    policy_shock: str | None = None


def levers(baseline: Baseline) -> Levers:
    """Shocks that move none of the headline variables are left out."""
    model, variables = baseline.model, baseline.reported[:HEADLINE_VARIABLES]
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
        if np.abs(responses[name]).max(initial=0) > _NEGLIGIBLE
    }
    common = baseline.first_open, tuple(shocks.values())
    if (rule := policy_rule(model)) is not None and (steering := shocks.get(policy_shock(model) or "")):
        tagged = tagged_variable(model, "policy_rate") or model.file.equations[rule].tags.get("instrument")
        for variable in variables:
            if variable.model_variable == tagged and abs(steering.values[variable.name][0]) > _NEGLIGIBLE:
                return Levers(*common, variable.name, steering.name)
    return Levers(*common)
