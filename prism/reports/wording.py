"""Numbers, dates and lists as a reader expects to see them."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

import numpy as np

MISSING = "–"

# Not strftime, whose names follow the machine's locale while the sentences round them stay English.
_MONTHS = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip

# Control characters, lone surrogates, and the marks that reverse the direction of what follows.
_UNPRINTABLE = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def lines(text: str) -> list[str]:
    """The printable lines of a text."""
    return [" ".join(_UNPRINTABLE.sub("", line).split()) for line in text.strip().splitlines()]


def one_line(text: str) -> str:
    return " ".join(filter(None, lines(text)))


def fixed(value: float, decimals: int, signed: bool = False) -> str:
    """A number with a true minus sign, and no sign at all when it rounds to zero."""
    if not math.isfinite(value):
        return MISSING
    digits = f"{abs(value):,.{decimals}f}"
    if not digits.strip("0.,"):
        return digits
    return ("−" if value < 0 else "+" if signed else "") + digits


def decimals_for(size: float, digits: int) -> int:
    """How many decimals show a number of this size to so many significant digits."""
    if not math.isfinite(size) or size == 0:
        return digits - 1
    return min(8, max(0, digits - 1 - math.floor(math.log10(abs(size)))))


def significant(value: float, digits: int = 3) -> str:
    return fixed(value, decimals_for(value, digits))


@dataclass(frozen=True)
class NumberStyle:
    """How one variable's values are printed, the same in sentences and in tables."""

    decimals: int = 1
    percent: bool = False

    @classmethod
    def suiting(cls, values: Iterable[float], unit: str, spread: float = 0.0) -> "NumberStyle":
        """`spread` is the width of the widest band, which must not round away."""
        sizes = np.abs([value for value in values if math.isfinite(value)])
        size = float(sizes.max()) if len(sizes) else 1.0
        decimals = 0 if size >= 1000 or spread >= 50 else max(1, decimals_for(size, 2))
        if spread > 1e-6 * size:
            decimals = max(decimals, decimals_for(2 * spread, 1))
        return cls(decimals, bool(re.search(r"%|\bper ?cent\b", unit, re.IGNORECASE)))

    def rounded(self, value: float) -> float:
        return round(float(value), self.decimals)

    def number(self, value: float) -> str:
        return fixed(value, self.decimals)

    def amount(self, value: float) -> str:
        return self.number(value) + ("%" if self.percent else "")

    def span(self, low: float, high: float) -> str:
        return f"{self.number(low)} to {self.number(high)}"


def chance(probability: float) -> str:
    """In whole percent. A simulation cannot show that something is impossible, or certain."""
    return "<1%" if probability < 0.005 else ">99%" if probability >= 0.995 else f"{probability:.0%}"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def long_date(day: date) -> str:
    return f"{day.day} {_MONTHS[day.month - 1]} {day.year}"


def short_month(day: date) -> str:
    return f"{_MONTHS[day.month - 1][:3]} {day.year}"


def without_advice(note: str) -> str:
    """A note without its closing hint at a command, which is for the operator and not the reader."""
    return sentence(re.sub(r"[.;] `prism [^`]*`[^.]*\.?$", "", note))


def sentence(text: str) -> str:
    """The text with a full stop, unless it ends in one already."""
    text = text.strip()
    return text if not text or text[-1] in ".!?" else text + "."
