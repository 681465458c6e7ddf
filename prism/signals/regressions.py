"""Direct forecasts from leading indicators: for each horizon, a ridge regression of the gap to a base."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from prism.errors import in_sentence, listed
from prism.estimation.episodes import PANDEMIC, episode_numbers
from prism.numerics.arrays import Array
from prism.recipes.dataset import Dataset, ReportedVariable
from prism.recipes.indicators import Predictor, Regression
from prism.recipes.inputs import Inputs
from prism.recipes.monthly import Indicators
from prism.signals.predictors import by_quarter, monthly_values
from prism.signals.var import FIRST_QUARTER

START = pd.Period("1972Q1")  # the recessions before 1984 are most of those that there are to learn from
EARLY_WEIGHT = 0.5  # of the more volatile quarters before the VAR's sample
FEWEST_QUARTERS = 48
_FARTHEST = 4  # standard deviations, beyond which a predictor is not extrapolated
_LONGEST_GAP = 2


@dataclass(frozen=True, eq=False)
class Regressions:
    """Each table has a row a quarter and a column a reported variable, in reporting units."""

    means: pd.DataFrame
    indicators: dict[str, pd.DataFrame]  # by series: what its distance from its usual value adds to them
    lacking: tuple[str, ...] = ()  # series that are missing, short or out of date
    dropped: tuple[str, ...] = ()  # the labels of the variables that have no regression

    def note(self, indicators: Indicators, name_series: bool) -> str:
        parts, known = [], indicators.known
        if self.lacking and name_series:
            labels = {name: known[name].label if name in known else name for name in self.lacking}
            names = listed([n if text == n else f"{in_sentence(text)} ({n})" for n, text in labels.items()])
            parts.append(
                f"The forecast does without these leading indicators, which are missing, short or out of "
                f"date: {names}."
            )
        if self.dropped:
            names = listed([in_sentence(label) for label in self.dropped])
            parts.append(f"There is no regression for {names}, so the pool's other members have its weight.")
        return " ".join([*parts, f"{indicators.ADVICE} the series."]) if parts else ""


class _Direct(NamedTuple):
    mean: float
    parts: Array  # of it, by predictor


def regression_forecasts(
    inputs: Inputs, monthly: pd.DataFrame, data: Dataset, equations: Mapping[str, Regression], quarters: int
) -> Regressions:
    """Of the observables that have an equation and enough data."""
    if monthly.size:
        monthly = monthly.interpolate(limit=_LONGEST_GAP, limit_area="inside")
    last = data.last_quarter
    ahead = pd.period_range(last + 1, periods=quarters)
    means, lacking, dropped = pd.DataFrame(index=ahead), set[str](), []
    parts: dict[str, dict[str, Array]] = {}
    for variable in (v for v in data.reported if v.model_variable in equations):
        equation, found = equations[variable.model_variable], {}
        for predictor in equation.predictors:
            values = monthly_values(predictor, monthly, last)
            if values is not None and values.count() >= 3 * (FEWEST_QUARTERS + quarters):
                found[predictor] = values
            else:
                lacking.update([name for name in predictor.needs if name not in monthly] or predictor.needs)
        history = _history(variable, equation, inputs, monthly, last)
        if (made := _horizons(history, equation, found, monthly, ahead)) is None:
            dropped.append(variable.label)
            continue
        means[variable.name] = [each.mean for each in made]
        for column, predictor in enumerate(found):
            own = parts.setdefault(predictor.series, {})
            own[variable.name] = own.get(variable.name, 0) + np.array([each.parts[column] for each in made])
    indicators = {series: pd.DataFrame(own, ahead) for series, own in parts.items()}
    return Regressions(means, indicators, tuple(sorted(lacking)), tuple(dropped))


def ridge(X: Array, y: Array, weights: Array, penalty: float) -> tuple[Array, Array, Array]:
    """The predictors' weighted means and standard deviations, and the slopes on their standardised values."""
    weights = weights / weights.sum()
    centre = weights @ X
    sizes = np.sqrt(np.maximum(weights @ (X - centre) ** 2, 1e-12))
    Z = (X - centre) / sizes
    slopes = np.linalg.solve((Z.T * weights) @ Z + penalty * np.eye(len(sizes)), (Z.T * weights) @ y)
    return centre, sizes, slopes.astype(float)


def _history(
    variable: ReportedVariable, equation: Regression, inputs: Inputs, monthly: pd.DataFrame, last: pd.Period
) -> pd.Series:
    earlier = variable.history
    if variable.transform != "growth" and equation.series in monthly:
        earlier = monthly[equation.series].groupby(monthly.index.asfreq("Q")).mean()
    elif variable.transform == "growth" and inputs.has(equation.series):
        levels = inputs.quarterly(equation.series)
        earlier = 100 * np.expm1(4 * np.log(levels.where(levels > 0)).diff())
    both = variable.history.combine_first(earlier.loc[: variable.history.index[0]])
    return both.reindex(pd.period_range(START - 2, last))


def _horizons(
    history: pd.Series,
    equation: Regression,
    predictors: Mapping[Predictor, pd.Series],
    monthly: pd.DataFrame,
    ahead: pd.PeriodIndex,
) -> list[_Direct] | None:
    dates, last, own = history.index, history.index[-1], []
    usual, latest = episode_numbers(dates, PANDEMIC) == 0, None
    if equation.gain:
        # Inflation's trend must follow 2021, which was no swing.
        kept = episode_numbers(dates, PANDEMIC if equation.noise is None else PANDEMIC[:4]) == 0
        base = history[kept].ewm(alpha=equation.gain).mean().reindex(dates).ffill()
    elif (latest := monthly_values(Predictor(equation.series, "level", averaged=2), monthly, last)) is None:
        return None
    if equation.noise is not None:
        gap = history.rolling(4).mean() - base
        own = [gap - gap.clip(-equation.noise, equation.noise)]
    if len(predictors) + len(own) < equation.fewest:
        return None
    counted = usual & (episode_numbers(dates + 1, PANDEMIC) == 0) & (dates >= START)
    weights, made = np.where(dates < FIRST_QUARTER, EARLY_WEIGHT, 1.0) * counted, []
    outcomes = np.r_[history.where(usual), np.full(len(ahead), np.nan)]
    for step, target in enumerate(ahead, start=1):
        if step == 1 or (monthly.size and monthly.index[-1] > (target - 1).asfreq("M")):
            columns = [*(by_quarter(values, last, target) for values in predictors.values()), *own]
            X = np.column_stack([column.reindex(dates) for column in columns])
            level = (base if latest is None else by_quarter(latest, last, target)).reindex(dates).to_numpy()
        y = outcomes[step : step + len(dates)] - level
        if (rows := counted & np.isfinite(X).all(axis=1) & np.isfinite(y)).sum() < FEWEST_QUARTERS:
            return None
        centre, sizes, slopes = ridge(X[rows], y[rows], weights[rows], equation.penalty)
        parts = np.clip((X[-1] - centre) / sizes, -_FARTHEST, _FARTHEST) * slopes
        constant = np.average(y[rows], weights=weights[rows]) if equation.noise is None else 0.0
        made.append(_Direct(level[-1] + constant + parts.sum(), parts))
    return made if np.isfinite([each.mean for each in made]).all() else None
