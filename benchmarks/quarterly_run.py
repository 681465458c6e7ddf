"""`prism run` as a whole process: from cold, then `--quick`, then `--help`.

python benchmarks/quarterly_run.py [DATA_DIR]
"""

import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd


def seconds(environment: dict[str, str], *arguments: str) -> float:
    start = time.perf_counter()
    subprocess.run(
        [sys.executable, "-m", "prism", *arguments], env=environment, check=True, stdout=subprocess.DEVNULL
    )
    return time.perf_counter() - start


def main(data: str | None = None) -> None:
    with tempfile.TemporaryDirectory() as folder:
        # An empty cache of compiled code makes the first run a cold one.
        environment = os.environ | {"PRISM_HOME": f"{folder}/home", "NUMBA_CACHE_DIR": f"{folder}/compiled"}
        environment.pop("PRISM_DATABASE_URL", None)
        run = ["run", "--out", f"{folder}/out", *(["--from", data] if data else [])]
        cold = seconds(environment, *run)
        posterior = pd.read_csv(Path(folder, "out", "posterior.csv"))
        result = {
            "cold_seconds": cold,
            "r_hat": posterior["r_hat"].max(),
            "effective_draws": posterior["ess"].min(),
            "warm_seconds": seconds(environment, *run),
            "quick_seconds": seconds(environment, *run, "--quick"),
            "help_seconds": min(seconds(environment, "--help") for _ in range(5)),
            "peak_gb": resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1e6,
        }
    print(json.dumps(result))


if __name__ == "__main__":
    main(*sys.argv[1:])
