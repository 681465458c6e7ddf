"""`outlook`'s neutral rate as it would have been estimated at the time, beside Laubach and Williams's.

    python scripts/neutral_rate.py DATA_DIR LW_real_time.xlsx

DATA_DIR is as for `prism backtest --from`. The workbook is the New York Fed's, with a sheet a vintage.
"""

import sys
from pathlib import Path

import pandas as pd

from prism.backtest.estimating import quick_draws
from prism.backtest.origins import History
from prism.forecasts.baseline import Baseline
from prism.forecasts.draws import Draws
from prism.forecasts.longer_run import NEUTRAL
from prism.ingestion.view import folder_view
from prism.models.loading import load_model
from prism.recipes.catalogue import recipe_for


def theirs(sheet: pd.DataFrame) -> float:
    """The last one-sided estimate, which is the first column of that name."""
    column = next(name for name in sheet if sheet[name].eq("rstar").any())
    return float(pd.to_numeric(sheet[column], errors="coerce").dropna().iloc[-1])


def main(folder: str, workbook: str) -> None:
    model, sheets = load_model("outlook"), pd.read_excel(workbook, None, header=None, engine="calamine")
    recipe = recipe_for(model)
    history = History(folder_view(Path(folder)), recipe.series)
    print("quarter,mean,p16,p84,laubach_williams")
    for name, sheet in sheets.items():
        if (quarter := pd.Period(name.upper())).quarter == 2 and quarter.year % 2:
            data = recipe.dataset(history.at(quarter + 1))
            baseline = Baseline(Draws(model, quick_draws(model, data.observables, 0)), data)
            ours = baseline.history([NEUTRAL]).iloc[-1][["mean", "p16", "p84"]]
            print(",".join([str(quarter), *(f"{value:.2f}" for value in (*ours, theirs(sheet)))]), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
