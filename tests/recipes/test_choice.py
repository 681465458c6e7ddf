"""Which recipe a model gets, and what a user's own recipe can do."""

import io
import json
import re
import shutil
from datetime import UTC, date, datetime, timedelta
from pathlib import Path

import pandas as pd
import pytest

import prism as api
from prism.ingestion.fetch import FetchReport
from prism.ingestion.ingest import ingest
from prism.ingestion.sample import sample_series
from prism.ingestion.series import RawSeries
from prism.models.loading import library_names, load_model, model_from_text
from prism.recipes.catalogue import library_recipes, recipe_for
from prism.scheduler.tick import refresh, tick
from prism.settings import load_settings
from tests.commands import prism
from tests.conftest import ROOT
from tests.ingestion.publishers import as_csv
from tests.smtp_server import READERS

EXAMPLES = ROOT / "docs" / "examples"
SMALL = (EXAMPLES / "small.mod").read_text().replace("// prism: recipe = small.toml\n", "")
RECIPE = (EXAMPLES / "small.toml").read_text()


def with_our_names(text):
    for own, ours in (("dy", "gdp_growth"), ("dp", "inflation"), ("rate", "funds_rate")):
        text = re.sub(rf"(?<![\w-])(?<!olicy )(?<!funds ){own}\b(?!=')", ours, text)
    return text


def run(*flags):
    done = prism("run", "--model", "own.mod", "--quick", "--workers", 1, "--out", "out", *flags)
    assert done.code == 0, done.err
    return done.err, json.loads(Path("out/manifest.json").read_text())


@pytest.mark.parametrize("name", library_names())
def test_a_library_file_without_its_line_gets_the_same_recipe(name):
    model = load_model(name)
    assert bool(model.recipe) == bool(model.observables)
    if model.recipe in ("prism2", "gsw", "ctw-open"):  # those of the first release
        bare = model_from_text(model.text.replace(f"// prism: recipe = {model.recipe}\n", ""))
        guessed, named = recipe_for(bare), recipe_for(model)
        assert (guessed.declared, named.declared, bare.sha256) == (False, True, model.sha256)
        assert (guessed.name, guessed.publication) == (named.name, named.publication)


@pytest.mark.slow
@pytest.mark.parametrize("flags", [(), ("--recipe", "own.toml")])
def test_our_names_alone_do_not_put_a_model_in_the_pool(flags):
    Path("own.mod").write_text(with_our_names(SMALL))
    Path("own.toml").write_text(with_our_names(RECIPE))
    told, manifest = run(*flags)
    assert manifest["forecast"] == "structural"
    assert ("names no recipe" in told and "is not pooled" in told) == (not flags)


@pytest.mark.slow
def test_a_recipe_file_can_ask_for_a_pool_and_is_reproduced_from_the_store():
    Path("own.mod").write_text("// prism: recipe = own.toml\n" + SMALL)
    Path("own.toml").write_text(
        RECIPE.replace('"PCEPILFE"', '"PCEPILFE"\npool = [0, 0, 1]\npersistence = 0.5')
    )
    with api.open_store() as store:
        ingest(store.engine, published(date(2019, 5, 1)))
        assert run()[1]["forecast"] == "production"
        fit = store.fit()
        past = fit.variable("core_pce_inflation").history.ewm(alpha=0.1).mean().iloc[-1]
        [signal] = [one for pool in fit.adjustment.pools for one in pool if one.source == "smoothed_past"]
        assert signal.values["core_pce_inflation"].to_numpy() == pytest.approx(past, abs=1e-6)
        # The pool is a signal with a little noise, so the model goes nearly all the way to it.
        pooled, own = (f.forecast(8).table()["core_pce_inflation"] - past for f in (fit, fit.unadjusted))
        assert pooled[2:].abs().sum() < 0.1 * own[2:].abs().sum()
        Path("own.toml").unlink()
        assert store.runs.reproduce().agrees


def published(day):
    end = (pd.Period(day - timedelta(28), "Q") - 1).end_time.date()
    series = (sample_series()[name] for name in ("GDPC1", "PCEPILFE", "FEDFUNDS"))
    return [
        RawSeries.from_values(s.series_id, {d: v for d, v in s.values.items() if d <= end}, "test")
        for s in series
    ]


@pytest.fixture
def configured(monkeypatch):
    Path("own.mod").write_text(SMALL)
    shutil.copy(EXAMPLES / "small.toml", "own.toml")
    for name, value in {"MODEL": "own.mod", "RECIPE": "own.toml", "WORKERS": "1"}.items():
        monkeypatch.setenv(f"PRISM_RUN__{name}", value)


@pytest.mark.slow
def test_the_scheduler_mails_a_users_model_once_a_quarter(configured, mailbox, monkeypatch):
    mailbox.use_in_commands(monkeypatch)

    def fetcher(engine, settings, today):
        return FetchReport(ingest(engine, published(today), today).changes)

    for month, day in ((5, 1), (5, 2), (7, 1), (8, 1), (8, 2)):
        assert tick(load_settings(), lambda m=month, d=day: datetime(2017, m, d, 15, tzinfo=UTC), fetcher)
    assert mailbox.subjects(READERS[0]) == [
        "Small New Keynesian model forecast, 2017Q2 (data through 2017Q1)",
        "Small New Keynesian model forecast, 2017Q3 (data through 2017Q2)",
    ]


def test_its_series_are_fetched_unless_they_are_the_users_own(configured, engine, publishers):
    Path("own.toml").write_text(RECIPE.replace("PCEPILFE", "CPIAUCSL").replace("FEDFUNDS", "OURRATE"))
    values = {date(2020, month, 1): 250.0 + month for month in (1, 2, 3)}
    ingest(engine, [RawSeries.from_values("OURRATE", values, "ours.csv")], date(2020, 5, 1))
    publishers.files["CPIAUCSL"] = as_csv("CPIAUCSL", values)
    settings = publishers.settings().model_copy(update={"run": load_settings().run})
    report = refresh(engine, settings, date(2026, 3, 1))
    assert not report.failures
    assert {"CPIAUCSL", "OURRATE"} & {change.series_id for change in report.changes} == {"CPIAUCSL"}


@pytest.mark.slow
def test_it_can_be_backtested():
    dates = "--start", "2005Q1", "--end", "2005Q2", "--workers", 1
    done = prism(
        "backtest", "--model", EXAMPLES / "small.mod", "--recipe", EXAMPLES / "small.toml", *dates, "--csv"
    )
    scores = pd.read_csv(io.StringIO(done.out)).set_index(["forecaster", "variable", "horizon"])["rmse"]
    assert scores["production"].equals(scores["dsge_nowcast"])
    assert not scores["production"].equals(scores["dsge"]) and "bvar" in scores.index.levels[0]
    rate = pd.Series(sample_series()["FEDFUNDS"].values).rename(pd.Timestamp).resample("QE").mean()
    changes = rate.diff()["2005-03":"2005-06"]
    assert scores["random_walk", "fed_funds_rate", "0"] == pytest.approx((changes**2).mean() ** 0.5)


def test_only_a_models_own_files_name_it():
    names = "|".join(["prism2", "prism-ii", r"[\"'`]outlook[\"'`]", "gsw", r"ctw[-_]", "farmer.hollenhorst"])
    assert all(re.search(names, f"'{name}'") for name in library_recipes())
    allowed = ("recipes/library/", "replications/", "defaults.py")
    sources = {path.relative_to(ROOT / "prism").as_posix(): path for path in (ROOT / "prism").rglob("*.py")}
    naming = [
        name
        for name, path in sources.items()
        if re.search(names, path.read_text().replace('"Outlook"', ""), re.IGNORECASE)
    ]
    assert [name for name in naming if not name.startswith(allowed)] == []
