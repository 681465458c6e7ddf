"""The data that a run asks for: a file of observables, the store with any new files, or the sample."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from pathlib import Path

from sqlalchemy import Engine

from prism.db.runs import Source
from prism.errors import DataError, suggest
from prism.ingestion.dataset import DataNote, Dataset
from prism.ingestion.files import read_path
from prism.ingestion.ingest import ingest
from prism.ingestion.loading import load_dataset, parse_quarter, sample_dataset, store_is_empty
from prism.ingestion.observables_file import read_observables
from prism.ingestion.prism2.recipe import in_order
from prism.ingestion.series import RawSeries
from prism.runs.request import RunRequest


@dataclass(frozen=True, eq=False)
class RunInputs:
    data: Dataset
    source: Source
    pending: Sequence[RawSeries] = ()  # read from --from, and stored only once the run has succeeded

    def store_pending(self, engine: Engine, today: date, remark: Callable[[str], None]) -> None:
        if self.pending:
            remark(f"Ingested {ingest(engine, self.pending, today).summary()}")


def gather_inputs(engine: Engine, request: RunRequest, observables: Sequence[str], today: date) -> RunInputs:
    if request.data_file:
        return RunInputs(_from_file(request.data_file, observables, request.end), "file")
    # Whoever asks for particular data gets those or an error, never the sample.
    particular = request.from_path or request.as_of or request.fetched or request.scheduled
    if not particular and store_is_empty(engine):
        return RunInputs(sample_dataset(observables, request.end), "sample")
    pending = read_path(request.from_path) if request.from_path else []
    load = partial(
        load_dataset,
        engine,
        observables,
        as_of=request.as_of,
        stand_ins=request.stand_ins,
        pending=pending,
        today=today,
    )
    # A sample that is cut short gets no notes on stale series, and the scheduler's newest quarter needs them.
    data = load(end=None if request.scheduled else request.end)
    if request.scheduled and str(data.last_quarter) != request.end:
        data = load(end=request.end)
    failures = [DataNote("stale", text) for text in request.fetch_failures]
    return RunInputs(replace(data, notes=in_order([*failures, *data.notes])), "store", pending)


def _from_file(path: Path, observables: Sequence[str], end: str | None) -> Dataset:
    if not observables:
        raise DataError("The model has no observables. List them in its `varobs` statement.")
    frame, last = read_observables(path), parse_quarter(end)
    for name in observables:
        if name not in frame:
            raise DataError(
                f"{path} has no column for the observable '{name}'. {suggest(name, frame.columns)}"
            )
    if last is not None and last not in frame.index:
        raise DataError(f"{path} covers {frame.index[0]} to {frame.index[-1]}. Choose an --end between them.")
    frame = frame.loc[:last, list(observables)]
    if frame.last_valid_index() is None:
        raise DataError(f"{path} has no values for {', '.join(observables)}. Fill them in.")
    return Dataset.from_frame(frame.loc[: last or frame.last_valid_index()])
