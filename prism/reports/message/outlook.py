"""Where the economy is heading."""

from collections.abc import Sequence
from itertools import groupby, pairwise

import pandas as pd

from prism.errors import in_sentence, listed
from prism.forecasts.results import ADJUSTMENT, OTHER_COMPONENTS
from prism.reports.blocks import Paragraph
from prism.reports.charts.decompositions import Causes
from prism.reports.message.course import (
    NOTABLE,
    course,
    dated,
    in_role,
    is_flat,
    name_of,
    opening,
    points,
    steps,
)
from prism.reports.paths import VariablePath

QUARTERS_TOLD = 8
NEAR_BOUND = 0.25
_NOTABLE_GROWTH = 5  # tenths of a point: growth is noisier than inflation
_GROWTH = {
    (): "growth holds steady",
    (1,): "growth picks up",
    (-1,): "growth slows",
    (1, -1): "growth picks up for a time",
    (-1, 1): "growth slows for a time",
}
_INFLATION = {
    (): "inflation changes little",
    (1,): "inflation rises",
    (-1,): "inflation eases",
    (1, -1): "inflation rises before it eases",
    (-1, 1): "inflation dips before it rises",
}
_NOT_SHOCKS = {*OTHER_COMPONENTS, ADJUSTMENT[0], "judgement"}


def outlook_paragraph(paths: Sequence[VariablePath], causes: Causes, target: float) -> Paragraph:
    """Growth and inflation, the forces behind them, then the other variables."""
    leading = [path for path in paths if path.variable.role in ("output", "inflation")]
    others = [path for path in paths if path not in leading]
    sentences = [*(_told(path, target) for path in leading), _forces(leading, causes)]
    if len(others) == 2 and all(is_flat(path) and not _at_bound(path) for path in others):
        level = others[1].style.amount(points(others[1])[0].value)
        sentences.append(f"{_subject(others[0])} {course(others[0])}, and {name_of(others[1])} near {level}.")
    else:
        sentences += (_told(path, target) for path in others)
    return Paragraph(" ".join(filter(None, sentences)), _headline(paths, target), headline=True)


def _subject(path: VariablePath) -> str:
    name = name_of(path)
    return name if name == path.variable.name else opening(name)  # a model's own symbol keeps its case


def _told(path: VariablePath, target: float) -> str:
    text = _growth(path) or _turn(path) or f"{_subject(path)} {course(path)}{_against_target(path, target)}."
    if path.variable.role == "output" and len(falls := recession(path)):
        span = f"in {falls[0]} and" if len(falls) == 2 else f"in every quarter from {falls[0]} to"
        text += f" Output shrinks {span} {falls[-1]}."
    return f"{text} {_at_bound(path)}".strip()


def _growth(path: VariablePath) -> str:
    """The coming years first, since the headline has given the direction."""
    past, *ahead = points(path)
    if path.variable.role != "output" or not ahead or "Q" in past.when or min(p.value for p in ahead) <= 0:
        return ""
    years = listed([f"{path.style.amount(p.value)} in {p.when}" for p in ahead])
    return f"The economy grows by {years}, after {path.style.amount(past.value)} in {past.when}."


def _turn(path: VariablePath) -> str:
    """A level with one peak or trough."""
    if path.is_growth or is_flat(path) or len(found := points(path)) != 3:
        return ""
    start, turn, end = found
    verb = "peaks" if turn.value > start.value else "bottoms out"
    since = f"{path.style.amount(start.value)} in {start.when}"
    return f"{_subject(path)}, {since}, {verb} at {dated(path, turn)} and is {dated(path, end)}."


def _side_of_target(path: VariablePath, target: float) -> str:
    miss = steps(path, target, points(path)[-1].value)
    return "close to" if abs(miss) < NOTABLE else "above" if miss > 0 else "below"


def _against_target(path: VariablePath, target: float) -> str:
    return (
        f", {_side_of_target(path, target)} the {target:g}% objective"
        if path.variable.role == "inflation"
        else ""
    )


def recession(growth: VariablePath) -> pd.PeriodIndex:
    """The first run of two or more falls that reaches into the mean forecast; it may begin in the data."""
    ahead = growth.quarterly["mean"]
    rates = pd.concat([growth.history, ahead]) if len(growth.history) else ahead
    rates = rates.reindex(pd.period_range(rates.index[0], rates.index[-1]))
    for falling, run in groupby(rates.index, lambda quarter: growth.style.rounded(rates[quarter]) < 0):
        quarters = pd.PeriodIndex(list(run))
        if falling and len(quarters) > 1 and quarters.isin(ahead.index[:QUARTERS_TOLD]).any():
            return quarters
    return ahead.index[:0]


def _headline(paths: Sequence[VariablePath], target: float) -> str:
    clauses = []
    if growth := in_role(paths, "output"):
        if len(falls := recession(growth)):
            begun = falls[0] < growth.quarterly.index[0]
            clauses.append("the economy is in recession" if begun else "a recession lies ahead")
        else:
            clauses.append(_GROWTH.get(_shape(growth, _NOTABLE_GROWTH), "growth is uneven"))
    if inflation := in_role(paths, "inflation"):
        shape = _shape(inflation, NOTABLE)
        clauses.append(_INFLATION.get(shape, "inflation is uneven"))
        if (shape, side := _side_of_target(inflation, target)) in (((-1,), "above"), ((1,), "below")):
            always = len({point.value > target for point in points(inflation)}) == 1
            clauses[-1] += f" but stays {side} {target:g}%" * always
    return opening(", and ".join(clauses)) or "The outlook"


def _shape(path: VariablePath, least: int) -> tuple[int, ...]:
    """The directions of the notable moves, in order."""
    values = [point.value for point in points(path)]
    moves = [steps(path, a, b) for a, b in pairwise(values)]
    notable = [move for move in moves if abs(move) >= least] or [sum(moves)] * (abs(sum(moves)) >= least)
    return tuple(sign for sign, _ in groupby(1 if move > 0 else -1 for move in notable))


def _forces(paths: Sequence[VariablePath], causes: Causes) -> str:
    """Given only where one kind of shock does most to take the year ahead notably away from trend."""
    effects: dict[str, list[str]] = {}
    for path in paths:
        if path.variable.name not in causes or (parts := causes.ahead(path.variable.name).dropna()).empty:
            continue
        gap = parts.sum()
        chief = (parts * gap).idxmax()
        if abs(steps(path, 0, gap)) >= NOTABLE and chief not in _NOT_SHOCKS and parts[chief] / gap >= 0.5:
            subject = "growth" if path.variable.role == "output" else "inflation"
            effect = f"{subject} {'above' if gap > 0 else 'below'} trend"
            effects.setdefault(in_sentence(causes.labels[chief]), []).append(effect)
    clauses = [f"{force} as the main force keeping {listed(each)}" for force, each in effects.items()]
    text = ", and ".join(
        [*clauses[:1], *(clause.replace(" as the main force", "") for clause in clauses[1:])]
    )
    return text and f"The model sees {text}."


def _at_bound(path: VariablePath) -> str:
    if path.variable.floor is None:
        return ""
    near = path.quarterly["p50"] < path.variable.floor + NEAR_BOUND
    if not near.iloc[:QUARTERS_TOLD].any():
        return ""
    spell = near.loc[near.idxmax() :].cummin()
    first, last = spell[spell].index[[0, -1]]
    when = f"in {first}" if first == last else f"from {first} to {'at least ' * bool(spell.all())}{last}"
    return f"It is more likely than not to be at or near its lower bound {when}."
