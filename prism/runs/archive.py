"""A run, whole, as plain files in the store: text, JSON and one NumPy array. Nothing is pickled."""

import io
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from sqlalchemy import Connection, Engine

from prism.db.database import reading
from prism.db.runs import RunRecord, insert_run, insert_version, read_files
from prism.display import as_html
from prism.errors import StoreError
from prism.estimation.posterior import Posterior
from prism.fit import DRAWS, Fit, fit_of
from prism.forecasts.adjustment import Adjustment
from prism.forecasts.baseline import Baseline
from prism.forecasts.draws import Draws
from prism.forecasts.judgement import Judgement
from prism.forecasts.results import Forecast
from prism.forecasts.satellites import with_satellites
from prism.models.loading import model_from_text
from prism.models.model import Model
from prism.recipes.dataset import Dataset
from prism.recipes.labelling import without_means
from prism.recipes.python_recipe import is_python
from prism.recipes.us.standards import STANDARDS
from prism.reports.formats.spreadsheets import csv_text
from prism.runs.encoding import FORMAT, dumps, loads
from prism.runs.ensemble_cache import cached
from prism.runs.history import briefing_files, find_run
from prism.signals.nowcast.results import NowcastPage
from prism.signals.signal import NO_SIGNALS, SignalInputs, Signals

if TYPE_CHECKING:
    from prism.reports.content import BriefingContent
    from prism.rounds.judging import AppliedRound

_NO_NOWCAST = "This run was stored without its nowcast, which only its first version's briefing shows."


@dataclass(frozen=True, eq=False)
class StoredRun:
    record: RunRecord
    model_text: str
    data: Dataset
    posterior: Posterior
    forecast: Forecast  # as it was published
    adjustment: Adjustment | None = None  # only in runs from before there were signals
    recipe_text: str = ""  # if its recipe was a file
    nowcast: NowcastPage | str | None = None  # as its briefing shows it
    judgement: Judgement | None = None
    unjudged: Forecast | None = None  # the forecast without that
    round_text: str = ""
    settled: bytes = b""  # the parts of its briefing that a revision reuses
    signals: Signals = NO_SIGNALS
    signal_inputs: SignalInputs | None = None
    round_columns: Mapping[str, pd.Series] = field(default_factory=dict)  # as in Round

    def baseline(self, home: Path | None = None) -> Baseline:
        """With a `home`, its solved draws are cached there."""
        own = own_baseline(
            model_from_text(self.model_text, self.record.model), self.data, self.posterior, home
        )
        return own.but(signals=self.signals, adjustment=self.adjustment, judgement=self.judgement)

    def fit(self, home: Path | None = None) -> Fit:
        """The run as it was published. With a `home`, its solved draws are cached there."""
        fit = fit_of(self.baseline(home))
        fit.run = self.record
        return fit

    def with_round(self, applied: "AppliedRound | None", content: "BriefingContent") -> "StoredRun":
        judgement = applied.baseline.judgement if applied else None
        return replace(
            self,
            forecast=content.forecast,
            judgement=judgement,
            unjudged=applied.unjudged if applied and judgement else None,
            round_text=applied.round.text if applied else "",
            round_columns=applied.round.columns if applied else {},
        )

    def _repr_html_(self) -> str:
        title = f"Run {self.record.name}: mean forecast"
        return as_html(title, self.forecast.table(), (*self.posterior.warnings, *self.forecast.notes))


def own_baseline(model: Model, data: Dataset, posterior: Posterior, home: Path | None = None) -> Baseline:
    model = with_satellites(model, data.reported)
    # With no parameters to vary, draws only add paths, and a very large model can afford fewer.
    count = DRAWS if model.file.priors else int(np.clip(2e7 / len(model.variables) ** 2, 100, DRAWS))
    return Baseline(
        Draws.of(model, posterior, count, partial(cached, home) if home else None), without_means(model, data)
    )


def save_run(connection: Connection, run: StoredRun, briefing: Mapping[str, bytes]) -> None:
    files = {f"archive/{name}": content for name, content in _pack(run).items()}
    files |= {f"briefing/{name}": content for name, content in briefing.items()}
    insert_run(connection, run.record, files)


def save_version(
    connection: Connection, old: RunRecord, run: StoredRun, briefing: Mapping[str, bytes]
) -> None:
    """No stored file changes. The model and the draws stay with the first version."""
    packed = _pack_version(run) | (_pack_data(run) if run.record.data_version == run.record.version else {})
    files = {f"{run.record.folder('archive')}/{name}": content for name, content in packed.items()}
    files |= {f"{run.record.folder('briefing')}/{name}": content for name, content in briefing.items()}
    insert_version(connection, old, run.record, files)


def load_run(engine: Engine, run_id: str | None = None, model: str | None = None) -> StoredRun:
    """The arguments are those of `find_run`."""
    record = find_run(engine, run_id, model)
    if record.manifest["format"] > FORMAT:
        raise StoreError(
            f"Run {record.run_id} was stored by prism {record.manifest['version']}. Upgrade to read it."
        )
    with reading(engine) as connection:
        files: dict[str, bytes] = {}
        for version in sorted({1, record.data_version, record.version}):
            files |= read_files(connection, record.run_id, record.folder("archive", version))
    with _unless_damaged(record):
        return _unpack(record, files)


def recipe_file(record: RunRecord) -> str:
    return "recipe.py" if is_python(record.manifest.get("data", {}).get("recipe") or "") else "recipe.toml"


def load_inputs(engine: Engine, record: RunRecord) -> tuple[str, str]:
    """The texts of its model and of its recipe's file, if it had one."""
    with reading(engine) as connection:
        files = read_files(connection, record.run_id, "archive", "model.mod", name := recipe_file(record))
    with _unless_damaged(record):
        return files["model.mod"].decode(), files.get(name, b"").decode()


def load_forecasts(engine: Engine, record: RunRecord) -> tuple[Forecast, Forecast]:
    """As published, and without judgement. It is much quicker than loading the run."""
    with reading(engine) as connection:
        files = read_files(
            connection, record.run_id, record.folder("archive"), "forecast.json", "unjudged.json"
        )
    with _unless_damaged(record):
        forecast = loads(files["forecast.json"])
        return forecast, loads(files.get("unjudged.json", b"null")) or forecast


@contextmanager
def _unless_damaged(record: RunRecord) -> Iterator[None]:
    try:
        yield
    except (KeyError, ValueError, TypeError, EOFError) as error:
        raise StoreError(
            f"Run {record.run_id} is damaged ({error}). Restore a backup into a new PRISM_HOME."
        ) from None


def exported_files(engine: Engine, run: StoredRun) -> dict[str, bytes]:
    """The briefing as it was published, and what it was made from, for people and other programs."""
    return briefing_files(engine, run.record) | {
        "inputs/model.mod": run.model_text.encode(),
        **({f"inputs/{recipe_file(run.record)}": run.recipe_text.encode()} if run.recipe_text else {}),
        **({"inputs/round.toml": run.round_text.encode()} if run.round_text else {}),
        "inputs/observables.csv": csv_text(
            run.data.observables.rename_axis("quarter").reset_index(allow_duplicates=True)
        ).encode(),
        "inputs/draws.csv": csv_text(run.posterior.draws.reset_index(allow_duplicates=True)).encode(),
    }


def _pack(run: StoredRun) -> dict[str, bytes]:
    draws = run.posterior.draws
    numbers = io.BytesIO()
    np.save(numbers, draws.to_numpy(float), allow_pickle=False)
    return (
        {
            "model.mod": run.model_text.encode(),
            "posterior.json": dumps(replace(run.posterior, draws=None)),
            "draws.json": dumps({"rows": draws.index, "parameters": draws.columns}),
            "draws.npy": numbers.getvalue(),
            recipe_file(run.record): run.recipe_text.encode(),
        }
        | _pack_data(run)
        | _pack_version(run)
    )


def _pack_data(run: StoredRun) -> dict[str, bytes]:
    return {
        "data.json": dumps(run.data),
        "adjustment.json": dumps(run.adjustment),
        "signals.json": dumps(None if run.signals is NO_SIGNALS else run.signals),
        "signal_inputs.json": dumps(run.signal_inputs),
        "nowcast.json": dumps(run.nowcast),
    }


def _pack_version(run: StoredRun) -> dict[str, bytes]:
    return {
        "forecast.json": dumps(run.forecast),
        "judgement.json": dumps(run.judgement),
        "unjudged.json": dumps(run.unjudged),
        "round.toml": run.round_text.encode(),
        "round_columns.json": dumps(dict(run.round_columns)),
        "settled.json.z": run.settled,
    }


def _unpack(record: RunRecord, files: Mapping[str, bytes]) -> StoredRun:
    labels = loads(files["draws.json"])
    numbers = np.load(io.BytesIO(files["draws.npy"]), allow_pickle=False)
    draws = pd.DataFrame(numbers, labels["rows"], labels["parameters"])
    posterior = replace(loads(files["posterior.json"]), draws=draws)
    model_text = files["model.mod"].decode()
    data, forecast = loads(files["data.json"]), loads(files["forecast.json"])
    names = "adjustment.json", "signals.json", "signal_inputs.json"
    adjustment, signals, inputs = (loads(files.get(name, b"null")) for name in names)
    if "signals.json" not in files:  # from before recipes had standards, when those of the US applied to all
        data = replace(data, standards=STANDARDS)
    forecast = replace(forecast, variables=data.reported, recessions=data.recessions)
    recipe, round_text = (files.get(name, b"").decode() for name in (recipe_file(record), "round.toml"))
    judgement, unjudged = (loads(files.get(name, b"null")) for name in ("judgement.json", "unjudged.json"))
    unjudged = unjudged and replace(unjudged, variables=data.reported, recessions=data.recessions)
    lacking = _NO_NOWCAST if adjustment and adjustment.nowcast else None
    nowcast = loads(files["nowcast.json"]) if "nowcast.json" in files else lacking
    settled = files.get("settled.json.z", b"")
    made = model_text, data, posterior, forecast, adjustment, recipe
    judged, columns = (judgement, unjudged, round_text), loads(files.get("round_columns.json", b"null")) or {}
    return StoredRun(record, *made, nowcast, *judged, settled, signals or NO_SIGNALS, inputs, columns)
