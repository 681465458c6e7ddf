"""From the model's own forecast to the published one: what each source and each indicator adds."""

from collections.abc import Sequence

import pandas as pd

from prism.forecasts.results import ADJUSTMENT, JUDGEMENT
from prism.recipes.monthly import Indicators
from prism.reports.blocks import Paragraph, Section, Table
from prism.reports.paths import VariablePath
from prism.reports.sections.outlook import contribution_row, variable_header
from prism.signals.signal import SOURCES

_OTHERS = {"lower_bound_and_skew": "Lower bound and skew", **dict([ADJUSTMENT, JUDGEMENT])}
_INTRODUCTION = (
    "The model reads each source as a noisy observation, and finds the shocks that would bring it about. So "
    "a source that speaks of one variable moves them all, and policy answers by its rule."
)
_NOTE = (
    "Each column adds up, but for rounding. An indicator's row is what its distance from its usual value "
    "adds through the regressions, whose trends have a row of their own. Rows of zeros are left out."
)


def sources_section(
    sources: pd.DataFrame | None, paths: Sequence[VariablePath], indicators: Indicators
) -> Section:
    title = "What each source adds"
    if sources is None or not sources["source"].isin(list(SOURCES)).any():
        return Section(title, ())
    quarters = sources["quarter"].unique()[:4]
    year = sources[sources["quarter"].isin(quarters)]
    parts = year.groupby(["source", "variable"], sort=False)["value"].mean().unstack(sort=False)
    labels = SOURCES | {name: one.label for name, one in indicators.known.items()} | _OTHERS
    added = (contribution_row(labels[name], parts.loc[name], paths) for name in labels if name in parts.index)
    rows = (
        contribution_row("The model, from quarterly data alone", parts.loc["model"], paths, "shaded"),
        *(row for row in added if any(cell.text.strip("0.") for cell in row.cells[1:])),
        contribution_row("Forecast mean", parts.loc["total"], paths, "total"),
    )
    table = Table(f"Average of {quarters[0]} to {quarters[-1]}", variable_header(paths), rows, _NOTE)
    return Section(title, (Paragraph(_INTRODUCTION), table))
