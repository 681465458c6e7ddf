"""Quarters of which something is published, though output is not."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from prism import Scenario
from prism.fit import Fit
from prism.ingestion.view import sample_view
from prism.models.loading import load_model
from prism.recipes.catalogue import recipe_for
from tests.forecasts.small_country import (
    LAST,
    STATISTICS,
    country,
    in_model_units,
    in_reporting_units,
    observed,
    smoothed,
)


@pytest.mark.parametrize("late", [1, 2])
def test_what_is_published_comes_out_in_every_path(late):
    fit = country(3 * late, rate="floor = 0.0")
    expected = in_reporting_units(observed(3 * late)).drop(columns="activity")[-late:]
    paths = fit.paths(late)
    assert fit.data.last_quarter == LAST
    assert_allclose(paths[expected.columns], expected.loc[paths.index.get_level_values("quarter")], atol=1e-8)
    assert paths["activity"].groupby("quarter").std().min() > 0.5


@pytest.mark.parametrize("late", [1, 2])
def test_the_rest_is_what_a_smoother_makes_of_missing_data(late):
    means, variances = smoothed(observed(3 * late), 8)
    found, spreads = in_model_units(country(3 * late, draws=1000), 8)
    assert (means - next(smoothed(observed(), 8))).abs().max().min() > 0.01
    assert_allclose(found, means, atol=1e-8)
    assert_allclose(spreads, np.sqrt(variances.clip(lower=0)), rtol=0.07, atol=1e-6)


@pytest.mark.parametrize("cut", [{"end": str(LAST)}, {"top": f'end = "{LAST}"'}])
def test_a_sample_that_is_cut_short_sees_none_of_it(cut):
    fit = country(7, **cut)
    assert not fit.data.edge.parts
    assert_allclose(next(in_model_units(fit, 8)), next(smoothed(observed(), 8)), atol=1e-8)


@pytest.fixture(scope="module", params=["outlook", "prism2"])
def at_the_bound(request):
    """The packaged sample with its accounts through 2012Q1, and its monthly series through June."""
    view, model = sample_view(), load_model(request.param)

    def cut(one):
        last = date(2012, 6, 1) if any(day.month % 3 == 2 for day in one.values) else date(2012, 3, 1)
        return replace(one, values={day: value for day, value in one.values.items() if day <= last})

    view = replace(view, series={name: cut(one) for name, one in view.series.items()})
    spring = {
        name: np.mean([view.series[series].values[date(2012, month, 1)] for month in (4, 5, 6)])
        for name, series in (("fed_funds_rate", "FEDFUNDS"), ("unemployment_rate", "UNRATE"))
    }
    return Fit(model, recipe_for(model).dataset(view), draws=10), spring


def test_a_published_rate_at_the_bound_stays_there(at_the_bound):
    fit, spring = at_the_bound
    assert str(fit.data.last_quarter) == "2012Q1" and spring["fed_funds_rate"] < 0.25
    for forecast in (fit.forecast(8), fit.scenario(Scenario().shock("e_mu", 1), 8).forecast):
        rows = forecast.quarterly.set_index(["quarter", "variable"])[STATISTICS]
        for name, value in spring.items():
            assert_allclose(rows.loc[pd.Period("2012Q2"), name], value, atol=1e-7)
        assert forecast.table("p05")["fed_funds_rate"].min() >= 0.125 - 1e-9
