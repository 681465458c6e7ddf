"""Taking back mail that events have overtaken while it waited."""

from collections.abc import Collection
from itertools import groupby

from sqlalchemy import Connection

from prism.db.outbox import UNSENT, Delivery, change_status, list_deliveries, read_content
from prism.db.run_schema import runs
from prism.db.runs import RunRecord, all_versions, select_runs
from prism.delivery.keys import briefing_of, is_draft, version_key
from prism.delivery.mail.compose import html_of
from prism.delivery.provenance import named_in, owner_of
from prism.delivery.states import refusal
from prism.delivery.versions import version_of


def withdraw_outdated(connection: Connection) -> None:
    """Stops each mail that its version's state no longer allows.

    A reader who gets nothing in its place is marked as refused, so that the operators hear of it.
    """
    for mail_id, group in groupby(list_deliveries(connection, *UNSENT), lambda delivery: delivery.mail_id):
        deliveries = list(group)
        if (key := briefing_of(deliveries[0].key)) is None:
            continue
        own, for_review = owner_of(connection, key), is_draft(deliveries[0].key)
        if (run := own or named_in(connection, html_of(read_content(connection, mail_id)))) is None:
            continue
        version = version_of(connection, run)
        if (error := refusal(version, "review" if for_review else "mail")) is None:
            continue
        for delivery in deliveries:
            name = delivery.recipient
            if for_review or (own and name.lower() in version.served):
                replace_delivery(connection, delivery)
            elif own and version.successor:
                advice = f"Send that with `prism mail send {version.successor} --to {name}`."
                _refuse(connection, delivery, f"{version.successor} replaced it before it went. {advice}")
            else:
                _refuse(connection, delivery, f"{error} Drop this mail with `prism mail cancel {mail_id}`.")


def withdraw_rivals(connection: Connection, run: RunRecord, readers: Collection[str]) -> None:
    """A quarter that is run again and mailed: those who have yet to get the other run get only this one."""
    alike = runs.c.model == run.model, runs.c.source == run.source, runs.c.quarter == run.quarter
    addresses = {name.lower() for name in readers}
    for rival in select_runs(connection, *alike, runs.c.run_id != run.run_id):
        if rival.manifest["title"] == run.manifest["title"] and (rival.quick or not run.quick):
            for version in all_versions(connection, rival):
                for delivery in list_deliveries(connection, key=version_key(version)):
                    if delivery.recipient.lower() in addresses:
                        replace_delivery(connection, delivery)


def replace_delivery(connection: Connection, delivery: Delivery) -> None:
    """Unless it has been sent."""
    change_status(connection, delivery.mail_id, (*UNSENT, "cancelled"), "replaced", delivery.recipient)


def _refuse(connection: Connection, delivery: Delivery, reason: str) -> None:
    change_status(connection, delivery.mail_id, UNSENT, "refused", delivery.recipient, reason)
