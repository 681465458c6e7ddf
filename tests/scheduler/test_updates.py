"""The scheduler's one-page updates."""

from datetime import UTC, date, datetime

import pytest

from prism.errors import PrismError
from prism.ingestion.fetch import FetchReport
from prism.ingestion.ingest import ingest
from prism.ingestion.series import RawSeries
from prism.scheduler.timing import update_is_due
from prism.settings import load_settings
from tests.commands import prism
from tests.scheduler.test_tick import ANN, DAY, MAY, problems, runs, tick_at
from tests.small_economy import published
from tests.smtp_server import OPERATOR


def revising(share):
    """A fetcher whose newest GDP is so much higher than at first."""

    def fetch(engine, settings, today, only=()):
        series = [
            RawSeries.from_values(
                one.series_id,
                one.values | {(last := max(one.values)): one.values[last] * (1 + share)},
                "test",
            )
            if one.series_id.startswith("GDP")
            else one
            for one in published(today)
        ]
        return FetchReport(ingest(engine, series, today).changes)

    return fetch


def updates(mailbox, reader=ANN):
    return [subject for subject in mailbox.subjects(reader) if "update of" in subject]


@pytest.mark.parametrize(
    "text, rules",
    [
        ("updates = 'off'", ()),
        ("updates = 'Weekly'", ("friday",)),
        ("updates = 1", (1.0,)),
        (
            "updates = [2027-01-26, '2027-03-16', 'monday', 0.2]",
            (date(2027, 1, 26), date(2027, 3, 16), "monday", 0.2),
        ),
    ],
)
def test_the_setting(tmp_path, text, rules):
    assert load_settings().schedule.updates == ()
    (tmp_path / "prism.toml").write_text(f"[schedule]\n{text}")
    assert load_settings().schedule.updates == rules


@pytest.mark.parametrize("text", ["daily", "-1", "true", "2027-02-30"])
def test_a_setting_that_means_nothing_is_refused(monkeypatch, text):
    monkeypatch.setenv("PRISM_SCHEDULE__UPDATES", text)
    with pytest.raises(PrismError, match="weekly"):
        load_settings()


def test_a_date_that_was_missed_is_made_up_once(monkeypatch):
    monkeypatch.setenv("PRISM_SCHEDULE__UPDATES", "2017-05-03")
    schedule, early = load_settings().schedule, datetime(2017, 5, 3, 12, tzinfo=UTC)
    assert [update_is_due(MAY.date(), now, schedule) for now in (early, MAY + 2 * DAY, MAY + 9 * DAY)] == [
        False,
        True,
        True,
    ]
    assert not update_is_due(date(2017, 5, 3), MAY + 9 * DAY, schedule)


def test_weekly_updates_go_once_and_only_with_news_and_wait_for_approval(mailbox, monkeypatch):
    monkeypatch.setenv("PRISM_SCHEDULE__UPDATES", "weekly")
    tick_at(MAY, revising(0))
    tick_at(MAY + 2 * DAY, revising(0.002))
    assert updates(mailbox) == []
    for day in (4, 4, 5, 11):  # a Friday, twice; a Saturday; and a Friday with nothing new
        assert tick_at(MAY + day * DAY, revising(0.002)), problems()
    assert len(updates(mailbox)) == 1 and "update of 2017-05-05" in updates(mailbox)[0]

    monkeypatch.setenv("PRISM_SCHEDULE__APPROVAL", "true")
    tick_at(MAY + 18 * DAY, revising(0.004))
    assert (len(updates(mailbox)), len(updates(mailbox, OPERATOR)), runs()[0].status) == (1, 1, "draft")
    assert prism("runs", "release", runs()[0].name).code == 0
    assert len(updates(mailbox)) == 2


def test_a_threshold_is_measured_from_what_readers_last_got(mailbox, monkeypatch):
    monkeypatch.setenv("PRISM_SCHEDULE__UPDATES", "0.3")
    tick_at(MAY, revising(0))
    # Growth keeps about a third of a surprise, so 0.15% of GDP moves the next quarter's annual rate by 0.2.
    tick_at(MAY + DAY, revising(0.0015))
    assert updates(mailbox) == [] and runs()[0].version == 1
    for day in (2, 3):
        tick_at(MAY + day * DAY, revising(0.003))
    assert len(updates(mailbox)) == 1 and runs()[0].version == 2
