"""What waits for a person, as problems for the operators."""

from datetime import timedelta

from prism.db.database import reading
from prism.db.outbox import UNSENT, list_deliveries, paused_mails
from prism.db.runs import RunRecord
from prism.db.scheduler_state import first_began
from prism.delivery.keys import briefing_of
from prism.delivery.states import how_to_release
from prism.ingestion.ingest import held_vintages
from prism.runs.publishing import run_folder
from prism.runs.waiting import awaiting_release, passed_over, waiting_since
from prism.scheduler.alerts import REMINDER, Alerts
from prism.scheduler.corrections import corrected_data

_PAUSED = "It was waiting when the backup was taken, and may have been sent or replaced since."


def report_held_data(alerts: Alerts) -> None:
    vintages = {
        held.series_id: (
            f"New data for {held.series_id} are held back",
            f"The vintage of {held.vintage} is held back, because {held.reason}. Decide with "
            f"`prism data accept {held.series_id}` or `prism data reject {held.series_id}`.",
        )
        for held in held_vintages(alerts.engine)
    }
    alerts.set_all("held-data", vintages)


def report_unreleased(alerts: Alerts) -> None:
    """Nobody has seen a scheduled run that is held, so that is told at once. Other waits are expected."""
    held, drafts = {}, {}
    for run in (*awaiting_release(alerts.engine), *_passed_over_in_silence(alerts)):
        since, folder = waiting_since(alerts.engine, run), run_folder(alerts.settings, run.name)
        overdue = alerts.clock() - since >= timedelta(days=alerts.settings.schedule.review_days)
        if run.status == "held" and (run.slot or overdue):
            held[run.run_id] = (
                f"The briefing on data through {run.quarter} is held",
                f"{' '.join(run.manifest['diagnostics']['warnings'])} It was not mailed, and is in "
                f"{folder}. {how_to_release(run)}",
            )
        elif overdue:
            release = f"prism runs release {run.full_name}"
            drafts[run.run_id] = (
                f"The draft on data through {run.data_through} has not been released",
                f"It has waited since {since:%Y-%m-%d}. Approve it with `{release}`. If readers are not to "
                f"get it, use `{release} --no-email`.",
            )
    alerts.set_all("held-run", held)
    alerts.set_all("draft", drafts)


def _passed_over_in_silence(alerts: Alerts) -> list[RunRecord]:
    """As when missed quarters are made up in one pass. These are told once, and then stop being problems."""
    runs = passed_over(alerts.engine)
    with reading(alerts.engine) as connection:
        return [
            r
            for r in runs
            if not any(first_began(connection, f"{k} {r.run_id}") for k in ("held-run", "draft"))
        ]


def report_corrections(alerts: Alerts) -> None:
    """Each is told once, and lapses after a week: whether it matters is for the staff to say."""
    problems = {}
    for run, sentences in list(corrected_data(alerts.engine)):
        name = f"{run.run_id}@{run.data_version} {' '.join(sentences)}"
        with reading(alerts.engine) as connection:
            began = first_began(connection, f"corrected {name}")
        if began is None or alerts.clock() - began < REMINDER:
            advice = (
                f"Readers have run {run.name}, which was made before that. To mail them the forecast on the "
                f"corrected data, use `prism runs update {run.run_id} --email`."
            )
            summary = f"Data behind the briefing on data through {run.data_through} have been corrected"
            problems[name] = summary, "\n".join([*sentences.values(), advice])
    alerts.set_all("corrected", problems)


def report_undelivered(alerts: Alerts) -> None:
    with reading(alerts.engine) as connection:
        unsent, paused = list_deliveries(connection, *UNSENT), paused_mails(connection)
    # Alerts are left out: one that cannot be delivered would otherwise raise the next.
    briefings = [delivery for delivery in unsent if briefing_of(delivery.key)]
    lines = [
        f"{d.recipient} (mail {d.mail_id}, {d.status}): {_PAUSED if d.mail_id in paused else d.error}"
        for d in briefings
    ]
    advice = (
        "Mail that waits is tried again at each pass, unless it came from a backup. For the rest, see "
        "`prism mail list`, `retry` and `cancel`."
    )
    trouble = {"briefing": ("A briefing has not reached everyone", "\n".join([*lines, advice]))}
    alerts.set_all("mail", trouble if lines else {})
