"""The briefing of a baseline, as a new run and each later version of it write it."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from pathlib import Path

from sqlalchemy import Engine

from prism.assembly import assemble
from prism.backtest.track_record import load_record
from prism.db.runs import Source
from prism.forecasts.baseline import Baseline
from prism.forecasts.origin import Origin
from prism.reports.content import BriefingContent
from prism.reports.settled import pack_settled, unpack_settled
from prism.rounds.judging import AppliedRound
from prism.runs.comparing import render_with_changes
from prism.runs.published import own_record
from prism.signals.nowcast.results import NowcastPage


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
    settled = unpack_settled(packed)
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
    )
    if settled is None:
        settled = unpack_settled(packed := pack_settled(content))
    content = replace(
        content,
        nowcast=nowcast,
        round=applied,
        settled=settled.sections if settled else (),
        own_record=own_record(engine, baseline.model.name, source, baseline.data),
    )
    return content, render_with_changes(engine, content, baseline, source), packed
