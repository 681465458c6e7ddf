"""Updates between quarters, on a small model and the packaged data as they would have come out."""

import io
import shutil
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

from prism import open_store
from prism.ingestion.ingest import ingest
from prism.ingestion.series import RawSeries
from prism.ingestion.view import View
from tests.commands import prism
from tests.runs.test_signals import DAY, LATER, RUN, manifest, means, page, release, succeeds, use
from tests.smtp_server import READERS

NEXT = DAY + timedelta(14)
UPDATE = "runs", "update", "latest"
ROUND = """
commentary = "The staff's words."
[[hold]]
variable = "unemployment_rate"
file = "path.csv"
reason = "From a file."
[[add]]
variable = "real_gdp_growth"
value = -0.5
at = "+3"
reason = "A strike."
"""


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("updates")
    with pytest.MonkeyPatch.context() as monkeypatch:
        monkeypatch.delenv("PRISM_DATABASE_URL", raising=False)
        use(monkeypatch, folder)
        release(DAY)
        succeeds(*RUN, "--effective-draws", 100, "--out", "out")
    return folder


@pytest.fixture
def out(first_run, tmp_path, monkeypatch):
    shutil.copytree(first_run, tmp_path, dirs_exist_ok=True)
    use(monkeypatch, tmp_path)
    return tmp_path / "out"


def one_more_month(day, **changes):
    """Each series gets a month, which differs from its last by so much."""
    with open_store() as store:
        found = View(store.engine).read([*changes, *(f"FRED-MD:{name}" for name in changes)])
        series = []
        for name, one in found.items():
            last = max(one.values)
            month = (pd.Period(last, "M") + 1).start_time.date()
            added = {month: one.values[last] + changes[name.rpartition(":")[2]]}
            series.append(RawSeries.from_values(name, one.values | added, "test"))
        ingest(store.engine, series, day)


def impacts_that_add_up(folder, before):
    table = pd.read_csv(folder / "updates.csv")
    wide = {
        of: rows.pivot(index=["variable", "quarter"], columns="release", values="value")
        for of, rows in table.groupby("of")
    }
    for parts in wide.values():
        np.testing.assert_allclose(parts.drop(columns="later").sum(axis=1), parts["later"], atol=1e-9, rtol=0)
    for side, where in (("earlier", before), ("later", folder)):
        nowcast = pd.read_csv(where / "nowcast.csv", index_col=["variable", "quarter"])["mean"]
        for of, published in (("forecast", means(where)), ("nowcast", nowcast)):
            gaps = (wide[of][side] - published).dropna()
            assert gaps.abs().max() < 1e-9 or (gaps.empty and (of, side) == ("nowcast", "later"))
    return wide


def test_each_release_has_the_impact_that_an_update_on_it_alone_gives(out, tmp_path):
    one_more_month(NEXT - timedelta(7), UNRATE=0.6, PAYEMS=-400)
    one_more_month(NEXT, INDPRO=2.0)
    shutil.copytree(tmp_path / "home", tmp_path / "copy")
    said = succeeds(*UPDATE, "--as-of", NEXT, "--out", "both").out
    both = impacts_that_add_up(tmp_path / "both", out)
    assert (
        "Since 10 June 2018, the nowcast of GDP growth in 2018Q2" in said
        and "because of the jobs report" in said
    )
    assert both["forecast"].at[("unemployment_rate", "2019Q2"), "The jobs report"] > 0.2
    assert both["nowcast"].at[("real_gdp_growth", "2018Q2"), "Industrial production"] > 0
    assert both["forecast"]["Simulation error"].abs().max() < 0.05
    assert (tmp_path / "both" / "posterior.csv").read_bytes() == (out / "posterior.csv").read_bytes()
    assert "data 0, draws 0, forecast 0" in succeeds("runs", "reproduce").out

    changes = pd.read_csv(io.StringIO(succeeds("compare", "latest@1", "latest", "--csv").out))
    causes = changes[changes["split"] == "cause"].groupby("component")["value"].apply(lambda x: x.abs().max())
    assert causes.pop("new_data") > 0.2 and causes.max() < 1e-8

    shutil.rmtree(tmp_path / "home")
    shutil.copytree(tmp_path / "copy", tmp_path / "home")
    succeeds(*UPDATE, "--as-of", NEXT - timedelta(7), "--out", "jobs")
    alone = impacts_that_add_up(tmp_path / "jobs", out)
    for of, tolerance in (("nowcast", 1e-9), ("forecast", 0.05)):  # the steps of a forecast use few draws
        assert list(alone[of]) == ["The jobs report", "earlier", "later"]
        np.testing.assert_allclose(both[of]["The jobs report"], alone[of]["The jobs report"], atol=tolerance)


def test_without_new_data_nothing_moves_and_bad_requests_change_nothing(out, tmp_path):
    refused = prism(*UPDATE, "--as-of", DAY - timedelta(1))
    assert refused.code == 1 and "has the data of 2018-06-10" in refused.err
    assert "has hardly changed" in succeeds(*UPDATE, "--as-of", NEXT, "--out", "same").out
    assert manifest(tmp_path / "same")["revision"] == 2
    pd.testing.assert_series_equal(means(tmp_path / "same"), means(out), rtol=0, atol=1e-10)
    assert "Version 2 has replaced" in prism("runs", "update", "latest@1").err


def test_the_round_keeps_its_dates_and_its_files_values_into_a_new_quarter(
    out, tmp_path, mailbox, monkeypatch
):
    mailbox.use_in_commands(monkeypatch)
    (tmp_path / "round.toml").write_text(ROUND)
    (tmp_path / "path.csv").write_text("quarter,unemployment_rate\n2019Q1,4.4\n2019Q2,4.6\n")
    succeeds("runs", "revise", "latest", "--round", "round.toml", "--out", "judged")
    (tmp_path / "path.csv").unlink()
    release(LATER)
    with open_store() as store:
        if store.runs.find().status == "held":
            store.runs.release("latest", email=False)
    succeeds(*UPDATE, "--as-of", LATER, "--out", "later", "--email")
    later = tmp_path / "later"
    assert "The national accounts" in impacts_that_add_up(later, tmp_path / "judged")["forecast"]
    assert manifest(later)["data"]["last_quarter"] == "2018Q2" and "The staff's words." in page(later)
    assert means(later)["unemployment_rate", "2019Q2"] == pytest.approx(4.6, abs=1e-6)
    judgement = pd.read_csv(later / "judgement.csv").query("kind == 'add'")
    assert list(judgement["period"]) == ["2018Q4"]

    (message,) = mailbox.to(READERS[0])
    assert "data through 2018Q2" in message["Subject"] and "update of 2018-09-10" in message["Subject"]
    (attached,) = message.iter_attachments()
    assert attached.get_filename() == "update.pdf" and attached.get_content().count(b"/Type /Page\n") <= 1

    # A later revision stands on the update's data, and every version still opens as it was.
    (tmp_path / "round.toml").write_text('commentary = "No judgement."')
    succeeds("runs", "revise", "latest", "--round", "round.toml", "--out", "revised")
    unjudged = pd.read_csv(later / "forecast_without_judgement.csv", index_col=["variable", "quarter"])[
        "mean"
    ]
    pd.testing.assert_series_equal(means(tmp_path / "revised"), unjudged, rtol=0, atol=1e-10)
    with open_store() as store:
        assert [str(store.fit(f"latest@{n}").data.last_quarter) for n in (1, 2, 3, 4)] == ["2018Q1"] * 2 + [
            "2018Q2"
        ] * 2


def test_a_run_on_the_sample_is_refused_with_what_to_do(tmp_path, monkeypatch):
    use(monkeypatch, tmp_path)
    succeeds("run", "--quick", "--structural")
    release(date(2018, 6, 10))
    assert "made on the packaged sample" in prism(*UPDATE).err
