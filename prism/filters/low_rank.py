"""The change in the filter's covariance from one period to the next, as a short sum of weight w w'.

While the system stays the same, the rank of that change cannot grow (Morf, Sidhu and Kailath, 1974), and
in practice it falls. Carrying it forward costs a fraction of carrying the covariance.
"""

from prism.numerics.arrays import Array
from prism.numerics.compiling import compiled
from prism.numerics.dense import add_row
from prism.numerics.lanes import LANES, add_multiple, element, load, store, zero


@compiled
def factor_change(change: Array, units: Array, tolerance: float, rows: Array, weights: Array) -> int:
    """Writes `change` as the sum of weights[r] rows[r] rows[r]', r = 1...rank, and overwrites it.

    No entry that is left over exceeds `tolerance`, once multiplied by `units` on both sides.
    Returns the rank, or -1 if `rows` is too short.
    """
    m = len(change)
    for rank in range(len(rows)):
        first, largest = 0, 0.0
        for i in range(m):
            size = abs(element(change, i, i)) * units[i] * units[i]
            if size > largest:
                first, largest = i, size
        if largest <= tolerance:
            for i in range(m):
                for j in range(i):
                    size = abs(element(change, i, j)) * units[i] * units[j]
                    if size > max(largest, 2 * tolerance):
                        first, largest = i, size
            if largest <= tolerance:
                _put_increases_first(rows, weights, rank)
                return rank
        if rank == len(rows) - 1:
            break
        # The change may be indefinite. Where the diagonal is a poor pivot, a pair of states is a good one.
        second, mix, largest = first, 0.0, 2 * abs(element(change, first, first)) * units[first]
        for j in range(m):
            if abs(element(change, first, j)) * units[j] > largest:
                second, largest = j, abs(element(change, first, j)) * units[j]
        if second != first:
            mix = units[second] / units[first]
            if change[first, second] * (change[first, first] + mix * mix * change[second, second]) < 0:
                mix = -mix
        for j in range(0, change.shape[1], LANES):
            store(rows, rank + 1, j, add_multiple(load(change, first, j), mix, load(change, second, j)))
        weight = weights[rank + 1] = 1 / (rows[rank + 1, first] + mix * rows[rank + 1, second])
        for i in range(m):
            add_row(change, i, -weight * element(rows, rank + 1, i), rows, rank + 1, 0)
    return -1


@compiled
def update_gains(gains: Array, precisions: Array, m: int, rows: Array, weights: Array, rank: int) -> None:
    """Adds the change to the observations' factored covariance (Gill, Golub, Murray and Saunders, 1974).

    What remains of `rows` and `weights` is the next period's change.
    """
    for j in range(len(precisions)):
        precision = precisions[j]
        for r in range(1, rank + 1):
            pivot = element(rows, r, m + j)
            shrink = 1 / (1 + weights[r] * pivot * pivot * precision)
            precision *= shrink
            step = weights[r] * pivot * precision
            weights[r] *= shrink
            for i in range(0, rows.shape[1], LANES):
                rest = add_multiple(load(rows, r, i), -pivot, load(gains, j, i))
                store(rows, r, i, rest)
                store(gains, j, i, add_multiple(load(gains, j, i), step, rest))
        precisions[j] = precision


@compiled
def weigh(rows: Array, weights: Array, rank: int, out: Array, start: int) -> None:
    """Appends the rows to out[0] and the weighted rows to out[1], so that out[0].T @ out[1] is the change."""
    plain, weighted = out[0], out[1]
    for r in range(rank):
        for j in range(0, plain.shape[1], LANES):
            store(plain, start + r, j, load(rows, r + 1, j))
            store(weighted, start + r, j, add_multiple(zero(), weights[r + 1], load(rows, r + 1, j)))


@compiled
def _put_increases_first(rows: Array, weights: Array, rank: int) -> None:
    """In this order no variance passes through zero on its way."""
    placed = 1
    for r in range(1, rank + 1):
        if weights[r] > 0:
            weights[r], weights[placed] = weights[placed], weights[r]
            for j in range(0, rows.shape[1], LANES):
                displaced = load(rows, placed, j)
                store(rows, placed, j, load(rows, r, j))
                store(rows, r, j, displaced)
            placed += 1
