"""The past without some of its shocks.

Estimation reads years at the bound as if the economy followed the rule's own rate, which may be negative, and
so does this. Where the rule asks for more easing than the floor allows, output is too high unless other tools
could have given it. A file has the keys `without`, `since` and `variables`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from prism.display import as_html
from prism.errors import ScenarioError
from prism.filters.smoother import propagate
from prism.forecasts.baseline import Baseline
from prism.forecasts.ensemble import Ensemble
from prism.forecasts.results import variable_named
from prism.numerics.arrays import Array
from prism.quarters import parse_quarter, spans
from prism.recipes.dataset import ReportedVariable
from prism.scenarios.shock_names import shocks_named

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False)
class Counterfactual:
    # variable, quarter (Period), actual, counterfactual (the mean), p05, p95: in reporting units.
    quarterly: pd.DataFrame
    variables: tuple[ReportedVariable, ...]
    shocks: tuple[str, ...]
    since: pd.Period
    title: str
    notes: tuple[str, ...]

    def table(self, variable: str | None = None) -> pd.DataFrame:
        """One row a quarter: all that is known of one variable, or the counterfactual of each."""
        names = [each.name for each in self.variables]
        if variable is None:
            return self.quarterly.pivot(index="quarter", columns="variable", values="counterfactual")[names]
        variable_named(self.variables, variable)
        rows = self.quarterly[self.quarterly["variable"] == variable].drop(columns="variable")
        return rows.assign(difference=rows["counterfactual"] - rows["actual"]).set_index("quarter")

    def plot(self, variable: str | None = None) -> "Figure":
        from prism.reports.charts.counterfactuals import counterfactual_chart

        return counterfactual_chart(self, variable)

    def _repr_html_(self) -> str:
        return as_html(self.title, self.table(), self.notes)


def counterfactual(
    baseline: Baseline,
    without: str | Sequence[str],
    since: str | pd.Period | None = None,
    variables: Sequence[str] | None = None,
) -> Counterfactual:
    """Published history, less what these shocks or groups did from `since` on.

    The model is linear here, as it is in estimation: at the bound the economy follows the rule's own rate.
    """
    named = [
        shocks_named(baseline.model, name) for name in ([without] if isinstance(without, str) else without)
    ]
    causes = list(dict.fromkeys(label for label, _ in named))
    shocks = tuple(shock for shock in baseline.model.shocks if any(shock in group for _, group in named))
    quarters = baseline.data.observables.index
    first = parse_quarter(since if isinstance(since, pd.Period | None) else str(since)) or quarters[0]
    if first not in quarters:
        raise ScenarioError(
            f"The data cover {quarters[0]} to {quarters[-1]}, and not {first}. Start between them."
        )
    chosen = tuple(map(baseline.variable, dict.fromkeys(variables))) if variables else baseline.reported
    ensemble, names = baseline.ensemble, [variable.model_variable for variable in chosen]
    history = _mirrored(ensemble.history(names)) + np.tile(ensemble.steady_states(names), (2, 1))[:, None]
    effects = _mirrored(_effects(ensemble, names, shocks, quarters.get_loc(first)))
    tables, notes = [], []
    for i, variable in enumerate(chosen):
        read = variable.from_model(history[..., i], quarters)
        changed = variable.from_model(history[..., i] - effects[..., i], quarters)
        tables.append(_beside_actual(variable, quarters, read, changed))
        notes += _floor_notes(variable, quarters, read.mean(axis=0), changed.mean(axis=0))
    title = f"Without shocks to {', '.join(causes)}" if causes else "With every shock"
    title += f", from {first}" if since else ""
    return Counterfactual(pd.concat(tables, ignore_index=True), chosen, shocks, first, title, tuple(notes))


def _beside_actual(
    variable: ReportedVariable, quarters: pd.PeriodIndex, read: Array, changed: Array
) -> pd.DataFrame:
    """Adds to the published values the gap between the model's paths with the shocks and without."""
    floor = -np.inf if variable.floor is None else variable.floor
    read, changed = np.maximum(read, floor), np.maximum(changed, floor)
    published = variable.history.reindex(quarters).to_numpy(float)
    actual = np.where(np.isnan(published), read.mean(axis=0), published)
    # A published rate can be a little under the floor, and then stands in for it.
    lowest = np.minimum(floor, actual)
    gaps = np.maximum(changed - read, lowest - actual)
    statistics = [gaps.mean(axis=0), *np.percentile(gaps, [5, 95], axis=0)]
    mean, low, high = np.maximum(actual + np.array(statistics), lowest)
    columns = {"actual": actual, "counterfactual": mean, "p05": low, "p95": high}
    return pd.DataFrame({"variable": variable.name, "quarter": quarters, **columns})


def _floor_notes(
    variable: ReportedVariable, quarters: pd.PeriodIndex, read: Array, changed: Array
) -> list[str]:
    if variable.floor is None or not (cut := changed < np.minimum(variable.floor, read) - 1e-6).any():
        return []
    return [
        f"{variable.label}: in {spans(quarters[cut])} the rule asks for more easing than the floor of "
        f"{variable.floor:g} allows. The rate stops there, and other tools are taken to give the rest."
    ]


def _effects(ensemble: Ensemble, variables: Sequence[str], shocks: Sequence[str], first: int) -> Array:
    """(draws, quarters, 2, variables): what these shocks did from quarter number `first` on."""
    m, rows = len(ensemble.layout.states), ensemble.rows(variables)
    removed = np.outer(
        np.arange(len(ensemble.quarters)) >= first, np.isin(ensemble.layout.disturbances, shocks)
    )
    each = zip(ensemble.solutions.responses, ensemble.disturbances, strict=True)
    return np.array(
        [propagate(system[rows], np.zeros((2, m)), e * removed[:, None])[:, :, m:] for system, e in each]
    )


def _mirrored(readings: Array) -> Array:
    """Each draw's mean plus its error, then less it: (2 draws, quarters, variables)."""
    return np.concatenate([readings[:, :, 0] + sign * readings[:, :, 1] for sign in (1, -1)])
