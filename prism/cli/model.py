"""`prism model`: a model on its own, at its file's parameter values."""

import math
from pathlib import Path
from typing import Annotated

import typer

from prism.cli.arguments import Defines, ModelName, SetValues, chosen_model
from prism.cli.bargaining import bargaining
from prism.cli.output import CsvFlag, remark, show_table
from prism.errors import PrismError, suggest

app = typer.Typer(no_args_is_help=True, help="Solve and inspect a model.")

Order = Annotated[int, typer.Option(min=1, max=2, help="Of the approximation. The second is pruned.")]
Variables = Annotated[list[str] | None, typer.Option(help="Only this variable.")]
Smoothing = Annotated[
    float | None, typer.Option(metavar="LAMBDA", help="Apply the HP filter; 1600 is usual for quarters.")
]


def _among(wanted: list[str] | None, known: list[str], kind: str) -> list[str]:
    for name in wanted or []:
        if name not in known:
            raise PrismError(f"The model has no {kind} '{name}'. {suggest(name, known)}")
    return list(dict.fromkeys(wanted or known))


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
    show_table(chosen_model(model, values, defines).steady_state(with_parameters=True).reset_index(), csv)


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
    variable: Variables = None,
    order: Order = 1,
    values: SetValues = None,
    defines: Defines = None,
    csv: CsvFlag = False,
) -> None:
    """Responses to shocks of one standard deviation, as deviations from the steady state."""
    chosen = chosen_model(model, values, defines)
    shocks, variables = _among(shock, chosen.shocks, "shock"), _among(variable, chosen.variables, "variable")
    table = chosen.impulse_responses(periods, order)
    table = table[table["shock"].isin(shocks) & table["variable"].isin(variables)]
    if csv:
        show_table(table, csv)
        return
    shown = variables if variable else chosen.observables or chosen.variables
    for name in dict.fromkeys(table["shock"]):
        rows = table[table["shock"] == name]
        print(f"\n{chosen.label(name)} ({name})" if chosen.label(name) != name else f"\n{name}")
        wide = rows.pivot(index="period", columns="variable", values="value")[shown[:10]]
        show_table(wide.reset_index(), csv, ".4g")
    if len(shown[:10]) < len(variable or chosen.variables):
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
) -> None:
    """Means, standard deviations and correlations: in population, or in simulated samples."""
    from prism.models.moments import average_moments, sample_moments

    chosen = chosen_model(model, values, defines)
    names = _among(variable, chosen.variables, "variable")
    if simulate:
        paths = chosen.simulate(simulate, order=order, samples=samples, burn=burn, seed=seed)
        result = average_moments([sample_moments(path[names], hp, lags) for path in paths])
    elif samples > 1:
        raise PrismError("--samples counts simulated samples. Give their length with --simulate PERIODS.")
    else:
        result = chosen.moments(order, hp, lags)
    table = result.table().loc[names]
    if correlations:
        table = table.join(result.correlation[names].add_prefix("correlation_"))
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
) -> None:
    """Each shock's percentage of the variance of forecast errors, by horizon."""
    chosen = chosen_model(model, values, defines)
    names = _among(variable, chosen.variables, "variable")
    horizons = list(dict.fromkeys(horizon or ([1, 4, 8, 40, math.inf] if hp is None else [math.inf])))
    table = chosen.variance_decomposition(horizons, hp)
    table = table[table["variable"].isin(names)].assign(horizon=lambda t: t["horizon"].map("{:g}".format))
    if not csv:
        wide = table.set_index(["variable", "horizon", "shock"])["share"].unstack(sort=False)
        table = wide.reset_index(allow_duplicates=True)
    show_table(table, csv, ".1f")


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


app.command()(bargaining)
