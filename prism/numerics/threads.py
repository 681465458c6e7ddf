"""Local threads, for compiled code that releases the GIL."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Result = TypeVar("Result")


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def map_slices(function: Callable[[slice], Result], count: int, size: int = 50) -> list[Result]:
    """`function` of each run of `size` out of `count` rows, in order."""
    slices = [slice(start, min(start + size, count)) for start in range(0, count, size)]
    with ThreadPoolExecutor(available_cores()) as pool:
        return list(pool.map(function, slices))
