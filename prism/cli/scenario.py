"""`prism scenario`."""

import sys
import warnings
from collections.abc import Sequence
from contextlib import redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import prism
from prism.cli.arguments import parse_values
from prism.cli.mail import DryRun, show_mailing
from prism.cli.output import CsvFlag, show_table, warn, without_collecting
from prism.errors import remark

if TYPE_CHECKING:
    import pandas as pd

    from prism.fit import ScenarioResult

Many = list[str] | None


def _assume(help: str, *names: str, metavar: str | None = None) -> Any:
    return typer.Option(*names, help=help, metavar=metavar, rich_help_panel="Assumptions")


@without_collecting()
def scenario(
    files: Annotated[
        Many, typer.Argument(metavar="[FILE]...", help="TOML files, tables of paths, or examples' names.")
    ] = None,
    shock: Annotated[Many, _assume("In standard deviations: e_mu=2@2026Q3.", metavar="NAME=SD@WHEN")] = None,
    hold: Annotated[
        Many, _assume("fed_funds_rate=4.5@+1:+4, with ,noise=SD ,by=SHOCK ,announced", metavar="NAME=X@WHEN")
    ] = None,
    guidance: Annotated[Many, _assume("Announce the policy rate: last@+1:+4.", metavar="X@WHEN")] = None,
    credibility: Annotated[float | None, _assume("Of announcements, from 0 to 1.")] = None,
    rule: Annotated[Many, _assume("A named rule or an equation. Repeat it to compare.")] = None,
    optimal: Annotated[bool, _assume("Commit to the rate path with the least loss.", "--optimal")] = False,
    weight: Annotated[
        Many,
        _assume(
            "For --optimal: inflation, unemployment or rate_change (1 each), discount (0.99) or target.",
            metavar="NAME=VALUE",
        ),
    ] = None,
    values: Annotated[Many, _assume("Change a parameter.", "--set", metavar="NAME=VALUE")] = None,
    start: Annotated[str | None, _assume("When --rule and --set take over.", metavar="WHEN")] = None,
    lower_bound: Annotated[bool | None, _assume("Whether the policy rate has one.")] = None,
    spirals: Annotated[bool, _assume("Keep deflationary spirals at the bound.", "--spirals")] = False,
    name: Annotated[str | None, _assume("The scenario's name.")] = None,
    run: Annotated[str | None, typer.Option(help="A stored run; by default the latest.")] = None,
    model: Annotated[str | None, typer.Option(help="Use this model's latest run.")] = None,
    quarters: Annotated[int, typer.Option(help="How far to look ahead, at least.")] = 16,
    show: Annotated[Many, typer.Option(metavar="VARIABLE", help="Also show this model variable.")] = None,
    bands: Annotated[bool, typer.Option("--bands", help="Add percentiles and central paths to CSV.")] = False,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Write a short briefing here.")] = None,
    email: Annotated[bool, typer.Option("--email", help="Mail the briefing to mail.recipients.")] = False,
    dry_run: DryRun = False,
    examples: Annotated[bool, typer.Option("--examples", help="List the example files, and stop.")] = False,
    csv: CsvFlag = False,
) -> None:
    """Ask what if, of a stored run: shocks, conditions, forward guidance, another rule or optimal policy."""
    if examples:
        return _list_examples(csv)
    from prism.scenarios.flags import stated_scenarios

    flags = {"shock": shock or [], "hold": hold or [], "guidance": guidance or []}
    settings = {"credibility": credibility, "start": start, "lower_bound": lower_bound, "name": name}
    settings["spirals"] = spirals or None
    weights = parse_values(weight, "--weight inflation=2") if optimal or weight else None
    scenarios = stated_scenarios(files or [], flags, settings, parse_values(values), rule or [], weights)
    with prism.open_store() as store:
        with warnings.catch_warnings(
            action="ignore", category=UserWarning
        ):  # they are printed with the results
            results = store.fit(run, model).scenarios(scenarios, quarters, show or [])
        _print(results, csv, bands)
        if lower_bound and all(variable.floor is None for variable in results[0].fit.reported):
            remark("Warning: no lower bound applies. Run the model with a recipe that gives a `floor`.")
        if out is not None or email or dry_run:
            with redirect_stdout(sys.stderr if csv else sys.stdout):
                _deliver(store, results, out and out.expanduser(), email, dry_run)


def _deliver(
    store: "prism.Store", results: Sequence["ScenarioResult"], out: Path | None, email: bool, dry_run: bool
) -> None:
    from prism.delivery.addressing import subject_of
    from prism.reports.folders import publish
    from prism.reports.rendering import check_scenario_folder, render_scenarios

    run, folder = results[0].fit.run, out or Path()
    if out or dry_run:
        check_scenario_folder(folder)
    files = render_scenarios(results, results[0].fit.baseline, run)
    if out:
        publish(files, out)
        print(f"Wrote {out / 'briefing.html'} and briefing.pdf.")
    if run and (email or dry_run):
        subject = f"{', '.join(result.scenario.name for result in results)}: against {subject_of(run)}"
        show_mailing(
            store.mail.send(files, subject=subject, dry_run=dry_run, eml=folder / "briefing.eml", run=run)
        )


def _list_examples(csv: bool) -> None:
    import pandas as pd

    from prism.scenarios.files import EXAMPLES, example_names

    rows = [(name, str(EXAMPLES / f"{name}.toml")) for name in example_names()]
    show_table(pd.DataFrame(rows, columns=["example", "file"]), csv)


def _print(results: Sequence["ScenarioResult"], csv: bool, bands: bool) -> None:
    from prism.scenarios.results import long_table

    record, data = results[0].fit.run, results[0].fit.data
    assert record is not None
    remark(f"Run {record.name}: {record.model}, on data through {record.quarter}.")
    if data.sample_label or record.quick or record.status == "held":
        flaws = ["on sample data"] * bool(data.sample_label) + ["quick"] * record.quick
        remark(f"Note: the run is {' and '.join(flaws or ['held'])}, so do not rely on these numbers.")
    for note in results[0].baseline.notes:
        remark(f"Note on the baseline: {note}")
    if csv:
        show_table(long_table(results, bands), csv)
    for result in results:
        with redirect_stdout(sys.stderr if csv else sys.stdout):
            _describe(result, tables=not csv)
        for note in result.forecast.notes:
            if note not in result.baseline.notes:
                remark(f"Note: {note}")
        for text in result.warnings:
            warn(text)


def _describe(result: "ScenarioResult", tables: bool) -> None:
    print(f"\n{_printable(result.scenario.name)}")
    for line in result.assumptions or ["Nothing is changed."]:
        print(f"  {_printable(line)}")
    if tables:
        for variable in filter(result.is_of_interest, result.variables):
            print(f"\n{variable.label}{f' ({variable.unit})' if variable.unit else ''}")
            show_table(_side_by_side(result, variable.name), csv=False, number_format="z.2f")
    if not result.shocks.empty:
        print("\nShocks, in standard deviations")
        show_table(result.shocks.reset_index(), csv=False, number_format="+z.2f")


def _side_by_side(result: "ScenarioResult", variable: str) -> "pd.DataFrame":
    """The first four quarters and each later year's fourth, then the years of a growth rate."""
    import pandas as pd

    table = result.table(bands=True).query("variable == @variable").set_index("quarter")
    table = table[[i < 4 or quarter.quarter == 4 for i, quarter in enumerate(table.index)]]
    if next(v for v in result.variables if v.name == variable).transform == "growth":
        before, after = (
            f.annual[f.annual["variable"] == variable] for f in (result.baseline, result.forecast)
        )
        years = after.assign(baseline=before["mean"], scenario=after["mean"])
        table = pd.concat([table.iloc[:4], years.set_index(years["year"].astype(str) + " Q4/Q4")])
    table = table.assign(change=table["scenario"] - table["baseline"], central=table["central_scenario"])
    columns = ["baseline", "scenario", "change", "p05", "p16", "p84", "p95", "central"]
    return table[columns].rename_axis("").reset_index()


def _printable(text: str) -> str:
    return " ".join("".join(letter if letter.isprintable() else " " for letter in text).split())
