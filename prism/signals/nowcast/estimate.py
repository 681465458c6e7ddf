"""The nowcast itself, and its errors on the quarters before."""

from datetime import date
from statistics import NormalDist

import numpy as np
import pandas as pd

from prism.numerics.arrays import Array
from prism.quarters import quarter_of
from prism.recipes.dataset import Dataset
from prism.recipes.fallbacks import indicators_of
from prism.recipes.us.components import FIRST_RELEASE_ERROR, WHOLE
from prism.recipes.us.prices import HEADLINE
from prism.signals.nowcast.aggregation import Aggregate, find_aggregates
from prism.signals.nowcast.contributions import contribution_table
from prism.signals.nowcast.inflation import inflation_table
from prism.signals.nowcast.model import NowcastModel, estimate_model
from prism.signals.nowcast.notes import data_notes
from prism.signals.nowcast.panel import PANDEMIC, Panel, build_panel
from prism.signals.nowcast.results import NoisyObservations, Nowcast
from prism.signals.nowcast.window import (
    QUARTER,
    Windows,
    completed,
    cut_windows,
    expected_in_turn,
    release_days,
)

ERROR_QUARTERS, FEWEST_ERRORS = 60, 8
MOST_QUARTERS = 3
COLUMNS = ["variable", "quarter", "mean", "p05", "p95"]
_ALL_COLUMNS = [*COLUMNS, "observable", "value", "variance"]  # the last two in the model's units
_BAND = np.array([[NormalDist().inv_cdf(0.05)], [NormalDist().inv_cdf(0.95)]])


def nowcast(
    monthly: pd.DataFrame, data: Dataset, model: NowcastModel | None = None, day: date | None = None
) -> Nowcast:
    """Each quarter after the last with GDP, up to that of the latest month, or of `day` if that is near.

    `monthly` has a monthly PeriodIndex, and levels as the recipe's indicators name them. Any may be absent.
    """
    model, panel = model or estimate_model(monthly, data), build_panel(monthly, data)
    aggregates, quarters, rows = find_aggregates(panel, data), open_quarters(panel, data, day), []
    has_prices = bool(model.equations) and HEADLINE in model.names
    parts: list[pd.DataFrame] = []
    prices: list[pd.DataFrame] = []
    for dates in (past_quarters(data).append(quarters[i : i + 1]) for i in range(len(quarters))):
        windows = cut_windows(panel, model.names, dates)
        rows += _estimates(model, windows, aggregates, dates)
        parts += [contribution_table(model, windows, dates[-1])] if model.shares else []
        prices += [inflation_table(model, windows, dates)] if has_prices else []
    order = [aggregate.variable.name for aggregate in aggregates]
    table = pd.DataFrame(sorted(rows, key=lambda row: order.index(row[0])), columns=_ALL_COLUMNS)
    made = tuple(t.variable for t in aggregates if t.variable.name in set(table["variable"]))
    notes = data_notes(model, panel, quarters[0], [t.variable for t in aggregates if t.variable not in made])
    contributions, inflation = (
        pd.concat(each, ignore_index=True) if each else None for each in (parts, prices)
    )
    observations = _observations(table, data, quarters)
    return Nowcast(
        table[COLUMNS], made, observations, notes, contributions=contributions, inflation=inflation
    )


def path_over_quarter(
    monthly: pd.DataFrame, data: Dataset, model: NowcastModel, quarter: pd.Period, day: date
) -> pd.DataFrame:
    """A `day` column, then the nowcast's: today's values, let in on their usual days of release.

    It starts a month before the quarter does, and its last day has everything that is known.
    """
    panel, dates = build_panel(monthly, data), past_quarters(data).append(pd.PeriodIndex([quarter]))
    windows, aggregates = cut_windows(panel, model.names, dates), find_aggregates(panel, data)
    due = np.minimum(release_days(model.names, quarter, panel.indicators), np.datetime64(day))
    start = np.datetime64((quarter.asfreq("M", "start") - 1).start_time.date())
    rows, steps = [], np.unique(np.maximum(np.r_[start, due[~np.isnan(windows.changes[-1])]], start))
    for step, expected in zip(steps, expected_in_turn(model, windows.changes, due, steps), strict=True):
        kept = np.ones_like(windows.skipped)
        kept[-1] = due <= step
        rows += [
            (step.item(), *row) for row in _estimates(model, windows.only(kept), aggregates, dates, expected)
        ]
    return pd.DataFrame(rows, columns=["day", *_ALL_COLUMNS])[["day", *COLUMNS]]


def open_quarters(panel: Panel, data: Dataset, day: date | None) -> pd.PeriodIndex:
    first = last = data.last_quarter + 1
    if len(panel.levels):
        month = panel.levels.index[-1]
        near = day is not None and pd.Period(day, "M") <= month + 2
        last = max(first, quarter_of(day) if day and near else month.asfreq("Q"))
    return pd.period_range(first, last)[:MOST_QUARTERS]


def past_quarters(data: Dataset) -> pd.PeriodIndex:
    """Those on which errors are measured."""
    past = pd.period_range(end=data.last_quarter, periods=ERROR_QUARTERS)
    return past[~past.isin(PANDEMIC.asfreq("Q"))]


def point_estimates(
    model: NowcastModel, windows: Windows, aggregates: list[Aggregate], expected: Array | None = None
) -> Array:
    """(aggregates, quarters), each window being cut back to what is known in the last."""
    seen, expected = completed(model, windows, expected)
    return np.array([aggregate.values(seen, expected) for aggregate in aggregates])


def _estimates(
    model: NowcastModel,
    windows: Windows,
    aggregates: list[Aggregate],
    quarters: pd.PeriodIndex,
    expected: Array | None = None,
) -> list[tuple]:
    """For the last of `quarters`. Its error is that of the same nowcast, made for each of the others."""
    if not (aggregates := [aggregate for aggregate in aggregates if aggregate.source in model.names]):
        return []
    past, this, rows = quarters[:-1], quarters[-1:], []
    for aggregate, estimates in zip(
        aggregates, point_estimates(model, windows, aggregates, expected), strict=True
    ):
        variable, mean = aggregate.variable, estimates[-1]
        complete = ~np.isnan(windows.changes[:-1, QUARTER.stop - 1, model.names.index(aggregate.source)])
        outcomes = aggregate.values(windows, np.nan_to_num(windows.changes))[:-1]
        errors = (variable.to_model(outcomes, past) - variable.to_model(estimates[:-1], past))[complete]
        errors = errors[np.isfinite(errors)]
        errors *= FIRST_RELEASE_ERROR if model.shares and aggregate.source == WHOLE else 1
        if np.isfinite(mean) and len(errors) >= FEWEST_ERRORS:
            value, variance = variable.to_model(estimates[-1:], this)[0], np.mean(errors**2)
            low, high = variable.from_model(value + _BAND * np.sqrt(variance), this)[:, 0]
            low = low if variable.transform == "growth" else max(low, aggregate.lowest)
            band = min(low, mean), max(high, mean)  # with every month known, rounding could cross them
            rows.append((variable.name, this[0], mean, *band, variable.model_variable, value, variance))
    return rows


def _observations(table: pd.DataFrame, data: Dataset, quarters: pd.PeriodIndex) -> NoisyObservations:
    observables, at_bound = indicators_of(data).observed_at_bound(table)
    table = table.assign(observable=observables)
    values, variances = (
        table.pivot(index="quarter", columns="observable", values=column)
        .reindex(index=quarters, columns=data.observables.columns)
        .astype(float)
        for column in ("value", "variance")
    )
    return NoisyObservations(values, variances, at_bound)
