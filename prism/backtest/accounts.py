"""The recipe's national accounts, made from vintages that have real quantities and few prices."""

from dataclasses import replace
from datetime import timedelta

import numpy as np
import pandas as pd

from prism.db.vintages import StoredSeries
from prism.ingestion.view import Series, View

FRED_QD = "FRED-QD:"
# Each nominal series is a quantity times a price index. Private payrolls stand for jobs.
_FROM_FRED_QD = {
    "GDP": ("GDPC1", "GDPCTPI"),
    "PCEC": ("PCECC96", "PCECTPI"),
    "PCDG": ("PCDGX", "DDURRG3Q086SBEA"),
    "GPDI": ("GPDIC1", "GPDICTPI"),
    "PRS85006013": ("USPRIV",),
    **{name: (name,) for name in ("GDPC1", "GDPCTPI", "PCEPILFE", "COMPRNFB", "HOANBS", "GCEC1")},
}
FRED_QD_IDS = tuple(FRED_QD + part for parts in _FROM_FRED_QD.values() for part in parts)
_RTDSM = ("ROUTPUT", "P", "PCONX", "RCOND", "RCONND", "RCONS", "RINVBF", "RINVRESID", "RINVCHI", "WSD", "RG")
_WHOLE_FROM = pd.Timestamp("1960-01-01")
_MOST_STEPS_BACK = 8
_DRIFT_QUARTERS = 120
_QUARTER = timedelta(92)


def from_fred_qd(true: Series) -> Series:
    made = {}
    for name, parts in _FROM_FRED_QD.items():
        if all(FRED_QD + part in true for part in parts):
            first, *prices = (true[FRED_QD + part] for part in parts)
            values = first.values
            for price in (one.values for one in prices):
                values = {day: value * price[day] / 100 for day, value in values.items() if day in price}
            made[name] = replace(first, series_id=name, values=values)
    return made


def from_rtdsm(view: View, payrolls: StoredSeries | None) -> Series:
    """From the vintages of the view's day and earlier ones, and nothing else.

    A comprehensive revision often came out with a short history. Earlier vintages' growth rates extend it.
    """
    found = _vintages(view)
    if not {"ROUTPUT", "P"} <= found.keys():
        return {}
    table, before = _quantities(found), found
    for _ in range(_MOST_STEPS_BACK):
        earlier = view.on(before["ROUTPUT"].vintage - timedelta(1))
        short = [name for name in table if table[name].first_valid_index() > _WHOLE_FROM]
        if not short or not {"ROUTPUT", "P"} <= (before := _vintages(earlier)).keys():
            break
        older = _quantities(before)
        table = pd.DataFrame({n: _extended(table[n], older[n]) if n in older else table[n] for n in table})
    made = _nominal(table, None if payrolls is None else _series(payrolls).resample("QS").mean())
    return {
        name: replace(
            found["ROUTPUT"], series_id=name, values=dict(zip(known.index.date, known, strict=True))
        )
        for name, values in made.items()
        if len(known := values.dropna())
    }


def _vintages(view: View) -> Series:
    found = view.read(f"RTDSM:{name}" for name in _RTDSM)
    return {name.partition(":")[2]: one for name, one in found.items() if one.last_seen > view.day - _QUARTER}


def _series(one: StoredSeries) -> pd.Series:
    return pd.Series(list(one.values.values()), pd.DatetimeIndex(list(one.values))).sort_index()


def _quantities(found: Series) -> pd.DataFrame:
    """Chained components do not add up, but their sum's growth is close in the years near the vintage."""
    raw = pd.DataFrame({name: _series(one) for name, one in found.items()}).reindex(columns=_RTDSM)
    consumption = raw["RCONND"] + raw["RCONS"]
    investment = raw["RINVBF"] + raw["RINVRESID"] + raw["RINVCHI"] + raw["RCOND"]
    table = raw[["ROUTPUT", "P", "PCONX", "WSD", "RG"]].assign(consumption=consumption, investment=investment)
    return table.dropna(axis=1, how="all")


def _extended(new: pd.Series, old: pd.Series) -> pd.Series:
    first = new.first_valid_index()
    return new.combine_first(old[:first] * new[first] / old[first]) if first in old.index else new


def _nominal(table: pd.DataFrame, jobs: pd.Series | None) -> dict[str, pd.Series]:
    """Such that the recipe, which deflates everything by GDP's prices, finds the vintage's real growth."""
    output, prices = table["ROUTPUT"], table["P"]
    made = {"GDPC1": output, "GDPCTPI": prices, "GDP": output * prices / 100}
    made |= {ours: table[name] for name, ours in (("PCONX", "PCEPILFE"), ("RG", "GCEC1")) if name in table}
    if {"consumption", "investment"} <= set(table):
        consumption, investment = (
            _without_drift(table[name] / output) * made["GDP"] for name in ("consumption", "investment")
        )
        # Recipes move durables from consumption to investment, so any split gives the same observables.
        durables = investment / 3
        made |= {"PCEC": consumption + durables, "PCDG": durables, "GPDI": investment - durables}
    if "WSD" in table and jobs is not None:
        # Real wages and salaries per job stand for compensation per worker, so hours cancel out.
        per_job, index = (table["WSD"] / prices / jobs).dropna(), 100 * jobs / jobs.iloc[-1]
        made["COMPRNFB"] = 100 * per_job / per_job.iloc[-1]
        made["HOANBS"] = made["PRS85006013"] = index.reindex(per_job.index)
    return made


def _without_drift(share: pd.Series) -> pd.Series:
    """Real shares of GDP drift with relative prices, which these vintages lack. Nominal shares hardly do."""
    logs = np.log(share.dropna())
    steps = np.arange(1 - len(logs), 1)
    slope = np.polyfit(steps[-_DRIFT_QUARTERS:], logs.to_numpy()[-_DRIFT_QUARTERS:], 1)[0]
    return np.exp(logs - slope * steps)
