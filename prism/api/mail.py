"""`store.mail`: mailing briefings, and the outbox."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

import pandas as pd

from prism.api.part import Part
from prism.clock import utc_now
from prism.db.database import reading, writing
from prism.db.locks import exclusive
from prism.db.outbox import UNSENT, Status, change_status, list_deliveries, pause, resume
from prism.db.runs import RunRecord
from prism.delivery import dispatch
from prism.delivery.addressing import address, subject_of
from prism.delivery.mail.compose import alert_mail, read_briefing
from prism.delivery.mail.smtp import send_directly
from prism.delivery.mailing import Mailing
from prism.delivery.outbox import send_waiting
from prism.delivery.provenance import stored_briefing, traced
from prism.errors import PrismError, remark
from prism.runs.history import find_run
from prism.runs.waiting import find_for_readers
from prism.settings import MailSettings, check_address


class Mail(Part):
    """Mail is stored in an outbox and then sent, so a failure costs only a retry."""

    def send(
        self,
        briefing: str | Path | Mapping[str, bytes] = "latest",
        to: Sequence[str] = (),
        subject: str | None = None,
        *,
        correction: bool = False,
        dry_run: bool = False,
        eml: str | Path | None = None,
        run: RunRecord | None = None,
    ) -> Mailing:
        """Mails a briefing to those who lack it. The result has who was `sent` it, and any `failures`.

        A draft goes only to the reviewers, and a held or superseded version to nobody. That holds for a
        copy of its folder too, and a scenario goes only if its baseline could go to the recipients.

        Parameters:
            briefing: A run, a briefing's folder, or a briefing's files by name.
            to: Addresses, in place of mail.recipients.
            subject: In place of the briefing's title.
            correction: Also mail those who have the briefing under another subject or text.
            dry_run: Write the mail to a file, and send nothing.
            eml: That file; by default briefing.eml, in the briefing's folder or else the current one.
            run: With files, the run that they rest on. Nothing is sent while it is held or a draft.

        Examples:
            >>> store.mail.send("latest", to=["ann@example.org"], dry_run=True).eml.name
            'briefing.eml'
        """
        settings, folder = self._settings("recipients", to), Path()
        if isinstance(briefing, Mapping):
            find = partial(traced, files=briefing, rests_on=run)
            subject = subject or (subject_of(run) if run else None)
        elif (path := Path(briefing).expanduser()).is_dir() or path.name != briefing:
            folder, find = path, partial(traced, files=read_briefing(path))
        else:
            named = (find_run if dry_run else find_for_readers)(self.engine, path.name)
            find = partial(stored_briefing, run=named)
        with reading(self.engine) as connection:
            found = find(connection)
            # A draft for other readers would get round the sign-off.
            outgoing = address(connection, found, settings, utc_now(), subject, may_review=not (to or run))
        if dry_run:
            target = Path(eml or folder / "briefing.eml").expanduser()
            return dispatch.preview(self.engine, outgoing, correction, target)
        mailing = dispatch.send(self.engine, outgoing, settings, correction, self.settings.schedule.approval)
        if found.own and outgoing.event == "review":
            remark(
                f"Run {found.own.name} is a draft, so only the reviewers get it. Approve it with "
                f"`prism runs release {found.own.name}`."
            )
        return mailing

    def list(self) -> pd.DataFrame:
        """Every mail, with a row for each recipient.

        Examples:
            >>> store.mail.list().columns.tolist()
            ['mail', 'date', 'subject', 'to', 'status', 'attempts', 'error']
        """
        with reading(self.engine) as connection:
            rows = [
                (d.mail_id, f"{d.created:%Y-%m-%d}", d.subject, d.recipient, d.status, d.attempts, d.error)
                for d in list_deliveries(connection)
            ]
        return pd.DataFrame(rows, columns=["mail", "date", "subject", "to", "status", "attempts", "error"])

    def retry(self, mail: int | None = None) -> Mailing:
        """Sends the mail that is waiting, also if it came from a backup. The result is as `send`'s.

        Parameters:
            mail: A number from `list`, to try its refused, cancelled and unconfirmed recipients too.

        Examples:
            >>> store.mail.retry().failures
            ()
        """
        if mail is not None:
            self._change(mail, (*UNSENT, "cancelled"), "waiting")
        with writing(self.engine) as connection:
            if mail is None:
                pause(connection, ())
            else:
                resume(connection, int(mail))
        return Mailing.of(send_waiting(self.engine, self.settings.mail))

    def cancel(self, mail: int) -> int:
        """Gives up on those who do not have a mail yet, and returns how many they are.

        Parameters:
            mail: Its number in `list`.

        Examples:
            >>> for number in set(store.mail.list().query("status == 'refused'")["mail"]):
            ...     count = store.mail.cancel(number)
        """
        return self._change(mail, UNSENT, "cancelled")

    def test(self, to: Sequence[str] = ()) -> Mailing:
        """Sends a short mail past the outbox, to try the settings.

        Parameters:
            to: Addresses, in place of mail.operators.

        Examples:
            >>> store.mail.test(["ann@example.org"]).sent
            ('ann@example.org',)
        """
        settings = self._settings("operators", to)
        if not settings.operators:
            raise PrismError("The test has nobody to go to. Give --to ADDRESS, or set mail.operators.")
        send_directly(alert_mail("Test", "The mail settings work.", settings, utc_now()), settings)
        return Mailing(settings.operators)

    def _settings(self, list_name: str, to: Sequence[str]) -> MailSettings:
        try:
            addresses = tuple(map(check_address, [to] if isinstance(to, str) else to))
        except ValueError as error:
            raise PrismError(f"Bad address to send to: {error}.") from None
        return self.settings.mail.model_copy(update={list_name: addresses} if addresses else {})

    def _change(self, mail: int, old: Sequence[Status], new: Status) -> int:
        with exclusive(self.engine, "outbox", wait=True), writing(self.engine) as connection:
            # A number from `list` is NumPy's, which SQLite would take for bytes.
            if count := change_status(connection, int(mail), old, new):
                return count
        raise PrismError(f"Mail {mail} has nobody left to go to. See `prism mail list`.")
