"""The newest runs' solved and smoothed draws, kept on disk. Making them is most of a scenario's work."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from prism.backtest.cache import Arrays, Cache, cache_name
from prism.runs.encoding import dumps

# The files of two runs, which can be over 100 MB each.
KEPT = {"solutions": 2, "history": 4, "state": 4, "pools": 2, "slumps": 2}


def cached(home: Path, label: str, inputs: list[Any], make: Callable[[], Arrays]) -> Arrays:
    """A file that is lost, damaged or cannot be written only costs time."""
    digests = (hashlib.sha256(one if isinstance(one, bytes) else dumps(one)).hexdigest() for one in inputs)
    folder, name = home / "cache" / "ensembles", cache_name(label, *digests)
    if (arrays := Cache(folder).read(name)) is not None:
        with suppress(OSError):
            (folder / f"{name}.npz").touch()
        return arrays
    arrays = make()
    with suppress(OSError):
        Cache(folder).write(name, arrays)
        for kind in {path.name.partition("-")[0] for path in folder.glob("*.npz")}:
            newest = sorted(folder.glob(f"{kind}-*.npz"), key=lambda path: -path.stat().st_mtime)
            for path in newest[KEPT.get(kind, 0) :]:
                path.unlink()
    return arrays
