"""The probabilities of events: the shares of the simulated paths in which they happen."""

import math
import operator
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from prism.errors import DataError, ScenarioError
from prism.forecasts.baseline import Baseline
from prism.forecasts.dates import When
from prism.forecasts.reporting import annual_paths, reported_paths
from prism.numerics.arrays import Array, Mask
from prism.recipes.dataset import ReportedVariable

WINDOWS = (4, 8, 12)  # quarters from the start of the forecast
_COMPARISONS = {
    ">": (operator.gt, "above"),
    ">=": (operator.ge, "at or above"),
    "<": (operator.lt, "below"),
    "<=": (operator.le, "at or below"),
}
_NOTEWORTHY = 0.01
_UNQUOTED = 0.005  # rates are quoted to a basis point
_ROUNDING = 1e-9  # a path that is held at a value, or at its bound, is neither above nor below it


@dataclass(frozen=True)
class Event:
    """A variable passes a threshold at any of some dates. A year means Q4/Q4 growth, or the level in Q4."""

    variable: str
    comparison: str
    threshold: float
    when: When

    @property
    def name(self) -> str:
        return f"{self.variable} {self.comparison} {self.threshold:.12g}"


class _Row(NamedTuple):
    event: str
    period: str
    probability: float
    label: str
    kind: str


def parse_event(text: str) -> Event:
    """Reads an event such as 'core_pce_inflation > 3 @ year+1'."""
    found = re.fullmatch(r"\s*([^\s<>=@]+)\s*([<>]=?)([^@]+)@(.+)", text) if isinstance(text, str) else None
    try:
        threshold = float(found[3].strip().removesuffix("%").replace("−", "-")) if found else math.nan
    except ValueError:
        threshold = math.nan
    if found is None or not math.isfinite(threshold):
        raise ScenarioError(
            f"'{text}' is not an event. Write a variable, one of > >= < <=, a number and a date, as in "
            "'core_pce_inflation > 3 @ year+1'."
        )
    return Event(found[1], found[2], threshold, When.of(found[4].strip()))


def probabilities(baseline: Baseline, events: Sequence[Event | str] = ()) -> pd.DataFrame:
    """The standard events for the roles that are reported, then the recipe's, then those given."""
    events = [*baseline.data.standards.events, *([events] if isinstance(events, str | Event) else events)]
    stated = [
        _stated(baseline, event if isinstance(event, Event) else parse_event(event)) for event in events
    ]
    table = pd.DataFrame([*_standard(baseline), *stated], columns=_Row._fields)
    return table.drop_duplicates(ignore_index=True).astype({"probability": float})


def _standard(baseline: Baseline) -> Iterator[_Row]:
    projection, standards = baseline.projection(), baseline.data.standards
    quarters = projection.quarters

    def within(kind: str, event: str, label: str, happens: Mask) -> Iterator[_Row]:
        for count in WINDOWS:
            yield _Row(event, _period(quarters[:count]), _share(happens[:, :count]), label, kind)

    if growth := baseline.role("output"):
        falls = reported_paths(projection, growth) < -_ROUNDING
        # A fall in the last published quarter is the first of the two.
        before = np.full((len(falls), 1), baseline.recent([growth])[growth.name].iloc[-1] < 0)
        twice = falls & np.hstack([before, falls[:, :-1]])
        yield from within("recession", "recession", "Recession: GDP falls in two quarters running", twice)
    if inflation := baseline.role("inflation"):
        years, (low, high) = quarters.year[quarters.quarter == 4][: len(WINDOWS)], standards.inflation_range
        for kind, sign, limit in (("high_inflation", ">", high), ("low_inflation", "<", low)):
            for year in years:
                yield _stated(baseline, Event(inflation.name, sign, limit, When.of(str(year))))._replace(
                    kind=kind
                )
    if (jobless := baseline.role("unemployment")) and len(published := baseline.latest(jobless)):
        latest, rise = published.iloc[-1], standards.unemployment_rise
        words = "up by a point" if rise == 1 else f"up by {rise:g} points"
        risen = reported_paths(projection, jobless) >= latest + rise - _ROUNDING
        label = f"{jobless.label} {words} or more from {latest:.1f}%"
        yield from within("unemployment", f"{jobless.name} {words}", label, risen)
    for rate in baseline.reported:
        if rate.floor is not None:
            # A stored adjustment may lift paths off the model's bound, unless it is too slight to quote.
            heights, own = (
                reported_paths(each.projection(), rate) - rate.floor for each in (baseline, baseline.bare)
            )
            slight = np.abs(baseline.add_factors(rate, quarters) * rate.scale) < _UNQUOTED
            bound = (heights <= _ROUNDING) | (slight & (own <= _ROUNDING) & (heights < _UNQUOTED))
            yield from within("bound", f"{rate.name} at its bound", f"{rate.label} at its lower bound", bound)
            lifted = _share(own[:, : WINDOWS[-1]] <= _ROUNDING) - _share(bound[:, : WINDOWS[-1]])
            if baseline.adjustment and lifted > _NOTEWORTHY:
                event, label = f"{rate.name} at its bound in the model alone", "The same, in the model alone"
                yield from within("own_bound", event, label, own <= _ROUNDING)


def _stated(baseline: Baseline, event: Event) -> _Row:
    try:
        variable = baseline.variable(event.variable)
        dates = event.when.quarters(baseline.data.last_quarter + 1)
    except (DataError, ScenarioError) as error:
        raise ScenarioError(f"The event '{event.name}': {error}") from None
    count = max(len(baseline.projection().quarters), (dates[-1] - baseline.data.last_quarter).n)
    projection = baseline.projection(count, [variable])
    paths, quarters = reported_paths(projection, variable), projection.quarters
    if event.when.in_years:
        paths = annual_paths(variable, paths, quarters, baseline.recent([variable])[variable.name])
        quarters = quarters[quarters.quarter == 4]
    values: Array = paths[:, quarters.get_indexer(dates)]
    values = np.where(np.abs(values - event.threshold) < _ROUNDING, event.threshold, values)
    compare, words = _COMPARISONS[event.comparison]
    label = f"{variable.label} {words} {event.threshold:.12g}{_suffix(variable, event.when.in_years)}"
    period = _period(dates.year if event.when.in_years else dates)
    return _Row(event.name, period, _share(compare(values, event.threshold)), label, "stated")


def _suffix(variable: ReportedVariable, in_years: bool) -> str:
    basis = ", Q4/Q4" if variable.transform == "growth" else ", in Q4"
    return "%" * variable.unit.startswith("percent") + basis * in_years


def _period(dates: pd.Index) -> str:
    return f"{dates[0]}:{dates[-1]}" if len(dates) > 1 else str(dates[0])


def _share(happens: Mask) -> float:
    return float(happens.any(axis=1).mean())
