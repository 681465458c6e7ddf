"""From a model's own baseline to the published one. Runs, their checks and backtests share this step."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from prism.errors import EstimationError
from prism.forecasts.baseline import Baseline
from prism.forecasts.reporting import reported_paths
from prism.ingestion.view import View
from prism.recipes.publication import Publication
from prism.recipes.recipe import Recipe
from prism.signals.nowcast.estimate import nowcast
from prism.signals.nowcast.model import NowcastModel, estimate_model
from prism.signals.nowcast.results import NoisyObservations
from prism.signals.pool import pooled_signals
from prism.signals.signal import Signals
from prism.signals.sources import Sources


@dataclass(frozen=True, eq=False)
class Origin:
    view: View
    own: Baseline
    publication: Publication
    nowcast: NoisyObservations | None = None
    nowcast_model: NowcastModel | None = None  # that gave the nowcast
    with_survey: bool = False
    recipe: Recipe | None = None  # to read the ragged edge of another view

    @cached_property
    def sources(self) -> Sources:
        return Sources(self.view, self.own.data, self.publication, self.nowcast, self.own.draws.seed)

    @cached_property
    def variant(self) -> Baseline:
        """The model as estimated with the priors that the recipe adds, and told the nowcast."""
        from prism.forecasts.variant import refit  # the estimator is slow to import

        return self.informed(refit(self.own, self.publication.added_priors))

    def with_nowcast(self, model: NowcastModel | None = None) -> "Origin":
        """Without a `model`, the nowcast's parameters are estimated too."""
        indicators, data = self.publication.indicators, self.own.data
        monthly = indicators.frame(self.view.read(indicators.series_ids).get)
        made = nowcast(monthly, data, model := model or estimate_model(monthly, data), self.view.day)
        return replace(self, nowcast=None if made.table.empty else made.observations, nowcast_model=model)

    def seeing(self, view: View) -> "Origin":
        """On later monthly data, with the same sample and the same parameters."""
        data = self.own.data
        if self.recipe is not None:
            data = replace(data, edge=self.recipe.edge(self.recipe.inputs(view), data))
        return replace(self, view=view, own=self.own.but(data=data)).with_nowcast(self.nowcast_model)

    def informed(self, baseline: Baseline) -> Baseline:
        return baseline.but(signals=Signals(self.nowcast)) if self.nowcast else baseline

    def baseline(self, with_survey: bool | None = None) -> Baseline:
        """What is published: the model, once it has read every signal that the recipe has."""
        medians, notes = None, []
        if self.publication.added_priors and self.publication.weights:
            try:
                paths = self.variant.projection(len(self.sources.quarters))
                medians = pd.DataFrame(
                    {v.name: np.median(reported_paths(paths, v), axis=0) for v in self.own.reported}
                )
            except EstimationError as error:
                notes.append(f"The pool uses the model without added measurement errors. {error}")
        signals = pooled_signals(
            self.sources, self.with_survey if with_survey is None else with_survey, medians
        )
        if not (signals.sources or signals.notes or signals.slump or signals.widening is not None):
            return self.own
        return self.own.but(signals=replace(signals, notes=(*signals.notes, *notes)))
