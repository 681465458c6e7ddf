"""A projection model's trends and gaps, which are found by their names and by the sums that they make."""

import re
from dataclasses import dataclass

import pandas as pd

from prism.forecasts.baseline import Baseline
from prism.forecasts.reporting import summarise
from prism.models.identities import identities
from prism.models.model import Model

MOST, DRAWS = 12, 250
_GAP = re.compile(r"(^|[\W_])(gap|cycle|hat)($|[\W_])", re.IGNORECASE)
_TREND = re.compile(
    r"_?bar$|(^|[\W_])(tnd|trend|eq|star|potential|neutral|natural|equilibrium)($|[\W_])", re.IGNORECASE
)


@dataclass(frozen=True, eq=False)
class TrendsAndGaps:
    table: pd.DataFrame  # variable, quarter, mean and percentiles: history, then the forecast
    shown: dict[str, str]  # the gaps and trends, with their labels
    actual: dict[str, str]  # for a trend, the variable that is that trend plus a gap


def trends_and_gaps(baseline: Baseline) -> TrendsAndGaps | None:
    model, reported = baseline.model, {v.model_variable for v in baseline.reported}
    known = identities(model)[0]
    copies = {each.subject for each in known if len(each.slopes) == 2 and len(each.variables) == 2}
    own = [name for name in model.variables if name not in copies.intersection(model.observables)]
    gaps = [name for name in own if _is(_GAP, model, name)]
    actual = {}
    for identity in known:
        terms = [name for name in identity.variables if name not in gaps]
        if len(identity.slopes) == 3 and len(terms) == 2 and not any(lag for _, lag in identity.slopes):
            level, trend = sorted(terms, key=lambda name: _is(_TREND, model, name))
            if _is(_TREND, model, trend) and not _is(_TREND, model, level):
                actual[trend] = level
    trends = [name for name in own if name not in gaps and _is(_TREND, model, name)]
    trends = [name for name in trends if all(name != line.name for line in model.file.added)]
    # Those that the desk reports or has labelled come first, if there is no room for all.
    chosen = sorted([*gaps, *trends], key=lambda name: (name not in reported, model.label(name) == name))[
        :MOST
    ]
    if not (shown := [name for name in model.variables if name in chosen]):
        return None
    actual = {trend: level for trend, level in actual.items() if trend in shown}
    variables = [baseline.in_own_units(name) for name in dict.fromkeys([*shown, *actual.values()])]
    ahead = summarise(baseline.simulate(also=variables, draws=DRAWS), variables, baseline.recent(variables))
    table = pd.concat([baseline.history_of(variables, DRAWS), ahead.quarterly], ignore_index=True)
    table = table.sort_values(["variable", "quarter"], ignore_index=True)
    return TrendsAndGaps(table, {name: model.label(name) for name in shown}, actual)


def _is(pattern: re.Pattern[str], model: Model, name: str) -> bool:
    return bool(pattern.search(name) or pattern.search(model.label(name)))
