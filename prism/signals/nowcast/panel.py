"""Monthly indicators and quarterly growth on one monthly calendar, as changes."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from prism.ingestion.indicators import on_calendar
from prism.recipes.dataset import Dataset
from prism.recipes.fallbacks import indicators_of
from prism.recipes.monthly import Indicators

# These months inform the nowcasts of their own time, but no parameter, mean or error variance.
PANDEMIC = pd.period_range("2020-03", "2021-06", freq="M")
_LONGEST_GAP = 2


@dataclass(frozen=True, eq=False)
class Panel:
    levels: pd.DataFrame  # of the indicators: 100 times the log, or the rate itself; short gaps are bridged
    published: pd.DataFrame  # true where a level is the publisher's own
    changes: pd.DataFrame  # monthly, then the quarterly series in percent, each in its quarter's third month
    shares: dict[str, float] = field(default_factory=dict)  # of GDP's components, if there are any
    indicators: Indicators = field(default_factory=Indicators)


def build_panel(monthly: pd.DataFrame, data: Dataset) -> Panel:
    indicators = indicators_of(data)
    usable = indicators.usable(monthly.columns)
    components, shares = indicators.components(monthly.loc[: data.last_quarter.asfreq("M")], usable)
    monthly = on_calendar(monthly[usable])
    monthly = monthly.where(np.isfinite(monthly))
    logs = [name for name in monthly if indicators.known[name].in_logs]
    monthly[logs] = 100 * np.log(monthly[logs].where(monthly[logs] > 0))
    levels = monthly.interpolate(limit=_LONGEST_GAP, limit_area="inside") if monthly.size else monthly
    growth = {
        name: 25 * np.log1p(variable.history.loc[: data.last_quarter] / 100)
        for name, reported in indicators.quarterly.items()
        for variable in data.reported
        if variable.name == reported and variable.transform == "growth"
    }
    third_months = [values.set_axis(values.index.asfreq("M")).rename(name) for name, values in growth.items()]
    steps = levels.diff().assign(**{n: levels[n] for n in levels if indicators.known[n].stationary})
    changes = on_calendar(pd.concat([steps, *third_months, *components], axis=1))
    return Panel(levels, monthly.notna(), changes, shares, indicators)
