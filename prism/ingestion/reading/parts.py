"""The members of an archive and the sheets of a workbook: one that cannot be read stops no other."""

from collections.abc import Callable, Iterable
from typing import TypeVar

from prism.errors import DataError, remark
from prism.limits import LimitError

T = TypeVar("T")


def read_each(parts: Iterable[Callable[[], list[T] | None]]) -> list[T] | None:
    """None, from a part or from them all, means that there is no table. If none reads, that is an error."""
    found, faults = [], []
    for read in parts:
        try:
            if (own := read()) is not None:
                found.append(own)
        except LimitError:
            raise
        except DataError as error:
            faults.append(error)
    for fault in faults if found else faults[1:]:
        remark(f"Warning: left out: {fault}")
    if faults and not found:
        raise faults[0]
    return [one for own in found for one in own] if found else None
