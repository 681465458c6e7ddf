"""A later run's data in an earlier model's terms.

Two models may give one name to different things, such as growth per head and growth per worker, and may
start their samples in different years. What was published is the same for both.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from prism.forecasts.baseline import Baseline
from prism.recipes.dataset import ReportedVariable

_ALIKE = 0.25  # the root mean square difference of two versions of an observable, over its standard deviation


def needs_translation(old: Baseline, new: Baseline) -> bool:
    if (old.model.name, old.model.observables) == (new.model.name, new.model.observables):
        return False
    known, fresh = old.data.observables[old.model.observables], new.data.observables
    shared = (name for name in known if name in fresh)
    return known.index[0] != fresh.index[0] or not all(_alike(known[name], fresh[name]) for name in shared)


def translated(old: Baseline, new: Baseline) -> tuple[pd.DataFrame, tuple[ReportedVariable, ...]]:
    """The old model's observables and reported variables, from its own first quarter to the new run's last.

    An observable that both runs report is made from the new published values, with the old trends. Any other
    keeps its old values, and is extended only if the new run's observable of that name is much like it.
    """
    quarters = pd.period_range(old.data.observables.index[0], new.data.last_quarter)
    known, fresh = old.data.observables[old.model.observables], new.data.observables.reindex(quarters)
    table, added = known.reindex(quarters), quarters > old.data.last_quarter
    later = {variable.name: variable.history for variable in new.reported}
    reported = tuple(
        replace(v, history=later[v.name].combine_first(v.history)) if v.name in later else v
        for v in old.reported
    )
    links = {
        v.model_variable: (v, now) for v, now in zip(old.reported, reported, strict=True) if v.name in later
    }
    for name in known:
        then, now = (_in_model_units(v, quarters) for v in links[name]) if name in links else (None, None)
        if then is not None and now is not None and _alike(known[name], then):
            # What the new run withholds, such as a rate at its bound, the old one would have withheld too.
            extension = now.where(fresh[name].notna()) if name in fresh else now
            table[name] = (table[name] + (now - then).fillna(0)).mask(added, extension)
        elif name in fresh:
            extension = fresh[name] + (known[name] - fresh[name]).mean()
            if _alike(known[name], extension):
                table[name] = table[name].mask(added, extension)
    return table, reported


def _in_model_units(variable: ReportedVariable, quarters: pd.PeriodIndex) -> pd.Series:
    return pd.Series(
        variable.to_model(variable.history.reindex(quarters).to_numpy(float), quarters), quarters
    )


def _alike(old: pd.Series, new: pd.Series) -> bool:
    differences = (new - old).dropna()
    if differences.empty:
        return bool(old.isna().all())
    return bool(np.sqrt(np.square(differences).mean()) <= _ALIKE * old.std(ddof=0))
