"""Headline and core inflation, by month and by quarter."""

from statistics import NormalDist

import numpy as np
import pandas as pd

from prism.numerics.arrays import Array
from prism.recipes.us.indicators import US_INDICATORS
from prism.recipes.us.prices import INDEXES
from prism.signals.nowcast.aggregation import Aggregate
from prism.signals.nowcast.model import NowcastModel
from prism.signals.nowcast.window import QUARTER, Windows, completed, months_around

COLUMNS = ["variable", "measure", "period", "mean", "p05", "p95"]
_SPANS = {"month": 1, "twelve_months": 12}
_BAND = NormalDist().inv_cdf(0.95)


def inflation_table(model: NowcastModel, windows: Windows, quarters: pd.PeriodIndex) -> pd.DataFrame:
    """For the last of `quarters`, with bands from the errors on the others. A published value has no band.

    `measure` is `month` or `twelve_months`, in percent, or `quarter`, in percent at an annual rate.
    """
    (seen, expected), months = completed(model, windows), months_around(quarters[-1])
    rows = []
    for source, variable in INDEXES.items():
        column = model.names.index(source)
        for measure, span in _SPANS.items():
            for end in range(QUARTER.start, QUARTER.stop):
                logs = (
                    one[:, end + 1 - span : end + 1, column].sum(axis=1)
                    for one in (expected, windows.changes)
                )
                estimates, outcomes = (100 * np.expm1(each / 100) for each in logs)
                rows.append((variable.name, measure, str(months[end]), *_with_band(estimates, outcomes)))
        quarterly = Aggregate(variable, source, US_INDICATORS)
        outcomes = quarterly.values(windows, np.nan_to_num(windows.changes))
        outcomes[np.isnan(windows.changes[:, QUARTER.stop - 1, column])] = np.nan
        rows.append(
            (
                variable.name,
                "quarter",
                str(quarters[-1]),
                *_with_band(quarterly.values(seen, expected), outcomes),
            )
        )
    return pd.DataFrame(rows, columns=COLUMNS)


def _with_band(estimates: Array, outcomes: Array) -> tuple[float, float, float]:
    errors = (outcomes - estimates)[:-1]
    errors = errors[np.isfinite(errors)]
    half = _BAND * np.sqrt(np.mean(errors**2)) if len(errors) else np.nan
    half = 0.0 if np.isfinite(outcomes[-1]) else half
    return estimates[-1], estimates[-1] - half, estimates[-1] + half
