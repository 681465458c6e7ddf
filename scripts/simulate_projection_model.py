"""Writes the simulated data of the example projection model.

python scripts/simulate_projection_model.py
"""

from pathlib import Path

import numpy as np
import pandas as pd

import prism

FOLDER = Path(__file__).parent.parent / "docs" / "examples" / "projection"
LEVELS = {"real_gdp": "L_GDP", "consumer_prices": "L_CPI", "exchange_rate": "L_S"}
RATES = {"policy_rate": "RS", "foreign_gap": "F_GAP", "foreign_real_rate": "F_RR"}


def main() -> None:
    model = prism.load_model(FOLDER / "economy.model")
    quarters = pd.period_range("2008Q1", "2026Q2", freq="Q", name="quarter")
    path = model.simulate(len(quarters), seed=3)[0].set_axis(quarters)
    table = pd.DataFrame(index=quarters)
    for series, name in LEVELS.items():  # a simulation leaves out the drift
        logs = path[name] - path[name].iloc[0] + model.drifts[name] * np.arange(len(quarters))
        table[series] = 100 * np.exp(logs / 100)
    for series, name in RATES.items():
        table[series] = path[name]
    table.loc[quarters[-1], ["real_gdp", "foreign_gap"]] = np.nan  # GDP comes out last
    table.round(3).to_csv(FOLDER / "simulated.csv")


if __name__ == "__main__":
    main()
