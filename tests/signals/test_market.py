"""The market path, on invented yields."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from prism.errors import DataError
from prism.ingestion.series import RawSeries
from prism.ingestion.view import View
from prism.recipes.us.signals import YIELD_CURVES
from prism.signals.market import market_path, smoothest_path

CURVE = YIELD_CURVES["fed_funds_rate"]
ORIGIN = pd.Period("2025Q1")
QUARTERS = pd.period_range(ORIGIN, periods=12)


def view(months=120, end="2024-12", **series):
    """Each series is flat at its first number, and ends at its second."""
    days = [month.start_time.date() for month in pd.period_range(end=end, periods=months, freq="M")]
    files = [
        RawSeries.from_values(name, dict.fromkeys(days, usual) | {days[-1]: last}, "test")
        for name, (usual, last) in series.items()
    ]
    return View(files=files, today=date(2026, 1, 1))


def test_one_yield_gives_the_parabola_that_minimises_squared_slope():
    t = np.arange(25) / 24
    np.testing.assert_allclose(smoothest_path(2.0, {24: 3.0}, 30)[:25], 2 + 1.5 * (2 * t - t**2), atol=1e-3)


def test_every_maturity_is_priced():
    path = smoothest_path(4.0, means := {3: 4.2, 12: 3.9, 24: 3.5, 60: 3.8}, 60)
    assert [np.trapezoid(path[: m + 1]) / m for m in means] == pytest.approx(list(means.values()))


def test_the_usual_spread_is_a_premium_and_no_expected_rise():
    market = market_path(view(FEDFUNDS=(3, 3), GS2=(3.5, 3.5), GS5=(4, 4)), CURVE, ORIGIN, QUARTERS)
    np.testing.assert_allclose(market.values, 3)
    assert "GS2 at 3.50% less a term premium of 0.50" in market.method and "of 1.00 points" in market.method


def test_a_stated_premium_is_used():
    values = market_path(
        view(3, FEDFUNDS=(3, 3), GS2=(4.2, 4.2)), CURVE, ORIGIN, QUARTERS, {"GS2": 0.2}
    ).values
    assert values[:8].mean() == pytest.approx(4, abs=0.04) and values.iloc[-1] == pytest.approx(4.5, abs=0.01)


def test_published_months_count_and_those_after_the_first_quarter_do_not():
    later = view(end="2025-04", FEDFUNDS=(3, 9), GS2=(3, 9))
    np.testing.assert_allclose(market_path(later, CURVE, ORIGIN, QUARTERS).values, 3)
    march = view(end="2025-03", FEDFUNDS=(3, 6), GS2=(3, 6))
    np.testing.assert_allclose(market_path(march, CURVE, ORIGIN, QUARTERS).values[:2], [4, 6])


@pytest.mark.parametrize(
    ("yields", "message"),
    [
        (view(end="2024-09", FEDFUNDS=(3, 3), GS2=(3, 3)), "for a month of 2024Q4"),
        (view(FEDFUNDS=(3, 3), TB3MS=(3, 3)), "a year or more"),
        (view(12, FEDFUNDS=(3, 3), GS2=(3, 3)), "too few to estimate"),
    ],
)
def test_yields_that_will_not_do_are_refused(yields, message):
    with pytest.raises(DataError, match=message):
        market_path(yields, CURVE, ORIGIN, QUARTERS)
