"""What the quarterly briefing shows besides the forecast: other rules, the gap and the natural rate."""

from dataclasses import dataclass, field
from functools import cache, partial

import pandas as pd

from prism.errors import ScenarioError
from prism.forecasts.baseline import QUARTERS, Baseline
from prism.forecasts.longer_run import NEUTRAL
from prism.forecasts.plan import Plan
from prism.forecasts.policy_rule import neutral_variable
from prism.forecasts.projection import Projection
from prism.forecasts.reporting import summarise
from prism.forecasts.results import Forecast
from prism.scenarios.loss import LOSS_DRAWS, Loss
from prism.scenarios.optimal import optimal_policy
from prism.scenarios.planning import under_new_rule
from prism.scenarios.prescriptions import BALANCED, FED_RULES, SHORTFALLS
from prism.scenarios.rules import (
    OPTIMAL,
    RULES,
    offers_named_rules,
    tagged_variable,
    unemployment_gap,
    with_rule,
)
from prism.scenarios.scenario import Weights
from prism.scenarios.shortfalls import with_shortfalls

ESTIMATED = "Estimated rule"
GAP_DRAWS = 250
OUTPUT_GAP, FLEXIBLE_GAP = "output_gap", "flexible_gap"
NATURAL_RATES = ("natural_rate", "natural_unemployment")


@dataclass(frozen=True, eq=False)
class RuleComparison:
    start: pd.Period
    draws: int
    # By the name of each rule: the baseline's means, moved by the rule's effect at fewer draws.
    forecasts: dict[str, Forecast]
    notes: tuple[str, ...]
    in_unemployment: bool = False  # whether they are the Fed's rules, or those in the output gap
    optimal: Forecast | None = None  # at equal weights
    losses: dict[str, float] = field(default_factory=dict)  # by label, from ESTIMATED to OPTIMAL
    loss_words: str = ""


def rule_label(name: str) -> str:
    return FED_RULES[name][0] if name in FED_RULES else RULES[name].label


def compare_rules(baseline: Baseline) -> RuleComparison | None:
    """The Fed's four rules and the inertial one; or, without an unemployment gap, those in the output gap.

    Optimal policy goes with them. None if the model lacks what the named rules answer to.
    """
    if not offers_named_rules(baseline.model):
        return None
    loss = Loss(baseline, Weights())
    recent, published = baseline.recent(baseline.reported), baseline.forecast()

    def shown(later: Projection) -> Forecast:
        return summarise(later.first(QUARTERS), baseline.reported, recent)

    if not (gap := unemployment_gap(baseline.model) is not None):
        rules = {name: name for name, rule in RULES.items() if not rule.needs_unemployment}
    else:
        rules = {name: name for name in (*FED_RULES, "inertial")}
        rules[SHORTFALLS] = BALANCED
    successor = cache(partial(with_rule, baseline.model))  # so that those two share one solution
    estimated, forecasts, notes = shown(loss.estimated), {}, []
    losses = {ESTIMATED: loss(loss.published)}
    floors = {v.name: v.floor for v in baseline.reported if v.floor is not None}
    for name, rule in rules.items():
        try:
            plan = under_new_rule(
                baseline.model, Plan(successor=successor(rule), switch=loss.first, first_open=loss.first)
            )
            later = loss.project(
                with_shortfalls(baseline, plan, QUARTERS, LOSS_DRAWS) if name == SHORTFALLS else plan
            )
        except ScenarioError as error:
            notes.append(_not_shown(rule_label(name), error))
            continue
        other, losses[rule_label(name)] = shown(later), loss(loss.path(later))
        forecasts[name] = Forecast(
            _moved(published.quarterly, estimated.quarterly, other.quarterly, floors),
            _moved(published.annual, estimated.annual, other.annual, floors),
        )
        notes += [f"{rule_label(name)}: {note}" for note in other.notes if "left out" in note]
    optimal = None
    try:
        best, losses[OPTIMAL] = optimal_policy(loss, Plan(), QUARTERS, baseline.reported)
        optimal = shown(best)
    except ScenarioError as error:
        notes.append(_not_shown(OPTIMAL, error))
    return RuleComparison(
        baseline.first_open, len(loss.few.draws), forecasts, tuple(notes), gap, optimal, losses, loss.words
    )


def _not_shown(label: str, error: ScenarioError) -> str:
    return f"{label} is not shown. {str(error).partition('. ')[0].rstrip('.')}."


def _moved(
    baseline: pd.DataFrame, before: pd.DataFrame, after: pd.DataFrame, floors: dict[str, float]
) -> pd.DataFrame:
    means = baseline["mean"] + after["mean"] - before["mean"]
    return baseline.iloc[:, :2].assign(mean=means.clip(lower=baseline["variable"].map(floors)))


def gap_and_natural_rate(baseline: Baseline) -> pd.DataFrame | None:
    """variable, quarter, mean, percentiles and the model's own name and label: history, then forecast.

    `output_gap` is the gap that the rule's tag names. If the model has an `output_gap` besides, that one is
    `flexible_gap` here. The others are the natural rates, or the neutral rate if the rule's tag names one.
    """
    names = {tagged_variable(baseline.model, "output_gap") or OUTPUT_GAP: OUTPUT_GAP}
    names.setdefault(OUTPUT_GAP, FLEXIBLE_GAP)
    names |= {name: name for name in NATURAL_RATES}
    if neutral := neutral_variable(baseline.model):  # readers then get one gap and one neutral rate
        flexible = FLEXIBLE_GAP, "natural_rate"
        names = {name: shown for name, shown in names.items() if shown not in flexible} | {neutral: NEUTRAL}
    present = [name for name in names if name in baseline.model.variables]
    if not present:
        return None
    past, ahead = baseline.history(present, GAP_DRAWS), _ahead(baseline, present).quarterly
    table = pd.concat([past[past["quarter"] <= baseline.data.last_quarter], ahead], ignore_index=True)
    own = table["variable"]
    return table.assign(variable=own.map(names), name=own, label=own.map(baseline.model.label))


def _ahead(baseline: Baseline, names: list[str]) -> Forecast:
    """On fewer draws than the published forecast, which is enough for a chart."""
    variables = baseline.variables(names)
    return summarise(
        baseline.simulate(also=variables, draws=GAP_DRAWS), variables, baseline.recent(variables)
    )
