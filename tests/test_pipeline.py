"""`prism run`, and the commands that use what it stores, on a small model."""

import csv
import json
import re
import shutil
from datetime import date
from email import message_from_bytes, policy

import numpy as np
import pandas as pd
import pytest
from sqlalchemy import update

from prism.db.database import open_database, reading, writing
from prism.db.run_schema import metadata, run_files, runs
from prism.db.schema import observations
from prism.errors import StoreError
from prism.reports.folders import read_files
from prism.runs.archive import load_run
from prism.runs.history import list_runs
from prism.runs.origins import load_fit
from prism.settings import load_settings
from tests.commands import prism
from tests.ingestion.publishers import ADDRESSES
from tests.small_economy import MODEL, use_small_model, write_files
from tests.smtp_server import OPERATOR, READERS, free_port

CONTRACT = {
    "briefing.html",
    "briefing.pdf",
    "explorer.html",
    "forecast.csv",
    "risks.csv",
    "decomposition.csv",
    "posterior.csv",
    "manifest.json",
}
FEBRUARY, MAY = date(2017, 2, 1), date(2017, 5, 1)


@pytest.fixture(autouse=True)
def model(prism_home, monkeypatch, tmp_path):
    return use_small_model(monkeypatch, tmp_path)


@pytest.fixture
def engine(prism_home):
    engine = open_database(load_settings().store_url)
    yield engine
    engine.dispose()


def succeeds(*arguments):
    outcome = prism(*arguments)
    assert outcome.code == 0, outcome.err
    return outcome


def fails(message, *arguments):
    outcome = prism(*arguments)
    assert outcome.code == 1 and re.search(f"Error: .*{message}", outcome.err), outcome.err


def contents(engine):
    with reading(engine) as connection:
        return {table.name: set(connection.execute(table.select())) for table in metadata.sorted_tables}


def manifest(folder):
    return json.loads((folder / "manifest.json").read_text())


def test_an_empty_store_uses_the_sample_and_says_so(engine, prism_home):
    outcome = succeeds("run", "--dry-run")
    assert "October 2022" in outcome.err and "prism run --fetch" in outcome.err
    [folder] = (prism_home / "runs").iterdir()
    assert read_files(folder).keys() >= CONTRACT and str(folder) in outcome.out
    assert "October 2022" in (folder / "briefing.html").read_text()
    assert not contents(engine)["vintages"] and not contents(engine)["mails"]
    message = message_from_bytes((folder / "briefing.eml").read_bytes(), policy=policy.default)
    assert "sample data" in message["Subject"]
    charts = {part["Content-ID"][1:-1] for part in message.walk() if part["Content-ID"]}
    assert charts and charts == set(re.findall(r'cid:([^"]+)', message.get_body(["html"]).get_content()))
    assert [part.get_filename() for part in message.iter_attachments()] == ["briefing.pdf", "briefing.xlsx"]


def test_a_run_is_stored_whole_and_reproduced_whatever_changed_since(
    store, database_url, monkeypatch, model, tmp_path
):
    monkeypatch.setenv("PRISM_DATABASE_URL", database_url)
    succeeds("run", "--from", write_files(tmp_path / "data", FEBRUARY), "--seed", 7, "--out", "first")
    # The same day's vintage is replaced, so a read as of that day would no longer give the first run's data.
    succeeds("run", "--from", write_files(tmp_path / "data", MAY), "--update", "--out", "second")
    model.unlink()
    first, second = manifest(tmp_path / "first"), manifest(tmp_path / "second")
    assert (first["seed"], first["data"]["last_quarter"]) == (7, "2016Q4")
    assert {one["series_id"] for one in first["data"]["vintages"]} == {"GDP", "GDPC1", "CNP16OV"}
    assert second["settings"]["started_from"] == first["run_id"]
    listed = list(csv.DictReader(succeeds("runs", "list", "--csv").out.splitlines()))
    assert [row["run"] for row in listed] == [second["run_id"], first["run_id"]]
    assert first["run_id"] in succeeds("runs", "show").out
    assert json.loads(succeeds("runs", "show", first["run_id"], "--manifest").out) == first

    stored, fit = load_run(store, first["run_id"]), load_fit(store, first["run_id"])
    assert fit.model.sha256 == first["model"]["sha256"] and set(fit.posterior.draws) == {"rho", "mu"}
    pd.testing.assert_frame_equal(fit.forecast().quarterly, stored.forecast.quarterly, check_exact=True)

    succeeds("backup", "backup.db")
    monkeypatch.setenv("PRISM_DATABASE_URL", f"sqlite:///{tmp_path}/restored.db")
    assert "2 runs" in succeeds("restore", "backup.db").out
    for about, name in ((first, "first"), (second, "second")):
        assert "data 0, draws 0, forecast 0" in succeeds("runs", "reproduce", about["run_id"]).out
        succeeds("runs", "export", about["run_id"], "--out", f"{name}-again")
        exported = read_files(tmp_path / f"{name}-again")
        assert exported.items() >= read_files(tmp_path / name).items()
        assert exported["inputs/model.mod"] == MODEL.encode()


def test_a_run_that_comes_out_differently_or_cannot_be_read_is_reported(engine, tmp_path):
    succeeds("run", "--from", write_files(tmp_path / "data", MAY))
    with writing(engine) as connection:
        connection.execute(
            update(observations)
            .where(observations.c.date == date(2016, 4, 1))
            .values(value=1.01 * observations.c.value)
        )
    fails("came out differently", "runs", "reproduce")
    with writing(engine) as connection:
        connection.execute(
            update(run_files).where(run_files.c.name == "archive/draws.npy").values(content=b"x")
        )
    fails("damaged.*backup", "runs", "show")
    with writing(engine) as connection:
        connection.execute(update(runs).values(manifest='{"format": 99, "version": "9.0"}'))
    with pytest.raises(StoreError, match=r"prism 9\.0. Upgrade"):
        load_fit(engine)


def test_failures_leave_the_store_and_the_last_briefing_as_they_were(engine, model, monkeypatch, tmp_path):
    out = tmp_path / "out"
    out.mkdir()
    (out / "my notes.txt").write_text("mine")
    succeeds("run", "--from", write_files(tmp_path / "old", FEBRUARY), "--out", out)
    before = contents(engine), read_files(out)
    assert before[1]["my notes.txt"] == b"mine"
    new, broken = write_files(tmp_path / "new", MAY), write_files(tmp_path / "broken", MAY)
    (broken / "GDP.csv").write_text("<!DOCTYPE html><html>Not found</html>")
    (tmp_path / "explosive.mod").write_text(MODEL.replace("rho = 0.3", "rho = 1.3"))
    (tmp_path / "jobs.mod").write_text(MODEL.replace("gdp_growth", "unemployment"))
    cases = {
        r"GDP\.csv": ("--from", broken),
        "UNRATE": ("--from", new, "--model", "jobs.mod"),
        "stable": ("--from", new, "--model", "explosive.mod"),
        "Did you mean 'prism2'": ("--from", new, "--model", "prims2"),
        "no vintage": ("--from", new, "--as-of", "2001-01-01"),
        "not a date": ("--as-of", "May"),
        "not a quarter": ("--from", new, "--end", "soon"),
        "only one": ("--from", new, "--fetch"),
        "no sampler": ("--from", new, "--sampler", "gibbs"),
        "Mail needs a host": ("--from", new, "--email"),
        "Cannot write": ("--from", new, "--out", out / "my notes.txt"),
    }
    for message, arguments in cases.items():
        fails(message, "run", "--out", out, *arguments)
        assert (contents(engine), read_files(out)) == before

    def fill_the_disk(content, folder):
        (folder / "briefing.html").write_text("<html>half")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("prism.reports.rendering.write_briefing", fill_the_disk)
    fails("No space left", "run", "--from", new, "--out", out)
    assert (contents(engine), read_files(out)) == before


def test_a_run_outlasts_a_folder_that_cannot_take_it(tmp_path):
    (tmp_path / "out" / "briefing.pdf").mkdir(parents=True)
    fails("briefing.pdf is a folder.*prism runs export", "run", "--out", "out")
    succeeds("runs", "export", "--out", "elsewhere")
    assert read_files(tmp_path / "out") == {} and read_files(tmp_path / "elsewhere").keys() >= CONTRACT


def test_a_failed_fetch_is_never_answered_with_the_sample(engine, monkeypatch):
    for name in ADDRESSES:
        monkeypatch.setenv(f"PRISM_SOURCES__{name.upper()}", f"http://127.0.0.1:{free_port()}/")
    monkeypatch.setenv("PRISM_SOURCES__RETRIES", "0")
    monkeypatch.setenv("PRISM_SOURCES__REQUESTS_PER_MINUTE", "100000")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    fails("Missing series GDP", "run", "--fetch")
    assert list_runs(engine) == []


def test_any_model_runs_on_a_file_of_observables(model, tmp_path):
    model.write_text(MODEL.replace("gdp_growth", "y"))
    quarters = pd.period_range("2000Q1", periods=60, freq="Q", name="quarter")
    frame = pd.DataFrame(np.random.default_rng(1).normal(size=(60, 2)), quarters, ["y", "unused"])
    frame.to_csv("own.csv")
    frame.rename(columns={"y": "Y1"}).to_csv("other.csv")
    fails("no column for the observable 'y'", "run", "--data", "other.csv")
    fails("covers 2000Q1 to 2014Q4", "run", "--data", "own.csv", "--end", "2020Q1")
    succeeds("run", "--data", "own.csv", "--end", "2012Q4", "--out", "out")
    forecast = pd.read_csv(tmp_path / "out" / "forecast.csv")
    assert set(forecast["variable"]) == {"y"} and forecast["quarter"][0] == "2013Q1"
    succeeds("runs", "reproduce")


def test_mail_is_retried_from_the_outbox_and_reaches_nobody_twice(engine, mailbox, monkeypatch, tmp_path):
    mailbox.use_in_commands(monkeypatch)
    monkeypatch.setenv("PRISM_MAIL__PASSWORD", "hunter2")
    monkeypatch.setenv("FRED_API_KEY", "hunter3")
    mailbox.refuse = {READERS[1]: "450 Mailbox busy"}
    title = "<b>Outlook</b>\r\nBcc: spy@example.org"
    fails(f"{READERS[1]}.*prism mail retry", "run", "--email", "--title", title, "--out", "out")
    mailbox.refuse = {}
    succeeds("mail", "retry")
    shutil.copytree("out", "copy")
    assert "Not sent again" in succeeds("mail", "send", "copy").err
    succeeds("mail", "send", "latest", "--to", "dee@example.org")
    assert sorted(recipient for recipient, _ in mailbox.received) == [*READERS, "dee@example.org"]
    [message] = mailbox.to(READERS[1])
    assert message["Subject"].startswith("<b>Outlook</b> Bcc: spy@example.org (") and "Bcc" not in message
    assert "4 sent" in succeeds("runs", "show").out and len(list_runs(engine)) == 1
    assert "hunter" not in str(contents(engine)) + str(read_files(tmp_path / "out"))

    (tmp_path / "copy" / "briefing.pdf").write_bytes(b"%PDF another briefing, such as a scenario's")
    succeeds("mail", "send", "copy", "--to", READERS[0])
    assert mailbox.subjects(READERS[0])[1] == "<b>Outlook</b> Bcc: spy@example.org"
    succeeds("mail", "test")
    assert mailbox.subjects(OPERATOR) == ["[prism] Test"]


def test_poor_diagnostics_are_loud_and_hold_the_mail(engine, mailbox, monkeypatch, tmp_path):
    mailbox.use_in_commands(monkeypatch)
    monkeypatch.setattr("prism.estimation.posterior.MIN_EFFECTIVE_DRAWS", 10**9)
    outcome = prism("run", "--email", "--out", "out")
    assert outcome.code == 1 and "WARNING" in outcome.err and "prism runs release" in outcome.err
    assert manifest(tmp_path / "out")["diagnostics"]["warnings"]
    fails("failed its diagnostics", "mail", "send", "out")
    fails("failed its diagnostics", "mail", "send", "latest")
    succeeds("mail", "retry")
    assert mailbox.received == []
    succeeds("runs", "release", "latest")
    assert [recipient for recipient, _ in mailbox.received] == list(READERS)
    assert list_runs(engine)[0].status == "released"
    fails("not held", "runs", "release", "latest")
