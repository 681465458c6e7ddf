"""A scenario that assumes nothing is simulated like any other, and comes to the baseline."""

from dataclasses import replace

import pytest
from numpy.testing import assert_allclose

from prism import Scenario
from prism.forecasts.baseline import Baseline
from tests.forecasts.small_country import STATISTICS, country, with_signals
from tests.rounds.support import entry, judged_by
from tests.scenarios.economies import answer


def deep_at_the_bound():
    fit = judged_by(
        with_signals(country(rate="floor = 3.0")), entry("shock", name="e_d", size=-6, at="+1:+2")
    )
    assert (fit.forecast().table("p84")["bank_rate"][1:4] < 3 + 1e-9).all()
    return fit


BASELINES = {
    "signals": lambda: with_signals(country(rate="floor = 0.0")),
    "ragged edge": lambda: with_signals(country(6, rate="floor = 0.0")),
    "held rate": lambda: judged_by(
        with_signals(country(3, rate="floor = 2.5")),
        entry("hold", variable="bank_rate", value=2.75, at="+2:+5"),
        entry("add", variable="activity", value=1),
    ),
    "deep at the bound": deep_at_the_bound,
}
NOTHINGS = {
    "empty": Scenario(),
    "no size": Scenario().shock("e_d", 0, "+1:+6"),
    "no news": Scenario().shock("e_d", 0, "+6", announced=True),
}


@pytest.fixture(params=BASELINES)
def fit(request):
    return BASELINES[request.param]()


@pytest.mark.parametrize("kind", NOTHINGS)
def test_nothing_gives_the_baseline(fit, kind):
    result = answer(fit, NOTHINGS[kind])
    assert_allclose(result.forecast.quarterly[STATISTICS], fit.forecast().quarterly[STATISTICS], atol=1e-9)
    assert_allclose(result.central["scenario"], result.central["baseline"], atol=1e-9)
    assert result.shocks.empty and not result.warnings


def test_the_baseline_is_not_put_in_its_place(fit, monkeypatch):
    before, simulate = fit.forecast().table()["jobless"], Baseline.simulate

    def spoilt(self, plan=None, *others, **options):
        made = simulate(self, plan, *others, **options)
        return made if plan is None else replace(made, paths=made.paths + 100)

    monkeypatch.setattr(Baseline, "simulate", spoilt)
    assert_allclose(answer(fit, Scenario()).forecast.table()["jobless"], before + 100)
