"""A version's life. Whatever would release or mail a version asks `require` first.

    held, draft ── release ──→ released ── mail ──→ sent
    any of these ── replace ──→ superseded

A version that needs no approval, and passed its diagnostics, begins as released.
"""

from dataclasses import dataclass
from typing import Literal

from prism.db.runs import RunRecord
from prism.errors import PrismError, StoreError

State = Literal["draft", "held", "released", "sent", "superseded"]
Event = Literal["review", "release", "mail", "replace"]  # to review is to mail the reviewers

TRANSITIONS: dict[tuple[State, Event], State] = {
    ("draft", "review"): "draft",
    ("draft", "release"): "released",
    ("held", "release"): "released",
    ("released", "mail"): "sent",
    ("sent", "mail"): "sent",
    ("draft", "replace"): "superseded",
    ("held", "replace"): "superseded",
    ("released", "replace"): "superseded",
    ("sent", "replace"): "superseded",
}


@dataclass(frozen=True)
class Version:
    run: RunRecord
    state: State
    successor: str | None = None  # the name of the version that superseded it
    served: frozenset[str] = frozenset()  # the addresses, in lower case, that a successor is mailed to
    is_page: bool = False  # whether its mail is an update's one page, and not a whole briefing


def state_of(run: RunRecord, *events: Event) -> State:
    """Its stored status, carried through what has happened since."""
    state: State = "released" if run.status == "passed" else run.status
    for event in events:
        state = TRANSITIONS.get((state, event), state)
    return state


def refusal(version: Version, event: Event) -> PrismError | None:
    """Why this cannot happen to the version, if it cannot."""
    run, state = version.run, version.state
    if (state, event) in TRANSITIONS:
        return None
    if state == "superseded":
        return StoreError(
            f"{version.successor} has replaced {run.full_name}. Use {version.successor} instead."
        )
    if state == "held":
        return PrismError(
            f"Run {run.run_id} failed its diagnostics, so it was not mailed. {how_to_release(run)}"
        )
    if state == "draft":
        return PrismError(
            f"Run {run.name} is a draft, so nothing was mailed. Approve it with "
            f"`prism runs release {run.full_name}`."
        )
    return PrismError(
        f"Run {run.name} is not held, nor a draft. To mail it, use `prism mail send {run.name}`."
    )


def require(version: Version, event: Event) -> None:
    if error := refusal(version, event):
        raise error


def how_to_release(run: RunRecord) -> str:
    diagnostics, accept = run.manifest["diagnostics"], f"it as it is with `prism runs release {run.run_id}`."
    warned = " ".join(diagnostics["warnings"])
    failed = diagnostics.get("failed_checks", [])
    if any(name in warned for name in failed):  # more draws would not help
        names = ", ".join(f'"{name}"' for name in failed)
        return f"Accept {accept} With `accepted_checks = [{names}]` under [run], these hold no later run."
    return f"Estimate again with more draws, or accept {accept}"
