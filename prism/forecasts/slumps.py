"""A recession regime: in some paths a slump begins, whose shocks cut growth and jobs for several quarters.

Every path gives back the slumps' average, so the mean forecast stays where the signals put it. What changes
is the shape of the risks: most paths are calm, and a few have both falling output and rising unemployment.
"""

from dataclasses import dataclass

import numpy as np

from prism.numerics.arrays import Array

_YEAR = 4


@dataclass(frozen=True, eq=False)
class Slumps:
    first: int  # the number of the forecast's first quarter in which one can begin
    shocks: Array  # (quarters, disturbances), from the quarter in which one begins
    chances: Array  # that one begins in each year. The last holds from then on
    # The part of the quarter before `first` that is not published. A slump that begins in it shows later.
    unseen: float = 0.0

    def draw(self, rng: np.random.Generator, paths: int, quarters: int) -> Array:
        """(paths, quarters, disturbances), with a mean of zero over the paths."""
        onsets = np.zeros((paths, quarters + _YEAR))
        for year, first in enumerate(range(0, quarters, _YEAR)):
            chance = self.chances[min(year, len(self.chances) - 1)]
            # At a constant hazard, and stratified, so that the share of paths with a slump is exact.
            uniforms = (rng.permutation(paths) + 0.5) / paths
            waits = _YEAR * np.log1p(-uniforms) / np.log1p(-chance) - self.unseen * (year == 0)
            hit = np.flatnonzero(waits < _YEAR)
            onsets[hit, first + waits[hit].clip(min=0).astype(int)] = 1
        onsets = (onsets - onsets.mean(axis=0))[:, :quarters]
        drawn = np.zeros((paths, quarters, self.shocks.shape[1]))
        for age, shocks in enumerate(self.shocks[:quarters]):
            drawn[:, age:] += onsets[:, : quarters - age, None] * shocks
        return drawn
