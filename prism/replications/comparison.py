"""A paper's number beside ours."""

from collections.abc import Iterable, Sequence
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


def within(item: str, published: float, ours: float, distance: float) -> Row:
    return item, published, ours, published - distance, published + distance


def percent_inside(what: str, rows: Sequence[Row], wanted: float) -> Row:
    """A row that sums up others, and is itself inside if at least `wanted` percent of them are."""
    inside = 100 * comparison_table(rows)["inside"].mean()
    return f"percent of {len(rows)} {what} inside", 100.0, inside, wanted, 100.0


def comparison_table(rows: Iterable[Row]) -> pd.DataFrame:
    table = pd.DataFrame(rows, columns=["item", "published", "ours", "low", "high"])
    table[["low", "high"]] = table[["low", "high"]].round(12)
    return table.assign(inside=table["ours"].between(table["low"], table["high"]))
