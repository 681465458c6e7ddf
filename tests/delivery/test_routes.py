"""Every route to a reader obeys the version's state."""

from datetime import timedelta

import pytest

from prism.db.database import reading, writing
from prism.db.outbox import add_mail
from prism.delivery.keys import version_key
from prism.delivery.outbox import send_waiting
from prism.delivery.versions import version_of
from prism.errors import PrismError
from prism.reports.folders import publish
from prism.runs.history import briefing_files, previous_run
from prism.runs.waiting import awaiting_release, waiting_since
from tests.commands import prism
from tests.delivery.desk import NOW, REVIEWER, Desk, briefing, scenario, shown
from tests.smtp_server import READERS

ANN, BO, CY = READERS


@pytest.fixture
def desk(store, mailbox):
    return Desk(store, mailbox)


@pytest.fixture
def careful(store, mailbox):
    return Desk(store, mailbox, approval=True)


def got(mailbox, reader=ANN):
    return [shown(message) for message in mailbox.to(reader)]


def state(desk, run):
    with reading(desk.engine) as connection:
        return version_of(connection, run).state


def test_a_versions_life(careful):
    held, first = careful.run("2025Q4", held=True), careful.run()
    assert (state(careful, held), state(careful, first)) == ("held", "draft")
    careful.runs.release(first.run_id, email=False)
    assert state(careful, first) == "released"
    careful.mail.send(first.run_id)
    second = careful.revise(first)
    assert (state(careful, first), state(careful, second)) == ("sent", "draft")
    careful.runs.release(second.name)
    assert (state(careful, first), state(careful, second)) == ("superseded", "sent")
    for again in careful.mail.send, careful.runs.release:
        with pytest.raises(PrismError, match=f"Use {second.name} instead"):
            again(first.full_name)


def test_no_copy_of_a_draft_and_no_scenario_on_it_reaches_a_reader(careful, mailbox, tmp_path):
    draft = careful.run()
    files = briefing_files(careful.engine, draft)
    unsigned = {name: briefing("elsewhere")[name] for name in ("mail/summary.txt", "mail/summary.html")}
    for name, copy in {"copy": files, "reworded": files | unsigned}.items():
        publish(copy, tmp_path / name)
        careful.mail.send(tmp_path / name)
        with pytest.raises(PrismError, match="is a draft"):
            careful.mail.send(tmp_path / name, to=[ANN])
    refused = {
        "scenario": (scenario(draft), "is a draft"),
        "edited": (files | {"briefing.pdf": b"%PDF saved again"}, "is a draft"),
        "foreign": (briefing("20200101-abcdef"), "from no run in the store"),
    }
    for name, (copy, reason) in refused.items():
        publish(copy, tmp_path / name)
        for given in copy, tmp_path / name:
            with pytest.raises(PrismError, match=reason):
                careful.mail.send(given)
    assert [recipient for recipient, _ in mailbox.received] == [REVIEWER]

    careful.runs.release("latest")
    assert careful.mail.send(tmp_path / "copy").skipped == READERS
    assert careful.mail.send(tmp_path / "scenario").sent == READERS


def test_two_releases_while_the_server_is_down_deliver_only_the_second(careful, mailbox):
    mailbox.down = True
    first = careful.run()
    careful.runs.release("latest")
    second = careful.revise(first)
    careful.runs.release("latest")
    mailbox.down = False
    assert careful.mail.retry().failures == ()
    assert [got(mailbox, name) for name in (*READERS, REVIEWER)] == [[second.name]] * 3 + [[]]


def test_a_draft_or_a_private_revision_does_not_keep_the_released_version_back(desk, careful, mailbox):
    first = desk.run()
    desk.revise(first, email=False)
    careful.revise(first)
    desk.mail.retry()
    assert got(mailbox) == [first.full_name]


def test_a_cancelled_mail_cannot_be_revived_once_it_is_superseded(desk, mailbox):
    first = desk.run()
    desk.mail.cancel(1)
    second = desk.revise(first)
    desk.mail.retry(1)
    assert got(mailbox) == [second.name]


def test_outdated_mail_that_an_earlier_release_left_waiting_is_not_sent(desk, mailbox):
    first = desk.run(email=False)
    desk.revise(first)
    with writing(desk.engine) as connection:
        add_mail(connection, version_key(first), "Old", b"Subject: Old\r\n\r\nOld", [ANN], NOW)
    send_waiting(desk.engine, mailbox.settings)
    assert mailbox.subjects(ANN) == ["Outlook (data through 2026Q1, version 2)"]


def test_a_reader_whose_version_is_withdrawn_with_nothing_in_its_place_is_reported(desk, mailbox):
    first = desk.run()
    second = desk.revise(first, email=False)
    desk.mail.send(second.name, to=[ANN, BO])
    [failure] = desk.mail.retry(1).failures
    assert f"`prism mail send {second.name} --to {CY}`" in failure and "retry" not in failure
    desk.mail.send(second.name, to=[CY])
    assert set(desk.mail.list()["status"]) == {"replaced", "sent"} and got(mailbox, CY) == [second.name]


def test_a_scenario_that_waits_does_not_outlast_its_baseline(desk, mailbox):
    first = desk.run(email=False)
    mailbox.down = True
    desk.mail.send(scenario(first))
    second = desk.revise(first)
    mailbox.down = False
    desk.mail.retry()
    assert got(mailbox) == [second.name] and "prism mail cancel 1" in desk.mail.retry(1).failures[0]


def test_a_quarter_that_is_run_again_goes_once_but_each_quarter_goes(desk, mailbox):
    earlier, _, again = desk.run("2025Q4"), desk.run(), desk.run()
    desk.mail.retry()
    assert got(mailbox) == [earlier.full_name, again.full_name]


def test_an_updates_page_replaces_an_earlier_page_but_not_the_briefing(desk, mailbox):
    first = desk.run()
    _, last = desk.revise(first, update=True), desk.revise(first, update=True)
    desk.mail.retry()
    assert got(mailbox) == [first.full_name, last.name]
    assert [part.get_filename() for part in mailbox.to(ANN)[1].iter_attachments()] == ["update.pdf"]


def test_an_update_of_a_draft_carries_the_whole_briefing(careful, mailbox):
    careful.runs.release(careful.revise(careful.run(), update=True).name)
    [message] = mailbox.to(ANN)
    assert [part.get_filename() for part in message.iter_attachments()] == ["update.pdf", "briefing.pdf"]


@pytest.mark.parametrize("trial", [{"quarter": "2019Q4", "quick": True}, {"quick": True}, {"email": False}])
def test_latest_is_refused_if_it_is_a_trial_beside_the_real_draft(
    careful, mailbox, monkeypatch, database_url, trial
):
    mailbox.use_in_commands(monkeypatch)
    monkeypatch.setenv("PRISM_DATABASE_URL", database_url)
    real, other = careful.run(), careful.run(**trial)
    for command in ("runs", "release", "latest"), ("runs", "release", "latest@1"), ("mail", "send", "latest"):
        outcome = prism(*command)
        assert outcome.code == 1 and real.full_name in outcome.err and other.full_name in outcome.err
    assert state(careful, other) == "draft"
    assert prism("runs", "release", real.run_id).code == 0 and got(mailbox) == [real.full_name]


def test_latest_is_the_newest_of_several_real_drafts(careful, mailbox):
    older, newer = careful.run("2025Q4"), careful.run()
    assert awaiting_release(careful.engine) == [newer, older]
    careful.runs.release("latest")
    assert got(mailbox) == [newer.full_name] and awaiting_release(careful.engine) == []


def test_a_held_run_waits_until_a_full_run_for_readers_takes_its_place(desk):
    held = desk.run(held=True)
    for other in {"quick": True}, {"quarter": "2025Q4"}, {"email": False}:
        desk.run(**other)
    assert awaiting_release(desk.engine) == [held]
    desk.run()
    assert awaiting_release(desk.engine) == []


def test_a_new_draft_does_not_start_the_wait_again(careful):
    first = careful.run()
    careful.now += timedelta(days=2)
    assert waiting_since(careful.engine, careful.revise(first)) == NOW


def test_the_next_briefing_is_compared_with_the_version_that_readers_got(desk):
    first = desk.run()
    desk.mail.retry()
    desk.revise(first, email=False)
    assert previous_run(desk.engine, "small", "2026Q2").full_name == first.full_name
