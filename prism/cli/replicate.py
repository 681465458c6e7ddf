"""`prism replicate`."""

from pathlib import Path
from typing import Annotated

import typer

from prism.cli.output import CsvFlag, progress_bar, remark, show_table


def replicate(
    name: Annotated[str, typer.Argument(help="A paper of the library, such as prism2.")],
    from_path: Annotated[
        Path | None, typer.Option("--from", metavar="DIR", help="Use these files, and not the store.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where to put charts, if it has any.")
    ] = None,
    csv: CsvFlag = False,
) -> None:
    """A paper's published numbers beside ours."""
    from prism.replications import catalogue
    from prism.replications.request import Request
    from prism.settings import load_settings

    with progress_bar() as progress:
        result = catalogue.replicate(name, Request(load_settings().store_url, from_path, out, progress))
    table = result.table
    show_table(table, csv, ".4g")
    outside = ", ".join(table["item"][~table["inside"]])
    remark(f"{table['inside'].sum()} of {len(table)} inside." + (f" Outside: {outside}." if outside else ""))
    for note in result.notes:
        remark(note)
