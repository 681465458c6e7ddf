"""Whether the published forecast reacts to news as one economy would.

The data get one more month, in which nothing surprises, and the forecast is made again as a run makes it. A
reaction is the difference that a surprise in that month makes. At the lower bound policy cannot react, and
nothing is checked.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from prism.checks.check import Check
from prism.forecasts.baseline import Baseline
from prism.forecasts.origin import Origin
from prism.forecasts.plan import Plan
from prism.forecasts.reporting import reported_paths
from prism.ingestion.indicators import INDICATORS, LEADING
from prism.ingestion.view import View

DRAWS, QUARTERS = 12, 5
_DRIFT_MONTHS = 12


def reaction_checks(origin: Origin) -> Iterator[Check]:
    monthly = origin.sources.monthly
    trials = [t for t in origin.publication.news_trials if next(iter(t.moves)) in monthly]
    if not trials or origin.nowcast is None or len(origin.nowcast.rates_at_bound):
        return
    month = monthly[next(iter(trials[0].moves))].last_valid_index() + 1
    quiet = {name: _continued(monthly[name], month) for t in trials for name in t.moves if name in monthly}
    few = Baseline(origin.own.draws.thinned(DRAWS), origin.own.data)
    first = few.step(month.asfreq("Q"))

    def means(moves: Mapping[str, float]) -> dict[str | None, np.ndarray]:
        """Without the lower bound, whose effect depends on the day's level of rates."""
        view = _with_months(
            origin, {name: _moved(levels, month, moves.get(name, 0)) for name, levels in quiet.items()}
        )
        baseline = replace(origin, own=few).seeing(view).baseline()
        paths = baseline.simulate(Plan(lower_bound=False), first + QUARTERS)
        return {v.role: reported_paths(paths, v).mean(axis=0)[first:] for v in baseline.reported}

    before = means({})
    for trial in trials:
        after = means(trial.moves)
        for reaction in trial.reactions:
            if variable := few.role(reaction.role):
                quarter = month.asfreq("Q") + reaction.quarters
                label = f"The change in {variable.plain_name} of {quarter} after {trial.label},"
                change = (after[reaction.role] - before[reaction.role])[reaction.quarters]
                yield Check(f"{trial.name}_{reaction.role}", label, change, reaction.low, reaction.high)


def _continued(levels: pd.Series, month: pd.Period) -> pd.Series:
    """Through `month`, growing as in the last year; a rate stays where it is."""
    levels = levels.dropna()
    later = pd.period_range(levels.index[-1] + 1, month)
    growth = np.log(levels).diff().iloc[-_DRIFT_MONTHS:].mean() if _in_logs(levels) else 0.0
    ahead = pd.Series(
        levels.iloc[-1] * np.exp(growth * np.arange(1, len(later) + 1)), later, name=levels.name
    )
    return pd.concat([levels, ahead]) if len(later) else levels


def _moved(levels: pd.Series, month: pd.Period, move: float) -> pd.Series:
    return levels.mask(
        levels.index >= month, levels * (1 + move / 100) if _in_logs(levels) else levels + move
    )


def _in_logs(levels: pd.Series) -> bool:
    return (INDICATORS | LEADING)[str(levels.name)].in_logs


def _with_months(origin: Origin, monthly: Mapping[str, pd.Series]) -> View:
    series = dict(origin.sources.series)
    for name, levels in monthly.items():
        stored = [series.pop(source) for source in (INDICATORS | LEADING)[name].sources if source in series]
        values = dict(zip(levels.index.start_time.date, levels, strict=True))
        series[name] = replace(stored[0], series_id=name, values=values)
    return View(series=series, today=origin.view.day, is_sample=origin.view.is_sample)
