"""Results as JSON that any language can read, now or in ten years. Numbers come back bit for bit.

A value that JSON lacks is an object with a "type". Only the classes in RECORDS are ever built.
docs/reference/store-format.md describes the format. The stored names never change, and a test fails when a
class and its entry disagree. In RECORDS:

- to rename or move a class, give the new class under the old key;
- to rename an attribute, map the stored name to it: Record(DataNote, "kind text", text="words");
- to add a field, give it a default, list it as `name?`, and raise FORMAT.
"""

import json
import math
from datetime import date
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from prism.errors import StoreError
from prism.estimation.posterior import Posterior
from prism.forecasts.adjustment import Adjustment
from prism.forecasts.judgement import Item, Judgement
from prism.forecasts.plan import Impulse, Plan, Restriction
from prism.forecasts.results import Forecast
from prism.forecasts.tunes import Tune
from prism.ingestion.indicators import Indicator
from prism.recipes.dataset import DataNote, Dataset, ReportedVariable, Satellite, SeriesUsed, Survey
from prism.recipes.edge import PartQuarter, RaggedEdge
from prism.recipes.indicators import YieldCurve
from prism.recipes.monthly import Indicators
from prism.recipes.publication import Slump
from prism.recipes.standards import Criterion, Effect, Experiment, Heading, Standards
from prism.signals.nowcast.equations import Equation
from prism.signals.nowcast.model import Block, NowcastModel
from prism.signals.nowcast.results import News, NoisyObservations, Nowcast, NowcastPage
from prism.signals.signal import Signal, SignalInputs, Signals

FORMAT = 3  # raise it when a type or field is added or changes its meaning, and go on reading the old


class Record:
    """A stored type. A name that ends in ? may be absent; `stored="attribute"` follows a rename."""

    def __init__(self, kind: type, names: str, /, **renamed: str) -> None:
        self.kind = kind
        self.required = {name for name in names.split() if not name.endswith("?")}
        self.attributes = {name: name for name in names.replace("?", "").split()} | renamed


# The strings belong to the format: they stay as they are when a class or an attribute is renamed.
RECORDS = {
    "Adjustment": Record(Adjustment, "shifts stretches nowcast notes regressions? survey?"),
    "Block": Record(Block, "names autocovariances"),
    "Criterion": Record(Criterion, "name low high measure quarters"),
    "DataNote": Record(DataNote, "kind text"),
    "Dataset": Record(
        Dataset,
        "observables reported notes series recessions as_of sample_label references? survey? edge? "
        "standards? named? unreported? abroad? indicators? yield_curve?",
    ),
    "Effect": Record(Effect, "name variable quarter low high cumulated"),
    "Equation": Record(Equation, "name slopes variance"),
    "Experiment": Record(Experiment, "name label effects variable value quarters by example"),
    "Forecast": Record(Forecast, "quarterly annual notes"),
    "Heading": Record(Heading, "text variable less add"),
    "Impulse": Record(Impulse, "shock quarter size announced"),
    "Indicator": Record(Indicator, "series_id label group delay in_logs fred_md stationary adjust"),
    "Indicators": Record(Indicators, "monthly leading quarterly aggregated accounts accounts_delay observed"),
    "Judgement": Record(
        Judgement, "plan adds shifts items notional? trends? longer_run? tunes? passed? effects?"
    ),
    "JudgementItem": Record(Item, "kind name periods values words reason source"),
    "News": Record(News, "since table reconstructed"),
    "NoisyObservations": Record(NoisyObservations, "values variances rates_at_bound"),
    "Nowcast": Record(Nowcast, "table variables observations notes news forecast contributions? inflation?"),
    "NowcastModel": Record(NowcastModel, "blocks means bridges equations? shares?"),
    "NowcastPage": Record(NowcastPage, "day nowcast path recorded news"),
    "PartQuarter": Record(PartQuarter, "variable quarter form months usual_step step_sd"),
    "Plan": Record(
        Plan,
        "impulses restrictions credibility successor switch lower_bound spirals shared_bands "
        "published_bound floor_shifts baseline released first_open?",
    ),
    "Posterior": Record(
        Posterior,
        "draws summary sampler seed log_posterior_at_mode "
        "log_marginal_likelihood log_marginal_likelihood_error notes mode_weights?",
    ),
    "RaggedEdge": Record(RaggedEdge, "values parts at_bound"),
    "ReportedVariable": Record(
        ReportedVariable,
        "name label unit model_variable history transform scale offset floor anchored role? "
        "driver? reach? beside? satellite? estimated?",
    ),
    "Restriction": Record(
        Restriction, "description variable quarters value noise shocks shock_quarters announced on_average?"
    ),
    "Satellite": Record(Satellite, "loadings persistence error_sd"),
    "SeriesUsed": Record(SeriesUsed, "series_id title publisher vintage first last checksum"),
    "Signal": Record(Signal, "source values weights indicators"),
    "SignalInputs": Record(SignalInputs, "day series nowcast_model estimated"),
    "Signals": Record(
        Signals, "nowcast pools aware_of noise widening notes lacks_indicators activity_shocks slump"
    ),
    "Slump": Record(Slump, "growth unemployment shocks usual_chance chance_per_point calm"),
    "Standards": Record(
        Standards,
        "inflation_target neutral_real_rate inflation_range unemployment_rise events criteria experiments "
        "alternatives headings",
    ),
    "Survey": Record(Survey, "quarter forecasts"),
    "Tune": Record(Tune, "variable quarter value noise"),
    "YieldCurve": Record(YieldCurve, "policy_rate maturities rate_name yield_name collection"),
}


def dumps(value: Any) -> bytes:
    return json.dumps(_encode(value), allow_nan=False, separators=(",", ":")).encode()


def loads(content: bytes) -> Any:
    return _decode(json.loads(content))


def _encode(value: Any) -> Any:
    match value:
        case np.generic():
            return _encode(value.item())
        case float() if not math.isfinite(value):
            return {"type": "float", "value": str(value)}
        case None | bool() | int() | float() | str():
            return value
        case tuple() | list():
            return [_encode(item) for item in value]
        case dict():
            return {"type": "dict", "items": _encode(list(value.items()))}
        case date():
            return {"type": "date", "value": value.isoformat()}
        case pd.Period():
            return {"type": "quarter", "value": str(value)}
        case np.ndarray():
            return {"type": "array", "dtype": value.dtype.name, "values": _encode(value.tolist())}
        case pd.MultiIndex():
            return {"type": "levels", "levels": _encode([*map(value.get_level_values, range(value.nlevels))])}
        case pd.Index():
            return {"type": "index", **_column(value)}
        case pd.Series():
            return {"type": "series", "index": _encode(value.index), **_column(value)}
        case pd.DataFrame():
            columns = [_column(column) for _, column in value.items()]
            return {"type": "table", "index": _encode(value.index), "columns": columns}
    for name, record in RECORDS.items():
        if type(value) is record.kind:
            fields = {key: _encode(getattr(value, attribute)) for key, attribute in record.attributes.items()}
            return {"type": name, "version": FORMAT, "fields": fields}
    raise TypeError(f"A {type(value).__name__} cannot be stored with a run: add it to {__name__}.RECORDS.")


def _column(column: pd.Index | pd.Series) -> dict[str, Any]:
    values: list[Any]
    if isinstance(column.dtype, pd.PeriodDtype):
        kind, values = "quarter", [str(quarter) for quarter in column]
    else:
        kind = {"f": "float", "i": "int", "b": "bool"}.get(column.dtype.kind, "other")
        values = [None if pd.isna(item) else _encode(item) for item in column.tolist()]
    return {"name": column.name, "kind": kind, "values": values}


def _decode(value: Any) -> Any:
    if isinstance(value, list):
        return tuple(map(_decode, value))
    if not isinstance(value, dict):
        return value
    match value["type"]:
        case "float":
            return float(value["value"])
        case "dict":
            return dict(_decode(value["items"]))
        case "date":
            return date.fromisoformat(value["value"])
        case "quarter":
            return pd.Period(value["value"], "Q")
        case "array":
            return np.array(_decode(value["values"]), value["dtype"])
        case "levels":
            return pd.MultiIndex.from_arrays(_decode(value["levels"]))
        case "index":
            return _values(value)
        case "series":
            return pd.Series(_values(value), _decode(value["index"]), name=value["name"])
        case "table":
            columns = {column["name"]: _values(column) for column in value["columns"]}
            return pd.DataFrame(columns, _decode(value["index"]))
    return _build(value["type"], value.get("version", 1), value.get("fields", {}))


def _build(name: str, version: int, fields: dict[str, Any]) -> Any:
    upgrade = "Upgrade prism to read it."
    if version > FORMAT:
        raise StoreError(f"A stored {name} has format {version}, and this prism reads {FORMAT}. {upgrade}")
    if (record := RECORDS.get(name)) is None:
        raise StoreError(f"The store holds a {name}, which this prism does not know. {upgrade}")
    if unknown := ", ".join(sorted(fields.keys() - record.attributes)):
        raise StoreError(f"A stored {name} has fields that this prism does not know: {unknown}. {upgrade}")
    if missing := ", ".join(sorted(record.required - fields.keys())):
        raise StoreError(f"A stored {name} lacks {missing}. Restore a backup into a new PRISM_HOME.")
    return record.kind(**{record.attributes[key]: _decode(value) for key, value in fields.items()})


@cache
def _quarter(text: str) -> pd.Period:
    """A run holds each quarter many times, and parsing is slow."""
    return pd.Period(text, "Q")


def _values(column: dict[str, Any]) -> pd.Index:
    dtype = {"quarter": "period[Q-DEC]", "float": "float64", "int": "int64", "bool": "bool"}.get(
        column["kind"]
    )
    values = map(_quarter, column["values"]) if column["kind"] == "quarter" else _decode(column["values"])
    return pd.Index(list(values), dtype, name=column["name"], tupleize_cols=False)
