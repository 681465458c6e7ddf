"""Shares rows of work among threads or a Dask cluster, and remembers what is done.

Random numbers are drawn before the work is shared, and each row is computed on its own. So the result
does not depend on the workers, and a killed estimation resumes by replaying the results it had saved.
"""

import hashlib
import os
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from prism.errors import EstimationError
from prism.numerics.array_files import load_arrays, save_arrays
from prism.numerics.threads import available_cores

CONNECT_SECONDS = 20


class Workers:
    def __init__(self, executor: Executor, count: int, checkpoint: Path | None = None, job: str = "") -> None:
        self.executor, self.count = executor, count
        self._checkpoint, self._job, self._calls = checkpoint, job, 0

    def map_rows(
        self,
        function: Callable[..., tuple[Any, ...]],
        *arrays: Any,
        pieces_each: int = 1,
        report: Callable[[float], None] | None = None,
    ) -> tuple[Any, ...]:
        """`function(*arrays)`, where its arguments and results all have one row for each task."""
        saved = self._file_for(arrays)
        if saved is not None and (kept := load_arrays(saved)) is not None:
            return tuple(kept.values())
        pieces = min(len(arrays[0]), self.count * pieces_each)
        futures = [
            self.executor.submit(function, *piece)
            for piece in zip(*(np.array_split(array, pieces) for array in arrays), strict=True)
        ]
        try:
            for done, future in enumerate(futures, start=1):
                future.result()
                if report is not None:
                    report(done / pieces)
            results = tuple(np.concatenate(part) for part in zip(*(f.result() for f in futures), strict=True))
        finally:
            for future in futures:
                future.cancel()
        if saved is not None:
            partial = saved.with_suffix(f".{os.getpid()}.npz")
            saved.parent.mkdir(parents=True, exist_ok=True)
            save_arrays(partial, {f"arr_{n}": result for n, result in enumerate(results)})
            partial.replace(saved)
        return results

    def forget(self) -> None:
        if self._checkpoint is not None:
            for file in self._checkpoint.glob(f"{self._job}-*.npz"):
                file.unlink(missing_ok=True)

    def _file_for(self, arrays: tuple[Any, ...]) -> Path | None:
        if self._checkpoint is None:
            return None
        self._calls += 1
        # The first row is enough to tell a different history: it holds random numbers or a position.
        digest = hashlib.sha256(b"".join(array[:1].tobytes() for array in arrays)).hexdigest()[:12]
        return self._checkpoint / f"{self._job}-{self._calls:05}-{digest}.npz"


@contextmanager
def open_workers(
    count: int | None = None, cluster: str | None = None, checkpoint: Path | None = None, job: str = ""
) -> Iterator[Workers]:
    with ExitStack() as stack:
        stack.enter_context(threadpool_limits(1))  # BLAS's own threads would only compete with ours
        if cluster is None:
            count = count or available_cores()
            executor: Executor = stack.enter_context(ThreadPoolExecutor(count))
        else:
            client = stack.enter_context(_connect(cluster))
            count = count or max(1, sum(client.nthreads().values()))
            executor = client.get_executor(pure=False)
        yield Workers(executor, count, checkpoint, job)


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise EstimationError("A cluster needs Dask. Run: pip install 'prism-dsge[dask]'") from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise EstimationError(
            f"Cannot reach the Dask scheduler at {address} ({error}). Check the address, or leave it out."
        ) from None
    try:
        client.wait_for_workers(1, timeout=CONNECT_SECONDS)
    except TimeoutError:
        client.close()
        raise EstimationError(
            f"The cluster at {address} has no workers. Run: dask worker {address}"
        ) from None
    return client
