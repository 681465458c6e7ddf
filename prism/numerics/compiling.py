"""How hot loops are compiled, and where the machine code is kept."""

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., Any])

_fingerprints: dict[str, str] = {}  # by module


def compiled(function: Function, signature: Any = None) -> Function:
    """Compiles on first use, without the GIL; division by zero gives inf or NaN, as in numpy."""
    kernel = numba.njit(nogil=True, error_model="numpy", fastmath={"contract"})(function)
    if (folder := _cache_folder()) is not None:
        users_own = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = str(folder / _fingerprint(function))
        try:
            kernel.enable_caching()
        finally:
            numba.config.CACHE_DIR = users_own
    if signature is not None:
        kernel.compile(signature)
        kernel.disable_compile()
    return cast(Function, kernel)


def compiled_as(signature: Any) -> Callable[[Function], Function]:
    """Compiles once, for slices and whole arrays alike."""
    return lambda function: compiled(function, signature)


def _fingerprint(function: Callable[..., Any]) -> str:
    # numba notices a change to a function's own file, but not to the files of those it calls.
    module = function.__module__
    if module not in _fingerprints:
        digest = hashlib.sha256(Path(function.__code__.co_filename).read_bytes())
        digest.update(Path(__file__).with_name("lanes.py").read_bytes())
        for value in function.__globals__.values():
            callee = getattr(getattr(value, "py_func", None), "__module__", "")
            digest.update(_fingerprints.get(callee, "").encode())
        _fingerprints[module] = digest.hexdigest()[:12]
    return _fingerprints[module]


@cache
def _cache_folder() -> Path | None:
    """The first of the usual places that can be written to. Without one, each process compiles anew."""
    home = os.environ.get("PRISM_HOME")
    places = [
        os.environ.get("NUMBA_CACHE_DIR"),
        Path(__file__).parent / "__pycache__",
        home and Path(home).expanduser() / "cache",
        user_cache_path("prism"),
    ]
    for place in filter(None, places):
        folder = Path(place) / "compiled"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return None
