"""Monthly indicators and quarterly growth on one monthly calendar, as changes."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from prism.ingestion.indicators import INDICATORS, on_calendar
from prism.recipes.dataset import Dataset
from prism.recipes.us.nowcast import QUARTERLY

# These months inform the nowcasts of their own time, but no parameter, mean or error variance.
PANDEMIC = pd.period_range("2020-03", "2021-06", freq="M")
_LONGEST_GAP = 2


@dataclass(frozen=True, eq=False)
class Panel:
    levels: pd.DataFrame  # of the indicators: 100 times the log, or the rate itself; short gaps are bridged
    published: pd.DataFrame  # true where a level is the publisher's own
    changes: pd.DataFrame  # monthly, then the quarterly series in percent, each in its quarter's third month


def build_panel(monthly: pd.DataFrame, data: Dataset) -> Panel:
    monthly = on_calendar(monthly[[name for name in INDICATORS if name in monthly]])
    monthly = monthly.where(np.isfinite(monthly))
    logs = [name for name in monthly if INDICATORS[name].in_logs]
    monthly[logs] = 100 * np.log(monthly[logs].where(monthly[logs] > 0))
    levels = monthly.interpolate(limit=_LONGEST_GAP, limit_area="inside") if monthly.size else monthly
    growth = {
        name: 25 * np.log1p(variable.history.loc[: data.last_quarter] / 100)
        for name, reported in QUARTERLY.items()
        for variable in data.reported
        if variable.name == reported and variable.transform == "growth"
    }
    third_months = [values.set_axis(values.index.asfreq("M")).rename(name) for name, values in growth.items()]
    return Panel(levels, monthly.notna(), on_calendar(pd.concat([levels.diff(), *third_months], axis=1)))
