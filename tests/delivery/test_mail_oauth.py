"""Signing in with OAuth 2, against a token service and a mail server on the loopback address."""

import base64
import json
import logging
import threading
import traceback
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qsl

import pytest
from aiosmtpd.smtp import AuthResult

from prism.delivery.mail.oauth import token_request
from prism.delivery.mail.smtp import MailError, check_settings
from prism.runs.redaction import redact
from prism.settings import MailSettings, Settings
from tests.delivery.test_mail import send_one
from tests.smtp_server import SENDER, Mailbox, smtp_server

SECRET, REFRESH, ACCESS = "hunter~secret", "1//hunter-refresh", "hunter.access"


class _Tokens(BaseHTTPRequestHandler):
    def do_POST(self):
        self.server.forms.append(
            dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        )
        status, answer = self.server.answer
        self.send_response(status)
        self.send_header("Location", "/elsewhere")
        self.end_headers()
        self.wfile.write(json.dumps(answer).encode())

    def log_message(self, *_):
        pass


@pytest.fixture
def tokens(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), _Tokens) as server:
        server.forms, server.answer = [], (200, {"token_type": "Bearer", "access_token": ACCESS})
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def mailbox(tmp_path, monkeypatch):
    async def xoauth2(_self, server, arguments):
        given = base64.b64decode(arguments[1]).decode()
        if given == f"user={SENDER}\x01auth=Bearer {ACCESS}\x01\x01":
            return AuthResult(success=True, auth_data=SENDER)
        await server.challenge_auth('{"status":"400"}')
        return AuthResult(success=False, handled=False, message=f"535 5.7.3 Not {given.split()[1][:-2]}")

    monkeypatch.setattr(Mailbox, "auth_XOAUTH2", xoauth2, raising=False)
    with smtp_server(tmp_path, "starttls", auth_required=True) as mailbox:
        yield mailbox


def with_oauth(mailbox, tokens, provider="microsoft", **changes):
    given = {"oauth": provider, "client_id": "app", "client_secret": SECRET, "refresh_token": REFRESH}
    given["token_url"] = f"http://127.0.0.1:{tokens.server_port}/token"
    return MailSettings(**dict(mailbox.settings) | given | changes)


def refusal(settings):
    with pytest.raises(MailError) as caught:
        send_one(settings)
    assert "hunter" not in "".join(traceback.format_exception(caught.value))
    return str(caught.value)


@pytest.mark.parametrize(
    ("provider", "grant"),
    [
        (
            "microsoft",
            {"grant_type": "client_credentials", "scope": "https://outlook.office365.com/.default"},
        ),
        ("google", {"grant_type": "refresh_token", "refresh_token": REFRESH}),
    ],
)
def test_mail_goes_with_a_token(mailbox, tokens, tmp_path, caplog, provider, grant):
    caplog.set_level(logging.DEBUG)
    (path := tmp_path / "secret").write_text(f"{SECRET}\n")
    settings = with_oauth(mailbox, tokens, provider, client_secret=None, client_secret_file=path)
    send_one(settings)
    assert len(mailbox.received) == 1
    assert tokens.forms == [{"client_id": "app", "client_secret": SECRET} | grant]
    assert "hunter" not in caplog.text + repr(settings) + redact(SECRET + REFRESH, Settings(mail=settings))


@pytest.mark.parametrize(
    ("answer", "advice"),
    [
        (
            (401, {"error": "invalid_client", "error_description": f"AADSTS7000215: {SECRET} is wrong"}),
            "(invalid_client, AADSTS7000215). Check mail.client_id",
        ),
        ((400, {"error": "invalid_grant"}), "refresh token has expired"),
        ((400, {"error": SECRET}), "answered 400 with no token"),
        ((200, "<html>"), "answered 200 with no token"),
        ((307, {}), "answered 307 with no token"),
        (
            (200, {"access_token": "hunter.other"}),
            "(code 535 5.7.3). Check that mail.username is the mailbox",
        ),
    ],
)
def test_a_refusal_says_what_to_change_and_shows_no_secret(mailbox, tokens, answer, advice):
    tokens.answer = answer
    assert advice in refusal(with_oauth(mailbox, tokens)) and len(tokens.forms) == 1


@pytest.mark.parametrize(
    ("reply", "advice"),
    [
        (
            "535 5.7.139 Authentication unsuccessful, basic authentication is disabled.",
            'mail.oauth = "microsoft"',
        ),
        ("535 5.7.139 SmtpClientAuthentication is disabled for the Tenant.", "enable Authenticated SMTP"),
        ("451 4.7.0 Temporary server error.", "(code 451 4.7.0). This is temporary"),
        ("454 4.7.0 Too many login attempts.", "(code 454 4.7.0). This is temporary"),
        ("534 5.7.9 Application-specific password required.", "app password"),
    ],
)
def test_a_server_that_takes_no_password_at_all_or_just_now_is_not_blamed_on_the_password(
    tmp_path, reply, advice
):
    def refuse(*_):
        return AuthResult(success=False, handled=False, message=reply)

    with smtp_server(tmp_path, "starttls", authenticator=refuse) as mailbox:
        said = refusal(MailSettings(**dict(mailbox.settings) | {"username": "prism", "password": "hunter2"}))
    assert advice in said and "Check mail.username and the password" not in said


@pytest.mark.parametrize(
    ("changes", "advice"),
    [
        ({"tenant": None}, "needs a tenant"),
        ({"client_secret": None}, "PRISM_MAIL__CLIENT_SECRET"),
        ({"oauth": "google"}, "needs a refresh_token"),
        ({"oauth": None}, "Set mail.oauth"),
        ({"security": "none"}, "token is never sent unencrypted"),
        ({"token_url": "http://login.example.org/token"}, "secret is never sent unencrypted"),
    ],
)
def test_incomplete_settings_are_found_without_the_network(changes, advice):
    given = {"host": "127.0.0.1", "sender": SENDER, "oauth": "microsoft", "tenant": "example.org"}
    given |= {"client_id": "app", "client_secret": SECRET}
    assert token_request(MailSettings(**given))[0].endswith("/example.org/oauth2/v2.0/token")
    with pytest.raises(MailError, match=advice):
        check_settings(MailSettings(**given | changes))


@pytest.mark.parametrize(
    ("given", "login", "scope"),
    [
        ({"host": "smtp.office365.com"}, "com", "https://outlook.office365.com/.default"),
        ({"host": "SMTP.Office365.us"}, "us", "https://outlook.office365.us/.default"),
        (
            {"token_url": "https://login.microsoftonline.us/example.org/oauth2/v2.0/token"},
            "us",
            "https://outlook.office365.us/.default",
        ),
        ({"host": "smtp.office365.us", "scope": "another"}, "us", "another"),
    ],
)
def test_a_government_tenant_signs_in_to_its_own_cloud(given, login, scope):
    usual = {"oauth": "microsoft", "tenant": "example.org", "client_id": "app", "client_secret": SECRET}
    url, form = token_request(MailSettings(**usual | given))
    assert url == f"https://login.microsoftonline.{login}/example.org/oauth2/v2.0/token"
    assert form["scope"] == scope
