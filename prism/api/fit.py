"""Estimating a model in a notebook, on the sample or on data of one's own."""

import warnings
from pathlib import Path
from typing import Any

import pandas as pd

from prism.errors import DataError
from prism.estimation.estimate import estimate_posterior
from prism.estimation.options import EstimationOptions, model_options
from prism.fit import Fit
from prism.forecasts.changes import comparison
from prism.forecasts.changes.results import Changes
from prism.forecasts.results import Forecast
from prism.ingestion import observables_file
from prism.ingestion.view import sample_view
from prism.models.model import Model
from prism.precompiling import compiling_ahead
from prism.progress import Progress
from prism.recipes import datafile
from prism.recipes.catalogue import default_recipe
from prism.recipes.dataset import Dataset
from prism.runs.inputs import announced_recipe


def estimate(
    model: Model,
    data: Dataset | pd.DataFrame | None = None,
    *,
    first_quarter: str | None = None,
    seed: int = 0,
    previous: Fit | None = None,
    checkpoint: str | Path | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Fit:
    """Draws from the posterior, and warns if the diagnostics are poor.

    Parameters:
        model, data: A model, and its Dataset or a data frame indexed by quarter; by default its own datafile.
        first_quarter: That of the first row of a datafile without dates.
        seed: One seed gives one result.
        previous: A fit to update.
        checkpoint: A folder from which a killed estimation resumes.
        progress: It is called with a stage and the fraction of it that is done.
        options: quick, sampler, effective_draws, warm_up_rounds, workers, cluster and scale_pandemic.

    Examples:
        >>> prism.estimate(model, data, seed=1, quick=True).posterior.summary.index[0]
        'kappa'
    """
    if data is None:
        data = datafile.file_dataset(model, first_quarter=first_quarter)
        if not datafile.is_dated(data.observables):
            raise datafile.undated_error(datafile.find_datafile(model, datafile.data_options(model)))
    else:
        datafile.note_unused_sample(model, data)
    dataset = data if isinstance(data, Dataset) else Dataset.from_frame(_by_quarter(data))
    chosen = EstimationOptions(**model_options(model) | options)
    with compiling_ahead(model, chosen):
        posterior = estimate_posterior(
            model,
            dataset.observables,
            seed=seed,
            options=chosen,
            progress=progress,
            previous=previous.posterior if previous else None,
            checkpoint=None if checkpoint is None else Path(checkpoint),
        )
    for problem in posterior.warnings:
        warnings.warn(problem, stacklevel=2)
    return Fit(model, dataset, posterior)


def compare(
    old: Fit, new: Fit, old_forecast: Forecast | None = None, new_forecast: Forecast | None = None
) -> Changes:
    """Splits the change in the mean forecast into data revisions, new data and re-estimation.

    If the models have different names, the last part is `model_change`, and `reestimation` is zero.

    Parameters:
        old, new: The two fits.
        old_forecast, new_forecast: As they were published, if they may differ from what the fits give.

    Examples:
        >>> earlier = prism.Fit(model, prism.sample_data(model, end="2022Q1"), fit.posterior)
        >>> list(prism.compare(earlier, fit).table("fed_funds_rate"))
        ['revisions', 'new_data', 'reestimation', 'total']
    """
    return comparison.compare(old.baseline, new.baseline, old_forecast, new_forecast)


def _by_quarter(frame: pd.DataFrame) -> pd.DataFrame:
    frame = frame.set_index("quarter") if "quarter" in frame else frame
    advice = "Index the data by quarter, one row each, as with pd.period_range('1990Q1', periods=len(data))."
    try:
        quarters = pd.PeriodIndex(
            [pd.Period(str(label), "Q") for label in frame.index], freq="Q", name="quarter"
        )
    except (ValueError, TypeError):
        raise DataError(f"The data's index does not hold quarters. {advice}") from None
    if quarters.has_duplicates or quarters.hasnans or quarters.empty:
        raise DataError(f"The data's quarters are repeated or missing. {advice}")
    return frame.set_axis(quarters).reindex(pd.period_range(quarters.min(), quarters.max(), name="quarter"))


def sample_data(
    model: Model | None = None, end: str | None = None, recipe: str | Path | None = None
) -> Dataset:
    """The packaged US data of October 2022.

    Parameters:
        model, recipe: Whose observables to make, and a recipe in place of the one that its file names.
        end: The last quarter.

    Examples:
        >>> str(prism.sample_data(model, end="2019Q4").last_quarter)
        '2019Q4'
    """
    chosen = announced_recipe(model, recipe) if model else default_recipe()
    return chosen.dataset(chosen.with_own_series(sample_view()), end)


def read_observables(path: str | Path) -> Dataset:
    """Ready-made observables.

    Parameters:
        path: A CSV file or a workbook: a column of quarters, then one for each observable.

    Examples:
        >>> data.observables.to_csv("own.csv")
        >>> list(prism.read_observables("own.csv").observables)
        ['dy', 'dp', 'rate']
    """
    return Dataset.from_frame(observables_file.read_observables(path))
