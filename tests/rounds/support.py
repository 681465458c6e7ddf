"""Rounds from text, on fits that need no estimation."""

from pathlib import Path

from prism.ingestion.view import View
from prism.rounds.dating import date_round
from prism.rounds.files import read_round
from prism.rounds.judging import apply_round


def entry(kind, reason="A reason.", **keys):
    lines = [
        f"{key} = {str(value).lower() if isinstance(value, bool) else repr(value)}"
        for key, value in keys.items()
    ]
    return "\n".join([f"[[{kind}]]", *lines, f"reason = {reason!r}", ""])


def written(*parts, name="round.toml"):
    (path := Path(name)).write_text("\n".join(parts), encoding="utf-8")
    return path


def applied(fit, *parts, view=None):
    dated = date_round(read_round(written(*parts)), fit.model, fit.data, view or View())
    return apply_round(dated, fit.baseline)


def judged_by(fit, *parts, view=None):
    return fit.with_judgement(applied(fit, *parts, view=view).baseline.judgement)
