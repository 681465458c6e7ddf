"""The operators hear of whatever waits, and are not flooded."""

import os
import random
import re
from collections import Counter
from datetime import UTC, datetime
from pathlib import Path

import pandas as pd
import pytest

from prism import open_store
from prism.db import outbox
from prism.db.vintages import checksum
from prism.errors import StoreError
from tests.commands import prism
from tests.delivery.desk import REVIEWER
from tests.scheduler.simulated import put, without_estimating
from tests.scheduler.test_tick import (
    ANN,
    DAY,
    HOUR,
    MAY,
    problems,
    quarters_mailed,
    runs,
    status_at,
    text_of,
    tick_at,
)
from tests.small_economy import published
from tests.smtp_server import OPERATOR, READERS


@pytest.fixture(autouse=True)
def tiny_briefings(monkeypatch, mailbox):
    without_estimating(monkeypatch, mailbox)
    monkeypatch.setenv("PRISM_MAIL__REVIEWERS", REVIEWER)


def test_each_draft_that_waits_is_a_problem_until_it_is_released(mailbox, monkeypatch):
    monkeypatch.setenv("PRISM_SCHEDULE__APPROVAL", "true")
    assert tick_at(MAY) and tick_at(MAY + 2 * DAY)
    assert runs()[0].run_id in status_at(MAY + 2 * DAY).facts["Unreleased"]
    assert not tick_at(MAY + 3 * DAY) and not tick_at(MAY + 4 * DAY)
    [alert] = mailbox.to(OPERATOR)
    assert f"prism runs release {runs()[0].full_name}" in text_of(alert)
    assert not tick_at(MAY + 92 * DAY) and not tick_at(MAY + 95 * DAY)
    assert problems() == [f"draft {run.run_id}" for run in runs()]
    assert prism("runs", "release", "latest").code == 0
    assert tick_at(MAY + 96 * DAY) and quarters_mailed(mailbox, ANN) == ["2017Q2"]


def test_a_held_run_is_told_even_if_the_next_quarter_follows_in_the_same_pass(mailbox, monkeypatch):
    without_estimating(monkeypatch, mailbox, iter(["passed", "held", "passed"]).__next__)
    assert [tick_at(MAY + day * DAY) for day in (0, 184, 185, 186)] == [True, False, True, True]
    assert mailbox.subjects(OPERATOR) == ["[prism] The briefing on data through 2017Q2 is held"]


def test_a_reply_that_is_always_lost_is_reported_and_not_retried(mailbox):
    mailbox.lose_reply_for = {ANN}
    assert not any(tick_at(MAY + n * HOUR) for n in range(3))
    assert [len(mailbox.to(name)) for name in (*READERS, OPERATOR)] == [2, 1, 1, 1]
    assert f"{ANN} (mail 1, unconfirmed)" in text_of(mailbox.to(OPERATOR)[0])
    assert "1 unconfirmed" in status_at(MAY).facts["Mail"]
    assert prism("mail", "cancel", "1").code == 0 and tick_at(MAY + 3 * HOUR)


def test_mail_from_a_backup_waits_for_a_person(mailbox, monkeypatch, tmp_path):
    mailbox.down = True
    tick_at(MAY)
    prism("backup", "backup.db")
    monkeypatch.setenv("PRISM_HOME", str(tmp_path / "restored"))
    assert "prism mail retry" in prism("restore", "backup.db").err
    mailbox.down = False
    assert not tick_at(MAY + HOUR) and [name for name, _ in mailbox.received] == [OPERATOR]
    assert prism("mail", "retry").code == 0 and quarters_mailed(mailbox, ANN) == ["2017Q1"]
    assert tick_at(MAY + 2 * HOUR)


def full(*_, **__):
    raise StoreError("Cannot use the store: database or disk is full.")


def no_space(*_, **__):
    raise OSError(28, "No space left on device")


@pytest.mark.parametrize("read_only", [False, True])
def test_a_full_disk_is_reported_once_a_day(mailbox, monkeypatch, read_only):
    assert tick_at(MAY)
    monkeypatch.setattr("prism.scheduler.tick.write_state", full)
    for name in "touch", "write_text", "write_bytes":
        monkeypatch.setattr(Path, name, no_space)
    if read_only:
        monkeypatch.setattr(os, "utime", no_space)
    told = []
    for hour in range(1, 27):
        assert not tick_at(MAY + hour * HOUR)
        told += [hour] * (len(mailbox.to(OPERATOR)) - len(told))
    assert told == ([24] if read_only else [1, 25])


def test_a_store_that_cannot_record_a_mail_does_not_send_it_for_ever(mailbox, monkeypatch):
    monkeypatch.setattr(outbox, "record_attempt", full)
    for minute in range(12):
        tick_at(MAY + minute * HOUR / 60)
    assert [len(mailbox.to(reader)) for reader in READERS] == [2, 2, 2]


def doctor():
    code, out, _ = prism("doctor", "--csv")
    return code, {row.split(",")[0]: row.split(",")[1] for row in out.splitlines()[1:]}


@pytest.mark.parametrize(
    ("setting", "value", "check"),
    [
        ("RUN__MODEL", "absent.mod", "Model"),
        ("RUN__RECIPE", "absent.toml", "Model"),
        ("RUN__SAMPLER", "gibbs", "Model"),
        ("RUN__ALTERNATIVES", "boom", "Model"),
        ("RUN__ROUND", "absent.toml", "Round"),
        ("RUN__ROUND", "small.mod", "Round"),
        ("SCHEDULE__FOLDER", "absent", "Folder"),
        ("MAIL__REVIEWERS", "[]", "Approval"),
    ],
)
def test_the_doctor_tries_what_the_settings_name(monkeypatch, tmp_path, setting, value, check):
    (tmp_path / "round.toml").write_text('commentary = "Calm."')
    (tmp_path / "GDP.csv").write_text("date,GDP\n2017-01-01,19000\n2017-04-01,19100\n")
    sound = {
        "RUN__ROUND": "round.toml",
        "SCHEDULE__FOLDER": ".",
        "SCHEDULE__APPROVAL": "1",
        "MAIL__OPERATORS": "[]",
    }
    for name, given in (sound | {setting: value}).items():
        monkeypatch.setenv(f"PRISM_{name}", given)
    code, statuses = doctor()
    expected = dict.fromkeys(["Model", "Round", "Folder", "Approval"], "ok") | {check: "failed"}
    assert code == 1 and {name: statuses[name] for name in expected} == expected


@pytest.mark.slow
def test_forty_quarters_with_random_faults_give_each_reader_one_briefing_each(mailbox, monkeypatch, tmp_path):
    """Each quarter has two days of faults. The operator does only what the alerts say."""
    chance, faults, lost = random.Random(2026), Counter(), set()
    (folder := tmp_path / "incoming").mkdir()
    monkeypatch.setenv("PRISM_SCHEDULE__FOLDER", str(folder))

    def happens(fault, odds):
        faults[fault] += (result := chance.random() < odds)
        return result

    def outcome():
        return "failed" if happens("failed run", 0.15) else "held" if happens("held run", 0.3) else "passed"

    def deliver_files(day, cut):
        for one in published(day):
            text = f"date,{one.series_id}\n" + "".join(f"{d},{v:.3f}\n" for d, v in one.values.items())
            put(
                folder / f"{one.series_id}.csv",
                (text[:-5] if cut and one.series_id == "GDPC1" else text).encode(),
            )

    def misbehave():
        mailbox.down = happens("server down", 0.2)
        replies = "450 Busy", "550 No such user", "550 5.4.5 Daily limit"
        mailbox.refuse = {chance.choice(READERS): reply for reply in replies if happens(reply, 0.12)}
        mailbox.hang_up_on = {chance.choice(READERS)} if happens("hang-up", 0.2) else set()
        mailbox.lose_reply_for = {chance.choice(READERS)} if happens("lost reply", 0.15) else set()

    def follow_the_alerts():
        with open_store() as store:
            told = " ".join(p.detail for p in store.schedule.status().problems if not p.ended)
            for name in set(re.findall(r"prism runs release ([\w@-]+)", told)):
                store.runs.release(name)
            for number in set(re.findall(r"mail (\d+), refused", told)):
                store.mail.retry(int(number))
            for number in set(re.findall(r"mail (\d+), unconfirmed", told)) - set(
                re.findall(r"mail (\d+), refused", told)
            ):
                store.mail.cancel(int(number))

    quarters = pd.period_range("2009Q1", periods=40, freq="Q")
    for quarter in quarters:
        start = datetime.combine((quarter + 1).start_time.date() + 32 * DAY, MAY.time(), UTC)
        monkeypatch.setenv("PRISM_SCHEDULE__APPROVAL", str(happens("approval", 0.3)))
        without_estimating(monkeypatch, mailbox, outcome)
        for day in range(2):
            deliver_files(start.date(), happens("cut file", 0.3))
            misbehave()
            lost |= {(name, str(quarter)) for name in mailbox.lose_reply_for}
            with monkeypatch.context() as patch:
                if happens("full disk", 0.1):
                    patch.setattr("prism.scheduler.tick.write_state", full)
                tick_at(start + day * DAY)

        deliver_files(start.date(), cut=False)
        without_estimating(monkeypatch, mailbox)
        mailbox.down, mailbox.refuse, mailbox.hang_up_on, mailbox.lose_reply_for = False, {}, set(), set()
        for day in 2, 5, 6, 7:
            if not (healthy := tick_at(start + day * DAY)):
                follow_the_alerts()
            elif day > 2:
                break
        assert healthy, (quarter, problems())
        [true] = (one.values for one in published(start.date()) if one.series_id == "GDPC1")
        [forecast_from] = runs()[-1].manifest["data"]["vintages"]
        assert forecast_from["checksum"] == checksum({d: float(f"{v:.3f}") for d, v in true.items()})

    print(faults, Counter(name for name, _ in mailbox.received))
    assert min(faults.values()) >= 3
    for reader in READERS:
        messages = {message["Message-ID"]: str(message["Subject"]) for message in mailbox.to(reader)}
        assert list(messages.values()) == [f"Outlook (data through {quarter})" for quarter in quarters]
        copies = Counter(quarters_mailed(mailbox, reader))
        assert all(n <= 1 + ((reader, quarter) in lost) for quarter, n in copies.items())
