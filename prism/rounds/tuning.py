"""A round's tunes: what the staff say of quarters that are past."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from prism.errors import ScenarioError
from prism.forecasts.baseline import Baseline
from prism.forecasts.judgement import Item, of_history
from prism.forecasts.tunes import Tune
from prism.quarters import spans
from prism.rounds.dating import Dated
from prism.rounds.files import blamed
from prism.scenarios.planning import path_words, span_words
from prism.scenarios.scenario import Scenario

_KNOWN = 1e-7  # a standard deviation below this is rounding
_SURPRISING = 3


def read_tunes(
    baseline: Baseline, entries: Sequence[Dated], notes: list[str]
) -> list[tuple[Item, tuple[Tune, ...]]]:
    """For each entry that has something left to say. What the data settle is skipped, with a note."""
    found: list[tuple[Item, tuple[Tune, ...]]] = []
    for dated in entries:
        with blamed(dated.entry.place):
            earlier = tuple(tune for _, tunes in found for tune in tunes)
            if read := _read(baseline.but(judgement=of_history(earlier)), dated, notes):
                found.append(read)
    return found


def _read(baseline: Baseline, dated: Dated, notes: list[str]) -> tuple[Item, tuple[Tune, ...]] | None:
    condition, variable = dated.added_to(Scenario()).conditions[0], baseline.variable(dated.entry.subject)
    if dated.quarters[0] < (first := baseline.data.observables.index[0]):
        raise ScenarioError(f"The sample starts in {first}, after {dated.quarters[0]}. Give a later date.")
    if any(level.anchor == "last" for level in condition.values):
        raise ScenarioError("A tune cannot be 'last'. Give a number, or one such as \"baseline-0.5\".")
    before = baseline.history([variable.name]).set_index("quarter").loc[dated.quarters]
    levels = zip(condition.values, before["mean"], strict=True)
    values = pd.Series([level.number + bool(level.anchor) * mean for level, mean in levels], dated.quarters)
    spread = (before["p84"] - before["p16"]) / 2
    if len(settled := values.index[spread < _KNOWN * (1 + before["mean"].abs())]):
        notes.append(
            f"The data, or an earlier tune, settle {variable.name} in {spans(settled)}, so the "
            f"{dated.entry.place} entry is skipped there."
        )
    if (values := values.drop(settled)).empty:
        return None
    distances = ((values - before["mean"]) / np.hypot(spread, condition.noise)).abs().dropna()
    if distances.max() > _SURPRISING:
        notes.append(
            f"The tune of {variable.name} in {distances.idxmax()} is {distances.max():.1f} standard "
            f"deviations from the model's estimate of {before.at[distances.idxmax(), 'mean']:.2f}."
        )
    quarters = pd.PeriodIndex(values.index)
    own, higher = (variable.to_model(values.to_numpy() + more, quarters) for more in (0, condition.noise))
    tunes = (
        Tune(variable.model_variable, quarter, float(value), float(abs(high - value)))
        for quarter, value, high in zip(quarters, own, higher, strict=True)
    )
    words = f"{variable.label} was {path_words(list(values.round(2)), 'g')} in {span_words(quarters)}"
    words += f", give or take {condition.noise:g}." if condition.noise else "."
    item = Item(
        "tune",
        variable.name,
        tuple(map(str, quarters)),
        tuple(values),
        words,
        dated.entry.reason,
        dated.source,
    )
    return item, tuple(tunes)
