"""Writes the backtest scores that ship with the package, so that a first briefing has a track record.

    python scripts/ship_track_record.py MODEL --from DIR

DIR holds the series, vintages and surveys, as for `prism backtest --from`. Only scores and our own
forecasts are written.
"""

import argparse
import re
from pathlib import Path

import prism
from prism.backtest.track_record import FEWEST_ORIGINS, SHIPPED, write_record
from prism.quarters import parse_quarter

FIRST_YEAR = 2000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("model", help="A library name, or a .mod file.")
    parser.add_argument("--from", dest="folder", type=Path, help="By default, the store's data.")
    parser.add_argument("--start", default="2000Q1")
    parser.add_argument("--end", default="2019Q1")
    parser.add_argument("--out", type=Path, default=SHIPPED, help="By default, the package's own folder.")
    asked = parser.parse_args()
    if parse_quarter(asked.start).year < FIRST_YEAR:
        parser.error(f"Origins before {FIRST_YEAR} are held out. Give a later --start.")
    with prism.open_store() as store:
        result = store.backtest(
            asked.start, asked.end, record=False, model=asked.model, from_path=asked.folder
        )
    if len(result.origins) < FEWEST_ORIGINS:
        parser.error(f"A track record needs {FEWEST_ORIGINS} origins or more. Widen --start and --end.")
    # A briefing's reader has never seen the folder.
    basis = re.sub(r", from the (files in .*?|store)\. ", ". ", result.basis, count=1)
    model = prism.load_model(asked.model)
    print(f"Wrote {write_record(asked.out, model, result.scores, basis, result.errors)}.")


if __name__ == "__main__":
    main()
