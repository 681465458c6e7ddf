"""What a forecast is measured against: the objectives, the events that matter, and the checks that apply."""

import math
from dataclasses import dataclass

LEVELS = {"gdp": "GDP", "consumption": "consumption", "prices": "the price level"}
OKUN = "okun"
EXPERIMENT_QUARTERS, REACTION_QUARTERS = 16, 4  # as far as the checks look


@dataclass(frozen=True)
class Criterion:
    """The range in which one of the measures of `prism.checks` should lie."""

    name: str
    low: float = -math.inf
    high: float = math.inf
    measure: str = ""  # if it is not the name
    quarters: tuple[str, ...] = ()  # the first and the last, for a measure of history


@dataclass(frozen=True)
class Effect:
    """The range for an experiment's effect on a reported variable."""

    name: str  # one of LEVELS cumulates a growth rate, and OKUN divides by the fall in output
    variable: str
    quarter: int  # 1 is the first of the experiment; 0 takes the largest effect in any
    low: float
    high: float
    cumulated: bool = False  # as a name in LEVELS is


@dataclass(frozen=True)
class Experiment:
    """A hold from the first open quarter, or else a shipped `example`."""

    name: str
    label: str  # a phrase that can follow a comma
    effects: tuple[Effect, ...]
    variable: str = ""
    value: str = ""
    quarters: int = 12
    by: tuple[str, ...] = ()
    example: str = ""


@dataclass(frozen=True)
class Heading:
    """How a table of paths from elsewhere gives a variable: as a column, less another, plus a constant."""

    text: str
    variable: str
    less: str = ""
    add: float = 0.0


@dataclass(frozen=True)
class Standards:
    """Rates are in percent."""

    inflation_target: float = 2.0
    neutral_real_rate: float = 1.0  # of the rules' prescriptions, if the model estimates none
    inflation_range: tuple[float, float] = (1.0, 3.0)  # a year outside it is an event
    unemployment_rise: float = 1.0  # and so is a rise of this many points
    events: tuple[str, ...] = ()  # more, written as a round's `risks` are
    criteria: tuple[Criterion, ...] = ()
    experiments: tuple[Experiment, ...] = ()
    alternatives: tuple[str, ...] = ()  # the examples that a briefing prints if its round has no scenario
    headings: tuple[Heading, ...] = ()
