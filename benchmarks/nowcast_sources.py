"""What the sources that a record of vintages lacks cost the nowcast, and its inflation at the SPF's deadline.

    python benchmarks/nowcast_sources.py DIR

DIR is as for `prism backtest --nowcast`, with GDP's release dates. A lacking source is stood in for by the
first full release of its month, which knows somewhat more than the advance report did.
"""

import sys
from collections import defaultdict
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd

from prism.backtest.nowcasts import Replay
from prism.backtest.rivals import Rivals
from prism.backtest.vintages import Vintages
from prism.ingestion.view import folder_view
from prism.recipes.us.prices import HEADLINE, INDEXES
from prism.recipes.us.rivals import GROWTH
from prism.recipes.us.surveys import survey_forecasts
from prism.signals.nowcast.estimate import nowcast
from prism.signals.nowcast.model import estimate_model

SPANS = ("2016Q4", "2019Q4"), ("2022Q1", "2023Q4")
TRADE, STOCKS = ("BOPTEXP", "BOPTIMP"), ("WHLSLRIMSA", "BUSINV")
ADDED = {"nothing": (), "trade": TRADE, "inventories": STOCKS, "trade and inventories": TRADE + STOCKS}
DEADLINE = 8  # the day of the quarter's second month, before its first CPI is out


def with_month(
    monthly: pd.DataFrame, vintages: Vintages, names: tuple[str, ...], month: pd.Period
) -> pd.DataFrame:
    for name in names:
        if first := vintages.first_release(name, month):
            monthly = monthly.assign(**{name: first[1]})
    return monthly


def main(folder: Path) -> None:
    rivals = Rivals()
    vintages = Vintages(folder_view(folder, rivals.take))
    replay, headline = Replay(vintages), INDEXES[HEADLINE].name
    survey, errors = survey_forecasts(vintages.view)[headline][0], defaultdict(list)
    for span in SPANS:
        for quarter in pd.period_range(*span, freq="Q"):
            day, month = rivals.releases[quarter].day - timedelta(1), quarter.asfreq("M")
            monthly, data = replay.inputs(day)
            model = estimate_model(monthly, data)
            for label, names in ADDED.items():
                table = nowcast(with_month(monthly, vintages, names, month), data, model, day).table
                mean = table.set_index(["variable", "quarter"])["mean"][GROWTH, quarter]
                errors[f"GDP on the last day from {span[0]}, adding {label}"].append(
                    mean - rivals.releases[quarter].value
                )
            if quarter in survey:
                prices = vintages.first_release(HEADLINE, month)[1]
                outcome = 100 * (
                    (prices[month - 2 : month].mean() / prices[month - 5 : month - 3].mean()) ** 4 - 1
                )
                table = replay.inflation(date(quarter.year, month.month - 1, DEADLINE), quarter)
                mean = table.set_index(["variable", "measure", "period"])["mean"][
                    headline, "quarter", str(quarter)
                ]
                errors["Headline inflation at the SPF's deadline"].append(mean - outcome)
                errors["The SPF's"].append(survey[quarter] - outcome)
    for label, each in errors.items():
        print(f"{label}: RMSE {np.sqrt(np.mean(np.square(each))):.2f} in {len(each)} quarters")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
