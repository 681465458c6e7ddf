"""The recipe of `outlook`: PRISM-II's, from 1984, with growth per member of the labour force."""

from dataclasses import replace

import pandas as pd

from prism.recipes import trends
from prism.recipes.library import prism2
from prism.recipes.publication import Publication
from prism.recipes.us.signals import NEWS_TRIALS, REGRESSIONS

# The pool takes the run's own posterior, so it adds no priors.
PUBLICATION = replace(
    prism2.PUBLICATION,
    added_priors={},
    regressions={"gdp_growth": 0.9, "inflation": 0.7, "unemployment": 0.9},
    equations=REGRESSIONS,
    market={"funds_rate": 0.3},
    widening={"inflation": 0.75, "funds_rate": 1.15},  # for 68% bands that cover as much, in the backtest
    news_trials=NEWS_TRIALS,
    changing_volatility=("inflation",),  # as Stock and Watson (2007) find
)


class Outlook(prism2.Prism2):
    KNOWN = prism2.OBSERVABLES | {
        one.name: one for one in prism2.growth_per_head("CLF16OV", trends.labour_force_growth)
    }
    START = pd.Period("1984Q1")  # since when policy has followed one rule

    @property
    def publication(self) -> Publication:
        return PUBLICATION


RECIPE = Outlook
