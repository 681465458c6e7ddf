"""From a window of monthly changes to a quarter's value, as people read it."""

from dataclasses import dataclass

import numpy as np

from prism.numerics.arrays import Array
from prism.recipes.dataset import Dataset, ReportedVariable
from prism.recipes.fallbacks import indicators_of
from prism.recipes.monthly import Indicators
from prism.signals.nowcast.panel import Panel
from prism.signals.nowcast.window import QUARTER, QUARTER_BEFORE, Windows


@dataclass(frozen=True, eq=False)
class Aggregate:
    variable: ReportedVariable
    source: str
    indicators: Indicators

    @property
    def lowest(self) -> float:
        return self.indicators.lowest(self.variable)

    def values(self, windows: Windows, changes: Array) -> Array:
        """One for each window of `changes`, which are complete, in reporting units."""
        column = windows.names.index(self.source)
        if self.source in self.indicators.quarterly:
            return 100 * np.expm1(changes[:, QUARTER.stop - 1, column] / 25)
        # The changes are added up from the latest level that is known, forwards and backwards.
        summed, known = changes[:, :, column].cumsum(axis=1), windows.levels[:, :, column]
        latest = known.shape[1] - 1 - np.argmax(~np.isnan(known[:, ::-1]), axis=1, keepdims=True)
        levels = summed + np.take_along_axis(known, latest, 1) - np.take_along_axis(summed, latest, 1)
        in_logs = self.indicators.known[self.source].in_logs
        levels = np.exp(levels / 100) if in_logs else np.maximum(levels, self.lowest)
        weights = np.broadcast_to(~windows.skipped[:, :, column], levels.shape)
        now, before = (np.average(levels[:, q], 1, weights[:, q]) for q in (QUARTER, QUARTER_BEFORE))
        return 100 * ((now / before) ** 4 - 1) if self.variable.transform == "growth" else now


def find_aggregates(panel: Panel, data: Dataset) -> list[Aggregate]:
    """The reported variables, then the observables that only the model reads."""
    indicators = indicators_of(data)
    found = [(v, indicators.sources[v.name]) for v in data.reported if v.name in indicators.sources]
    return [Aggregate(*one, indicators) for one in (*found, *indicators.unreported(panel.levels, data))]
