"""The briefing of a baseline, as a new run and each later version of it write it."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from pathlib import Path

from sqlalchemy import Engine

from prism.aside import aside
from prism.assembly import assemble, estimates_of
from prism.backtest.track_record import load_record
from prism.db.runs import Source
from prism.forecasts.baseline import Baseline
from prism.forecasts.origin import Origin
from prism.numerics.threads import available_cores
from prism.reports.content import BriefingContent
from prism.reports.settled import draw_estimates, pack_settled, unpack_settled
from prism.rounds.judging import AppliedRound
from prism.runs.comparing import render_with_changes
from prism.runs.published import own_record
from prism.signals.nowcast.results import NowcastPage

_FEW_PANELS = 80  # these take no longer to draw than another process takes to start


def write_up(
    engine: Engine,
    home: Path,
    baseline: Baseline,
    applied: AppliedRound | None,
    nowcast: NowcastPage | str | None,
    source: Source,
    origin: Callable[[], Origin | None],
    *,
    run_id: str,
    issued: date,
    title: str | None,
    note: str,
    quick: bool,
    packed: bytes = b"",
) -> tuple[BriefingContent, dict[str, bytes], bytes]:
    """What it says, its files, and its settled parts, which the next version gives back as `packed`."""
    settled, estimates = unpack_settled(packed), estimates_of(baseline)
    is_long = settled is None and estimates.panels > _FEW_PANELS and available_cores() > 1
    with aside(is_long, draw_estimates, estimates) as drawn:
        content = assemble(
            baseline,
            run_id=run_id,
            issued=issued,
            title=title,
            note=note,
            quick=quick,
            events=applied.events if applied else (),
            alternatives=applied.alternatives if applied else (),
            track_record=load_record(home, baseline.model),
            checks=settled.checks if settled else (),
            origin=origin,
            estimates=estimates,
        )
        if settled is None:
            settled = unpack_settled(packed := pack_settled(drawn(), content.checks))
    content = replace(
        content,
        nowcast=nowcast,
        round=applied,
        settled=settled.sections if settled else (),
        own_record=own_record(engine, baseline.model.name, source, content.data),
    )
    return content, render_with_changes(engine, content, baseline, source), packed
