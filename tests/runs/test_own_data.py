"""Recipes, and files of observables, for a user's own model."""

from datetime import date

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from prism.db.database import open_database
from prism.errors import DataError
from prism.ingestion.files import read_path
from prism.ingestion.ingest import ingest
from prism.models.loading import model_from_text
from prism.runs.inputs import gather_inputs
from prism.runs.request import RunRequest

MODEL = "var y (long_name='Output'); varexo e; model; y = 1 + e; end; varobs y;"
QUARTERS = pd.period_range("2000Q1", periods=8, freq="Q")
TIME = np.arange(8)
TODAY = date(2010, 1, 1)


@pytest.fixture
def gather(tmp_path):
    """Output grows by 2% a quarter in logs, and people by 0.5%."""
    series = {"goods": 60 * np.exp(0.02 * TIME), "services": 40 * np.exp(0.02 * TIME), "balance": TIME - 2.0}
    series |= {"people": np.exp(0.005 * TIME), "holed": np.where(TIME == 3, np.nan, TIME)}
    pd.DataFrame(series, QUARTERS).rename_axis("quarter").to_csv(tmp_path / "data.csv")
    engine = open_database(f"sqlite:///{tmp_path / 'store.db'}")

    def gathered(step, top='files = "data.csv"', model=MODEL, **asked):
        (tmp_path / "r.toml").write_text(f"{top}\n[observables.y]\n{step}")
        request = RunRequest(recipe=tmp_path / "r.toml", **asked)
        return gather_inputs(engine, request, model_from_text(model), TODAY).data

    gathered.engine = engine
    yield gathered
    engine.dispose()


@pytest.mark.parametrize(
    ("step", "observed", "reported"),
    [
        ('series = "balance"\nscale = 0.25', (TIME - 2) / 4, TIME - 2),
        ('series = "balance"\ntransform = "difference"', np.ones(7), np.ones(7)),
        ('series = "balance"\nremove = "mean"\nscale = -2', 7 - 2 * TIME, TIME - 2),
        ('series = ["goods", "services"]\nper = "people"\ntransform = "growth"', [1.5] * 7, [6.183655] * 7),
        ('series = "people"\ntransform = "log"', TIME / 2, np.exp(TIME / 200)),
        ('series = "people"\ntransform = "log"\nremove = "trend"', 0 * TIME, np.exp(TIME / 200)),
    ],
)
def test_each_transform_and_its_way_back(gather, step, observed, reported):
    data = gather(step)
    (variable,), values = data.reported, data.observables["y"]
    assert variable.label == "Output"
    assert_allclose(values, observed, atol=1e-9)
    assert_allclose(variable.history, reported, atol=1e-6)
    assert_allclose(variable.from_model(values.to_numpy(), values.index), reported, atol=1e-6)


def test_a_removed_trend_goes_on_into_the_forecast(gather):
    (variable,) = gather('series = "balance"\nremove = "trend"', end="2000Q4").reported
    assert_allclose(variable.from_model(np.zeros(8), QUARTERS + 40), TIME + 38)


def test_a_gap_is_missing_and_is_noted(gather):
    data = gather('series = "holed"\ntransform = "difference"')
    assert data.observables["y"].isna().sum() == 2
    assert [note.text for note in data.notes] == ["No value of Output for 2000Q4-2001Q1."]


def test_stored_series_are_read_as_they_stood(gather, tmp_path):
    for day, last in ((date(2003, 1, 1), 4), (date(2004, 1, 1), 4.1)):
        (tmp_path / "sales.csv").write_text(f"date,sales\n2000Q1,3\n2000Q2,3.5\n2000Q3,{last}\n")
        ingest(gather.engine, read_path(tmp_path / "sales.csv"), day)
    assert gather('series = "sales"', "").observables["y"].iloc[-1] == 4.1
    then = gather('series = "sales"', "", as_of=date(2003, 6, 1))
    assert (then.observables["y"].iloc[-1], then.series[0].vintage) == (4, date(2003, 1, 1))


def test_under_loglinear_the_briefing_shows_levels(gather):
    data = gather('series = "people"\nscale = 2', model=MODEL + "estimation(loglinear);")
    logs = data.observables["log_y"].to_numpy()
    assert_allclose(logs, np.log(2) + TIME / 200)
    assert_allclose(data.reported[0].from_model(logs, QUARTERS), np.exp(TIME / 200))


@pytest.mark.parametrize(
    ("step", "asked", "message"),
    [
        ("series = goods", {}, "not valid TOML"),
        ('serie = "goods"', {}, "Did you mean 'series'"),
        ("", {}, "'observables.y.series' is missing"),
        ('series = "goods"\ntransform = "diff"', {}, "'level', 'difference', 'log' or 'growth'"),
        ('series = "goods"\nscale = "4"', {}, "scale' cannot be '4'"),
        ('series = "goods"\nscale = 0', {}, "is zero"),
        ('series = "goods"\n[observables.z]\nseries = "goods"\nname = "y"', {}, "two observables"),
        ('series = "wages"', {}, "reads WAGES, which neither"),
        ('series = "balance"\ntransform = "log"', {}, "not positive in 2000Q1"),
        ('series = "goods"\nper = "balance"', {}, "zero in 2000Q3"),
        ('series = "goods"', {"end": "2005Q1"}, "cannot end in 2005Q1"),
        ('series = "goods"', {"end": "2000Q2"}, "under three values"),
        ('series = "goods"', {"as_of": TODAY}, "no vintages"),
        ('series = "goods"', {"top": 'files = "absent.csv"'}, "absent.csv"),
        ('series = "goods"', {"model": MODEL.replace("y", "x")}, r"Add \[observables.x\]"),
        ('series = "goods"\ntransform = "log"', {"model": MODEL + "estimation(loglinear);"}, "`logdata`"),
    ],
)
def test_a_mistake_in_a_recipe_gets_its_cause(gather, step, asked, message):
    with pytest.raises(DataError, match=message):
        gather(step, **asked)
