"""`prism backtest`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import prism
from prism.cli.arguments import Defines, Nostrict, Octave
from prism.cli.output import CsvFlag, progress_bar, show_table
from prism.cli.run import given
from prism.errors import PrismError, remark

if TYPE_CHECKING:
    from prism.backtest.running import Backtest


_OF_NOWCAST = "start", "end", "from_path", "with_pandemic", "model", "recipe"
# These change nothing in the nowcast's scores, so a script may pass them.
_IDLE = "seed", "workers", "fresh", "record", "first_release", "octave", "nostrict"


def backtest(
    context: typer.Context,
    start: Annotated[
        str, typer.Option(metavar="QUARTER", help="The first origin. With --nowcast, 2016Q4 by default.")
    ] = "2000Q1",
    end: Annotated[
        str, typer.Option(metavar="QUARTER", help="The last origin. With --nowcast, 2023Q4 by default.")
    ] = "2019Q1",
    from_path: Annotated[
        Path | None,
        typer.Option("--from", metavar="DIR", help="Series, vintages and surveys, in place of the store."),
    ] = None,
    model: Annotated[str | None, typer.Option(help="A library name, or a .mod file.")] = None,
    defines: Defines = None,
    octave: Octave = False,
    nostrict: Nostrict = False,
    recipe: Annotated[str | None, typer.Option(metavar="FILE", help="In place of the model's own.")] = None,
    remedies: Annotated[
        list[str] | None, typer.Option("--with", metavar="REMEDY", help="Also score a remedy, or all.")
    ] = None,
    with_pandemic: Annotated[bool, typer.Option("--with-pandemic", help="Score 2020 and 2021 too.")] = False,
    first_release: Annotated[
        bool, typer.Option("--first-release", help="Score against data as first published.")
    ] = False,
    stand_ins: Annotated[
        bool | None, typer.Option("--stand-ins", help="Approximate some missing series.")
    ] = None,
    seed: Annotated[int, typer.Option(min=0, help="One seed gives one result.")] = 0,
    workers: Annotated[int | None, typer.Option(min=1, help="Cores to use; by default all.")] = None,
    cluster: Annotated[str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler.")] = None,
    fresh: Annotated[bool, typer.Option("--fresh", help="Ignore the origins that are cached.")] = False,
    record: Annotated[bool, typer.Option(help="Keep the scores as the briefing's track record.")] = True,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write the scores, tests and calibration plot there.")
    ] = None,
    csv: CsvFlag = False,
    nowcast: Annotated[
        bool, typer.Option("--nowcast", help="Score the nowcast instead, by days before the first release.")
    ] = False,
) -> None:
    """Replay history, and score the forecasts against naive rules and the professionals."""
    asked = given(locals(), but=("context", "out", "csv", "nowcast"))
    if out:
        out.expanduser().mkdir(parents=True, exist_ok=True)
    if nowcast:
        typed = {n for n in asked if (source := context.get_parameter_source(n)) and source.name != "DEFAULT"}
        return _score_nowcast({name: asked[name] for name in typed}, out, csv)
    with prism.open_store() as store, progress_bar() as progress:
        result = store.backtest(**asked, progress=progress)
    if out:
        result.write(out)
        remark(f"Wrote the scores, their tests and calibration.png in {out}.")
    if csv:
        remark(result.basis)
        show_table(result.scores, csv)
    else:
        _show(result)


def _score_nowcast(asked: dict[str, Any], out: Path | None, csv: bool) -> None:
    if asked.keys() - {*_OF_NOWCAST, *_IDLE}:
        raise PrismError(
            "The nowcast reads only a model's recipe. With --nowcast, leave out --define, --with, "
            "--stand-ins and --cluster."
        )
    with prism.open_store() as store, progress_bar() as progress:
        result = store.backtest_nowcast(**{n: asked[n] for n in _OF_NOWCAST if n in asked}, progress=progress)
    if out:
        result.write(out)
        remark(f"Wrote scores.csv, comparisons.csv and nowcasts.csv in {out}.")
    remark(result.basis)
    show_table(result.scores, csv, ".2f")
    if not csv and len(result.comparisons):
        print("\nAgainst each rival, on the periods that both have")
        show_table(result.comparisons, False, ".2f")


def _show(result: "Backtest") -> None:
    import textwrap

    from prism.backtest.recessions import fall_scores
    from prism.backtest.verdict import coverage, summary_table, target_table

    print(
        f"{textwrap.fill(result.basis, 100)}\n\nRMSE at 4q, and the coverage of 68% bands at 0 to 8 quarters"
    )
    output = next((variable.name for variable in result.variables if variable.role == "output"), None)
    table = summary_table(result).assign(gdp_bias=summary_table(result, "bias").get(output))
    show_table(table.assign(coverage=coverage(result)).reset_index(), False, ".2f")
    print("\nThe production forecast's targets, with Diebold-Mariano p-values")
    show_table(target_table(result).astype({"p_value": float}), False, ".3f")
    if len(falls := fall_scores(result.falls)):
        print("\nBrier scores of the chance of a fall in GDP, by quarters ahead, where the survey has one")
        show_table(falls.rename(columns=str).reset_index(), False, ".3f")
