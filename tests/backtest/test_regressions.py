"""The pool's regressions and the survey's pull, on simulated data and on the packaged sample."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from prism.db.vintages import StoredSeries
from prism.fit import Fit
from prism.backtest.forecasters import Origin
from prism.signals.nowcast.results import NoisyObservations
from prism.signals.predictors import Predictor
from prism.signals.regressions import regression_forecasts, ridge
from prism.ingestion.indicators import LEADING
from prism.ingestion.view import View, sample_view
from prism.models.loading import load_model
from prism.recipes.library.prism2 import PUBLICATION
from prism.runs.encoding import dumps, loads
from tests.datasets import sample_dataset

END, GDP = pd.Period("2006Q2"), "real_gdp_growth"
SHARES = {"gdp_growth": 0.6, "inflation": 0.7, "unemployment": 0.7}
PLAIN = replace(PUBLICATION, added_priors={})
WITH_REGRESSIONS = replace(PLAIN, regressions=SHARES)


@pytest.fixture(scope="module")
def fit():
    return Fit(load_model("prism2"), sample_dataset(end=str(END)), draws=40)


@pytest.fixture(scope="module")
def sample():
    return sample_view()


def surveyed(view, quarter, growth):
    day = quarter.start_time.date()
    names = (f"SPF:DRGDP{column}" for column in range(2, 7))
    return replace(
        view, series=view.series | {n: StoredSeries(n, "", "", day, day, "", {day: growth}) for n in names}
    )


def test_the_ridge_is_statsmodels():
    rng = np.random.default_rng(0)
    X, y, counts = rng.normal(2, 3, (50, 3)), rng.normal(size=50), rng.integers(1, 3, 50)
    repeated = X.repeat(counts, axis=0)
    standard = (repeated - repeated.mean(axis=0)) / repeated.std(axis=0)
    theirs = sm.OLS(y.repeat(counts), standard).fit_regularized(alpha=0.5, L1_wt=0).params
    assert ridge(X, y, counts, 0.5)[2] == pytest.approx(theirs)


@pytest.mark.parametrize(
    ("newest", "expected"), [("2006-07", [1, 4, 7]), ("2006-05", [2, 5]), ("2006-02", None)]
)
def test_each_past_quarter_has_the_lead_that_the_newest_has(newest, expected):
    months = pd.period_range("2006-01", newest, freq="M")
    found = Predictor(("x",), lambda x: x).by_quarter(pd.DataFrame({"x": months.month}, months), END)
    assert found is None if expected is None else (found.to_list(), found.index[-1]) == (expected, END)


def test_a_sample_that_is_cut_short_sees_no_later_month(fit, sample):
    cut = {
        name: replace(one, values={d: v for d, v in one.values.items() if d < date(2006, 7, 1)})
        for name, one in sample.series.items()
    }
    whole, short = (regression_forecasts(v, fit.data, SHARES, 8, None) for v in (sample, View(series=cut)))
    assert whole.means.shape == (8, 3) and whole.means.equals(short.means)


@pytest.mark.slow
def test_the_pool_gives_each_regression_its_share_and_is_made_again_from_what_is_stored(fit, sample):
    origin = Origin(sample, fit, WITH_REGRESSIONS)
    pooled, plain = origin.production(), Origin(sample, fit, PLAIN).production().forecast().table()[:9]
    table = pooled.forecast().table()[:9]
    expected = 0.6 * origin.regressions.means[GDP][:9] + 0.4 * plain[GDP]
    assert table[GDP].to_numpy() == pytest.approx(expected.to_numpy(), abs=1e-6)
    # Investment swings several times as far as GDP does.
    assert ((table - plain)["real_investment_growth"] / (table - plain)[GDP]).between(2, 5).all()
    again = Origin(View(), fit, WITH_REGRESSIONS).again(loads(dumps(pooled.adjustment)))
    assert again.forecast().quarterly.equals(pooled.forecast().quarterly)


def test_without_indicators_the_other_members_have_the_weight(fit):
    pooled, plain = (Origin(View(), fit, how).production().forecast() for how in (WITH_REGRESSIONS, PLAIN))
    assert pooled.table()[GDP].equals(plain.table()[GDP])
    assert "no regression for real GDP growth and unemployment rate" in " ".join(pooled.notes)


def test_missing_indicators_are_named_unless_the_data_are_the_sample(fit, sample):
    def notes(view):
        return " ".join(regression_forecasts(view, fit.data, SHARES, 2, None).notes)

    assert notes(sample) == ""
    assert "yield on Baa corporate bonds (BAA)" in notes(View(series=sample.series))
    # Under the names that a fetch stores. Other series' numbers stand in for theirs.
    made_up = {name: replace(sample.series["INDPRO"], series_id=name) for name in LEADING}
    assert notes(View(series=sample.series | made_up)) == ""


def test_the_funds_rate_answers_what_the_regression_adds_to_unemployment(fit, sample):
    plain, deaf, answering = (
        Origin(sample, fit, how).production().forecast().table()[:3]
        for how in (PLAIN, WITH_REGRESSIONS, replace(WITH_REGRESSIONS, policy_response=2.0))
    )
    added = (deaf - plain)["unemployment_rate"].to_numpy()
    assert abs(added[-1]) > 0.01
    assert (answering - deaf)["fed_funds_rate"].to_numpy() == pytest.approx(-2 * added, abs=1e-4)


def test_an_exact_nowcast_replaces_the_regression(fit, sample):
    quarter = pd.PeriodIndex([END + 1])
    values = pd.DataFrame({"gdp_growth": fit.variable(GDP).to_model(np.array([9.0]), quarter)}, quarter)
    nowcast = NoisyObservations(values, 0 * values, pd.Series(dtype=float))
    means = regression_forecasts(sample, fit.data, SHARES, 2, nowcast).means[GDP]
    assert means.iloc[0] == pytest.approx(9.0) and means.iloc[1] < 5


@pytest.mark.slow
def test_only_with_survey_sees_the_survey(fit, sample):
    alone = Origin(sample, fit, WITH_REGRESSIONS).production().forecast().table()[GDP]
    origin = Origin(surveyed(sample, END + 1, 10.0), fit, WITH_REGRESSIONS)
    assert origin.production().forecast().table()[GDP].equals(alone)
    drawn = origin.production(with_survey=True)
    assert drawn.forecast().table()[GDP][:5].to_numpy() == pytest.approx(7.5 + 0.25 * alone[:5].to_numpy())
    again = Origin(View(), fit, WITH_REGRESSIONS).again(loads(dumps(drawn.adjustment)))
    assert again.forecast().quarterly.equals(drawn.forecast().quarterly)


@pytest.mark.parametrize("taken", [END - 1, END + 3])
def test_a_survey_from_long_before_or_after_the_data_is_not_used(fit, sample, taken):
    origin = Origin(surveyed(sample, taken, 10.0), fit, PLAIN)
    drawn = origin.production(with_survey=True).forecast()
    assert drawn.table().equals(origin.production().forecast().table())
    assert "no recent Survey" in " ".join(drawn.notes)
