"""A view of the data: every series as it stood on a day, from the store, from files or from the sample."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path

from sqlalchemy import Engine

from prism.db import aside
from prism.db.database import reading
from prism.db.vintages import StoredSeries, has_vintages, list_vintages, read_series
from prism.errors import DataError, remark
from prism.ingestion.catalog import BYGONE
from prism.ingestion.credit import credit
from prism.ingestion.files import PanelFile, data_files, read_content, read_panels
from prism.ingestion.ingest import objection
from prism.ingestion.sample import SAMPLE_VINTAGE, sample_series
from prism.ingestion.series import RawSeries
from prism.ingestion.unfetched import has_own_data, unfetched
from prism.ingestion.vintage_books import VintageBook, read_books

Series = dict[str, StoredSeries]
Lookup = Callable[[str], StoredSeries | None]
Held = dict[str, tuple[date, str]]  # by series: the day of a vintage that is held back, and the reason


@dataclass(frozen=True, eq=False)
class View:
    """Files are read as if they had been ingested today, and nothing is ever written."""

    engine: Engine | None = None
    files: Sequence[RawSeries] = ()
    panels: Sequence[PanelFile] = ()
    series: Mapping[str, StoredSeries] = field(default_factory=dict)  # these hide any others of their names
    as_of: date | None = None  # None shows the newest vintages
    today: date = field(default_factory=date.today)
    unfetched: tuple[str, ...] = field(default=(), kw_only=True)  # no fetch has yet brought these
    is_sample: bool = False
    allows_sample: bool = False  # nobody asked for particular data
    books: Sequence[VintageBook] = ()

    @property
    def day(self) -> date:
        return min(self.as_of or self.today, self.today)

    def takes_stand_ins(self, series_ids: Collection[str]) -> bool:
        """Unasked: the sample does, and a store that of these lacks only some whose part ended long ago."""
        lacking = set(self.unfetched).intersection(series_ids)
        return self.is_sample or (bool(lacking) and lacking <= BYGONE)

    def on(self, day: date) -> "View":
        return replace(self, as_of=day)

    def read(self, series_ids: Iterable[str]) -> Series:
        """Those that there are, all as the store had them at one instant."""
        return self._read(list(dict.fromkeys(series_ids)))[0]

    def held(self, series_ids: Collection[str]) -> Held:
        return self._read(series_ids)[1]

    def first_vintage(self, series_id: str) -> date | None:
        days = [one.vintage or self.today for one in self.files if one.series_id == series_id]
        if self.engine is not None:
            with reading(self.engine) as connection:
                days += [day for day, _ in list_vintages(connection, series_id)]
        return min(days, default=None)

    def _read(self, wanted: Collection[str]) -> tuple[Series, Held]:
        last = self.as_of or date.max
        files = [one for one in self.files if one.series_id in wanted]
        files += read_panels(self.panels, wanted, self.as_of) + read_books(self.books, wanted, self.as_of)
        with nullcontext() if self.engine is None else reading(self.engine) as connection:
            found = {n: s for n in wanted if connection and (s := read_series(connection, n, self.as_of))}
            waiting = aside.with_status(connection, "held") if connection else []
            held = {
                entry.series_id: (entry.vintage, entry.reason) for entry in waiting if entry.vintage <= last
            }
            for one in sorted(files, key=lambda one: one.vintage or self.today):
                name, day, stored = one.series_id, one.vintage or self.today, found.get(one.series_id)
                if day > last or (stored and (day < stored.last_seen or one.values == stored.values)):
                    continue
                kept_out = connection and objection(
                    connection, one, one.values, stored.values if stored else {}
                )
                if not kept_out:
                    found[name] = as_stored(one, day)
                    held.pop(name, None)
                elif kept_out[0] == "held":
                    held[name] = day, kept_out[1]
        found |= {name: one for name, one in self.series.items() if one.vintage <= last}
        found = {name: found[name] for name in wanted if name in found and found[name].values}
        return found, {name: held[name] for name in held if name in found}


def open_view(
    engine: Engine,
    files: Sequence[RawSeries] = (),
    as_of: date | None = None,
    today: date | None = None,
    allow_sample: bool = True,
) -> View:
    """The store, or the sample if it is empty. Whoever asks for files or a day gets those or an error."""
    allow_sample = allow_sample and not files and as_of is None
    with reading(engine) as connection:
        if allow_sample and not has_vintages(connection):
            return sample_view()
        lacking = () if as_of else unfetched(connection)
    today = today or date.today()
    return View(engine, files, as_of=as_of, today=today, unfetched=lacking, allows_sample=allow_sample)


def is_half_fetched(view: View, missing: Collection[str]) -> bool:
    """Whether the sample may still serve: a fetch left out some of these, and the user has stored nothing."""
    if view.engine is None or not view.allows_sample or set(missing).isdisjoint(view.unfetched):
        return False
    with reading(view.engine) as connection:
        return not has_own_data(connection)


def sample_view() -> View:
    return View(series=sample_series(), today=SAMPLE_VINTAGE, is_sample=True, allows_sample=True)


def folder_view(folder: Path, taken: Callable[[str, bytes], bool] = lambda name, content: False) -> View:
    """The files in a folder and two levels below it. Of two copies of a vintage, the later-ending wins.

    `taken` is offered each file's name and bytes first, and says whether it has read it as something else.
    """
    if not folder.is_dir():
        raise DataError(f"{folder} is not a folder. Name the one with the series, vintages and surveys.")
    found, panels, books = [], [], []
    below = [path for path in sorted(folder.glob("*/")) + sorted(folder.glob("*/*/")) if path.is_dir()]
    for name, content in (file for path in [folder, *below] for file in data_files(path)):
        if taken(name, content):
            continue
        try:
            if panel := PanelFile.of(name, content):
                panels.append(panel)
            elif book := VintageBook.of(name, content):
                books.append(book)
            else:
                found += read_content(content, name)
        except DataError as error:
            remark(f"Left out: {error}")
    by_end = sorted(found, key=lambda one: max(one.values), reverse=True)[::-1]  # of equals, the first wins
    files = list({(one.series_id, one.vintage): one for one in by_end}.values())
    return View(files=files, panels=panels, books=books)


def as_stored(one: RawSeries, day: date) -> StoredSeries:
    return StoredSeries(one.series_id, *credit(one), day, day, one.source, one.values)
