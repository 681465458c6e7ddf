"""A variable as the sum of its own equation's terms: inflation by its Phillips curve, say.

Each term is its slope times its distance from the steady state. A lead is what the model expects at the time.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from prism.errors import in_sentence
from prism.filters.smoother import propagate
from prism.forecasts.baseline import Baseline
from prism.forecasts.ensemble import Ensemble
from prism.forecasts.paths import SURPRISE
from prism.forecasts.reporting import reported_paths
from prism.forecasts.results import Decomposition
from prism.models.derivatives import gradient
from prism.models.graph import Symbol
from prism.models.identities import subject_of
from prism.models.language.model_file import CLOCK, Equation
from prism.models.model import Model
from prism.numerics.arrays import Array

MOST_EQUATIONS, _DRAWS = 6, 8
OTHER = "other", "Add-factors, announcements and the lower bound"


@dataclass(frozen=True, eq=False)
class EquationTerms:
    name: str
    text: str
    variable: str
    label: str  # the variable's
    terms: Decomposition  # in the model's units. `trend` is the steady state


def by_equation(baseline: Baseline) -> tuple[EquationTerms, ...]:
    """For the equations that have a name, or else for those with a shock that explain a reported variable."""
    model = baseline.model
    if not (chosen := _chosen(baseline)):
        return ()
    variables = [baseline.in_own_units(subject) for _, subject in chosen]
    projection, few = baseline.simulate(also=variables), baseline.thinned(_DRAWS if model.file.priors else 1)
    past, quarters = len(few.quarters), few.quarters.append(projection.quarters)
    ahead = np.zeros((len(projection.quarters), len(few.layout.disturbances)))
    # A judgement's shocks lie beneath the published paths, so they are found from its plan.
    own_plan = baseline.bare.simulate(baseline.judgement.plan if baseline.judgement else None, draws=100)
    ahead[:, : len(model.shocks)] = own_plan.implied[:, SURPRISE].mean(axis=0)
    draws = [_terms_at(few, i, ahead, chosen) for i in range(len(few.draws))]
    found = []
    for number, ((equation, subject), variable) in enumerate(zip(chosen, variables, strict=True)):
        symbols = list(draws[0][number][0])
        parts = pd.DataFrame(
            {_term(s): np.mean([d[number][0][s] for d in draws], axis=0) for s in symbols}, quarters
        )
        parts["trend"], own = np.mean([d[number][1:] for d in draws], axis=0)
        total = np.r_[own[:past], reported_paths(projection, variable).mean(axis=0)]
        labels = {_term(symbol): _in_words(model, symbol) for symbol in symbols}
        if np.abs(rest := total - parts.sum(axis=1, skipna=False)).max() > 1e-7:
            parts[OTHER[0]], labels[OTHER[0]] = rest, OTHER[1]
        long = parts.assign(total=total).dropna().rename_axis(index="quarter", columns="component").stack()
        table = long.rename("value").reset_index().assign(variable=subject)
        terms = Decomposition(table, labels | {"trend": "Steady state"}, few.quarters[-1])
        found.append(
            EquationTerms(equation.tags.get("name", subject), equation.text, subject, variable.label, terms)
        )
    return tuple(found)


def _chosen(baseline: Baseline) -> list[tuple[Equation, str]]:
    """An equation with a trending level in it has no steady state to measure its terms from."""
    model, reported, trending = (
        baseline.model,
        {v.model_variable for v in baseline.reported},
        baseline.model.drifts,
    )
    named, others = [], []
    for equation in model.file.equations:
        inside = {symbol.name for symbol in model.file.graph.symbols_in([equation.residual])}
        if (subject := subject_of(model, equation)) and inside.isdisjoint(trending):
            if "name" in equation.tags:
                named.append((equation, subject))
            elif subject in reported and inside.intersection(model.shocks):
                others.append((equation, subject))
    named.sort(key=lambda pair: pair[1] not in reported)
    return (named or others)[:MOST_EQUATIONS]


def _terms_at(
    ensemble: Ensemble, i: int, ahead: Array, chosen: list[tuple[Equation, str]]
) -> list[tuple[dict[Symbol, Array], Array, Array]]:
    """For each equation at one draw: its terms, the steady state, and the variable itself."""
    file, layout, m = ensemble.model.file, ensemble.layout, len(ensemble.layout.states)
    values = ensemble.model.with_parameters(ensemble.draws.iloc[i].filter(list(file.priors)).to_dict()).values
    system = ensemble.solutions.responses[i, : m + len(layout.outputs)].copy()
    system[:, m + np.flatnonzero(np.isin(layout.disturbances, file.observables))] = 0
    shocks = np.concatenate([ensemble.disturbances[i, :, 0], ahead])
    expected = ensemble.expected[i, : len(ahead)]
    shocks[len(ensemble.quarters) :][: len(expected)] += expected
    path = propagate(system, ensemble.start[i, :1].copy(), shocks[:, None].copy())[:, 0]

    def along(symbol: Symbol) -> Array:
        lead = symbol.lead or 0
        if symbol.name in file.shocks:
            raw = shocks @ ensemble.solutions.factors[i, layout.disturbances.index(symbol.name)]
            return pd.Series(raw).shift(-lead).to_numpy() if lead <= 0 else 0 * raw
        row = layout.outputs.index(symbol.name)
        origin = ensemble.solutions.means[i, row] - values[symbol.name]  # a drifting model's can differ
        if lead <= 0:
            return origin + pd.Series(path[:, m + row]).shift(-lead).to_numpy()
        return origin + path[:, :m] @ (system[m + row, :m] @ np.linalg.matrix_power(system[:m, :m], lead - 1))

    found, graph = [], file.graph.copy()
    for equation, subject in chosen:
        nodes = gradient(
            graph,
            equation.residual,
            lambda s: (
                s.lead is not None and s.name not in CLOCK and file.kinds.get(s.name) in ("variable", "shock")
            ),
        )
        slopes = dict(zip(nodes, graph.evaluate(list(nodes.values()), lambda s: values[s.name]), strict=True))
        own = slopes.pop(Symbol(subject))
        terms = {symbol: -slope / own * along(symbol) for symbol, slope in slopes.items() if slope}
        found.append((terms, np.full(len(path), values[subject]), values[subject] + along(Symbol(subject))))
    return found


def _term(symbol: Symbol) -> str:
    return (
        f"{symbol.name}({symbol.lead:+})"
        if symbol.lead or symbol.name in ("total", "trend", OTHER[0])
        else symbol.name
    )


def _in_words(model: Model, symbol: Symbol) -> str:
    label, lead = model.label(symbol.name), symbol.lead or 0
    if symbol.name in model.shocks:
        return f"Shock: {in_sentence(label) if label != symbol.name else label}"
    if not lead:
        return label
    return f"{label}, {abs(lead)} quarter{'s' * (abs(lead) > 1)} {'ahead' if lead > 0 else 'before'}"
