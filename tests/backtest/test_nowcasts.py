"""`prism backtest --nowcast`, on a made-up record of vintages."""

import gzip
import io
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

from prism.backtest.rivals import Rivals
from prism.backtest.vintages import Vintages
from prism.errors import DataError
from prism.ingestion.files import read_content
from prism.ingestion.indicators import usual_delay
from prism.ingestion.series import RawSeries
from prism.ingestion.view import View
from tests.commands import prism
from tests.conftest import _shared
from tests.made_up_sources import economy

FRAME, GDP = economy()
RELEASE = date(2019, 10, 30)  # of 2019Q3
GDPNOW = "Forecast Date,Quarter being forecasted,GDP Nowcast\n"
CLEVELAND = "CPI Inflation,Core CPI Inflation,PCE Inflation,Core PCE Inflation,date\n"


def log():
    """Each value comes on its usual day. GDP in 2019Q3 is then revised up by a tenth."""
    rows = [("GDPC1", "2019-09-01", "2019-11-27", 1.1 * GDP["2019Q3"])]
    for name, values in FRAME.assign(GDPC1=GDP.set_axis(GDP.index.asfreq("M"))).items():
        for month, value in values.dropna().items():
            day = max(month.end_time.date() + timedelta(usual_delay(name)), date(2019, 1, 15))
            rows.append((name, month.start_time.date(), day, value))
    return pd.DataFrame(rows, columns=["series", "date", "vintage", "value"]).to_csv(index=False)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("vintages")
    (path / "record.csv.gz").write_bytes(gzip.compress(log().encode()))
    (path / "atlanta.csv").write_text(
        GDPNOW + "8/16/19,9/30/19,1\n9/13/19,9/30/19,2\n9/16/19,9/30/19,3\n10/28/19,9/30/19,4\n"
    )
    (path / "ohio.csv").write_text(CLEVELAND + "1,2,3,4,2019-09-13\n5,6,7,8,2019-09-17\n")
    return path


def test_the_scores_are_against_first_releases(folder, tmp_path):
    outcome = prism(
        *["backtest", "--nowcast", "--start", "2019Q3", "--end", "2019Q3", "--csv", "--from"],
        str(folder),
        "--out",
        str(tmp_path),
    )
    assert outcome.code == 0, outcome.err
    assert outcome.out.startswith("forecaster,variable,days,n,rmse,bias,coverage_90\n")
    assert "components in 4 of 4" in outcome.err and "Left out" not in outcome.err
    scores = pd.read_csv(io.StringIO(outcome.out)).set_index(["forecaster", "variable", "days"]).sort_index()
    first = 100 * ((GDP["2019Q3"] / GDP["2019Q2"]) ** 4 - 1)
    # 75, 45, 15 and 1 days before 30 October are 16 August, 15 September, 15 October and 29 October.
    rival = scores.loc["gdpnow", "real_gdp_growth"]
    assert (rival["bias"] + first).to_dict() == pytest.approx({75: 1, 45: 2, 15: 3, 1: 4})
    assert rival["coverage_90"].isna().all()
    year = 100 * (FRAME["PCEPILFE"].pct_change(12)["2019-09"])
    assert scores.loc[("cleveland", "core_pce_inflation_12m", 45), "bias"] == pytest.approx(4 - year)
    ours = scores.loc["nowcast"]
    assert ours.loc["real_gdp_growth", "n"].to_dict() == {75: 1, 45: 1, 15: 1, 1: 1}
    assert ours.loc["headline_cpi_inflation_12m", "n"].to_dict() == {75: 3, 45: 3, 15: 3, 1: 3}
    assert (ours["rmse"] > 1e-6).all()  # nothing was seen before it came out
    each = pd.read_csv(tmp_path / "nowcasts.csv").query(
        "forecaster == 'nowcast' and variable == 'real_gdp_growth'"
    )
    assert each["day"].tolist() == [str(RELEASE - timedelta(days)) for days in (75, 45, 15, 1)]


def test_the_hold_out_is_not_scored_unasked(folder):
    assert "hold-out" in prism(*["backtest", "--nowcast", "--start", "2024Q1", "--from"], str(folder)).err
    assert (
        "no vintages from which to nowcast 2023Q4 to 2023Q4"
        in prism(*["backtest", "--nowcast", "--start", "2023Q4"]).err
    )


def test_a_models_options_are_refused():
    outcome = prism(*["backtest", "--nowcast", "--model", "prism2", "--with", "all"])
    assert outcome.code != 0 and "leave out --define, --with" in outcome.err


def test_a_log_has_only_what_changed_and_even_an_unrevised_series_has_vintages():
    text = "series,date,vintage,value\nA,2019-01-01,2019-02-05,1\nA,2019-02-01,2019-03-05,2\n"
    text += "A,2019-01-01,2019-03-05,3\nB,2019-01-01,2019-02-07,4\nB,2019-02-01,2019-03-07,5\n"
    found = [
        (one.series_id, str(one.vintage), one.numbers.tolist())
        for one in read_content(text.encode(), "x.csv")
    ]
    assert found == [
        ("A", "2019-02-05", [1]), ("A", "2019-03-05", [3, 2]),
        ("B", "2019-02-07", [4]), ("B", "2019-03-07", [4, 5]),
    ]  # fmt: skip


def test_a_workbooks_components_serve_only_once_their_gdp_is_out():
    def vintage(name, day, *values):
        quarters = pd.date_range("2018-04", periods=len(values), freq="QS").date
        return RawSeries(name, tuple(quarters), np.array(values, float), "test", day, True)

    files = [
        vintage("GDPC1", date(2018, 12, 21), 100, 101),
        vintage("GDPC1", date(2019, 2, 1), 100, 101, 102),
    ]
    for day, count in ((date(2018, 11, 15), 2), (date(2019, 2, 15), 3)):
        files += [
            vintage("RTDSM:ROUTPUT", day, *[100, 101, 102][:count]),
            vintage("RTDSM:RCON", day, *[70] * count),
        ]
    record = Vintages(View(files=files))
    for day, count in ((date(2019, 1, 31), 2), (date(2019, 2, 1), 3)):
        assert len(record.components(day, record.gdp(day))["PCECC96"].values) == count


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (GDPNOW + "5/13/14,6/30/14,3.9\n5/14/14,6/30/14,high\n", "line 3"),
        (GDPNOW + "5/13/14,6/30/14,3.9\nsoon,6/30/14,4\n5/15/14,6/30/14,3.9\n", "line 3"),
        (GDPNOW, "no values"),
        ("Day,Quarter being forecasted,GDP Nowcast\n5/13/14,6/30/14,3.9\n", "forecastdate"),
    ],
)
def test_a_rivals_damaged_file_is_refused(text, said):
    with pytest.raises(DataError, match=said):
        Rivals().take("gdpnow.csv", text.encode())


@pytest.mark.slow
def test_the_targets_in_2022_and_2023():
    shared = _shared("extra/realtime").parents[1]
    outcome = prism(*["backtest", "--nowcast", "--start", "2022Q1", "--csv", "--from"], str(shared))
    scores = pd.read_csv(io.StringIO(outcome.out)).query("variable == 'real_gdp_growth'")
    rmse = scores.pivot(index="days", columns="forecaster", values="rmse")
    assert set(scores["n"]) == {8}
    assert rmse["nowcast"][45] <= 1.1 * rmse["gdpnow"][45] and rmse["nowcast"][1] <= 1.25 * rmse["gdpnow"][1]
