"""From a window of monthly changes to a quarter's value, as people read it."""

from dataclasses import dataclass

import numpy as np

from prism.ingestion.indicators import MONTHLY
from prism.numerics.arrays import Array
from prism.recipes.dataset import Dataset, ReportedVariable
from prism.recipes.us.nowcast import QUARTERLY, SOURCES, unreported
from prism.recipes.us.prices import HEADLINE, INDEXES
from prism.signals.nowcast.panel import Panel
from prism.signals.nowcast.window import QUARTER, QUARTER_BEFORE, Windows


@dataclass(frozen=True, eq=False)
class Aggregate:
    variable: ReportedVariable
    source: str

    def values(self, windows: Windows, changes: Array) -> Array:
        """One for each window of `changes`, which are complete, in reporting units."""
        column = windows.names.index(self.source)
        if self.source in QUARTERLY:
            return 100 * np.expm1(changes[:, QUARTER.stop - 1, column] / 25)
        # The changes are added up from the latest level that is known, forwards and backwards.
        summed, known = changes[:, :, column].cumsum(axis=1), windows.levels[:, :, column]
        latest = known.shape[1] - 1 - np.argmax(~np.isnan(known[:, ::-1]), axis=1, keepdims=True)
        levels = summed + np.take_along_axis(known, latest, 1) - np.take_along_axis(summed, latest, 1)
        levels = np.exp(levels / 100) if MONTHLY[self.source].in_logs else np.maximum(levels, 0)
        weights = np.broadcast_to(~windows.skipped[:, :, column], levels.shape)
        now, before = (np.average(levels[:, q], 1, weights[:, q]) for q in (QUARTER, QUARTER_BEFORE))
        return 100 * ((now / before) ** 4 - 1) if self.variable.transform == "growth" else now


def find_aggregates(panel: Panel, data: Dataset) -> list[Aggregate]:
    """The reported variables, then the observables that only the model reads."""
    variables = [v for v in data.reported if v.name in SOURCES]
    reported = {v.model_variable for v in data.reported}  # a recipe that reports one has its own meaning
    variables += [v for v in unreported(panel.levels, data) if v.model_variable not in reported]
    found = [Aggregate(v, SOURCES[v.name]) for v in variables]
    if HEADLINE in panel.levels:
        own = INDEXES[HEADLINE]
        found.append(Aggregate(next((v for v in data.reported if v.name == own.name), own), HEADLINE))
    return found
