from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime

import pytest

from prism.db.database import writing
from prism.delivery.mail.compose import alert_mail
from prism.delivery.outbox import queue, send_waiting
from tests.smtp_server import READERS

NOW = datetime(2026, 5, 1, 14, tzinfo=UTC)
ANN, BO, CY = READERS


def post(store, mailbox, recipients=READERS):
    mail = alert_mail("Hello", "", mailbox.settings.model_copy(update={"operators": recipients}), NOW)
    with writing(store) as connection:
        queue(connection, "hello", mail, NOW)


def send(store, mailbox):
    return {d.recipient: d.status for d in send_waiting(store, mailbox.settings, lambda: NOW)}


def recipients(mailbox):
    return sorted(recipient for recipient, _ in mailbox.received)


def test_mail_waits_out_a_server_that_is_down(store, mailbox):
    post(store, mailbox)
    mailbox.down = True
    failed = send_waiting(store, mailbox.settings, lambda: NOW)
    assert [(d.status, d.attempts, d.last_attempt) for d in failed] == [("waiting", 1, NOW)] * 3
    assert "maintenance" in failed[0].error
    mailbox.down = False
    assert send(store, mailbox) == dict.fromkeys(READERS, "sent")
    assert send(store, mailbox) == {}
    assert recipients(mailbox) == list(READERS)


def test_only_those_without_the_mail_are_tried_again(store, mailbox):
    post(store, mailbox)
    mailbox.refuse = {ANN: "450 Greylisted", BO: "550 No such user"}
    assert send(store, mailbox) == {ANN: "waiting", BO: "refused", CY: "sent"}
    mailbox.refuse = {}
    assert send(store, mailbox) == {ANN: "sent"}
    assert recipients(mailbox) == [ANN, CY]


def test_the_same_mail_again_reaches_only_new_recipients(store, mailbox):
    post(store, mailbox, (ANN, ANN.upper()))
    send(store, mailbox)
    post(store, mailbox, (ANN.upper(), BO))
    assert send(store, mailbox) == {BO: "sent"}
    assert recipients(mailbox) == [ANN, BO]
    assert len({message["Message-ID"] for _, message in mailbox.received}) == 1


def test_a_lost_acknowledgement_repeats_one_mail_under_its_message_id(store, mailbox):
    post(store, mailbox)
    mailbox.on_mail = lambda server: server.transport.abort() if len(mailbox.received) == 2 else None
    assert send(store, mailbox) == dict.fromkeys(READERS, "sent")
    assert recipients(mailbox) == [ANN, BO, BO, CY]
    assert len({message["Message-ID"] for _, message in mailbox.received}) == 1


def test_a_reply_that_is_always_lost_costs_one_repeat_and_keeps_nobody_waiting(store, mailbox):
    post(store, mailbox)
    mailbox.lose_reply_for = {ANN}
    assert send(store, mailbox) == {ANN: "unconfirmed", BO: "sent", CY: "sent"}
    assert send(store, mailbox) == {} and recipients(mailbox) == [ANN, ANN, BO, CY]


def test_a_reply_that_makes_no_sense_counts_as_lost(store, mailbox):
    post(store, mailbox, (ANN,))
    mailbox.on_mail = lambda server: "Thanks"
    assert send(store, mailbox) == {ANN: "unconfirmed"} and recipients(mailbox) == [ANN, ANN]


def test_a_server_that_hangs_up_on_one_reader_still_serves_the_others(store, mailbox):
    post(store, mailbox)
    mailbox.hang_up_on = {ANN}
    assert send(store, mailbox) == {ANN: "waiting", BO: "sent", CY: "sent"}
    assert send(store, mailbox) == send(store, mailbox) == {ANN: "waiting"}
    mailbox.hang_up_on = set()
    assert send(store, mailbox) == {ANN: "sent"} and recipients(mailbox) == list(READERS)


@pytest.mark.parametrize("step", ["MAIL", "RCPT", "DATA"])
def test_a_daily_quota_is_waited_out(store, mailbox, monkeypatch, step):
    async def over_quota(server, session, envelope, address=None, options=None):
        return "550 5.4.5 Daily user sending limit exceeded."

    post(store, mailbox)
    monkeypatch.setattr(mailbox, f"handle_{step}", over_quota)
    waiting = send_waiting(store, mailbox.settings)
    assert [d.status for d in waiting] == ["waiting"] * 3 and "mail.sender" not in waiting[0].error


def test_a_line_with_only_a_dot_does_not_end_the_mail(store, mailbox):
    with writing(store) as connection:
        queue(connection, "dots", alert_mail("Dots", ".\n..\n.end", mailbox.settings, NOW), NOW)
    send(store, mailbox)
    assert mailbox.received[0][1].get_content().splitlines()[2:5] == [".", "..", ".end"]


def test_senders_at_once_send_each_mail_once(store, mailbox):
    post(store, mailbox)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda _: send(store, mailbox), range(4)))
    assert recipients(mailbox) == list(READERS)
