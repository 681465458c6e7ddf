"""Mail as the bytes to send. Nothing here touches the network."""

import re
import uuid
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from email import message_from_bytes
from email.header import Header
from email.message import EmailMessage
from email.policy import SMTP
from email.utils import format_datetime, formataddr
from html import escape, unescape
from pathlib import Path

from prism.errors import PrismError
from prism.settings import MailSettings

TEXT, HTML = "mail/summary.txt", "mail/summary.html"
ATTACHMENTS = {
    "briefing.pdf": "pdf",
    "briefing.xlsx": "vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
UPDATE = "update.pdf"
MAX_SUBJECT_LENGTH = 200
_CHART = re.compile(r"""<img\b[^<>]*\bsrc=["']cid:([\w.-]+)["']""", re.ASCII)
# Seven bits pass any relay. A header that is set raw must not be decoded and folded again.
_POLICY = SMTP.clone(cte_type="7bit", refold_source="none")


@dataclass(frozen=True)
class Mail:
    subject: str
    recipients: tuple[str, ...]
    content: bytes


def read_briefing(folder: Path) -> dict[str, bytes]:
    """The files of a briefing that go into its mail. Whatever else is in the folder stays there."""
    for name in (TEXT, HTML, "briefing.pdf"):
        if not (folder / name).is_file():
            raise PrismError(f"{folder} is not a briefing: it has no {name}. Give a run's folder.")
    charts = [f"mail/{name}.png" for name in _charts((folder / HTML).read_bytes())]
    attached = [name for name in (*ATTACHMENTS, UPDATE) if (folder / name).is_file()]
    return {name: (folder / name).read_bytes() for name in (TEXT, HTML, *charts, *attached)}


def briefing_mail(
    files: Mapping[str, bytes],
    settings: MailSettings,
    now: datetime,
    *,
    subject: str | None = None,
    whole: bool = False,
) -> Mail:
    """A text part, the HTML summary with its charts, and the attachments. The subject is its title.

    An update has its one page attached, and with `whole` its briefing too.
    """
    text = files[TEXT].decode(errors="replace")
    html = files[HTML].decode(errors="replace")
    title = re.search(r"<title>([^<]*)</title>", html)
    subject = one_line(subject or (unescape(title[1]) if title else text.strip().partition("\n")[0]))
    message = _headed(subject, settings.recipients, settings, now)
    message.set_content(text)
    message.add_alternative(html, subtype="html")
    *_, page = message.iter_parts()
    for name in _charts(files[HTML]):
        chart = files[f"mail/{name}.png"]
        page.add_related(chart, "image", "png", cid=f"<{name}>", filename=f"{name}.png", disposition="inline")
    for name, subtype in ({UPDATE: "pdf"} | (ATTACHMENTS if whole or UPDATE not in files else {})).items():
        if name in files:
            message.add_attachment(files[name], "application", subtype, filename=name)
    return Mail(subject, settings.recipients, message.as_bytes())


def prefaced(files: Mapping[str, bytes], preface: str) -> dict[str, bytes]:
    """A briefing's files, with a paragraph at the top of its mail."""
    above = f'<p style="padding:8px 12px;background:#fdf5e2">{escape(preface)}</p><h1'
    text, html = f"{preface}\n\n".encode() + files[TEXT], files[HTML].replace(b"<h1", above.encode(), 1)
    return {**files, TEXT: text, HTML: html}


def alert_mail(summary: str, detail: str, settings: MailSettings, now: datetime) -> Mail:
    subject = one_line(f"[prism] {summary}")
    message = _headed(subject, settings.operators, settings, now)
    message.set_content(f"{summary}\n\n{detail}\n\n`prism status` shows how things stand.\n")
    return Mail(subject, settings.operators, message.as_bytes())


def as_read(content: bytes, *headers: str) -> list[object]:
    """These headers and every part of a mail, without what differs each time that it is composed."""
    message = message_from_bytes(content)
    return [*(message[name] for name in headers), *(part.get_payload(decode=True) for part in message.walk())]


def html_of(content: bytes) -> bytes:
    """A mail's HTML summary, or nothing."""
    pages = (part for part in message_from_bytes(content).walk() if part.get_content_type() == "text/html")
    return next((body for page in pages if isinstance(body := page.get_payload(decode=True), bytes)), b"")


def one_line(text: str) -> str:
    line = " ".join("".join(letter if letter.isprintable() else " " for letter in text).split())
    return line if len(line) <= MAX_SUBJECT_LENGTH else line[: MAX_SUBJECT_LENGTH - 3] + "..."


def _charts(html: bytes) -> list[str]:
    return list(dict.fromkeys(_CHART.findall(html.decode(errors="replace"))))


def _headed(subject: str, recipients: tuple[str, ...], settings: MailSettings, now: datetime) -> EmailMessage:
    sender = settings.sender or "prism@example.org"  # only a dry run gets this far without a sender
    message = EmailMessage(_POLICY)
    # Text that looks like an encoded word would be decoded, line breaks and all, unless encoded itself.
    charset = "us-ascii" if subject.isascii() and "=?" not in subject else "utf-8"
    message.set_raw("Subject", Header(subject, charset, header_name="Subject").encode())
    message.set_raw("From", formataddr((one_line(settings.sender_name), sender)))
    message["To"] = ", ".join(recipients) or "undisclosed-recipients:;"
    message["Date"] = format_datetime(now)
    message.set_raw("Message-ID", f"<{uuid.uuid4().hex}@{sender.partition('@')[2]}>")
    message["Auto-Submitted"] = "auto-generated"  # so that no out-of-office reply comes back
    return message
