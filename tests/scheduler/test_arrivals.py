"""Files that are still being copied, and data that are corrected after they were mailed."""

import os
import threading
import time
from datetime import timedelta

import pytest

from prism.db.database import writing
from prism.db.vintages import withdraw_vintage
from prism.ingestion.files import read_path
from prism.ingestion.ingest import ingest
from prism.ingestion.series import RawSeries
from prism.scheduler.arrivals import Arrivals
from prism.scheduler.corrections import corrected_data
from tests.delivery.desk import Desk
from tests.scheduler.simulated import put, used, without_estimating
from tests.scheduler.test_tick import ANN, DAY, HOUR, MAY, problems, runs, text_of, tick_at
from tests.small_economy import published, write_files
from tests.smtp_server import OPERATOR

SETTLE = timedelta(minutes=10)
ROWS = "date,A,B\n" + "".join(f"2016-{month:02}-01,1.5,128.{100 + month}\n" for month in range(1, 13))
WHOLE = f"{ROWS}2017-01-01,1.5,129.343\n"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("PRISM_SCHEDULE__FOLDER", str(tmp_path / "incoming"))
    for path in write_files(tmp_path / "incoming", MAY.date()).iterdir():
        put(path, path.read_bytes())
    return tmp_path / "incoming"


def test_a_file_that_is_cut_is_not_forecast_from_and_its_correction_is_told(folder, mailbox, monkeypatch):
    whole = (path := folder / "GDPC1.csv").read_bytes()
    path.write_bytes(whole[: whole.rindex(b".")])
    tick_at(MAY)
    assert not tick_at(MAY + HOUR) and runs() == []
    assert "GDPC1.csv stops in the middle of a line" in text_of(mailbox.to(OPERATOR)[-1])
    put(path, whole)
    assert tick_at(MAY + 2 * HOUR) and len(mailbox.to(ANN)) == 1

    mailbox.received.clear()
    put(path, whole[: whole.rindex(b",")] + b",18000.5\n")
    for day in 1, 2, 7:
        assert not tick_at(MAY + day * DAY)
    assert tick_at(MAY + 8 * DAY) and tick_at(MAY + 9 * DAY)
    [(recipient, alert)] = mailbox.received
    assert recipient == OPERATOR and "have been corrected" in alert["Subject"]
    assert "and is now 18000.5" in text_of(alert) and f"update {runs()[0].run_id} --email" in text_of(alert)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("seen_whole", [False, True])
def test_no_cut_within_the_last_line_is_read_however_long_the_copy_stalls(tmp_path, encoding, seen_whole):
    put(tmp_path / "a.csv", ROWS.encode(encoding))
    before = Arrivals().look(tmp_path, MAY, SETTLE) if seen_whole else Arrivals()
    read = []
    for end in range(len(ROWS) + 1, len(WHOLE) + 1):
        put(tmp_path / "a.csv", WHOLE[:end].encode(encoding))
        if not before.look(tmp_path, MAY, SETTLE).look(tmp_path, MAY + DAY, SETTLE).unfinished:
            read.append(WHOLE[len(ROWS) : end])
    # With nothing to compare it with, a blank last value is a value that is not out yet.
    right = ["2017-01-01,1.5,", "2017-01-01,1.5,129.343"] * (not seen_whole)
    assert read == [*right, "2017-01-01,1.5,129.343\n"]


@pytest.mark.parametrize("content", [WHOLE.strip(), f"{WHOLE}Source: the bureau", ""])
def test_a_file_without_a_last_line_break_is_read_once_it_has_settled(tmp_path, content):
    (tmp_path / "a.csv").write_text(content)
    os.utime(tmp_path / "a.csv", (time.time() - 60,) * 2)
    first = Arrivals().look(tmp_path, MAY, SETTLE)
    assert list(first.unfinished) == ["a.csv"] and not Arrivals().look(tmp_path, MAY, timedelta(0)).unfinished
    assert not Arrivals.from_text(first.as_text()).look(tmp_path, MAY + SETTLE, SETTLE).unfinished


def test_room_that_a_copy_has_reserved_is_not_data(tmp_path):
    put(tmp_path / "a.csv", ROWS.encode() + bytes(100))
    assert Arrivals().look(tmp_path, MAY, SETTLE).unfinished


def test_a_workbook_that_is_growing_waits(tmp_path, monkeypatch):
    monkeypatch.setattr("prism.scheduler.arrivals.QUIET_SECONDS", 1.0)
    (tmp_path / "a.xlsx").write_bytes(b"PK")
    threading.Timer(0.2, (tmp_path / "a.xlsx").write_bytes, [b"PK and more"]).start()
    assert Arrivals().look(tmp_path, MAY, SETTLE).unfinished == {"a.xlsx": "is still changing"}


def test_a_copy_that_starts_while_the_folder_is_read_is_noticed(folder, mailbox, monkeypatch):
    def overtaken(path):
        (folder / "GDP.csv").write_bytes((folder / "GDP.csv").read_bytes()[:-4])
        return read_path(path)

    without_estimating(monkeypatch, mailbox)
    monkeypatch.setattr("prism.scheduler.tick.read_path", overtaken)
    tick_at(MAY)
    assert runs() == [] and problems() == ["plan"]


@pytest.mark.parametrize(
    ("days", "value", "new_quarter", "told"),
    [
        (0, 19_001.0, False, True),
        (7, 19_001.0, False, True),
        (28, 19_001.0, False, False),  # the next estimate
        (3, 19_001.0, True, False),  # a release, with its usual revisions
        (60, 19_000.343, True, True),  # the number had been cut
        (60, 19_000.1, False, False),
        (60, None, False, True),  # withdrawn
    ],
)
def test_a_correction_is_told_from_a_revision(store, mailbox, days, value, new_quarter, told):
    [gdp] = [one for one in published(MAY.date()) if one.series_id == "GDP"]
    last, desk = max(gdp.values), Desk(store, mailbox)
    ingest(store, [RawSeries.from_values("GDP", gdp.values | {last: 19_000.0}, "test")], MAY.date())
    desk.now = MAY
    desk.run(vintages=used(store, ["GDP"]))
    if value is None:
        with writing(store) as connection:
            withdraw_vintage(connection, "GDP", MAY.date())
    else:
        values = gdp.values | {last: value} | ({last.replace(month=4): 19_100.0} if new_quarter else {})
        ingest(store, [RawSeries.from_values("GDP", values, "test")], MAY.date() + days * DAY)
    assert list(corrected_data(store)) == []  # nobody has it yet
    desk.mail.retry()
    assert [list(found) for _, found in corrected_data(store)] == [["GDP"]] * told
