"""The course of one variable over the next two years, in a clause."""

import math
from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from prism.recipes.dataset import Role
from prism.reports.paths import VariablePath

NOTABLE = 3  # units of the last digit shown: a smaller move is not called a rise or a fall


class Point(NamedTuple):
    when: str
    value: float  # rounded


def name_of(path: VariablePath) -> str:
    return path.variable.plain_name


def opening(text: str) -> str:
    return text[:1].upper() + text[1:]


def in_role(paths: Sequence[VariablePath], role: Role) -> VariablePath | None:
    return next((path for path in paths if path.variable.role == role), None)


def focus_year(path: VariablePath) -> int:
    """The first year whose end is more than a quarter away: a nearer one says little about the outlook."""
    return int((path.quarterly.index[0] + 1).year)


def steps(path: VariablePath, a: float, b: float) -> int:
    """From a to b, in units of the last digit shown."""
    return round((b - a) * 10**path.style.decimals)


def points(path: VariablePath) -> list[Point]:
    """A growth rate year by year; a level as last published, at any peak or trough, and at the end."""
    year, means = focus_year(path), path.quarterly["mean"]
    if path.is_growth and year in path.annual.index:
        years = [each for each in (year - 1, year, year + 1) if each <= path.annual.index[-1]]
        values = [path.annual["mean"].get(each, path.published_year(each)) for each in years]
        pairs = zip(years, values, strict=True)
        return [Point(str(each), path.style.rounded(value)) for each, value in pairs if math.isfinite(value)]
    quarters = [*path.history.iloc[-1:].items(), *means[means.index.year <= year + 1].items()]
    every = [Point(str(when), path.style.rounded(value)) for when, value in quarters]
    ends = every[0], every[-1]
    turns = [
        turn
        for turn in (max(every, key=lambda p: p.value), min(every, key=lambda p: p.value))
        if min(abs(steps(path, end.value, turn.value)) for end in ends) > 1
        and max(abs(steps(path, end.value, turn.value)) for end in ends) >= NOTABLE
    ]
    return sorted({*ends, *turns})


def is_flat(path: VariablePath) -> bool:
    first, *rest = points(path)
    return (
        bool(rest)
        and not path.is_growth
        and all(abs(steps(path, first.value, p.value)) < NOTABLE for p in rest)
    )


def dated(path: VariablePath, point: Point) -> str:
    year, _, quarter = point.when.partition("Q")
    when = f"at the end of {year}" if quarter == "4" and not path.is_growth else f"in {point.when}"
    return f"{path.style.amount(point.value)} {when}"


def course(path: VariablePath) -> str:
    """Such as 'rises from 2.9% in 2025 to 3.4% in 2026, then falls to 2.8% in 2027'."""
    (first, *rest), amount, at = points(path), path.style.amount, partial(dated, path)
    if not rest:
        return f"is {at(first)}"
    if is_flat(path):
        return f"stays near {amount(first.value)} through {rest[-1].when.removesuffix('Q4')}"
    text, before = "", ""
    for a, b in pairwise([first, *rest]):
        verb = _verb(steps(path, a.value, b.value))
        if not text:
            text = f"{verb} from {at(a)} to {at(b)}" if verb else f"is {at(b)}, as in {a.when}"
        elif not verb:
            text += f", where it still is in {b.when}"
        else:
            text += f" and {at(b)}" if verb == before else f", then {verb} to {at(b)}"
        before = verb
    return text


def _verb(change: int) -> str:
    if abs(change) >= NOTABLE:
        return "rises" if change > 0 else "falls"
    return "" if change == 0 else "edges up" if change > 0 else "edges down"
