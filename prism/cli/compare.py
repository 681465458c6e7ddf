"""`prism compare`."""

from typing import TYPE_CHECKING, Annotated

import typer

import prism
from prism.cli.output import CsvFlag, show_table
from prism.errors import remark

if TYPE_CHECKING:
    import pandas as pd

    from prism.forecasts.changes.results import Changes

_COLUMNS = 4  # what fits a terminal beside the labels


def compare(
    old: Annotated[
        str | None, typer.Argument(metavar="[OLD]", help="A run's id; by default the run before NEW.")
    ] = None,
    new: Annotated[str, typer.Argument(metavar="[NEW]", help="A run's id, or either end of it.")] = "latest",
    variable: Annotated[str | None, typer.Option(help="Show this variable, quarter by quarter.")] = None,
    csv: CsvFlag = False,
) -> None:
    """Say why the forecast changed between two runs: revisions, new data and re-estimation."""
    with prism.open_store() as store:
        changes = store.compare(old, new)
    _print(changes, variable, csv)


def _print(changes: "Changes", variable: str | None, csv: bool) -> None:
    if variable:
        changes.variable(variable)
    (remark if csv else print)(
        f"From run {changes.runs[0]} (data through {changes.old_quarter}) "
        f"to run {changes.runs[1]} (data through {changes.new_quarter})"
    )
    if csv:
        table = changes.long()
        show_table(table[table["variable"] == variable] if variable else table, csv)
    elif variable:
        _show_quarters(changes, variable)
    else:
        _show_averages(changes)
    for note in changes.notes:
        remark(f"Note: {note}")


def _show_averages(changes: "Changes") -> None:
    from prism.reports.sections.changes import span

    labels = {variable.name: variable.label for variable in changes.variables}
    for title, quarters in (("Now history", changes.elapsed), ("Year ahead", changes.year_ahead)):
        if len(quarters):
            parts = {by: changes.average(quarters, by) for by in changes.labels}
            account = _account(changes, changes.average_levels(quarters), parts)
            _show(f"{title}, {span(quarters)}", account.rename(columns=labels))


def _show_quarters(changes: "Changes", variable: str) -> None:
    levels = changes.levels[changes.levels["variable"] == variable].set_index("quarter")[["old", "new"]]
    account = _account(changes, levels.T, {by: changes.table(variable, by).T for by in changes.labels})
    _show(changes.variable(variable).label, account.rename(columns=str))


def _account(changes: "Changes", levels: "pd.DataFrame", parts: "dict[str, pd.DataFrame]") -> "pd.DataFrame":
    """Rows that lead from the old mean to the new, then the splits of new data."""
    import pandas as pd

    named = {
        by: part.drop("total").rename(changes.labels[by]).rename("  {}".format) for by, part in parts.items()
    }
    causes = named.pop("cause")
    if (entries := named.pop("entry", None)) is not None:
        after = list(changes.labels["cause"]).index("judgement") + 1
        causes = pd.concat([causes.iloc[:after], entries.rename("  {}".format), causes.iloc[after:]])
    rows = [levels.loc[["old"]].set_axis(["Old"]), causes, levels.loc[["new"]].set_axis(["New"])]
    for by, news in named.items():
        if (moved := (news.abs() > 1e-6).any(axis=1)).any():
            rows += [levels.reindex(["", f"New data by {by}"]), news[moved]]
    return pd.concat(rows)


def _show(title: str, account: "pd.DataFrame") -> None:
    from prism.reports.wording import decimals_for

    decimals = max(2, decimals_for(account.abs().max().max(), 2))
    for start in range(0, account.shape[1], _COLUMNS):
        print(f"\n{title}")
        table = account.iloc[:, start : start + _COLUMNS].rename_axis(index="")
        show_table(table.reset_index(allow_duplicates=True), False, f"z.{decimals}f")
