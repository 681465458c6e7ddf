"""A TOML recipe's objectives, events, checks and recessions."""

import math
import re
from dataclasses import replace
from datetime import date

import pandas as pd

from prism.errors import DataError, pick
from prism.quarters import parse_quarter
from prism.recipes.standards import OKUN, Criterion, Effect, Experiment, Standards
from prism.recipes.toml_tables import CheckTable, EffectTable, ExperimentTable, RecipeTable
from prism.recipes.us.standards import STANDARDS

_OF_US = {criterion.name: criterion for criterion in STANDARDS.criteria}
_OVER_QUARTERS = {one.measure or one.name: bool(one.quarters) for one in STANDARDS.criteria}  # by measure
_SPAN = re.compile(r"([12]\d{3}(?:Q[1-4]|-0[1-9]|-1[0-2])):([12]\d{3}(?:Q[1-4]|-0[1-9]|-1[0-2]))")


def standards_of(table: RecipeTable, is_us: bool) -> Standards:
    criteria = STANDARDS.criteria if is_us else ()
    if table.checks is not None:
        criteria = tuple(_criterion(name, check) for name, check in table.checks.items())
    experiments = tuple(_experiment(name, each) for name, each in table.experiments.items())
    standards = Standards(events=tuple(table.events), criteria=criteria, experiments=experiments)
    if (target := table.inflation_target) is not None:
        standards = replace(standards, inflation_target=target, inflation_range=(target - 1, target + 1))
    low, high = table.inflation_range or standards.inflation_range
    _require_order("inflation_range", low, high)
    for name, trial in table.news.items():
        for reaction in trial.reactions:
            _require_order(f"[news.{name}]", reaction.low, reaction.high)
    return replace(standards, inflation_range=(low, high))


def recession_dates(table: RecipeTable) -> tuple[tuple[date, date], ...]:
    """The first and the last month of each."""
    found = []
    for text in table.recession_dates:
        span = _SPAN.fullmatch(text.upper().replace(" ", ""))
        months = span and (pd.Period(span[1]).asfreq("M", "start"), pd.Period(span[2]).asfreq("M", "end"))
        if not months or months[0] > months[1]:
            raise DataError(
                f"'{text}' is not a recession's dates. Write the first and then the last, as in "
                '"2008Q4:2009Q2" or "2020-03:2020-05".'
            )
        found.append((months[0].start_time.date(), months[1].start_time.date()))
    return tuple(sorted(found))


def _criterion(name: str, check: CheckTable) -> Criterion:
    """A name alone asks for the US range."""
    if not check.model_fields_set:
        return pick(name, _OF_US, "there is no check")
    measure = check.measure or name
    is_dated = pick(measure, _OVER_QUARTERS, f"[checks.{name}] needs a `measure`, and there is no measure")
    if is_dated != bool(check.quarters):
        fix = 'Add quarters = ["2008Q3", "2009Q4"].' if is_dated else "Remove `quarters`."
        raise DataError(f"[checks.{name}] measures {'history' if is_dated else 'no span of history'}. {fix}")
    if check.low is None and check.high is None:
        raise DataError(f"[checks.{name}] has no range. Give `low`, `high` or both.")
    low, high = -math.inf if check.low is None else check.low, math.inf if check.high is None else check.high
    _require_order(f"[checks.{name}]", low, high)
    quarters = tuple(str(parse_quarter(each)) for each in check.quarters or ())
    if quarters and quarters[0] >= quarters[1]:
        raise DataError(f"the quarters of [checks.{name}] are not in order. Put the earlier first.")
    return Criterion(name, low, high, measure, quarters)


def _experiment(name: str, table: ExperimentTable) -> Experiment:
    def effect(one: EffectTable) -> Effect:
        _require_order(f"[experiments.{name}]", one.low, one.high)
        own = OKUN if one.measure == "okun" else f"{one.variable}_{one.quarter or 'largest'}"
        return Effect(own, one.variable, one.quarter, one.low, one.high, one.measure == "cumulated")

    label = table.label or f"with {table.variable} at {table.value}"
    effects = tuple(map(effect, table.effects))
    return Experiment(name, label, effects, table.variable, table.value, table.quarters, tuple(table.by))


def _require_order(where: str, low: float, high: float) -> None:
    if low > high:
        raise DataError(f"{where} has a range from {low:g} down to {high:g}. Put the lower limit first.")
