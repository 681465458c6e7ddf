"""Outcomes as they were first published."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from prism.backtest.forecasting import QUARTERS
from prism.backtest.origins import History, origin_day
from prism.backtest.replay import origin_data
from prism.errors import DataError
from prism.ingestion.view import View
from prism.recipes.dataset import ReportedVariable
from prism.recipes.recipe import Recipe


def first_releases(
    history: History,
    recipe: Recipe,
    views: Mapping[pd.Period, View],
    variables: Sequence[ReportedVariable],
    stand_ins: bool,
) -> tuple[ReportedVariable, ...]:
    """Each quarter's value at the first origin that had it. `views` are the scored origins'."""
    found = {
        variable.name: pd.Series(index=pd.PeriodIndex([], freq="Q"), dtype=float) for variable in variables
    }
    for origin in pd.period_range(min(views) + 1, max(views) + QUARTERS + 1):
        if origin_day(origin) > history.view.day:
            break
        if not history.has_true_accounts(view := views.get(origin) or history.at(origin)):
            continue
        for variable in origin_data(recipe, view, stand_ins).reported:
            if variable.name in found:
                # A shutdown can hold a quarter back until the origin after next.
                newest = variable.history.loc[origin - 2 : origin - 1]
                found[variable.name] = found[variable.name].combine_first(newest)
    if not any(len(values.loc[min(views) :]) for values in found.values()):
        source = "the Philadelphia Fed's real-time workbooks" if recipe.is_us else "files of vintages"
        raise DataError(
            "First releases need past vintages of the national accounts, and these data have none for those "
            f"quarters. Add {source}, or leave out --first-release."
        )
    return tuple(replace(variable, history=found[variable.name]) for variable in variables)
