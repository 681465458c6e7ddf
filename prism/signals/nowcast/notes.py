"""What the reader of a nowcast should know about its data."""

from collections.abc import Sequence

import pandas as pd

from prism.errors import listed
from prism.quarters import spans
from prism.recipes.dataset import ReportedVariable
from prism.signals.nowcast.model import NowcastModel
from prism.signals.nowcast.panel import Panel

STALE_MONTHS = 3  # behind the freshest series, beyond its usual delay


def data_notes(
    model: NowcastModel, panel: Panel, first: pd.Period, lacking: Sequence[ReportedVariable]
) -> tuple[str, ...]:
    used = [name for name in model.names if name in panel.levels]
    notes, indicators, wanted = [], panel.indicators, panel.indicators.names
    if absent := [name for name in wanted if name not in used]:
        notes.append(
            f"The nowcast has {len(wanted) - len(absent)} of its {len(wanted)} monthly series. "
            f"Missing or too short: {listed(absent)}. {indicators.ADVICE} them."
        )
    ends = {name: panel.levels[name].last_valid_index() for name in used}
    # Daily prices run a month ahead of anything else.
    newest = panel.levels.filter(wanted).last_valid_index()
    due = {name: newest - indicators.delay(name) // 30 for name in used}
    if stale := [f"{name} ({end})" for name, end in ends.items() if end and end <= due[name] - STALE_MONTHS]:
        notes.append(f"These series end early, and are projected from there: {listed(stale)}.")
    recent = panel.levels.index[panel.levels.index >= (first - 1).asfreq("M", "start")]
    skipped = (panel.levels.notna() & ~panel.published).loc[recent, used]
    if skipped.any(axis=None):
        months, names = spans(recent[skipped.any(axis=1)]), listed(list(skipped.columns[skipped.any()]))
        notes.append(
            f"No value for {months} in {names}: the change is spread over the gap, and a quarter uses the "
            "months that it has."
        )
    if model.equations and not model.shares:
        notes.append(
            "GDP is not built from its components, for want of their source data or their history. "
            "`prism ingest --fetch` gets them."
        )
    if lacking:
        names = listed([variable.name for variable in lacking])
        notes.append(f"For want of monthly data, there is no nowcast of {names}.")
    return tuple(notes)
