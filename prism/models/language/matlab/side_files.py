"""All that a model takes from outside its text: the files beside it, and results from Octave.

Each is kept in the model's text, on a line `// prism: kept`, so that a stored model needs neither again.
"""

import hashlib
import json
import posixpath
import re
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from prism import limits
from prism.errors import ModelFileError
from prism.models.language.matlab.octave import literal
from prism.models.language.matlab.values import UnreadError, Value, as_json, from_json
from prism.text_files import read_model_text

HERE = "<the model's folder>"  # stands for it in `pwd`, so that no path of one machine is kept
KEPT = re.compile(r"\n// prism: kept (.*)")


class SideFiles:
    def __init__(self, folder: Path | None = None, octave: bool = False, text: str = "") -> None:
        """`octave` permits running the user's code. What `text` has kept is used first."""
        self.folders, self.octave = [folder.absolute()] if folder else [], octave
        self.current: str | None = (
            "."  # where `cd` has led from the model's folder; None if that is not known
        )
        self.used: dict[str, Any] = {}
        self._workspaces: dict[Path, dict[str, Value | None]] = {}
        entries = [line.strip().partition(" ") for line in KEPT.findall(text)]
        if any(check != digest(entry) for check, _, entry in entries):
            raise ModelFileError("A line `// prism: kept` has been edited. Delete those lines.")
        self.kept: dict[str, Any] = dict(json.loads(entry) for _, _, entry in entries)

    @property
    def lines(self) -> str:
        # The escape keeps the macro processor out.
        entries = (json.dumps(entry).replace("@", r"\u0040") for entry in self.used.items())
        lines = "".join(f"\n// prism: kept {digest(entry)} {entry}" for entry in entries)
        if len(lines) > limits.MODEL_BYTES:
            raise ModelFileError(
                "The model takes over 5 MB from other files. Save only the numbers it needs."
            )
        return lines

    def keep(self, key: str, read: Callable[[], Any]) -> Any:
        if key not in self.used:
            self.used[key] = self.kept[key] if key in self.kept else read()
        return self.used[key]

    def located(self, name: str) -> str:
        """A name that MATLAB is given, from the model's folder."""
        name = name.replace("\\", "/")
        if name.startswith(HERE):
            return posixpath.normpath("." + name.removeprefix(HERE))
        if self.current is None:
            raise UnreadError("it follows a `cd` that is not understood")
        return posixpath.normpath(posixpath.join(self.current, name))

    def for_octave(self, code: str) -> str:
        if not self.folders:
            return code
        here = str(self.folders[0]).replace("'", "''")
        return ("" if self.current == "." else f"cd({literal(self.located('.'))});\n") + code.replace(
            HERE, here
        )

    def find(self, name: str, *suffixes: str) -> Path | None:
        """With one of the suffixes, or else as it is named."""
        for folder in self.folders:
            for suffix in (*suffixes, ""):
                try:
                    if (path := folder / (name.replace("\\", "/") + suffix)).is_file():
                        return path
                except (OSError, ValueError):
                    continue
        return None

    def code(self, function: str) -> str | None:
        """That of a user's function or script, as it is on disk."""
        path = self.find(f"{function}.m")
        return read_model_text(path) if path else None

    def names_in(self, file_name: str) -> list[str]:
        return list(self.keep(file_name, lambda: list(self._workspace(file_name))))

    def value_in(self, file_name: str, name: str) -> Value | None:
        return from_json(self.keep(f"{file_name}: {name}", lambda: as_json(self._workspace(file_name)[name])))

    def _workspace(self, file_name: str) -> dict[str, Value | None]:
        if (path := self.find(file_name, ".mat")) is None:
            raise FileNotFoundError(file_name)
        if path not in self._workspaces:
            self._workspaces[path] = read_mat(path)
        return self._workspaces[path]


def digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]


def read_mat(path: Path) -> dict[str, Value | None]:
    """A .mat file's variables. One of a kind that is not read is None."""
    from scipy.io import loadmat  # slow to import

    try:
        with warnings.catch_warnings(), path.open("rb") as stream:
            warnings.simplefilter("ignore")
            found, _ = loadmat(stream), stream.seek(0)
            typed = loadmat(stream, mat_dtype=True)  # this keeps truth values, and drops imaginary parts
    except Exception:  # a damaged file can raise anything
        raise UnreadError(f"{path.name} is damaged, or was not saved with `save -v7`") from None
    return {name: _value(found[name], typed[name]) for name in found if not name.startswith("__")}


def _value(found: Any, typed: Any) -> Value | None:
    if not isinstance(found, np.ndarray) or found.ndim > 2:
        return None
    if found.dtype.names:
        fields = found.dtype.names if found.size == 1 else ()
        return {name: _value(found[name].item(), typed[name].item()) for name in fields} or None
    if found.dtype.kind == "U":
        return [row.rstrip() for row in found.tolist()] if found.size > 1 else "".join(found.tolist())
    if found.dtype.kind == "O":
        return list(map(_value, found.ravel(), typed.ravel())) if 1 in found.shape else None
    if found.dtype.kind not in "biuf":
        return None
    return np.atleast_2d(typed if typed.dtype == bool else typed.astype(float))
