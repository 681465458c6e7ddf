"""A conversation with the mail server. Certificates are always checked."""

import base64
import re
import smtplib
import ssl
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from functools import partial

from prism.delivery.mail.compose import Mail
from prism.delivery.mail.credentials import MailError, read_secret
from prism.delivery.mail.oauth import access_token, token_request
from prism.settings import MailSettings

PORTS = {"starttls": 587, "tls": 465, "none": 25}
_LOGIN_REQUIRED = 530
_TRY_LATER = (421, 451, 454)
_DAILY_QUOTA = "5.4.5"  # it comes with a 550, but is over by tomorrow
_PASSWORDS_OFF = ("5.7.139", "5.7.30")
_USE_MICROSOFT = 'set mail.oauth = "microsoft", with mail.tenant, mail.client_id and mail.client_secret.'

Send = Callable[[str, bytes], None]


class NotAccepted(MailError):
    """The server turned down one message for one recipient. Others may still go."""

    def __init__(self, code: int, reply: str) -> None:
        super().__init__(f"The mail server answered {code} {reply}")
        self.for_good = code >= 500 and not _is_over_quota(reply)


class Interrupted(MailError):
    """The connection broke during one message, which the server did not take. Others may still go."""


class Unanswered(MailError):
    """The connection broke after a whole message, so the server may have taken it."""


def check_settings(settings: MailSettings) -> None:
    """Finds what can be found without the network, so that no estimation is spent first."""
    for name in ("host", "sender"):
        if getattr(settings, name) is None:
            raise MailError(
                f"Mail needs a {name}. Set mail.{name} in prism.toml, or PRISM_MAIL__{name.upper()}."
            )
    if (settings.username or settings.oauth) and settings.security == "none":
        secret = "access token" if settings.oauth else "password"
        raise MailError(f"The mail {secret} is never sent unencrypted. Set mail.security to starttls or tls.")
    if settings.oauth:
        token_request(settings)
    elif settings.client_id:
        raise MailError('mail.client_id has no provider. Set mail.oauth to "microsoft" or "google".')
    elif settings.username and not read_secret(settings, "password"):
        raise MailError("mail.username has no password. Set PRISM_MAIL__PASSWORD or mail.password_file.")


def check_server(settings: MailSettings) -> str:
    """Signs in and offers the sender, but sends nothing. Returns the server's name."""
    with _signed_in(settings) as server, _explained(settings):
        _offer_sender(server, str(settings.sender))
    return f"{settings.host}:{_port(settings)}"


@contextmanager
def connect(settings: MailSettings) -> Iterator[Send]:
    """Yields `send(recipient, content)`, which returns once the server has taken the message."""
    with _signed_in(settings) as server:
        yield partial(_send, server, settings)


def _send(server: smtplib.SMTP, settings: MailSettings, recipient: str, content: bytes) -> None:
    """Step by step, since smtplib's sendmail does not tell how far a broken conversation had come."""
    try:
        with _explained(settings):
            _offer_sender(server, str(settings.sender), len(content))
        with _explained(settings, Interrupted):
            code, reply = server.rcpt(recipient)
            if code not in (250, 251):
                raise smtplib.SMTPRecipientsRefused({recipient: (code, reply)})
            code, reply = server.docmd("DATA")
            if code != 354:
                raise smtplib.SMTPDataError(code, reply)
            server.send(re.sub(rb"(?m)^\.", b"..", content).removesuffix(b"\r\n") + b"\r\n.\r\n")
        _await_verdict(server)
    except NotAccepted:
        with suppress(OSError):
            server.rset()
        raise


def _await_verdict(server: smtplib.SMTP) -> None:
    try:
        code, reply = server.getreply()
    except OSError as error:
        code, reply = -1, _cause(error).encode()
    if 400 <= code < 600:
        raise NotAccepted(code, _text(reply))
    if not 200 <= code < 300:
        raise Unanswered(
            f"The mail server did not say whether it took the mail ({_text(reply)}), so it may have arrived. "
            "If the server is slow, raise mail.timeout."
        )


def _offer_sender(server: smtplib.SMTP, sender: str, size: int = 0) -> None:
    server.ehlo_or_helo_if_needed()
    code, reply = server.mail(sender, [f"size={size}"] if size and server.has_extn("size") else [])
    if code != 250:
        raise smtplib.SMTPSenderRefused(code, reply, sender)


@contextmanager
def _signed_in(settings: MailSettings) -> Iterator[smtplib.SMTP]:
    check_settings(settings)
    token = access_token(settings) if settings.oauth else None
    with _explained(settings):
        server = _open(settings)
    with closing(server):
        with _explained(settings):
            if settings.security == "starttls":
                server.starttls(context=_trust(settings))
            if token:
                _present_token(server, settings.username or str(settings.sender), token)
            elif settings.username:
                _log_in(server, settings.username, read_secret(settings, "password"))
        yield server
        with suppress(OSError):  # the mail has gone, whatever becomes of the farewell
            server.quit()


def send_directly(mail: Mail, settings: MailSettings) -> None:
    """Past the outbox, so with no record and no retry."""
    with connect(settings) as send:
        for recipient in mail.recipients:
            send(recipient, mail.content)


def _port(settings: MailSettings) -> int:
    return settings.port or PORTS[settings.security]


def _open(settings: MailSettings) -> smtplib.SMTP:
    host, port = str(settings.host), _port(settings)
    if settings.security == "tls":
        return smtplib.SMTP_SSL(host, port, timeout=settings.timeout, context=_trust(settings))
    return smtplib.SMTP(host, port, timeout=settings.timeout)


def _trust(settings: MailSettings) -> ssl.SSLContext:
    try:
        return ssl.create_default_context(cafile=settings.ca_file)
    except OSError:
        raise MailError(f"Cannot read {settings.ca_file}. Set mail.ca_file to a PEM certificate.") from None


def _log_in(server: smtplib.SMTP, username: str, password: str) -> None:
    if (username + password).isascii():
        server.login(username, password)
        return
    # smtplib encodes only ASCII, and its error would quote the password.
    server.ehlo_or_helo_if_needed()
    token = base64.b64encode(f"\0{username}\0{password}".encode()).decode()
    code, reply = server.docmd("AUTH", f"PLAIN {token}")
    if code != 235:
        raise smtplib.SMTPAuthenticationError(code, reply)


def _present_token(server: smtplib.SMTP, username: str, token: str) -> None:
    server.ehlo_or_helo_if_needed()
    if "XOAUTH2" not in server.esmtp_features.get("auth", "").upper():
        raise MailError("The mail server does not offer OAuth. Check mail.host, or take out mail.oauth.")
    proof = base64.b64encode(f"user={username}\1auth=Bearer {token}\1\1".encode()).decode()
    code, reply = server.docmd("AUTH", f"XOAUTH2 {proof}")
    if code == 334:  # Gmail first describes the error, and gives its verdict after an empty line
        code, reply = server.docmd("")
    if code != 235:
        raise smtplib.SMTPAuthenticationError(code, reply)


def _login_refused(error: smtplib.SMTPAuthenticationError, settings: MailSettings) -> str:
    """The reply is not quoted: some servers echo what they were sent."""
    reply = _text(error.smtp_error)
    status = found[0] if (found := re.match(r"[45]\.\d+\.\d+", reply)) else ""
    codes = f"{error.smtp_code} {status}".strip()
    if error.smtp_code in _TRY_LATER:
        return f"cannot take a login just now (code {codes}). This is temporary, so try again later."
    if "smtpclientauthentication" in reply.lower():
        advice = (
            "Microsoft 365 has SMTP switched off for this mailbox or its organisation. Ask the administrator "
            "to enable Authenticated SMTP for the mailbox."
        )
        advice += "" if settings.oauth else f" Passwords are being withdrawn too: {_USE_MICROSOFT}"
    elif settings.oauth == "microsoft":
        advice = (
            "Check that mail.username is the mailbox, and ask the administrator whether the application has "
            "the permission SMTP.SendAsApp, a service principal in Exchange and access to that mailbox."
        )
    elif settings.oauth:
        advice = (
            "Check that mail.username is the account that granted the refresh token, and that its scope is "
            "https://mail.google.com/."
        )
    elif status in _PASSWORDS_OFF:
        advice = (
            f"Microsoft 365 is switching off passwords for SMTP, so a new one will not help: {_USE_MICROSOFT}"
        )
    elif status == "5.7.9":
        advice = (
            'Gmail does not take the account\'s own password. Use an app password, or mail.oauth = "google".'
        )
    else:
        advice = "Check mail.username and the password."
    return f"refused the login (code {codes}). {advice}"


@contextmanager
def _explained(settings: MailSettings, broken: type[MailError] = MailError) -> Iterator[None]:
    try:
        yield
    except (OSError, UnicodeError) as error:  # smtplib's and ssl's errors are OSErrors
        raise _translate(error, settings, broken) from None


def _translate(error: Exception, settings: MailSettings, broken: type[MailError]) -> MailError:
    """`broken` is the kind of error for a connection that fails."""
    server = f"The mail server {settings.host}:{_port(settings)}"
    match error:
        case ssl.SSLCertVerificationError():
            return MailError(
                f"{server} has a certificate that cannot be trusted ({error.verify_message}). "
                "Check mail.host, or set mail.ca_file to your organisation's root certificate."
            )
        case smtplib.SMTPAuthenticationError():
            return MailError(f"{server} {_login_refused(error, settings)}")
        case smtplib.SMTPRecipientsRefused():
            code, reply = next(iter(error.recipients.values()))
            if code == _LOGIN_REQUIRED:
                return MailError(f"{server} answered {code} {_text(reply)}. Set mail.username.")
            return NotAccepted(code, _text(reply))
        case smtplib.SMTPDataError():
            return NotAccepted(error.smtp_code, _text(error.smtp_error))
        case smtplib.SMTPResponseException(smtp_code=code, smtp_error=said) if (
            code in _TRY_LATER or _is_over_quota(_text(said))
        ):
            return MailError(
                f"{server} answered {code} {_text(said)}. This is temporary, so try again later."
            )
        case smtplib.SMTPSenderRefused():
            if error.smtp_code == 552:  # this message is too large; the next may not be
                return NotAccepted(error.smtp_code, _text(error.smtp_error))
            return MailError(
                f"{server} refused the sender: {error.smtp_code} {_text(error.smtp_error)}. "
                "Check mail.sender, mail.username and mail.security."
            )
    return broken(f"{server} cannot be used: {_cause(error)}. Check mail.host, mail.port and mail.security.")


def _cause(error: Exception) -> str:
    return str(error).rstrip(".") or type(error).__name__


def _is_over_quota(reply: str) -> bool:
    return reply.partition(" ")[0] == _DAILY_QUOTA


def _text(reply: bytes | str) -> str:
    text = reply.decode(errors="replace") if isinstance(reply, bytes) else reply
    return " ".join(text.replace("\0", " ").split())[:300]
