"""Data under the model's own labels, and in logs where it observes logs."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from prism.errors import DataError
from prism.models.drivers import with_optional
from prism.models.language.estimation_command import filtering
from prism.models.logs import removed_means, with_logs
from prism.models.model import Model
from prism.recipes.dataset import Dataset, ReportedVariable
from prism.recipes.report import Shown, with_report


def for_model(
    model: Model, data: Dataset, report: Mapping[str, Shown] | None = None, keep_all: bool = False
) -> Dataset:
    """A variable that the recipe gives no label goes by its long name in the model file."""
    data = replace(data, observables=with_optional(model, data.observables))
    named = (
        replace(r, label=model.label(r.label)) if r.label == r.model_variable else r for r in data.reported
    )
    data = without_means(model, _as_observed(model, replace(data, reported=tuple(named))))
    return with_report(model, data, report, keep_all)


def without_means(model: Model, data: Dataset) -> Dataset:
    """With `prefilter` the model explains the data less their means, which forecasts get back."""
    if not filtering(model.file).prefilter:
        return data
    data = _as_observed(model, data) if model.file.logs.keys() - set(data.observables) else data
    values = data.observables.filter(model.observables)
    means = pd.Series(removed_means(model, values.to_numpy(float)), values.columns)
    if np.allclose(means, 0, atol=1e-12):
        return data

    def with_mean(variable: ReportedVariable) -> ReportedVariable:
        offset = pd.Series(0.0, values.index[:1]) if variable.offset is None else variable.offset
        return replace(variable, offset=offset + variable.scale * means.get(variable.model_variable, 0.0))

    observables = data.observables.assign(**dict((values - means).items()))
    return replace(data, observables=observables, reported=tuple(map(with_mean, data.reported)))


def _as_observed(model: Model, data: Dataset) -> Dataset:
    """Under estimation(loglinear) the model explains the logs, and the briefing shows what was given."""
    log_of = {name: log for log, name in model.file.logs.items()}
    if not log_of:
        return data

    def through_log(variable: ReportedVariable) -> ReportedVariable:
        linked = replace(variable, model_variable=log_of[variable.model_variable])
        if "logdata" in (model.file.estimation or {}):
            return linked
        if variable.transform != "level" or variable.offset is not None or variable.scale <= 0:
            raise DataError(
                f"The recipe transforms '{variable.name}', and `loglinear` would take the log of the result. "
                "Add the option `logdata` to the model's estimation command."
            )
        shift = pd.Series(100 * math.log(variable.scale), data.observables.index[:1])
        return replace(linked, transform="log_level", scale=100.0, offset=shift)

    reported = tuple(map(through_log, data.reported))
    return replace(data, observables=with_logs(model, data.observables), reported=reported)
