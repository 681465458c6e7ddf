"""How long `prism scenario` takes as a whole process, with bands from 1,000 draws.

    python benchmarks/scenario.py [--home DIR]

It makes a quick run on the packaged sample first, unless --home has a run already. Each figure is the median
of three, after one call that fills the cache of compiled code. Exits with 1 if one is over the target.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time

TARGET_SECONDS, REPEATS = 5.0, 3
CASES = {
    "hold": ["--hold", "fed_funds_rate=last@+1:+4", "--shock", "e_mu=1@+1"],
    "guidance": ["higher_for_longer"],
    "lower_bound": ["recession"],
    "rule": ["--rule", "inertial"],
}


def seconds(home: str, *arguments: str) -> float:
    started = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-m", "prism", *arguments],
        env=os.environ | {"PRISM_HOME": home},
        capture_output=True,
        text=True,
    )
    if done.returncode:
        sys.exit(done.stderr)
    return time.perf_counter() - started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--home", help="a PRISM_HOME whose latest run is of prism2")
    home, results = parser.parse_args().home, {}
    with tempfile.TemporaryDirectory() as scratch:
        if home is None:
            seconds(home := scratch, "run", "--quick")
        seconds(home, "scenario", *CASES["guidance"])
        for name, arguments in CASES.items():
            times = [seconds(home, "scenario", *arguments) for _ in range(REPEATS)]
            results[name] = round(statistics.median(times), 2)
            print(f"prism scenario {' '.join(arguments)}: {results[name]} s")
    print(json.dumps({"seconds": results, "target_seconds": TARGET_SECONDS}))
    sys.exit(max(results.values()) > TARGET_SECONDS)


if __name__ == "__main__":
    main()
