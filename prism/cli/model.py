"""`prism model`: a model on its own, at its file's parameter values."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import prism
from prism.cli.arguments import Defines, FirstQuarter, ModelName, Nostrict, Octave, SetValues, chosen_model
from prism.cli.output import CsvFlag, show_table
from prism.errors import remark

if TYPE_CHECKING:
    import pandas as pd

    from prism.models.model import Model

app = typer.Typer(no_args_is_help=True, help="Solve and inspect a model.")

Order = Annotated[int, typer.Option(min=1, max=2, help="Of the approximation. The second is pruned.")]
OwnData = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE", help="Quarters, then a column for each observable; by default its datafile."
    ),
]
Seed = Annotated[int, typer.Option(min=0, help="For an estimation that its parameter_set calls for.")]
Variables = Annotated[list[str] | None, typer.Option(help="Only this variable.")]
Smoothing = Annotated[
    float | None, typer.Option(metavar="LAMBDA", help="The HP filter: by default the file's, and 0 for none.")
]


def show_diagnosis(table: "pd.DataFrame", notes: Sequence[str], csv: bool, number_format: str) -> None:
    show_table(table, csv, number_format)
    for note in notes:
        remark(note)


@app.command("list")
def list_models(csv: CsvFlag = False) -> None:
    """The models of the library."""
    show_table(prism.list_models(), csv)


@app.command()
def show(
    model: ModelName, defines: Defines = None, octave: Octave = False, nostrict: Nostrict = False
) -> None:
    """Print the model file with its macros expanded, to read, to edit or to run in Dynare."""
    print(chosen_model(model, None, defines, octave, nostrict).source, end="")


@app.command()
def convert(
    model: Annotated[Path, typer.Argument(metavar="FILE", help="An IRIS .model file.")],
    parameters: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A table of name,value; by default one beside it.")
    ] = None,
) -> None:
    """Print an IRIS model in Dynare's language, as prism reads it."""
    print(prism.convert_model(model, parameters), end="")


@app.command()
def steady(
    model: ModelName,
    values: SetValues = None,
    defines: Defines = None,
    csv: CsvFlag = False,
    octave: Octave = False,
    nostrict: Nostrict = False,
) -> None:
    """The steady state, or the start of the balanced growth path."""
    chosen = chosen_model(model, values, defines, octave, nostrict)
    show_table(chosen.steady_state(with_parameters=True).reset_index(), csv)
    if drifts := ", ".join(f"{name} by {drift:.6g}" for name, drift in chosen.drifts.items()):
        remark(f"Note: these levels are arbitrary, and grow each period: {drifts}.")


@app.command()
def parameters(
    model: ModelName,
    values: SetValues = None,
    defines: Defines = None,
    csv: CsvFlag = False,
    octave: Octave = False,
    nostrict: Nostrict = False,
) -> None:
    """Parameters and shock sizes, under the names that --set takes."""
    show_table(chosen_model(model, values, defines, octave, nostrict).parameter_table(), csv)


@app.command()
def irf(
    model: ModelName,
    periods: Annotated[int, typer.Option(min=1, max=10_000, help="Period 1 is the impact.")] = 20,
    shock: Annotated[list[str] | None, typer.Option(help="Only this shock.")] = None,
    variable: Variables = None,
    order: Order = 1,
    values: SetValues = None,
    defines: Defines = None,
    csv: CsvFlag = False,
    octave: Octave = False,
    nostrict: Nostrict = False,
) -> None:
    """Responses to shocks of one standard deviation, as deviations from the steady state."""
    chosen = chosen_model(model, values, defines, octave, nostrict)
    table = chosen.impulse_responses(periods, order, shock, variable)
    if csv:
        show_table(table, csv)
    else:
        _show_responses(table, chosen, list(dict.fromkeys(variable or ())))


def _show_responses(table: "pd.DataFrame", model: "Model", variables: list[str]) -> None:
    shown = (variables or model.observables or model.variables)[:10]
    for name, rows in table.groupby("shock", sort=False):
        print(f"\n{model.label(name)} ({name})" if model.label(name) != name else f"\n{name}")
        wide = rows.pivot(index="period", columns="variable", values="value")[shown]
        show_table(wide.reset_index(), False, ".4g")
    if len(shown) < len(variables or model.variables):
        remark("Choose other variables with --variable, or get them all with --csv.")


@app.command()
def moments(
    model: ModelName,
    order: Order = 1,
    hp: Smoothing = None,
    lags: Annotated[int, typer.Option(min=0, max=200, help="How many autocorrelations.")] = 1,
    correlations: Annotated[bool, typer.Option("--correlations", help="Add the correlation matrix.")] = False,
    simulate: Annotated[
        int | None, typer.Option(metavar="PERIODS", min=1, help="Use simulated samples of this length.")
    ] = None,
    samples: Annotated[int, typer.Option(min=1, help="How many simulated samples to average over.")] = 1,
    burn: Annotated[int, typer.Option(min=0, help="Periods dropped before each simulated sample.")] = 100,
    seed: Annotated[int, typer.Option(min=0, help="One seed gives one simulation.")] = 0,
    variable: Variables = None,
    values: SetValues = None,
    defines: Defines = None,
    csv: CsvFlag = False,
    octave: Octave = False,
    nostrict: Nostrict = False,
) -> None:
    """Means, standard deviations and correlations: in population, or in simulated samples."""
    found = chosen_model(model, values, defines, octave, nostrict).moments(
        order, hp, lags, variables=variable, periods=simulate, samples=samples, burn=burn, seed=seed
    )
    table = found.table(correlations)
    show_table(table.reset_index(), csv)
    if trending := list(table.index[table["mean"].isna()]):
        remark(f"A unit root leaves no mean or unfiltered variance for {', '.join(trending)}.")


@app.command()
def variance(
    model: ModelName,
    horizon: Annotated[
        list[float] | None,
        typer.Option(help="1 is the impact, inf the long run. By default 1, 4, 8, 40, inf."),
    ] = None,
    hp: Smoothing = None,
    variable: Variables = None,
    values: SetValues = None,
    defines: Defines = None,
    csv: CsvFlag = False,
    octave: Octave = False,
    nostrict: Nostrict = False,
) -> None:
    """Each shock's percentage of the variance of forecast errors, by horizon."""
    horizons = list(dict.fromkeys(horizon or ([1, 4, 8, 40, math.inf] if hp is None else [math.inf])))
    table = chosen_model(model, values, defines, octave, nostrict).variance_decomposition(
        horizons, hp, variable
    )
    table = table.assign(horizon=table["horizon"].map("{:g}".format))
    if not csv:
        wide = table.set_index(["variable", "horizon", "shock"])["share"].unstack(sort=False)
        table = wide.reset_index(allow_duplicates=True)
    show_table(table, csv, ".1f")


@app.command()
def loglik(
    model: ModelName,
    data: OwnData = None,
    values: SetValues = None,
    defines: Defines = None,
    octave: Octave = False,
    nostrict: Nostrict = False,
) -> None:
    """The log likelihood of a file of observables, with no dated scaling of shocks."""
    print(prism.log_likelihood(chosen_model(model, values, defines, octave, nostrict), data))


@app.command()
def decompose(
    model: ModelName,
    data: OwnData = None,
    first_quarter: FirstQuarter = None,
    seed: Seed = 0,
    values: SetValues = None,
    defines: Defines = None,
    csv: CsvFlag = False,
    octave: Octave = False,
    nostrict: Nostrict = False,
) -> None:
    """The file's own shock_decomposition: each shock's part in the history of each variable."""
    chosen = chosen_model(model, values, defines, octave, nostrict)
    table = prism.shock_decomposition(chosen, data, first_quarter, seed)
    if not csv:
        wide = table.set_index(["variable", "quarter", "component"])["value"].unstack(sort=False)
        table = wide.reset_index(allow_duplicates=True)
    show_table(table, csv, ".4g")


@app.command()
def conditional(
    model: ModelName,
    data: OwnData = None,
    seed: Seed = 0,
    values: SetValues = None,
    defines: Defines = None,
    csv: CsvFlag = False,
    octave: Octave = False,
    nostrict: Nostrict = False,
) -> None:
    """The file's own conditional_forecast: the mean paths without its conditions and with them."""
    chosen = chosen_model(model, values, defines, octave, nostrict)
    show_table(prism.conditional_forecast(chosen, data, seed), csv, ".4g")


@app.command()
def identify(
    model: ModelName,
    values: SetValues = None,
    defines: Defines = None,
    csv: CsvFlag = False,
    octave: Octave = False,
    nostrict: Nostrict = False,
) -> None:
    """Which estimated parameters the observables can tell apart."""
    show_diagnosis(*prism.identify(chosen_model(model, values, defines, octave, nostrict)), csv, ".3g")


@app.command()
def check(
    run: Annotated[
        str | None, typer.Option(metavar="ID", help="A stored run; by default the latest.")
    ] = None,
    model: Annotated[str | None, typer.Option(help="Use this model's latest run.")] = None,
    csv: CsvFlag = False,
) -> None:
    """An economist's review of a stored run: its responses, its story, its modes and its moments."""
    with prism.open_store() as store:
        show_diagnosis(*store.check(run, model), csv, ".3g")


@app.command()
def bargaining(
    model: ModelName,
    data: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Check each quarter of these data instead.")
    ] = None,
    values: SetValues = None,
    defines: Defines = None,
    csv: CsvFlag = False,
    octave: Octave = False,
    nostrict: Nostrict = False,
) -> None:
    """Whether each cohort's wage stays between what workers and what agencies accept."""
    show_diagnosis(
        *prism.check_bargaining(chosen_model(model, values, defines, octave, nostrict), data), csv, ".4f"
    )
