"""How the store scales with the number of vintages.

    python benchmarks/store.py [--url postgresql://USER@HOST/EMPTY_DATABASE]

Thirty monthly series of 800 values. Each vintage revises the last three months; every twelfth revises five
years, and every sixtieth the whole history, as a new base year does. So that vintages are alike in size, the
window moves: each adds a month and drops one. Exits with 1 if a target is missed.
"""

import argparse
import sys
import tempfile
import time
from collections.abc import Iterator
from datetime import date, timedelta

import numpy as np
from sqlalchemy import Engine

from prism.db import schema
from prism.db.database import open_database, reading, writing
from prism.db.vintages import has_vintages, read_series
from prism.ingestion.ingest import ingest
from prism.ingestion.series import RawSeries

SERIES, VALUES, VINTAGES = 30, 800, 400
LOAD_SECONDS, READ_SECONDS, LARGEST_RATIO = 60, 0.2, 15
FIRST_VINTAGE = date(1990, 1, 1)


def vintages(count: int) -> Iterator[tuple[date, list[RawSeries]]]:
    rng = np.random.default_rng(1)
    months = tuple(date(1920 + n // 12, n % 12 + 1, 1) for n in range(VALUES + count))
    paths = 100 * np.exp(rng.normal(0.002, 0.005, (SERIES, len(months))).cumsum(axis=1))
    for n in range(count):
        depth, stop = VALUES if n % 60 == 0 else 60 if n % 12 == 0 else 3, VALUES + n
        paths[:, stop - depth : stop] *= rng.normal(1, 0.001, (SERIES, depth))
        batch = [
            RawSeries(f"S{i}", months[n:stop], paths[i, n:stop].copy(), "benchmark") for i in range(SERIES)
        ]
        yield FIRST_VINTAGE + timedelta(30 * n), batch


def measure(engine: Engine, count: int) -> tuple[float, float]:
    """Seconds to load the vintages, one transaction each, and for the slowest read of all the series."""
    started = time.perf_counter()
    for day, batch in vintages(count):
        ingest(engine, batch, day)
    load, reads = time.perf_counter() - started, []
    for n, (day, batch) in enumerate(vintages(count)):
        if n in (0, count // 2, count - 1):
            started = time.perf_counter()
            with reading(engine) as connection:
                found = [read_series(connection, one.series_id, day) for one in batch]
            reads.append(time.perf_counter() - started)
            if [stored and stored.values for stored in found] != [one.values for one in batch]:
                sys.exit(f"The read as of {day} differs from what was loaded.")
    return load, max(reads)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--url", help="an empty store; by default a temporary SQLite file")
    url, results = parser.parse_args().url, []
    for count in (VINTAGES // 10, VINTAGES):
        with tempfile.TemporaryDirectory() as folder:
            engine = open_database(url or f"sqlite:///{folder}/prism.db")
            with reading(engine) as connection:
                if has_vintages(connection):
                    sys.exit(
                        "That store has data, and the benchmark empties its store. Give it an empty one."
                    )
            try:
                results.append(measure(engine, count))
            finally:
                with writing(engine) as connection:
                    for table in (schema.observations, schema.vintages, schema.set_aside, schema.series):
                        connection.execute(table.delete())
                engine.dispose()
        print(
            f"{count} vintages of {SERIES} series: load {results[-1][0]:.1f} s, read {results[-1][1]:.3f} s"
        )
    (small, _), (load, read) = results
    print(f"Ten times the vintages cost {load / small:.1f} times as much.")
    if load > LOAD_SECONDS or read > READ_SECONDS or load / small > LARGEST_RATIO:
        sys.exit(f"Missed a target: load {LOAD_SECONDS} s, read {READ_SECONDS} s, ratio {LARGEST_RATIO}.")


if __name__ == "__main__":
    main()
