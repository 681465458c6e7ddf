"""The library of models, and what can be asked of a model at its own parameter values."""

from contextlib import nullcontext
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import pandas as pd

from prism.display import as_html
from prism.errors import ModelFileError, listed, remark
from prism.estimation import likelihood
from prism.ingestion.observables_file import read_observables
from prism.models.language.estimation_command import dynares_start
from prism.models.language.iris import iris_as_dynare
from prism.models.loading import library_names, load_model, model_from_text
from prism.models.model import Model
from prism.numerics.compiling import uncompiled
from prism.recipes.dataset import Dataset

if TYPE_CHECKING:
    from prism.fit import Fit

_UNCOMPILED_CALLS = 3  # about what it costs to load compiled code, and a twentieth of compiling it
_calls = count()
_NAME_DATA = ("estimation", "calib_smoother", "data")


class Diagnosis(NamedTuple):
    """A table, and sentences on what it shows."""

    table: pd.DataFrame
    notes: tuple[str, ...]

    def _repr_html_(self) -> str:
        return as_html("Diagnosis", self.table, self.notes)


def list_models() -> pd.DataFrame:
    """The models of the library, with their numbers of variables, shocks and estimated parameters.

    Examples:
        >>> list(prism.list_models())
        ['name', 'title', 'variables', 'shocks', 'estimated']
    """
    models = map(load_model, library_names())
    rows = [(m.name, m.title, len(m.variables), len(m.shocks), len(m.file.priors)) for m in models]
    return pd.DataFrame(rows, columns=["name", "title", "variables", "shocks", "estimated"])


def log_likelihood(model: Model, data: Dataset | str | Path | None = None) -> float:
    """The log likelihood at the model's own parameter values, with no dated scaling of shocks.

    Parameters:
        model: A model with a `varobs` statement.
        data: Its data, or a file with a column of quarters and one for each observable; by default
            the datafile and sample of its estimation command.

    Examples:
        >>> far_off = model.with_parameters({"growth": 5})
        >>> prism.log_likelihood(model, data) > prism.log_likelihood(far_off, data)
        True
    """
    observables = data.observables if isinstance(data, Dataset) else _read(model, data)
    with uncompiled() if next(_calls) < _UNCOMPILED_CALLS else nullcontext():
        return likelihood.log_likelihood(model, observables)


def _read(model: Model, data: str | Path | None) -> pd.DataFrame:
    path = None if data is None else Path(data).expanduser()
    if path and path.suffix.lower() not in (".m", ".mat") and not model.file.command(*_NAME_DATA):
        return read_observables(path, model.observables)
    from prism.recipes import datafile  # slow to import

    datafile.note_unused_sample(model, path)
    if path and not datafile.needs_dynares_reader(model, path):
        return read_observables(path, model.observables)
    start = dynares_start(model.file, model.calibration, model.overrides)
    if other := [name for name, value in start.items() if value != model.calibration[name]]:
        remark(f"Note: this is at the calibration. Dynare's estimation starts {listed(other)} elsewhere.")
    return datafile.file_dataset(model, path).observables


def identify(model: Model) -> Diagnosis:
    """Which estimated parameters the observables can tell apart, near the model's own values.

    Parameters:
        model: A model with observables and priors.

    Examples:
        >>> list(prism.identify(model).table)
        ['parameter', 'identified', 'independence', 'closest']
    """
    from prism.estimation import identification

    found = identification.identify(model)
    return Diagnosis(found.table, found.findings or ("Every estimated parameter is locally identified.",))


def check_fit(fit: "Fit") -> Diagnosis:
    """An economist's review of any estimated fit: a `table` of checks, and `notes` on those that fail.

    Parameters:
        fit: The coverage of its bands is checked too, if its model has a track record.

    Examples:
        >>> "parameters_at_bounds" in set(prism.check_fit(fit).table["check"])
        True
    """
    from prism.backtest.track_record import load_record
    from prism.checks.posterior import unchecked_moments
    from prism.checks.review import check_table, review
    from prism.settings import load_settings

    checks = review(
        fit.baseline, load_record(load_settings().home, fit.model), origin=fit.origin(fit.baseline.own)
    )
    failed = tuple(f"Failed: {check}" for check in checks if not check.holds)
    notes = failed or (f"All {len(checks)} checks that apply hold.",)
    return Diagnosis(check_table(checks), (*notes, *unchecked_moments(fit.baseline, checks)))


def convert_model(path: str | Path, parameters: str | Path | None = None) -> str:
    """An IRIS model file in Dynare's language, as `load_model` reads it.

    Parameters:
        path: The .model file.
        parameters: A CSV table of names and values; by default NAME_parameters.csv beside it.

    Examples:
        >>> "L_GDP_GAP(-1)" in prism.convert_model("projection/economy.model")
        True
    """
    file, table = Path(path).expanduser(), Path(parameters).expanduser() if parameters else None
    for each in filter(None, (file, table)):
        if not each.is_file():
            raise ModelFileError(f"There is no file {each}. Check the path.")
    text = iris_as_dynare(file, table)
    model_from_text(text, file.stem, f"{file.name}, once it is translated")  # raises with what is wrong
    return text
