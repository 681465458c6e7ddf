"""Past vintages without a key, over real HTTP against a loopback server."""

import io
from datetime import date
from math import expm1

import pandas as pd
import pytest
import xlsxwriter

from prism import defaults, load_model
from prism.backtest.origins import History, hindsight, true_vintages
from prism.errors import DataError
from prism.ingestion import fetch_history as history
from prism.ingestion.fetch import FetchReport
from prism.ingestion.fetch_history import WORKBOOKS, fetch_history
from prism.ingestion.fetch_panels import fetch_panels
from prism.ingestion.view import View, is_half_fetched, open_view
from prism.recipes.catalogue import recipe_for
from prism.settings import Settings, SourceSettings
from tests.ingestion.economy import MONTHS, QUARTERS, constant, growing
from tests.ingestion.layouts import period
from tests.ingestion.publishers import KEY, as_csv, reply, zipped
from tests.ingestion.test_fetch_panels import panel, vintages

TODAY = date(2000, 9, 20)
OPENINGS = {
    date(2000, 3, 1): {date(2000, 1, 1): 5000.0},
    date(2000, 7, 1): {date(2000, 1, 1): 5100.0, date(2000, 5, 1): 5200.0},
}


@pytest.fixture
def archives(publishers, monkeypatch):
    monkeypatch.setattr(history, "fetch_all", lambda *_, **__: FetchReport())  # today's data: tested apart
    for stem in WORKBOOKS:
        name = stem[:-4].upper()
        rows = [["DATE", f"{name}00Q1", f"{name}00Q2"], ["1999:Q4", 10, 11], ["2000:Q1", "#N/A", 12]]
        publishers.files[f"{stem}.xlsx"] = real_time_book(rows)
    months = [f"{1999 + n // 12}-{n % 12 + 1:02}" for n in range(6, 21)]
    publishers.files["historical_fred-md.zip"] = zipped(
        {f"Vintages/{month}.csv": panel("PAYEMS", months[n], 1, n) for n, month in enumerate(months[1:])}
    )
    publishers.vintages |= dict.fromkeys(("JTSJOL", "NROU", "GDPPOT"), OPENINGS)
    return publishers


def real_time_book(rows):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return buffer.getvalue()


def test_every_archive_comes_without_a_key_and_is_stored_once(engine, archives):
    report = fetch_history(engine, archives.settings(), TODAY)
    assert report.failures == () and "FRED®" in report.notice
    assert vintages(engine, "RTDSM:ROUTPUT") == {"2000-02-15": 10, "2000-05-15": 12}
    assert vintages(engine, "FRED-MD:PAYEMS")["1999-09-30"] == 1
    assert vintages(engine, "JTSJOL") == {"2000-05-15": 5000, "2000-08-15": 5200}
    assert archives.asked("historical_fred-md.zip") == 1
    assert {c.series_id for c in fetch_history(engine, archives.settings(), TODAY).changes} <= {
        "FRED-MD:PAYEMS",  # this month's file, which may still change
        "FRED-MD:OTHER",
    }


@pytest.mark.slow
def test_a_backtest_reads_what_was_fetched_as_it_stood(engine, publishers):
    """Then, output was thought to grow by 0.5% a quarter and unemployment was 5%; today, 0.9% and 6%."""
    for stem in WORKBOOKS:
        name, monthly = stem[:-4].upper(), stem.endswith("Md")
        days = [day for day in (MONTHS if monthly else QUARTERS) if day < date(2000, 7, 1)]
        values = constant(days, 5.0) if name == "RUC" else growing(days, 100, 0.005)
        heading = name + ("00Q3" if "Qv" in stem else "00M8")
        rows = [[period(day, 1 if monthly else 3, ":"), value] for day, value in values.items()]
        publishers.files[f"{stem}.xlsx"] = real_time_book([["DATE", heading], *rows])
    publishers.files["historical_fred-md.zip"] = zipped({"2000-07.csv": panel("PAYEMS", "2000-06", 1, 131)})
    fetch_history(engine, publishers.settings(nowcast_series=False), TODAY)

    recipe = recipe_for(load_model(defaults.MODEL))
    origin = History(View(engine), recipe.series).at(pd.Period("2000Q3"))
    last = {one.name: one.history.get("2000Q2") for one in recipe.dataset(origin).reported}
    assert true_vintages(origin) == (True, True) and origin.series["PAYEMS"].values[date(2000, 6, 1)] == 131
    assert [last["real_gdp_growth"], last["core_pce_inflation"]] == pytest.approx([100 * expm1(0.02)] * 2)
    assert last["unemployment_rate"] == 5
    # These have no record of vintages that reaches back to 2000.
    assert hindsight(origin) <= {"JTSJOL", "NROU", "PTR", "PACKAGED:HWI"}


def test_archives_without_todays_data_leave_the_sample_in_use(engine, publishers):
    publishers.vintages = {}
    publishers.files = {"pMvQd.xlsx": real_time_book([["DATE", "P00M2"], ["1999:Q4", 10]])}
    report = fetch_history(engine, publishers.settings(nowcast_series=False), TODAY)
    assert [change.series_id for change in report.changes] == ["RTDSM:P"]
    assert is_half_fetched(open_view(engine), ["GDP"])


@pytest.mark.parametrize(
    ("fault", "reason"),
    [
        (reply(as_csv("JTSJOL", OPENINGS[date(2000, 7, 1)])), "another date"),
        (reply(as_csv("JTSJOL_20000920", OPENINGS[date(2000, 7, 1)])), "another date"),
        (reply(as_csv("JTSJOL_20000815", {date(1990, 1, 1): 4000})), "cut short"),
        (reply(b"<html>Sorry</html>"), "web page"),
        (reply(status=404), "alfred_csv_url"),
    ],
)
def test_a_failed_vintage_is_never_answered_with_todays_data(engine, archives, monkeypatch, fault, reason):
    monkeypatch.setattr(history, "WORKBOOKS", ())
    monkeypatch.setattr(history, "FIRST_MONTH", "2000-09")
    archives.faults["JTSJOL"] = [fault]
    (failure,) = fetch_history(engine, archives.settings(), TODAY).failures
    assert failure.series_ids == ("JTSJOL of 2000-08-15",) and reason in failure.reason
    assert vintages(engine, "JTSJOL") == {} and len(vintages(engine, "NROU")) == 2


@pytest.mark.parametrize("key", [None, KEY])
def test_archives_that_fail_are_named_together_and_matter_only_without_a_key(engine, archives, key):
    archives.files["historical_fred-md.zip"] = archives.files["historical_fred-md.zip"][:900]
    del archives.files["ROUTPUTQvQd.xlsx"]
    report = fetch_history(engine, archives.settings(fred_api_key=key), TODAY)
    named, other = (report.skipped, report.failures) if key else (report.failures, report.skipped)
    assert [f.series_ids for f in named] == [("RTDSM:ROUTPUT",), ("FRED-MD of 1999-08 to 2000-09",)]
    assert other == () and len(vintages(engine, "RTDSM:P")) == 2


def test_the_newest_archive_is_found_under_its_present_name(engine, publishers):
    monthly = {f"FRED-MD_2024m{m:02}.csv": panel("PAYEMS", f"2024-{m - 1}", 1, m) for m in (8, 9)}
    quarterly = {f"QD/FRED-QD_2024m{m}.csv": panel("GDPC1", "2024-06", 3, m) for m in (8, 9)}
    publishers.files["historical-vintages-of-fred-md-2015-01-to-2024-12.zip"] = zipped(monthly)
    publishers.files["historical-vintages-of-fred-qd-2018-05-to-2024-12.zip"] = zipped(quarterly)
    fetch_panels(engine, publishers.settings(), "2024-08", date(2026, 1, 5))
    for name in "FRED-MD:PAYEMS", "FRED-QD:GDPC1":
        assert vintages(engine, name) == {"2024-08-31": 8, "2024-09-30": 9}
    assert (
        publishers.asked("fred-md-2015-01-to-2025-12") == publishers.asked("fred-md-2015-01-to-2024-12") == 1
    )


def test_beside_a_mirror_no_archive_is_called_unasked(engine, archives, monkeypatch):
    # Whatever goes wrong here, no request can leave: each would fail the test.
    monkeypatch.setattr("requests.Session.request", lambda *_, **__: pytest.fail("a request was made"))
    mirror = SourceSettings(fred_csv_url=f"{archives.url}/fredgraph.csv", fred_api_key=None)
    with pytest.raises(DataError, match="FRED_API_KEY, or their addresses"):
        fetch_history(engine, Settings(sources=mirror), TODAY)
