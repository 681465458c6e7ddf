"""`prism mail`, and the sending that other commands share."""

from typing import TYPE_CHECKING, Annotated

import typer

import prism
from prism.cli.output import CsvFlag, show_table
from prism.errors import PrismError, remark

if TYPE_CHECKING:
    from prism.delivery.mailing import Mailing

app = typer.Typer(no_args_is_help=True, help="Mail a briefing, and look after the outbox.")

DryRun = Annotated[bool, typer.Option("--dry-run", help="Write the mail as briefing.eml, and send nothing.")]
To = Annotated[
    list[str] | None, typer.Option(metavar="ADDRESS", help="In place of the list. May be repeated.")
]


@app.command()
def send(
    briefing: Annotated[str, typer.Argument(metavar="RUN_OR_DIR", help="A run, or a briefing's folder.")],
    to: To = None,
    subject: Annotated[str | None, typer.Option(help="In place of the briefing's title.")] = None,
    correction: Annotated[
        bool, typer.Option("--correction", help="Also to those who have it under another subject or text.")
    ] = False,
    dry_run: DryRun = False,
) -> None:
    """Mail a briefing to those who do not have it yet."""
    with prism.open_store() as store:
        show_mailing(store.mail.send(briefing, to or (), subject, correction=correction, dry_run=dry_run))


@app.command("list")
def list_mail(csv: CsvFlag = False) -> None:
    """List every mail, and who has it."""
    with prism.open_store() as store:
        show_table(store.mail.list(), csv)


@app.command()
def retry(
    mail: Annotated[
        int | None, typer.Argument(help="Also try this mail's refused, cancelled and unconfirmed recipients.")
    ] = None,
) -> None:
    """Send the mail that is waiting."""
    with prism.open_store() as store:
        show_mailing(store.mail.retry(mail))


@app.command()
def cancel(mail: Annotated[int, typer.Argument(help="Its number in `prism mail list`.")]) -> None:
    """Give up on those who do not have a mail yet."""
    with prism.open_store() as store:
        print(f"Cancelled mail {mail} for {store.mail.cancel(mail)} of its recipients.")


@app.command()
def test(to: To = None) -> None:
    """Send a short mail to the operators, to try the settings."""
    with prism.open_store() as store:
        for address in store.mail.test(to or ()).sent:
            print(f"Sent to {address}.")


def show_mailing(mailing: "Mailing") -> None:
    """Raises unless everyone has the mail."""
    sent = ", ".join(mailing.sent)
    if mailing.skipped:
        remark(
            f"Not sent again to {', '.join(mailing.skipped)}. To send them another subject or text, use "
            "`prism mail send` with --correction."
        )
    if mailing.eml:
        print(f"Wrote {mailing.eml}, and sent nothing.")
        remark(f"It would go to {sent or 'nobody'}.")
    elif sent or not mailing.failures:
        print(f"Sent to {sent}." if sent else "There was nothing to send.")
    if mailing.failures:
        raise PrismError("\n".join(mailing.failures))
