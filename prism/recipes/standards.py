"""What a forecast is measured against: the objectives, the events that matter, and the checks that apply."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Criterion:
    """The range in which one of the measures of `prism.checks` should lie."""

    name: str
    low: float = -math.inf
    high: float = math.inf
    measure: str = ""  # if it is not the name
    quarters: tuple[str, ...] = ()  # the first and the last, for a measure of history


@dataclass(frozen=True)
class Standards:
    """Rates are in percent."""

    inflation_target: float = 2.0
    neutral_real_rate: float = 1.0  # of the rules' prescriptions
    inflation_range: tuple[float, float] = (1.0, 3.0)  # a year outside it is an event
    unemployment_rise: float = 1.0  # and so is a rise of this many points
    events: tuple[str, ...] = ()  # more, written as a round's `risks` are
    criteria: tuple[Criterion, ...] = ()
