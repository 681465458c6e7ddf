"""The advance reports, and daily and weekly prices, as they reach the monthly frame."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from prism.ingestion.indicators import IMPORT_RATIO, PETROL, monthly_frame
from prism.ingestion.series import RawSeries
from prism.ingestion.view import as_stored


def frame(**series):
    stored = {n: as_stored(RawSeries.from_values(n, v, "test"), date(2020, 1, 1)) for n, v in series.items()}
    return monthly_frame(stored.get)


def months(first, *values):
    return dict(zip(pd.date_range(first, periods=len(values), freq="MS").date, values, strict=True))


def test_the_advance_inventories_add_a_month_and_never_replace_one():
    full = months("2019-01", 100, 101, 102)
    for advance, expected in (
        (months("2019-04", 104), [100, 101, 102, 104]),
        (months("2019-03", 51, 53), [100, 101, 102, 106]),  # by its growth, where it has the month before
        (months("2019-03", 99), [100, 101, 102]),
        (months("2019-05", 99), [100, 101, 102]),
    ):
        assert frame(WHLSLRIMSA=full, AMINVTS=advance)["WHLSLRIMSA"].tolist() == pytest.approx(expected)


def test_the_advance_balance_adds_a_month_to_the_ratio_of_imports_to_exports():
    made = frame(
        IMP0004=months("2019-01", 150, 160),
        EXP0004=months("2019-01", 100, 100),
        AITGCBS=months("2019-03", -75),
    )
    assert made[IMPORT_RATIO].tolist() == pytest.approx([1.5, 1.6, 1.75])


def test_the_rest_of_the_month_has_the_last_price_of_oil():
    days = {day.date(): 60.0 for day in pd.date_range("2019-03-01", "2019-04-09")} | {date(2019, 4, 10): 90.0}
    made = frame(WTISPLC=months("2019-01", 50, 55, 60), DCOILWTICO=days)
    assert made["WTISPLC"].tolist() == pytest.approx([50, 55, 60, (9 * 60 + 21 * 90) / 30])


def test_pump_prices_lose_their_season():
    """They are a tenth higher each May, which the index does not show. This May they are 21% higher."""
    weeks = pd.date_range("2015-01-05", "2019-05-13", freq="7D")
    pump = np.where(weeks.month == 5, np.where(weeks.year == 2019, 1.21, 1.1), 1.0)
    made = frame(
        **{PETROL: months("2015-01", *[200.0] * 52), "GASREGW": dict(zip(weeks.date, pump, strict=True))}
    )
    assert made[PETROL]["2019-04":].tolist() == pytest.approx([200, 220])


def test_fred_qds_accounts_serve_if_they_run_later():
    def quarters(*values):
        return dict(zip(pd.date_range("2018-01", periods=len(values), freq="QS").date, values, strict=True))

    theirs = {"FRED-QD:GPDIC1": quarters(110, 125), "FRED-QD:FPIX": quarters(100, 105)}
    assert frame(CBIC1=quarters(7), **theirs)["CBIC1"].dropna().to_dict() == {
        pd.Period("2018-03"): 10,
        pd.Period("2018-06"): 20,
    }
    assert frame(CBIC1=quarters(7, -8), **theirs)["CBIC1"].dropna().tolist() == [7, -8]
