"""One finding, and the range that it should lie in."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from prism.recipes.standards import Criterion, Standards


@dataclass(frozen=True)
class Check:
    name: str
    label: str  # a phrase that can begin a sentence
    value: float
    low: float = -math.inf
    high: float = math.inf
    verb: str = "should be"  # before the range, in a sentence

    @property
    def holds(self) -> bool:
        return bool(self.low <= self.value <= self.high)

    def __str__(self) -> str:
        wanted = f"{self.low:.3g} to {self.high:.3g}"
        if math.isinf(self.low) or math.isinf(self.high):
            wanted = f"at most {self.high:.3g}" if math.isinf(self.low) else f"at least {self.low:.3g}"
        # A narrow miss must not print as its own limit.
        digits = next(
            (n for n in range(3, 9) if float(f"{self.value:.{n}g}") not in (self.low, self.high)), 3
        )
        return f"{self.label} is {self.value:.{digits}g}, and {self.verb} {wanted}."


def criteria_of(standards: Standards, measure: str) -> list[Criterion]:
    return [criterion for criterion in standards.criteria if (criterion.measure or criterion.name) == measure]


def against(standards: Standards, measure: str, label: str, value: float) -> Iterator[Check]:
    """No check, unless the recipe has a range for this measure."""
    return (Check(c.name, label, value, c.low, c.high) for c in criteria_of(standards, measure))
