"""Rounds on stored runs of a small model: versions, sign-off and the desk's own record."""

import io
import json
from datetime import UTC, date, datetime
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from prism import open_store
from prism.db.database import reading
from prism.db.run_schema import metadata
from prism.scheduler.tick import tick
from prism.settings import load_settings
from tests.commands import prism
from tests.reports.reading import Page, readable_texts, sheets, squeezed
from tests.rounds.support import entry, written
from tests.small_economy import Publisher, use_small_model, write_files
from tests.smtp_server import OPERATOR, READERS

GDP, REVIEWER = "real_gdp_growth", "review@example.org"
REASON = '=1+1 <script>alert(1)</script> #panic("x") *stars*'


@pytest.fixture(autouse=True)
def model(prism_home, monkeypatch, tmp_path):
    return use_small_model(monkeypatch, tmp_path)


def succeeds(*arguments):
    outcome = prism(*arguments)
    assert outcome.code == 0, outcome.err
    return outcome


def table(*arguments):
    return pd.read_csv(io.StringIO(succeeds(*arguments, "--csv").out))


def means(folder):
    return pd.read_csv(f"{folder}/forecast.csv")["mean"]


def contents():
    with open_store() as store, reading(store.engine) as connection:
        return {each.name: set(connection.execute(each.select())) for each in metadata.sorted_tables}


@pytest.mark.slow
def test_a_revision_is_a_new_version_and_the_baseline_from_then_on(monkeypatch):
    succeeds("run", "--round", written(""), "--out", "first")
    run = json.loads(Path("first/manifest.json").read_text())["run_id"]
    assert "no judgement added" in Path("first/briefing.html").read_text()
    before = contents()

    outcome = prism(
        "runs", "revise", run, "--round", written(entry("add", variable=GDP, value=-500)), "--out", "no"
    )
    assert outcome.code == 1 and "Make them smaller" in outcome.err
    assert contents() == before and not Path("no").exists()

    Path("path.csv").write_text("quarter,value\n2022Q3,9\n2022Q4,-1\n2023Q1,0.5\n")
    round = written(
        f'commentary = "A *weak* year."\nrisks = ["{GDP} < 0 @ +1"]',
        entry("hold", variable=GDP, file="path.csv", reason=REASON),
        '[[scenario]]\nname = "Rebound"',
        entry("scenario.shock", name="e", size=1),
    )
    with monkeypatch.context() as patch:
        patch.setattr("prism.runs.estimating.estimate_posterior", pytest.fail)
        assert (
            "lapsed for 2022Q3"
            in succeeds("runs", "revise", "latest", "--round", round, "--out", "second").err
        )
    Path("path.csv").unlink()
    np.testing.assert_allclose(means("second")[:2], [-1, 0.5], atol=1e-6)
    assert before["run_files"] < contents()["run_files"]
    np.testing.assert_allclose(pd.read_csv("second/forecast_without_judgement.csv")["mean"], means("first"))
    assert pd.read_csv("second/risks.csv").iloc[-1].tolist() == [f"{GDP} < 0", "2022Q4", 1]
    for name, text in readable_texts(Path("second")).items():
        assert squeezed(REASON) in text and "weak" in text and "nojudgementadded" not in text, name
    page = Page(Path("second/briefing.html"))
    assert "Rebound" in page.text and "script" not in dict(page.tags)
    assert pd.read_csv("second/judgement.csv")["reason"][0] == f"'{REASON}"
    assert REASON in sheets(Path("second"))["Judgement"][1]

    scenario = table("scenario", "--run", run, "--shock", "e=0@+1")
    np.testing.assert_allclose(scenario[["baseline", "scenario"]].T, [means("second")] * 2, atol=1e-9)
    np.testing.assert_array_equal(table("runs", "show", run)["mean"], means("second"))
    np.testing.assert_array_equal(table("runs", "show", f"{run}@1")["mean"], means("first"))
    np.testing.assert_allclose(table("runs", "reproduce")["mean"], means("second"), atol=1e-9)
    for runs in ((), (run, "latest"), (f"{run}@1", f"{run}@2")):
        change = table("compare", *runs).query("component == 'judgement'")["value"]
        np.testing.assert_allclose(change, means("second") - means("first"), atol=1e-9)
    succeeds("runs", "export", run, "--out", "exported")
    assert Path("exported/inputs/round.toml").read_text() == round.read_text()
    assert "no version '3'" in prism("runs", "show", f"{run}@3").err

    succeeds("runs", "revise", run, "--round", written(""), "--out", "third")
    assert Path("third/forecast.csv").read_bytes() == Path("first/forecast.csv").read_bytes()
    first, third = (json.loads(Path(f"{name}/manifest.json").read_text()) for name in ("first", "third"))
    assert third["model"] == first["model"] and "default" in third["model"]
    assert table("runs", "list")["version"].tolist() == [3]


def test_a_wrong_name_is_found_before_the_estimation(monkeypatch):
    monkeypatch.setattr("prism.runs.estimating.estimate_posterior", pytest.fail)
    outcome = prism("run", "--round", written(entry("hold", variable="growth", value=1)))
    assert outcome.code == 1 and "There is no variable 'growth'" in outcome.err


@pytest.mark.slow
def test_recipients_get_nothing_until_the_newest_version_is_released(mailbox, monkeypatch, prism_home):
    mailbox.use_in_commands(monkeypatch)
    monkeypatch.setenv("PRISM_SCHEDULE__APPROVAL", "true")
    monkeypatch.setenv("PRISM_MAIL__REVIEWERS", f"{REVIEWER}, {READERS[0]}")
    monkeypatch.setenv("PRISM_RUN__ROUND", str(written(entry("hold", variable=GDP, value=1.25)).absolute()))
    for hour in (14, 15):
        assert tick(load_settings(), lambda hour=hour: datetime(2017, 5, 1, hour, tzinfo=UTC), Publisher())
    [(run, status)] = table("runs", "list")[["run", "status"]].to_numpy()
    [draft] = mailbox.to(REVIEWER)
    assert status == "draft" and draft["Subject"].startswith("Draft: ")
    for kind in ("plain", "html"):
        assert f"prism runs release {run}@1" in draft.get_body([kind]).get_content()
    assert means(prism_home / "runs" / run)[0] == pytest.approx(1.25)

    succeeds("runs", "revise", run, "--round", written('commentary = "Second thoughts."'))
    succeeds("mail", "send", run)
    for refused in (
        ("mail", "send", run, "--to", READERS[1]),
        ("scenario", "--shock", "e=1@+1", "--email"),
        ("runs", "release", f"{run}@1"),
    ):
        assert prism(*refused).code == 1
    assert len(mailbox.to(REVIEWER)) == 2 and not mailbox.to(READERS[1]) and not mailbox.to(OPERATOR)

    succeeds("runs", "release", "latest")
    assert prism("mail", "send", prism_home / "runs" / run).code == 1  # the version that nobody approved
    [final] = mailbox.to(READERS[1])
    assert "Second thoughts." in final.get_body(["plain"]).get_content() and "Draft" not in final["Subject"]
    assert len(mailbox.to(READERS[0])) == 3 and len(mailbox.to(REVIEWER)) == 2

    assert tick(load_settings(), lambda: datetime(2017, 8, 1, 14, tzinfo=UTC), Publisher())
    with open_store() as store:
        assert store.runs.find().manifest["settings"]["started_from"] == run


@pytest.mark.slow
def test_published_forecasts_are_scored_with_and_without_judgement(tmp_path):
    round = written('commentary = "We see a strike."\n' + entry("add", variable=GDP, value=1.0))
    for name, day in {"first": date(2017, 2, 1), "second": date(2017, 5, 1)}.items():
        outcome = succeeds(
            "run", "--from", write_files(tmp_path / "data", day), "--round", round, "--out", name
        )
    assert (
        "unchanged since the run on data through 2016Q4" in outcome.err and "starts in 2017Q2" in outcome.err
    )
    gdp = pd.read_csv(tmp_path / "data" / "GDPC1.csv")["GDPC1"].to_numpy()
    error = means("first")[0] - 100 * ((gdp[-1] / gdp[-2]) ** 4 - 1)
    expected = pytest.approx([1, 1, abs(error), abs(error - 1), error])
    assert table("runs", "score").iloc[0, 2:7].tolist() == expected
    words = f"Judgement raised the RMSE from {abs(error - 1):.2f} to {abs(error):.2f}"
    first, second = (Page(Path(f"{name}/briefing.html")).text for name in ("first", "second"))
    assert words in second and "Earlier commentary" not in first
    assert second.index("unchanged since the forecast on data through 2016Q4") < second.index("a strike")

    # A version made with hindsight does not count.
    first = table("runs", "list")["run"].iloc[-1]
    succeeds("runs", "revise", first, "--round", written(entry("add", variable=GDP, value=1 - float(error))))
    assert table("runs", "score").iloc[0, 2:7].tolist() == expected


@pytest.mark.slow
def test_the_version_that_readers_got_is_scored_and_real_folders_are_known(mailbox, monkeypatch, tmp_path):
    mailbox.use_in_commands(monkeypatch)
    monkeypatch.setenv("PRISM_SCHEDULE__APPROVAL", "true")
    succeeds("run", "--from", write_files(tmp_path / "data", date(2017, 2, 1)), "--email", "--out", "first")
    Path("first/manifest.json").unlink()
    succeeds("scenario", "--shock", "e=1@+1", "--out", "scenario")
    succeeds("mail", "send", "first")
    assert "is a draft" in prism("mail", "send", "scenario").err
    assert [name for name, _ in mailbox.received] == [OPERATOR]
    succeeds("runs", "release", "latest")
    succeeds("mail", "send", "scenario")

    # It was to be mailed, like the first, but never was.
    succeeds("runs", "revise", "latest", "--round", written(entry("add", variable=GDP, value=5.0)), "--email")
    succeeds("runs", "release", "latest", "--no-email")
    monkeypatch.delenv("PRISM_SCHEDULE__APPROVAL")
    succeeds(
        "runs", "revise", "latest", "--round", written(entry("add", variable=GDP, value=9.0)), "--no-email"
    )
    succeeds("run", "--from", write_files(tmp_path / "data", date(2017, 5, 1)))
    gdp = pd.read_csv(tmp_path / "data" / "GDPC1.csv")["GDPC1"].to_numpy()
    error = means("first")[0] - 100 * ((gdp[-1] / gdp[-2]) ** 4 - 1)
    score = table("runs", "score").iloc[0]
    assert (score["n_judged"], score["rmse"]) == (0, pytest.approx(abs(error)))
