"""What a recipe reads from: stored series on the calendar, cut at the sample's end, with notes on the way."""

from collections.abc import Collection, Iterable, Sequence
from datetime import date, timedelta
from itertools import pairwise

import numpy as np
import pandas as pd

from prism.db.vintages import StoredSeries, checksum
from prism.errors import DataError
from prism.ingestion.catalog import CATALOG, known_series
from prism.ingestion.series import frequency, has_days, has_months, last_day_covered, last_whole
from prism.ingestion.view import Lookup
from prism.quarters import quarter_of
from prism.recipes.dataset import DataNote, Dataset, ReportedVariable, SeriesUsed, in_order

_IMPOSSIBLE_STEP = 5
_NO_START, _NO_END = pd.Period("1900Q1"), pd.Period("2200Q4")


class MissingSeriesError(DataError):
    def __init__(self, message: str, series_ids: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.series_ids = series_ids


class Inputs:
    """Each series comes on a gapless PeriodIndex, so that a lag is always a step on the calendar."""

    def __init__(
        self, lookup: Lookup, stand_ins: bool, recessions: str | None = None, own: Collection[str] = ()
    ) -> None:
        """The `own` series are not the US ones, whatever their names."""
        self.stand_ins, self.recessions, self.own = stand_ins, recessions, own
        self.start: pd.Period = _NO_START
        self.end: pd.Period = _NO_END
        self.used: dict[str, StoredSeries] = {}
        self.notes: list[DataNote] = []
        self._lookup = lookup

    def has(self, series_id: str) -> bool:
        return self._lookup(series_id) is not None

    @property
    def is_cut(self) -> bool:
        return self.end != _NO_END

    def latest_of(self, series_ids: Iterable[str]) -> str | None:
        """The one that runs latest, or of equals the first. Asking does not count as using it."""
        ends = {name: last_day_covered(one.values) for name in series_ids if (one := self._lookup(name))}
        return max(ends, key=ends.__getitem__, default=None)

    def uncut(self) -> "Inputs":
        """The series that were read, as far as each goes."""
        return Inputs(self.used.get, self.stand_ins, own=self.own)

    def reach(self, series_id: str, *, slow: bool = False) -> pd.Period:
        """The last quarter that `quarterly` would give. Asking does not count as using the series."""
        stored = self._lookup(series_id)
        assert stored is not None
        return min(quarter_of(max(stored.values)) if slow else last_whole_quarter(stored), self.end)

    def note(self, note: DataNote) -> None:
        if note not in self.notes:
            self.notes.append(note)

    def monthly(self, series_id: str) -> pd.Series:
        """A quarterly value stands for each of its months. Days and weeks are averaged over whole months."""
        stored = self._read(series_id)
        if has_days(stored.values):
            values = by_period(stored, "M")
            values = values[values.index < pd.Period(last_day_covered(stored.values) + timedelta(1), "M")]
        elif not has_months(stored.values):
            quarters = by_period(stored, "Q")
            months = pd.period_range(quarters.index[0].start_time, quarters.index[-1].end_time, freq="M")
            values = pd.Series(quarters.reindex(months.asfreq("Q")).to_numpy(), months)
        else:
            values = by_period(stored, "M")
        return values[values.index.asfreq("Q") <= self.end]

    def quarterly(self, series_id: str, *, slow: bool = False, projections: bool = False) -> pd.Series:
        """The mean of each quarter's published months, weeks or days.

        A quarter whose last of them is not out is missing, unless the series is a `slow` denominator.
        """
        stored = self._read(series_id)
        values = by_period(stored, "Q")
        if not slow:
            values = values[values.index <= last_whole_quarter(stored)]
        return values if projections else values[values.index <= self.end]

    def log(self, values: pd.Series, name: str) -> pd.Series:
        bad = values[values <= 0]
        if len(bad):
            raise DataError(
                f"{name} is {bad.iloc[0]:g} in {bad.index[0]}, but must be positive. Check that the series "
                "are levels in their publishers' units, not changes, and ingest them again."
            )
        return np.log(values)

    def end_sample(self, start: pd.Period, end: pd.Period | None, last: pd.Period) -> pd.PeriodIndex:
        """The sample's quarters. The series are cut at `end`, by default the `last` that they cover."""
        if not start < (end or last) <= last:
            raise DataError(
                f"The sample cannot end in {end or last}: it starts in {start}, and the data end in "
                f"{last}. Choose a quarter between them, or ingest later data."
            )
        self.start, self.end = start, end or last
        return pd.period_range(start, self.end, name="quarter")

    def dataset(self, observables: pd.DataFrame, reported: Iterable[ReportedVariable]) -> Dataset:
        """With the notes that were made and the series that were read on the way."""
        shown, recessions, order = tuple(reported), self._recessions(observables.index[0]), list(CATALOG)
        names = sorted(self.used, key=lambda name: order.index(name) if name in order else len(order))
        used = tuple(series_used(self.used[name]) for name in names)
        return Dataset(observables, shown, in_order(self.notes), used, recessions)

    def _recessions(self, start: pd.Period) -> tuple[tuple[date, date], ...]:
        if self.recessions is None or not self.has(self.recessions):
            return ()
        flags = self.monthly(self.recessions) > 0.5
        firsts = flags.index[flags & ~flags.shift(1, fill_value=False)]
        lasts = flags.index[flags & ~flags.shift(-1, fill_value=False)]
        return tuple(
            (date(first.year, first.month, 1), date(last.year, last.month, 1))
            for first, last in zip(firsts, lasts, strict=True)
            if last.asfreq("Q") >= start
        )

    def _read(self, series_id: str) -> StoredSeries:
        if (stored := self._lookup(series_id)) is None:
            raise MissingSeriesError(
                f"The recipe reads {series_id}, which the store lacks or its `series` leave out. List it "
                "there, and load it with `prism ingest --from PATH`.",
                [series_id],
            )
        if series_id not in self.used:
            if series_id not in self.own:
                _check(stored)
            self.used[series_id] = stored
        return stored


def last_whole_quarter(stored: StoredSeries) -> pd.Period:
    return last_whole(stored.values)


def by_period(stored: StoredSeries, freq: str) -> pd.Series:
    months = np.array([12 * (day.year - 1970) + day.month - 1 for day in stored.values])
    ordinals = months // 3 if freq == "Q" else months
    means = pd.Series(list(stored.values.values())).groupby(ordinals).mean()
    every = np.arange(ordinals.min(), ordinals.max() + 1)
    return pd.Series(means.reindex(every).to_numpy(), pd.PeriodIndex.from_ordinals(every, freq=freq))


def _check(stored: StoredSeries) -> None:
    if (known := known_series(stored.series_id)) is None:
        return
    is_survey = known.file is not None and not known.monthly  # some were taken twice a year
    how_often = frequency(stored.values)
    is_averaged = known.monthly and has_days(stored.values)
    if how_often not in ("monthly", "quarterly") and not is_survey and not is_averaged:
        raise DataError(
            f"{known.series_id} is {how_often}. Get the "
            f"{'monthly' if known.monthly else 'quarterly'} series from {known.where}."
        )
    if known.kind in ("level", "index"):
        for (_, before), (day, after) in pairwise(sorted(stored.values.items())):
            if min(before, after) > 0 and not 1 / _IMPOSSIBLE_STEP < after / before < _IMPOSSIBLE_STEP:
                raise DataError(
                    f"{known.series_id} goes from {before:g} to {after:g} at {day}: digits are lost, or "
                    f"units mixed. Get it again from {known.where}."
                )
    largest = max(stored.values.values())
    if known.kind == "percent" and not 0.5 < largest < 50:
        raise DataError(
            f"{known.series_id} peaks at {largest:g}, so it is not in percent (4.3 for 4.3%). Get it "
            f"from {known.where}."
        )


def series_used(stored: StoredSeries) -> SeriesUsed:
    days = min(stored.values), max(stored.values)
    return SeriesUsed(
        stored.series_id, stored.title, stored.publisher, stored.vintage, *days, checksum(stored.values)
    )
