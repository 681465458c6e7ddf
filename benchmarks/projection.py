"""Projection models: a calibrated run beside `outlook`'s, and a model of 300 variables beside Dynare.

    python benchmarks/projection.py

All data are simulated. Each figure is of a whole process, with compiled code cached and an empty store.
Exits with 1 if a target is missed.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd

import prism
from prism.estimation.simulation import simulate_observables

ROOT, DYNARE = Path(__file__).parent.parent, "/usr/lib/dynare/matlab"
COUNTRIES, QUARTERS = 50, pd.period_range("2004Q1", periods=80, freq="Q", name="quarter")
FORECAST = """
import prism
fit = prism.Fit(prism.load_model("world.mod"), prism.read_observables("world.csv"), draws=100)
print(fit.forecast(16, ["x1"]).table().iloc[3, 0])
"""


def world() -> str:
    """Six variables a country, each of which trades with the next."""
    blocks = [
        f"""x{i} = 0.6*x{i}(-1) + 0.1*x{i}(+1) - 0.1*(r{i}(-1) - p{i} - n{i})
            + 0.1*x{i % COUNTRIES + 1}(-1) + ex{i};
        p{i} = 0.45*p{i}(-1) + 0.5*p{i}(+1) + 0.1*x{i} + ep{i};
        r{i} = 0.7*r{i}(-1) + 0.3*(n{i} + 1.6*p{i}(+1) + 0.5*x{i}) + er{i};
        n{i} = 0.9*n{i}(-1) + 0.05*g{i};
        g{i} = 0.9*g{i}(-1) + 0.2 + eg{i};
        dy{i} = g{i} + 4*(x{i} - x{i}(-1));"""
        for i in range(1, COUNTRIES + 1)
    ]

    def each(*stems: str) -> list[str]:
        return [f"{stem}{i}" for i in range(1, COUNTRIES + 1) for stem in stems]

    shocks = each("ex", "ep", "er", "eg")
    return "\n".join(
        [
            f"var {' '.join(each('x', 'p', 'r', 'n', 'g', 'dy'))};\nvarexo {' '.join(shocks)};",
            *("model(linear);", *blocks, "end;"),
            *("shocks;", *(f"var {name}; stderr 0.3;" for name in shocks), "end;"),
            f"varobs {' '.join(each('dy', 'p', 'r'))};\n",
        ]
    )


def timed(folder: Path, *command: str) -> tuple[float, float, str]:
    """Seconds, peak gigabytes, and the last line that it prints."""
    with tempfile.TemporaryDirectory() as home:
        started, environment = time.perf_counter(), os.environ | {"PRISM_HOME": home}
        process = subprocess.Popen(command, cwd=folder, env=environment, stdout=subprocess.PIPE, text=True)
        assert process.stdout is not None
        printed = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{' '.join(command)} failed: {printed[-500:]}")
    return time.perf_counter() - started, usage.ru_maxrss / 1e6, printed.split()[-1]


def against_dynare(folder: Path) -> dict[str, float]:
    (folder / "world.mod").write_text(text := world())
    data = simulate_observables(prism.load_model(folder / "world.mod"), QUARTERS)
    data.to_csv(folder / "world.csv")
    (folder / "own.m").write_text("".join(f"{name} = {values.tolist()}';\n" for name, values in data.items()))
    commands = "calib_smoother(datafile=own); smoother2histval; forecast(periods=16, nograph);"
    (folder / "theirs.mod").write_text(text + commands)
    script = f"addpath {DYNARE}; dynare theirs nolog nograph; printf('%.12f', oo_.forecast.Mean.x1(4))"
    ours = min(timed(folder, sys.executable, "-c", FORECAST) for _ in range(2))
    theirs = timed(folder, "octave", "--no-gui", "--quiet", "--eval", script)
    gap = abs(float(ours[2]) - float(theirs[2]))
    return {
        "ours": ours[0],
        "dynare": theirs[0],
        "ratio": ours[0] / theirs[0],
        "peak_gb": ours[1],
        "gap": gap,
    }


def against_outlook(folder: Path) -> dict[str, float]:
    run = sys.executable, "-m", "prism", "run", "--out", "out"
    model = "--model", str(ROOT / "docs" / "examples" / "projection" / "economy.model")
    ours, outlook = min(timed(folder, *run, *model)[0] for _ in range(2)), timed(folder, *run)[0]
    return {"calibrated": ours, "outlook": outlook, "ratio": ours / outlook}


def main() -> None:
    os.environ.setdefault("NUMBA_CACHE_DIR", str(ROOT / ".numba_cache"))
    with tempfile.TemporaryDirectory() as scratch:
        large, small = against_dynare(Path(scratch)), against_outlook(Path(scratch))
    print(json.dumps({"300_variables": large, "calibrated_run": small}, indent=1))
    sys.exit(large["ratio"] >= 1 or large["peak_gb"] >= 2 or large["gap"] > 1e-6 or small["ratio"] > 1 / 3)


if __name__ == "__main__":
    main()
