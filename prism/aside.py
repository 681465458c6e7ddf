"""A second process, for work that Python cannot share between threads."""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from typing import Any, TypeVar

Result = TypeVar("Result")


@contextmanager
def python_module(
    name: str, *arguments: str, pipes: bool = False
) -> Iterator["subprocess.Popen[bytes] | None"]:
    """It is killed on leaving, and is None if it cannot start. A spawn would run a user's script again."""
    with ExitStack() as stack:
        process, stream = None, subprocess.PIPE if pipes else subprocess.DEVNULL
        with suppress(OSError):
            process = subprocess.Popen(
                [sys.executable, "-P", "-m", name, *arguments],
                env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
                stdin=stream,
                stdout=stream,
                stderr=subprocess.DEVNULL,
            )
            stack.callback(process.wait)
            stack.callback(process.kill)
        yield process


@contextmanager
def aside(wanted: bool, function: Callable[..., Result], *arguments: Any) -> Iterator[Callable[[], Result]]:
    """Starts the call in another process, and gives the way to its result. If that fails, it is made here."""
    call = partial(function, *arguments)
    if not wanted:
        yield call
        return
    with ThreadPoolExecutor(1) as thread, python_module(__name__, pipes=True) as process:
        reply = process and thread.submit(process.communicate, pickle.dumps(call))

        def result() -> Result:
            if process and reply and (answer := reply.result()[0]) and process.returncode == 0:
                return pickle.loads(answer)
            return call()

        yield result


if __name__ == "__main__":
    sys.stdout.buffer.write(pickle.dumps(pickle.load(sys.stdin.buffer)()))
