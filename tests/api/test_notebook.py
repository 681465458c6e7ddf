"""The README's example, on a small model and simulated data."""

import pandas as pd
import pytest

import prism
from tests.estimation.test_estimate import AUTOREGRESSION, simulated


def test_from_a_frame_to_tables_and_charts(tmp_path):
    model, data = simulated(AUTOREGRESSION)
    as_saved = data.set_axis(data.index.to_timestamp()).drop(index="1995-01-01").iloc[::-1]
    fit = prism.estimate(model, as_saved, seed=1, quick=True)
    assert fit.data.observables["y"].isna().sum() == 1
    assert fit.forecast(quarters=12).table().index.equals(pd.period_range("2010Q1", periods=12, freq="Q"))
    assert fit.decompose("y").table()["total"]["2009Q4"] == pytest.approx(data["y"].iloc[-1])
    figures = fit.forecast().plot(), fit.decompose("y").plot(), fit.plot_responses(), fit.plot_posterior()
    assert all(figure.axes[0].has_data() for figure in figures)
    fit.write_briefing(tmp_path / "out", title="From a notebook")
    assert "From a notebook" in (tmp_path / "out" / "briefing.html").read_text(encoding="utf-8")


def test_data_without_quarters_are_refused():
    model, data = simulated(AUTOREGRESSION)
    with pytest.raises(prism.PrismError, match="Index the data by quarter"):
        prism.estimate(model, data.reset_index(drop=True))


def test_the_store_answers_as_of_a_date(us_data):
    store, model = prism.open_store(), prism.load_model("prism2")
    store.ingest(us_data, vintage="2026-06-15")
    assert store.observables(model, as_of="2026-06-30").last_quarter == pd.Period("2026Q1")
    with pytest.raises(prism.PrismError, match="2026-06-15"):
        store.observables(model, as_of="2026-06-01")
