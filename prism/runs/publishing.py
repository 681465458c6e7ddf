"""Where a stored run's briefing is written."""

from collections.abc import Mapping
from pathlib import Path

from prism.db.runs import RunRecord
from prism.errors import PrismError
from prism.reports.folders import publish
from prism.settings import Settings


def run_folder(settings: Settings, run_id: str) -> Path:
    """Where a briefing goes when no other place is asked for."""
    return settings.home / "runs" / run_id


def publish_run(run: RunRecord, briefing: Mapping[str, bytes], folder: Path) -> None:
    try:
        publish(briefing, folder)
    except PrismError as error:
        raise PrismError(f"{error} The run is stored: `prism runs export {run.name}` writes it.") from None
