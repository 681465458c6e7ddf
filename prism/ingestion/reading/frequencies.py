"""Periods of several frequencies in one column or row, as the ONS and the IMF publish them."""

from collections.abc import Sequence

from prism.ingestion.reading.cells import Cell, CellError
from prism.ingestion.reading.dates import is_spelt_as_date, months_spelt, parse_days, year_of


def by_frequency(cells: Sequence[Cell]) -> list[list[int]]:
    """The positions of each frequency's periods, the finest first.

    What may be a slip of the pen, or one frequency in two spellings, stays together to be read or refused.
    """
    whole = [list(range(len(cells)))]
    spelt: dict[int, list[int]] = {3: [], 6: [], 12: []}
    others: list[int] = []
    for position, cell in enumerate(cells):
        spelt.get(months_spelt(cell), others).append(position)
    lengths = [length for length, positions in spelt.items() if positions]
    groups = [spelt[length] for length in lengths]
    if not groups or _is_cut_short(cells, spelt[12]):
        return whole
    if _are_finer([cells[position] for position in others], lengths[0]):
        groups.insert(0, others)
    else:
        groups[0] = sorted(groups[0] + others)
    return groups if len(groups[0]) > 1 else whole


def _are_finer(cells: list[Cell], months: int) -> bool:
    """Bare numbers are not: 2021.25 belongs with 2021."""
    if not any(map(is_spelt_as_date, cells)):
        return False
    try:
        days = set(parse_days(cells))
    except CellError:
        return len(cells) > 1  # read on their own, they show the cell at fault
    return len({(day.year, (day.month - 1) // months) for day in days}) < len(days)


def _is_cut_short(cells: Sequence[Cell], years: list[int]) -> bool:
    """One bare year amid its own months or quarters is one of them that has lost its end."""
    if len(years) != 1 or not 0 < years[0] < len(cells) - 1:
        return False
    return all(str(year_of(cells[years[0]])) in str(cells[years[0] + step]) for step in (-1, 1))
