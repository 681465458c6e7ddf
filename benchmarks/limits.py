"""How soon input past a limit is refused, and how the time to ingest grows with a file's columns.

    python -m benchmarks.limits

Each command runs in a process of its own, so its time and peak memory include Python and every import.
Exits with 1 if a target is missed.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.oversized import CASES, DATA, wide_table

SECONDS, MEGABYTES = 5, 1000
COLUMNS, MOST_GROWTH = (2000, 8000), 1.3  # in the time for each column


def measure(command: tuple[str, ...], name: str, text: str) -> tuple[float, float, str]:
    """Seconds, megabytes and what the command said."""
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile("w+") as said:
        (path := Path(folder, name)).write_text(text)
        started = time.perf_counter()
        process = subprocess.Popen(
            [sys.executable, "-m", "prism", *command, str(path)],
            env=os.environ | {"PRISM_HOME": folder},
            stdout=said,
            stderr=said,
        )
        usage = os.wait4(process.pid, 0)[2]
        said.seek(0)
        return time.perf_counter() - started, usage.ru_maxrss / 1024, " ".join(said.read().split())


def main() -> int:
    met, each = [], []
    for name, (command, text, words) in CASES.items():
        seconds, megabytes, said = measure(command, name, text)
        met.append(words in said and seconds < SECONDS and megabytes < MEGABYTES)
        print(f"{name:22}{seconds:6.1f} s{megabytes:6.0f} MB  {'refused' if met[-1] else 'MISSED'}")
    for columns in COLUMNS:
        seconds, megabytes, said = measure(DATA, "wide.csv", wide_table(columns))
        met.append(f"{columns} series" in said)
        each.append(seconds / columns)
        print(
            f"{f'{columns:,} columns':22}{seconds:6.1f} s{megabytes:6.0f} MB  {1000 * each[-1]:.2f} ms each"
        )
    return int(not all(met) or each[-1] > MOST_GROWTH * each[0])


if __name__ == "__main__":
    sys.exit(main())
