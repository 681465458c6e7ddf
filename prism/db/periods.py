"""Real-time periods: for which days each value of a series stood."""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from typing import NamedTuple

from prism.db.schema import STILL_VALID

Values = dict[date, float]  # by the first day of the period observed; a missing value has no entry


class Span(NamedTuple):
    """The value for `date` as it stood on days from `valid_from` up to, but not on, `valid_until`."""

    date: datetime.date
    valid_from: datetime.date
    valid_until: datetime.date
    value: float


def overwrite(spans: Iterable[Span], day: date, start: date, stop: date, value: float | None) -> list[Span]:
    """The spans of one observation, with `value` (or none) from `start` until `stop`, and equals joined."""
    pieces = [] if value is None else [Span(day, start, stop, value)]
    for _, valid_from, valid_until, old in spans:
        if valid_from < start:
            pieces.append(Span(day, valid_from, min(valid_until, start), old))
        if valid_until > stop:
            pieces.append(Span(day, max(valid_from, stop), valid_until, old))
    joined: list[Span] = []
    for piece in sorted(pieces):
        if joined and (joined[-1].valid_until, joined[-1].value) == (piece.valid_from, piece.value):
            joined[-1] = joined[-1]._replace(valid_until=piece.valid_until)
        else:
            joined.append(piece)
    return joined


def whole_vintages(spans: Iterable[Span]) -> Iterator[tuple[date, Values]]:
    """Each day on which the series changed, with all its values on that day.

    A value that was only cut in two, as at the edge of a request window, is no change.
    """
    starting: dict[date, Values] = defaultdict(dict)
    ending: dict[date, list[date]] = defaultdict(list)
    for span in spans:
        starting[span.valid_from][span.date] = span.value
        ending[span.valid_until].append(span.date)
    standing: Values = {}
    for day in sorted((starting.keys() | ending.keys()) - {STILL_VALID}):
        before, standing = standing, dict(standing)
        for observed in ending[day]:
            standing.pop(observed, None)
        standing.update(starting[day])
        if standing and standing != before:
            yield day, dict(sorted(standing.items()))
