"""To whom a series is credited. A name that any country might use does not make it American."""

from functools import cache
from statistics import median

from prism.db.periods import Values
from prism.ingestion.catalog import describe_series
from prism.ingestion.sample import sample_series
from prism.ingestion.series import FETCHED, RawSeries

COMMON_NAMES = frozenset({"GDP", "UNRATE"})  # the catalogue's other names are their publishers' own codes
_REVISION = 0.1  # relative; vintages of these US series differ by less


def credit(one: RawSeries) -> tuple[str, str]:
    """The title and the publisher, which is blank if it is not known."""
    if one.publisher:
        return one.series_id, one.publisher
    title, publisher = describe_series(one.series_id)
    if one.series_id in COMMON_NAMES and not one.source.startswith(FETCHED) and not _is_american(one):
        return title, ""
    return title, publisher


def _is_american(one: RawSeries) -> bool:
    """Whether its values are near those of the packaged US series."""
    ours = _packaged()[one.series_id]
    gaps = [abs(value / ours[day] - 1) for day, value in one.values.items() if day in ours]
    return bool(gaps) and median(gaps) < _REVISION


@cache
def _packaged() -> dict[str, Values]:
    return {name: one.values for name, one in sample_series().items() if name in COMMON_NAMES}
