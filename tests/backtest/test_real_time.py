"""Origins from the real-time data set: simulated vintages, and the Philadelphia Fed's."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from prism.backtest.cache import Cache
from prism.backtest.first_releases import first_releases
from prism.backtest.origins import NEVER_REVISED, History, hindsight, origin_day
from prism.backtest.recessions import brier_scores, probabilities, recession_table
from prism.backtest.replay import ReplayOptions, replay
from prism.ingestion.calendar import published
from prism.ingestion.files import read_content
from prism.ingestion.view import as_stored, folder_view, sample_view
from prism.models.loading import load_model
from prism.recipes.catalogue import default_recipe, recipe_for
from tests.vintage_books import write_vintages

ORIGIN = pd.Period("2005Q2")
QUARTERS = pd.period_range("1959Q1", "2005Q2", freq="Q")
GROWTH = ["gdp_growth", "consumption_growth", "investment_growth"]
# By vintage: its last quarter, and the annual growth rate of GDP in every one.
VINTAGES = {"05Q1": ("2004Q4", 2.0), "05Q2": ("2005Q1", 3.0), "05Q3": ("2005Q2", 4.0)}


def simulated(folder, short=None):
    """Spending on investment grows two points a year faster than GDP. Vintage `short` starts in 1990."""
    years = pd.Series(np.arange(len(QUARTERS)) / 4, QUARTERS)
    sizes = {"ROUTPUT": 2000, "RCONND": 500, "RCONS": 800, "RCOND": 50, "rinvbf": 90, "rinvresid": 60}
    for name, size in (sizes | {"rinvchi": 1, "P": 20}).items():
        columns = {}
        for vintage, (last, rate) in VINTAGES.items():
            faster = 1.02 if name.startswith(("rinv", "RCOND")) else 1.0
            values = size * ((1.025 if name == "P" else 1 + rate / 100) * faster) ** years
            columns[name + vintage] = values["1990Q1" if vintage == short else None : last]
        write_vintages(folder / f"{name}.xlsx", pd.DataFrame(columns))
    return replace(sample_view(), books=folder_view(folder).books)


def growth(view, origin=ORIGIN):
    recipe = default_recipe(GROWTH)
    data = recipe.dataset(History(view, recipe.series).at(origin), stand_ins=True)
    return pd.DataFrame({v.name: v.history for v in data.reported})


def test_an_origin_has_its_own_vintages_growth_without_the_drift_of_relative_prices(tmp_path):
    seen = growth(simulated(tmp_path))
    assert seen.index[-1] == ORIGIN - 1 and seen.to_numpy() == pytest.approx(3.0)


def test_a_short_vintage_is_carried_back_by_the_one_before(tmp_path):
    seen = growth(simulated(tmp_path, short="05Q2"))["real_gdp_growth"]
    assert seen[:"1990Q1"].to_numpy() == pytest.approx(2.0) and len(seen[:"1990Q1"]) > 20
    assert seen["1990Q2":].to_numpy() == pytest.approx(3.0)


def test_first_releases_come_each_from_its_own_vintage(tmp_path):
    recipe, view = default_recipe(GROWTH), replace(simulated(tmp_path), today=date(2005, 9, 1))
    view = replace(view, series={n: replace(s, vintage=view.today) for n, s in view.series.items()})
    history, reported = History(view, recipe.series), recipe.dataset(view).reported
    first = first_releases(history, recipe, {ORIGIN - 2: history.at(ORIGIN - 2)}, reported, True)[0].history
    assert first["2004Q4":].to_list() == pytest.approx([2.0, 3.0, 4.0])


def test_recessions_and_their_brier_score():
    paths = np.array([[1, -1, -1, 1, 1], [-1, 1, -1, 1, 1], [1, 1, 1, -1, -1], [1, 1, 1, 1, 1]])
    outcome = pd.Series([1.0, 1, 1, -1, -1, 1], pd.period_range(ORIGIN, periods=6))
    said = probabilities({"fan": paths, "point": paths[:1]}, outcome)
    assert {key: value[0] for key, value in said.items()} == {
        "recession fan": 1 / 4,
        "recession historical_frequency": 2 / 3,
    }
    table = recession_table(dict.fromkeys([ORIGIN, ORIGIN + 1, ORIGIN + 3], said), outcome, False)
    assert brier_scores(table).loc["fan"].to_list() == [2, (0.25**2 + 0.75**2) / 2]


@pytest.fixture(scope="module")
def whole(us_data):
    if not (us_data.parent / "realtime").is_dir():
        pytest.skip("the real-time data set is not in ../shared")
    return folder_view(us_data.parent)


def one_origin(view, origin):
    model = load_model("outlook")
    recipe = recipe_for(model)
    seen = History(view, recipe.series).at(origin)
    return seen, replay(model, recipe, {origin: seen}, ReplayOptions(workers=1), Cache(None))[origin]


@pytest.mark.slow
def test_no_value_published_after_an_origin_changes_anything_there(whole):
    """All that is later is changed at random, but the past of the four series stated as hindsight."""
    day, rng, stated = origin_day(ORIGIN), np.random.default_rng(0), {"NROU", "HWI", "JTSJOL", "PTR"}

    def changed(one, keep_past):
        known = published(as_stored(one, day), day).values if keep_past else {}
        later = np.array([start not in known for start in one.dates])
        return replace(one, numbers=one.numbers * (1 + later * rng.uniform(0.01, 0.05, len(later))))

    files = [changed(one, one.series_id in stated | NEVER_REVISED) for one in whole.files]
    for one in (one for book in whole.books for one in book.vintages):
        if abs(one.vintage.year - day.year) <= 1 or one.vintage.year == 2026:
            files.append(changed(one, False) if one.vintage > day else one)
    # The month's own FRED-MD file is the record of the first week's jobs report and of market prices.
    for panel in (whole.panels[-1], *(p for p in whole.panels if p.vintage.year == day.year)):
        for one in read_content(panel.content, panel.name):
            files.append(changed(one, one.vintage == date(2005, 5, 31)) if one.vintage > day else one)
    seen, before = one_origin(whole, ORIGIN)
    after = one_origin(replace(whole, files=files, books=(), panels=()), ORIGIN)[1]
    assert hindsight(seen) == stated | {"FRED-QD:GCEC1"}  # its vintages start in 2018
    assert {key.split()[0] for key in before} >= {"production", "with_survey", "regressions", "tealbook"}
    assert before.keys() == after.keys() and all(np.array_equal(before[k], after[k], True) for k in before)


@pytest.mark.slow
@pytest.mark.parametrize("origin", ["1992Q1", "1996Q1"])
def test_an_origin_of_the_1990s_runs(whole, origin):
    """Only that there is a forecast: these origins are the hold-out, and are never scored."""
    seen, made = one_origin(whole, pd.Period(origin))
    assert not hindsight(seen) & {"GDP", "GPDI", "UNRATE", "PAYEMS", "COMPRNFB"}
    for name in ("real_gdp_growth", "core_pce_inflation", "unemployment_rate", "fed_funds_rate"):
        assert np.isfinite(made[f"production {name}"]).all()


@pytest.mark.slow
def test_an_origin_sees_the_published_first_release_of_gdp(whole):
    """The BEA's advance estimates of 2001Q1 and 2008Q4, since revised to -1.3 and -8.5."""
    for origin, advance in (("2001Q2", 2.0), ("2009Q1", -3.8)):
        assert growth(whole, pd.Period(origin))["real_gdp_growth"].iloc[-1] == pytest.approx(
            advance, abs=0.05
        )
