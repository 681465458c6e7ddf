"""What people wait for, as whole processes, beside release 0.2 in the same run.

    python benchmarks/waits.py [DATA_DIR]

Both versions run the default model in this environment, each from an empty cache of compiled code. Warm
figures are the best of three, taken in turn. Exits with 1 if a ratio is over its target.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

ROOT, RELEASE, REPEATS = Path(__file__).parent.parent, "ade1e8c", 3
TARGETS = {"warm_run": 1.5, "scenario": 1.0}
SCENARIO = ("-m", "prism", "scenario", "--hold", "fed_funds_rate=last@+1:+4", "--shock", "e_mu=1@+1")


@dataclass
class Version:
    source: Path
    folder: Path
    peak_gb: float = 0.0

    def seconds(self, *arguments: str) -> float:
        environment = {name: value for name, value in os.environ.items() if not name.startswith("PRISM_")} | {
            "PYTHONPATH": str(self.source),
            "PRISM_HOME": str(self.folder / "home"),
            "NUMBA_CACHE_DIR": str(self.folder / "compiled"),
        }
        self.folder.mkdir(exist_ok=True)
        started = time.perf_counter()
        process = subprocess.Popen(
            [sys.executable, *arguments], env=environment, cwd=self.folder, stdout=subprocess.DEVNULL
        )
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            sys.exit(f"python {' '.join(arguments)} failed in {self.source}.")
        self.peak_gb = max(self.peak_gb, usage.ru_maxrss / 1e6)
        return time.perf_counter() - started


def measure(versions: dict[str, Version], data: list[str]) -> dict[str, dict[str, float]]:
    run = ("-m", "prism", "run", "--seed", "1", "--out", "out", *data)
    found = {
        name: {"first_quick_run": version.seconds(*run, "--quick")} for name, version in versions.items()
    }
    for case, arguments in (("warm_run", run), ("scenario", SCENARIO)):
        times = [{name: one.seconds(*arguments) for name, one in versions.items()} for _ in range(REPEATS)]
        for name in versions:
            found[name][case] = min(each[name] for each in times)
    for name, version in versions.items():
        found[name]["effective_draws"] = pd.read_csv(version.folder / "out" / "posterior.csv")["ess"].min()
        found[name]["peak_gb"] = version.peak_gb
    return found


def main(data: str | None = None) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (source := folder / "source").mkdir()
        archive = subprocess.check_output(["git", "archive", RELEASE, "prism"], cwd=ROOT)
        subprocess.run(["tar", "-x"], input=archive, cwd=source, check=True)
        for tree in (source, ROOT):  # as pip does when it installs
            subprocess.run([sys.executable, "-m", "compileall", "-q", tree / "prism"], check=True)
        versions = {"release": Version(source, folder / "release"), "now": Version(ROOT, folder / "now")}
        found = measure(versions, ["--from", str(Path(data).resolve())] if data else [])
    ratios = {case: round(found["now"][case] / found["release"][case], 2) for case in TARGETS}
    print(json.dumps({**found, "ratios": ratios, "targets": TARGETS}, indent=1))
    sys.exit(any(ratios[case] > target for case, target in TARGETS.items()))


if __name__ == "__main__":
    main(*sys.argv[1:])
