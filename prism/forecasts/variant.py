"""The model as the pool uses it: estimated again, with the priors that its recipe adds."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy.optimize import minimize

from prism.errors import EstimationError
from prism.estimation.episodes import episodes_drawn
from prism.estimation.estimate import posterior_parts
from prism.estimation.target import Target
from prism.forecasts.baseline import Baseline
from prism.forecasts.draws import Draws
from prism.models.loading import model_from_text
from prism.models.model import Model
from prism.numerics.arrays import Array

DRAWS = 100  # a median needs few
_SLOPE_STEP = 1e-4
_OPTIMISER = {"maxcor": 40, "maxfun": 150, "ftol": 2e-6}


def refit(own: Baseline, priors: Mapping[str, str]) -> Baseline:
    """With these parameters estimated too, unless they already are or have been set: at the mode alone."""
    plain, few = own.model, own.draws.thinned(DRAWS)
    lines = [line for name, line in priors.items() if name not in {*plain.file.priors, *plain.overrides}]
    if not lines:
        return Baseline(few, own.data)
    text = "\n".join([plain.source, "estimated_params;", *lines, "end;\n"])
    model = model_from_text(text, plain.name).with_parameters(plain.overrides)
    mode = nearest_mode(model, own.data.observables, few.values)
    return Baseline(Draws(model, pd.DataFrame([mode] * DRAWS, range(DRAWS)), few.seed), own.data)


def nearest_mode(model: Model, observables: pd.DataFrame, draws: pd.DataFrame) -> pd.Series:
    """A rough search from the best of a kindred model's draws, whose spread gives the steps their scale."""
    priors, likelihood = posterior_parts(model, observables, scale_pandemic=bool(episodes_drawn(draws)))
    target = Target(priors, likelihood)
    values = pd.DataFrame([{prior.name: prior.initial for prior in priors}] * len(draws))
    values[list(draws)] = draws.to_numpy()
    points = target.points(values.to_numpy())
    log_posteriors = target.evaluate(points)[1]
    if not np.isfinite(log_posteriors.max()):
        raise EstimationError(f"With them, {model.name} has no likelihood at any of its draws.")
    middle = np.column_stack([prior.quantiles(np.array([0.45, 0.55])) for prior in priors])
    spread = np.ptp(target.points(middle), axis=0)  # for the parameters that are new
    start, sizes = (
        points[log_posteriors.argmax()],
        np.where(points.std(axis=0) > 1e-9, points.std(axis=0), spread),
    )
    offsets = _SLOPE_STEP * np.vstack([np.zeros(len(start)), np.eye(len(start))])

    def cost(steps: Array) -> tuple[float, Array]:
        logs = target.evaluate(start + sizes * (steps + offsets))[1]
        if not np.isfinite(logs).all():
            return 1e3 - log_posteriors.max(), np.zeros(len(start))
        return -logs[0], (logs[0] - logs[1:]) / _SLOPE_STEP

    found = minimize(cost, np.zeros(len(start)), jac=True, method="L-BFGS-B", options=_OPTIMISER)
    return pd.Series(target.values(start + sizes * found.x[None])[0], target.names)
