"""Seasonal adjustment, year-on-year rates and gaps, against statsmodels and series of known parts."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.filters.hp_filter import hpfilter

from prism.errors import DataError
from prism.ingestion.series import RawSeries
from prism.ingestion.view import View
from prism.recipes import seasonal
from prism.recipes.catalogue import file_recipe

MONTHS = pd.period_range("2005-01", "2019-02", freq="M")
QUARTERS = pd.period_range("2005Q1", "2018Q4", freq="Q")
TREND = pd.Series(100 * np.exp(0.003 * np.arange(len(MONTHS))), MONTHS)
PATTERN = np.exp(0.05 * np.sin(np.pi * MONTHS.month.to_numpy() / 6))
NOISE = np.exp(np.random.default_rng(0).normal(0, 0.0005, len(MONTHS)))
WALK = pd.Series(100 * np.exp(np.random.default_rng(1).normal(0.005, 0.01, 56).cumsum()), QUARTERS)
HAS_X13 = any(map(shutil.which, ("x13as", "x13as_ascii")))


def dataset(step, end=None, other="", **series):
    files = [
        RawSeries.from_values(name, dict(zip(values.index.start_time.date, values, strict=True)), "test")
        for name, values in series.items()
    ]
    recipe = file_recipe(None, f'[observables.y]\nseries = "X"\n{step}\n{other}', Path("r.toml"))
    return recipe.dataset(View(files=files), end)


def notes(data):
    return " ".join(note.text for note in data.notes if note.kind == "method")


@pytest.fixture
def no_x13(monkeypatch, tmp_path):
    for name in ("PATH", "X13PATH", "X12PATH"):
        monkeypatch.setenv(name, str(tmp_path))
    seasonal._seasonal.cache_clear()
    yield
    seasonal._seasonal.cache_clear()


@pytest.mark.parametrize(
    ("how", "method"),
    [("stl", "STL"), pytest.param("x13", "X-13", marks=pytest.mark.skipif(not HAS_X13, reason="needs X-13"))],
)
def test_a_known_seasonal_is_taken_out_of_months_and_of_the_ragged_edge(how, method):
    data = dataset(f'transform = "growth"\nadjust = "{how}"', X=TREND * PATTERN * NOISE)
    assert_allclose(data.observables["y"], 0.9, atol=0.15)  # unadjusted, it swings by 6
    assert_allclose(data.edge.parts[0].months, TREND.iloc[-5:], rtol=0.002)
    assert f"X is seasonally adjusted by {method}" in notes(data)


def test_a_quarterly_balance_has_an_additive_seasonal():
    line = pd.Series(np.linspace(-3, 3, 56), QUARTERS)
    data = dataset('adjust = "stl"', X=line + np.tile([2, -1, -3, 2], 14))
    assert_allclose(data.observables["y"], line, atol=1e-4)


def test_without_x13_stl_serves_unless_x13_is_asked_for(no_x13):
    assert "by STL" in notes(dataset("adjust = true", X=TREND * PATTERN))
    with pytest.raises(DataError, match=r'neither on PATH.*adjust = "stl"'):
        dataset('adjust = "x13"', X=TREND * PATTERN)


@pytest.mark.parametrize("step", ['adjust = "stl"', 'transform = "gap"'])
def test_nothing_after_the_samples_end_changes_it(step):
    later = (TREND * PATTERN * NOISE).mask(MONTHS.year > 2015, 500.0)
    cut, short = dataset(step, "2015Q4", X=later), dataset(step, X=later[:"2015-12"])
    pd.testing.assert_frame_equal(cut.observables, short.observables)


def test_a_year_on_year_rate_is_the_change_in_the_log_over_four_quarters():
    data = dataset('transform = "year_on_year"', X=TREND * PATTERN)
    assert data.observables.index[0] == pd.Period("2006Q1")
    assert_allclose(data.observables["y"], 3.6)
    assert_allclose(data.reported[0].history, 3.6)


def test_a_given_growth_rate_is_that_of_its_levels():
    given = dataset('transform = "given_growth"', X=100 * WALK.pct_change().dropna())
    assert_allclose(given.observables["y"], 100 * np.log(WALK).diff().dropna())
    assert_allclose(given.reported[0].history, 100 * ((WALK / WALK.shift()).dropna() ** 4 - 1))


@pytest.mark.parametrize(("line", "smoothing"), [("", 1600), ("smoothing = 400", 400)])
def test_a_gap_is_statsmodels_cycle(line, smoothing):
    data = dataset(f'transform = "gap"\n{line}', X=WALK)
    assert_allclose(data.observables["y"], hpfilter(100 * np.log(WALK), smoothing)[0], atol=1e-8)
    assert f"λ = {smoothing:,}" in notes(data)


def test_a_gap_after_the_sample_is_from_the_trend_carried_on():
    data = dataset('transform = "gap"', other='[observables.z]\nseries = "Z"', X=WALK, Z=WALK[:-1])
    logs = 100 * np.log(WALK.to_numpy())
    trend = hpfilter(logs[:-1], 1600)[1]
    assert data.edge.values.at[QUARTERS[-1], "y"] == pytest.approx(logs[-1] - 2 * trend[-1] + trend[-2])


def test_a_removed_hp_trend_comes_back_in_the_forecast():
    data = dataset('transform = "log"\nremove = "hp_trend"', X=WALK)
    cycle, trend = hpfilter(100 * np.log(WALK.to_numpy()), 1600)
    assert_allclose(data.observables["y"], cycle, atol=1e-8)
    assert_allclose(data.reported[0].history, WALK)
    ahead = data.reported[0].from_model(np.zeros(1), QUARTERS[-1:] + 4)
    assert 100 * np.log(ahead[0]) == pytest.approx(trend[-1] + 4 * (trend[-1] - trend[-2]))


def test_a_log_is_a_level_in_hundredths():
    assert_allclose(dataset('transform = "log"', X=WALK).observables["y"], 100 * np.log(WALK))


@pytest.mark.parametrize(
    ("step", "values", "message"),
    [
        ("adjust = true", WALK[:11], "under 3 years"),
        ('adjust = "x12"', WALK, "'auto', 'x13' or 'stl'"),
        ('transform = "gap"', WALK[:7], "too few for a trend"),
        ('transform = "given_growth"', -2 * WALK, "falls by 100% or more"),
        ('transform = "year_on_year"\nrole = "output"', WALK, "growth on the quarter before"),
    ],
)
def test_a_transform_that_cannot_be_made_is_refused(step, values, message):
    with pytest.raises(DataError, match=message):
        dataset(step, X=values)
