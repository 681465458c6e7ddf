"""The steps from one run to the next: its data revised, then extended, at the old parameters."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from prism.estimation.episodes import PANDEMIC
from prism.forecasts.baseline import Baseline
from prism.forecasts.changes.news import expected_path
from prism.forecasts.changes.translation import needs_translation, translated
from prism.forecasts.ensemble import Ensemble, read_history
from prism.forecasts.projection import project
from prism.forecasts.reporting import reported_paths
from prism.recipes.dataset import ReportedVariable


@dataclass(frozen=True, eq=False)
class Step:
    ensemble: Ensemble
    reported: tuple[ReportedVariable, ...]

    def means(self, quarters: pd.PeriodIndex, forecast: pd.DataFrame | None = None) -> pd.DataFrame:
        """Published values, then the mean forecast. The model's estimate fills in what is not published."""
        last = self.ensemble.quarters[-1]
        past, ahead = quarters[quarters <= last], quarters[quarters > last]
        table = pd.DataFrame({v.name: v.history.reindex(past) for v in self.reported}, dtype=float)
        table[[v.name for v in self.reported if v.estimated]] = (
            np.nan
        )  # it is this step's estimate that counts
        for variable in self.reported:
            if table[variable.name].isna().any():
                table[variable.name] = table[variable.name].fillna(self._estimate(variable))
        table = table.reindex(quarters)
        if len(ahead):
            forecast = self._forecast(len(ahead)) if forecast is None else forecast
            table.loc[ahead] = forecast.reindex(index=ahead, columns=table.columns)
        return table

    def _forecast(self, quarters: int) -> pd.DataFrame:
        projection = project(self.ensemble, self.reported, quarters)
        means = {v.name: reported_paths(projection, v).mean(axis=0) for v in self.reported}
        return pd.DataFrame(means, index=projection.quarters)

    def _estimate(self, variable: ReportedVariable) -> pd.Series:
        path, quarters = expected_path(self.ensemble, [variable.model_variable], 0), self.ensemble.quarters
        return pd.Series(variable.from_model(path[:, 0], quarters), quarters).clip(lower=variable.floor)


def steps_between(old: Baseline, new: Baseline) -> tuple[Step, Step]:
    """The old model and draws on the new values of what the old run knew, and on all the new data."""
    known, last = old.data.observables[old.model.observables], old.data.last_quarter
    fresh, reported = (
        translated(old, new) if needs_translation(old, new) else (new.data.observables, new.reported)
    )
    quarters = pd.period_range(min(fresh.index[0], last), fresh.index[-1])
    # An observable that the new run has dropped keeps its old values.
    extended = pd.DataFrame(
        {name: (fresh if name in fresh else known)[name].reindex(quarters) for name in known}
    )
    revised = extended.loc[:last].where(known.reindex(quarters[quarters <= last]).notna())
    draws = old.draws.values.assign(**borrowed_scales(old, new))

    def read(data: pd.DataFrame, previous: Ensemble, its_data: pd.DataFrame) -> Ensemble:
        if data.index.equals(its_data.index) and np.array_equal(data, its_data, equal_nan=True):
            return previous
        return read_history(old.model, data, draws, previous.seed, previous.solutions)

    before = read(revised, old.ensemble, known)
    later = {variable.name: variable for variable in reported}
    updated = tuple(_updated(variable, later.get(variable.name)) for variable in old.reported)
    return (
        Step(before, tuple(map(_as_far_as_known, old.reported, updated))),
        Step(read(extended, before, revised), updated),
    )


def borrowed_scales(old: Baseline, new: Baseline) -> dict[str, float]:
    """The new run's mean size of shocks, in episodes that began after the old run's data."""
    draws = new.draws.values
    return {
        episode.name: float(draws[episode.name].mean())
        for episode in PANDEMIC
        if episode.name in draws
        and episode.name not in old.draws.values
        and pd.Period(episode.first) > old.data.last_quarter
    }


def _updated(old: ReportedVariable, new: ReportedVariable | None) -> ReportedVariable:
    """With the new history and trend, in terms that the old model understands."""
    if new is None:
        return old
    same_link = (old.model_variable, old.transform, old.scale) == (
        new.model_variable,
        new.transform,
        new.scale,
    )
    return replace(old, history=new.history, offset=new.offset if same_link else old.offset)


def _as_far_as_known(old: ReportedVariable, new: ReportedVariable) -> ReportedVariable:
    """Values of a trend beyond the end of the old one are new data, and no revision."""
    if old.offset is None or new.offset is None:
        return new
    revised = new.offset.dropna().loc[: old.offset.last_valid_index()]
    return replace(new, offset=revised if len(revised) else old.offset)
