"""A run's estimation: its options, where it starts, and where a killed one resumes."""

import hashlib
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout
from sqlalchemy import Engine

from prism.db.runs import Source
from prism.estimation.estimate import estimate_posterior
from prism.estimation.options import EstimationOptions, model_options
from prism.estimation.posterior import Posterior
from prism.estimation.starts import require_supported
from prism.forecasts.draws import Draws
from prism.forecasts.satellites import fit_satellites
from prism.models.language.commands import LIKELIHOOD
from prism.models.model import Model
from prism.progress import Progress
from prism.recipes.dataset import Dataset
from prism.runs.archive import load_run
from prism.runs.encoding import dumps
from prism.runs.history import run_to_update
from prism.runs.request import RunRequest
from prism.version import VERSION

_SATELLITE_DRAWS = 50
_ABANDONED_SECONDS = 30 * 24 * 3600


@dataclass(frozen=True)
class Estimation:
    """With the model and the data, all that decides the draws."""

    seed: int
    options: EstimationOptions
    started_from: str | None = None  # the run whose posterior is updated

    def recorded(self) -> dict[str, Any]:
        # Where the work is done changes no draw, and a cluster's address can hold a secret.
        options = {k: v for k, v in asdict(self.options).items() if k not in ("workers", "cluster")}
        return {"estimation": options, "started_from": self.started_from}

    def carry_out(
        self, engine: Engine, model: Model, data: Dataset, progress: Progress | None, checkpoint: Path | None
    ) -> Posterior:
        if not model.file.priors:
            require_supported(model, LIKELIHOOD)
            return Posterior.calibrated(self.seed)
        previous = load_run(engine, self.started_from).posterior if self.started_from else None
        return estimate_posterior(
            model,
            data.observables,
            seed=self.seed,
            options=self.options,
            progress=progress,
            previous=previous,
            checkpoint=checkpoint,
        )


def options_from(values: dict[str, Any]) -> EstimationOptions:
    given = {field.name: values.get(field.name) for field in fields(EstimationOptions)}
    return EstimationOptions(**{name: value for name, value in given.items() if value is not None})


def plan_estimation(engine: Engine, request: RunRequest, model: Model, source: Source) -> Estimation:
    start = run_to_update(engine, model.sha256, source, request.quick) if request.update else None
    given = {name: value for name, value in dict(request).items() if value is not None}
    return Estimation(
        request.seed, options_from(model_options(model) | given), start.run_id if start else None
    )


@contextmanager
def checkpoint_folder(
    home: Path, model: Model, data: Dataset, estimation: Estimation
) -> Iterator[Path | None]:
    """The same work finds the same folder, which lasts until the block succeeds or fails of itself."""
    work = dumps([VERSION, model.sha256, data.observables, estimation.seed, estimation.recorded()])
    folder = home / "checkpoints" / hashlib.sha256(work).hexdigest()[:16]
    folder.mkdir(parents=True, exist_ok=True)
    _sweep(folder)
    lock = FileLock(folder.with_suffix(".lock"))
    try:
        lock.acquire(blocking=False)
    except Timeout:  # the very same estimation is under way in another process
        yield None
        return
    try:
        yield folder
    except Exception:
        shutil.rmtree(folder, ignore_errors=True)  # a damaged checkpoint must not fail every retry
        raise
    else:
        shutil.rmtree(folder, ignore_errors=True)
    finally:
        lock.release()


def _sweep(keep: Path) -> None:
    for path in keep.parent.iterdir():
        with suppress(OSError):
            if path.stem != keep.name and time.time() - path.stat().st_mtime > _ABANDONED_SECONDS:
                shutil.rmtree(path) if path.is_dir() else path.unlink()


def with_fitted_extras(model: Model, data: Dataset, posterior: Posterior) -> Dataset:
    """With a regression for each series that `run.extra_variables` names."""
    if not any(variable.satellite for variable in data.reported):
        return data
    return fit_satellites(Draws.of(model, posterior, _SATELLITE_DRAWS).smoothed(data.observables), data)
