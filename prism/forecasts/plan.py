"""A scenario in the model's own terms: quarters count from 0, the first to be forecast."""

from dataclasses import dataclass

from prism.models.model import Model

MAX_QUARTERS = 40


@dataclass(frozen=True)
class Impulse:
    shock: str
    quarter: int
    size: float  # standard deviations
    announced: bool = False  # known from the plan's `first_open`


@dataclass(frozen=True)
class Restriction:
    """The sum of `variable` over `quarters` equals `value`, give or take `noise`: all in model units."""

    description: str  # for messages
    variable: str
    quarters: tuple[int, ...]
    value: float
    noise: float = 0.0
    shocks: tuple[str, ...] = ()  # that deliver it; none means the most likely mix of all but the drivers'
    shock_quarters: tuple[int, ...] = ()  # in which the named shocks act; none means `quarters`
    announced: bool = False
    on_average: bool = False  # the central path meets it, and the others take the same shocks


@dataclass(frozen=True, eq=False)
class Plan:
    impulses: tuple[Impulse, ...] = ()
    restrictions: tuple[Restriction, ...] = ()
    # Agents give weight credibility ** n to what is announced for n quarters ahead.
    credibility: float = 1.0
    # The same model with other parameters or equations. It takes over, unforeseen, in quarter `switch`.
    successor: Model | None = None
    switch: int = 0
    lower_bound: bool = True
    spirals: bool = False  # whether a spell at the bound is foreseen however deep that makes it
    # Whether the named shocks only deliver the central path, and all shocks keep the others on course.
    shared_bands: bool = False
    # Only for the judgement of runs with an Adjustment: how far the bound was moved from the model's own rate
    # (0) to the published one (1), and what that adds to the floor in each quarter, the last value holding.
    published_bound: float = 0.0
    floor_shifts: tuple[float, ...] = (0.0,)
    # A plan whose shocks each path takes as given: they do not change to offset this plan's.
    baseline: "Plan | None" = None
    released: tuple[
        str, ...
    ] = ()  # shocks in which the part of the baseline and the signals ends at `switch`
    first_open: int = 0  # the first quarter that is not over. Announcements are known from then

    @property
    def reach(self) -> int:
        """The fewest quarters for which it can be simulated."""
        steps = [
            *(each.quarter for each in self.impulses),
            *(max(each.quarters) for each in self.restrictions),
        ]
        return max(max(steps, default=-1) + 1, self.baseline.reach if self.baseline else 0)

    @property
    def announces(self) -> bool:
        return any(each.announced for each in self.impulses) or any(r.announced for r in self.restrictions)

    @property
    def all_restrictions(self) -> tuple[Restriction, ...]:
        """The baseline's, then its own."""
        return (*(self.baseline.restrictions if self.baseline else ()), *self.restrictions)
