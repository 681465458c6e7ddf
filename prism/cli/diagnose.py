"""`prism diagnose`: whether the priors and an estimation can be trusted."""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from prism.cli.arguments import ModelName, chosen_model
from prism.cli.output import CsvFlag, remark, show_table, warn
from prism.cli.store import opened_store

app = typer.Typer(no_args_is_help=True, help="Check priors, draws and marginal likelihoods.")


@app.command()
def priors(
    model: ModelName = "prism2",
    data: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Observables, instead of the store.")
    ] = None,
    draws: Annotated[int, typer.Option(min=20, help="Samples to simulate.")] = 1000,
    seed: Annotated[int, typer.Option(min=0)] = 0,
    csv: CsvFlag = False,
) -> None:
    """The data's moments among those of samples simulated from the prior."""
    from prism.estimation.simulation import prior_predictive
    from prism.runs.inputs import gather_inputs
    from prism.runs.request import RunRequest

    chosen = chosen_model(model)
    with opened_store() as (engine, settings):
        request = RunRequest.of(settings, model=model, data_file=data)
        dataset = gather_inputs(engine, request, chosen, date.today()).data
    table, solved = prior_predictive(chosen, dataset.observables, draws, seed)
    show_table(table, csv, ".3g")
    if dataset.sample_label:
        remark(f"The store is empty, so the packaged data were used ({dataset.sample_label}).")
    remark(f"{solved:.0%} of the prior's draws have a unique stationary solution.")
    unlikely = table[~table["share_below"].between(0.01, 0.99)]
    if len(unlikely):
        moments = ", ".join(unlikely["statistic"] + " of " + unlikely["variable"])
        remark(f"The prior makes these unlikely, at under 1% in a tail: {moments}.")


@app.command()
def draws(
    run: Annotated[str, typer.Argument(help="A stored run.")] = "latest",
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Draw traces and densities there.")] = None,
    csv: CsvFlag = False,
) -> None:
    """Each parameter's posterior, R-hat and effective sample size."""
    from prism.runs.archive import load_fit

    with opened_store() as (engine, _):
        fit = load_fit(engine, run)
    show_table(fit.posterior.summary.drop(columns=[] if csv else "label").reset_index(), csv, ".4g")
    for note in fit.posterior.notes:
        remark(f"Note: {note}")
    for problem in fit.posterior.warnings:
        warn(problem)
    if out is not None:
        from prism.api.fit import Fit

        drawable = Fit(fit.model, fit.data, fit.posterior)
        out.mkdir(parents=True, exist_ok=True)
        for name, figure in (
            ("trace", drawable.plot_trace()),
            ("prior_posterior", drawable.plot_posterior()),
        ):
            figure.savefig(out / f"{name}.png", dpi=130)
            remark(f"Wrote {out / name}.png")


@app.command()
def evidence(
    runs: Annotated[list[str], typer.Argument(help="Stored runs on the same data.")], csv: CsvFlag = False
) -> None:
    """Compare models by their marginal likelihoods."""
    from prism.estimation.evidence import compare_evidence
    from prism.runs.archive import load_run

    with opened_store() as (engine, _):
        stored = [load_run(engine, run) for run in runs]
    estimates = {f"{s.record.model} {s.record.run_id}": (s.posterior, s.data.observables) for s in stored}
    show_table(compare_evidence(estimates), csv, ".3f")
