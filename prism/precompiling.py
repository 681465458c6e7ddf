"""A second process that compiles what a run is about to need, while the run compiles the solver.

Machine code is the same for every model, so a toy one serves. The run takes it from the shared cache, and
compiles for itself whatever is not there.
"""

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

import numpy as np
import pandas as pd

from prism.aside import python_module
from prism.estimation.choice import wants_gradient
from prism.estimation.options import EstimationOptions
from prism.filters import kalman, score
from prism.filters.sample import make_sample
from prism.forecasts import paths
from prism.forecasts.baseline import Baseline
from prism.forecasts.draws import Draws
from prism.models.loading import model_from_text
from prism.models.model import Model
from prism.numerics.compiling import awaits_compiling
from prism.numerics.threads import available_cores
from prism.recipes.dataset import Dataset

_TOY = """
var y; varexo e; parameters rho; rho = 0.5;
model(linear); y = rho*y(-1) + e; end;
shocks; var e; stderr 1; end;
varobs y;
"""


@contextmanager
def compiling_ahead(model: Model, options: EstimationOptions) -> Iterator[None]:
    """Does nothing with one core, or once the cache is full."""
    gradient = wants_gradient(options.sampler, len(model.file.priors), options.quick)
    kernels: list[Callable[..., object]] = [kalman.log_likelihood, paths.simulate_each]
    kernels += [score.score] if gradient else []
    with ExitStack() as stack:
        if min(options.workers or 2, available_cores()) > 1 and any(map(awaits_compiling, kernels)):
            stack.enter_context(python_module(__name__, *["gradient"] * gradient))
        yield


def precompile(gradient: bool) -> None:
    """In the order in which a run needs them."""
    system, mean, scales = np.full((2, 2), 0.5), np.zeros(1), np.ones((1, 1))
    filtered = (system, mean, make_sample(np.ones((4, 1))), scales, kalman.TOLERANCE)
    kalman.log_likelihood(*filtered)
    if gradient:
        score.score(*filtered, np.zeros(system.shape), np.zeros(mean.shape), np.zeros(scales.shape))
    model = model_from_text(_TOY, "toy")
    observables = pd.DataFrame({"y": 1.0}, pd.period_range("2000Q1", periods=4, freq="Q"))
    Baseline(Draws.of(model, None, 2), Dataset.from_frame(observables)).forecast()


if __name__ == "__main__":
    precompile("gradient" in sys.argv[1:])
