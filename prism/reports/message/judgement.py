"""What the forecast assumes, and how far the staff's judgement has moved it."""

from collections.abc import Sequence

from prism.errors import listed
from prism.forecasts.judgement import Item
from prism.reports.blocks import Paragraph
from prism.reports.message.course import focus_year, name_of, steps
from prism.reports.message.revision import LEAST_REVISION, MOST_TOLD
from prism.reports.paths import VariablePath
from prism.rounds.judging import AppliedRound

_DEEDS = {
    "assume a path for": ("hold", "guidance"),
    "have their own nowcast of": ("nowcast",),
    "adjust": ("add",),
}


def judgement_paragraph(paths: Sequence[VariablePath], applied: AppliedRound) -> Paragraph | None:
    if (judgement := applied.baseline.judgement) is None:
        return None
    pairs = [(VariablePath.of(path.variable, applied.unjudged), path) for path in paths]
    first = focus_year(paths[0])
    years = [year for year in (first, first + 1) if year in paths[0].annual.index]
    sentences = [_deeds(paths, judgement.items)]
    if largest := next(filter(None, (_largest_moves(pairs, year) for year in years)), None):
        sentences.append(f"Without judgement, {listed(largest)}.")
    elif years:
        sentences.append(f"Judgement hardly moves the outlook for {listed([str(year) for year in years])}.")
    return Paragraph(" ".join(sentences), "Judgement")


def _deeds(paths: Sequence[VariablePath], items: Sequence[Item]) -> str:
    """Every kind of entry, or the reader would put the whole effect down to those that are named."""
    shown, deeds = {path.variable.name: name_of(path) for path in paths}, []
    for words, kinds in _DEEDS.items():
        names = {item.name for item in items if item.kind in kinds}
        subjects = [label for name, label in shown.items() if name in names]
        if others := len(names - shown.keys()):
            subjects.append("another variable" if others == 1 else "other variables")
        deeds += [f"{words} {listed(subjects)}"] if subjects else []
    deeds += ["add shocks"] * any(item.kind == "shock" for item in items)
    if len(deeds) > 1:  # with a comma before the last, since each may hold a list of its own
        deeds[-1] = f"and {deeds[-1]}"
    return f"The staff {', '.join(deeds)}."


def _largest_moves(pairs: Sequence[tuple[VariablePath, VariablePath]], year: int) -> list[str]:
    moves = []
    for bare, path in pairs:
        old, new = (path.style.rounded(each.annual.at[year, "mean"]) for each in (bare, path))
        if (size := abs(steps(path, old, new))) >= LEAST_REVISION:
            when = f"{'in' if path.is_growth else 'at the end of'} {year}"
            moves.append((size, f"{name_of(path)} would be {path.style.amount(old)} {when}"))
    return [words for _, words in sorted(moves, key=lambda move: -move[0])[:MOST_TOLD]]
