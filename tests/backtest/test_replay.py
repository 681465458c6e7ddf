"""Replaying the packaged sample, on a model that estimates in a moment."""

import io
import json
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from prism.backtest import replay as replaying
from prism.backtest.cache import Cache
from prism.backtest.origins import History, true_vintages
from prism.backtest.replay import ReplayOptions, replay
from prism.ingestion.files import read_path
from prism.ingestion.indicators import SERIES_IDS, monthly_frame
from prism.ingestion.ingest import ingest
from prism.ingestion.series import RawSeries, has_months
from prism.ingestion.view import View, folder_view, sample_view
from prism.models.loading import load_model, model_from_text
from prism.recipes.catalogue import default_recipe, recipe_for
from prism.recipes.us.surveys import survey_forecasts
from tests.commands import prism
from tests.small_economy import MODEL, use_small_model, write_files

ORIGIN = pd.Period("2005Q2")
FIRST_WEEK = (
    "PAYEMS MANEMP USCONS USTRADE CE16OV UNRATE AWHMAN AWOTMAN CLAIMSX CNP16OV CLF16OV FEDFUNDS TB3MS GS2"
)


@pytest.fixture(scope="module")
def sample():
    return sample_view()


def changed(sources, since):
    """Every value from the day `since(series)` on is raised by 5%."""
    revised = {}
    for name, one in sources.series.items():
        first = since(one)
        revised[name] = replace(
            one, values={d: v * (1.05 if d >= first else 1) for d, v in one.values.items()}
        )
    return replace(sources, series=revised)


def forecasts(model, sources, last=ORIGIN, cache=None, **options):
    options = ReplayOptions(**{"workers": 1, "stand_ins": True} | options)
    recipe = recipe_for(model)
    history = History(sources, recipe.series)
    views = {quarter: history.at(quarter) for quarter in pd.period_range(ORIGIN, last)}
    return replay(model, recipe, views, options, Cache(cache))[ORIGIN]


def information(view, quarter, observables):
    recipe = default_recipe(observables)
    origin = History(view, recipe.series).at(quarter)
    return recipe.dataset(origin, stand_ins=True), monthly_frame(origin.read(SERIES_IDS).get)


def same(first, second):
    return first.keys() == second.keys() and all(np.array_equal(first[k], second[k], True) for k in first)


@pytest.mark.slow
def test_data_published_after_an_origin_cannot_change_its_forecasts(sample):
    """On 15 May 2005, the first quarter's accounts were out, and of April only jobs and interest rates."""

    def unpublished(one):
        return date(2005, 5 if one.series_id.rpartition(":")[2] in FIRST_WEEK.split() else 4, 1)

    model = load_model("prism2")
    known = forecasts(model, sample)
    assert {key.split()[0] for key in known} >= {"production", "dsge", "dsge_nowcast", "bvar", "ar"}
    assert same(known, forecasts(model, changed(sample, unpublished)))


@pytest.mark.slow
def test_aprils_jobs_report_reaches_only_those_with_a_nowcast(sample):
    model = model_from_text(MODEL)
    april = changed(sample, lambda one: date(2005, 4, 1) if has_months(one.values) else date.max)
    before, after = forecasts(model, sample), forecasts(model, april)
    keys = [key for key in before if not np.array_equal(before[key], after[key], True)]
    moved = {key.removeprefix("recession ").removeprefix("gdp_fall ").split()[0] for key in keys}
    assert moved == {"production", "dsge_nowcast", "dsge_with_errors", "bvar_nowcast"}


def write_vintage(folder, month, unemployment):
    months = pd.period_range("1959-01", pd.Period(month) - 1)
    rows = "".join(f"{m.month}/1/{m.year},{unemployment},{100 + unemployment}\n" for m in months)
    folder.mkdir(exist_ok=True)
    (folder / f"{month}.csv").write_text(f"sasdate,UNRATE,INDPRO\nTransform:,2,5\n{rows}")


@pytest.mark.parametrize("stored", [False, True])
def test_vintages_are_those_of_the_day(sample, tmp_path, stored, store):
    for month, unemployment in (("2005-03", 3), ("2005-04", 4), ("2005-05", 5), ("2005-06", 6)):
        write_vintage(tmp_path / "vintages", month, unemployment)
    ingest(store, read_path(tmp_path / "vintages"))
    revised = {name: one for name, one in sample.series.items() if name != "FRED-MD:INDPRO"}
    view = replace(View(store) if stored else folder_view(tmp_path), series=revised)
    data, monthly = information(view, ORIGIN, ["gdp_growth", "unemployment"])
    assert data.last_quarter == ORIGIN - 1
    assert set(data.reported[1].history) == {5}  # the jobs report of 6 May
    assert monthly["UNRATE"].dropna().tail(1).to_dict() == {pd.Period("2005-04"): 5}
    assert monthly["INDPRO"].dropna().tail(1).to_dict() == {pd.Period("2005-03"): 104}


@pytest.mark.slow
def test_true_vintages_give_the_first_release_of_gdp(us_data):
    view = folder_view(us_data.parent)
    data, _ = information(view, pd.Period("2022Q2"), None)
    releases, latest = (one.values for one in view.read(["FIRST", "MOST_RECENT"]).values())
    assert data.reported[0].history.iloc[-1] == pytest.approx(releases[date(2022, 1, 1)], abs=0.01)
    assert abs(releases[date(2022, 1, 1)] - latest[date(2022, 1, 1)]) > 0.1


def test_the_survey_is_read_from_its_own_quarter_on(tmp_path):
    headings = ",".join(f"{name}{suffix}" for name in ("UNEMP", "RGDP") for suffix in range(1, 7))
    row = "1,2,3,4,5,6," + ",".join(str(100 * 1.02 ** (i / 4)) for i in range(6))
    (tmp_path / "meanLevel.csv").write_text(f"YEAR,QUARTER,{headings}\n2005,1,{row}\n2005,2,{row}\n")
    history = History(folder_view(tmp_path), ())
    tables = survey_forecasts(history.at(ORIGIN))
    assert list(tables["unemployment_rate"].loc[ORIGIN]) == [2, 3, 4, 5, 6]
    assert list(tables["real_gdp_growth"].loc[ORIGIN]) == pytest.approx([2] * 5)
    assert list(survey_forecasts(history.at(ORIGIN - 1))["unemployment_rate"].index) == [ORIGIN - 1]


def test_the_stores_own_vintages_are_used_while_they_are_current(sample, store):
    gdp = sample.series["GDP"].values
    first_release = {day: 0.9 * value for day, value in gdp.items() if day <= date(2005, 1, 1)}
    ingest(store, [RawSeries.from_values("GDP", first_release, "test", date(2005, 4, 28))])
    ingest(store, [RawSeries.from_values("GDP", gdp, "test", date(2022, 10, 27))])
    history = History(View(store), ["GDP"])
    then, later = history.at(ORIGIN), history.at(ORIGIN + 4)
    assert then.series["GDP"].values == first_release and true_vintages(then) == (False, True)
    assert later.series["GDP"].values == {day: value for day, value in gdp.items() if day <= date(2006, 1, 1)}
    assert true_vintages(later) == (False, False)


@pytest.fixture(scope="module")
def gdp_only(sample):
    return replace(sample, series={name: sample.series[name] for name in ("GDP", "GDPC1", "CNP16OV")})


@pytest.mark.slow
def test_processes_and_a_cluster_give_one_result(gdp_only):
    distributed, model = pytest.importorskip("distributed"), model_from_text(MODEL)
    alone = forecasts(model, gdp_only)
    assert same(alone, forecasts(model, gdp_only, ORIGIN + 1, workers=2))
    settings = {"processes": False, "protocol": "tcp", "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=2, **settings) as cluster:
        assert same(alone, forecasts(model, gdp_only, ORIGIN + 1, cluster=cluster.scheduler_address))
    assert not same(alone, forecasts(model, gdp_only, seed=1))


def test_a_backtest_resumes_and_notices_damage_and_new_data(gdp_only, tmp_path, monkeypatch):
    made, original = [], replaying.forecast_origin
    monkeypatch.setattr(replaying, "forecast_origin", lambda t: made.append(t.quarter) or original(t))

    def run(sources, last):
        made.clear()
        return forecasts(model_from_text(MODEL), sources, last, tmp_path)

    first = run(gdp_only, ORIGIN)
    assert same(first, run(gdp_only, ORIGIN + 1)) and made == [ORIGIN + 1]
    next(tmp_path.glob(f"{ORIGIN}-main-*")).write_bytes(b"PK cut short")
    assert same(first, run(gdp_only, ORIGIN + 1)) and made == [ORIGIN]
    run(changed(gdp_only, lambda one: date(2005, 4, 1) if one.series_id == "GDP" else date.max), ORIGIN + 1)
    assert made == [ORIGIN + 1]


@pytest.mark.slow
def test_the_command_feeds_the_briefings_track_record(monkeypatch, tmp_path):
    use_small_model(monkeypatch, tmp_path)
    folder = write_files(tmp_path / "files", date(2017, 5, 1))
    dates = "--start", "2005Q1", "--end", "2007Q4", "--from", folder
    done = prism("backtest", *dates, "--csv", "--out", "scores")
    assert done.out.startswith("forecaster,variable,horizon,n,rmse,bias,crps,coverage_68,coverage_90\n")
    assert "Pseudo-real-time" in done.err and "no SPF forecasts" in done.err
    scores = pd.read_csv(io.StringIO(done.out)).set_index(["forecaster", "horizon"])

    real = np.log(pd.read_csv(folder / "GDPC1.csv", index_col=0)["GDPC1"])
    growth = 100 * np.expm1(4 * real.diff())
    errors = (growth.rolling(4).mean().shift() - growth)["2005-01-01":"2007-10-01"]
    assert scores.loc[("random_walk", "0"), "rmse"] == pytest.approx(np.sqrt((errors**2).mean()))
    assert {path.name for path in (tmp_path / "scores").iterdir()} == {
        "scores.csv",
        "tests.csv",
        "efficiency.csv",
        "recessions.csv",
        "gdp_falls.csv",
        "calibration.png",
    }
    assert "coverage of 68% bands" in prism("backtest", *dates).out

    for flags, kind in (((), "production"), (("--structural",), "structural")):
        assert prism("run", "--from", folder, "--quick", "--out", kind, *flags).code == 0
        assert json.loads((tmp_path / kind / "manifest.json").read_text())["forecast"] == kind
        assert (",adjustment," in (tmp_path / kind / "decomposition.csv").read_text()) == (not flags)
        page = (tmp_path / kind / "briefing.html").read_text()
        record = page[page.index("Past errors, four quarters ahead") :].partition("</table>")[0]
        assert f"{scores.loc[('dsge' if flags else 'production', '4q'), 'rmse']:.2f}" in record
        assert ("Pooled forecast" in record) == (not flags)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--start", "2010Q1", "--end", "2009Q1"), "cannot run from 2010Q1 to 2009Q1"),
        (("--end", "2030Q1"), "where the data end"),
        (("--start", "soon"), "not a quarter"),
        (("--with", "drifting_trends"), "drifting_trend"),
        (("--first-release", "--end", "2000Q1"), "First releases need past vintages"),
        (("--from", "nowhere"), "not a folder"),
        (("--from", "."), "Missing series"),
        (("--model", "ctw-open"), "cannot be backtested"),
    ],
)
def test_mistakes_are_explained(arguments, message):
    done = prism("backtest", *arguments)
    assert done.code == 1 and message in done.err
