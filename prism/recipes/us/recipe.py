"""A recipe of US data: its standards, its recessions, and the monthly series that run ahead of GDP."""

from dataclasses import replace
from typing import ClassVar

import pandas as pd

from prism.ingestion.series import has_months
from prism.recipes.dataset import Dataset
from prism.recipes.edge import Form, RaggedEdge, ragged_edge
from prism.recipes.inputs import Inputs
from prism.recipes.recipe import Recipe
from prism.recipes.standards import Standards
from prism.recipes.trends import AT_BOUND_BELOW
from prism.recipes.us.drivers import later_values
from prism.recipes.us.nowcast import POLICY_RATE, SOURCES
from prism.recipes.us.releases import release_of
from prism.recipes.us.standards import RECESSIONS, STANDARDS


class UsRecipe(Recipe):
    HIDES_BOUND: ClassVar[bool] = False  # whether the model is not shown a funds rate at its lower bound

    @property
    def drivers(self) -> list[str]:
        """The model's variables that `prism.recipes.us.drivers` reports."""
        return []

    @property
    def is_us(self) -> bool:
        return True

    @property
    def standards(self) -> Standards:
        return STANDARDS

    @property
    def recessions(self) -> str:
        return RECESSIONS

    def release_of(self, series_id: str) -> str:
        return release_of(series_id)

    def edge(self, data: Inputs, dataset: Dataset) -> RaggedEdge:
        quarterly: dict[str, pd.Series] = {}
        monthly: dict[str, tuple[pd.Series, Form]] = {}
        for variable in dataset.reported:
            if data.has(source := SOURCES.get(variable.name, "")):
                means, grows = data.quarterly(source), variable.transform == "growth"
                quarterly[variable.name] = 100 * ((means / means.shift()) ** 4 - 1) if grows else means
                if has_months(data.used[source].values):
                    monthly[variable.name] = data.monthly(source), "growth" if grows else "level"
        for name, whole, months in later_values(data, self.drivers):
            quarterly[name], monthly[name] = whole, months
        edge = ragged_edge(dataset.last_quarter, quarterly, monthly)
        if self.HIDES_BOUND and POLICY_RATE in edge.values:
            return replace(edge, at_bound=tuple(edge.values.index[edge.values[POLICY_RATE] < AT_BOUND_BELOW]))
        return edge
