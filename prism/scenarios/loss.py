"""The policymaker's loss along a mean path, in the units in which the forecast is published.

loss = Σ discount^t [inflation (π - π*)² + unemployment (u - u*)² + rate_change (R - R(-1))²],
with π and R in percent at an annual rate, and u in percent.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from prism.errors import ScenarioError, in_sentence
from prism.forecasts.baseline import QUARTERS, Baseline
from prism.forecasts.plan import MAX_QUARTERS, Plan
from prism.forecasts.projection import Projection
from prism.forecasts.reporting import reported_paths
from prism.numerics.arrays import Array
from prism.recipes.dataset import ReportedVariable
from prism.scenarios.rules import own_rule, tagged_variable, unemployment_gap
from prism.scenarios.scenario import Weights

LOSS_DRAWS = 100
HORIZON = 160  # quarters
FADE = 0.9  # of each gap in a quarter, beyond the longest forecast
OKUN = 2.0


@dataclass(frozen=True, eq=False)
class Term:
    variable: ReportedVariable
    target: Array  # by quarter
    weight: float
    words: str


class Loss:
    """A path is (terms, HORIZON), in reporting units, from the first open quarter. The rate comes first."""

    def __init__(self, baseline: Baseline, weights: Weights) -> None:
        self.baseline, self.weights, self.few = baseline, weights, baseline.thinned(LOSS_DRAWS)
        self.quarters = pd.period_range(baseline.first_open, periods=HORIZON)
        self.first = baseline.step(baseline.first_open)  # its place in a projection
        self._tags = own_rule(baseline.model, "Optimal policy").tags
        self._annual = 1 if self._tags.get("per") == "year" else 4
        self.terms = [self._rate()]
        self.terms += [self._inflation()] if weights.inflation else []
        self.terms += [self._unemployment()] if weights.unemployment else []
        self.variables = [term.variable for term in self.terms]

    def __call__(self, path: Array) -> float:
        return float(np.square(self.misses(path)).sum())

    def misses(self, path: Array) -> Array:
        """Weighted, so that the loss is the sum of their squares."""
        gaps = path - np.array([term.target for term in self.terms])
        gaps[0] = np.diff(path[0], prepend=self.last_rate)
        return self.scales * gaps

    @cached_property
    def scales(self) -> Array:
        discounts = self.weights.discount ** np.arange(HORIZON)
        return np.sqrt(np.outer([term.weight for term in self.terms], discounts))

    @property
    def words(self) -> str:
        terms = (f"{t.words} (weight {t.weight:g})" for t in (*self.terms[1:], self.terms[0]) if t.weight)
        return (
            f"The loss adds up the squares of {', and of '.join(terms)}, discounted by "
            f"{self.weights.discount:g} a quarter."
        )

    @cached_property
    def published(self) -> Array:
        """The baseline's means, carried on as its paths at a few draws move."""
        reported = {variable.model_variable for variable in self.baseline.reported}
        others = [variable for variable in self.variables if variable.model_variable not in reported]
        means = self._means(self.baseline.projection(QUARTERS, others))[:, self.first :]
        later = self._means(self.estimated)[:, QUARTERS - 1 :]
        return self._faded(np.hstack([means[:, :-1], means[:, -1:] + later - later[:, :1]]))

    def project(self, plan: Plan) -> Projection:
        return self.baseline.simulate(plan, MAX_QUARTERS, self.variables, LOSS_DRAWS)

    def path(self, projection: Projection) -> Array:
        """The baseline, moved by as much as one of `project` differs from that of the estimated rule.

        Central paths give the difference. A rule that narrows a skewed distribution also moves its mean,
        which no announced path can do, so the means would not compare a rule fairly with optimal policy.
        """
        dates, moved = self.quarters[: MAX_QUARTERS - self.first], []
        for variable, row in zip(self.variables, self.published[:, : len(dates)], strict=True):
            other, own = (
                each.central[:, self.first :, each.variables.index(variable.model_variable)].mean(axis=0)
                for each in (projection, self.estimated)
            )
            moved.append(variable.from_model(variable.to_model(row, dates) + other - own, dates))
        return self._faded(np.array(moved))

    @cached_property
    def estimated(self) -> Projection:
        return self.project(Plan())

    def _means(self, projection: Projection) -> Array:
        return np.array([reported_paths(projection, variable).mean(axis=0) for variable in self.variables])

    def _faded(self, known: Array) -> Array:
        """No forecast runs further, but policy must not be free to do harm there. The rate stays put."""
        count, targets = known.shape[1], np.array([term.target for term in self.terms])
        gaps = (known[:, -1:] - targets[:, [count - 1]]) * FADE ** np.arange(1, HORIZON - count + 1)
        path = np.hstack([known, targets[:, count:] + gaps])
        path[0, count:] = known[0, -1]
        return path

    @cached_property
    def last_rate(self) -> float:
        rate, before = self.variables[0], self.quarters[:1] - 1
        if before[0] in rate.history.dropna().index:
            return float(rate.history[before[0]])
        name = rate.model_variable
        if self.first:
            return float(self._means(self.estimated)[0, self.first - 1])
        level = self.few.last_values([(name, 0)])[:, 0] + self.few.steady_states([name])
        return float(rate.from_model(level, before).mean())

    def _rate(self) -> Term:
        name = self._tagged("policy_rate", "rate", "the policy rate in percent a quarter")
        rate = self._in_units(name, self._annual)
        if twin := next((r for r in self.baseline.reported if r.model_variable == name), None):
            dates = twin.history.index
            rate = replace(rate, history=self._annual * twin.to_model(twin.history, dates))
        return Term(rate, np.zeros(HORIZON), self.weights.rate_change, "the change in the policy rate")

    def _inflation(self) -> Term:
        target = self.weights.target
        if variable := self.baseline.role("inflation"):
            target = self.baseline.data.standards.inflation_target if target is None else target
            label = in_sentence(variable.label)
        else:
            name = self._tagged("inflation_gap", "inflation", "inflation in percent a quarter")
            variable, label = self._in_units(name, self._annual), "inflation"
            target = self._steady(variable) if target is None else target
        words = f"{label} less {round(target, 2) + 0:g}%"
        return Term(variable, np.full(HORIZON, target), self.weights.inflation, words)

    def _unemployment(self) -> Term:
        weight, words = self.weights.unemployment, "unemployment less its natural rate"
        natural = self.baseline.natural_unemployment
        if (variable := self.baseline.role("unemployment")) and natural is not None and len(natural):
            return Term(variable, np.interp(self.quarters.asi8, natural.index.asi8, natural), weight, words)
        if link := unemployment_gap(self.baseline.model):
            variable = self._in_units(*link)
        else:
            name = self._tagged("output_gap", "gap", "the output gap in percent, or unemployment")
            variable, words = self._in_units(name, 1 / OKUN), "half the output gap, for unemployment"
        return Term(variable, np.full(HORIZON, self._steady(variable)), weight, words)

    def _tagged(self, word: str, tag: str, meaning: str) -> str:
        if (name := tagged_variable(self.baseline.model, word)) is None:
            raise ScenarioError(
                f"Optimal policy needs {meaning}, and {self.baseline.model.name} does not say where that "
                f"is. Add {tag}='NAME' to the tag of its policy rule, and run it again."
            )
        return name

    def _in_units(self, name: str, scale: float) -> ReportedVariable:
        return ReportedVariable(name, name, "", name, pd.Series(dtype=float), scale=scale)

    def _steady(self, variable: ReportedVariable) -> float:
        return variable.scale * float(self.few.steady_states([variable.model_variable]).mean())
