"""What a run does with its signals, on small models and the packaged data as they would have come out."""

import io
import json
import shutil
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

from prism import open_store
from prism.backtest.track_record import save_record
from prism.ingestion.ingest import ingest
from prism.ingestion.sample import sample_series
from prism.ingestion.series import RawSeries
from prism.models.loading import load_model
from prism.runs import nowcasting
from prism.signals import regressions
from prism.signals.nowcast import estimate
from tests.commands import prism
from tests.small_economy import use_small_model

DAY, LATER = date(2018, 6, 10), date(2018, 9, 10)
SERIES = ("GDP", "GDPC1", "CNP16OV", "CLF16OV", "UNRATE", "PAYEMS", "INDPRO")
MODEL = """
// prism: recipe = outlook
var gdp_growth unemployment;
varexo e_y e_u;
parameters rho mu;
rho = 0.3;
mu = 0.4;
model;
    gdp_growth = mu + rho * (gdp_growth(-1) - mu) + e_y;
    unemployment = 0.95 * unemployment(-1) - 3 * (gdp_growth - mu) + e_u;
end;
steady_state_model;
    gdp_growth = mu;
    unemployment = 0;
end;
shocks;
    var e_y; stderr 0.6;
    var e_u; stderr 4;
end;
varobs gdp_growth unemployment;
estimated_params;
    rho, beta_pdf, 0.4, 0.2;
    mu, normal_pdf, 0.4, 0.2;
end;
"""
SKEW = (4 * 0.6) ** 2 / 200  # what compounding adds to mean annual growth: half its variance
ROUND = '[[add]]\nvariable = "real_gdp_growth"\nvalue = -0.5\nat = "+2"\nreason = "A strike."\n'
RUN = "run", "--quick", "--as-of", DAY


def succeeds(*arguments):
    outcome = prism(*arguments)
    assert outcome.code == 0, outcome.err
    return outcome


def release(day, revision=1.0):
    """Stores the months that had ended, and the quarters before theirs. `revision` scales 2018's payrolls."""
    found, month = [], pd.Period(day, "M") - 1
    for name, one in sample_series().items():
        if name.rpartition(":")[2] in SERIES:
            last = (month.asfreq("Q") - 1 if name.startswith("GDP") else month).end_time.date()
            scale = revision if name.endswith("PAYEMS") else 1.0
            values = {d: v * (scale if d.year == 2018 else 1) for d, v in one.values.items() if d <= last}
            found.append(RawSeries.from_values(name, values, "test"))
    with open_store() as store:
        ingest(store.engine, found, day)


def use(monkeypatch, folder):
    monkeypatch.setenv("PRISM_HOME", str(folder / "home"))
    use_small_model(monkeypatch, folder).write_text(MODEL)
    monkeypatch.chdir(folder)


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("signals")
    with pytest.MonkeyPatch.context() as monkeypatch:
        monkeypatch.delenv("PRISM_DATABASE_URL", raising=False)
        use(monkeypatch, folder)
        release(DAY)
        succeeds(*RUN, "--out", "out")
    return folder


@pytest.fixture
def out(first_run, tmp_path, monkeypatch):
    """The briefing of a pooled run, which is in this test's store."""
    shutil.copytree(first_run, tmp_path, dirs_exist_ok=True)
    use(monkeypatch, tmp_path)
    return tmp_path / "out"


def page(folder):
    return (folder / "briefing.html").read_text(encoding="utf-8").replace("&#39;", "'").replace("&#x27;", "'")


def manifest(folder):
    return json.loads((folder / "manifest.json").read_text())


def means(folder):
    return pd.read_csv(folder / "forecast.csv", index_col=["variable", "quarter"])["mean"]


def sources_that_add_up(folder):
    table = pd.read_csv(folder / "signals.csv")
    assert list(table) == ["variable", "quarter", "source", "value"]
    parts = table.pivot(index=["variable", "quarter"], columns="source", values="value")
    assert parts.notna().all(axis=None)
    total = parts.pop("total")
    np.testing.assert_allclose(parts.sum(axis=1), total, rtol=0, atol=1e-8)
    pd.testing.assert_series_equal(total, means(folder).sort_index(), check_names=False, rtol=0, atol=1e-8)
    assert "What each source adds" in page(folder)
    decomposition = pd.read_csv(folder / "decomposition.csv")
    adjustment = decomposition[decomposition["component"] == "adjustment"].set_index(["variable", "quarter"])
    assert total.index.isin(adjustment.index).all() and adjustment["value"].abs().max() < 1e-8
    return parts


def test_the_sources_add_up_to_the_forecast_and_nothing_is_laid_over_it(out):
    sizes = sources_that_add_up(out).abs().max()
    assert (sizes[["model", "nowcast", "var", "regressions", "PAYEMS", "INDPRO", "UNRATE"]] > SKEW).all()
    # This model has no bound, so the remainder cannot be hiding a source.
    assert sizes["lower_bound_and_skew"] < SKEW and not {"judgement", "adjustment"} & set(sizes.index)
    assert (manifest(out)["forecast"], manifest(out)["signals"]) == (
        "production",
        ["nowcast", "regressions", "var"],
    )
    assert "A pooled forecast" in page(out)


@pytest.mark.parametrize("command", [("runs", "revise", "latest"), pytest.param(RUN, marks=pytest.mark.slow)])
def test_a_round_is_one_more_source(out, tmp_path, command):
    (tmp_path / "round.toml").write_text(ROUND)
    succeeds(*command, "--round", "round.toml", "--out", "judged")
    parts = sources_that_add_up(tmp_path / "judged")
    assert parts.pop("judgement")["real_gdp_growth", "2018Q3"] == pytest.approx(-0.5, abs=0.01)
    pd.testing.assert_frame_equal(parts, sources_that_add_up(out), rtol=0, atol=1e-8)


def test_model_check_repeats_the_runs_reactions_whatever_was_stored_since(out):
    release(LATER, revision=0.99)
    again = pd.read_csv(io.StringIO(prism("model", "check", "--csv").out), index_col="check")
    assert "weak_jobs_unemployment" in again.index
    pd.testing.assert_frame_equal(
        again, pd.read_csv(out / "checks.csv", index_col="check"), rtol=0, atol=1e-8
    )


def test_a_run_is_reproduced_from_its_own_vintages(out):
    assert "data 0, draws 0, forecast 0" in succeeds("runs", "reproduce").out
    release(DAY, revision=1.01)  # this replaces the vintage of the run's own day
    release(LATER, revision=0.99)
    assert "data 0, draws 0, forecast 0" in succeeds("runs", "reproduce").out


@pytest.mark.slow
def test_a_run_that_took_the_stores_nowcast_model_is_reproduced_with_it(out):
    succeeds("nowcast", "--as-of", DAY)
    release(day := DAY + timedelta(30), revision=1.01)
    succeeds("run", "--quick", "--as-of", day)
    assert "data 0, draws 0, forecast 0" in succeeds("runs", "reproduce").out


def other_regressions(monkeypatch):
    ridge = regressions.ridge
    monkeypatch.setattr(
        regressions, "ridge", lambda X, y, weights, penalty: ridge(X, y, weights, 2 * penalty)
    )


def other_nowcast(monkeypatch):
    def shifted(*arguments):
        made = estimate.nowcast(*arguments)
        return replace(made, observations=replace(made.observations, values=made.observations.values + 0.01))

    monkeypatch.setattr("prism.forecasts.origin.nowcast", shifted)


@pytest.mark.parametrize("change", [other_regressions, other_nowcast])
def test_reproducing_notices_a_change_in_the_code_of_a_signal(out, monkeypatch, change):
    change(monkeypatch)
    outcome = prism("runs", "reproduce")
    assert outcome.code == 1 and "came out differently" in outcome.err
    assert "data 0, draws 0, forecast" in outcome.out + outcome.err


@pytest.mark.parametrize("part", ["news", pytest.param("path_over_quarter", marks=pytest.mark.slow)])
def test_a_failure_on_the_nowcasts_page_changes_no_number(out, tmp_path, monkeypatch, part):
    def broken(*_):
        raise np.linalg.LinAlgError("singular")

    monkeypatch.setattr(nowcasting, part, broken)
    succeeds(*RUN, "--out", "failed")
    for name in ("forecast.csv", "signals.csv", "risks.csv", "nowcast.csv"):
        assert (tmp_path / "failed" / name).read_bytes() == (out / name).read_bytes(), name
    text = page(tmp_path / "failed")
    assert "What moved the nowcast could not be worked out" in text
    assert "<h2" in text and "Nowcast" in text and "The nowcast could not be made" not in text
    succeeds("runs", "show")


def test_a_pool_that_failed_is_not_called_pooled_and_has_the_models_own_record(out, tmp_path, prism_home):
    errors = {"production": 1.11, "dsge_nowcast": 2.22, "dsge": 3.33}
    scores = pd.DataFrame({"forecaster": list(errors), "rmse": list(errors.values())}).assign(
        variable="real_gdp_growth", horizon="4q", n=20, coverage_68=[0.61, 0.62, 0.63]
    )
    save_record(prism_home, load_model(tmp_path / "small.mod"), scores, "Made up.")
    succeeds(*RUN, "--end", "1986Q4", "--out", "short")
    text = page(tmp_path / "short")
    assert (manifest(tmp_path / "short")["forecast"], manifest(tmp_path / "short")["signals"]) == (
        "structural",
        [],
    )
    assert "The forecast is not pooled" in text and "A model's forecast" in text
    assert "A pooled forecast" not in text and "Pooled forecast" not in text and "a pool of other" not in text
    record = text[text.index("Past errors, four quarters ahead") :].partition("</table>")[0]
    assert "as in this briefing" in record and "3.33" in record and "63%" in record
    assert not any(other in record for other in ("1.11", "2.22", "61%", "62%"))


OWN_MODEL = """
var y p; varexo e_y e_p; parameters rho; rho = 0.5;
model; y = 0.5 + 0.3 * (y(-1) - 0.5) + e_y; p = 0.5 + rho * (p(-1) - 0.5) + 0.2 * (y - 0.5) + e_p; end;
steady_state_model; y = 0.5; p = 0.5; end;
shocks; var e_y; stderr 0.6; var e_p; stderr 0.3; end;
varobs y p;
estimated_params; rho, beta_pdf, 0.5, 0.2; end;
"""
OWN_RECIPE = """
[observables.y]
series = "output"
transform = "growth"
name = "growth"
role = "output"
[observables.p]
series = "prices"
transform = "growth"
name = "inflation"
role = "inflation"
"""


@pytest.mark.slow
def test_a_users_model_publishes_the_inflation_that_came_out_before_gdp(tmp_path, monkeypatch):
    use_small_model(monkeypatch, tmp_path).write_text(OWN_MODEL)
    (tmp_path / "own.toml").write_text(OWN_RECIPE)
    (tmp_path / "round.toml").write_text(ROUND.replace("real_gdp_growth", "inflation"))
    quarters = pd.period_range("2000Q1", "2015Q1", freq="Q", name="quarter")
    steps = pd.DataFrame(
        np.random.default_rng(0).normal(0.005, 0.004, (61, 2)), quarters, ["output", "prices"]
    )
    steps.loc["2015Q1", "prices"] = np.log(0.996) / 4
    levels = 100 * np.exp(steps.cumsum())
    levels.loc["2015Q1", "output"] = np.nan
    levels.to_csv("series.csv")
    succeeds("ingest", "--from", "series.csv")
    succeeds("run", "--quick", "--recipe", "own.toml", "--end", "2014Q3", "--out", "before")
    succeeds("run", "--quick", "--recipe", "own.toml", "--out", "late")
    succeeds("runs", "revise", "latest", "--round", "round.toml", "--out", "revised")

    assert manifest(tmp_path / "late")["data"]["last_quarter"] == "2014Q4"
    for name in ("late", "revised"):
        table = pd.read_csv(tmp_path / name / "forecast.csv", index_col=["variable", "quarter"])
        assert table.loc["inflation", "2015Q1"].to_numpy(float) == pytest.approx(-0.4, abs=1e-6)
        assert table.loc[("growth", "2015Q1"), "p95"] > table.loc[("growth", "2015Q1"), "p05"] + 1
    moved = (means(tmp_path / "revised") - means(tmp_path / "late"))["inflation", "2015Q2"]
    assert moved == pytest.approx(-0.5, abs=0.01)
    with open_store() as store:
        changes = store.compare(manifest(tmp_path / "before")["run_id"]).table("inflation")
    expected = (means(tmp_path / "revised") - means(tmp_path / "before"))["inflation"].dropna()
    np.testing.assert_allclose(changes["total"].rename(str)[expected.index], expected, rtol=0, atol=1e-8)
    np.testing.assert_allclose(changes.drop(columns="total").sum(axis=1), changes["total"], rtol=0, atol=1e-8)
    assert "outside_model" not in changes
    assert "data 0, draws 0, forecast 0" in succeeds("runs", "reproduce").out
