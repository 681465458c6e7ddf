"""Writes features.json: `python -m tests.models.dynare_results.make_features`."""

import json
from pathlib import Path

from tests.dynare import run_dynare
from tests.models.responses import RULE

HERE = Path(__file__).parent

if __name__ == "__main__":
    features = (HERE.parent / "features.mod").read_text().replace("steady;", "steady(tolf=1e-13);")
    logs = (HERE.parent / "positive.mod").read_text()
    results = {"features": run_dynare(features, RULE), "positive": run_dynare(logs, RULE)}
    (HERE / "features.json").write_text(json.dumps(results) + "\n")
