"""`prism compare`, `prism counterfactual` and the briefing's page, on stored runs of a small model."""

import io
from datetime import date
from pathlib import Path

import pandas as pd
import pytest
from numpy.testing import assert_allclose

from tests.commands import prism
from tests.small_economy import use_small_model, write_files


@pytest.fixture(autouse=True)
def first_run(prism_home, monkeypatch, tmp_path):
    use_small_model(monkeypatch, tmp_path)
    assert run("first", date(2017, 2, 1)).code == 0


def run(out, day=date(2017, 5, 1)):
    return prism("run", "--quick", "--from", write_files(Path("data"), day), "--out", out)


def test_the_command_and_the_briefing_explain_the_published_change():
    assert "No run was stored before" in prism("compare").err
    assert "Since last quarter" not in Path("first/briefing.html").read_text()
    assert run("second").code == 0
    page = Path("second/briefing.html").read_text()
    assert (
        "Since last quarter" in page and "Previous forecast (2017Q1)" in page and "2017Q1 came in at" in page
    )

    table = pd.read_csv(io.StringIO(prism("compare", "--csv").out))
    pd.testing.assert_frame_equal(table, pd.read_csv("second/changes.csv"))
    old, new = (
        pd.read_csv(f"{name}/forecast.csv", index_col="quarter")["mean"] for name in ("first", "second")
    )
    causes = table[table["split"] == "cause"].groupby("quarter")["value"].sum()
    assert_allclose(causes[1:], (new - old).dropna(), rtol=0, atol=1e-8)
    assert "outside_model" not in set(table["component"])
    assert "Year ahead, average of 2017Q2 to 2018Q1" in prism("compare").out
    assert "2020Q4" in prism("compare", "--variable", "real_gdp_growth").out
    assert "Did you mean 'real_gdp_growth'" in prism("compare", "--variable", "real_gdp").err


@pytest.mark.parametrize("part", ["runs.comparing.load_run", "reports.sections.changes.draw_quarters"])
def test_a_failure_to_compare_does_not_stop_the_run(monkeypatch, part):
    def fail(*_):
        raise RuntimeError("a password")

    monkeypatch.setattr(f"prism.{part}", fail)
    outcome = run("second")
    assert (
        outcome.code == 0 and "does not explain the change" in outcome.err and "password" not in outcome.err
    )
    page = Path("second/briefing.html").read_text()
    assert "could not be explained" in page
    assert ("Previous forecast (2017Q1)" in page) == ("draw" in part)


def test_a_counterfactual_from_flags_or_a_file():
    Path("q.toml").write_text('without = ["e"]\nsince = "2008Q1"\n')
    flags = prism("counterfactual", "--without", "e", "--since", "2008Q1", "--csv").out
    assert flags == prism("counterfactual", "q.toml", "--csv").out
    table = pd.read_csv(io.StringIO(flags), index_col="quarter")
    assert table["counterfactual"][:"2007Q4"].equals(table["actual"][:"2007Q4"])
    assert table["actual"]["2008Q4"] < -5 < 0 < table["counterfactual"]["2008Q4"]
    assert "from 2015Q1" in prism("counterfactual", "q.toml", "--since", "2015Q1").out
    assert "The groups are: e" in prism("counterfactual").err
