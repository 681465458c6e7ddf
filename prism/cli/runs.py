"""`prism runs`."""

from pathlib import Path
from typing import Annotated

import typer

import prism
from prism.cli.mail import show_mailing
from prism.cli.output import CsvFlag, progress_bar, show_facts, show_table, without_collecting
from prism.cli.run import show_forecast
from prism.errors import PrismError, remark

app = typer.Typer(
    no_args_is_help=True, help="Past runs: list, show, revise, update, release, export and score them."
)

RunId = Annotated[
    str,
    typer.Argument(
        metavar="RUN", help="A run's id, either end of it, or 'latest'. Add @1 for its first version."
    ),
]


@app.command("list")
def list_stored(
    model: Annotated[str | None, typer.Option(help="Only runs of the model with this name.")] = None,
    csv: CsvFlag = False,
) -> None:
    """List past runs, the newest first."""
    with prism.open_store() as store:
        runs = store.runs.list(model)
    show_table(runs, csv)
    if runs.empty:
        remark("There are no runs yet. Make one with `prism run`.")


@app.command()
def show(
    run_id: RunId = "latest",
    manifest: Annotated[bool, typer.Option("--manifest", help="Print only its manifest, as JSON.")] = False,
    csv: Annotated[bool, typer.Option("--csv", help="Print only its forecast.csv.")] = False,
) -> None:
    """Show how a run was made, and its forecast."""
    with prism.open_store() as store:
        run = store.runs.show(run_id)
    if manifest or csv:
        print(run.files["manifest.json" if manifest else "forecast.csv"].decode(), end="")
        return
    show_facts(run.facts)
    print()
    show_table(run.forecast.reset_index(), csv=False, number_format=".2f")


@app.command()
def export(
    run_id: RunId = "latest",
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="By default, a folder named after it.")
    ] = None,
) -> None:
    """Write out a run: its briefing as published, its model, observables and draws."""
    with prism.open_store() as store:
        run_id = store.runs.find(run_id).name
        print(f"Wrote run {run_id} to {store.runs.export(run_id, out)}.")


@app.command()
def reproduce(
    run_id: RunId = "latest",
    csv: Annotated[bool, typer.Option("--csv", help="Print only the new forecast, as CSV.")] = False,
) -> None:
    """Estimate and forecast again from a run's stored vintages and seed, and compare."""
    with prism.open_store() as store, progress_bar() as progress:
        run_id = store.runs.find(run_id).name
        result = store.runs.reproduce(run_id, progress)
    if csv:
        show_table(result.forecast.quarterly, csv)
    gaps = "Largest differences: " + ", ".join(f"{name} {gap:.3g}" for name, gap in result.gaps.items())
    if not result.agrees:
        cause = (
            "; ".join(result.changed_software) or "the versions are the same, but the processor may differ"
        )
        raise PrismError(
            f"Run {run_id} came out differently. {gaps}. Use the software and the kind of "
            f"machine that made it ({cause}). `prism runs export` gives the forecast as it was published."
        )
    (remark if csv else print)(f"Run {run_id} is reproduced. {gaps}.")


@app.command()
@without_collecting()
def revise(
    run_id: RunId,
    round: Annotated[Path, typer.Option(metavar="FILE", help="Judgement and commentary, in TOML.")],
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Where to write the briefing.")] = None,
    email: Annotated[
        bool | None, typer.Option("--email/--no-email", help="By default, only a draft is mailed again.")
    ] = None,
) -> None:
    """Make a new version of a run from a round file, without estimating."""
    with prism.open_store() as store:
        stored = store.runs.revise(run_id, round, out, email, send=False)
        show_forecast(stored, (out or store.settings.home / "runs" / stored.record.name).expanduser())
        if stored.record.manifest["mailed"]:
            show_mailing(store.mail.send(stored.record.name))


@app.command()
@without_collecting()
def update(
    run_id: RunId = "latest",
    from_path: Annotated[
        Path | None, typer.Option("--from", metavar="DIR", help="Ingest these files.")
    ] = None,
    fetch: Annotated[bool, typer.Option("--fetch", help="Download today's data first.")] = False,
    as_of: Annotated[
        str | None, typer.Option(metavar="DATE", help="The data as they stood that day.")
    ] = None,
    round: Annotated[Path | None, typer.Option(metavar="FILE", help="In place of the run's own.")] = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Where to write the briefing.")] = None,
    email: Annotated[
        bool | None, typer.Option("--email/--no-email", help="By default, only a draft is mailed again.")
    ] = None,
) -> None:
    """Make a new version of a run on newer data, without estimating, and say what each release did."""
    with prism.open_store() as store:
        made = store.runs.update(
            run_id, from_path, as_of, out, fetch=fetch, round=round, email=email, send=False
        )
        record = made.run.record
        print(f"{made.sentence}\n")
        show_table(made.summary.reset_index(), csv=False, number_format=".2f")
        print()
        show_forecast(made.run, (out or store.settings.home / "runs" / record.name).expanduser())
        if record.manifest["mailed"]:
            show_mailing(store.mail.send(record.name))


@app.command()
def score(run_id: RunId = "latest", csv: CsvFlag = False) -> None:
    """Score the forecasts published before a run, with their judgement and without."""
    with prism.open_store() as store:
        scores = store.runs.score(run_id)
    show_table(scores, csv, number_format=".2f")
    if scores.empty:
        remark("No published forecast has an outcome yet. Held runs and drafts count once they are released.")


@app.command()
def release(
    run_id: RunId,
    email: Annotated[
        bool | None, typer.Option("--email/--no-email", help="By default, it is mailed if it was to be.")
    ] = None,
) -> None:
    """Approve a draft, or accept a run that was held for its diagnostics."""
    from prism.runs.waiting import find_for_readers

    with prism.open_store() as store:
        run = find_for_readers(store.engine, run_id)
        mailing = store.runs.release(run.full_name, email)
    print(f"Released run {run.name}.")
    if mailing:
        show_mailing(mailing)
