"""Comparing models by their marginal likelihoods."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy.special import softmax

from prism.errors import EstimationError
from prism.estimation.posterior import Posterior


def compare_evidence(estimates: Mapping[str, tuple[Posterior, pd.DataFrame]]) -> pd.DataFrame:
    """Best first, with probabilities from equal prior odds. Each posterior comes with its observables."""
    (first, (_, data)), rows = next(iter(estimates.items())), []
    for name, (posterior, observables) in estimates.items():
        if not observables.sort_index(axis=1).equals(data.sort_index(axis=1)):
            raise EstimationError(
                f"{first} and {name} were estimated on different observables or quarters, so their marginal "
                "likelihoods cannot be compared. Estimate both on the same data."
            )
        rows.append((name, posterior.log_marginal_likelihood, posterior.log_marginal_likelihood_error))
    table = pd.DataFrame(rows, columns=["name", "log_marginal_likelihood", "error"])
    logs = table["log_marginal_likelihood"].to_numpy(dtype=float)
    table = table.assign(log_bayes_factor=logs - np.max(logs), probability=softmax(logs))
    return table.sort_values("probability", ascending=False, kind="stable", ignore_index=True)
