"""Briefings as bytes, made out of everyone's sight."""

from collections.abc import Callable, Sequence
from datetime import date
from pathlib import Path
from tempfile import gettempdir

from prism.db.runs import RunRecord
from prism.errors import PrismError
from prism.forecasts.baseline import Baseline
from prism.reports.briefing import write_briefing
from prism.reports.content import BriefingContent
from prism.reports.folders import MANIFEST, check_writable, read_files
from prism.reports.scenario_briefing import write_scenario_briefing
from prism.scenarios.results import ScenarioPaths
from prism.scratch import scratch_folder


def as_files(write: Callable[[Path], None]) -> dict[str, bytes]:
    """What a writer puts in a folder."""
    with scratch_folder(Path(gettempdir()), 0o700) as scratch:
        (folder := scratch / "files").mkdir()
        write(folder)
        return read_files(folder)


def render(content: BriefingContent) -> dict[str, bytes]:
    return as_files(lambda folder: write_briefing(content, folder))


def render_scenarios(
    results: Sequence[ScenarioPaths], baseline: Baseline, run: RunRecord | None
) -> dict[str, bytes]:
    run_id, quick = (run.name, run.quick) if run else ("unstored", False)
    return as_files(
        lambda folder: write_scenario_briefing(results, baseline, folder, run_id, date.today(), quick)
    )


def check_scenario_folder(folder: Path) -> None:
    if (folder / MANIFEST).exists():
        raise PrismError(
            f"{folder} holds a run's briefing, which would be overwritten. Choose another folder."
        )
    check_writable(folder)
