"""The sources' forecasts, combined into signals. docs/reference/forecasting.md gives the method."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from prism.errors import DataError
from prism.estimation.episodes import without_2020
from prism.numerics.arrays import Array
from prism.recipes.dataset import ReportedVariable
from prism.signals.signal import Signal, Signals
from prism.signals.sources import FADING_QUARTERS, Sources
from prism.signals.survey import survey_weights
from prism.signals.var import weight_beside_nowcast
from prism.signals.volatility import volatility_ratio

SMOOTHING = 0.1  # the weight of the newest quarter in the smoothed past
NOISE = 0.02  # keeps the model from contorting its shocks to follow every wiggle of a pool
# The sources for these know nothing of the newest data on the others. So the model reads them first, without
# those data, and then moves the rate as the news of prices requires, and both as the news of activity does.
_READ_FIRST = ("inflation", "policy_rate")


class _Member(NamedTuple):
    values: Array
    weights: Array


def pooled_signals(
    sources: Sources, with_survey: bool = False, variant: pd.DataFrame | None = None
) -> Signals:
    """`variant` is the forecast of a re-estimated model, which then has the model's weight in the pool."""
    how, nowcast = sources.publication, sources.nowcast
    if not how.weights:
        return Signals(nowcast, widening=_widening(sources), slump=how.slump)
    try:
        in_var = set(sources.var.central)
    except DataError as error:
        return Signals(nowcast, notes=(f"The forecast is not pooled. {error}",))
    pooled = [v for v in sources.data.reported if v.model_variable in in_var & set(how.weights)]
    members = {v.name: _members(sources, v, with_survey, variant) for v in pooled}
    nominal = [turn for role in _READ_FIRST if (turn := [v for v in pooled if v.role == role])]
    real = [v for v in pooled if v.role not in _READ_FIRST]
    led = [v for v in real if "regressions" in members[v.name] or "survey" in members[v.name]]
    turns = [*nominal, [v for v in real if v not in led], led]
    pools = tuple(tuple(_signals(sources, {v.name: members[v.name] for v in turn})) for turn in turns if turn)
    if how.rate_read_again and any(v.role == "policy_rate" for v in pooled):
        again = (replace(one, weights=how.rate_read_again * one.weights) for one in pools[len(nominal) - 1])
        pools += (tuple(again),)
    rates = *(v.model_variable for v in pooled if v.role == "policy_rate"), *how.twins, *how.twins.values()
    aware_of = tuple(
        (*(n for v in turn for n in (v.model_variable, *how.informed_by.get(v.model_variable, ()))), *rates)
        for turn in nominal
    )
    notes = tuple(filter(None, _notes(sources, pooled, with_survey)))
    return Signals(
        nowcast,
        pools,
        aware_of,
        NOISE,
        _widening(sources),
        notes,
        bool(sources.regressions.lacking),
        how.activity_shocks,
        how.slump,
    )


def smoothed_past(variable: ReportedVariable) -> float:
    """An exponentially weighted mean of what was published, without 2020's swings."""
    return float(without_2020(variable.history).ewm(alpha=SMOOTHING).mean().iloc[-1])


def _members(
    sources: Sources, variable: ReportedVariable, with_survey: bool, variant: pd.DataFrame | None
) -> dict[str, _Member]:
    how, quarters, name = sources.publication, sources.quarters, variable.model_variable
    members: dict[str, _Member] = {}

    def add(source: str, values: Array | pd.Series, share: float | Array | pd.Series) -> None:
        """The others give up that share of their weights."""
        values = np.asarray(values, dtype=float)
        share = np.where(np.isfinite(values), share, 0.0)
        members.update({key: one._replace(weights=one.weights * (1 - share)) for key, one in members.items()})
        members[source] = _Member(np.nan_to_num(values), share)

    ones, (of_model, of_var, of_past) = np.ones(len(quarters)), how.weights[name]
    var = variable.from_model(sources.var.central[name].to_numpy(), quarters)
    if variable.floor is not None:  # the VAR knows of no floor
        var = np.maximum(variable.from_model(sources.var.paths(variable), quarters), variable.floor).mean(
            axis=0
        )
    members["var"] = _Member(var, of_var * ones)
    members["smoothed_past"] = _Member(smoothed_past(variable) * ones, of_past * ones)
    if variant is not None:
        members["model_with_errors"] = _Member(variant[variable.name].to_numpy(), of_model * ones)
    if variable.name in sources.regressions.means:
        add("regressions", sources.regressions.means[variable.name], how.regressions[name])
    if variable.name in sources.market:
        add("market", sources.market[variable.name], how.market[name])
    if with_survey and variable.name in sources.survey:
        said = sources.survey[variable.name]
        values = said.reindex(said.index.union(quarters)).ffill().reindex(quarters)
        add("survey", values, survey_weights(said, quarters))
    add("nowcast", *_nowcast_lead(sources, variable))
    fading = np.minimum(np.arange(len(quarters), 0, -1) / (FADING_QUARTERS + 1), 1)
    return {
        key: _Member(one.values, fading * one.weights) for key, one in members.items() if one.weights.any()
    }


def _nowcast_lead(sources: Sources, variable: ReportedVariable) -> tuple[Array, Array]:
    """The nowcast, and its weight: that grows with its precision, and with the months that are published."""
    name, quarters = variable.model_variable, sources.quarters
    if (nowcast := sources.nowcast) is None or name not in nowcast.values:
        return np.full(len(quarters), np.nan), np.zeros(len(quarters))
    values = variable.from_model(nowcast.values[name].reindex(quarters).to_numpy(), quarters)
    published = sources.monthly.filter(sources.publication.indicators.names).notna().mean(axis=1)
    shares = published.groupby(published.index.asfreq("Q")).sum().reindex(quarters, fill_value=0) / 3
    others = weight_beside_nowcast(sources.var.own_weight[name].to_numpy()) * (1 - shares.to_numpy(float))
    if (
        variable.transform != "growth"
    ):  # a month of a level says nearly all that there is to say of its quarter
        others *= ~quarters.isin(
            [part.quarter for part in sources.data.edge.parts if part.variable == variable.name]
        )
    return values, np.where(np.isnan(values), 0.0, 1 - others)


def _signals(sources: Sources, members: dict[str, dict[str, _Member]]) -> Iterator[Signal]:
    """`members` is by variable, and then by source."""
    for source in dict.fromkeys(source for each in members.values() for source in each):
        own = {name: each[source] for name, each in members.items() if source in each}
        values, weights = (
            pd.DataFrame({n: one[i] for n, one in own.items()}, sources.quarters) for i in (0, 1)
        )
        indicators = sources.regressions.indicators if source == "regressions" else {}
        parts = {series: table.filter(list(own)) for series, table in indicators.items()}
        yield Signal(source, values, weights, {series: t for series, t in parts.items() if t.shape[1]})


def _widening(sources: Sources) -> pd.DataFrame | None:
    how, quarters = sources.publication, sources.quarters
    factors = pd.DataFrame(
        {v.name: how.widening.get(v.model_variable, 1.0) for v in sources.data.reported}, quarters
    )
    for variable in sources.data.reported:
        if variable.model_variable in how.changing_volatility:
            factors[variable.name] *= volatility_ratio(variable.history, len(quarters))
    return None if (factors == 1).all(axis=None) else factors


def _notes(sources: Sources, pooled: list[ReportedVariable], with_survey: bool) -> Iterator[str]:
    if sources.nowcast is None:
        yield "There is no nowcast, so the forecast rests on quarterly data alone."
    # The sample leaves some series out on purpose, and its reader has nothing to mend.
    yield sources.regressions.note(sources.publication.indicators, name_series=not sources.view.is_sample)
    if with_survey and len(sources.survey):
        taken = sources.survey.index[0]
        yield f"The forecast is drawn towards the Survey of Professional Forecasters of {taken}."
    elif with_survey:
        yield "There is no recent Survey of Professional Forecasters, so the forecast does without it."
    for variable in sources.data.reported:
        if variable not in pooled and variable.model_variable in sources.publication.persistence:
            yield f"{variable.label} is not in the pool, so its forecast is what the model infers."
