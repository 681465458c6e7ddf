"""Tests of bias and efficiency, and what a track record keeps of past forecasts."""

import json

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from prism.backtest.efficiency import efficiency_table
from prism.backtest.track_record import load_record, save_record
from prism.models.loading import model_from_text
from prism.reports.paths import variable_paths
from prism.reports.sections.track_record import track_record_section
from tests.backtest.test_shipped_record import scores
from tests.reports.simulated import simulated_content
from tests.small_economy import MODEL


def errors(stickiness=0.0, count=80, forecaster="production"):
    """Of a random walk's forecasts, each of which keeps this share of the forecast before it."""
    walk = pd.Series(np.random.default_rng(0).normal(size=count + 9).cumsum())
    made, origins = walk.ewm(alpha=1 - stickiness).mean(), pd.period_range("2000Q1", periods=count, freq="Q")
    rows = [
        (forecaster, "variable_0", "4q" if h == 8 else str(h), origin, made[t], made[t] - walk[t + 1 + h % 5])
        for t, origin in enumerate(origins)
        for h in range(9)
    ]
    return pd.DataFrame(rows, columns=["forecaster", "variable", "horizon", "origin", "forecast", "error"])


def results(table, horizon):
    return efficiency_table(table).query("horizon == @horizon").set_index("test")


def test_bias_and_mincer_zarnowitz_are_statsmodels():
    table = errors(0.5)
    ours, rows = results(table, "4q"), table[table["horizon"] == "4q"]
    options = {"cov_type": "HAC", "cov_kwds": {"maxlags": 3, "use_correction": True}, "use_t": True}
    mean = sm.OLS(rows["error"].to_numpy(), np.ones(len(rows))).fit(**options)
    line = sm.OLS(
        (rows["forecast"] - rows["error"]).to_numpy(), sm.add_constant(rows["forecast"].to_numpy())
    ).fit(**options)
    assert ours.loc["bias", ["estimate", "p_value"]].tolist() == pytest.approx([*mean.params, *mean.pvalues])
    expected = [line.params[1], float(line.f_test((np.eye(2), [0, 1])).pvalue)]
    assert ours.loc["mincer_zarnowitz", ["estimate", "p_value"]].tolist() == pytest.approx(expected)


def test_the_revisions_of_a_sticky_forecaster_are_predictable_by_its_stickiness():
    sticky, prompt = (results(errors(share, 600), "3").loc["revisions"] for share in (0.6, 0.0))
    assert sticky["estimate"] == pytest.approx(0.6, abs=0.1) and sticky["p_value"] < 0.001
    assert prompt["estimate"] == pytest.approx(0.0, abs=0.1) and prompt["p_value"] > 0.05


def test_a_revision_is_of_one_quarters_forecast():
    """Each quarter's forecast is revised by twice as much as the time before."""
    table = errors()
    sizes = np.random.default_rng(1).normal(size=200)
    horizons = table["horizon"].replace("4q", "3").astype(int)
    table["forecast"] = sizes[pd.PeriodIndex(table["origin"]).asi8 - 120 + horizons] * 0.5**horizons
    table["forecast"] += np.random.default_rng(2).normal(0, 1e-6, len(table))
    assert results(table, "0").loc["revisions", "estimate"] == pytest.approx(2, abs=1e-3)


def test_too_few_origins_have_no_tests():
    assert efficiency_table(errors(count=11)).empty


def test_a_record_keeps_our_forecasts_and_nothing_that_gives_the_outcomes(prism_home):
    model, own = model_from_text(MODEL, "small"), errors(0.5)
    both = pd.concat([own, errors(forecaster="spf")])
    save_record(prism_home, model, scores(1.0), "Made up.", both)
    text = (prism_home / "backtest" / "small.json").read_text()
    assert "spf" not in text and set(json.loads(text)) == {
        "model",
        "basis",
        "scores",
        "forecasts",
        "efficiency",
    }
    record, content = load_record(prism_home, model), simulated_content(1, 1, 1)
    kept = record.forecasts["production", "variable_0"]
    assert kept[3].tolist() == pytest.approx(own.query("horizon == '3'")["forecast"].tolist(), abs=0.005)
    paths = variable_paths(content.data.reported, content.forecast)
    chart, table = track_record_section(record, paths, "production").blocks[-2:]
    forecasts, outcomes = chart.panels[0].figure.axes[0].lines[-2:]
    assert (
        forecasts.get_xdata()[:2].tolist() == [2000, 2000.25] and forecasts.get_ydata()[0] == kept.iloc[0, 0]
    )
    assert set(outcomes.get_ydata()) <= set(paths[0].variable.history) and len(outcomes.get_ydata())
    assert [row.cells[1].alert for row in table.rows][-1]
