"""MATLAB's `if` and `for`, which may stand around Dynare's own statements."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from prism import limits
from prism.models.language.matlab.lines import BRANCHES, CLOSES, OPENS, matlab_source, next_line
from prism.models.language.matlab.octave import FLAG
from prism.models.language.matlab.reader import MatlabReader
from prism.models.language.matlab.side_files import SideFiles
from prism.models.language.matlab.values import UnreadError, Value, is_true, matrix
from prism.models.language.matlab.workspace import Workspace
from prism.models.language.model_file import ModelFile, Refusal
from prism.models.language.source import NAME, Span
from prism.text_files import read_model_text

# A branch is being taken, is yet to be found, or has been left; or it is not known whether it is taken.
State = Literal["taken", "waiting", "left", "unknown"]


@dataclass
class _Frame:
    opening: Span
    state: State
    reason: str = ""  # why it is unknown
    counter: str = ""
    passes: list[Value] = field(default_factory=list)  # the counter's values that are still to come


class Flow:
    def __init__(self, reader: MatlabReader, is_dynares: Callable[[Span], bool]) -> None:
        """`is_dynares` says whether a line starts with one of Dynare's own statements."""
        self._reader, self._workspace, self._is_dynares = reader, reader.workspace, is_dynares
        self._frames: list[_Frame] = []
        self._passes = 0

    @property
    def passed_over(self) -> bool:
        """Whether this is a branch that is not taken."""
        return any(frame.state in ("waiting", "left") for frame in self._frames)

    @property
    def _unknown(self) -> _Frame | None:
        return next((frame for frame in self._frames if frame.state == "unknown"), None)

    def require_known(self, statement: Span) -> None:
        if frame := self._unknown:
            octave = frame.reason and not self._workspace.side.octave
            raise statement.error(
                f"'{statement.first_word}' stands inside MATLAB's '{frame.opening.first_word}' "
                f"({frame.opening.place}), which is not run{f': {frame.reason}' if frame.reason else ''}. "
                f"Use {f'{FLAG}, ' if octave else ''}@#if or @#for, or move it out."
            )

    def read_line(self, rest: Span) -> Span:
        """What is to be read next, which at the end of a loop is its start."""
        statements, after = next_line(rest)
        for statement in statements:
            following = Span(rest.source, statement.end, rest.end)
            if statement.match(CLOSES):
                if (again := self._close()) is not None:
                    return Span(rest.source, again, rest.end)
            elif statement.match(OPENS):
                if (end := self._open(statement, following)) is not None:
                    return Span(rest.source, end, rest.end)
            elif statement.match(r"(?-i:else|elseif)\b") and self._frames:
                if (inline := self._other_branch(statement)) is not None:
                    return Span(rest.source, inline, rest.end)
            elif self.passed_over:
                continue
            elif self._unknown or (self._workspace.file.solved and statement.match(BRANCHES)):
                self._reader.skip(statement)
            elif statement.match(BRANCHES):
                raise statement.error(f"'{statement.first_word}' is not followed here. Use @#if or @#for.")
            else:
                self._reader.read(statement)
        return after

    def _open(self, statement: Span, following: Span) -> int | None:
        """Gives the end of a block that is dealt with as a whole."""
        if len(self._frames) >= limits.MATLAB_DEPTH:
            raise statement.error(
                f"MATLAB's blocks nest more than {limits.MATLAB_DEPTH} deep. Add the missing `end`s."
            )
        frame = _Frame(statement, "left" if self.passed_over else "unknown")
        if frame.state == "unknown" and not self._unknown:
            self._decide(frame, octave=False)
            if frame.state == "unknown" or frame.counter:
                if body := self._plain_body(following):
                    whole = Span(statement.source, statement.start, body[-1].end)
                    self._reader.hand_over(whole, [statement, *body])
                    return whole.end
                if frame.state == "unknown":
                    self._decide(frame, octave=True)
        if frame.state == "unknown":
            self._reader.skip(statement)
        self._frames.append(frame)
        self._next_pass(frame)
        return None

    def _decide(self, frame: _Frame, octave: bool) -> None:
        statement, solved = frame.opening, self._workspace.file.solved
        try:
            if condition := statement.match(r"(?:else)?if\b"):
                holds = is_true(
                    self._workspace.value(statement.after(condition), octave=octave and not solved)
                )
                frame.state = "taken" if holds else "waiting"
            elif not solved and (loop := statement.match(rf"for\s*(\()?\s*({NAME})\s*=")):
                end = statement.start + len(statement.text.rstrip()) - bool(loop[1])
                values = matrix(self._workspace.value(Span(statement.source, loop.end(), end), octave=octave))
                frame.counter, frame.passes = (
                    loop[2],
                    [each[:, None] for each in values.T[: limits.MATLAB_PASSES + 1]],
                )
                frame.state = "taken" if frame.passes else "left"
        except UnreadError as error:
            frame.state, frame.reason = "unknown", str(error)

    def _other_branch(self, statement: Span) -> int | None:
        """Gives the start of a statement that follows `else` on its line."""
        frame = self._frames[-1]
        if frame.state == "taken":
            frame.state = "left"
        elif frame.state == "waiting" and statement.first_word == "else":
            frame.state = "taken"
        elif frame.state == "waiting":
            frame.opening = statement
            self._decide(frame, octave=True)
        if statement.first_word != "else" and frame.state == "unknown":
            self._reader.skip(statement)
        inline = statement.match(r"else\s+(?=\S)")
        return inline.end() if inline else None

    def _close(self) -> int | None:
        """Gives the start of a loop's next pass."""
        if not self._frames:
            return None
        frame, file = self._frames[-1], self._workspace.file
        if frame.passes and not file.solved:
            self._next_pass(frame)
            return frame.opening.end
        if frame.passes:
            text = "only the first pass of this loop is followed. Choose another's values with --set."
            file.refusals.append(Refusal(f"{frame.opening.place}: {text}"))
        self._frames.pop()
        return None

    def _next_pass(self, frame: _Frame) -> None:
        if frame.passes:
            self._passes += 1
            if self._passes > limits.MATLAB_PASSES:
                raise frame.opening.error(
                    f"loops make over {limits.MATLAB_PASSES:,} passes. Write out their results."
                )
            self._workspace.put(frame.counter, frame.passes.pop(0))

    def _plain_body(self, rest: Span) -> list[Span]:
        """A block's statements up to its `end`; none if one of them is Dynare's, or there is no end."""
        body, depth, first = [], 1, "\n" not in rest.source.text[rest.start : rest.stripped().start]
        while rest and (first or not self._is_dynares(rest)):
            (statements, rest), first = next_line(rest), False
            for statement in statements:
                body.append(statement)
                depth += bool(statement.match(OPENS)) - bool(statement.match(CLOSES))
                if depth == 0:
                    return body
        return []


def script_values(path: Path, names: Sequence[str], octave: bool) -> dict[str, Value | None]:
    """Those of `names` that a script sets, such as a file of data."""
    workspace = Workspace(ModelFile(), SideFiles(path.parent, octave), {})
    flow, rest = (
        Flow(MatlabReader(workspace), lambda _: False),
        matlab_source(read_model_text(path), path.name).whole(),
    )
    while rest:
        rest = flow.read_line(rest)
    try:
        return {name: value for name in names if (value := workspace.lookup(name)) is not None}
    except UnreadError as error:
        raise UnreadError(error if octave else f"{error}, which needs {FLAG}") from None
