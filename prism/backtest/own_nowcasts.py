"""The errors of a recipe's own nowcast, beside those of an autoregression and of the smoothed past."""

from collections.abc import Callable, Iterator
from datetime import date, timedelta

import numpy as np
import pandas as pd

from prism.backtest.naive import autoregression, past_edge
from prism.backtest.nowcasts import (
    COLUMNS,
    DAYS,
    NowcastBacktest,
    Parameters,
    backtest_of,
    scored_quarters,
    scored_rows,
)
from prism.backtest.own_origins import OwnHistory
from prism.backtest.vintages import Vintages
from prism.errors import DataError
from prism.ingestion.view import View
from prism.recipes.dataset import Dataset
from prism.recipes.fallbacks import indicators_of
from prism.recipes.recipe import Recipe
from prism.signals.nowcast.estimate import nowcast
from prism.signals.pool import smoothed_past
from prism.signals.sources import series_read


def backtest_own_nowcast(
    recipe: Recipe,
    view: View,
    label: str,
    span: tuple[pd.Period, pd.Period],
    with_pandemic: bool = False,
    progress: Callable[[float], None] = lambda fraction: None,
) -> NowcastBacktest:
    """A quarter whose first release is not on record is out after its delay, and has today's outcome."""
    quarters, indicators = scored_quarters(span, with_pandemic), recipe.publication.indicators
    history = OwnHistory(view, recipe.series, series_read(recipe.publication), recipe.delays)
    vintages, parameters, today = Vintages(view), Parameters(), recipe.dataset(view)
    rows: list[tuple] = []
    views: list[View] = []
    is_first: list[bool] = []
    for done, quarter in enumerate(quarters[quarters <= today.last_quarter]):
        progress(done / len(quarters))
        first = vintages.first_release(indicators.accounts[0], quarter) if indicators.quarterly else None
        release = first[0] if first else quarter.end_time.date() + timedelta(indicators.accounts_delay)
        outcomes = _published(_data_on(recipe, history.on(release)) if first else today, quarter)
        is_first.append(first is not None)
        for days in DAYS:
            views.append(then := history.on(release - timedelta(days)))
            rows += _scored(_data_on(recipe, then), then, parameters, quarter, days, outcomes)
    table = pd.DataFrame(rows, columns=COLUMNS).dropna(subset=["mean", "outcome"])
    if table.empty:
        raise DataError(
            f"No quarter from {span[0]} to {span[1]} can be nowcast from {label}, whose data end in "
            f"{today.last_quarter}. An indicator needs four years of history before --start."
        )
    against = "first releases" if all(is_first) else "today's data"
    if any(is_first) and not all(is_first):
        against = f"first releases in {sum(is_first)} of {len(is_first)} quarters, and otherwise today's data"
    basis = f"{span[0]} to {span[1]}, from {label}, against {against}. {history.basis(views, set())}"
    return backtest_of(table, basis, span, quarters)


def _scored(
    data: Dataset, view: View, parameters: Parameters, quarter: pd.Period, days: int, outcomes: pd.Series
) -> Iterator[tuple]:
    """A variable that is out already is no nowcast, and is not scored."""
    indicators = indicators_of(data)
    day: date = view.day
    if (monthly := indicators.frame(view.series.get)).empty:
        return
    made = nowcast(monthly, data, parameters.in_force(monthly, data), day)
    table, published = made.table[made.table["quarter"] == quarter], _published(data, quarter)
    ahead, variables = pd.period_range(data.last_quarter + 1, quarter), {v.name: v for v in made.variables}
    for name, _, *numbers in table.itertuples(index=False):
        if name not in published:
            path = past_edge(autoregression, variables[name], data, ahead, np.zeros((1, len(ahead))))
            rivals = {"ar": path[0, -1], "smoothed_past": smoothed_past(variables[name])}
            yield from scored_rows(name, days, quarter, day, numbers, rivals, outcomes.get(name, np.nan))


def _published(data: Dataset, quarter: pd.Period) -> pd.Series:
    """By variable, in the sample or on its ragged edge."""
    if quarter in data.edge.values.index:
        return data.edge.values.loc[quarter].dropna()
    return pd.Series({v.name: v.history.get(quarter) for v in data.reported}, dtype=float).dropna()


def _data_on(recipe: Recipe, view: View) -> Dataset:
    try:
        return recipe.dataset(view)
    except DataError as error:
        raise DataError(f"On {view.day}: {error} If the data start later, give a later --start.") from None
