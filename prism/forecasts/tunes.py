"""Tunes: what the staff say that a variable was, as more observations for the smoother."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from prism.filters.sample import Sample, make_sample


@dataclass(frozen=True)
class Tune:
    """In the model's units."""

    variable: str
    quarter: pd.Period
    value: float
    noise: float = 0.0  # its standard deviation


def tuned_variables(tunes: Sequence[Tune]) -> list[str]:
    return list(dict.fromkeys(tune.variable for tune in tunes))


def with_tunes(sample: Sample, quarters: pd.Index, tunes: Sequence[Tune]) -> Sample:
    """With a column for each tuned variable, after the observables."""
    if not tunes:
        return sample
    names, lengths = tuned_variables(tunes), np.diff(sample.starts)
    values, noise = np.full((len(quarters), len(names)), np.nan), np.zeros((len(quarters), len(names)))
    for tune in tunes:
        cell = quarters.get_loc(tune.quarter), names.index(tune.variable)
        values[cell], noise[cell] = tune.value, tune.noise**2
    noise = np.hstack([np.repeat(sample.noise, lengths, axis=0), noise])
    return make_sample(np.hstack([sample.values, values]), np.repeat(sample.episodes, lengths), noise)


def without_cells(sample: Sample, cells: np.ndarray) -> Sample:
    lengths = np.diff(sample.starts)
    episodes, noise = np.repeat(sample.episodes, lengths), np.repeat(sample.noise, lengths, axis=0)
    return make_sample(np.where(cells, np.nan, sample.values), episodes, noise)
