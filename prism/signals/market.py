"""The path of a policy rate that government or swap yields imply.

By the expectations hypothesis, a yield less its term premium is the mean policy rate until it matures. Of the
monthly paths that start at that rate and price every yield so, this is the one with the smallest steps.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from prism.errors import DataError, listed, suggest
from prism.ingestion.series import frequency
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
    month, policy = rates.index[-1], rates[curve.policy_rate]
    by_maturity = {curve.maturities[name]: name for name in reversed([*curve.maturities]) if name in rates}
    names = [by_maturity[months] for months in sorted(by_maturity)]
    stated = dict(premium) if isinstance(premium, Mapping) else {}
    if isinstance(premium, int | float):
        stated = dict.fromkeys(names, premium)
    for name in stated.keys() - names:
        raise DataError(f"The market path does not use '{name}'. {suggest(name, names)}")
    premiums = {
        name: stated[name] if name in stated else _mean_spread(rates[name] - policy, name) for name in names
    }
    expected = {curve.maturities[name]: rates[name].iloc[-1] - premiums[name] for name in names}

    ahead = max(*expected, (quarters[-1].asfreq("M", "end") - month).n)
    path = pd.Series(
        smoothest_path(policy.iloc[-1], expected, ahead), pd.period_range(month, periods=ahead + 1)
    )
    monthly = pd.concat([policy.iloc[:-1], path])
    yields = [
        f"{name} at {rates[name].iloc[-1]:.2f}% less a term premium of {premiums[name]:.2f} points"
        + " (as stated)" * (name in stated)
        for name in names
    ]
    method = (
        f"The market path is the smoothest that starts at {curve.rate_name} of {month} "
        f"({policy.iloc[-1]:.2f}%) "
        f"and averages, until each maturity, that month's {curve.yield_name} less its premium: "
        f"{listed(yields)}. "
        + f"A premium that is not stated is the yield's mean spread over {curve.rate_name} in up to "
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
    return list(dict.fromkeys([*curve.series, *(one for n in curve.series for one in curve.stored_as(n))]))


def _monthly_rates(view: View, curve: YieldCurve, origin: pd.Period) -> pd.DataFrame:
    """The policy rate and the yields that go as far as the newest month with one of a year or more."""
    stored, columns = view.read(series_of(curve)), {}
    for name in curve.series:
        if one := next(filter(None, map(stored.get, curve.stored_as(name))), None):
            if not curve.collection and len(one.values) > 1 and frequency(one.values).endswith("quarterly"):
                raise DataError(f"The market path needs {name} by month or by day. Ingest it so.")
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
    example = min(curve.maturities, key=lambda n: (curve.maturities[n] < 12, abs(curve.maturities[n] - 24)))
    raise DataError(
        f"The market path needs {curve.policy_rate} and a {curve.yield_name} of a year or more, such as "
        f"{example}, "
        f"for a month of {origin - 1} or {origin}. Ingest them before the run, or give the path as numbers "
        "or as a file."
    )


def _mean_spread(spreads: pd.Series, name: str) -> float:
    """Over many years the expected changes in the policy rate cancel, and what is left is the premium."""
    spreads = spreads.loc[spreads.index[-1] - PREMIUM_MONTHS + 1 :].dropna()
    if len(spreads) < FEWEST_MONTHS:
        raise DataError(
            f"{name} has {len(spreads)} month(s), too few to estimate its term premium. Ingest its history, "
            f"or state it, as in term_premium = {{ {name} = 0.2 }}."
        )
    return float(spreads.mean())
