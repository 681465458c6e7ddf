import socket
import traceback
from datetime import UTC, datetime
from email import message_from_bytes, policy

import pytest
from pydantic import SecretStr

from prism.delivery.mail.compose import alert_mail, briefing_mail, read_briefing
from prism.delivery.mail.smtp import MailError, NotAccepted, check_settings, connect
from prism.errors import PrismError
from prism.reports.folders import publish
from prism.settings import MailSettings, load_settings
from tests.smtp_server import READERS, SENDER, free_port, smtp_server

NOW = datetime(2026, 5, 1, 14, tzinfo=UTC)
SETTINGS = MailSettings(host="127.0.0.1", sender=SENDER, recipients=READERS)
FILES = {
    "mail/summary.txt": "Outlook for 2026Q2\n\nGrowth slows to 1½%.\n.\nFrom here on.\n".encode(),
    "mail/summary.html": b'<p>See &lt;img src=&#34;cid:text&#34;&gt;</p><img alt="" src="cid:fan">'
    + b"x" * 2000,
    "mail/fan.png": b"\x89PNG fan",
    "briefing.pdf": b"%PDF-\x00\xff\n\r",
    "briefing.xlsx": b"PK workbook",
}
HEADERS = {"Subject", "From", "To", "Date", "Message-ID", "Auto-Submitted", "MIME-Version", "Content-Type"}


def parsed(mail):
    return message_from_bytes(mail.content, policy=policy.default)


def send_one(settings):
    with connect(settings) as send:
        send(READERS[0], briefing_mail(FILES, settings, NOW).content)


def test_a_briefing_arrives_with_text_html_charts_and_attachments(mailbox):
    send_one(mailbox.settings)
    [message] = mailbox.to(READERS[0])
    assert message["Subject"] == "Outlook for 2026Q2"
    assert [part.get_content_type() for part in message.walk()][:6] == [
        "multipart/mixed",
        "multipart/alternative",
        "text/plain",
        "multipart/related",
        "text/html",
        "image/png",
    ]
    text = message.get_body(["plain"]).get_content()
    assert text.splitlines() == FILES["mail/summary.txt"].decode().splitlines()
    [chart] = [part for part in message.walk() if part["Content-ID"]]
    assert (chart["Content-ID"], chart.get_content()) == ("<fan>", FILES["mail/fan.png"])
    attached = {part.get_filename(): part.get_content() for part in message.iter_attachments()}
    assert attached == {name: FILES[name] for name in ("briefing.pdf", "briefing.xlsx")}


@pytest.mark.parametrize(
    "title",
    [
        "Outlook\r\nBcc: spy@example.org",
        "Outlook\u2028Bcc: spy@example.org\x85\x00",
        "=?utf-8?q?Outlook=0D=0ABcc:_spy@example.org?=",
        '<b>Outlook</b> #read("x") =HYPERLINK("x")',
        "Prévisions économiques, " * 6 + "fin",
        "A long title " * 12 + "ends",
    ],
)
def test_a_title_stays_text_in_the_headers(title):
    settings = SETTINGS.model_copy(update={"sender_name": 'Research, "Macro"\nBcc: spy@example.org'})
    mail = briefing_mail(FILES, settings, NOW, subject=title)
    message = parsed(mail)
    assert set(message.keys()) == HEADERS
    assert message["Subject"] == " ".join(title.replace("\0", "").split())
    assert [address.addr_spec for address in message["From"].addresses] == [SENDER]
    assert mail.content.isascii() and max(map(len, mail.content.split(b"\r\n"))) <= 998
    assert "Bcc" not in parsed(alert_mail(title, title, settings, NOW))


def test_only_a_briefings_own_files_are_read(tmp_path):
    publish(FILES | {"salaries.xlsx": b"private", "mail/other.png": b"private"}, tmp_path / "out")
    assert read_briefing(tmp_path / "out") == FILES
    (tmp_path / "out" / "briefing.xlsx").unlink()
    message = parsed(briefing_mail(read_briefing(tmp_path / "out"), SETTINGS, NOW))
    assert [part.get_filename() for part in message.iter_attachments()] == ["briefing.pdf"]
    with pytest.raises(PrismError, match=r"not a briefing.*summary\.txt"):
        read_briefing(tmp_path)


@pytest.mark.parametrize("security", ["starttls", "tls"])
@pytest.mark.parametrize("password", ["hunter2", "hunter2-blåbær"])
def test_login_over_tls_with_the_password_in_a_file(tmp_path, security, password):
    (tmp_path / "password").write_text(f"{password}\n", encoding="utf-8")
    with smtp_server(tmp_path, security, password) as mailbox:
        send_one(
            mailbox.settings.model_copy(update={"password": None, "password_file": tmp_path / "password"})
        )
        assert len(mailbox.received) == 1


@pytest.mark.parametrize("security", ["starttls", "tls"])
@pytest.mark.parametrize("wrong", ["hunter3", "hunter3-blåbær"])
def test_a_refused_login_does_not_show_the_password(tmp_path, security, wrong):
    with (
        smtp_server(tmp_path, security, "hunter2") as mailbox,
        pytest.raises(MailError, match="login") as caught,
    ):
        send_one(mailbox.settings.model_copy(update={"password": SecretStr(wrong)}))
    assert "hunter3" not in "".join(traceback.format_exception(caught.value))


@pytest.mark.parametrize("security", ["starttls", "tls"])
@pytest.mark.parametrize("fault", ["unknown authority", "another name"])
def test_certificates_are_checked(tmp_path, security, fault):
    name = "mail.example.org" if fault == "another name" else "127.0.0.1"
    with smtp_server(tmp_path, security, certified_name=name) as mailbox:
        changes = {"ca_file": None} if fault == "unknown authority" else {}
        with pytest.raises(MailError, match=r"certificate.*ca_file"):
            send_one(mailbox.settings.model_copy(update=changes))
        assert mailbox.received == []


def test_a_server_without_starttls_gets_nothing_in_the_clear(mailbox):
    with pytest.raises(MailError, match="STARTTLS"):
        send_one(mailbox.settings.model_copy(update={"security": "starttls"}))
    assert mailbox.received == []


def test_a_message_that_is_too_large_is_refused_for_good(tmp_path):
    with smtp_server(tmp_path, data_size_limit=1000) as mailbox, pytest.raises(NotAccepted) as caught:
        send_one(mailbox.settings)
    assert caught.value.for_good


def test_a_closed_or_silent_port_is_explained():
    with pytest.raises(MailError, match=r"127\.0\.0\.1.*refused.*mail\.port"):
        send_one(SETTINGS.model_copy(update={"port": free_port()}))
    with socket.create_server(("127.0.0.1", 0)) as silent, pytest.raises(MailError, match="timed out"):
        send_one(SETTINGS.model_copy(update={"port": silent.getsockname()[1], "timeout": 0.1}))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"host": None}, "PRISM_MAIL__HOST"),
        ({"sender": None}, "PRISM_MAIL__SENDER"),
        ({"username": "prism"}, "no password"),
        ({"username": "prism", "password": "x", "security": "none"}, "never sent unencrypted"),
        ({"username": "prism", "password_file": "absent"}, "password_file"),
    ],
)
def test_incomplete_settings_name_what_is_missing(changes, message):
    with pytest.raises(MailError, match=message):
        check_settings(MailSettings(**SETTINGS.model_dump() | changes))


@pytest.mark.parametrize("text", ["a@example.org, b@example.org", '["a@example.org", "b@example.org"]'])
def test_recipients_from_the_environment(monkeypatch, text):
    monkeypatch.setenv("PRISM_MAIL__RECIPIENTS", text)
    assert load_settings().mail.recipients == ("a@example.org", "b@example.org")


@pytest.mark.parametrize("address", ["nobody", "a@example.org\nBcc: b@example.org", "<a@example.org>"])
def test_a_bad_address_is_refused(monkeypatch, address):
    monkeypatch.setenv("PRISM_MAIL__SENDER", address)
    with pytest.raises(PrismError, match=r"mail\.sender.*name@example\.org"):
        load_settings()
