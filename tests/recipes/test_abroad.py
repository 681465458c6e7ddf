"""Real data of Guatemala, Switzerland and Slovakia, with TOML recipes alone."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.stats import f_oneway

from prism.ingestion.view import View
from prism.recipes.catalogue import file_recipe
from tests.commands import prism
from tests.conftest import SHARED

RECIPES, ABROAD = Path(__file__).parent / "abroad", SHARED / "extra" / "abroad"
SWISS_MODEL = SHARED / "cases" / "qpm" / "ch.mod"
pytestmark = pytest.mark.skipif(
    not (ABROAD.is_dir() and SWISS_MODEL.is_file()), reason="needs ../shared, which may not be redistributed"
)


def scores(*flags):
    outcome = prism("backtest", *flags, "--csv")
    assert outcome.code == 0, outcome.err
    return pd.read_csv(io.StringIO(outcome.out)), outcome.err


def test_raw_guatemalan_gdp_loses_its_seasonal():
    text = """
    files = ["quarterly.csv", "monthly.csv"]
    [observables]
    raw = { series = "GDP", transform = "growth" }
    growth = { series = "GDP", transform = "growth", adjust = true }
    inflation = { series = "CPI", transform = "year_on_year" }
    foreign_gap = { series = "GDP_RW", transform = "gap" }
    """
    recipe = file_recipe(None, text, ABROAD / "guatemala" / "2024-02" / "recipe.toml")
    data = recipe.dataset(recipe.with_own_series(View()))
    table = data.observables
    usual = table[table.index.year != 2020]
    raw, adjusted = f_oneway(
        *(one[["raw", "growth"]] for _, one in usual.groupby(usual.index.quarter))
    ).pvalue
    assert raw < 1e-6 and adjusted > 0.05  # of the hypothesis that every quarter has the same mean growth
    # GDP fell by about a tenth in the spring of 2020, and US output was as far under its trend.
    assert -13 < table.at["2020Q2", "growth"] < -7 and -11 < table.at["2020Q2", "foreign_gap"] < -7
    assert str(data.last_quarter) == "2023Q3" and 3 < data.edge.values["inflation"].iloc[0] < 6
    assert not data.recessions and not any(one.publisher for one in data.series)


@pytest.mark.slow
def test_a_swiss_backtest_is_in_real_time():
    folder, origins = ABROAD / "switzerland" / "reshaped", pd.period_range("2008Q1", "2010Q4", freq="Q")
    table, told = scores(
        "--model", SWISS_MODEL, "--recipe", RECIPES / "switzerland.toml", "--from", folder,
        "--start", origins[0], "--end", origins[-1], "--workers", 1,
    )  # fmt: skip
    assert "Every series is a true vintage" in told and "revised" not in told and "SPF" not in told
    rmse = table[table["variable"] == "real_gdp_growth"].set_index(["horizon", "forecaster"])["rmse"]
    assert rmse["4q", "production"] < rmse["4q", "ar"]

    # The random walk's forecast is the mean growth of the last year in the vintage of the origin's day.
    levels = pd.read_csv(folder / "CH_GDP.csv", index_col=0, parse_dates=True).to_period("Q")
    growth, errors = 100 * ((levels / levels.shift()) ** 4 - 1), []
    for origin in origins:
        vintage = max(name for name in growth if name[-8:] <= f"{origin.year}{3 * origin.quarter - 1:02}15")
        errors.append(growth[vintage].dropna().iloc[-4:].mean() - growth.iloc[:, -1][origin])
    assert rmse["0", "random_walk"] == pytest.approx(np.sqrt(np.mean(np.square(errors))))


@pytest.mark.slow
def test_a_slovak_nowcast_beats_an_autoregression():
    table, told = scores(
        "--nowcast", "--recipe", RECIPES / "slovakia.toml", "--from", ABROAD / "slovakia", "--start", "2012Q1"
    )
    rmse = table.pivot(index="days", columns="forecaster", values="rmse")
    assert set(table["n"]) == {40} and "2012Q1 to 2023Q4" in told and "Pseudo-real-time" in told
    assert (rmse["nowcast"] < rmse["ar"]).all()
