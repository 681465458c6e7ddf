"""The recipe of `outlook`: PRISM-II's, from 1984, with growth per member of the labour force and drivers."""

from collections.abc import Collection
from dataclasses import replace
from functools import partial
from pathlib import Path

import pandas as pd

from prism.models.drivers import driver_shocks
from prism.recipes import trends
from prism.recipes.dataset import Dataset, ReportedVariable
from prism.recipes.inputs import Inputs
from prism.recipes.library import prism2
from prism.recipes.publication import Publication, Slump
from prism.recipes.standards import Standards
from prism.recipes.us.drivers import DRIVERS, SERIES, TARGET_A_QUARTER, reported_drivers, usual_drivers
from prism.recipes.us.signals import NEWS_TRIALS, REGRESSIONS
from prism.recipes.us.standards import STANDARDS, WITH_DRIVERS

# The pool takes the run's own posterior, so it adds no priors.
PUBLICATION = replace(
    prism2.PUBLICATION,
    added_priors={},
    regressions={"gdp_growth": 0.9, "inflation": 0.7, "unemployment": 0.9},
    equations=REGRESSIONS,
    market={"funds_rate": 0.6},
    weights={**prism2.PUBLICATION.weights, "funds_rate": (0.1, 0.9, 0.0)},
    # For 68% bands that cover about as much, in the backtest.
    widening={"gdp_growth": 0.93, "inflation": 0.7, "unemployment": 1.15, "funds_rate": 1.25},
    trends={"inflation": "expectations"},
    informed_by={"inflation": ("oil", "headline"), "funds_rate": ("yield_10y",)},
    activity_shocks=("Demand", "Technology"),  # leading indicators of a slump are no news of higher costs
    rate_read_again=0.3,
    news_trials=NEWS_TRIALS,
    changing_volatility=("inflation",),  # as Stock and Watson (2007) find
    # As in the typical postwar recession, of which there has been one in seven years.
    slump=Slump(
        growth=(-5.0, -5.0, -5.0),
        unemployment=(0.7, 1.5, 2.1),
        shocks=("Demand", "Labour market"),
        usual_chance=0.14,
        chance_per_point=0.5,
        calm=0.45,
    ),
)


class Outlook(prism2.Prism2):
    KNOWN = prism2.OBSERVABLES | {
        one.name: one for one in prism2.growth_per_head("CLF16OV", trends.labour_force_growth)
    }
    START = pd.Period("1984Q1")  # since when policy has followed one rule

    @property
    def series(self) -> Collection[str]:
        return list(dict.fromkeys([*super().series, *(SERIES if self.drivers else ())]))

    @property
    def drivers(self) -> list[str]:
        """A copy of the model from before it had drivers has none."""
        has = [*self.observables, *(driver_shocks(self.model) if self.model else ())]
        return [name for name in DRIVERS if name in has]

    @property
    def publication(self) -> Publication:
        return PUBLICATION

    @property
    def standards(self) -> Standards:
        return WITH_DRIVERS if self.drivers else STANDARDS

    def made_here(self) -> list[prism2.Observable]:
        bridged = prism2.growth_per_head("CLF16OV", partial(trends.labour_force_growth, bridged=True))
        changed = {one.name: one for one in bridged if "workforce" in self.drivers}
        return [changed.get(one.name, one) for one in super().made_here()]

    def require_known(self, others: Collection[str] = ()) -> None:
        super().require_known([*others, *DRIVERS])

    def completed(
        self, data: Inputs, frame: pd.DataFrame, shown: list[ReportedVariable]
    ) -> tuple[pd.DataFrame, list[ReportedVariable]]:
        added, quarters = reported_drivers(data, self.drivers), pd.PeriodIndex(frame.index)
        for variable in added:
            history = variable.history.reindex(quarters).to_numpy(float)
            frame[variable.model_variable] = variable.to_model(history, quarters)
        if "expectations" in self.drivers and "inflation" in frame:
            # The model has the trend of inflation itself, so it sees inflation against the target.
            frame["inflation"] += trends.trend_inflation(data) / 4 - TARGET_A_QUARTER
            target = pd.Series(TARGET_A_QUARTER, quarters[-1:])
            shown = [replace(v, offset=target) if v.model_variable == "inflation" else v for v in shown]
        return frame[list(self.observables)], [*shown, *added]

    def read_file(self, path: Path, end: pd.Period | None) -> Dataset:
        data = super().read_file(path, end)
        own = [variable for variable in data.reported if variable.name not in self.drivers]
        return replace(data, reported=(*own, *usual_drivers(dict(data.observables.items()), self.drivers)))


RECIPE = Outlook
