"""What each entry of a round does to the forecast, as the entries are added one after another."""

from collections.abc import Iterable

import pandas as pd

from prism.errors import ScenarioError
from prism.forecasts.baseline import Baseline
from prism.forecasts.judgement import Judgement
from prism.forecasts.reporting import reported_paths

_DRAWS = 100


def entry_effects(
    unjudged: Baseline, stages: Iterable[tuple[str, Judgement | None]]
) -> dict[str, pd.DataFrame]:
    """Each stage is an entry's label, and the judgement up to and with it. The means are of few draws."""

    def means(judgement: Judgement | None) -> pd.DataFrame:
        baseline = unjudged.but(judgement=judgement)
        paths = baseline.simulate(draws=_DRAWS)
        return pd.DataFrame(
            {v.name: reported_paths(paths, v).mean(axis=0) for v in baseline.reported}, paths.quarters
        )

    before, effects = means(None), dict[str, pd.DataFrame]()
    for label, judgement in stages:
        try:
            after = means(judgement)
        except ScenarioError:  # it can be met only together with a later entry, which gets its effect
            after = before
        effects[label], before = effects.get(label, 0) + after - before, after
    return effects
