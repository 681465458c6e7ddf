"""Monthly indicators and quarterly growth on one monthly calendar, as changes."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from prism.ingestion.indicators import MONTHLY, on_calendar
from prism.recipes.dataset import Dataset
from prism.recipes.us.components import component_changes
from prism.recipes.us.nowcast import QUARTERLY, usable_series

# These months inform the nowcasts of their own time, but no parameter, mean or error variance.
PANDEMIC = pd.period_range("2020-03", "2021-06", freq="M")
_LONGEST_GAP = 2


@dataclass(frozen=True, eq=False)
class Panel:
    levels: pd.DataFrame  # of the indicators: 100 times the log, or the rate itself; short gaps are bridged
    published: pd.DataFrame  # true where a level is the publisher's own
    changes: pd.DataFrame  # monthly, then the quarterly series in percent, each in its quarter's third month
    shares: dict[str, float] = field(default_factory=dict)  # of GDP's components, if there are any


def build_panel(monthly: pd.DataFrame, data: Dataset) -> Panel:
    usable = usable_series(monthly.columns)
    components, shares = component_changes(monthly.loc[: data.last_quarter.asfreq("M")], usable)
    monthly = on_calendar(monthly[usable])
    monthly = monthly.where(np.isfinite(monthly))
    logs = [name for name in monthly if MONTHLY[name].in_logs]
    monthly[logs] = 100 * np.log(monthly[logs].where(monthly[logs] > 0))
    levels = monthly.interpolate(limit=_LONGEST_GAP, limit_area="inside") if monthly.size else monthly
    growth = {
        name: 25 * np.log1p(variable.history.loc[: data.last_quarter] / 100)
        for name, reported in QUARTERLY.items()
        for variable in data.reported
        if variable.name == reported and variable.transform == "growth"
    }
    third_months = [values.set_axis(values.index.asfreq("M")).rename(name) for name, values in growth.items()]
    changes = on_calendar(pd.concat([levels.diff(), *third_months, *components], axis=1))
    return Panel(levels, monthly.notna(), changes, shares)
