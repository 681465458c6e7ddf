"""A projection model in levels and in growth rates, with simulated data that they share."""

from pathlib import Path

import numpy as np
import pandas as pd

from prism.estimation.simulation import simulate_observables
from prism.fit import Fit
from prism.models.loading import model_from_text
from prism.recipes.dataset import Dataset
from tests.conftest import ROOT

CASES, EXAMPLE = Path(__file__).parent / "cases", ROOT / "docs" / "examples" / "projection"
QUARTERS = pd.period_range("2012Q1", "2023Q4", freq="Q", name="quarter")
LEVELS = {
    "DLA_GDP": "L_GDP",
    "DLA_CPI": "L_CPI",
    "DLA_CORE": "L_CORE",
    "DLA_S": "L_S",
    "DLA_CPI_RW": "L_CPI_RW",
}
REPORT = "\n// prism: report = L_GDP_GAP D4L_CPI RS DLA_CPI D4L_GDP DLA_CORE\n"


def text_of(name):
    lines = (CASES / name).read_text().splitlines()
    return "\n".join(line for line in lines if not line.startswith(("estimated_params", "// prism: recipe")))


def growth_data():
    return simulate_observables(model_from_text(text_of("qpm.mod")), QUARTERS, seed=1)


def level_data():
    """From a quarter earlier, of which only the levels are known. That says nothing of any other variable."""
    rates = growth_data().reindex(pd.period_range(QUARTERS[0] - 1, QUARTERS[-1], name="quarter"))
    levels = rates[list(LEVELS)].fillna(0).cumsum() / 4 + 100 * np.arange(3, 8)
    return rates.drop(columns=list(LEVELS)).join(levels.rename(columns=LEVELS))


def fit_of(text, observables, draws=20):
    return Fit(model_from_text(text), Dataset.from_frame(observables), draws=draws)


def past(fit, names):
    return fit.history(names).pivot(index="quarter", columns="variable", values="mean")[names]
