"""Linear scenarios: the mean responses to some shocks, added to every path of the baseline.

The lower bound then does what it does in the baseline, and no more. That is what makes the answer a sum of
stored responses, which the explorer can work out in a browser.
"""

from collections.abc import Sequence
from dataclasses import replace

from prism.forecasts.baseline import Baseline
from prism.forecasts.plan import Plan
from prism.forecasts.projection import Projection
from prism.forecasts.results import Forecast
from prism.recipes.dataset import ReportedVariable


def shifted(
    baseline: Baseline, plan: Plan, quarters: int, variables: Sequence[ReportedVariable]
) -> Projection:
    unbounded = Plan(lower_bound=False)
    start = (
        baseline.projection(quarters, variables)
        if plan.lower_bound
        else baseline.simulate(unbounded, quarters, variables)
    )
    still, moved = (
        baseline.bare.simulate(each, quarters, variables)
        for each in (unbounded, replace(plan, lower_bound=False))
    )
    shift, implied = (
        (moved.central - still.central).mean(axis=0),
        (moved.implied - still.implied).mean(axis=0),
    )
    return replace(
        start, paths=start.paths + shift, central=start.central + shift, implied=start.implied + implied
    )


def crossing_warning(forecast: Forecast) -> str | None:
    means = forecast.table()
    for variable in forecast.variables:
        if variable.floor is not None and (below := means[variable.name] < variable.floor - 1e-9).any():
            return (
                f"{variable.name} is below its lower bound in {below.idxmax()}, where a linear answer stops "
                "being right. Remove `linear = true` to impose the bound."
            )
    return None
