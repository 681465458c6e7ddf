"""Series outside the model, on simulated data whose link to the model is known."""

import io

import numpy as np
import pandas as pd
import pytest
from statsmodels.regression.linear_model import GLSAR

from prism import Fit, Scenario
from prism.errors import DataError
from prism.forecasts.satellites import fit_satellites
from prism.ingestion.view import View
from prism.recipes.extra_variables import with_extra_variables
from tests.commands import prism
from tests.driven import fit, stored, walk
from tests.small_economy import use_small_model


@pytest.fixture(scope="module")
def mortgage():
    """The ten-year yield times 0.8, plus 2, plus an autoregression."""
    yields = fit().variable("treasury_10y").history
    errors = (
        pd.Series(np.random.default_rng(0).normal(0, 0.02, len(yields)), yields.index).ewm(alpha=0.3).sum()
    )
    return 2 + 0.8 * yields + errors


def extended(series, entries):
    view = View(series={name: stored(name, values) for name, values in series.items()})
    data = fit_satellites(fit().baseline.ensemble, with_extra_variables(fit().data, view, entries))
    return Fit(fit().model, data, draws=20)


@pytest.fixture(scope="module")
def wider(mortgage):
    return extended({"MORTGAGE": mortgage}, ["mortgage"])


def test_the_regression_is_that_of_statsmodels(wider, mortgage):
    link, usual = wider.variable("mortgage").satellite, mortgage[:"2019Q4"]
    yields = fit().variable("treasury_10y").history[:"2019Q4"]
    theirs = GLSAR(usual.to_numpy(), np.column_stack([yields, np.ones(len(yields))]), 1).iterative_fit(20)
    assert link.loadings == {"yield_10y": pytest.approx(theirs.params[0], abs=0.01)}
    assert link.persistence == pytest.approx(theirs.model.rho[0], abs=0.04)
    assert link.error_sd == pytest.approx(0.02, rel=0.15)


def test_it_changes_nothing_else_and_answers_scenarios(wider):
    before = fit().forecast().table()
    pd.testing.assert_frame_equal(wider.forecast().table()[before.columns], before, atol=1e-7)
    assert wider.model.sha256 == fit().model.sha256
    for scenario in (Scenario().hold("treasury_10y", "baseline+1", "+1:+4"), Scenario().rule("taylor1993")):
        result = wider.scenario(scenario)
        moved = result.forecast.table() - result.baseline.table()
        np.testing.assert_allclose(moved["mortgage"], 0.8 * moved["treasury_10y"], rtol=0.02, atol=1e-6)


def test_its_history_is_explained_and_its_own_error_is_in_its_range(wider, mortgage):
    parts = wider.decomposition(4, ["mortgage"]).table("mortgage")
    np.testing.assert_allclose(parts["total"][:"2022Q3"], mortgage, atol=1e-9)
    pinned = wider.scenario(Scenario().hold("treasury_10y", 4)).forecast.quarterly
    row = pinned[pinned["variable"] == "mortgage"].iloc[0]
    assert (row["p84"] - row["p16"]) / 2 == pytest.approx(0.02, rel=0.3)


def test_a_quantity_is_reported_as_growth_unless_the_entry_says_otherwise():
    houses = walk(900, 0.5, 1, 1, pd.period_range("1980Q1", "2022Q3", freq="Q"))
    reported = extended({"PRFI": houses}, ["PRFI", "level(PRFI)"]).reported[-2:]
    assert [variable.name for variable in reported] == ["prfi_growth", "prfi"]
    assert reported[0].history.iloc[-1] == pytest.approx(100 * ((houses.iloc[-1] / houses.iloc[-2]) ** 4 - 1))


def test_a_series_that_is_missing_or_short_is_refused(mortgage):
    with pytest.raises(DataError, match="names PRFI, and there is no such series"):
        extended({}, ["PRFI"])
    with pytest.raises(DataError, match="has 8 quarters in the sample"):
        extended({"MORTGAGE": mortgage.iloc[-8:]}, ["MORTGAGE"])


def test_a_run_publishes_it_and_gives_it_again(monkeypatch, tmp_path):
    use_small_model(monkeypatch, tmp_path)
    monkeypatch.setenv("PRISM_RUN__EXTRA_VARIABLES", "INDPRO")
    assert prism("run", "--quick", "--out", "out").code == 0
    published = pd.read_csv("out/forecast.csv").query("variable == 'indpro_growth'")
    again = pd.read_csv(io.StringIO(prism("scenario", "--csv").out)).query("variable == 'indpro_growth'")
    np.testing.assert_allclose(again["baseline"], published["mean"], rtol=1e-9)
    assert len(published) == 16
    assert prism("runs", "reproduce", "latest").code == 0
