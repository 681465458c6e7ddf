"""Whether a model's account of history is one that readers would recognise."""

from collections.abc import Iterator

import pandas as pd

from prism.checks.check import Check, against, criteria_of
from prism.forecasts.baseline import Baseline
from prism.forecasts.results import Decomposition
from prism.recipes.dataset import Role
from prism.recipes.references import CBO_GAP
from prism.scenarios.rules import tagged_variable

_DEMAND = ("demand", "financial")


def story_checks(baseline: Baseline, decomposition: Decomposition) -> Iterator[Check]:
    groups = [key for key, label in decomposition.labels.items() if label in baseline.model.shock_groups]
    demand = [key for key in groups if decomposition.labels[key].lower().startswith(_DEMAND)]

    def episodes(measure: str, role: Role) -> Iterator[tuple[pd.DataFrame, str, tuple[float, float]]]:
        """Those that the data cover, if the role is reported: the parts, the check's name and its range."""
        for one in criteria_of(baseline.data.standards, measure):
            covered = pd.PeriodIndex(one.quarters, freq="Q").isin(baseline.data.observables.index).all()
            if covered and (variable := baseline.role(role)):
                yield (
                    decomposition.table(variable.name).loc[slice(*one.quarters)],
                    one.name,
                    (one.low, one.high),
                )

    for parts, name, limits in episodes("offsetting", "unemployment"):
        offsetting = parts[groups].abs().sum().sum() / parts[groups].sum(axis=1).abs().sum()
        label = f"How far the shocks behind unemployment cancel in {_years(parts)} (1 means not at all)"
        yield Check(name, label, offsetting, *limits)
    for parts, name, limits in episodes("demand_share", "unemployment") if demand else ():
        rise = parts.iloc[-1] - parts.iloc[0]
        label = f"Demand's share of the rise in unemployment in {_years(parts.iloc[1:])}"
        yield Check(name, label, rise[demand].sum() / rise["total"], *limits)
    for parts, name, limits in episodes("inflation_noise", "inflation"):
        sums, label = parts.sum(), f"Measurement error's share of inflation above trend in {_years(parts)}"
        yield Check(
            name, label, sums.get("measurement_error", 0.0) / (sums["total"] - sums["trend"]), *limits
        )


def gap_checks(baseline: Baseline) -> Iterator[Check]:
    name, theirs = tagged_variable(baseline.model, "output_gap"), baseline.data.references.get(CBO_GAP)
    if name is None or theirs is None:
        return
    standards, ours = baseline.data.standards, baseline.history([name]).set_index("quarter")["mean"]
    both = pd.DataFrame({"ours": ours, "theirs": theirs}).sort_index().dropna()
    for one in criteria_of(standards, "gap_correlation"):
        if len(some := both.loc[slice(*one.quarters)]) >= 20:
            label = "The output gap's correlation with CBO's"
            yield Check(one.name, label, some["ours"].corr(some["theirs"]), one.low, one.high)
            distance = (some["ours"] - some["theirs"]).iloc[-1]
            yield from against(standards, "gap_today", "The latest output gap less CBO's", distance)


def _years(parts: pd.DataFrame) -> str:
    return f"{parts.index[0].year}-{parts.index[-1].year}"
