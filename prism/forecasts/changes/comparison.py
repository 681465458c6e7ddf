"""Splits the change between two mean forecasts into revisions, new data and re-estimation.

Revisions include withdrawn values and revised trends; a value that was missing and has come is new data.
Surprises are measured against each draw's own forecast, so data equal to the mean still surprise each a
little. `nonlinear` is the change in the effect of the bound and of skew, with their simulation noise. If the
model was edited or replaced, the first two steps use the earlier one, and all else counts in the third.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from prism.errors import DataError
from prism.forecasts.baseline import Baseline
from prism.forecasts.changes.news import expected_path, news_by_observable, news_by_shock
from prism.forecasts.changes.results import CAUSES, OTHER_JUDGEMENT, OTHER_NEWS, SIGNALS, Changes
from prism.forecasts.changes.steps import Step, borrowed_scales, steps_between
from prism.forecasts.changes.translation import needs_translation
from prism.forecasts.decomposition import secant
from prism.forecasts.draws import Draws
from prism.forecasts.results import OTHER_COMPONENTS, Forecast
from prism.recipes.edge import RaggedEdge

_ROUNDING = 1e-10
_FEW_DRAWS = 100
_NOT_SHOCKS = {name: OTHER_COMPONENTS[name] for name in ("measurement_error", "initial_state")}

Parts = dict[tuple[str, str], pd.DataFrame]  # by split and component: quarters by variables


def compare(
    old: Baseline, new: Baseline, old_forecast: Forecast | None = None, new_forecast: Forecast | None = None
) -> Changes:
    """The forecasts are those that were published, if they may differ from what the baselines give."""
    if new.data.last_quarter < old.data.last_quarter:
        return _reversed(compare(new, old, new_forecast, old_forecast))
    variables = tuple(v for v in new.reported if v.name in {each.name for each in old.reported})
    if not variables:
        raise DataError(
            "The two runs report no variable in common. Compare runs that use the same kind of data."
        )
    published = [
        (given or each.forecast()).table() for given, each in ((old_forecast, old), (new_forecast, new))
    ]
    quarters = pd.period_range(published[0].index[0], min(table.index[-1] for table in published))
    names = [variable.name for variable in variables]

    def means(baseline: Baseline, table: pd.DataFrame) -> pd.DataFrame:
        return Step(baseline.ensemble, baseline.reported).means(quarters, table)[names]

    first, last = map(means, (old, new), published)
    plain = _quarterly(old), _quarterly(new)
    stages = *plain, old.unjudged, new.unjudged, old, new
    start, end, pooled_start, pooled_end, judged_start, judged_end = (
        means(each, each.forecast(len(t)).table()) for each, t in zip(stages, 3 * published, strict=True)
    )
    before, after = steps_between(*plain)
    revised, extended = before.means(quarters)[names], after.means(quarters)[names]
    estimates, pool = end - extended, (pooled_end - end) - (pooled_start - start)
    news = _news(before, after, extended - revised)
    signals = 0 * pool
    if _read_alike(old, new):
        refit = _pool_refit(old, new, lambda each: means(each, each.forecast(len(published[1])).table()))
        signals, own = pool - refit, {"reestimation": estimates + refit, "adjustment": 0 * pool}
        if (signals.abs() > _ROUNDING).any(axis=None):
            news |= {(split, SIGNALS[0]): signals for split in ("observable", "shock")}
    elif old.model.name == new.model.name:
        own = {"reestimation": estimates, "adjustment": pool}
    else:  # the pool changes with its model, and undoes much of what that does
        own = {"reestimation": 0 * estimates, "model_change": estimates + pool, "adjustment": 0 * pool}
    parts = {
        ("cause", "revisions"): revised - start,
        ("cause", "new_data"): extended - revised + signals,
        **{("cause", name): part for name, part in own.items()},
        ("cause", "judgement"): (judged_end - pooled_end) - (judged_start - pooled_start),
        ("cause", "outside_model"): (last - judged_end) - (first - judged_start),
        **news,
    }
    for key in [
        ("cause", "adjustment"),
        ("cause", "judgement"),
        ("cause", "outside_model"),
        *(("shock", name) for name in _NOT_SHOCKS),
    ]:
        if (parts[key].abs() < _ROUNDING).all(axis=None):
            del parts[key]
    if (judged := parts.get(("cause", "judgement"))) is not None:
        parts |= _by_entry(old, new, judged)
    levels = pd.DataFrame({"old": _long(first), "new": _long(last)}).reset_index()
    table = pd.concat({key: _long(part) for key, part in parts.items()}, names=["split", "component"])
    return Changes(
        levels,
        table.rename("value").reset_index()[["variable", "quarter", "split", "component", "value"]],
        _labels(old, new, parts),
        variables,
        old.data.last_quarter,
        new.data.last_quarter,
        _notes(old, new, ("cause", "outside_model") in parts),
    )


def _read_alike(old: Baseline, new: Baseline) -> bool:
    """Whether only the data and the draws differ, so that a change in the signals' effect is news."""
    same_way = old.is_pooled == new.is_pooled and old.adjustment is None and new.adjustment is None
    return same_way and old.model.sha256 == new.model.sha256 and old.model.name == new.model.name


def _pool_refit(
    old: Baseline, new: Baseline, means: Callable[[Baseline], pd.DataFrame]
) -> pd.DataFrame | float:
    """How much re-estimation changes what the new signals add: a pool undoes much of it. On few draws."""
    if old.draws.values.equals(new.draws.values) and old.draws.seed == new.draws.seed:
        return 0.0
    before = Draws(new.model, old.draws.values.assign(**borrowed_scales(old, new)), old.draws.seed)
    each = [replace(new.bare, draws=draws.thinned(_FEW_DRAWS)) for draws in (before, new.draws)]
    then, now = (means(baseline) - means(_quarterly(baseline)) for baseline in each)
    return now - then


def _by_entry(old: Baseline, new: Baseline, total: pd.DataFrame) -> Parts:
    """Each entry's effect now, less its effect then. A run of an earlier release has not kept them."""
    parts: Parts = {}
    for baseline, sign in ((new, 1), (old, -1)):
        for label, effect in (baseline.judgement.effects if baseline.judgement else {}).items():
            parts["entry", label] = parts.get(("entry", label), 0) + sign * effect.reindex_like(total).fillna(
                0
            )
    rest = total - sum(parts.values())
    return parts | ({("entry", OTHER_JUDGEMENT): rest} if parts and rest.abs().max(axis=None) > 1e-7 else {})


def _quarterly(baseline: Baseline) -> Baseline:
    """The model's own forecast without the ragged edge, whose effect is booked with the nowcast's."""
    data = baseline.data
    return baseline.own if data.edge.values.empty else baseline.own.but(data=replace(data, edge=RaggedEdge()))


def _news(before: Step, after: Step, total: pd.DataFrame) -> Parts:
    """Both splits of `total`. Where reporting units are not linear, the parts share it in proportion."""
    model, quarters = after.ensemble.model, pd.PeriodIndex(total.index)
    then, now = ({variable.name: variable for variable in step.reported} for step in (before, after))
    names, past = [now[name].model_variable for name in total], len(before.ensemble.quarters)
    ahead = max(0, (quarters[-1] - after.ensemble.quarters[-1]).n)
    span = slice(past, past + len(quarters))
    level = expected_path(before.ensemble, names, len(quarters))[span]
    by_shock = news_by_shock(before.ensemble, after.ensemble, names, ahead)[span]
    by_observable = news_by_observable(before.ensemble, after.ensemble, names, ahead)[span]
    slopes, trends = np.zeros(level.shape), np.zeros(level.shape)
    for i, name in enumerate(total):
        slopes[:, i] = secant(now[name], level[:, i], by_shock[:, :, i].sum(axis=1), quarters)
        trends[:, i] = now[name].from_model(level[:, i], quarters) - then[name].from_model(
            level[:, i], quarters
        )
    # One remainder serves both splits, so that they add up only if the two smoothings agree.
    nonlinear = total - trends - slopes * by_shock.sum(axis=1)
    parts: Parts = {}
    for split, components, effects in (
        ("observable", model.observables, by_observable),
        ("shock", [*model.shocks, *_NOT_SHOCKS], by_shock),
    ):
        values = [*(slopes * effects.swapaxes(0, 1)), trends, nonlinear]
        for component, value in zip([*components, *OTHER_NEWS], values, strict=True):
            # Added, in case the model uses one of our names.
            parts[split, component] = parts.get((split, component), 0 * total) + value
    return parts


def _long(table: pd.DataFrame) -> pd.Series:
    return table.rename_axis(index="quarter", columns="variable").T.stack()


def _labels(old: Baseline, new: Baseline, parts: Parts) -> dict[str, dict[str, str]]:
    ours = CAUSES | OTHER_NEWS | _NOT_SHOCKS | dict([SIGNALS])
    if old.model.name == new.model.name and old.model.sha256 != new.model.sha256:
        ours["reestimation"] = "Re-estimation and model change"
    labels: dict[str, dict[str, str]] = {}
    for split, component in parts:
        labels.setdefault(split, {})[component] = ours.get(component) or old.model.label(component)
    return labels


def _notes(old: Baseline, new: Baseline, outside: bool) -> tuple[str, ...]:
    notes = []
    reading = (
        f"Revisions and new data are read with {old.model.name} as in the run on data through "
        f"{old.data.last_quarter}"
    )
    if old.model.name != new.model.name:
        notes.append(
            f"The model changes from {old.model.name} to {new.model.name}. {reading}, and the change of "
            "model includes re-estimation, the pool and the nowcast."
        )
    elif old.model.sha256 != new.model.sha256:
        notes.append(f"The model was edited. {reading}, and the change of model counts with re-estimation.")
    if needs_translation(old, new):
        notes.append(
            "The two models' data differ in sample or definition. Changes in trends, and revisions to series "
            "that are not reported, therefore count with the change of model."
        )
    if lone := sorted(set(old.model.observables) ^ set(new.model.observables)):
        notes.append(f"Only one of the models observes {', '.join(lone)}.")
    if lone := sorted({v.name for v in old.reported} ^ {v.name for v in new.reported}):
        notes.append(f"Left out, since only one run reports them: {', '.join(lone)}.")
    if borrowed_scales(old, new):
        notes.append(
            "The earlier run had not estimated the size of the pandemic's shocks in the new quarters, so "
            "these are read with the later run's estimate."
        )
    if outside:
        notes.append(
            "A published forecast is not just what its model gives today; the gap is outside the model."
        )
    return tuple(notes)


def _reversed(changes: Changes) -> Changes:
    note = (
        "The second run has the earlier data: this is the change from it to the first, with signs reversed."
    )
    return replace(
        changes,
        levels=changes.levels.assign(old=changes.levels["new"], new=changes.levels["old"]),
        parts=changes.parts.assign(value=0.0 - changes.parts["value"]),
        old_quarter=changes.new_quarter,
        new_quarter=changes.old_quarter,
        notes=(note, *changes.notes),
    )
