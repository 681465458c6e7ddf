"""Forecasters: an origin in, paths out. A run publishes `production`, and a backtest scores them all."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from prism.backtest.naive import Rule, autoregression, past_edge, random_walk
from prism.errors import DataError
from prism.forecasts.adjustment import above
from prism.forecasts.baseline import Baseline
from prism.forecasts.origin import Origin
from prism.forecasts.reporting import reported_paths
from prism.numerics.arrays import Array
from prism.quarters import quarter_of
from prism.recipes.dataset import ReportedVariable
from prism.recipes.us.surveys import TEALBOOK_IDS, survey_forecasts
from prism.signals.pool import smoothed_past
from prism.signals.var import PATHS, var_forecast

# By reported variable: (paths, quarters from the end of the data), in reporting units. One path has no bands.
Paths = dict[str, Array]


Forecaster = Callable[[Origin, pd.PeriodIndex], Paths]


def scored(reported: Sequence[ReportedVariable]) -> list[ReportedVariable]:
    return [variable for variable in reported if len(variable.history) and not variable.driver]


def of_model(choose: Callable[[Origin], Baseline]) -> Forecaster:
    def forecaster(origin: Origin, quarters: pd.PeriodIndex) -> Paths:
        baseline = choose(origin)
        return {
            v.name: reported_paths(baseline.projection(len(quarters)), v) for v in scored(baseline.reported)
        }

    return forecaster


def _var(with_nowcast: bool) -> Forecaster:
    def forecaster(origin: Origin, quarters: pd.PeriodIndex) -> Paths:
        own, nowcast = origin.own, origin.nowcast if with_nowcast else None
        try:
            var = var_forecast(own.data, origin.publication, len(quarters), nowcast, own.draws.seed)
        except DataError:  # too few quarters
            return {}
        included = (v for v in own.reported if v.model_variable in var.central)
        return {v.name: _floored(v, v.from_model(var.paths(v), quarters)) for v in included}

    return forecaster


def _of_rule(rule: Rule) -> Forecaster:
    def forecaster(origin: Origin, quarters: pd.PeriodIndex) -> Paths:
        half = np.random.default_rng([origin.own.draws.seed, 4]).standard_normal((PATHS // 2, len(quarters)))
        data, normals = origin.own.data, np.vstack([half, -half])
        return {
            v.name: _floored(v, past_edge(rule, v, data, quarters, normals))
            for v in scored(origin.own.reported)
        }

    return forecaster


def _of_table(choose: Callable[[Origin], pd.DataFrame]) -> Forecaster:
    return lambda origin, quarters: {
        n: one.reindex(quarters).to_numpy()[None] for n, one in choose(origin).items()
    }


def _with_survey(origin: Origin, quarters: pd.PeriodIndex) -> Paths:
    if origin.sources.survey.empty or not origin.publication.weights:
        return {}
    return of_model(lambda o: o.baseline(with_survey=True))(origin, quarters)


def _survey(origin: Origin, quarters: pd.PeriodIndex) -> Paths:
    """The survey of the origin's own quarter. It is NaN where that was not asked."""
    asked, tables = (
        quarter_of(origin.view.day),
        survey_forecasts(origin.view) if origin.publication.survey else {},
    )
    known = (v.name for v in scored(origin.own.reported) if v.name in tables)
    return {
        n: tables[n].reindex(index=[asked], columns=quarters.asi8 - asked.ordinal).to_numpy(float)
        for n in known
    }


def _tealbook(origin: Origin, quarters: pd.PeriodIndex) -> Paths:
    """The Federal Reserve staff's latest round, if it is of the origin's own quarter."""
    found, days = (
        origin.view.read(TEALBOOK_IDS.values() if origin.publication.survey else ()),
        quarters.start_time.date,
    )
    rounds = {v.name: found.get(TEALBOOK_IDS.get(v.name, "")) for v in origin.own.reported}
    return {
        name: np.array([[one.values.get(day, np.nan) for day in days]])
        for name, one in rounds.items()
        if one and quarter_of(one.last_seen) == quarter_of(origin.view.day)
    }


def _floored(variable: ReportedVariable, paths: Array) -> Array:
    """The floor narrows a linear rule's bands. It raises its mean only if that is below the floor."""
    return paths if variable.floor is None else above(np.array(variable.floor), paths)


FORECASTERS: dict[str, Forecaster] = {
    "production": of_model(Origin.baseline),
    "with_survey": _with_survey,
    "dsge": of_model(lambda origin: origin.own),
    "dsge_nowcast": of_model(lambda origin: origin.informed(origin.own)),
    "dsge_with_errors": of_model(lambda origin: origin.variant),
    "bvar": _var(with_nowcast=False),
    "bvar_nowcast": _var(with_nowcast=True),
    "regressions": _of_table(lambda origin: origin.sources.regressions.means),
    "market": _of_table(lambda origin: origin.sources.market),
    "ar": _of_rule(autoregression),
    "random_walk": _of_rule(random_walk),
    "smoothed_past": lambda o, quarters: {
        v.name: np.full((1, len(quarters)), smoothed_past(v)) for v in scored(o.own.reported)
    },
    "spf": _survey,
    "tealbook": _tealbook,
}
