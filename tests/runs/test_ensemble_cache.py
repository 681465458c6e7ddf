import pandas as pd
import pytest

from prism.estimation.posterior import Posterior
from prism.ingestion.view import sample_view
from prism.models.loading import model_from_text
from prism.recipes.catalogue import recipe_for
from prism.runs.archive import own_baseline
from prism.runs.ensemble_cache import KEPT
from tests.small_economy import MODEL


@pytest.fixture(autouse=True)
def few_draws(monkeypatch):
    monkeypatch.setattr("prism.runs.archive.DRAWS", 20)


def forecast(home, rho=0.3, end="2010Q4", text=MODEL):
    model, draws = model_from_text(text, "small"), pd.DataFrame({"rho": [rho, 0.5], "mu": 0.4})
    posterior = Posterior(draws, pd.DataFrame(), "metropolis", 0, 0.0)
    data = recipe_for(model).dataset(sample_view(), end)
    return own_baseline(model, data, posterior, home).forecast().quarterly


def test_a_cached_ensemble_gives_the_same_forecast_without_smoothing(tmp_path, monkeypatch):
    expected, first = forecast(None), forecast(tmp_path)
    monkeypatch.delattr("prism.forecasts.draws.read_history")
    monkeypatch.delattr("prism.forecasts.draws.solve_draws")
    assert first.equals(expected) and forecast(tmp_path).equals(expected)


@pytest.mark.parametrize("change", [{"rho": 0.6}, {"end": "2009Q1"}, {"text": MODEL.replace("0.8", "0.7")}])
def test_other_draws_data_or_equations_do_not_find_it(tmp_path, change):
    before, after = forecast(tmp_path), forecast(tmp_path, **change)
    assert after.equals(forecast(None, **change)) and not after.equals(before)


def test_few_are_kept_and_a_damaged_or_unwritable_one_costs_only_time(tmp_path):
    for rho in (0.7, 0.6, 0.1, 0.2, 0.3):
        expected = forecast(tmp_path, rho)
    files = list(tmp_path.rglob("*.npz"))
    assert len(files) == KEPT["solutions"] + KEPT["history"] + KEPT["state"]
    for path in files:
        path.write_bytes(path.read_bytes()[:500])
    (tmp_path / "a file").touch()
    assert forecast(tmp_path).equals(expected) and forecast(tmp_path / "a file").equals(expected)
