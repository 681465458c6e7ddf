"""What has changed since the previous forecast, and why."""

import math
from collections.abc import Sequence

from prism.errors import in_sentence, listed
from prism.forecasts.changes.results import OTHER_NEWS, Changes
from prism.reports.blocks import Paragraph
from prism.reports.content import PreviousRun
from prism.reports.message.course import focus_year, name_of, opening, steps
from prism.reports.paths import VariablePath

MOST_TOLD = 2
LEAST_REVISION = 2  # units of the last digit shown
# Labels of rows in a table that would not follow "because of".
_CAUSES = {"adjustment": "the nowcast and the pooled forecasts", "outside_model": "changes outside the model"}


def net_of_nowcast(causes: dict[str, float]) -> dict[str, float]:
    """Data that the last nowcast foresaw are news to the model alone, and the adjustment gives them back."""
    news, adjustment = causes.get("new_data", 0.0), causes.get("adjustment", 0.0)
    if news * adjustment >= 0:
        return causes
    larger = "new_data" if abs(news) > abs(adjustment) else "adjustment"
    return causes | {"new_data": 0.0, "adjustment": 0.0, larger: news + adjustment}


def cause_in_words(changes: Changes, cause: str) -> str:
    return _CAUSES.get(cause) or in_sentence(changes.labels["cause"][cause])


def revision_paragraph(paths: Sequence[VariablePath], previous: PreviousRun | None) -> Paragraph | None:
    """The figures are those of the first page's table."""
    year = focus_year(paths[0])
    if previous is None or year not in paths[0].annual.index:
        return None
    figures = {
        path: (path.style.rounded(old), path.style.rounded(path.annual.at[year, "mean"]))
        for path in paths
        if math.isfinite(old := previous.figure(path.variable.name, year))
    }
    if not figures:
        return None
    sizes = {path: abs(steps(path, *pair)) for path, pair in figures.items()}
    revised = sorted((path for path in sizes if sizes[path] >= LEAST_REVISION), key=lambda p: -sizes[p])
    sentences, said = [], ""
    if previous.changes and previous.changes.of_model:
        sentences.append("The model has changed, so the two forecasts differ partly for that reason.")
    for path in revised[:MOST_TOLD]:
        old, new = figures[path]
        cause = _cause(previous.changes, path, year, new - old)
        sentences.append(
            f"{opening(name_of(path))} {'in' if path.is_growth else 'at the end of'} {year} is "
            f"{_direction(old, new)} from {path.style.amount(old)} to {path.style.amount(new)}"
            f"{', for the same reason' if cause and cause == said else cause}."
        )
        said = cause
    others: dict[str, list[str]] = {}
    for path in revised[MOST_TOLD:]:
        others.setdefault(_direction(*figures[path]), []).append(name_of(path))
    if others:
        clauses = [f"{listed(names)} {'are' if names[1:] else 'is'} {way}" for way, names in others.items()]
        sentences.append(f"{opening(listed(clauses))}.")
    if not revised:
        sentences.append(f"The outlook for {year} has hardly changed.")
    return Paragraph(" ".join(sentences), f"Since the {previous.quarter + 1} forecast")


def _direction(old: float, new: float) -> str:
    return "revised up" if new > old else "revised down"


def _cause(changes: Changes | None, path: VariablePath, year: int, revision: float) -> str:
    """The largest part that points the way of the revision, if the changes cover enough of it."""
    name = path.variable.name
    if changes is None or changes.of_model or name not in {variable.name for variable in changes.variables}:
        return ""
    quarters = changes.quarters[changes.quarters.year == year]
    quarters = quarters if path.is_growth else quarters[quarters.quarter == 4]

    def shares(by: str) -> dict[str, float]:
        parts = changes.table(name, by).loc[quarters].sum() / (4 if path.is_growth else 1) / revision
        return dict(parts.items())

    causes = net_of_nowcast(shares("cause"))
    if causes.pop("total") < 0.5:
        return ""
    chief = max(causes, key=causes.__getitem__)
    words = cause_in_words(changes, chief)
    if chief == "new_data":
        news = shares("observable")
        total, largest = news.pop("total"), max(news, key=news.__getitem__)
        if largest not in OTHER_NEWS and news[largest] >= total / 2:
            reported = {variable.model_variable: variable.plain_name for variable in changes.variables}
            words += f" on {reported.get(largest) or in_sentence(changes.labels['observable'][largest])}"
    return f", {'mainly' if causes[chief] >= 0.5 else 'partly'} because of {words}"
