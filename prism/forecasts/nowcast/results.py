"""A nowcast, for people and for the model."""

from dataclasses import dataclass

import pandas as pd

from prism.ingestion.dataset import ReportedVariable


@dataclass(frozen=True, eq=False)
class NoisyObservations:
    """The model's observables in the quarters that follow its data. NaN is not estimated."""

    values: pd.DataFrame
    variances: pd.DataFrame
    # By quarter, in percent: a policy rate at its lower bound, which the model is not shown.
    rates_at_bound: pd.Series


@dataclass(frozen=True, eq=False)
class Nowcast:
    table: pd.DataFrame  # variable, quarter (Period), mean, p05, p95, in reporting units
    variables: tuple[ReportedVariable, ...]
    observations: NoisyObservations
    notes: tuple[str, ...]
