"""How hot loops are compiled, and where the machine code is kept."""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from functools import cache, partial, update_wrapper
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
from platformdirs import user_cache_path

from prism.numerics.machine_code import CachedCode

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": {"contract"}, "no_cfunc_wrapper": True}
_LOCK_SECONDS = 180  # after which the process that has the lock is taken to be stopped
_uncompiled = ContextVar("uncompiled", default=False)


class Kernel:
    """A function that is compiled on first use, so that numba is not even imported before then."""

    def __init__(self, function: Callable[..., Any], signature: Any, twin: Callable[..., Any] | None) -> None:
        update_wrapper(self, function)
        self.function, self.signature, self.twin = function, signature, twin or function
        self._dispatcher: Any = None

    def __call__(self, *arguments: Any) -> Any:
        return (self.twin if _uncompiled.get() else self._dispatcher or self.dispatcher())(*arguments)

    def __reduce__(self) -> str:
        return self.function.__qualname__

    @property
    def _numba_type_(self) -> Any:
        """What numba asks of a name that another kernel calls."""
        return self.dispatcher()._numba_type_

    @property
    def folder(self) -> Path | None:
        """Where its machine code is kept."""
        cache = _cache_folder()
        return cache and cache / _fingerprint(self.function.__module__)

    def dispatcher(self) -> Any:
        import numba
        from numba.core.compiler_lock import global_compiler_lock

        import_module("prism.numerics.lanes_llvm")
        if numba.config.DISABLE_JIT:
            return self.twin
        with global_compiler_lock:  # a lock of our own could deadlock with this one
            if self._dispatcher is None:
                made = numba.njit(self.function, **_OPTIONS)
                if (folder := self.folder) is not None:
                    users_own, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
                    try:
                        made.enable_caching()
                    finally:
                        numba.config.CACHE_DIR = users_own
                    made.compile = partial(_in_turn, CachedCode(folder, self.function.__name__), made.compile)
                if self.signature is not None:
                    made.compile(self.signature)
                    made.disable_compile()
                self._dispatcher = made
        return self._dispatcher


def _in_turn(code: CachedCode, compile: Callable[[Any], Any], signature: Any) -> Any:
    """One process compiles a kernel, and any other waits and loads it. Two at once could mix up the cache.

    A kernel's lock is taken before those of the kernels that it calls, so no two processes deadlock.
    """
    from filelock import FileLock
    from numba.core.compiler_lock import global_compiler_lock
    from numba.core.errors import NumbaError

    with global_compiler_lock, ExitStack() as stack:
        with suppress(OSError, NotImplementedError):  # some shared file systems have no locks
            stack.enter_context(FileLock(code.lock, timeout=_LOCK_SECONDS))
        if code.is_damaged():
            code.discard()
        try:
            made = compile(signature)
        except Exception as error:  # unpickling a damaged file can raise nearly anything
            if isinstance(error, NumbaError) or not code.discard():
                raise
            made = compile(signature)
        code.record()
        return made


def awaits_compiling(function: Callable[..., Any]) -> bool:
    """Whether there is a cache, and this kernel is not in it."""
    kernel = cast(Kernel, function)
    return kernel.folder is not None and not any(kernel.folder.glob(f"*/*.{kernel.function.__name__}-*.nbi"))


def compiled(function: Function, signature: Any = None, twin: Callable[..., Any] | None = None) -> Function:
    """Compiles on first use, without the GIL; division by zero gives inf or NaN, as in numpy."""
    return cast(Function, Kernel(function, signature, twin))


def compiled_as(signature: Any, twin: Callable[..., Any] | None = None) -> Callable[[Function], Function]:
    """Compiles once, for slices and whole arrays alike. Under `uncompiled`, `twin` runs in its place."""
    return partial(compiled, signature=signature, twin=twin)


@contextmanager
def uncompiled() -> Iterator[None]:
    """Python itself runs the kernels in this thread. For a few calls that beats loading the compiler."""
    token = _uncompiled.set(True)
    try:
        with np.errstate(all="ignore"):
            yield
    finally:
        _uncompiled.reset(token)


@cache
def _fingerprint(name: str) -> str:
    # numba notices a change to a function's own file, but not to the files of those it calls.
    module = sys.modules[name]
    digest = hashlib.sha256(Path(str(module.__file__)).read_bytes())
    digest.update(Path(__file__).with_name("lanes_llvm.py").read_bytes())
    callees = {value.function.__module__ for value in vars(module).values() if isinstance(value, Kernel)}
    for callee in sorted(callees - {name}):
        digest.update(_fingerprint(callee).encode())
    return digest.hexdigest()[:12]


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
