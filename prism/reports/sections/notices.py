"""The reasons, if there are any, not to take a briefing at face value."""

from prism.estimation.posterior import Posterior
from prism.ingestion.dataset import Dataset
from prism.reports.blocks import Notice
from prism.reports.wording import sentence

_DATA_TITLES = {"stale": "Stale data", "held": "Data held back", "stand_in": "Stand-in data"}


def notices(data: Dataset, posterior: Posterior, quick: bool) -> tuple[Notice, ...]:
    found = []
    if data.sample_label:
        text = f"{sentence(data.sample_label)} This is a demonstration, not a current forecast."
        found.append(Notice("Sample data", text, "warning"))
    if quick:
        text = "The estimation was cut short to save time. Make a full run before using these numbers."
        found.append(Notice("Quick run", text))
    if posterior.warnings:
        found.append(Notice("Unreliable estimates", " ".join(posterior.warnings), "warning"))
    for kind, title in _DATA_TITLES.items():
        texts = [sentence(note.text) for note in data.notes if note.kind == kind]
        # The sample always has stand-ins; its own notice is warning enough, and the data notes list them.
        if texts and not (kind == "stand_in" and data.sample_label):
            more = f" The data notes list {len(texts) - 2} more." if len(texts) > 2 else ""
            found.append(Notice(title, " ".join(texts[:2]) + more))
    return tuple(found)
