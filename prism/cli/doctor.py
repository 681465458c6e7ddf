"""`prism doctor`."""

from typing import Annotated

import typer

import prism
from prism.cli.output import CsvFlag, progress_bar, show_table


def doctor(
    fetch: Annotated[bool, typer.Option("--fetch", help="Also call each source. Nothing is stored.")] = False,
    csv: CsvFlag = False,
) -> None:
    """Try the store, the sources, the mail server and the settings, and say what to change."""
    with progress_bar() as progress:
        checks = prism.doctor(fetch, progress)
    show_table(checks, csv)
    raise typer.Exit(int((checks["status"] == "failed").any()))
