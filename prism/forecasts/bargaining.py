"""Whether wages stay in the bargaining set, which the search models assume and do not impose.

A model has a bargaining set if it has the variables floor_j, wage_j and ceiling_j for cohorts j = 0, 1, ...
"""

from itertools import count, takewhile

import numpy as np
import pandas as pd
from scipy.special import ndtr

from prism.errors import PrismError
from prism.forecasts.baseline import Baseline
from prism.models.model import Model

_PARTS = ("floor", "wage", "ceiling")


def bargaining_set(model: Model) -> pd.DataFrame:
    """By cohort: the steady floor, wage and ceiling, and the percent of quarters spent outside them.

    The percentages are those of the first-order solution's stationary distribution, with normal shocks.
    """
    cohorts, moments = _cohorts(model), model.moments()
    covariance = moments.correlation.fillna(0) * np.outer(moments.sd, moments.sd)

    def percent_reversed(low: str, high: str) -> float:
        variance = covariance.at[low, low] + covariance.at[high, high] - 2 * covariance.at[low, high]
        with np.errstate(divide="ignore"):
            return float(100 * ndtr((moments.mean[low] - moments.mean[high]) / np.sqrt(variance)))

    rows = [
        (
            j,
            *moments.mean[[floor, wage, ceiling]],
            percent_reversed(floor, wage),
            percent_reversed(wage, ceiling),
        )
        for j, (floor, wage, ceiling) in enumerate(cohorts)
    ]
    return pd.DataFrame(rows, columns=["cohort", *_PARTS, "percent_below", "percent_above"])


def bargaining_history(baseline: Baseline) -> pd.DataFrame:
    """cohort, quarter, floor, wage, ceiling, inside: the smoothed means, in each quarter of the data."""
    cohorts = _cohorts(baseline.model)
    history = baseline.history([name for names in cohorts for name in names])
    means = history.pivot(index="quarter", columns="variable", values="mean")
    tables = {j: means[list(names)].set_axis(_PARTS, axis=1) for j, names in enumerate(cohorts)}
    table = pd.concat(tables, names=["cohort"]).reset_index()
    return table.assign(inside=table["wage"].between(table["floor"], table["ceiling"]))


def describe_risk(table: pd.DataFrame) -> str:
    """A sentence on the result of `bargaining_set`."""
    below, above = table["percent_below"].max(), table["percent_above"].max()
    return (
        f"Bargaining set: a cohort's wage is below what workers accept in at most {below:.2f}% of quarters, "
        f"and above what agencies accept in at most {above:.2f}%."
    )


def describe_history(table: pd.DataFrame) -> str:
    """A sentence on the result of `bargaining_history`."""
    outside = sorted(set(table["quarter"][~table["inside"]]))
    if not outside:
        return (
            f"Every cohort's wage is inside the bargaining set in all {table['quarter'].nunique()} quarters."
        )
    return (
        f"A cohort's wage is outside the bargaining set in {', '.join(map(str, outside))}. The model assumes "
        "that this does not happen, so read its labour market in those quarters with care."
    )


def _cohorts(model: Model) -> list[tuple[str, ...]]:
    candidates = (tuple(f"{part}_{j}" for part in _PARTS) for j in count())
    cohorts = list(takewhile(set(model.variables).issuperset, candidates))
    if not cohorts:
        raise PrismError(
            f"{model.name} has no bargaining set: it lacks floor_0, wage_0 or ceiling_0. "
            "Choose one with wage cohorts, as the open economies of `prism model list` have."
        )
    return cohorts
