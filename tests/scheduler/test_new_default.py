"""An upgrade that changes the default model, with two small models in the parts of the old and the new."""

import json

import pytest

import prism as package
from prism import defaults
from prism.db.database import writing
from prism.db.runs import set_status
from prism.errors import StoreError
from prism.runs.request import RunRequest
from prism.runs.waiting import awaiting_release
from prism.settings import load_settings
from tests.commands import prism
from tests.scheduler.test_tick import ANN, DAY, HOUR, MAY, opened, quarters_mailed, runs, status_at, tick_at
from tests.small_economy import MODEL


@pytest.fixture
def upgrade(monkeypatch, tmp_path):
    (tmp_path / "former.mod").write_text(MODEL)
    (tmp_path / "later.mod").write_text(MODEL.replace("stderr 0.8", "stderr 0.7"))
    monkeypatch.delenv("PRISM_RUN__MODEL")
    monkeypatch.setattr(defaults, "MODEL", "former.mod")
    monkeypatch.setattr(defaults, "SUCCESSORS", {})

    def change():
        monkeypatch.setattr(defaults, "MODEL", "later.mod")
        monkeypatch.setattr(defaults, "SUCCESSORS", {"former": "later"})

    return change


@pytest.mark.slow
def test_the_former_name_finds_the_run_that_named_no_model(upgrade):
    def run(**options):
        return store.run(quick=True, **options).record.run_id

    def found():
        return store.fit(model="former").run.run_id

    with package.open_store() as store:
        old = run()
    upgrade()
    with package.open_store() as store:
        plain = run()
        assert store.runs.find(plain).model == "later"
        named = run(model="later.mod")
        assert found() == store.fit(plain, "former").run.run_id == plain
        assert store.fit(model="later").run.run_id == named
        assert list(store.runs.list("former")["run"]) == [plain, old]
        assert store.runs.find(plain).manifest["model"]["default"] is True
        with pytest.raises(StoreError, match="no run of former"):
            store.fit(named, "former")
        said = prism("scenario", "--model", "former", "--shock", "e=1", "--csv")
        assert said.code == 0 and "took its place as the default" in said.err and f"Run {plain}" in said.err
        assert run(model="former.mod") == found()
        assert "took its place" not in prism("scenario", "--model", "former", "--shock", "e=1").err


def test_a_model_in_the_settings_is_not_the_default(upgrade, monkeypatch):
    assert RunRequest.of(load_settings(), model=None).default_model
    assert not RunRequest.of(load_settings(), model=defaults.MODEL).default_model
    monkeypatch.setenv("PRISM_RUN__MODEL", defaults.MODEL)
    assert not RunRequest.of(load_settings()).default_model


@pytest.mark.slow
def test_no_quarter_is_mailed_twice_or_missed(upgrade, mailbox, monkeypatch, prism_home):
    assert tick_at(MAY)
    upgrade()
    assert tick_at(MAY + HOUR) and len(runs()) == 1
    assert status_at(MAY + HOUR).facts["Next run"].startswith("when 2017Q2 is complete")
    assert tick_at(MAY + 190 * DAY)  # a quarter was missed meanwhile
    monkeypatch.setenv("PRISM_RUN__MODEL", "former.mod")
    assert tick_at(MAY + 191 * DAY)
    assert quarters_mailed(mailbox, ANN) == ["2017Q1", "2017Q2", "2017Q3"]
    first, second, _ = runs()
    # The store's unique slot also stops a scheduler that has not been upgraded yet.
    assert (second.model, second.slot) == ("later", "former 2017Q2")

    folder = prism_home / "runs" / second.run_id
    assert json.loads((folder / "manifest.json").read_text())["model"]["default"]
    assert first.run_id in (folder / "briefing.html").read_text()
    with package.open_store() as store:
        changes = store.compare(new=second.run_id)
    assert changes.runs[0] == first.run_id
    assert list(changes.labels["cause"])[:4] == ["revisions", "new_data", "reestimation", "model_change"]
    assert "The model has changed" in (folder / "briefing.html").read_text()
    assert ",model_change," in (folder / "changes.csv").read_text()

    with opened() as engine:
        with writing(engine) as connection:
            set_status(connection, first.run_id, "held")
        assert awaiting_release(engine) == []
