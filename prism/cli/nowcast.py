"""`prism nowcast`."""

from typing import TYPE_CHECKING, Annotated

import typer

import prism
from prism.cli.output import CsvFlag, show_table
from prism.errors import DataError, PrismError, remark, suggest

if TYPE_CHECKING:
    import pandas as pd

    from prism.signals.nowcast.results import News, Nowcast


def nowcast(
    as_of: Annotated[
        str | None, typer.Option(metavar="DATE", help="The data as they stood that day.")
    ] = None,
    since: Annotated[
        str | None, typer.Option(metavar="DATE", help="Show the news: what has moved it since that day.")
    ] = None,
    variable: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Show only this variable. May be repeated.")
    ] = None,
    history: Annotated[bool, typer.Option("--history", help="Show each past update.")] = False,
    forecast: Annotated[
        bool, typer.Option("--forecast", help="Show the latest run's forecast, given the nowcast.")
    ] = False,
    spf: Annotated[bool, typer.Option("--spf", help="As --forecast, given the latest SPF too.")] = False,
    afresh: Annotated[
        bool, typer.Option("--re-estimate", help="Estimate again, not waiting for the next GDP.")
    ] = False,
    csv: CsvFlag = False,
    contributions: Annotated[
        bool, typer.Option("--contributions", help="Show only what each component adds to GDP growth.")
    ] = False,
    inflation: Annotated[
        bool, typer.Option("--inflation", help="Show only inflation, by month and quarter.")
    ] = False,
    model: Annotated[
        str | None, typer.Option(help="Read the indicators of this model's recipe, and record nothing.")
    ] = None,
    recipe: Annotated[
        str | None, typer.Option(metavar="FILE", help="In place of the model's own, or without a model.")
    ] = None,
) -> None:
    """Estimate the quarters that GDP has not reached, from monthly data."""
    if sum(map(bool, (since, history, forecast or spf, contributions, inflation))) > 1:
        raise PrismError(
            "--since, --history, --forecast, --contributions and --inflation each print a table of their "
            "own. Give only one."
        )
    with prism.open_store() as store:
        if history:
            return _show_history(store.past_nowcasts(as_of), variable, csv)
        made = store.nowcast(as_of, since, forecast, spf, afresh, model=model, recipe=recipe)
    if made.news:
        _show_news(made, made.news, variable, csv)
    elif contributions:
        show_table(
            _chosen(_needed(made.contributions, "GDP's components"), variable, "component"), csv, ".2f"
        )
    elif inflation:
        show_table(_chosen(_needed(made.inflation, "inflation by month"), variable), csv, ".2f")
    else:
        show_table(_chosen(made.forecast.quarterly if made.forecast else made.table, variable), csv, ".2f")
        if not (csv or variable or made.forecast):
            _show_detail(made)
    for note in made.notes:
        remark(f"Note: {note}")


def _needed(table: "pd.DataFrame | None", what: str) -> "pd.DataFrame":
    if table is None:
        raise DataError(
            f"The data lack the sources for a nowcast of {what}, which only the US nowcast has. For that, "
            "`prism ingest --fetch` gets them."
        )
    return table


def _show_detail(made: "Nowcast") -> None:
    if made.contributions is not None:
        print("\nContributions to GDP growth, in points at an annual rate")
        show_table(made.contributions, False, ".2f")
    if made.inflation is not None:
        print("\nInflation, in percent: a quarter's is at an annual rate")
        wide = made.inflation.pivot(index=["measure", "period"], columns="variable", values="mean")
        show_table(wide.reset_index(), False, ".2f")


def _show_history(table: "pd.DataFrame", names: list[str] | None, csv: bool) -> None:
    show_table(_chosen(table, names), csv, ".2f")
    if table.empty:
        remark("No nowcast is recorded yet. `prism nowcast` and the scheduler record them.")


def _chosen(table: "pd.DataFrame", names: list[str] | None, column: str = "variable") -> "pd.DataFrame":
    known = list(table[column].unique())
    for name in names or []:
        if known and name not in known:
            raise DataError(f"There is no variable '{name}' here. {suggest(name, known)}")
    return table[table[column].isin(names or known)]


def _show_news(made: "Nowcast", news: "News", names: list[str] | None, csv: bool) -> None:
    """On a screen, the news is that of the first variable unless others are named."""
    if csv:
        show_table(_chosen(news.table, names), csv)
    else:
        show_table(_chosen(made.table, names), csv, ".2f")
        table = _chosen(news.table, names or list(news.table["variable"][:1]))
        for (name, quarter), rows in table.groupby(["variable", "quarter"], sort=False):
            print(f"\nNews for {name} in {quarter}, since {news.since}")
            show_table(rows.drop(columns=["variable", "quarter"]), csv, ".3f")
    if news.reconstructed:
        remark(
            f"Note: there are no vintages of {news.since}. Today's values were cut back to what is usually "
            "out by then, so revisions do not show."
        )
