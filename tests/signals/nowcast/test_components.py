"""GDP from its components, and inflation by month, in an economy whose accounts are known exactly."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from prism.ingestion.indicators import monthly_frame
from prism.ingestion.sample import sample_series
from prism.recipes.us.drivers import DRIVERS
from prism.reports.sections.nowcast import nowcast_section
from prism.runs.encoding import dumps, loads
from prism.signals.nowcast.aggregation import find_aggregates
from prism.signals.nowcast.contributions import contribution_table
from prism.signals.nowcast.estimate import nowcast, path_over_quarter
from prism.signals.nowcast.model import estimate_model
from prism.signals.nowcast.news import Knowledge, news
from prism.signals.nowcast.panel import build_panel
from prism.signals.nowcast.results import News, NowcastPage
from prism.signals.nowcast.window import cut_windows
from tests.made_up_sources import by_quarter, economy, known_on

FRAME, GDP = economy()
QUARTER, DAY = pd.Period("2019Q3"), date(2019, 9, 20)
MONTHLY, DATA = known_on(DAY, FRAME, GDP)


@pytest.fixture(scope="module")
def built():
    return estimate_model(MONTHLY, DATA)


def made(model, monthly=MONTHLY):
    return nowcast(monthly, DATA, model, DAY)


def mean(result, name="real_gdp_growth"):
    return result.table.set_index(["variable", "quarter"]).loc[(name, QUARTER), "mean"]


def parts(result):
    return result.contributions[result.contributions["quarter"] == QUARTER].set_index("component")


def prices(result, name, measure, period):
    return result.inflation.set_index(["variable", "measure", "period"]).loc[(name, measure, period)]


def scaled(name, month, factor, monthly=MONTHLY):
    changed = monthly.copy()
    changed.loc[month:, name] *= factor
    return changed


def test_given_the_accounts_the_contributions_are_beas_arithmetic(built):
    """Each component's change over last quarter's GDP, annualised in proportion."""
    later = build_panel(FRAME.loc[:"2019-09"], known_on(date(2019, 11, 1), FRAME, GDP)[1])
    windows = cut_windows(later, built.names, pd.PeriodIndex([QUARTER]))
    table = contribution_table(built, windows, QUARTER).set_index("component")
    before, now = FRAME.loc["2019-06"], FRAME.loc["2019-09"]
    rate = GDP[QUARTER] / GDP[QUARTER - 1] - 1
    factor = 100 * ((1 + rate) ** 4 - 1) / rate / GDP[QUARTER - 1]
    for name, series, sign in (
        ("consumption", "PCECC96", 1), ("imports", "IMPGSC1", -1), ("inventories", "CBIC1", 1),
    ):  # fmt: skip
        assert table.loc[name, "contribution"] == pytest.approx(sign * factor * (now - before)[series])
    private = ["PCECC96", "PNFIC1", "PRFIC1"]
    growth = 100 * ((now[private].sum() / before[private].sum()) ** 4 - 1)
    assert table.loc["private_final_sales", "growth"] == pytest.approx(growth)


def test_contributions_add_up_to_the_nowcast(built):
    table = parts(result := made(built))
    assert (table["kind"] == "component").sum() == 7
    assert table.loc[table["kind"] == "component", "contribution"].sum() == pytest.approx(
        mean(result), abs=1e-10
    )


def test_with_its_sources_out_a_component_is_what_they_say(built):
    sources = FRAME.loc[:"2019-09"]  # the quarter's own accounts are not read
    growth = 100 * ((FRAME.loc["2019-09"] / FRAME.loc["2019-06"]) ** 4 - 1)
    table = parts(made(built, sources))
    for name, series in (("consumption", "PCECC96"), ("exports", "EXPGSC1"), ("imports", "IMPGSC1")):
        assert table.loc[name, "growth"] == pytest.approx(growth[series], abs=0.1)
    assert mean(made(built, scaled("GCEC1", "2019-09", 2.0, sources))) == mean(made(built, sources))


def test_more_imports_subtract_and_leave_final_sales_alone(built):
    sources = FRAME.loc[:"2019-09"]
    before, after = (
        parts(made(built, sources)),
        parts(made(built, scaled("BOPTIMP", "2019-09", 1.03, sources))),
    )
    share = FRAME.loc["2019-06", "IMPGSC1"] / GDP["2019Q2"]
    # 3% more in one month is 1% more in the quarter, and about four times that at an annual rate.
    assert (after["contribution"] - before["contribution"])["imports"] == pytest.approx(-4 * share, rel=0.06)
    assert after.loc["private_final_sales", "growth"] == pytest.approx(
        before.loc["private_final_sales", "growth"]
    )


def test_published_shares_and_the_parts_of_business_investment_are_used(built):
    split = {
        name: MONTHLY["PNFIC1"] * part
        for name, part in (("Y033RX1Q020SBEA", 0.5), ("B009RX1Q020SBEA", 0.2), ("Y001RX1Q020SBEA", 0.3))
    }
    monthly = MONTHLY.assign(**split, B021RE1Q156NBEA=MONTHLY["PNFIC1"] * 0 + 14.5)
    table = parts(result := made(estimate_model(monthly, DATA, built), monthly))
    assert {"equipment", "structures", "intellectual_property"} < set(table.index)
    assert "business_investment" not in table.index and table.loc["imports", "share"] == pytest.approx(-14.5)
    assert table.loc[table["kind"] == "component", "contribution"].sum() == pytest.approx(
        mean(result), abs=1e-10
    )


def test_without_the_components_history_gdp_still_reads_trade(built):
    monthly = MONTHLY.drop(columns="CBIC1")
    result = made(model := estimate_model(monthly, DATA, built), monthly)
    assert result.contributions is None and any("not built from its components" in n for n in result.notes)
    assert mean(made(model, scaled("BOPTIMP", "2019-07", 1.05, monthly))) < mean(result) - 1


@pytest.mark.parametrize("since", [date(2019, 8, 10), date(2019, 7, 20)], ids=["a month", "across GDP"])
def test_impacts_add_up_to_the_change(built, since):
    earlier, then = known_on(since, scaled("BOPTEXP", "2019-05", 1.01, FRAME), GDP)
    panel = build_panel(MONTHLY, DATA)
    before = Knowledge(build_panel(earlier, then), built)
    table = news(before, Knowledge(panel, built), find_aggregates(panel, DATA), QUARTER)
    for name in ("real_gdp_growth", "headline_pce_inflation", "core_pce_inflation"):
        rows = table[table["variable"] == name]
        change = mean(made(built), name) - mean(nowcast(earlier, then, built, since), name)
        assert rows.loc[rows["kind"].isin(["release", "revision"]), "impact"].sum() == pytest.approx(
            change, abs=1e-6
        )
    imports = table.query("variable == 'real_gdp_growth' and series == 'BOPTIMP' and period == '2019-07'")
    assert imports["weight"].item() < 0


def test_core_prices_go_on_at_their_twelve_month_mean(built):
    """As in Knotek and Zaman (2017). August's CPI is the last that is out."""
    logs = np.log(FRAME["CPILFESL"])
    september = (logs["2019-08"] - logs["2018-08"]) / 12
    result = made(built)
    assert prices(result, "core_cpi_inflation", "month", "2019-09")["mean"] == pytest.approx(
        100 * np.expm1(september)
    )
    year = 100 * np.expm1(logs["2019-08"] + september - logs["2018-09"])
    assert prices(result, "core_cpi_inflation", "twelve_months", "2019-09")["mean"] == pytest.approx(year)


def test_a_published_month_has_no_band_and_a_later_one_has(built):
    july, august = (prices(made(built), "headline_pce_inflation", "month", m) for m in ("2019-07", "2019-08"))
    assert july.tolist() == pytest.approx([100 * FRAME["PCEPI"].pct_change()["2019-07"]] * 3)
    assert august["p05"] < august["mean"] < august["p95"]


def test_the_quarters_inflation_is_that_of_its_mean_price(built):
    means = by_quarter(FRAME["PCEPI"])
    result, rate = made(built, FRAME.loc[:"2019-09"]), 100 * ((means["2019Q3"] / means["2019Q2"]) ** 4 - 1)
    assert prices(result, "headline_pce_inflation", "quarter", "2019Q3")["mean"] == pytest.approx(rate)
    assert mean(result, "headline_pce_inflation") == pytest.approx(rate)


def test_this_months_oil_moves_headline_prices_by_its_weight_and_not_the_core(built):
    def september(factor, name):
        monthly = MONTHLY.reindex(FRAME.loc[:"2019-09"].index)
        monthly.loc["2019-09", "WTISPLC"] = factor * FRAME.loc["2019-08", "WTISPLC"]
        return prices(made(built, monthly), name, "month", "2019-09")["mean"]

    rise = september(1.2, "headline_cpi_inflation") - september(1.0, "headline_cpi_inflation")
    assert rise == pytest.approx(100 * 0.02 * np.log(1.2), rel=0.05)
    assert september(1.2, "core_cpi_inflation") == pytest.approx(september(1.0, "core_cpi_inflation"))


def test_a_model_that_observes_headline_inflation_is_told_the_nowcast(built):
    variable = DRIVERS["headline"].variable
    data = replace(
        DATA, reported=(*DATA.reported, variable), observables=DATA.observables.assign(headline=0.0)
    )
    result = nowcast(MONTHLY, data, built, DAY)
    above_target = 25 * np.log((100 + mean(result, variable.name)) / 102)
    assert result.observations.values.loc[QUARTER, "headline"] == pytest.approx(above_target)


def test_fred_md_and_fred_qd_alone_change_nothing(data):
    sample = sample_series()
    later = replace(
        sample["INDPRO"], values=sample["INDPRO"].values | {date(2022, 10, 1): 1.0, date(2023, 1, 1): 1.0}
    )
    more = {f"FRED-MD:{name}": later for name in ("PCEPI", "CPIAUCSL", "OILPRICEX", "USGOVT")}
    more |= {f"FRED-QD:{name}": sample["GDPC1"] for name in ("PCECC96", "GPDIC1", "FPIX", "GCEC1")}
    plain, fuller = (build_panel(monthly_frame(series.get), data) for series in (sample, sample | more))
    pd.testing.assert_frame_equal(plain.changes, fuller.changes)
    pd.testing.assert_frame_equal(plain.levels, fuller.levels)


def test_the_model_and_the_tables_are_stored(built):
    result = made(built)
    pd.testing.assert_frame_equal(made(loads(dumps(built))).contributions, result.contributions)
    pd.testing.assert_frame_equal(loads(dumps(result)).inflation, result.inflation, check_dtype=False)


def test_the_briefing_shows_the_contributions_and_the_months(built):
    result, panel = made(built), build_panel(MONTHLY, DATA)
    since = date(2019, 7, 20)
    before = Knowledge(build_panel(*known_on(since, FRAME, GDP)), built)
    moved = News(since, news(before, Knowledge(panel, built), find_aggregates(panel, DATA), QUARTER), False)
    path = path_over_quarter(MONTHLY, DATA, built, QUARTER, DAY)
    blocks = nowcast_section(NowcastPage(DAY, result, path, path.iloc[:0], moved)).blocks
    tables = {b.title: [[c.text for c in row.cells] for row in b.rows] for b in blocks if hasattr(b, "rows")}
    growth = tables["What makes up growth in 2019Q3"]
    assert [row[0] for row in growth[-3:]] == [
        "Imports",
        "Real GDP growth",
        "Final sales to private domestic purchasers",
    ]
    numbers = [float(row[-1].replace("−", "-")) for row in growth]
    assert sum(numbers[:7]) == pytest.approx(numbers[7], abs=0.04)
    published = {row[0]: ["*" in text for text in row[1:4]] for row in tables["Inflation, in percent"]}
    assert published["Core CPI inflation"] == [True, True, False]
    assert published["Core PCE inflation"] == [True, False, False]


def test_a_day_of_the_path_is_the_nowcast_of_that_day(built):
    path = path_over_quarter(MONTHLY, DATA, built, QUARTER, DAY)
    day = date(2019, 8, 30)
    then = nowcast(*known_on(day, FRAME, GDP), built, day)
    on_path = path[path["day"] == day].set_index("variable")["mean"]
    assert on_path.to_dict() == pytest.approx(then.table.set_index("variable")["mean"].to_dict(), abs=1e-6)
