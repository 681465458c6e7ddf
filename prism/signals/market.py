"""The path of the funds rate that Treasury yields imply.

By the expectations hypothesis, a yield less its term premium is the mean funds rate until it matures. Of the
monthly paths that start at the funds rate and price every yield so, this is the one with the smallest steps.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from prism.errors import DataError, listed, suggest
from prism.ingestion.view import View
from prism.numerics.arrays import Array
from prism.recipes.indicators import YieldCurve
from prism.recipes.inputs import by_period

PREMIUM_MONTHS, FEWEST_MONTHS = 240, 60


@dataclass(frozen=True, eq=False)
class MarketPath:
    values: pd.Series  # by quarter, in percent
    method: str  # for the briefing


def market_path(
    view: View,
    curve: YieldCurve,
    origin: pd.Period,
    quarters: pd.PeriodIndex,
    premium: float | Mapping[str, float] | None = None,
) -> MarketPath:
    """From the newest yields, but none later than `origin`, the first quarter of the forecast."""
    rates = _monthly_rates(view, curve, origin)
    month, funds = rates.index[-1], rates[curve.policy_rate]
    by_maturity = {curve.maturities[name]: name for name in reversed([*curve.maturities]) if name in rates}
    names = [by_maturity[months] for months in sorted(by_maturity)]
    stated = dict(premium) if isinstance(premium, Mapping) else {}
    if isinstance(premium, int | float):
        stated = dict.fromkeys(names, premium)
    for name in stated.keys() - names:
        raise DataError(f"The market path does not use '{name}'. {suggest(name, names)}")
    premiums = {
        name: stated[name] if name in stated else _mean_spread(rates[name] - funds, name) for name in names
    }
    expected = {curve.maturities[name]: rates[name].iloc[-1] - premiums[name] for name in names}

    ahead = max(*expected, (quarters[-1].asfreq("M", "end") - month).n)
    path = pd.Series(
        smoothest_path(funds.iloc[-1], expected, ahead), pd.period_range(month, periods=ahead + 1)
    )
    monthly = pd.concat([funds.iloc[:-1], path])
    yields = [
        f"{name} at {rates[name].iloc[-1]:.2f}% less a term premium of {premiums[name]:.2f} points"
        + " (as stated)" * (name in stated)
        for name in names
    ]
    method = (
        f"The market path is the smoothest that starts at the funds rate of {month} ({funds.iloc[-1]:.2f}%) "
        f"and averages, until each maturity, that month's Treasury yield less its premium: {listed(yields)}. "
        + "A premium that is not stated is the yield's mean spread over the funds rate in up to "
        f"{PREMIUM_MONTHS // 12} years. "
        * (len(stated) < len(names))
        + f"The path is flat after {month + max(expected)}."
    )
    return MarketPath(monthly.groupby(monthly.index.asfreq("Q")).mean().reindex(quarters), method)


def smoothest_path(start: float, means: Mapping[int, float], months: int) -> Array:
    """f(0..months) with f(0) = start and each mean over [0, maturity], and the least sum of squared steps."""
    # The path is linear between months, so step j raises the mean to m by (m - j - 1/2) / m.
    weights = np.array([np.clip(m - np.arange(months) - 0.5, 0, None) / m for m in means])
    steps = np.linalg.lstsq(weights, np.array(list(means.values())) - start)[0]
    return start + np.r_[0, steps.cumsum()]


def series_of(curve: YieldCurve) -> list[str]:
    names = [curve.policy_rate, *curve.maturities]
    return [*names, *(f"FRED-MD:{name}" for name in names)]


def _monthly_rates(view: View, curve: YieldCurve, origin: pd.Period) -> pd.DataFrame:
    """The funds rate and the yields that go as far as the newest month with one of a year or more."""
    stored, columns = view.read(series_of(curve)), {}
    for name in [curve.policy_rate, *curve.maturities]:
        if one := stored.get(name) or stored.get(f"FRED-MD:{name}"):
            columns[name] = by_period(one, "M")
    long = [name for name in columns if curve.maturities.get(name, 0) >= 12]
    if curve.policy_rate in columns and long:
        rates = (
            pd.DataFrame(columns)
            .sort_index()
            .loc[: origin.asfreq("M", "end")]
            .dropna(subset=curve.policy_rate)
        )
        month = rates[long].last_valid_index()
        if month is not None and month.asfreq("Q") >= origin - 1:
            return rates.loc[:month, rates.loc[month].notna()]
    raise DataError(
        f"The market path needs {curve.policy_rate} and a Treasury yield of a year or more, such as GS2, "
        f"for a month of {origin - 1} or {origin}. Ingest them before the run, or give the path as numbers "
        "or as a file."
    )


def _mean_spread(spreads: pd.Series, name: str) -> float:
    """Over many years the expected changes in the funds rate cancel, and what is left is the premium."""
    spreads = spreads.loc[spreads.index[-1] - PREMIUM_MONTHS + 1 :].dropna()
    if len(spreads) < FEWEST_MONTHS:
        raise DataError(
            f"{name} has {len(spreads)} month(s), too few to estimate its term premium. Ingest its history, "
            f"or state it, as in term_premium = {{ {name} = 0.2 }}."
        )
    return float(spreads.mean())
