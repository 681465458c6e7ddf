"""A model's identities: its linear equations that have no shock and no expectation."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from prism.models.balanced_growth import linear_slopes
from prism.models.language.model_file import CLOCK, Equation
from prism.models.model import Model


class Identity(NamedTuple):
    subject: str | None  # the variable on its left
    slopes: dict[tuple[str, int], float]  # by variable and lag: the terms add up to a constant

    @property
    def variables(self) -> list[str]:
        return list(dict.fromkeys(name for name, _ in self.slopes))


def subject_of(model: Model, equation: Equation) -> str | None:
    """The first variable to the left of its equals sign that is of the current period."""
    left = re.findall(r"\b([A-Za-z_]\w*)\b(?!\s*\()", equation.text.partition("=")[0])
    return next((name for name in left if name in model.file.variables), None)


def identities(model: Model) -> tuple[list[Identity], set[str | None]]:
    """With the variables that the other equations explain. Coefficients are those of the calibration."""
    file, graph = model.file, model.file.graph.copy()
    found, explained = list[Identity](), set[str | None]()
    for equation in file.drifting or file.equations:
        slopes = linear_slopes(file, graph, equation)
        dated = {s: node for s, node in (slopes or {}).items() if s.lead is not None and s.name not in CLOCK}
        if not dated or any(s.name in file.shocks or (s.lead or 0) > 0 for s in dated):
            explained.add(subject_of(model, equation))
            continue
        values = graph.evaluate(list(dated.values()), lambda symbol: model.values[symbol.name])
        terms = {(s.name, s.lead or 0): value for s, value in zip(dated, values, strict=True) if value}
        found.append(Identity(subject_of(model, equation), terms))
    return found, explained


def other_forms(known: list[Identity], name: str, settled: set[str]) -> Iterator[tuple[str, Identity]]:
    """The variables that are another form of this one, as its level is of a growth rate, each with its link.

    They are added to `settled`, and none that is there already is given.
    """
    settled.add(name)
    for identity in known:
        if name in (pair := identity.variables) and len(pair) == 2:
            other = pair[1 - pair.index(name)]
            if other not in settled and (other, 0) in identity.slopes:
                yield other, identity
                yield from other_forms(known, other, settled)


def passed_on(model: Model, name: str, shift: pd.Series) -> pd.DataFrame:
    """How far identities move other variables when this one is shifted, and no behaviour responds.

    Its other forms move, then any sum of which it is a part, then that sum's other forms, and so on.
    """
    (known, explained), settled = identities(model), set[str]()
    links = list(other_forms(known, name, settled))
    while sums := [
        (each.subject, each)
        for each in known
        if each.subject
        and each.subject not in settled | explained
        and settled.intersection(each.variables)
        and (each.subject, 0) in each.slopes
    ]:
        links += [sums[0], *other_forms(known, sums[0][0], settled)]
    column = {variable: i for i, (variable, _) in enumerate(links)} | {name: len(links)}
    deepest = max((-lag for _, identity in links for _, lag in identity.slopes), default=0)
    slopes = np.zeros((deepest + 1, len(links), len(column)))  # the oldest lag first
    for row, (_, identity) in enumerate(links):
        for (variable, lag), slope in identity.slopes.items():
            if variable in column:
                slopes[deepest + lag, row, column[variable]] = slope
    moves = np.zeros((deepest + len(shift), len(column)))
    moves[deepest:, -1], inverse = shift, np.linalg.pinv(slopes[-1, :, :-1])
    for t in range(len(shift)):
        moves[deepest + t, :-1] = -inverse @ np.einsum("lrc,lc->r", slopes, moves[t : deepest + t + 1])
    table = pd.DataFrame(moves[deepest:, :-1], shift.index, list(column)[:-1])
    return table.loc[:, table.abs().max() > 1e-12]
