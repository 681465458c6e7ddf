"""The reasons, if there are any, not to take a briefing at face value."""

from collections.abc import Sequence

from prism.checks.check import Check
from prism.estimation.posterior import Posterior
from prism.recipes.dataset import Dataset
from prism.reports.blocks import Notice
from prism.reports.wording import without_advice

MOST_NOTES = 4  # in one notice, which must leave room for the forecast
_DATA_TITLES = {"stale": "Stale data", "held": "Data held back", "stand_in": "Stand-in data"}


def notices(
    data: Dataset, posterior: Posterior | None, quick: bool, checks: Sequence[Check] = ()
) -> tuple[Notice, ...]:
    found = []
    if label := data.sample_label:
        title = label if "sample" in label.lower() else f"Sample data: {label}"
        text = "This is a demonstration, not a current forecast."
        if any(note.kind == "stand_in" for note in data.notes):
            text += " Stand-ins replace some series: see the data notes."
        found.append(Notice(title.rstrip("."), text, "warning"))
    if quick:
        text = "The estimation was cut short to save time. Make a full run before using these numbers."
        found.append(Notice("Quick run", text))
    if posterior and posterior.warnings:
        found.append(Notice("Unreliable estimates", " ".join(posterior.warnings), "warning"))
    if failed := sum(not check.holds for check in checks):
        text = f"The model fails {failed} of its {len(checks)} checks, as the briefing's appendix shows."
        found.append(Notice("Failed model checks", text))
    for kind, title in _DATA_TITLES.items():
        texts = [without_advice(note.text) for note in data.notes if note.kind == kind]
        # The sample is always stale and always has stand-ins, as its own notice says.
        if texts and not data.sample_label:
            unsaid = len(texts) - MOST_NOTES
            more = f" The data notes list {unsaid} more." if unsaid > 0 else ""
            found.append(Notice(title, " ".join(texts[:MOST_NOTES]) + more))
    return tuple(found)
