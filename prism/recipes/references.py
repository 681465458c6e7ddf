"""Series that no model is shown, which the briefing and the checks set beside a model's own."""

import numpy as np
import pandas as pd

from prism.errors import DataError
from prism.recipes import trends
from prism.recipes.dataset import DataNote, Dataset
from prism.recipes.inputs import Inputs

CBO_GAP, NATURAL_UNEMPLOYMENT = "cbo_output_gap", "natural_unemployment"
# Percent. Over decades the gap's median is near -1, and a new base year moves real GDP by 5 or more.
_USUAL_MEDIAN = (-3.5, 2.0)


def us_references(data: Inputs) -> dict[str, pd.Series]:
    """For `Dataset.references`, in percent. Call it after `note_gaps`, and before `Inputs.dataset`.

    The natural rate is there if the recipe has read unemployment, and runs on through CBO's projections.
    """
    found = {}
    if "UNRATE" in data.used:
        found[NATURAL_UNEMPLOYMENT] = trends.natural_rate(data)[data.start :].dropna()
    if data.has("GDPPOT") and data.has("GDPC1"):
        try:
            found[CBO_GAP] = _cbo_gap(data)
        except DataError as error:
            data.note(DataNote("gap", f"CBO's output gap is left out. {error}"))
    return found


def natural_rate_is_cbos(data: Dataset) -> bool:
    return any(series.series_id == "NROU" for series in data.series)


def _cbo_gap(data: Inputs) -> pd.Series:
    actual, potential = (data.log(data.quarterly(name), name) for name in ("GDPC1", "GDPPOT"))
    gap = 100 * (actual - potential)[data.start :].dropna()
    if gap.empty:
        raise DataError("GDPC1 and GDPPOT share no quarter. Ingest the whole history of both.")
    if not _USUAL_MEDIAN[0] < (median := np.median(gap)) < _USUAL_MEDIAN[1]:
        raise DataError(
            f"GDPC1 is typically {abs(median):.0f}% {'above' if median > 0 else 'below'} GDPPOT, so they "
            "seem to be in the dollars of different years. Ingest both with one base year."
        )
    return gap
