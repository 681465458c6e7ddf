"""Imported once by the server that test processes are forked from, so that none waits for compiled code."""

from prism.estimation.estimate import estimate_posterior
from prism.estimation.options import EstimationOptions
from prism.fit import Fit
from prism.models.loading import model_from_text
from prism.scheduler import tick  # noqa: F401
from tests.datasets import sample_dataset
from tests.small_economy import MODEL

_model = model_from_text(MODEL)
_data = sample_dataset(_model.observables, "2017Q1")
_posterior = estimate_posterior(_model, _data.observables, options=EstimationOptions(quick=True, workers=1))
Fit(_model, _data, _posterior).decomposition()
