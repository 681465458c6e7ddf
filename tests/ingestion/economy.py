"""A made-up economy in which every observable has a closed form."""

from datetime import date
from math import exp

from prism.ingestion.series import RawSeries

MONTHS = [date(year, month, 1) for year in range(1959, 2026) for month in range(1, 13)]
QUARTERS = MONTHS[::3]
VINTAGE = date(2026, 2, 10)


def growing(days, start, rate):
    """`rate` is the log change a quarter."""
    return {day: start * exp(rate * (4 * (day.year - 1959) + (day.month - 1) / 3)) for day in days}


def constant(days, value, first=date.min, last=date.max):
    return {day: value for day in days if first <= day <= last}


def economy():
    """Values by series, through 2025Q4."""
    openings = growing(MONTHS, 2000, 0.003)
    at_bound = constant(MONTHS, 0.1, date(2009, 1, 1), date(2009, 12, 1))
    return {
        "GDP": growing(QUARTERS, 500, 0.015),
        "PCEC": growing(QUARTERS, 300, 0.014),
        "PCDG": growing(QUARTERS, 40, 0.014),
        "GPDI": growing(QUARTERS, 80, 0.014),
        "GDPCTPI": growing(QUARTERS, 15, 0.006),
        "GDPC1": growing(QUARTERS, 3000, 0.009),
        "COMPRNFB": growing(QUARTERS, 50, 0.004),
        "HOANBS": growing(QUARTERS, 50, 0.002),
        "PRS85006013": growing(QUARTERS, 45, 0.003),
        "CNP16OV": growing(MONTHS, 110_000, 0.002),
        "CLF16OV": growing(MONTHS, 60_000, 0.002),
        "UNRATE": constant(MONTHS, 6.0),
        "NROU": constant(QUARTERS, 5.0) | {date(2026, 1, 1): 4.5, date(2026, 4, 1): 4.0},
        "JTSJOL": {day: value for day, value in openings.items() if day >= date(2000, 12, 1)},
        "HWI": {day: value / 40 for day, value in openings.items() if day.year < 2017},
        "PCEPILFE": growing(MONTHS, 15, 0.007),
        "FEDFUNDS": constant(MONTHS, 4.0) | at_bound,
        "GS2": constant(MONTHS, 4.5, date(1976, 4, 1)) | dict.fromkeys(at_bound, 0.6),
        "USREC": constant(MONTHS, 0.0) | constant(MONTHS, 1.0, date(2008, 1, 1), date(2009, 6, 1)),
        "PTR": constant(QUARTERS, 5.0),
        "BLUECHIP": constant(QUARTERS[1::2], 4.2, date(1979, 10, 1), date(1991, 1, 1)),
        "LIVINGSTON": constant(QUARTERS[1::2], 3.8, date(1990, 4, 1)),
        "CPI10": constant(QUARTERS, 3.2, date(1991, 10, 1)),
        "PCE10": constant(QUARTERS, 2.0, date(2007, 1, 1)),
    }


def as_series(values):
    return [RawSeries.from_values(name, one, "test") for name, one in values.items()]


def until(values, last):
    return {day: value for day, value in values.items() if day <= last}
