"""A paper's number beside ours."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

import pandas as pd

Row = tuple[str, float, float, float, float]  # item, published, ours, low, high


@dataclass(frozen=True, eq=False)
class Replication:
    table: pd.DataFrame  # item, published, ours, low, high, inside
    notes: tuple[str, ...] = ()


def half_unit(printed: str) -> float:
    """Half a unit of the last printed digit: how far rounding may have moved the number."""
    return 0.5 * 10.0 ** int(Decimal(printed).as_tuple().exponent)


def comparison_table(rows: Iterable[Row]) -> pd.DataFrame:
    table = pd.DataFrame(rows, columns=["item", "published", "ours", "low", "high"])
    table[["low", "high"]] = table[["low", "high"]].round(12)
    return table.assign(inside=table["ours"].between(table["low"], table["high"]))
