"""What the four rules that the Fed reports prescribe, along the published data and forecast. No model."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from prism.forecasts.results import Forecast
from prism.recipes.dataset import Dataset, Role, with_role
from prism.recipes.references import NATURAL_UNEMPLOYMENT, natural_rate_is_cbos
from prism.recipes.standards import Standards

TAYLOR, BALANCED, SHORTFALLS, FIRST_DIFFERENCE = (
    "taylor1993_unemployment",
    "balanced",
    "shortfalls",
    "first_difference_unemployment",
)
# Each rule's label, and its formula as readers are shown it.
FED_RULES = {
    TAYLOR: ("Taylor 1993", "r* + π + 0.5 (π − π*) + g"),
    BALANCED: ("Balanced approach", "r* + π + 0.5 (π − π*) + 2g"),
    SHORTFALLS: ("Shortfalls", "r* + π + 0.5 (π − π*) + 2 min(g, 0)"),
    FIRST_DIFFERENCE: ("First difference", "last quarter's rate + 0.5 (π − π*) + g − g a year before"),
}


@dataclass(frozen=True, eq=False)
class Prescriptions:
    """In percent, with a row a quarter: history, then the mean forecast."""

    inputs: pd.DataFrame  # rate, inflation (over four quarters), natural (u*), gap (u* less u), neutral (r*)
    rates: pd.DataFrame  # a column for each of FED_RULES; not cut off at the lower bound
    last_quarter: pd.Period  # of the data
    from_cbo: bool  # whether u* is CBO's, and not the recipe's stand-in
    standards: Standards  # with π*, and r* unless that is estimated
    estimated_neutral: bool = False


def prescriptions(
    data: Dataset, forecast: Forecast, neutral: pd.Series | None = None, natural: pd.Series | None = None
) -> Prescriptions | None:
    """None unless the policy rate, inflation and unemployment are forecast, and there is a u*.

    `neutral` and `natural` are r* and u* by quarter, in place of the recipe's.
    """
    means, natural = (
        forecast.table(),
        data.references.get(NATURAL_UNEMPLOYMENT) if natural is None else natural,
    )
    roles: tuple[Role, ...] = ("policy_rate", "inflation", "unemployment")
    names = {role: v.name for role in roles if (v := with_role(data.reported, role)) and v.name in means}
    if natural is None or len(names) < len(roles):
        return None
    past = pd.DataFrame({v.name: v.history for v in data.reported}).sort_index().loc[: data.last_quarter]
    quarters = pd.period_range(past.index[0], means.index[-1], name="quarter")
    path, natural = pd.concat([past, means]).reindex(quarters), natural.reindex(quarters).ffill()
    inflation = 100 * np.expm1(np.log1p(path[names["inflation"]] / 100).rolling(4).mean())
    rate, gap = path[names["policy_rate"]], natural - path[names["unemployment"]]
    reply = 0.5 * (inflation - data.standards.inflation_target)
    r_star = data.standards.neutral_real_rate if neutral is None else neutral.reindex(quarters).bfill()
    level = r_star + inflation + reply
    rates = {
        TAYLOR: level + gap,
        BALANCED: level + 2 * gap,
        SHORTFALLS: level + 2 * gap.clip(upper=0),
        FIRST_DIFFERENCE: rate.shift() + reply + gap.diff(4),
    }
    inputs = pd.DataFrame(
        {"rate": rate, "inflation": inflation, "natural": natural, "gap": gap, "neutral": r_star}
    )
    from_cbo = natural_rate_is_cbos(data)
    return Prescriptions(
        inputs, pd.DataFrame(rates), data.last_quarter, from_cbo, data.standards, neutral is not None
    )
