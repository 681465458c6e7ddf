"""The terms of a bridge equation, which gives a series' change from those that come out sooner."""

from dataclasses import dataclass

# Weights on the changes in a month and in those before it.
THIS_MONTH, LAST_MONTH = (1.0,), (0.0, 1.0)
LAST_THREE, LAST_TWELVE = (0.0, *[1 / 3] * 3), (0.0, *[1 / 12] * 12)
AGAINST_LAST_TWELVE = (1.0, *[-1 / 12] * 12)
# A quarter's growth, from the changes in its last five months (Mariano and Murasawa, 2003).
QUARTERS_GROWTH = (1 / 3, 2 / 3, 1.0, 2 / 3, 1 / 3)
OVER_QUARTER = (1.0, 1.0, 1.0)  # from the end of one quarter to the end of the next


def earlier(weights: tuple[float, ...], quarters: int = 1) -> tuple[float, ...]:
    return (0.0,) * 3 * quarters + weights


LAST_QUARTER = earlier(THIS_MONTH)  # of a quarterly series, as is the next
LAST_YEAR = (0.0, *(0.0, 0.0, 0.25) * 4)


@dataclass(frozen=True)
class Term:
    """One regressor. It is left out if none of its series has data."""

    series: str  # names with spaces between, of which the first that has data serves
    prior: float  # the slope that accounting or experience suggests
    weights: tuple[float, ...] = THIS_MONTH
    less: str = ""  # likewise: a series whose change is taken away, such as a deflator
    fixed: bool = False  # the slope is the prior, and is not estimated
