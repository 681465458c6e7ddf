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
from prism.ingestion.view import View
from prism.recipes.standards import REACTION_QUARTERS

DRAWS, QUARTERS = 12, REACTION_QUARTERS + 1
_DRIFT_MONTHS = 12


def reaction_checks(origin: Origin) -> Iterator[Check]:
    if origin.nowcast is None or len(origin.nowcast.rates_at_bound):
        return
    sources, indicators = origin.sources, origin.publication.indicators
    # The month is added to the series as they are stored, and so before any seasonal adjustment.
    monthly = indicators.unadjusted.leading_frame(sources.series.get).loc[
        : sources.newest_quarter.asfreq("M")
    ]
    if not (trials := [t for t in origin.publication.news_trials if next(iter(t.moves)) in monthly]):
        return
    in_logs = {name: indicators.known[name].in_logs for name in monthly}
    month = monthly[next(iter(trials[0].moves))].last_valid_index() + 1
    moved = (name for trial in trials for name in trial.moves if name in monthly)
    quiet = {name: _continued(monthly[name], month, in_logs[name]) for name in moved}
    few = Baseline(origin.own.draws.thinned(DRAWS), origin.own.data)
    first = few.step(month.asfreq("Q"))

    def means(moves: Mapping[str, float]) -> dict[str | None, np.ndarray]:
        """Without the lower bound, whose effect depends on the day's level of rates."""
        view = _with_months(
            origin, {n: _moved(levels, month, moves.get(n, 0), in_logs[n]) for n, levels in quiet.items()}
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


def _continued(levels: pd.Series, month: pd.Period, in_logs: bool) -> pd.Series:
    """Through `month`, growing as in the last year; a rate stays where it is."""
    levels = levels.dropna()
    later = pd.period_range(levels.index[-1] + 1, month)
    growth = np.log(levels).diff().iloc[-_DRIFT_MONTHS:].mean() if in_logs else 0.0
    ahead = pd.Series(
        levels.iloc[-1] * np.exp(growth * np.arange(1, len(later) + 1)), later, name=levels.name
    )
    return pd.concat([levels, ahead]) if len(later) else levels


def _moved(levels: pd.Series, month: pd.Period, move: float, in_logs: bool) -> pd.Series:
    return levels.mask(levels.index >= month, levels * (1 + move / 100) if in_logs else levels + move)


def _with_months(origin: Origin, monthly: Mapping[str, pd.Series]) -> View:
    series = dict(origin.sources.series)
    for name, levels in monthly.items():
        stored = [series.pop(one) for one in origin.publication.indicators.stored_as(name) if one in series]
        values = dict(zip(levels.index.start_time.date, levels, strict=True))
        series[name] = replace(stored[0], series_id=name, values=values)
    return View(series=series, today=origin.view.day, is_sample=origin.view.is_sample)
