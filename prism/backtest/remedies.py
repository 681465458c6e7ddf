"""Changes to a model, or to its data, that might improve its forecasts. Its file stays as it is."""

from dataclasses import replace

import numpy as np
import pandas as pd

from prism.backtest.forecasters import Forecaster, of_model
from prism.backtest.naive import autoregression
from prism.estimation.episodes import PANDEMIC, episode_numbers
from prism.forecasts.baseline import Baseline
from prism.forecasts.origin import Origin
from prism.forecasts.variant import refit
from prism.recipes.dataset import ReportedVariable
from prism.recipes.publication import Remedy
from prism.recipes.trends import HP_SMOOTHING

_EXTENSION = 40  # quarters


def remedied(remedy: Remedy) -> Forecaster:
    return of_model(
        lambda o: o.informed(refit(o.own, remedy.priors)) if remedy.priors else _detrended(o, remedy)
    )


def _detrended(origin: Origin, remedy: Remedy) -> Baseline:
    """The trends are taken out of the observables and added to the forecast. The draws stay as they are."""
    own, nowcast, observables = origin.own, origin.nowcast, origin.own.data.observables
    if remedy.end_point:
        trends = end_point_shift(observables[remedy.end_point].dropna()).to_frame()
    else:
        values = observables[remedy.drifting[0]].where(episode_numbers(observables.index, PANDEMIC) == 0)
        drift = values.ewm(alpha=remedy.gain, ignore_na=True).mean() - own.model.values[remedy.drifting[0]]
        trends = pd.DataFrame(dict.fromkeys(remedy.drifting, drift))
    trends = trends.reindex_like(observables).ffill().fillna(0)
    reported = tuple(_with_trend(v, trends[v.model_variable]) for v in own.data.reported)
    detrended = own.but(data=replace(own.data, observables=observables - trends, reported=reported))
    shifted = nowcast and replace(nowcast, values=nowcast.values - trends.iloc[-1])
    return replace(origin, nowcast=shifted).informed(detrended)


def _with_trend(variable: ReportedVariable, trend: pd.Series) -> ReportedVariable:
    return replace(variable, offset=variable.offsets(trend.index) + variable.scale * trend)


def end_point_shift(cycle: pd.Series) -> pd.Series:
    """How the HP trend moves if the cycle is taken to die away as it usually does, and not at once.

    The filter is linear, and unmoved by data that continue its trend. So only the cycle's forecast counts.
    """
    from statsmodels.tsa.filters.hp_filter import hpfilter

    ahead = pd.period_range(cycle.index[-1] + 1, periods=_EXTENSION)
    forecast = autoregression(ReportedVariable("", "", "", "", cycle), ahead, np.zeros((1, _EXTENSION)))[0]
    shift = hpfilter(np.r_[np.zeros(len(cycle)), forecast], HP_SMOOTHING)[1]
    return pd.Series(shift[: len(cycle)], cycle.index, name=cycle.name)
