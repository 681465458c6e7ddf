"""The recession regime."""

from dataclasses import replace

import numpy as np
import pytest

from prism.fit import Fit
from prism.forecasts.origin import Origin
from prism.forecasts.reporting import reported_paths
from prism.forecasts.risks import probabilities
from prism.forecasts.slumps import Slumps
from prism.ingestion.view import sample_view
from prism.models.loading import load_model
from prism.recipes.catalogue import recipe_for


def test_slumps_begin_at_a_constant_hazard_and_leave_the_mean_alone():
    drawn = Slumps(0, np.array([[-1.0]]), np.array([0.4, 0.1])).draw(np.random.default_rng(0), 4000, 10)[
        ..., 0
    ]
    np.testing.assert_allclose(drawn.mean(axis=0), 0, atol=1e-12)
    first, later = (np.diff(1 - (1 - chance) ** (np.arange(5) / 4)) for chance in (0.4, 0.1))
    np.testing.assert_allclose((drawn < 0).mean(axis=0), [*first, *later, *later[:2]], atol=1 / 4000)


def test_one_that_begins_in_the_unpublished_months_shows_in_the_first_quarter():
    drawn = Slumps(1, np.array([[-1.0]]), np.array([0.4]), 2 / 3).draw(np.random.default_rng(0), 4000, 4)[
        ..., 0
    ]
    np.testing.assert_allclose(
        (drawn < 0).mean(axis=0).cumsum(), 1 - 0.6 ** ((np.arange(1, 5) + 2 / 3) / 4), atol=1 / 4000
    )


def test_a_longer_horizon_keeps_the_paths_of_a_shorter():
    slumps = Slumps(0, np.array([[-1.0, 2], [-0.5, 1]]), np.array([0.3]))
    short, long = (slumps.draw(np.random.default_rng(0), 40, quarters) for quarters in (5, 12))
    np.testing.assert_array_equal(short, long[:, :5])


@pytest.fixture(scope="module")
def baseline():
    recipe, view = recipe_for(model := load_model("outlook")), sample_view()
    own = Fit(model, recipe.dataset(view), draws=200).baseline
    return Origin(view, own, recipe.publication).with_nowcast().baseline()


def test_a_slump_cuts_growth_and_raises_unemployment_by_what_the_recipe_says(baseline):
    ensemble, shocks = baseline.ensemble, baseline.ensemble.slumps.shocks
    growth, jobless = np.tensordot(ensemble.effects(["gdp_growth", "unemployment"], 8, 3), shocks).T
    np.testing.assert_allclose(100 * np.expm1(growth[:3] / 25), baseline.signals.slump.growth, atol=1e-8)
    variable, quarters = baseline.role("unemployment"), baseline.projection(8).quarters
    rise = variable.from_model(variable.to_model(np.full(8, 3.6), quarters) + jobless, quarters) - 3.6
    np.testing.assert_allclose(rise[:3], baseline.signals.slump.unemployment, atol=0.1)
    assert rise.max() < 3.5


def test_it_skews_the_risks_and_not_the_mean(baseline):
    normal = baseline.but(signals=replace(baseline.signals, slump=None))
    paths = [reported_paths(each.projection(), baseline.role("output"))[:, 3] for each in (baseline, normal)]
    skews = [np.mean((each - each.mean()) ** 3) / each.std() ** 3 for each in paths]
    assert skews[0] < -0.3 < skews[1]
    assert paths[0].mean() == pytest.approx(paths[1].mean(), abs=0.1)
    skewed, even = (
        probabilities(each).query("kind == 'unemployment'")["probability"] for each in (baseline, normal)
    )
    assert skewed.iloc[0] > even.iloc[0] + 0.25 * baseline.ensemble.slumps.chances[0]
