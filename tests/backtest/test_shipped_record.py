"""The shipped track record stands in until the user has one. Those written here are made up."""

import pandas as pd

from prism import defaults
from prism.backtest import track_record
from prism.backtest.track_record import TrackRecord, load_record, save_record, write_record
from prism.models.loading import load_model, model_from_text
from prism.reports.paths import variable_paths
from prism.reports.sections.track_record import track_record_section
from tests.reports.simulated import simulated_content
from tests.small_economy import MODEL


def scores(rmse):
    labels = {"forecaster": "production", "variable": "variable_0", "horizon": "4q"}
    return pd.DataFrame([labels | {"n": 40, "rmse": rmse, "coverage_68": 0.7}])


def test_the_default_models_own_scores_are_shipped(prism_home):
    """If this fails after an edit of the model, run scripts/ship_track_record.py."""
    record = load_record(prism_home, load_model(defaults.MODEL))
    assert record.shipped and record.same_model and "77 origins, 2000Q1 to 2019Q1" in record.basis


def test_a_run_with_fewer_indicators_says_so_if_the_scores_rest_on_them():
    content = simulated_content(1, 1, 1)
    paths = variable_paths(content.data.reported, content.forecast)
    both = pd.concat([scores(1.0), scores(1.0).assign(forecaster="regressions")])
    for table, lacking, said in ((both, True, True), (both, False, False), (scores(1.0), True, False)):
        last = track_record_section(TrackRecord(table, "", True), paths, "production", lacking).blocks[-1]
        assert ("fewer leading indicators" in getattr(last, "text", "")) == said


def test_the_shipped_record_is_labelled_and_gives_way_to_the_users(tmp_path, monkeypatch, prism_home):
    monkeypatch.setattr(track_record, "SHIPPED", tmp_path / "records")
    model, content = model_from_text(MODEL, "small"), simulated_content(1, 1, 1)

    def shown(of=model):
        paths = variable_paths(content.data.reported, content.forecast)
        table = track_record_section(load_record(prism_home, of), paths, "production").blocks[-1]
        return table.rows[0].cells[1].text, "shipped with prism" in table.note, "edited" in table.note

    assert load_record(prism_home, model) is None
    write_record(tmp_path / "records", model, scores(1.25), "Made up.")
    assert shown() == ("1.25", True, False)
    assert shown(model_from_text(MODEL.replace("0.8", "0.9"), "small")) == ("1.25", True, True)
    assert load_record(prism_home, model_from_text(MODEL, "another")) is None
    save_record(prism_home, model, scores(2.5), "Made up.")
    assert shown() == ("2.50", False, False)
