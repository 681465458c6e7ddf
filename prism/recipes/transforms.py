"""From a TOML recipe's series to one observable, and back to what people read."""

import numpy as np
import pandas as pd

from prism.errors import DataError, listed
from prism.ingestion.series import frequency
from prism.quarters import spans
from prism.recipes.dataset import ANNUAL_RATE, DataNote, ReportedVariable, Transform
from prism.recipes.hp_filter import carried_on, hp_trend
from prism.recipes.inputs import Inputs
from prism.recipes.seasonal import adjusted
from prism.recipes.toml_tables import Step

_TREND_AHEAD = 120  # quarters for which a removed trend is carried on, well beyond any forecast
_REPORTED_AS: dict[str, Transform] = {"log": "log_level", "growth": "growth", "given_growth": "growth"}
_UNITS = {
    "growth": ANNUAL_RATE,
    "given_growth": ANNUAL_RATE,
    "year_on_year": "percent, year on year",
    "gap": "percent of trend",
}
_LAGS = {"difference": 1, "growth": 1, "year_on_year": 4}


def transformed(data: Inputs, step: Step, last: pd.Period | None) -> pd.Series:
    """Seasonals and trends are fitted through `last`. With None they stay in, which gives the dates."""
    first, *others = (_quarterly(data, name, step, last) for name in step.series)
    values = sum(others, first)
    for name in step.per:
        divisor = _quarterly(data, name, step, last)
        if (divisor == 0).any():
            raise DataError(
                f"{name} is zero in {divisor.abs().idxmin()}, so it cannot be in `per`. Correct it."
            )
        values = values / divisor
    if step.transform == "given_growth":
        values = 1 + values / 100
    if step.transform not in ("level", "difference"):
        if (values <= 0).any():
            fault = "falls by 100% or more" if step.transform == "given_growth" else "is not positive"
            raise DataError(
                f"{listed(step.series)} {fault} in {values.idxmin()}, so it has no log. "
                'Use transform = "level" or "difference".'
            )
        values = 100 * np.log(values)
    if step.transform == "gap" and last is not None:
        return values - carried_on(_hp_trend(data, values.loc[:last], step), values.index)
    return values.diff(_LAGS[step.transform]) if step.transform in _LAGS else values


def monthly(data: Inputs, name: str, step: Step, last: pd.Period | None) -> pd.Series:
    return _adjusted(data, data.monthly(name), name, step, last)


def as_reported(step: Step, values: pd.Series) -> pd.Series:
    units = ReportedVariable("", "", "", "", values, _REPORTED_AS.get(step.transform, "level"))
    return pd.Series(units.from_model(values.to_numpy(), values.index), values.index)


def reported_variable(data: Inputs, observable: str, step: Step, values: pd.Series) -> ReportedVariable:
    """What was removed is fitted to the sample alone, and is added back to forecasts."""
    known, offset = values.dropna(), None
    if len(known) < 3:
        raise DataError(f"'{observable}' has under three values in {spans(values.index)}. Widen the sample.")
    quarters = pd.period_range(values.index[0], values.index[-1] + _TREND_AHEAD)
    if step.remove == "hp_trend":  # only a log level can go on rising for ever
        offset = carried_on(_hp_trend(data, known, step), quarters, sloping=step.transform == "log")
    elif step.remove != "nothing":
        line = np.polyfit(known.index.asi8, known, int(step.remove == "trend"))
        offset = pd.Series(np.polyval(line, quarters.asi8), quarters)
    return ReportedVariable(
        name=step.name or observable,
        label=step.label or observable,
        unit=_UNITS.get(step.transform, "") if step.unit is None else step.unit,
        model_variable=observable,
        history=as_reported(step, known),
        transform=_REPORTED_AS.get(step.transform, "level"),
        scale=1 / step.scale,
        offset=offset,
        floor=step.floor,
        role=step.role,
    )


def _quarterly(data: Inputs, name: str, step: Step, last: pd.Period | None) -> pd.Series:
    values = data.quarterly(name)
    if not step.adjust or frequency(data.used[name].values) == "quarterly":
        return _adjusted(data, values, name, step, last)
    months = monthly(data, name, step, last)
    return months.groupby(months.index.asfreq("Q")).mean().reindex(values.index)


def _adjusted(data: Inputs, values: pd.Series, name: str, step: Step, last: pd.Period | None) -> pd.Series:
    if step.adjust is None or last is None:
        return values
    values, method = adjusted(values, name, step.adjust, last)
    data.note(DataNote("method", f"{name} is seasonally adjusted by {method}, on data through {last}."))
    return values


def _hp_trend(data: Inputs, values: pd.Series, step: Step) -> pd.Series:
    name = listed(step.series)
    text = f"The trend of {name} is a Hodrick-Prescott filter's (λ = {step.smoothing:,g})"
    data.note(DataNote("method", f"{text}, whose last quarters later data will revise."))
    return hp_trend(values, name, step.smoothing)
