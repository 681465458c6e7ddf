"""A real SMTP server on the loopback address, for the tests of mail and of the scheduler."""

import socket
import ssl
from contextlib import contextmanager
from email import message_from_bytes, policy

import trustme
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

from prism.settings import MailSettings

SENDER = "prism@example.org"
READERS = ("ann@example.org", "bo@example.org", "cy@example.org")
OPERATOR = "ops@example.org"


class Mailbox:
    """Keeps what it is sent. Tests set its attributes to make it misbehave."""

    def __init__(self):
        self.received = []  # (recipient, message)
        self.refuse = {}  # recipient to reply
        self.down = False
        self.hang_up_on = set()  # recipients, before it has their mail
        self.lose_reply_for = set()  # and after
        self.on_mail = lambda server: None
        self.settings = None

    async def handle_MAIL(self, server, session, envelope, address, options):
        if self.down:
            return "421 Down for maintenance"
        envelope.mail_from = address
        return "250 OK"

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address in self.hang_up_on:
            server.transport.abort()
        if address in self.refuse:
            return self.refuse[address]
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        message = message_from_bytes(envelope.content, policy=policy.default)
        self.received += [(recipient, message) for recipient in envelope.rcpt_tos]
        if self.lose_reply_for.intersection(envelope.rcpt_tos):
            server.transport.abort()
        return self.on_mail(server) or "250 OK"

    def to(self, recipient):
        return [message for name, message in self.received if name == recipient]

    def subjects(self, recipient):
        return [str(message["Subject"]) for message in self.to(recipient)]

    def use_in_commands(self, monkeypatch):
        for name in ("host", "port", "security", "sender"):
            monkeypatch.setenv(f"PRISM_MAIL__{name.upper()}", str(getattr(self.settings, name)))
        monkeypatch.setenv("PRISM_MAIL__RECIPIENTS", ", ".join(READERS))
        monkeypatch.setenv("PRISM_MAIL__OPERATORS", OPERATOR)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def smtp_server(folder, security="none", password=None, certified_name="127.0.0.1", **options):
    mailbox, ca_file = Mailbox(), None
    if security != "none":
        authority, ca_file = trustme.CA(), folder / "ca.pem"
        authority.cert_pem.write_to_path(ca_file)
        context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        authority.issue_cert(certified_name).configure_cert(context)
        upgrade = {"tls_context": context, "require_starttls": True}
        options |= upgrade if security == "starttls" else {"ssl_context": context, "auth_require_tls": False}
    if password:

        def authenticate(server, session, envelope, mechanism, given):
            good = (given.login, given.password) == (b"prism", password.encode())
            echo = f"535 No user with password {given.password.decode('ascii', 'ignore')}"
            return AuthResult(success=good, handled=False, message=None if good else echo)

        options |= {"authenticator": authenticate, "auth_required": security == "starttls"}
    controller = Controller(mailbox, "127.0.0.1", free_port(), server_hostname="example.org", **options)
    controller.start()
    mailbox.settings = MailSettings(
        host="127.0.0.1",
        port=controller.port,
        security=security,
        ca_file=ca_file,
        username="prism" if password else None,
        password=password,
        sender=SENDER,
        recipients=READERS,
        operators=(OPERATOR,),
        timeout=10,
    )
    try:
        yield mailbox
    finally:
        controller.stop()
