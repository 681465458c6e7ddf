import numpy as np
import pandas as pd
import pytest

from prism.signals.nowcast.aggregation import find_aggregates
from prism.signals.nowcast.estimate import nowcast
from prism.signals.nowcast.factors import Factors, factor_model
from prism.signals.nowcast.model import WINDOW_MONTHS, Block, NowcastModel, estimate_model
from prism.signals.nowcast.news import Knowledge, news
from prism.signals.nowcast.panel import Panel, build_panel
from prism.signals.nowcast.window import months_around

QUARTER = pd.Period("2022Q3")


def news_between(before, after, data, model, earlier_model=None):
    panels = build_panel(before, data), build_panel(after, data)
    sides = Knowledge(panels[0], earlier_model or model), Knowledge(panels[1], model)
    return news(*sides, find_aggregates(panels[1], data), QUARTER)


def means(monthly, data, model):
    return nowcast(monthly, data, model).table.set_index("variable")["mean"]


def totals(table):
    return table.pivot_table(index="variable", columns="kind", values="impact", aggfunc="sum").fillna(0)


def test_surprises_and_impacts_are_statsmodels_on_simulated_data(data):
    names, rng = ["PAYEMS", "INDPRO", "HOUST", "gdp_growth"], np.random.default_rng(0)
    later = pd.DataFrame(0.01 * rng.standard_normal((WINDOW_MONTHS, 4)), months_around(QUARTER), names)
    later.loc[(later.index.month % 3 > 0) | (later.index > "2022-06"), "gdp_growth"] = np.nan
    later.loc["2022-10":] = np.nan
    earlier = later.copy()
    earlier.loc["2022-09"] = earlier.loc["2022-08", "HOUST"] = np.nan
    earlier.loc["2022-07", "INDPRO"] += 0.01
    theirs = factor_model(earlier, names[-1:])
    parameters = [0.8, 0.6, 0.3, 0.2, 0.5, 0.2, 1.0, 0.3, -0.2, 0.1, 0.2, 0.4, 0.5, 0.9, 0.05]
    expected = theirs.smooth(parameters).news(
        factor_model(later, names[-1:]).smooth(parameters),
        comparison_type="updated",
        impact_date="2022-09",
        impacted_variable="gdp_growth",
    )
    R = theirs["selection"]
    factors = Factors(theirs["design"], theirs["transition"], R @ theirs["state_cov"] @ R.T)
    model = NowcastModel(
        {"f": Block(tuple(names), factors.autocovariances(WINDOW_MONTHS))}, dict.fromkeys(names, 0), {}
    )
    panels = [Panel(one[:0], one[:0], one) for one in (earlier, later)]
    table = news(*(Knowledge(p, model) for p in panels), find_aggregates(panels[1], data)[:1], QUARTER)

    releases = table[table["kind"] == "release"]
    np.testing.assert_allclose(releases["surprise"], expected.news, rtol=1e-6)
    # Theirs are in log points a quarter. At rates this small, the annual rate is four times that.
    np.testing.assert_allclose(
        releases["weight"], 4 * expected.weights.xs("gdp_growth", axis=1, level=1).iloc[:, 0], rtol=1e-3
    )
    ours = totals(table).iloc[0]
    assert ours["revision"] == pytest.approx(4 * expected.revision_impacts["gdp_growth"].item(), rel=1e-3)
    forecast = expected.post_impacted_forecasts["gdp_growth"].item()
    assert ours["later"] == pytest.approx(100 * np.expm1(forecast / 25), rel=1e-6)


@pytest.mark.parametrize("series", ["PAYEMS", "UNRATE", "PCEPILFE", "FEDFUNDS"])
def test_a_release_for_the_third_month_moves_the_nowcast_by_its_impact(everything, data, model, series):
    before = everything[:"2022-08"]
    after = everything[:"2022-09"].copy()
    after.loc["2022-09", after.columns != series] = np.nan
    table = news_between(before, after, data, model)
    releases = table[table["kind"] == "release"]
    assert set(zip(releases["series"], releases["period"], strict=True)) == {(series, "2022-09")}
    assert set(table["kind"]) == {"earlier", "release", "later"}
    moved = means(after, data, model) - means(before, data, model)
    assert moved.abs().max() > 0.005
    impacts = releases.set_index("variable")["impact"].reindex(moved.index, fill_value=0)
    np.testing.assert_allclose(impacts, moved, atol=1e-7)
    np.testing.assert_allclose(releases["weight"] * releases["surprise"], releases["impact"], atol=1e-9)
    if series == "UNRATE":
        assert releases.set_index("variable").loc["unemployment_rate", "weight"] == pytest.approx(1 / 3)


def test_a_revised_value_is_all_revision(monthly, data, model):
    revised = monthly.copy()
    revised.loc["2022-05", "PAYEMS"] -= 1000
    table = news_between(monthly, revised, data, model)
    assert set(table["kind"]) == {"earlier", "revision", "later"}
    assert set(table["series"]) == {"", "PAYEMS"}
    moved = means(revised, data, model) - means(monthly, data, model)
    assert abs(moved["real_gdp_growth"]) > 0.01
    np.testing.assert_allclose(totals(table)["revision"][moved.index], moved, atol=1e-7)


def test_a_new_base_year_is_no_news(monthly, data, model):
    rebased = monthly.assign(INDPRO=monthly["INDPRO"] * 1.2, PCEPILFE=monthly["PCEPILFE"] * 0.9)
    sums = totals(news_between(monthly, rebased, data, model))
    np.testing.assert_allclose(sums["earlier"], sums["later"])


def test_everything_at_once_adds_up(everything, monthly, data, model):
    earlier_model = estimate_model(
        monthly[["PAYEMS", "UNRATE", "JTSJOL", "PCEPILFE", "FEDFUNDS", "GS2"]], data
    )
    after = everything[:"2022-09"] * np.random.default_rng(0).normal(1, 0.001, everything[:"2022-09"].shape)
    after.loc["2022-08", "UNRATE"] = after.loc["2022-07":, "HOUST"] = np.nan
    sums = totals(news_between(monthly, after, data, model, earlier_model))
    assert (sums.loc["real_gdp_growth"].abs() > 1e-4).all() and sums.shape == (8, 5)
    np.testing.assert_allclose(sums["earlier"], means(monthly, data, earlier_model)[sums.index])
    np.testing.assert_allclose(sums["later"], means(after, data, model)[sums.index])
    np.testing.assert_allclose(sums.drop(columns="later").sum(axis=1), sums["later"])
