"""The nowcast itself, and its errors on the quarters before."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from prism.forecasts.nowcast.model import NowcastModel, estimate_model
from prism.forecasts.nowcast.panel import PANDEMIC, QUARTERLY, Panel, build_panel
from prism.forecasts.nowcast.results import NoisyObservations, Nowcast
from prism.forecasts.nowcast.targets import Target, find_targets
from prism.forecasts.nowcast.window import QUARTER, Windows, cut_windows, expected_changes
from prism.ingestion.dataset import Dataset
from prism.ingestion.indicators import INDICATORS, labels
from prism.ingestion.inputs import listed, quarter_of, spans
from prism.ingestion.prism2.observables import AT_BOUND_BELOW
from prism.numerics.arrays import Array

ERROR_QUARTERS, FEWEST_ERRORS = 60, 8
MOST_QUARTERS = 3
STALE_MONTHS = 3  # behind the freshest series, beyond its usual delay
_Z_95 = 1.6448536269514722
_COLUMNS = ["variable", "quarter", "mean", "p05", "p95", "observable", "value", "variance"]


def nowcast(
    monthly: pd.DataFrame, data: Dataset, model: NowcastModel | None = None, day: date | None = None
) -> Nowcast:
    """Each quarter after the last with GDP, up to that of the latest month, or of `day` if that is near.

    `monthly` has a monthly PeriodIndex, and levels under the names in `INDICATORS`. Any may be absent.
    """
    model, panel = model or estimate_model(monthly, data), build_panel(monthly, data)
    targets = find_targets(panel, data)
    quarters = open_quarters(panel, data, day)
    rows = [row for quarter in quarters for row in _quarter_rows(model, panel, data, targets, quarter)]
    order = [target.variable.name for target in targets]
    table = pd.DataFrame(sorted(rows, key=lambda row: order.index(row[0])), columns=_COLUMNS)
    made = tuple(t.variable for t in targets if t.variable.name in set(table["variable"]))
    lacking = [t.variable.label for t in targets if t.variable not in made]
    notes = _notes(model, panel, quarters, lacking)
    return Nowcast(table[_COLUMNS[:5]], made, _observations(table, data, quarters), notes)


def open_quarters(panel: Panel, data: Dataset, day: date | None) -> pd.PeriodIndex:
    first = last = data.last_quarter + 1
    if len(panel.levels):
        month = panel.levels.index[-1]
        near = day is not None and pd.Period(day, "M") <= month + 2
        last = max(first, quarter_of(day) if day and near else month.asfreq("Q"))
    return pd.period_range(first, last)[:MOST_QUARTERS]


def point_estimates(model: NowcastModel, windows: Windows, targets: list[Target]) -> Array:
    """(targets, quarters), each window being cut back to what is known in the last."""
    known = ~np.isnan(windows.changes[-1])
    seen = replace(windows, levels=np.where(np.isnan(windows.levels[-1]), np.nan, windows.levels))
    expected = expected_changes(model, windows.changes, known)
    return np.array([target.values(seen, expected) for target in targets])


def _quarter_rows(
    model: NowcastModel, panel: Panel, data: Dataset, targets: list[Target], quarter: pd.Period
) -> list[tuple]:
    """The error is that of the same nowcast, with the same months known, made for each past quarter."""
    if not (targets := [target for target in targets if target.source in model.names]):
        return []
    past = pd.period_range(end=data.last_quarter, periods=ERROR_QUARTERS)
    past = past[~past.isin(PANDEMIC.asfreq("Q"))]
    this = pd.PeriodIndex([quarter])
    windows = cut_windows(panel, model.names, past.append(this))
    rows = []
    for target, estimates in zip(targets, point_estimates(model, windows, targets), strict=True):
        variable, column = target.variable, model.names.index(target.source)
        complete = ~np.isnan(windows.changes[:-1, QUARTER.stop - 1, column])
        outcomes = target.values(windows, np.nan_to_num(windows.changes))[:-1]
        errors = (variable.to_model(outcomes, past) - variable.to_model(estimates[:-1], past))[complete]
        errors = errors[np.isfinite(errors)]
        if np.isfinite(estimates[-1]) and len(errors) >= FEWEST_ERRORS:
            value, variance = variable.to_model(estimates[-1:], this)[0], np.mean(errors**2)
            ends = variable.from_model(value + _Z_95 * np.sqrt(variance) * np.array([[-1], [1]]), this)[:, 0]
            ends = ends if variable.transform == "growth" else np.maximum(ends, 0)
            rows.append(
                (variable.name, quarter, estimates[-1], *ends, variable.model_variable, value, variance)
            )
    return rows


def _observations(table: pd.DataFrame, data: Dataset, quarters: pd.PeriodIndex) -> NoisyObservations:
    """As in the recipe, the two-year yield replaces a funds rate that is at its lower bound."""
    rates = table[table["observable"] == "funds_rate"].set_index("quarter")["mean"]
    at_bound = rates[rates < AT_BOUND_BELOW]
    bound = table["quarter"].isin(at_bound.index)
    table = table[~(bound & (table["observable"] == "funds_rate"))]
    table = table.assign(
        observable=table["observable"].mask(bound & (table["observable"] == "yield_2y"), "yield_2y_bound")
    )
    values, variances = (
        table.pivot(index="quarter", columns="observable", values=column)
        .reindex(index=quarters, columns=data.observables.columns)
        .astype(float)
        for column in ("value", "variance")
    )
    return NoisyObservations(values, variances, at_bound.astype(float))


def _notes(
    model: NowcastModel, panel: Panel, quarters: pd.PeriodIndex, lacking: list[str]
) -> tuple[str, ...]:
    used = [name for name in model.names if name in panel.levels and name not in QUARTERLY]
    notes = []
    if absent := [name for name in INDICATORS if name not in used]:
        names = listed(labels(absent) if len(absent) <= 4 else absent)
        notes.append(
            f"The nowcast has {len(used)} of its {len(INDICATORS)} monthly series, and does without {names}. "
            "`prism ingest --fetch` gets them."
        )
    ends = {name: panel.levels[name].last_valid_index() for name in used}
    due = {name: panel.levels.index[-1] - INDICATORS[name].delay // 30 for name in used}
    if stale := [
        f"{name} ({end})" for name, end in ends.items() if end is not None and end <= due[name] - STALE_MONTHS
    ]:
        notes.append(f"The nowcast has nothing recent of {listed(stale)}.")
    recent = panel.levels.index[panel.levels.index >= (quarters[0] - 1).asfreq("M", "start")]
    skipped = (panel.levels.notna() & ~panel.published).loc[recent, used]
    if skipped.any(axis=None):
        notes.append(
            f"No value for {spans(recent[skipped.any(axis=1)])} in {listed(list(skipped.columns[skipped.any()]))}: "
            "the change is spread over the gap, and a quarter uses the months that it has."
        )
    if lacking:
        notes.append(f"For want of monthly data, there is no nowcast of: {listed(lacking)}.")
    return tuple(notes)
