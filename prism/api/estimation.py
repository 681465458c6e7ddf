"""Estimates without a forecast, and checks of a model against its data."""

from collections.abc import Sequence
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from prism.api.models import Diagnosis
from prism.api.store import open_store
from prism.errors import PrismError, remark
from prism.estimation import evidence
from prism.estimation.estimate import estimate_posterior
from prism.estimation.matching.estimate import Match, match_responses
from prism.estimation.matching.links import model_links
from prism.estimation.matching.objective import Damping
from prism.estimation.matching.responses import DRAWS, LAGS, PERIODS, var_responses
from prism.estimation.posterior import Posterior
from prism.estimation.simulation import prior_predictive
from prism.fit import Fit
from prism.forecasts.bargaining import bargaining_history, bargaining_set, describe_history, describe_risk
from prism.models.model import Model
from prism.precompiling import compiling_ahead
from prism.progress import Progress, quietly
from prism.recipes.datafile import is_dated
from prism.recipes.dataset import Dataset
from prism.recipes.var_data import load_var_data, read_var_data
from prism.reports.folders import check_writable, publish
from prism.reports.matching import write_match_report
from prism.reports.rendering import as_files
from prism.runs.archive import load_run
from prism.runs.estimating import options_from
from prism.runs.inputs import gather_inputs
from prism.runs.request import RunRequest
from prism.settings import load_settings

Data = Dataset | str | Path | None


def estimate_parameters(
    model: Model,
    data: Data = None,
    *,
    progress: Progress | None = None,
    **choices: Any,
) -> Posterior:
    """The posterior that a run would draw, with the same data and settings, but no forecast.

    Parameters:
        model: A model with observables and priors.
        data: Its data, or a file of them; by default the model's datafile, or else the store's.
        progress: Called with each stage's name and the fraction of it that is done.
        choices: from_path, as_of, first_quarter, end, sampler, quick, seed, workers and scale_pandemic, as
            in a run.

    Examples:
        >>> posterior = prism.estimate_parameters(model, data, quick=True)
        >>> list(posterior.summary.index[:2])
        ['kappa', 'phi_pi']
    """
    if not model.observables:
        raise PrismError(f"{model.name} has no `varobs` statement. Add one, or use --method irf.")
    request = _request(model, data, **choices)
    options, found = options_from(dict(request)), _dataset(model, data, request)
    if is_dated(found.observables):
        remark(
            f"Data through {found.last_quarter}" + (f": {found.sample_label}." if found.sample_label else ".")
        )
    with compiling_ahead(model, options):
        return estimate_posterior(
            model, found.observables, seed=request.seed, options=options, progress=progress
        )


def match_var(
    model: Model,
    data: str | Path | None = None,
    *,
    start: str | None = None,
    lags: int = LAGS,
    periods: int = PERIODS,
    bootstrap: int = DRAWS,
    damping: Sequence[float] = (),
    match: Sequence[str] = (),
    only: Sequence[str] = (),
    fix: Sequence[str] = (),
    out: str | Path | None = None,
    progress: Progress = quietly,
    **choices: Any,
) -> Match:
    """Estimates a VAR, and then the model's parameters by matching the VAR's impulse responses.

    Parameters:
        model: A model with priors.
        data: A file with the VAR's twelve columns; by default they are made from the stored FRED-QD.
        start: The first quarter of data.
        lags: The VAR's.
        periods: The number of quarters to match.
        bootstrap: The number of bootstrap draws.
        damping: Beta, theta 1 and theta 2, to weight by covariances too.
        match: Links such as "output=cumsum(dy)", after those in the model file.
        only: The VAR's shocks to match; by default all that are linked.
        fix: Estimated parameters that keep the model's values.
        out: A folder for the report; by default none is written.
        progress: Called with each stage's name and the fraction of it that is done.
        choices: from_path, as_of, end, sampler, quick, seed and workers. Only a sampler gives draws.

    Examples:
        >>> import numpy as np
        >>> from prism.estimation.matching.responses import COLUMNS
        >>> quarters = pd.period_range("1980Q1", periods=120, freq="Q", name="quarter")
        >>> pd.DataFrame(np.random.default_rng(0).normal(size=(120, 12)), quarters, COLUMNS).to_csv("var.csv")
        >>> links, fixed = ["policy=-e_r", "funds_rate=4*rate"], ["kappa", "phi_pi", "rho_r"]
        >>> found = prism.match_var(model, "var.csv", periods=4, bootstrap=50, match=links, fix=fixed)
        >>> list(found.parameters().index)
        ['stderr_e_r']
    """
    request, links, weights = (
        _request(model, data, **choices),
        model_links(model, match, only),
        Damping(*damping),
    )
    options, folder = options_from(dict(request)), None if out is None else Path(out).expanduser()
    if folder:
        check_writable(folder)
    series = _var_data(request, start)
    progress("Bootstrapping the VAR", 0.0)
    found = match_responses(
        model,
        var_responses(series, lags, periods, bootstrap, request.seed),
        links,
        damping=weights,
        fixed=fix,
        sample=choices.get("sampler") is not None,
        seed=request.seed,
        options=options,
        progress=progress,
    )
    if folder:
        publish(as_files(partial(write_match_report, found)), folder)
    return found


def check_priors(model: Model, data: Data = None, draws: int = 1000, seed: int = 0) -> Diagnosis:
    """The data's moments among those of samples simulated from the prior.

    Parameters:
        model: A model with observables and priors.
        data: Its data, or a file of them; by default the store's.
        draws: The number of samples to simulate.
        seed: One seed gives one result.

    Examples:
        >>> list(prism.check_priors(model, data, draws=50).table)
        ['variable', 'statistic', 'data', 'p05', 'p50', 'p95', 'share_below']
    """
    found, notes = _dataset(model, data, _request(model, data)), []
    table, solved = prior_predictive(model, found.observables, draws, seed)
    if found.sample_label and data is None:
        notes.append(f"The store lacks the data, so the packaged ones were used ({found.sample_label}).")
    notes.append(f"{solved:.0%} of the prior's draws have a unique stationary solution.")
    if len(unlikely := table[~table["share_below"].between(0.01, 0.99)]):
        moments = ", ".join(unlikely["statistic"] + " of " + unlikely["variable"])
        notes.append(f"The prior makes these unlikely, at under 1% in a tail: {moments}.")
    return Diagnosis(table, tuple(notes))


def check_bargaining(model: Model, data: Data = None) -> Diagnosis:
    """Whether each cohort's wage stays between what workers and what agencies accept.

    Parameters:
        model: A model with the variables floor_j, wage_j and ceiling_j for its cohorts j.
        data: Data, or a file of them, to check by quarter; by default the stationary distribution is checked.

    Examples:
        >>> library = map(prism.load_model, prism.list_models()["name"])
        >>> with_cohorts = next(each for each in library if "floor_0" in each.variables)
        >>> list(prism.check_bargaining(with_cohorts).table)
        ['cohort', 'floor', 'wage', 'ceiling', 'percent_below', 'percent_above']
    """
    table = bargaining_set(model)
    if data is None:
        return Diagnosis(table, (describe_risk(table),))
    table = bargaining_history(Fit(model, _dataset(model, data, _request(model, data)), draws=1).baseline)
    return Diagnosis(table, (describe_history(table),))


def compare_evidence(runs: Sequence[str]) -> pd.DataFrame:
    """Stored runs by their marginal likelihoods, best first, with probabilities from equal prior odds.

    Parameters:
        runs: The ids of runs on the same data; "latest" is the newest.

    Examples:
        >>> prism.compare_evidence(["latest"])["probability"].tolist()
        [1.0]
    """
    with open_store() as store:
        stored = [load_run(store.engine, run) for run in runs]
    estimates = {f"{s.record.model} {s.record.run_id}": (s.posterior, s.data.observables) for s in stored}
    return evidence.compare_evidence(estimates)


def _request(model: Model, data: Data, **choices: Any) -> RunRequest:
    return RunRequest.for_model(
        load_settings(), model, data_file=None if isinstance(data, Dataset) else data, **choices
    )


def _dataset(model: Model, data: Data, request: RunRequest) -> Dataset:
    if isinstance(data, Dataset):
        return data
    with open_store() as store:
        return gather_inputs(store.engine, request, model, date.today(), dated=False).data


def _var_data(request: RunRequest, start: str | None) -> pd.DataFrame:
    if request.data_file:
        return read_var_data(request.data_file, start, request.end)
    with open_store() as store:
        return load_var_data(
            store.engine, request.from_path, as_of=request.as_of, start=start, end=request.end
        )
