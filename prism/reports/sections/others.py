"""The variables that the front of the briefing has no room for, with the same charts and tables."""

from collections.abc import Mapping, Sequence

import pandas as pd

from prism.reports.blocks import Section
from prism.reports.charts.decompositions import Causes
from prism.reports.charts.fans import Recessions
from prism.reports.paths import VariablePath
from prism.reports.sections.drivers import driver_blocks
from prism.reports.sections.outlook import annual_tables, fan_charts, quarterly_tables


def others_section(
    paths: Sequence[VariablePath],
    causes: Causes,
    recessions: Recessions,
    lines: Mapping[str, pd.DataFrame] | None = None,
    calibrated: bool = False,
) -> Section:
    if not paths:
        return Section("Other variables", ())
    blocks = (
        fan_charts(paths, recessions, lines, calibrated=calibrated),
        *annual_tables(paths),
        *quarterly_tables(paths, "Forecast by quarter"),
        *driver_blocks(paths, causes),
    )
    return Section("Other variables", blocks)
