"""A store that a release made, and its backup, open whole. The expected values are the release's."""

import hashlib
from collections import Counter
from email import message_from_bytes, policy

import numpy as np
import pandas as pd
import pytest
from sqlalchemy import MetaData, NullPool, create_engine, select

import prism
from tests.release import usage
from tests.release.pinned import (
    EXACT,
    assert_holds,
    assert_published,
    assert_table,
    only,
    slow,
    table,
    versions,
)
from tests.release.usage import output_of
from tests.smtp_server import OPERATOR, READERS


def rows(engine, columns=None):
    """Each table's columns and rows, read without prism's own schema."""
    schema = MetaData()
    schema.reflect(engine)
    columns = columns or {n: t.c.keys() for n, t in schema.tables.items() if n != "alembic_version"}
    with engine.connect() as connection:
        return columns, {
            name: Counter(map(tuple, connection.execute(select(*(schema.tables[name].c[k] for k in keys)))))
            for name, keys in columns.items()
        }


def as_released(inputs):
    return rows(create_engine(f"sqlite:///{inputs / 'prism.db'}", poolclass=NullPool))


def reached(mailbox):
    return sorted(name for name, _ in mailbox.received if name != OPERATOR)


def attached_pdf(mail):
    """Its checksum."""
    attached = {part.get_filename(): part.get_content() for part in mail.iter_attachments()}
    return hashlib.sha256(attached["briefing.pdf"]).hexdigest()


def assert_whole(release, inputs, answers):
    store, (columns, then) = prism.open_store(), as_released(inputs)
    today = rows(store.engine, columns)[1]
    for name in columns:
        lost = (then[name] - today[name]).total()
        assert then[name] and not lost, f"{name} has lost or changed {lost} rows"

    for command in usage.READINGS:
        printed, expected = output_of(command, **answers["runs"]), answers["printed"][command]
        if "--csv" in command:
            assert_table(printed, expected, command)
        else:
            assert printed == expected

    for age, run in answers["runs"].items():
        fit = store.fit(run)
        assert fit.unadjusted is not fit
        assert_holds(usage.contents(fit.data), answers[age]["data"])
        assert_holds(usage.contents(fit.posterior), answers[age]["posterior"])
    assert_published(release)
    store.engine.dispose()


def test_the_store_opens_whole(release, released, inputs, answers):
    assert_whole(release, inputs, answers)


def test_the_backup_restores_whole(release, database_url, inputs, answers, monkeypatch):
    monkeypatch.setenv("PRISM_DATABASE_URL", database_url)
    output_of("restore backup.db")
    assert_whole(release, inputs, answers)


@only("0.1", slow("0.2"))
@pytest.mark.parametrize("age", ["old", "new"])
def test_a_stored_fit_reads_history_and_forecasts_as_it_did(released, answers, age):
    fit = prism.open_store().fit(answers["runs"][age])
    np.testing.assert_allclose(fit.smoothed_shocks().tail(8), answers[age]["shocks"], **EXACT)
    totals = fit.decompose("unemployment_rate").table()["total"].rename(str)
    expected, last = pd.Series(answers[age]["totals"]), str(fit.data.last_quarter)
    np.testing.assert_allclose(totals[:last], expected[:last], **EXACT)

    # Only these last checks rest on paths at the lower bound.
    np.testing.assert_allclose(totals, expected, **EXACT)
    published = table(answers["printed"][f"runs show {{{age}}} --csv"])
    forecast = table(fit.forecast().quarterly.to_csv(index=False))
    pd.testing.assert_frame_equal(forecast[published.columns], published, **EXACT)


@only("0.1", slow("0.2"))
def test_a_scenario_without_the_lower_bound_is_the_releases(released, answers):
    today, then = table(output_of(usage.SCENARIO)), table(answers["printed"][usage.SCENARIO])
    assert list(today)[: then.shape[1]] == list(then)
    unbounded = then.columns.drop(["baseline", "central_baseline"])
    pd.testing.assert_frame_equal(today[unbounded], then[unbounded], **EXACT)


@only("0.1", slow("0.2"))
def test_the_two_runs_compare(release, released, answers):
    command = usage.COMPARISONS[release]
    today, then = table(output_of(command, **answers["runs"])), table(answers["printed"][command])
    assert list(today)[: then.shape[1]] == list(then)
    today, then = (t.set_index(["split", "component", "variable", "quarter"])["value"] for t in (today, then))
    assert then.index.isin(today.index).all()
    levels = then["forecast"]
    np.testing.assert_allclose(today["forecast"][levels.index], levels, **EXACT)
    causes = today["cause"].groupby(["variable", "quarter"]).sum()
    np.testing.assert_allclose(causes, (levels["new"] - levels["old"])[causes.index], **EXACT)


def test_the_stored_nowcast_model_is_used(released, inputs, answers):
    assert_table(output_of(usage.NOWCAST), answers["printed"][usage.NOWCAST])
    columns, stored = as_released(inputs)
    assert rows(prism.open_store().engine, columns)[1]["nowcast_models"].total() == len(
        stored["nowcast_models"]
    )


def test_waiting_mail_goes_out_as_queued_and_only_once(release, released, inputs, mailbox, monkeypatch):
    mailbox.use_in_commands(monkeypatch)
    for readers in ("RECIPIENTS", "REVIEWERS"):
        monkeypatch.setenv(f"PRISM_MAIL__{readers}", ",".join(READERS[:2]))
    mailed = versions(release)["old@1" if release == "0.1" else "new@3"]
    output_of("mail retry")
    output_of(f"mail send {mailed['run']}")
    output_of("mail retry")
    assert reached(mailbox) == [READERS[1]]

    [sent], (columns, stored) = mailbox.to(READERS[1]), as_released(inputs)
    queued = [row[columns["mails"].index("content")] for row in stored["mails"]]
    [mail] = [m for m in queued if sent["Message-ID"].encode() in m]
    assert sent.as_bytes() == message_from_bytes(mail, policy=policy.default).as_bytes()
    assert attached_pdf(sent) == mailed["files"]["briefing.pdf"]


@only("0.2")
def test_the_draft_reaches_its_readers_once_it_is_released(release, released, answers, mailbox, monkeypatch):
    mailbox.use_in_commands(monkeypatch)
    monkeypatch.setenv("PRISM_MAIL__RECIPIENTS", READERS[2])
    output_of("mail retry")
    assert not mailbox.to(READERS[2]) and prism.open_store().runs.find().status == "draft"

    output_of("runs release {new}", **answers["runs"])
    output_of("mail send {new}", **answers["runs"])
    assert prism.open_store().runs.find().status == "released"
    [sent], [draft] = mailbox.to(READERS[2]), mailbox.to(READERS[1])
    assert attached_pdf(sent) == attached_pdf(draft) == versions(release)["new@3"]["files"]["briefing.pdf"]


def test_the_scheduler_knows_that_the_quarter_is_done(released, answers, mailbox, monkeypatch, tmp_path):
    mailbox.use_in_commands(monkeypatch)
    (tmp_path / "incoming").mkdir()
    (tmp_path / "incoming" / "GDP.csv").write_text(output_of("data series GDP --csv"))
    monkeypatch.setenv("PRISM_SCHEDULE__FOLDER", str(tmp_path / "incoming"))
    monkeypatch.setenv("PRISM_RUN__STAND_INS", "true")
    usage.commands.prism("schedule", "tick")  # it exits with 1, since these data are overdue by now
    assert_table(output_of("runs list --csv"), answers["printed"]["runs list --csv"])
    assert reached(mailbox) == [READERS[1]]
    assert "cannot tell" not in output_of("status")
    output_of("status --alive")


def test_a_held_vintage_can_still_be_accepted(released):
    before = table(output_of("data series HOUST --csv"))["value"]
    output_of("data accept HOUST")
    np.testing.assert_allclose(table(output_of("data series HOUST --csv"))["value"], 1000 * before, **EXACT)
