"""A briefing as a mail: to the recipients, or as a draft to the reviewers."""

from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import Connection

from prism.db.runs import RunRecord, day_of_data
from prism.delivery.keys import draft_key, mail_key
from prism.delivery.mail.compose import Mail, briefing_mail, prefaced
from prism.delivery.outbox import check_can_mail
from prism.delivery.provenance import Briefing
from prism.delivery.states import Event
from prism.delivery.versions import version_of
from prism.errors import PrismError
from prism.settings import MailSettings, Settings


@dataclass(frozen=True)
class Outgoing:
    briefing: Briefing
    event: Event  # review, or mail
    key: str
    mail: Mail


def address(
    connection: Connection,
    briefing: Briefing,
    settings: MailSettings,
    now: datetime,
    subject: str | None = None,
    *,
    may_review: bool = True,
) -> Outgoing:
    """It decides nothing about whether the mail may go. With `may_review`, a draft is for the reviewers."""
    files, key = briefing.files, mail_key(briefing.files)
    if briefing.own is None:
        return Outgoing(briefing, "mail", key, briefing_mail(files, settings, now, subject=subject))
    version = version_of(connection, briefing.own)
    run, whole = version.run, not version.is_page
    if not (may_review and run.status == "draft"):
        mail = briefing_mail(files, settings, now, subject=subject or subject_of(run), whole=whole)
        return Outgoing(briefing, "mail", key, mail)
    preface = (
        "This is a draft for review. The recipients get nothing until someone runs "
        f"`prism runs release {run.full_name}`."
    )
    to_reviewers = settings.model_copy(update={"recipients": reviewers_of(settings)})
    subject = f"Draft: {subject_of(run)}"
    mail = briefing_mail(prefaced(files, preface), to_reviewers, now, subject=subject, whole=whole)
    return Outgoing(briefing, "review", draft_key(key), mail)


def subject_of(run: RunRecord) -> str:
    # The title may be the same every quarter, and a trial must not pass for the real thing.
    marks = ["sample data"] * (run.source == "sample") + ["quick run"] * run.quick
    marks += [f"version {run.version}"] * (run.version > 1)
    marks += [f"update of {day_of_data(run)}"] if run.data_version > 1 else []
    return f"{run.manifest['title']} ({', '.join([f'data through {run.data_through}', *marks])})"


def check_can_deliver(settings: Settings) -> None:
    check_can_mail(settings.mail)
    if settings.schedule.approval:
        reviewers_of(settings.mail)


def reviewers_of(settings: MailSettings) -> tuple[str, ...]:
    if not (reviewers := settings.reviewers or settings.operators):
        raise PrismError(
            "A draft has nobody to go to. Set mail.reviewers in prism.toml, or PRISM_MAIL__REVIEWERS."
        )
    return reviewers
