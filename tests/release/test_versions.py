"""Every version of a release's runs gives its numbers again, answers scenarios, and can be revised."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import prism
from tests.release import usage
from tests.release.pinned import (
    EXACT,
    assert_published,
    assert_table,
    files,
    only,
    slow,
    table,
    versions,
)
from tests.release.usage import output_of

# In points. A few paths reach the lower bound in any scenario, and their treatment may be improved.
NEARLY = {"rtol": 0, "atol": 0.01}
ROUND = """
commentary = "A later view."
hold = [{ variable = "fed_funds_rate", value = [4.0, 4.25, 4.5], at = "+2:+4", reason = "Our path." }]
add = [{ variable = "real_gdp_growth", value = -0.5, at = "+2", reason = "A strike." }]
"""


@pytest.fixture(scope="module")
def homes(tmp_path_factory):
    return tmp_path_factory.mktemp("homes")


@pytest.fixture
def fit(release, name, homes, monkeypatch):
    """The tests that only read share a home, and with it the cache of solved draws."""
    if not (home := homes / release).exists():
        home.mkdir()
        (home / "prism.db").write_bytes(files(release)["prism.db"])
    monkeypatch.setenv("PRISM_HOME", str(home))
    with prism.open_store() as store:
        return store.fit(versions(release)[name]["run"])


@only("0.2")
@pytest.mark.parametrize("name", ["new@1", "new@2", "new@3"])
def test_a_version_gives_its_numbers_again(release, name, fit):
    then, today = versions(release)[name], usage.forecasts(fit)
    assert_table(today["published quarterly"], then["stored"], "as stored")
    for part, expected in then["forecasts"].items():
        assert_table(today[part], expected, part)
    assert_table(usage.totals(fit), then["totals"], "totals")

    today, expected = (
        table(each).drop_duplicates().set_index(["event", "period"])
        for each in (usage.risks(fit), then["risks"])
    )
    pd.testing.assert_frame_equal(today.loc[expected.index], expected, **EXACT)


FAR_FROM_THE_BOUND = [
    *(slow("0.1", "old@1"), ("0.1", "new@1")),
    *(slow("0.2", "new@1"), ("0.2", "new@3")),
]


@pytest.mark.parametrize(("release", "name"), [*FAR_FROM_THE_BOUND, ("0.2", usage.NEAR_THE_BOUND)])
def test_an_empty_scenario_is_the_published_forecast(release, name, fit):
    today, stored = usage.answer(fit, prism.Scenario()), table(versions(release)[name]["stored"])
    for column in ("baseline", "scenario"):
        np.testing.assert_allclose(today[column], stored["mean"], **EXACT)
    np.testing.assert_allclose(today[["p05", "p95"]], stored[["p05", "p95"]], **EXACT)


@pytest.mark.parametrize("scenario", usage.SCENARIOS)
@pytest.mark.parametrize(("release", "name"), FAR_FROM_THE_BOUND)
def test_a_scenario_has_the_releases_effect(release, name, scenario, fit):
    today = usage.answer(fit, usage.SCENARIOS[scenario]())
    then = table(versions(release)[name]["scenarios"][scenario])
    assert (then["scenario"] - then["baseline"]).abs().max() > 10 * NEARLY["atol"]
    np.testing.assert_allclose(today["baseline"], then["baseline"], **EXACT)
    np.testing.assert_allclose(
        today["scenario"], then["scenario"], **EXACT if scenario == "unbounded" else NEARLY
    )


@only("0.2")
@pytest.mark.parametrize("name", [usage.NEAR_THE_BOUND])
def test_a_scenario_near_the_bound_meets_its_hold_and_stays_above_the_floor(fit):
    result = usage.answer(fit, prism.Scenario().hold("fed_funds_rate", 0.25, at="+7:+8"))
    rate = result[result["variable"] == "fed_funds_rate"]
    np.testing.assert_allclose(rate["scenario"].iloc[6:8], 0.25, atol=1e-6)
    assert rate["p05"].min() >= 0.125 - 1e-8


@pytest.mark.slow
@pytest.mark.parametrize(("release", "age"), [("0.1", "old"), ("0.1", "new"), ("0.2", "new")])
def test_a_run_can_be_revised(release, released, answers, age):
    run, count = answers["runs"][age], sum(name.startswith(age) for name in versions(release))
    Path("later.toml").write_text(ROUND)
    output_of(f"runs revise {run} --round later.toml --no-email")

    with prism.open_store() as store:
        assert store.runs.find(run).version == count + 1
        fit = store.fit(run)
    stored = output_of(f"runs show {run} --csv")
    rate = table(stored).query("variable == 'fed_funds_rate'")["mean"]
    np.testing.assert_allclose(rate.iloc[1:4], [4.0, 4.25, 4.5], atol=1e-6)
    assert_table(fit.forecast().quarterly.to_csv(index=False), stored, "with the new judgement")
    first = versions(release)[f"{age}@1"]["stored"]
    assert_table(fit.unjudged.forecast().quarterly.to_csv(index=False), first, "without judgement")
    assert_published(release)
