"""Whether the files in `schedule.folder` are finished being written. A number that is cut still parses."""

import json
import re
import time
from dataclasses import asdict, dataclass, field, replace
from datetime import datetime, timedelta
from pathlib import Path

QUIET_SECONDS = 2.0  # a copy that is making progress writes more often than this
_TEXT = (".csv", ".tsv", ".txt")
_BINARY = (".xlsx", ".xlsm", ".xls", ".dta", ".zip", ".gz", ".tar", ".tgz", ".xz", ".bz2")
_TAIL_BYTES = 1 << 16
_ROWS_COMPARED = 12

Stamp = tuple[int, int]  # a file's size, and when it was changed


@dataclass(frozen=True)
class Seen:
    """A file, as a pass saw it."""

    size: int
    changed: int  # in nanoseconds
    since: str  # the first pass that saw it so
    ends_lines: bool  # whether its writer has been seen to end the last line


@dataclass(frozen=True)
class Arrivals:
    files: dict[str, Seen] = field(default_factory=dict)
    unfinished: dict[str, str] = field(default_factory=dict)  # why, by the file's name
    waiting_since: str | None = None

    @classmethod
    def from_text(cls, text: str | None) -> "Arrivals":
        stored = json.loads(text or "{}")
        return cls(**stored | {"files": {name: Seen(**s) for name, s in stored.get("files", {}).items()}})

    def as_text(self) -> str:
        return json.dumps(asdict(self))

    def look(self, folder: Path, now: datetime, settle: timedelta) -> "Arrivals":
        """The folder now, judged by what earlier passes saw. With `settle` zero, every file is whole."""
        stamps, files, unfinished = _stamps(folder), {}, {}
        for path, (size, changed) in stamps.items():
            old = self.files.get(path.name)
            same = old is not None and (old.size, old.changed) == (size, changed)
            since = old.since if old and same else now.isoformat()
            tail = _tail(path) if path.suffix.lower() in _TEXT else None
            ends_line = tail is not None and tail.endswith((b"\n", b"\r"))
            ends_lines = ends_line or bool(old and old.ends_lines)
            files[path.name] = Seen(size, changed, since, ends_lines)
            if not settle or ends_line or (tail is None and size):
                continue
            if tail and _looks_cut(tail, ends_lines):
                unfinished[path.name] = "stops in the middle of a line"
            elif max(now - datetime.fromisoformat(since), timedelta(seconds=_age(changed))) < settle:
                unfinished[path.name] = "is new, and its last line has no end"
        fresh = [_age(seen.changed) for name, seen in files.items() if seen != self.files.get(name)]
        if settle and fresh and not unfinished:
            time.sleep(min(max(QUIET_SECONDS - min(fresh), 0), QUIET_SECONDS))
        seen = Arrivals(files, unfinished, self.waiting_since)
        return seen.checked(folder, now)

    def checked(self, folder: Path, now: datetime) -> "Arrivals":
        """With any file that has changed since `look` as unfinished. Ask again once the folder is read."""
        then = {name: (seen.size, seen.changed) for name, seen in self.files.items()}
        stamps = {path.name: stamp for path, stamp in _stamps(folder).items()}
        moving = sorted(name for name in then.keys() | stamps.keys() if then.get(name) != stamps.get(name))
        unfinished = self.unfinished | dict.fromkeys(moving, "is still changing")
        since = (self.waiting_since or now.isoformat()) if unfinished else None
        return replace(self, unfinished=unfinished, waiting_since=since)

    def waited(self, now: datetime) -> timedelta:
        return now - datetime.fromisoformat(self.waiting_since) if self.waiting_since else timedelta(0)

    def reasons(self) -> str:
        return " ".join(f"{name} {why}." for name, why in self.unfinished.items())


def _age(changed: int) -> float:
    return time.time() - changed / 1e9


def _stamps(folder: Path) -> dict[Path, Stamp]:
    """What is missing or unreadable is left for the reader to explain."""
    stamps = {}
    try:
        paths = sorted(folder.iterdir()) if folder.is_dir() else [folder]
    except OSError:
        return {}
    for path in paths:
        if path.suffix.lower() in _TEXT + _BINARY and not path.name.startswith((".", "~$")):
            try:
                if path.is_file():
                    stamps[path] = (about := path.stat()).st_size, about.st_mtime_ns
            except OSError:
                continue
    return stamps


def _tail(path: Path) -> bytes | None:
    """Its end, without the zero bytes of UTF-16. Room that a copy has reserved and not filled stays."""
    try:
        with path.open("rb") as file:
            file.seek(max(file.seek(0, 2) - _TAIL_BYTES, 0))
            tail = file.read()
    except OSError:
        return None
    return tail if tail.endswith(b"\0\0") else tail.replace(b"\0", b"")


def _looks_cut(tail: bytes, ends_lines: bool) -> bool:
    """Of a text with no last line break. Many whole files have none, so that alone is no evidence."""
    if tail.endswith(b"\0"):
        return True
    *earlier, last = (re.split(rb"[,;\t]", line) for line in tail.splitlines()[-_ROWS_COMPARED - 1 :])
    if not re.fullmatch(rb'\s*"?[-+.\d]*', last[-1]):
        return False
    if ends_lines:
        return True
    fewer_fields = all(len(last) < len(row) for row in earlier)
    fewer_digits = all(0 < len(last[-1]) < len(row[-1]) for row in earlier)
    return bool(earlier) and (fewer_fields or fewer_digits)
