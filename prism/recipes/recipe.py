"""A recipe: what a model needs from a view, how to make and report its observables, and how to publish."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from pathlib import Path
from typing import ClassVar

import pandas as pd
from sqlalchemy import Engine

from prism.db.vintages import StoredSeries
from prism.errors import DataError, listed, pick, suggest
from prism.ingestion.calendar import due_date
from prism.ingestion.catalog import BYGONE, PACKAGED_HWI, known_series
from prism.ingestion.files import read_path
from prism.ingestion.observables_file import read_observables
from prism.ingestion.sample import SAMPLE_LABEL, SAMPLE_NOTE
from prism.ingestion.series import FETCHED, FRED_NOTICE, FRED_SOURCES, RawSeries
from prism.ingestion.view import View, open_view
from prism.models.drivers import optional_observables
from prism.models.model import Model
from prism.quarters import Quarter, parse_quarter
from prism.recipes.dataset import DataNote, Dataset, in_order
from prism.recipes.edge import RaggedEdge
from prism.recipes.inputs import Inputs, MissingSeriesError
from prism.recipes.labelling import for_model
from prism.recipes.publication import Publication
from prism.recipes.report import Shown
from prism.recipes.series_info import SeriesInfo
from prism.recipes.standards import Standards
from prism.recipes.us.codes import is_us_code

REFRESH_DAYS = 7  # a fetched series that has not been confirmed for longer is named as stale


@dataclass(frozen=True, eq=False)
class Recipe(ABC):
    """A module of the library, or a user's file, defines one subclass, and a model file names it."""

    observables: Sequence[str]
    model: Model | None = None
    declared: bool = True  # False if the model file names no recipe, and its observables led to this one
    text: str = ""  # of a recipe that is a file
    path: Path = field(default=Path(), kw_only=True)  # of that file

    KNOWN: ClassVar[Collection[str]] = ()  # every observable that it can make

    @property
    def name(self) -> str:
        return self.path.name or type(self).__module__.rpartition(".")[2].replace("_", "-")

    @property
    def is_us(self) -> bool:
        """If not, the packaged sample never stands in, and a series called GDP is not BEA's."""
        return False

    @property
    @abstractmethod
    def series(self) -> Collection[str]:
        """Every series that it may read."""

    @property
    def about(self) -> Mapping[str, SeriesInfo]:
        """By series, what the recipe says of it."""
        return {}

    @property
    def delays(self) -> dict[str, int]:
        return {name: one.delay for name, one in self.about.items() if one.delay is not None}

    def needs(self, data: Inputs) -> list[tuple[str, bool]]:
        """Each series that it would read from these, and whether a quarter is incomplete without it."""
        return [(name, True) for name in self.series]

    @abstractmethod
    def build(self, data: Inputs, end: pd.Period | None) -> Dataset: ...

    @property
    def publication(self) -> Publication:
        return Publication()

    @property
    def standards(self) -> Standards:
        return Standards()

    @property
    def recessions(self) -> str | None:
        """The series that is 1 in a recession."""
        return None

    @property
    def report(self) -> Mapping[str, Shown]:
        """The model's variables to report, in order, in place of those of its file."""
        return {}

    def edge(self, data: Inputs, dataset: Dataset) -> RaggedEdge:
        """From `data`, which are not cut at the sample's end."""
        return RaggedEdge()

    def release_of(self, series_id: str) -> str:
        """The publication that brings a series, by which an update groups its news."""
        about = self.about.get(series_id, SeriesInfo())
        return about.release or about.title or series_id

    @property
    def to_fetch(self) -> Collection[str]:
        """What it needs beyond the series that are always fetched: FRED's names, or ID=AGENCY:FLOW/KEY."""
        stated = {name: one for name, one in self.about.items() if one.sdmx or one.fred}
        return [f"{name}={one.sdmx}" if one.sdmx else name for name, one in stated.items()]

    @property
    def reads_us_data(self) -> bool:
        """If not, a fetch leaves the US publishers alone."""
        return self.is_us

    @classmethod
    def recognises(cls, observables: Sequence[str]) -> bool:
        """Whether it is the recipe of a model file that has these observables and names none."""
        return False

    def read_files(self, path: Path, as_of: date | None = None) -> list[RawSeries]:
        return read_path(path)

    def view(
        self,
        engine: Engine,
        path: Path | None = None,
        as_of: date | None = None,
        today: date | None = None,
        allow_sample: bool = True,
    ) -> View:
        """The store, with the files at `path` laid over it."""
        files = self.read_files(path, as_of) if path else ()
        return self.with_own_series(open_view(engine, files, as_of, today, allow_sample))

    @property
    def has_own_series(self) -> bool:
        return False

    def with_own_series(self, view: View) -> View:
        """With any series that the recipe brings itself, and without a sample that is another country's."""
        if view.is_sample and not self.is_us:
            return View(allows_sample=view.allows_sample)
        return view

    def inputs(self, view: View, stand_ins: bool = False) -> Inputs:
        found = view.read(filter(None, [*self.series, self.recessions]))
        own = [name for name in found if not self.is_us and not is_us_code(name)]
        found = {name: self._described(one, name in own) for name, one in found.items()}
        return Inputs(found.get, stand_ins or view.takes_stand_ins(self.series), self.recessions, own)

    def _described(self, stored: StoredSeries, is_own: bool) -> StoredSeries:
        """The store describes a series by its name alone, as the US one."""
        about = self.about.get(name := stored.series_id, SeriesInfo())
        if is_own and known_series(name) and (about.sdmx or not stored.source.startswith(FETCHED)):
            stored = replace(stored, title=name, publisher="")
        publisher = about.publisher or about.sdmx.partition(":")[0] or stored.publisher
        return replace(stored, title=about.title or stored.title, publisher=publisher)

    def dataset(self, view: View, end: Quarter = None, stand_ins: bool = False) -> Dataset:
        """The observables up to `end`, by default as far as the data go."""
        self._require_observables()
        inputs = self.inputs(view, stand_ins)
        try:
            data = self.build(inputs, parse_quarter(end))
        except MissingSeriesError as error:
            raise _explained(error, view, self.is_us) from None
        # A sample that is cut short on purpose must not see what came after it.
        edge = RaggedEdge() if end else self.edge(inputs.uncut(), data)
        how = self.publication
        data = replace(data, edge=edge, standards=self.standards, abroad=not self.is_us)
        data = replace(
            data, indicators=how.indicators if how.indicators.IS_OWN else None, yield_curve=how.yield_curve
        )
        if view.is_sample:
            data = replace(
                data, notes=(DataNote("stale", SAMPLE_NOTE), *data.notes), sample_label=SAMPLE_LABEL
            )
        else:
            notes = _held_notes(view, inputs) + ([] if end else self._stale_notes(view, inputs))
            for name, method in how.indicators.adjustments(view).items():
                notes.append(DataNote("method", f"The indicator {name} is seasonally adjusted by {method}."))
            if any(stored.source in FRED_SOURCES for stored in inputs.used.values()):
                notes.append(DataNote("credit", FRED_NOTICE))
            data = replace(data, notes=in_order([*notes, *data.notes]), as_of=view.as_of)
        has_signals = bool(self.publication.nowcast or self.publication.weights)
        return for_model(self.model, data, self.report, has_signals) if self.model else data

    def file_dataset(self, path: Path, end: Quarter = None) -> Dataset:
        """From a user's own file, in place of a view."""
        self._require_observables()
        data = self.read_file(path, parse_quarter(end))
        return for_model(self.model, data) if self.model else data

    def read_file(self, path: Path, end: pd.Period | None) -> Dataset:
        """Ready-made observables."""
        given = dict(read_observables(path, self.observables).items())
        lacking = f"{path} has no column for the observable"
        absent = set(optional_observables(self.model) if self.model else ()) - set(given)
        frame = pd.DataFrame({n: pick(n, given, lacking) for n in self.observables if n not in absent})
        return Dataset.from_frame(cut_file(path, frame, end, list(frame)))

    def require_known(self, others: Collection[str] = ()) -> None:
        self._require_observables()
        for name in self.observables:
            if name not in (*self.KNOWN, *others):
                raise DataError(
                    f"The recipe {self.name} has no observable '{name}'. {suggest(name, self.KNOWN)} "
                    "To use your own observables, pass them with --data FILE, or make them with "
                    "--recipe FILE."
                )

    def _require_observables(self) -> None:
        if not self.observables:
            raise DataError("The model has no observables. List them in its `varobs` statement.")

    def _stale_notes(self, view: View, data: Inputs) -> list[DataNote]:
        notes, today = [], view.day
        is_fetched = self.is_us or any(one.sdmx or one.fred for one in self.about.values())
        if data.is_cut and today > due_date(data.end + 1, map(self.delays.get, self.series)):
            text = f"The data end in {data.end}, though {data.end + 1} should have been published by {today}."
            how = "--fetch` gets" if is_fetched else "--from PATH` loads"
            notes.append(DataNote("stale", f"{text} `prism ingest {how} the latest."))
        fetched = [s for name, s in data.used.items() if s.source.startswith(FETCHED) and name not in BYGONE]
        cutoff = today - timedelta(REFRESH_DAYS)
        for day in sorted({stored.last_seen for stored in fetched if stored.last_seen < cutoff}):
            names = listed(sorted(stored.series_id for stored in fetched if stored.last_seen == day))
            notes.append(DataNote("stale", f"Not refreshed from the source since {day}: {names}."))
        return notes


def cut_file(path: Path, frame: pd.DataFrame, end: pd.Period | None, leading: list[str]) -> pd.DataFrame:
    """Up to `end`, or else the last quarter with any of the `leading` columns."""
    if end is not None and end not in frame.index:
        raise DataError(f"{path} covers {frame.index[0]} to {frame.index[-1]}. Choose an --end between them.")
    if (last := frame.loc[:end, leading].last_valid_index()) is None:
        raise DataError(f"{path} has no values for {', '.join(map(repr, leading))}. Fill them in.")
    return frame.loc[: end or last]


def _held_notes(view: View, data: Inputs) -> list[DataNote]:
    return [
        DataNote(
            "held",
            f"{name}'s vintage of {day} is held back, because {reason}. The vintage of "
            f"{data.used[name].vintage} is used; `prism data accept {name}` takes the new one.",
        )
        for name, (day, reason) in view.held(data.used).items()
    ]


def _explained(error: MissingSeriesError, view: View, is_us: bool) -> DataError:
    """A series that is there, but only from a later day, calls for other advice."""
    firsts = {
        name: day
        for name in error.series_ids
        if (day := view.first_vintage(name) or (name == "HWI" and view.first_vintage(PACKAGED_HWI)))
    }
    if not firsts:
        return error
    return MissingSeriesError(
        f"As of {view.as_of} there is no vintage of {listed(list(firsts))}: the earliest is of "
        f"{min(firsts.values())}, and later data are never used in its place. Date older files with "
        "`prism ingest --from PATH --vintage DATE`, "
        + "get FRED's with `prism ingest --fetch --history`, " * is_us
        + "or cut today's data short with --end.",
        error.series_ids,
    )
