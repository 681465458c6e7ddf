"""A round's longer-run values and drivers, on `outlook` at its calibration."""

import numpy as np
import pandas as pd
import pytest

from prism import Scenario
from prism.errors import ScenarioError
from prism.forecasts.longer_run import longer_run, stance
from prism.runs.encoding import dumps, loads
from prism.scenarios.prescriptions import prescriptions
from tests.driven import fit
from tests.rounds.support import applied, entry, judged_by
from tests.scenarios.economies import textbook

LATE = slice(11, None)  # by when a value is reached


def table(**values):
    return "\n".join(["[longer_run]", *(f"{k} = {v!r}" for k, v in values.items()), 'reason = "A reason."\n'])


def moved(judged):
    return judged.forecast().table() - fit().forecast().table()


def test_the_longer_run_is_the_steady_state_with_one_neutral_rate():
    baseline = fit().baseline
    ends, means = longer_run(baseline), fit().forecast().table()
    assert ends.values["inflation"] == pytest.approx(2)
    assert ends.values["unemployment"] == pytest.approx(baseline.natural_unemployment.iloc[-1])
    assert ends.policy_rate == pytest.approx(2 + means["neutral_rate"].iloc[-1])
    rules = prescriptions(baseline.data, fit().forecast(), ends.neutral)
    inflation, gap = rules.inputs.iloc[-1][["inflation", "gap"]]
    taylor = ends.values["neutral_rate"] + inflation + 0.5 * (inflation - 2) + gap
    assert rules.rates["taylor1993_unemployment"].iloc[-1] == pytest.approx(taylor)


def test_the_stance_is_the_real_rate_less_the_neutral_one():
    now, means = stance(fit().baseline), fit().forecast().table()
    real = means["fed_funds_rate"].iloc[0] - means["core_pce_inflation"].iloc[1:5].mean()
    assert now.gap["mean"] == pytest.approx(real - means["neutral_rate"].iloc[0])
    assert now.gap["p84"] - now.gap["p16"] > 0.3
    assert (now.chance_restrictive > 0.5) == (now.gap["p50"] > 0)


def test_a_neutral_rate_moves_the_policy_rate_and_no_gap():
    before = longer_run(fit().baseline).values["neutral_rate"]
    judged = judged_by(fit(), table(neutral_rate=round(before, 1) + 1))
    np.testing.assert_allclose(judged.forecast().table()["neutral_rate"].iloc[LATE], round(before, 1) + 1)
    assert longer_run(judged.baseline).policy_rate == pytest.approx(round(before, 1) + 3)
    unbounded = [each.scenario(Scenario(lower_bound=False)).forecast.table() for each in (judged, fit())]
    change = unbounded[0] - unbounded[1]
    np.testing.assert_allclose(change["fed_funds_rate"], change["neutral_rate"], atol=1e-6)
    assert change["unemployment_rate"].abs().max() < 1e-6


def test_longer_run_inflation_takes_inflation_and_the_rate_with_it():
    judged = judged_by(fit(), table(inflation=3))
    np.testing.assert_allclose(judged.forecast().table()["inflation_expectations"].iloc[LATE], 3)
    change = moved(judged).iloc[-1]
    assert change["core_pce_inflation"] == pytest.approx(change["inflation_expectations"], rel=0.25)
    assert change["fed_funds_rate"] > 0.2 and longer_run(judged.baseline).values["inflation"] == 3


def test_growth_and_unemployment_move_their_trends_and_not_policy():
    before = longer_run(fit().baseline).values
    judged = judged_by(fit(), table(growth=1, unemployment=6))
    change, ratio = moved(judged), judged.forecast().table() / fit().forecast().table()
    for name in ("real_gdp_growth", "real_consumption_growth"):
        np.testing.assert_allclose(change[name].iloc[LATE], 1 - before["growth"], rtol=0.02)
    np.testing.assert_allclose(ratio["unemployment_rate"].iloc[LATE], 6 / before["unemployment"])
    assert change["fed_funds_rate"].abs().max() < 1e-9
    assert judged.baseline.natural_unemployment.iloc[-1] == pytest.approx(6)
    assert judged.decompose("real_gdp_growth").table()["judgement"].iloc[-1] == pytest.approx(
        change["real_gdp_growth"].iloc[-1]
    )


def test_holds_are_met_beside_longer_run_values_and_the_judgement_is_stored_whole():
    judged = judged_by(
        fit(),
        entry("hold", variable="real_gdp_growth", value=0.5, at="+3:+6"),
        entry("hold", variable="oil_price", value="baseline+20%", at="+1:+4"),
        entry("hold", variable="tariff_rate", value=12, at="+2:+16"),
        table(growth=1.5, neutral_rate=1),
    )
    means = judged.forecast().table()
    np.testing.assert_allclose(means["real_gdp_growth"].iloc[2:6], 0.5)
    np.testing.assert_allclose(
        means["oil_price"].iloc[:4], 1.2 * fit().forecast().table()["oil_price"].iloc[:4]
    )
    np.testing.assert_allclose(means[["tariff_rate", "neutral_rate"]].iloc[-1], [12, 1])
    stored = fit().with_judgement(loads(dumps(judged.judgement)))
    pd.testing.assert_frame_equal(stored.forecast().table(), means)
    later = judged.scenario(Scenario().hold("unemployment_rate", 5, "+8")).forecast.table()
    assert later["unemployment_rate"].iloc[7] == pytest.approx(5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (table(inflaton=2), "Did you mean 'inflation'"),
        (table(growth="2%"), "growth cannot be '2%'"),
        (table(unemployment=0.042), "from 0.5 to 40, in percent"),
        (table(), "It sets nothing"),
        ("[longer_run]\ngrowth = 2", "no reason"),
        ("[[longer_run]]\ngrowth = 2", "one table"),
    ],
)
def test_a_wrong_table_is_explained(text, message):
    with pytest.raises(ScenarioError, match=message):
        applied(fit(), text)


def test_a_model_without_a_neutral_rate_says_so():
    with pytest.raises(ScenarioError, match="neutral_rate needs a neutral rate"):
        applied(textbook(), table(neutral_rate=1))
    assert longer_run(textbook().baseline) is None
