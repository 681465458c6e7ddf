"""The last backtest's scores, kept in PRISM_HOME for the briefing, or else those shipped with the package."""

import json
from dataclasses import dataclass, field, replace
from pathlib import Path

import pandas as pd

from prism.backtest.efficiency import COLUMNS, efficiency_table
from prism.models.model import Model
from prism.scratch import replace_file

SHIPPED = Path(__file__).parent / "records"
FEWEST_ORIGINS = 12  # a shorter backtest is a trial, and does not replace the record
# Only these have their forecasts kept. Others' forecasts, and the outcomes, are not ours to ship.
OWN = "production", "dsge_nowcast", "dsge"


@dataclass(frozen=True, eq=False)
class TrackRecord:
    scores: pd.DataFrame  # as `prism backtest --csv` prints them
    basis: str
    same_model: bool  # False if the model's file has changed since
    shipped: bool = False
    # By forecaster and variable: a row an origin, and a column a horizon. Older records have neither.
    forecasts: dict[tuple[str, str], pd.DataFrame] = field(default_factory=dict)
    efficiency: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=COLUMNS))


def save_record(
    home: Path, model: Model, scores: pd.DataFrame, basis: str, errors: pd.DataFrame | None = None
) -> None:
    write_record(home / "backtest", model, scores, basis, errors)


def write_record(
    folder: Path, model: Model, scores: pd.DataFrame, basis: str, errors: pd.DataFrame | None = None
) -> Path:
    """From `errors`, as `error_table` gives them, come the past forecasts and the tests of efficiency."""
    saved = {"model": model.sha256, "basis": basis, "scores": json.loads(scores.to_json(orient="records"))}
    if errors is not None:
        own = errors[errors["forecaster"].isin(OWN)]
        saved["efficiency"] = json.loads(efficiency_table(own).round(4).to_json(orient="values"))
        saved["forecasts"] = _forecasts(own[own["horizon"] != "4q"])
    replace_file(_path(folder, model), lambda path: path.write_text(json.dumps(saved), encoding="utf-8"))
    return _path(folder, model)


def _forecasts(errors: pd.DataFrame) -> dict[str, dict]:
    made = {}
    for (forecaster, variable), group in errors.groupby(["forecaster", "variable"], observed=True):
        group = group.astype({"origin": str, "horizon": str}).astype({"horizon": int})
        wide = group.pivot(index="origin", columns="horizon", values="forecast")
        wide = wide.reindex(columns=range(wide.columns.max() + 1))
        made[f"{forecaster} {variable}"] = dict(
            zip(wide.index, json.loads(wide.round(2).to_json(orient="values")), strict=True)
        )
    return made


def load_record(home: Path, model: Model) -> TrackRecord | None:
    """None if there is none, or it is damaged: the briefing then says how to make one."""
    if own := _read(home / "backtest", model):
        return own
    shipped = _read(SHIPPED, model)
    return replace(shipped, shipped=True) if shipped else None


def _read(folder: Path, model: Model) -> TrackRecord | None:
    try:
        saved = json.loads(_path(folder, model).read_text(encoding="utf-8"))
        numbers = dict.fromkeys(["n", "rmse", "coverage_68"], float)
        scores = pd.DataFrame(saved["scores"]).astype(
            numbers | dict.fromkeys(["forecaster", "variable", "horizon"], str)
        )
        forecasts = {
            tuple(key.split()): pd.DataFrame([*rows.values()], pd.PeriodIndex([*rows], freq="Q"), dtype=float)
            for key, rows in saved.get("forecasts", {}).items()
        }
        tests = pd.DataFrame(saved.get("efficiency", []), columns=COLUMNS)
        return TrackRecord(
            scores, str(saved["basis"]), saved["model"] == model.sha256, False, forecasts, tests
        )
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return None


def _path(folder: Path, model: Model) -> Path:
    return folder / f"{model.name}.json"
