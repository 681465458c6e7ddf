"""`prism run`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import prism
from prism.cli.arguments import Defines, FirstQuarter, Nostrict, Octave, parse_defines
from prism.cli.mail import DryRun, show_mailing
from prism.cli.output import progress_bar, show_table, warn, without_collecting
from prism.errors import remark

if TYPE_CHECKING:
    from prism.runs.archive import StoredRun

SAMPLE_ADVICE = (
    "For today's data, use `prism run --fetch`. Without a network, download the files that "
    "`prism data sources` lists, with the latest FRED-MD file, and use `prism run --from DIR`."
)


def _option(panel: str, help: str, *names: str, metavar: str | None = None, min: int | None = None) -> object:
    return typer.Option(*names, help=help, metavar=metavar, min=min, rich_help_panel=panel)


@without_collecting()
def run(
    from_path: Annotated[Path | None, _option("Data", "Ingest these files.", "--from", metavar="DIR")] = None,
    fetch: Annotated[bool, _option("Data", "Download today's data first.", "--fetch")] = False,
    data_file: Annotated[
        Path | None, _option("Data", "Use a file of your own data.", "--data", metavar="FILE")
    ] = None,
    recipe: Annotated[str | None, _option("Data", "In place of the model's own.", metavar="FILE")] = None,
    as_of: Annotated[str | None, _option("Data", "The data as they stood that day.", metavar="DATE")] = None,
    end: Annotated[str | None, _option("Data", "The last quarter of data.", metavar="QUARTER")] = None,
    stand_ins: Annotated[
        bool | None, _option("Data", "Approximate some missing series.", "--stand-ins")
    ] = None,
    model: Annotated[str | None, _option("Estimation", "A library name, or a .mod file.")] = None,
    defines: Defines = None,
    octave: Octave = False,
    nostrict: Nostrict = False,
    first_quarter: FirstQuarter = None,
    quick: Annotated[bool | None, _option("Estimation", "Few draws, for a first look.", "--quick")] = None,
    update: Annotated[bool, _option("Estimation", "Start from the last posterior.", "--update")] = False,
    seed: Annotated[int | None, _option("Estimation", "One seed gives one result.", min=0)] = None,
    sampler: Annotated[str | None, _option("Estimation", "auto, metropolis, nuts or smc.")] = None,
    effective_draws: Annotated[int | None, _option("Estimation", "How many to aim for.", min=1)] = None,
    scale_pandemic: Annotated[bool | None, _option("Estimation", "Allow larger shocks in 2020-21.")] = None,
    workers: Annotated[int | None, _option("Estimation", "Cores to use; by default all.", min=1)] = None,
    cluster: Annotated[str | None, _option("Estimation", "A Dask scheduler.", metavar="ADDRESS")] = None,
    out: Annotated[Path | None, _option("Briefing", "Where to write it.", metavar="DIR")] = None,
    structural: Annotated[
        bool | None, _option("Briefing", "The model's forecast alone.", "--structural")
    ] = None,
    with_survey: Annotated[
        bool | None, _option("Briefing", "Draw the forecast towards the latest SPF.", "--with-survey")
    ] = None,
    title: Annotated[str | None, _option("Briefing", "Its title.")] = None,
    note: Annotated[str, _option("Briefing", "Your own words, for its summary.")] = "",
    round: Annotated[Path | None, _option("Briefing", "Judgement and commentary.", metavar="FILE")] = None,
    email: Annotated[bool, _option("Briefing", "Mail it to mail.recipients.", "--email")] = False,
    dry_run: DryRun = False,
) -> None:
    """Estimate the model, forecast, and write the briefing."""
    asked = given(locals(), but=("dry_run",)) | {"email": email and not dry_run}
    with prism.open_store() as store:
        with progress_bar() as progress:
            stored = store.run(**asked, progress=progress, send=False)
        folder = (out or store.settings.home / "runs" / stored.record.run_id).expanduser()
        _report(stored, folder, update)
        if email or dry_run:
            show_mailing(store.mail.send(stored.record.run_id, dry_run=dry_run, eml=folder / "briefing.eml"))


def given(arguments: dict[str, Any], but: tuple[str, ...]) -> dict[str, Any]:
    """A command's arguments, which have the API's names. One that is None is left to the settings."""
    asked = {name: value for name, value in arguments.items() if value is not None and name not in but}
    return asked | {"defines": parse_defines(asked.get("defines"))}


def show_forecast(stored: "StoredRun", folder: Path) -> None:
    record = stored.record
    means = stored.forecast.table().head(4).rename(index=str).T.rename_axis("mean forecast")
    show_table(means.reset_index(), csv=False, number_format=".2f")
    print(f"\nRun {record.name}, on data through {record.data_through}: {folder / 'briefing.html'}")
    for text in (record.manifest["round"] or {}).get("notes", ()):
        remark(f"Note: {text}")
    if record.status == "draft":
        remark(f"It is a draft until `prism runs release {record.name}`.")


def _report(stored: "StoredRun", folder: Path, update: bool) -> None:
    from prism.delivery.states import how_to_release

    record = stored.record
    show_forecast(stored, folder)
    if update:
        start = record.manifest["settings"]["started_from"]
        remark(
            f"It started from run {start}." if start else "There was no run to update, so it started afresh."
        )
    if stored.data.sample_label and not stored.data.series:
        remark(f"These data are {stored.data.sample_label}. Give your own with --data FILE.")
    elif stored.data.sample_label:
        remark(f"The store lacks the data, so the packaged ones were used ({stored.data.sample_label}).")
        remark(SAMPLE_ADVICE)
    else:
        for note in stored.data.notes:
            if note.kind in ("held", "stale", "stand_in"):
                remark(f"Note: {note.text}")
    for text in (*stored.posterior.notes, *stored.forecast.notes):
        remark(f"Note: {text}")
    if failed := record.manifest["diagnostics"]["failed_checks"]:
        remark(f"Note: the model fails these checks: {', '.join(failed)}. See `prism model check`.")
    if record.status == "held":
        advice = "Leave out --quick for a run to rely on." if record.quick else how_to_release(record)
        warn(f"{' '.join(stored.posterior.warnings)} This run is held, and will not be mailed. {advice}")
