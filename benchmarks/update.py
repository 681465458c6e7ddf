"""The time that an update's numbers take, over that of a warm run on the same data.

    python benchmarks/update.py DATA_DIR

DATA_DIR must have FRED-MD's series, as for `prism run --from`. The update brings a made-up month of jobs,
prices and markets. Each figure is of a fresh process. Exits with 1 if the ratio is over its target.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from datetime import date, datetime
from pathlib import Path

TARGET = 0.25
MONTH = {"UNRATE": 1.05, "FRED-MD:PAYEMS": 0.999, "PCEPILFE": 1.003, "FRED-MD:S&P_500": 0.95}


def time_numbers() -> None:
    """From the stored run to the forecast, its risks and each release's impact. Imports are counted."""
    started = time.perf_counter()
    import prism
    from prism.forecasts.risks import probabilities
    from prism.runs.archive import load_run
    from prism.runs.request import RunRequest
    from prism.runs.updating import work_out

    with prism.open_store() as store:
        run, request = load_run(store.engine), RunRequest.of(store.settings)
        probabilities(work_out(store.engine, store.settings, run, None, request, datetime.now()).baseline)
    print(time.perf_counter() - started)


def add_a_month() -> None:
    import pandas as pd

    import prism
    from prism.ingestion.ingest import ingest
    from prism.ingestion.series import RawSeries
    from prism.ingestion.view import View

    with prism.open_store() as store:
        series = []
        for name, one in View(store.engine).read(MONTH).items():
            last = max(one.values)
            added = {(pd.Period(last, "M") + 1).start_time.date(): one.values[last] * MONTH[name]}
            series.append(RawSeries.from_values(name, one.values | added, "made up"))
        ingest(store.engine, series, date.today())


def main(data: str) -> None:
    def python(*arguments: str) -> str:
        return subprocess.check_output([sys.executable, *arguments], text=True)

    def seconds(*arguments: str) -> float:
        started = time.perf_counter()
        python("-m", "prism", *arguments)
        return time.perf_counter() - started

    with tempfile.TemporaryDirectory() as home:
        os.environ["PRISM_HOME"] = home
        os.environ.setdefault("NUMBA_CACHE_DIR", str(Path(home) / "compiled"))
        seconds("run", "--quick", "--from", data)
        found = {"warm_run": seconds("run")}
        add_a_month()
        found["numbers"] = float(python(__file__, "--numbers"))
        found["whole_update"] = seconds("runs", "update")
    ratio = found["numbers"] / found["warm_run"]
    print(json.dumps({**found, "ratio": round(ratio, 2), "target": TARGET}, indent=1))
    sys.exit(ratio > TARGET)


if __name__ == "__main__":
    time_numbers() if sys.argv[1] == "--numbers" else main(sys.argv[1])
