"""The pool's weights, its regressions and the survey, on simulated data and on the packaged sample."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from prism.db.vintages import StoredSeries
from prism.fit import Fit
from prism.forecasts.origin import Origin
from prism.ingestion.indicators import LEADING
from prism.ingestion.view import View, sample_view
from prism.models.loading import load_model
from prism.recipes.indicators import Predictor
from prism.recipes.library.prism2 import PUBLICATION
from prism.recipes.us.signals import REGRESSIONS
from prism.runs.encoding import dumps, loads
from prism.signals.nowcast.results import NoisyObservations
from prism.signals.pool import pooled_signals
from prism.signals.predictors import by_quarter, monthly_values
from prism.signals.regressions import ridge
from prism.signals.sources import Sources
from tests.datasets import sample_dataset

END, GDP = pd.Period("2006Q2"), "real_gdp_growth"
SHARES = {"gdp_growth": 0.6, "inflation": 0.7, "unemployment": 0.7}
PLAIN = replace(PUBLICATION, added_priors={})
WITH_REGRESSIONS = replace(PLAIN, regressions=SHARES, equations=REGRESSIONS)
FADING = np.array([1] * 9 + [0.8, 0.6, 0.4, 0.2])


@pytest.fixture(scope="module")
def own():
    return Fit(load_model("prism2"), sample_dataset(end=str(END)), draws=40).baseline


@pytest.fixture(scope="module")
def sample():
    return sample_view()


def surveyed(view, quarter, growth):
    day = quarter.start_time.date()
    names = (f"SPF:DRGDP{column}" for column in range(2, 7))
    return replace(
        view, series=view.series | {n: StoredSeries(n, "", "", day, day, "", {day: growth}) for n in names}
    )


def nowcast_of(own, growth, variance):
    """Of the quarters after the data, in percent at an annual rate."""
    quarters = pd.period_range(END + 1, periods=len(growth))
    values = pd.DataFrame({"gdp_growth": own.variable(GDP).to_model(np.array(growth), quarters)}, quarters)
    return NoisyObservations(values, 0 * values + variance, pd.Series(dtype=float))


def of_sources(signals, name, part="weights"):
    """A row a quarter, and a column a source."""
    found = (signal for pool in signals.pools for signal in pool if name in signal.values)
    return pd.DataFrame({signal.source: getattr(signal, part)[name] for signal in found})


def assert_weights(signals, name, **expected):
    found = of_sources(signals, name)
    assert set(found) == set(expected)
    for source, weights in expected.items():
        assert found[source].to_numpy() == pytest.approx(weights * FADING), source


def test_the_ridge_is_statsmodels():
    rng = np.random.default_rng(0)
    X, y, counts = rng.normal(2, 3, (50, 3)), rng.normal(size=50), rng.integers(1, 3, 50)
    repeated = X.repeat(counts, axis=0)
    standard = (repeated - repeated.mean(axis=0)) / repeated.std(axis=0)
    theirs = sm.OLS(y.repeat(counts), standard).fit_regularized(alpha=0.5, L1_wt=0).params
    assert ridge(X, y, counts, 0.5)[2] == pytest.approx(theirs)


@pytest.mark.parametrize(
    ("newest", "ahead", "expected"),
    [
        ("2006-07", 1, [1, 4, 7]),
        ("2006-05", 1, [2, 5]),
        ("2006-02", 1, None),
        ("2006-11", 1, [3, 6, 9]),
        ("2006-11", 2, [2, 5, 8, 11]),
    ],
)
def test_each_past_quarter_has_the_lead_that_the_target_has(newest, ahead, expected):
    months = pd.period_range("2006-01", newest, freq="M")
    values = monthly_values(Predictor("x", "level"), pd.DataFrame({"x": months.month}, months), END)
    if expected is None:
        assert values is None
    else:
        found = by_quarter(values, END, END + ahead)
        assert (found.to_list(), found.index[-1]) == (expected, END)


def test_a_sample_that_is_cut_short_sees_no_later_month(own, sample):
    cut = {
        name: replace(one, values={d: v for d, v in one.values.items() if d < date(2006, 7, 1)})
        for name, one in sample.series.items()
    }
    whole, short = (Sources(v, own.data, WITH_REGRESSIONS).regressions for v in (sample, View(series=cut)))
    assert whole.means.shape == (13, 3) and whole.means.equals(short.means)


def test_a_regression_uses_no_month_after_its_target_quarter(own, sample):
    """Two quarters are open, and the months of the second are changed."""
    moved = {
        name: replace(
            one, values={d: v * (0.9 if d >= date(2006, 10, 1) else 1) for d, v in one.values.items()}
        )
        for name, one in sample.series.items()
    }
    before, after = (
        Sources(view, own.data, WITH_REGRESSIONS, nowcast_of(own, [2.0, 2.0], 1)).regressions.means
        for view in (sample, View(series=moved))
    )
    assert after.loc[END + 1].equals(before.loc[END + 1])
    assert ((after - before).loc[END + 2, [GDP, "unemployment_rate"]].abs() > 0.01).all()


def test_the_indicators_parts_add_up_to_what_their_news_moves(own, sample):
    """The newest month is in no regression's sample, so it moves neither the slopes nor the trend."""
    moved = dict(sample.series)
    for name in (name for name in moved if name.endswith(("INDPRO", "PAYEMS"))):
        values = moved[name].values
        moved[name] = replace(
            moved[name], values=values | {date(2006, 6, 1): 0.995 * values[date(2006, 6, 1)]}
        )
    before, after = (Sources(v, own.data, WITH_REGRESSIONS).regressions for v in (sample, View(series=moved)))
    parts = {name: (after.indicators[name] - table).get(GDP) for name, table in before.indicators.items()}
    parts = pd.DataFrame({name: part for name, part in parts.items() if part is not None})
    assert set(parts.columns[parts.abs().max() > 1e-9]) == {"INDPRO", "PAYEMS"}
    assert parts.sum(axis=1).to_numpy() == pytest.approx((after.means - before.means)[GDP].to_numpy())
    assert parts.sum(axis=1).iloc[0] < -0.1


def test_the_regression_takes_its_share_from_the_others_and_all_fade(own, sample):
    sources = Sources(sample, own.data, WITH_REGRESSIONS)
    signals = pooled_signals(sources)
    assert_weights(signals, GDP, regressions=0.6, var=0.18)
    assert_weights(signals, "core_pce_inflation", regressions=0.7, var=0.09, smoothed_past=0.135)
    assert_weights(signals, "unemployment_rate", regressions=0.7, var=0.18)
    assert_weights(signals, "fed_funds_rate", var=0.45)
    assert of_sources(signals, GDP, "values")["regressions"].equals(sources.regressions.means[GDP])


def test_a_model_estimated_again_takes_the_models_weight(own, sample):
    variant = pd.DataFrame({variable.name: np.arange(13.0) for variable in own.reported})
    signals = pooled_signals(Sources(sample, own.data, WITH_REGRESSIONS), variant=variant)
    assert_weights(signals, GDP, regressions=0.6, var=0.18, model_with_errors=0.22)
    assert of_sources(signals, GDP, "values")["model_with_errors"].to_list() == list(range(13))


def test_the_market_takes_its_share_of_the_policy_rate(own, sample):
    signals = pooled_signals(Sources(sample, own.data, replace(PLAIN, market={"funds_rate": 0.3})))
    assert_weights(signals, "fed_funds_rate", market=0.3, var=0.315)
    assert_weights(signals, GDP, var=0.45)


@pytest.mark.parametrize(("taken", "share"), [(END + 1, 0.75), (END, 0.375)])
def test_the_surveys_weight_decays_after_its_last_horizon(own, sample, taken, share):
    sources = Sources(surveyed(sample, taken, 10.0), own.data, WITH_REGRESSIONS)
    covered = (taken + 4 - END).n
    survey = share * np.r_[np.ones(covered), 0.7 ** np.arange(1, 14 - covered)]
    signals = pooled_signals(sources, with_survey=True)
    assert_weights(signals, GDP, survey=survey, regressions=0.6 * (1 - survey), var=0.18 * (1 - survey))
    assert (of_sources(signals, GDP, "values")["survey"] == 10).all()


def test_the_forecast_follows_the_regression_and_is_made_again_from_what_is_stored(own, sample):
    origin = Origin(sample, own, WITH_REGRESSIONS)
    pooled, plain = origin.baseline(), Origin(sample, own, PLAIN).baseline().forecast().table()[:9]
    table, direct = pooled.forecast().table()[:9], origin.sources.regressions.means[GDP][:9]
    assert (table[GDP] - direct).abs().mean() < 0.6 * (plain[GDP] - direct).abs().mean()
    again = own.but(signals=loads(dumps(pooled.signals)))
    assert again is not pooled and again.forecast().quarterly.equals(pooled.forecast().quarterly)


def test_without_indicators_the_other_members_have_the_weight(own):
    activity = replace(WITH_REGRESSIONS, regressions={"gdp_growth": 0.6, "unemployment": 0.7})
    pooled, plain = (Origin(View(), own, how).baseline() for how in (activity, PLAIN))
    assert_weights(pooled.signals, GDP, var=0.45)
    assert pooled.forecast().table()[GDP].equals(plain.forecast().table()[GDP])
    assert "no regression for real GDP growth and unemployment rate" in " ".join(pooled.forecast().notes)


def test_missing_indicators_are_named_unless_the_data_are_the_sample(own, sample):
    def notes(view):
        found = pooled_signals(Sources(view, own.data, WITH_REGRESSIONS)).notes
        return " ".join(note for note in found if "no nowcast" not in note)

    assert notes(sample) == ""
    assert "yield on Baa corporate bonds (BAA)" in notes(View(series=sample.series))
    # Under the names that a fetch stores. Other series' numbers stand in for theirs.
    made_up = {name: replace(sample.series["INDPRO"], series_id=name) for name in LEADING}
    assert notes(View(series=sample.series | made_up)) == ""


def test_an_exact_nowcast_replaces_the_regression(own, sample):
    baseline = Origin(sample, own, WITH_REGRESSIONS, nowcast_of(own, [9.0], 0)).baseline()
    weights, means = of_sources(baseline.signals, GDP), baseline.forecast().table()[GDP]
    assert weights.iloc[0].to_dict() == {"var": 0, "regressions": 0, "nowcast": 1}
    assert weights.iloc[1].to_dict() == pytest.approx({"var": 0.18, "regressions": 0.6, "nowcast": 0})
    assert means.iloc[0] == pytest.approx(9.0) and means.iloc[1] < 5


def test_only_with_survey_sees_the_survey(own, sample):
    alone = Origin(sample, own, WITH_REGRESSIONS).baseline().forecast().table()[GDP]
    origin = Origin(surveyed(sample, END + 1, 10.0), own, WITH_REGRESSIONS)
    assert origin.baseline().forecast().table()[GDP].equals(alone)
    drawn = origin.baseline(with_survey=True)
    # The pool gives the survey three quarters, and the model reads the pool with some noise.
    share = ((drawn.forecast().table()[GDP] - alone) / (10 - alone))[:5]
    assert share.between(0.6, 0.8).all()
    assert (
        own.but(signals=loads(dumps(drawn.signals))).forecast().quarterly.equals(drawn.forecast().quarterly)
    )


@pytest.mark.parametrize("taken", [END - 1, END + 3])
def test_a_survey_from_long_before_or_after_the_data_is_not_used(own, sample, taken):
    origin = Origin(surveyed(sample, taken, 10.0), own, PLAIN)
    drawn = origin.baseline(with_survey=True).forecast()
    assert drawn.table().equals(origin.baseline().forecast().table())
    assert "no recent Survey" in " ".join(drawn.notes)
