"""`prism model`: a model on its own, at its file's parameter values."""

from pathlib import Path
from typing import Annotated

import typer

from prism.cli.arguments import Defines, ModelName, SetValues, chosen_model
from prism.cli.output import CsvFlag, remark, show_table
from prism.errors import PrismError, suggest

app = typer.Typer(no_args_is_help=True, help="Solve and inspect a model.")


@app.command("list")
def list_models(csv: CsvFlag = False) -> None:
    """The models of the library."""
    import pandas as pd

    from prism.models.loading import library_names, load_model

    models = map(load_model, library_names())
    rows = [(m.name, m.title, len(m.variables), len(m.shocks), len(m.file.priors)) for m in models]
    show_table(pd.DataFrame(rows, columns=["name", "title", "variables", "shocks", "estimated"]), csv)


@app.command()
def show(model: ModelName, defines: Defines = None) -> None:
    """Print the model file with its macros expanded, to read, to edit or to run in Dynare."""
    print(chosen_model(model, None, defines).source, end="")


@app.command()
def steady(model: ModelName, values: SetValues = None, defines: Defines = None, csv: CsvFlag = False) -> None:
    """The steady state."""
    show_table(chosen_model(model, values, defines).steady_state().reset_index(), csv)


@app.command()
def parameters(
    model: ModelName, values: SetValues = None, defines: Defines = None, csv: CsvFlag = False
) -> None:
    """Parameters and shock sizes, under the names that --set takes."""
    chosen = chosen_model(model, values, defines)
    table = chosen.parameters.rename_axis("name").reset_index()
    show_table(table.assign(label=table["name"].map(chosen.label)), csv)


@app.command()
def irf(
    model: ModelName,
    periods: Annotated[int, typer.Option(min=1, max=10_000, help="Period 1 is the impact.")] = 20,
    shock: Annotated[list[str] | None, typer.Option(help="Only this shock.")] = None,
    variable: Annotated[list[str] | None, typer.Option(help="Only this variable.")] = None,
    values: SetValues = None,
    defines: Defines = None,
    csv: CsvFlag = False,
) -> None:
    """Responses to shocks of one standard deviation, as deviations from the steady state."""
    chosen = chosen_model(model, values, defines)
    table = chosen.impulse_responses(periods)
    for column, wanted, known in (("shock", shock, chosen.shocks), ("variable", variable, chosen.variables)):
        for name in wanted or []:
            if name not in known:
                raise PrismError(f"{chosen.name} has no {column} '{name}'. {suggest(name, known)}")
        table = table[table[column].isin(wanted or known)]
    if csv:
        show_table(table, csv)
        return
    shown = variable or chosen.observables or chosen.variables
    for name, rows in table.groupby("shock", sort=False):
        print(f"\n{chosen.label(name)} ({name})" if chosen.label(name) != name else f"\n{name}")
        wide = rows.pivot(index="period", columns="variable", values="value")[shown[:10]]
        show_table(wide.reset_index(), csv, ".4g")
    if len(shown[:10]) < len(variable or chosen.variables):
        remark("Choose other variables with --variable, or get them all with --csv.")


@app.command()
def loglik(
    model: ModelName,
    data: Annotated[
        Path, typer.Option(metavar="FILE", help="Observables: quarters, then a column for each.")
    ],
    values: SetValues = None,
    defines: Defines = None,
) -> None:
    """The log likelihood of a file of observables, with no dated scaling of shocks."""
    from prism.estimation.likelihood import log_likelihood
    from prism.ingestion.observables_file import read_observables

    print(log_likelihood(chosen_model(model, values, defines), read_observables(data)))


@app.command()
def identify(
    model: ModelName, values: SetValues = None, defines: Defines = None, csv: CsvFlag = False
) -> None:
    """Which estimated parameters the observables can tell apart."""
    from prism.estimation import identification

    result = identification.identify(chosen_model(model, values, defines))
    show_table(result.table, csv, ".3g")
    for finding in result.findings or ("Every estimated parameter is locally identified.",):
        remark(finding)
