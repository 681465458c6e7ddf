"""Finding past runs. This imports no numerical library, so that listing them is instant."""

from collections.abc import Sequence

from sqlalchemy import ColumnElement, Engine

from prism.db.database import reading
from prism.db.run_schema import runs
from prism.db.runs import RunRecord, Source, all_versions, read_files, select_runs
from prism.delivery.versions import Mailed
from prism.errors import StoreError, remark
from prism.runs.succession import line_of, predecessors, successors

_r = runs.c


def list_runs(engine: Engine, model: str | None = None) -> list[RunRecord]:
    """The newest first. `model` is a model's name."""
    return _named(engine, model)


def find_run(engine: Engine, run_id: str | None = None, model: str | None = None) -> RunRecord:
    """The run with this id, or whose id begins or ends so. None or "latest" is the one stored last.

    It is the run's newest version, unless @ and a number follow.
    """
    if run_id is not None and "@" in run_id:
        run_id, _, number = run_id.rpartition("@")
        versions = versions_of(engine, find_run(engine, run_id, model))
        if found := [each for each in versions if str(each.version) == number]:
            return found[0]
        raise StoreError(
            f"Run {versions[0].run_id} has no version '{number}'. Its newest is {len(versions)}."
        )
    which = f" of {model}" if model else ""
    if run_id is None or run_id == "latest":
        if not (found := _named(engine, model, limit=1)):
            command = f"prism run --model {model}" if model else "prism run"
            raise StoreError(f"The store has no run{which} yet. Make one with `{command}`.")
    else:
        alike = _r.run_id.startswith(run_id, autoescape=True) | _r.run_id.endswith(run_id, autoescape=True)
        found = _named(engine, model, alike, limit=2)
    if len(found) != 1:
        count = "more than one run" if found else "no run"
        raise StoreError(f"'{run_id}' names {count}{which}. `prism runs list` gives their ids.")
    return found[0]


def versions_of(engine: Engine, run: RunRecord) -> list[RunRecord]:
    """The oldest first, up to this one."""
    if run.version == 1:
        return [run]
    with reading(engine) as connection:
        return all_versions(connection, run)


def require_newest(engine: Engine, run: RunRecord) -> None:
    if (newest := find_run(engine, run.run_id)).version != run.version:
        raise StoreError(f"Version {newest.version} has replaced {run.name}. Give {newest.name} instead.")


def previous_run(engine: Engine, model: str, quarter: object, source: Source = "store") -> RunRecord | None:
    """The run that stands for the latest quarter before `quarter`, the last of a newer run's data.

    Of several, it is the version that readers were last mailed. If they got none, it is the one that they
    most likely saw: accepted, to be mailed, not quick, of this model, the newest. It may be a run of a model
    that was the default before this one.
    """
    earlier = _select(engine, [*predecessors(model), model], _r.source == source, _r.quarter < str(quarter))
    last = max((run.quarter for run in earlier), default=None)
    with reading(engine) as connection:
        mailed = Mailed(connection)
        # An update on a later quarter's data is no forecast of the run's own quarter.
        own_quarter = [
            [version for version in all_versions(connection, run) if version.data_through == last]
            for run in earlier
            if run.quarter == last
        ]
    return max(
        (mailed.last(versions) or versions[-1] for versions in own_quarter),
        key=lambda run: (
            mailed.order(run) > 0,
            run.accepted,
            run.manifest["settings"]["email"],
            not run.quick,
            run.model == model,
            mailed.order(run),
        ),
        default=None,
    )


def run_to_update(engine: Engine, model_sha256: str, source: Source, quick: bool) -> RunRecord | None:
    """The newest run of this very model text. A full run starts only from one that passed its diagnostics."""
    found = _select(engine, (), _r.model_sha256 == model_sha256, _r.source == source)
    return next((run for run in found if quick or is_sound(run)), None)


def is_sound(run: RunRecord) -> bool:
    """Whether it passed without being held. Only such a run becomes a draft, which its manifest records."""
    return run.status == "passed" or bool(run.manifest.get("approval"))


def briefing_files(engine: Engine, run: RunRecord) -> dict[str, bytes]:
    """The briefing as it was published, with its manifest."""
    with reading(engine) as connection:
        return read_files(connection, run.run_id, run.folder("briefing"))


def scheduled_runs(engine: Engine, model: str | None = None) -> list[RunRecord]:
    """The newest first. A change of the default model makes no difference here."""
    return _select(engine, line_of(model) if model else (), _r.slot.is_not(None))


def _named(
    engine: Engine, model: str | None, *conditions: ColumnElement[bool], limit: int | None = None
) -> list[RunRecord]:
    """A former default's name also leads to the runs for which no model was named, as it always did."""
    if not model or not (later := successors(model)):
        return _select(engine, [model] if model else (), *conditions, limit=limit)
    candidates = _select(engine, [model, *later], *conditions)
    found = [run for run in candidates if run.model == model or run.manifest["model"].get("default")][:limit]
    if other := next((run for run in found if run.model != model), None):
        remark(
            f"Note: the name {model} also finds runs of {other.model}, which took its place as the default, "
            f"such as {other.run_id}. `prism run --model {model}` makes a run of {model} itself."
        )
    return found


def _select(
    engine: Engine, models: Sequence[str], *conditions: ColumnElement[bool], limit: int | None = None
) -> list[RunRecord]:
    with reading(engine) as connection:
        return select_runs(connection, *conditions, *([_r.model.in_(models)] if models else []), limit=limit)
