"""Arrays kept on disk under a hash of all that they depend on, so that a stopped backtest resumes."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from prism.numerics.array_files import load_arrays, save_arrays
from prism.numerics.arrays import Array
from prism.scratch import replace_file
from prism.version import VERSION

Arrays = Mapping[str, Array]


@dataclass(frozen=True)
class Cache:
    folder: Path | None  # None keeps nothing

    def read(self, name: str) -> Arrays | None:
        """None if the file is absent or damaged."""
        return None if self.folder is None else load_arrays(self.folder / f"{name}.npz")

    def write(self, name: str, arrays: Arrays) -> None:
        if self.folder is not None:
            replace_file(self.folder / f"{name}.npz", lambda path: save_arrays(path, arrays))


def cache_name(label: str, *inputs: object) -> str:
    return f"{label}-{hashlib.sha256(repr((VERSION, *inputs)).encode()).hexdigest()[:16]}"
