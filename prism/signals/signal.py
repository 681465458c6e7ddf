"""Signals: what sources other than the model say of the quarters after its data."""

from dataclasses import dataclass, field
from datetime import date

import pandas as pd

from prism.recipes.dataset import SeriesUsed
from prism.recipes.publication import Slump
from prism.signals.nowcast.model import NowcastModel
from prism.signals.nowcast.results import NoisyObservations

SOURCES = {
    "nowcast": "Nowcast",
    "regressions": "Regressions' trends",
    "var": "Vector autoregression",
    "smoothed_past": "Smoothed past",
    "market": "Market path",
    "survey": "Professional forecasters",
    "model_with_errors": "The model with measurement errors",
}


@dataclass(frozen=True, eq=False)
class Signal:
    """One source's forecast. Each table has a row a quarter, and a column a reported variable."""

    source: str  # a key of SOURCES
    values: pd.DataFrame  # in reporting units
    weights: pd.DataFrame  # in the pool; the model has what the sources leave
    indicators: dict[str, pd.DataFrame] = field(default_factory=dict)  # by series: its part of `values`


@dataclass(frozen=True, eq=False)
class Signals:
    nowcast: NoisyObservations | None = None
    # The model reads these pools in turn. What a pool does not name responds freely to it.
    pools: tuple[tuple[Signal, ...], ...] = ()
    # For each of the first pools, the observables whose nowcast it knows. Other news is added to it.
    aware_of: tuple[tuple[str, ...], ...] = ()
    noise: float = 0.0  # a pool's variance, over that of the model's own forecast
    widening: pd.DataFrame | None = None  # of the bands: a row a quarter, and a column a reported variable
    notes: tuple[str, ...] = ()
    lacks_indicators: bool = False  # whether the regressions had fewer than they can use
    # The groups of shocks that bring about the pools of activity. Without any, all ordinary shocks do.
    activity_shocks: tuple[str, ...] = ()
    slump: Slump | None = None

    @property
    def sources(self) -> list[str]:
        named = {signal.source for pool in self.pools for signal in pool}
        return [name for name in SOURCES if name in named or (name == "nowcast" and self.nowcast)]


@dataclass(frozen=True, eq=False)
class SignalInputs:
    """What a run's signals were made from, so that they can be made again."""

    day: date
    series: tuple[SeriesUsed, ...]
    nowcast_model: NowcastModel | None = None
    estimated: bool = False  # whether that was estimated on these series, and not taken from an earlier day


NO_SIGNALS = Signals()
