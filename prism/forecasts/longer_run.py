"""Where a forecast ends up once every shock has passed, and how tight policy is against that."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from prism.forecasts.baseline import Baseline
from prism.forecasts.plan import MAX_QUARTERS
from prism.forecasts.policy_rule import neutral_variable
from prism.forecasts.reporting import reported_paths, statistics
from prism.recipes.dataset import ReportedVariable, Role

# What a round can set, with the role of the variable that ends at that value.
ROLES: dict[str, Role] = {"growth": "output", "inflation": "inflation", "unemployment": "unemployment"}
NEUTRAL = "neutral_rate"
_HISTORY_DRAWS = 250


@dataclass(frozen=True, eq=False)
class LongerRun:
    values: dict[str, float]  # by the keys of ROLES and NEUTRAL, in percent. The neutral rate is a real one
    judged: tuple[str, ...]  # those that the staff set
    neutral: pd.Series  # by quarter: the mean estimate in history, then the mean forecast

    @property
    def policy_rate(self) -> float:
        return self.values[NEUTRAL] + self.values["inflation"]


@dataclass(frozen=True)
class Stance:
    """The real rate is the policy rate less the mean forecast of inflation over the four quarters after."""

    quarter: pd.Period
    rate: float
    expected_inflation: float
    neutral: dict[str, float]  # the mean and percentiles
    gap: dict[str, float]  # the real rate less the neutral one
    chance_restrictive: float


def neutral_of(baseline: Baseline) -> ReportedVariable | None:
    return baseline.shown_as(name) if (name := neutral_variable(baseline.model)) else None


def end_point(baseline: Baseline, variable: ReportedVariable) -> float:
    """The steady state, on the recipe's trends as they are ten years ahead."""
    steady = baseline.ensemble.steady_states([variable.model_variable]).mean(axis=0)
    return float(variable.from_model(steady, pd.PeriodIndex([baseline.origin + MAX_QUARTERS]))[0])


def longer_run(baseline: Baseline) -> LongerRun | None:
    """None unless the model estimates a neutral rate, and reports inflation and the policy rate."""
    neutral = neutral_of(baseline)
    if neutral is None or not (baseline.role("inflation") and baseline.role("policy_rate")):
        return None
    past = baseline.history([neutral.name], _HISTORY_DRAWS).set_index("quarter")["mean"]
    ahead = baseline.forecast(variables=[neutral.name]).table()[neutral.name]
    values = {key: end_point(baseline, v) for key, role in ROLES.items() if (v := baseline.role(role))}
    judged = baseline.judgement.longer_run if baseline.judgement else {}
    return LongerRun(
        values | {NEUTRAL: float(ahead.iloc[-1])} | judged, tuple(judged), ahead.combine_first(past)
    )


def stance(baseline: Baseline) -> Stance | None:
    """In the first quarter of the forecast. Its range is that of the neutral rate."""
    neutral, rate, inflation = neutral_of(baseline), baseline.role("policy_rate"), baseline.role("inflation")
    if neutral is None or rate is None or inflation is None:
        return None
    means = baseline.forecast().table()
    now, expected = float(means[rate.name].iloc[0]), float(means[inflation.name].iloc[1:5].mean())
    draws = reported_paths(baseline.projection(also=[neutral]), neutral)[:, :1]
    gaps = now - expected - draws
    summaries = (
        {name: float(value[0]) for name, value in statistics(each).items()} for each in (draws, gaps)
    )
    return Stance(means.index[0], now, expected, next(summaries), next(summaries), float(np.mean(gaps > 0)))
