"""The drivers' series become observables, and come back in their own units."""

import numpy as np
import pandas as pd
import pytest

from prism import Fit, Scenario, load_model, log_likelihood
from prism.errors import ModelFileError
from prism.ingestion.view import sample_view
from prism.models.drivers import driver_shocks, optional_observables
from prism.models.loading import model_from_text
from prism.recipes.catalogue import recipe_for
from prism.recipes.dataset import Dataset
from prism.recipes.edge import PartQuarter
from tests.driven import dataset, fit, outlook, simulated_series, walk
from tests.scenarios.economies import TEXTBOOK

LAST = pd.Period("2022Q3")
TEN = load_model("prism2").observables


def quarterly(series):
    return series.groupby(series.index.asfreq("Q")).mean()


@pytest.fixture(scope="module")
def reported():
    return {variable.name: variable for variable in fit().reported}


def test_each_driver_is_reported_as_it_was_published(reported):
    given = {name: quarterly(series) for name, series in simulated_series().items()}
    expected = {
        "oil_price": given["WTISPLC"],
        "share_prices": given["SPASTT01USM661N"],
        "dollar": given["TWEXAFEGSMTH"],
        "treasury_10y": given["GS10"],
        "credit_spread": given["BAA"] - given["GS10"],
        "government_purchases": given["GCEC1"],
        "tariff_rate": 100 * given["B235RC1Q027SBEA"] / given["A255RC1Q027SBEA"],
        "headline_pce_inflation": 100 * ((given["PCEPI"] / given["PCEPI"].shift()) ** 4 - 1),
    }
    estimates = (
        fit().baseline.history(list(expected)).pivot(index="quarter", columns="variable", values="mean")
    )
    for name, values in expected.items():
        np.testing.assert_allclose(reported[name].history, values["1984Q1":], rtol=1e-10, err_msg=name)
        np.testing.assert_allclose(estimates[name], values["1984Q1":], atol=1e-3, rtol=1e-5, err_msg=name)


def test_payroll_growth_is_in_thousands_a_month(reported):
    jobs = sample_view().read(["PAYEMS"])["PAYEMS"].values
    means = quarterly(pd.Series(list(jobs.values()), pd.PeriodIndex(list(jobs), freq="M")))
    assert reported["payroll_growth"].history[LAST] == pytest.approx((means[LAST] - means[LAST - 1]) / 3)


def test_the_surprises_in_a_price_are_those_of_the_published_series():
    observed, logs = fit().data.observables["oil"], 100 * np.log(quarterly(simulated_series()["WTISPLC"]))
    surprises = (observed - 0.95 * observed.shift()).dropna()
    np.testing.assert_allclose(surprises, (logs.diff() - 25 * np.log(1.02))["1984Q2":], atol=0.03)


def test_a_trend_knows_nothing_of_later_data():
    whole, cut = fit().data.observables, dataset(simulated_series(), "2010Q4").observables
    pd.testing.assert_frame_equal(
        cut[["oil", "exchange_rate"]], whole.loc[:"2010Q4", ["oil", "exchange_rate"]]
    )


def test_a_driver_with_no_data_is_unobserved_and_named():
    data = fit(observed=False).data
    assert data.observables[["oil", "tariff", "shares"]].isna().all(axis=None)
    (note,) = (note.text for note in data.notes if "infers" in note.text)
    assert "oil_price (WTISPLC)" in note and "payroll_growth" not in note
    assert not any("infers" in note.text for note in fit().data.notes)


def test_a_ready_made_tariff_rate_serves():
    rate = walk(3, 0, 2, 1)
    (tariff,) = (v for v in dataset({"EFFECTIVE_RATE": rate}).reported if v.name == "tariff_rate")
    assert tariff.history[LAST] == pytest.approx(rate["2022-07":].mean())


def test_a_later_whole_quarter_is_published_and_no_scenario_moves_it():
    oil = walk(30, 0.2, 6, 2, pd.period_range("1980-01", "2022-12", freq="M"))
    later = Fit(outlook(), dataset({"WTISPLC": oil}), draws=10)
    result = later.scenario(Scenario().hold("oil_price", "baseline+10%", "+1:+2"))
    assert result.forecast.table()["oil_price"].iloc[0] == pytest.approx(oil["2022-10":].mean())
    assert any("Oil price is published for 2022Q4" in note for note in result.forecast.notes)


@pytest.mark.parametrize(("months", "mean", "share"), [((90,), 90, 5**0.5 / 3), ((90, 96), 94, 1 / 3)])
def test_a_part_quarter_is_completed_as_a_random_walk(months, mean, share):
    part = PartQuarter("oil_price", LAST, "level", (70, 70, 70, *months), 0.3, 6.0)
    assert part.estimate() == pytest.approx((mean, 6 * share))


def test_a_file_of_the_ten_observables_still_answers_a_question_about_oil(tmp_path):
    ten = dataset().observables[TEN]
    ten.to_csv(path := tmp_path / "ten.csv")
    data = recipe_for(outlook()).file_dataset(path)
    assert log_likelihood(outlook(), Dataset.from_frame(ten)) == pytest.approx(
        log_likelihood(outlook(), data)
    )
    result = Fit(outlook(), data, draws=10).scenario(Scenario().hold("oil_price", "baseline+10%", "+1:+12"))
    moved = result.forecast.table() - result.baseline.table()
    assert 0.09 < moved["headline_pce_inflation"].iloc[:4].mean() < 0.35
    assert -0.2 < moved["gdp_growth"].iloc[:8].sum() < -0.02


def test_a_model_of_the_ten_observables_gets_them_as_it_did():
    """Its inflation is measured against the surveys' trend, and not against the target."""
    copy = model_from_text(load_model("prism2").text.replace("recipe = prism2", "recipe = outlook"))
    data = recipe_for(copy).dataset(sample_view())
    published = recipe_for(load_model("prism2")).dataset(sample_view())
    assert list(data.observables) == TEN and len(data.reported) == 6
    np.testing.assert_allclose(data.observables["inflation"], published.observables["inflation"]["1984Q1":])


@pytest.mark.parametrize(
    ("tag", "message"),
    [
        ("[driver='inflation']", "no shock is named"),
        ("[driver='inflaton', shock='e_u']", "inflation"),
        ("[driver='inflation', shock='e_x']", "there is no shock"),
    ],
)
def test_a_wrong_tag_is_explained(tag, message):
    with pytest.raises(ModelFileError, match=message):
        driver_shocks(model_from_text(TEXTBOOK.replace("    inflation =", f"{tag} inflation =")))


def test_a_wrong_optional_observable_is_explained():
    with pytest.raises(ModelFileError, match="no variable 'gap'"):
        optional_observables(model_from_text(TEXTBOOK + "// prism: optional = gap"))
