"""The record of a run: enough to audit it, and to make it again. Only what is named here gets in."""

import hashlib
import json
import math
import platform
import secrets
from collections.abc import Mapping
from dataclasses import replace
from datetime import date, datetime
from importlib.metadata import version
from typing import Any

import pandas as pd

from prism.db.runs import RunRecord, Status, slot_of
from prism.estimation.posterior import Posterior
from prism.forecasts.baseline import Baseline
from prism.recipes.dataset import Dataset
from prism.reports.content import BriefingContent
from prism.rounds.judging import AppliedRound
from prism.runs.encoding import FORMAT
from prism.runs.estimating import Estimation
from prism.runs.history import is_sound
from prism.runs.inputs import RunInputs
from prism.runs.request import RunRequest
from prism.runs.succession import line_of
from prism.version import VERSION


def new_run_id(day: date) -> str:
    return f"{day:%Y%m%d}-{secrets.token_hex(3)}"


def software() -> dict[str, str]:
    """What the last digits of a result can depend on."""
    libraries = {name: version(name) for name in ("numpy", "scipy", "numba", "pandas")}
    return {"prism": VERSION, "python": platform.python_version(), **libraries, "machine": platform.machine()}


def describe_run(
    run_id: str,
    now: datetime,
    request: RunRequest,
    inputs: RunInputs,
    estimation: Estimation,
    baseline: Baseline,
    content: BriefingContent,
    briefing: Mapping[str, bytes],
) -> RunRecord:
    model, quarter = baseline.model, str(baseline.data.last_quarter)
    asked = request.model_dump(
        include={
            "note",
            "end",
            "stand_ins",
            "structural",
            "with_survey",
            "email",
            "scheduled",
            "extra_variables",
        }
    )
    failed = [check for check in content.checks if not check.holds]
    # Nobody reads a scheduled briefing before it goes out, so there a failed check holds it.
    unaccepted = [
        check for check in failed if request.scheduled and check.name not in request.accepted_checks
    ]
    warnings = (
        *content.posterior.warnings,
        *(f"The check {check.name} failed. {check}" for check in unaccepted),
    )
    manifest = {
        "format": FORMAT,
        "run_id": run_id,
        "title": content.title,
        "created": now.isoformat(timespec="seconds"),
        "version": VERSION,
        "seed": estimation.seed,
        "model": {
            "name": model.name,
            "title": model.title,
            "sha256": model.sha256,
            "default": request.default_model,
        },
        "settings": asked | estimation.recorded(),
        "data": {"source": inputs.source, "recipe": inputs.recipe.name} | _data(baseline.data),
        "forecast": "production" if baseline.is_pooled else "structural",
        "signals": baseline.signals.sources,
        "diagnostics": _diagnostics(content.posterior)
        | {"warnings": warnings, "failed_checks": [c.name for c in failed]},
        "software": software(),
        "files": _checksums(briefing),
    }
    return RunRecord(
        run_id=run_id,
        created=now,
        model=model.name,
        model_sha256=model.sha256,
        quarter=quarter,
        source=inputs.source,
        quick=request.quick,
        status="held" if warnings else "passed",
        slot=slot_of(line_of(model.name)[0], quarter) if request.scheduled else None,
        manifest=json.loads(json.dumps(manifest, default=str, allow_nan=False)),
    )


def with_round(record: RunRecord, applied: AppliedRound | None, approval: bool) -> RunRecord:
    """With `approval`, a run that has passed is a draft until it is released."""
    about = applied and {
        "file": applied.round.path.name,
        "sha256": applied.round.sha256,
        "judgement": [item.words for item in applied.baseline.judgement.items]
        if applied.baseline.judgement
        else [],
        "notes": list(applied.notes),
        "origin": str(applied.baseline.data.last_quarter + 1),  # the quarter that its "+1" means
    }
    draft = approval and record.status == "passed"
    manifest = record.manifest | {"round": about, "approval": draft}
    return replace(record, status="draft" if draft else record.status, manifest=manifest)


def describe_version(
    old: RunRecord,
    now: datetime,
    applied: AppliedRound | None,
    briefing: Mapping[str, bytes],
    approval: bool,
    email: bool,
) -> RunRecord:
    """Under approval each version needs its own release, and one that had been held is held again."""
    manifest = old.manifest | {
        "format": FORMAT,
        "revision": old.version + 1,
        "revised": now.isoformat(),
        "mailed": email,
        "version": VERSION,
        "settings": old.manifest["settings"] | {"email": email or old.manifest["settings"]["email"]},
        "files": _checksums(briefing),
    }
    approval = approval or old.status == "draft"
    status: Status = "passed" if is_sound(old) else "held" if approval else old.status
    return with_round(replace(old, status=status, manifest=manifest), applied, approval)


def describe_update(
    version: RunRecord,
    baseline: Baseline,
    content: BriefingContent,
    day: date,
    round_origin: pd.Period | None,
) -> RunRecord:
    """`round_origin` is given if the round is an earlier version's."""
    manifest: dict[str, Any] = version.manifest | {
        "update": {"version": version.version, "day": day},
        "title": content.title,
        "data": version.manifest["data"] | _data(baseline.data),
        "forecast": "production" if baseline.is_pooled else "structural",
        "signals": baseline.signals.sources,
    }
    if round_origin is not None:
        manifest["round"] = manifest["round"] | {"origin": round_origin}
    return replace(version, manifest=json.loads(json.dumps(manifest, default=str)))


def _checksums(briefing: Mapping[str, bytes]) -> dict[str, str]:
    return {name: hashlib.sha256(content).hexdigest() for name, content in briefing.items()}


def manifest_file(record: RunRecord) -> bytes:
    return f"{json.dumps(record.manifest, indent=2)}\n".encode()


def _data(data: Dataset) -> dict[str, Any]:
    return {
        "sample": data.sample_label,
        "as_of": data.as_of,
        "first_quarter": data.observables.index[0],
        "last_quarter": data.last_quarter,
        "observables": list(data.observables.columns),
        "vintages": [vars(series) for series in data.series],
        "notes": [vars(note) for note in data.notes],
    }


def _diagnostics(posterior: Posterior) -> dict[str, Any]:
    def number(value: float | None) -> float | None:
        return float(value) if value is not None and math.isfinite(value) else None

    return {
        "sampler": posterior.sampler,
        "draws": len(posterior.draws),
        "max_r_hat": number(posterior.summary["r_hat"].max(skipna=False)),
        "min_ess": number(posterior.summary["ess"].min(skipna=False)),
        "log_marginal_likelihood": number(posterior.log_marginal_likelihood),
        "notes": posterior.notes,
    }
