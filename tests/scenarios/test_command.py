"""`prism scenario`, the notebook's way to the same, and the briefings."""

import io
import re
import subprocess
import sys
from datetime import date
from email import message_from_bytes, policy
from pathlib import Path
from textwrap import dedent

import numpy as np
import pandas as pd
import pytest

from prism import Fit, Scenario
from prism.assembly import assemble
from prism.reports.briefing import briefing_document
from prism.runs import archive
from prism.scenarios.files import example_names
from prism.scenarios.rule_comparison import compare_rules, gap_and_natural_rate
from prism.settings import load_settings
from tests.commands import prism
from tests.reports.reading import Page, readable_texts, squeezed
from tests.scenarios.economies import (
    TAGS,
    TEXTBOOK,
    answer,
    central,
    effect,
    prism2_near_its_calibration,
    sample,
    store_run,
    textbook,
)
from tests.smtp_server import READERS


@pytest.fixture
def stored(us_fit, monkeypatch):
    """A stored run, which is read back with few draws to save time."""
    store_run(load_settings().store_url, us_fit)
    monkeypatch.setattr(archive, "DRAWS", 20)
    return us_fit


@pytest.fixture(scope="module")
def latest_fit():
    return prism2_near_its_calibration(sample())


def table(*arguments):
    outcome = prism("scenario", *arguments, "--csv")
    assert outcome.code == 0, outcome.err
    return pd.read_csv(io.StringIO(outcome.out))


@pytest.mark.slow
def test_a_users_model_is_told_what_it_lacks():
    example = Path(__file__).parents[2] / "docs" / "examples"
    text = (example / "small.mod").read_text()
    Path("own.mod").write_text(text.replace("role=", "inflation='dp', gap='x', role="))
    recipe = re.sub(r"floor = .*", "", (example / "small.toml").read_text())
    Path("small.toml").write_text(recipe)
    assert prism("run", "--model", "own.mod", "--quick", "--out", "out").code == 0
    assert "no lower bound applies" in prism("scenario", "--shock", "e_d=-1", "--lower-bound").err
    page = Page(Path("out/briefing.html")).text
    assert "the rate has no lower bound" in page and "reads it as a noisy observation" in page
    assert "Leave out --forecast" in prism("nowcast", "--forecast").err


def test_the_contract(stored):
    found = table("--hold", "fed_funds_rate=3@2019Q3:2020Q2", "--shock", "e_mu=1@2019Q4", "--set", "r_pi=2")
    published = stored.forecast().quarterly
    assert list(found) == ["variable", "quarter", "baseline", "scenario"]
    assert found["variable"].tolist() == published["variable"].tolist()
    assert found["quarter"].tolist() == published["quarter"].astype(str).tolist()
    np.testing.assert_allclose(found["baseline"], published["mean"], atol=1e-10, rtol=0)
    np.testing.assert_allclose(
        found.query("variable == 'fed_funds_rate'")["scenario"][:4], 3, atol=1e-8, rtol=0
    )
    same = Scenario().hold("fed_funds_rate", 3, "+1:+4").shock("e_mu", 1, "+2").set(r_pi=2)
    np.testing.assert_allclose(found["scenario"], answer(stored, same).table()["scenario"])


def test_the_terminal_shows_bands_shocks_notes_and_warnings(stored):
    outcome = prism("scenario", "--shock", "e_zeta=-5", "--show", "output_gap")
    for words in ("baseline", "p84", "central", "2020 Q4/Q4", "Output gap", "-5.00"):
        assert words in outcome.out
    assert "WARNING: The shocks are implausible" in outcome.err
    assert "holds as a surprise" in outcome.err


@pytest.mark.slow
def test_files_and_rules_multiply(stored):
    found = table("markup_shock", "worse_matching", "--rule", "inertial", "--rule", "taylor1993", "--bands")
    assert list(found["name"].unique()) == [
        f"{file}, {rule}"
        for file in ("Markup shock", "Worse job matching")
        for rule in ("Inertial", "Taylor 1993")
    ]
    assert (found["p05"] <= found["p95"]).all()


def test_the_run_can_be_chosen(stored, latest_fit):
    store_run(load_settings().store_url, latest_fit, "later")
    assert table("--model", "prism2")["quarter"][0] == str(latest_fit.data.last_quarter + 1)
    assert table("--run", "stored")["quarter"][0] == "2019Q3"
    assert "no run of gsw" in prism("scenario", "--model", "gsw").err


def test_without_a_run_it_says_how_to_make_one():
    outcome = prism("scenario", "markup_shock")
    assert outcome.code == 1
    assert "no run yet. Make one with `prism run`" in outcome.err
    assert "Did you mean 'recession'" in prism("scenario", "recesion").err
    assert table("--examples")["example"].tolist() == example_names()


@pytest.mark.slow
def test_the_briefing_compares_keeps_text_as_text_and_is_mailed(stored, tmp_path, mailbox, monkeypatch):
    mailbox.use_in_commands(monkeypatch)
    name = "<script>#panic()</script> $x$"
    (tmp_path / "odd.toml").write_text(f"name = '{name}'\n[[shock]]\nname = 'e_zeta'\nsize = -5\n")
    table("odd.toml", "markup_shock", "--out", "out", "--email")
    for text in readable_texts(tmp_path / "out").values():
        for words in (name, "Markup shock", "Baseline", "implausible", "holds as a surprise"):
            assert squeezed(words) in text
    assert "script" not in [tag for tag, _ in Page(tmp_path / "out" / "briefing.html").tags]
    assert [recipient for recipient, _ in mailbox.received] == list(READERS)
    assert "Markup shock" in mailbox.subjects(READERS[0])[0]


@pytest.mark.slow
def test_a_dry_run_sends_nothing_and_a_runs_folder_is_safe(stored, tmp_path, mailbox, monkeypatch):
    mailbox.use_in_commands(monkeypatch)
    table("markup_shock", "--out", "out", "--email", "--dry-run")
    message = message_from_bytes((tmp_path / "out" / "briefing.eml").read_bytes(), policy=policy.default)
    assert [part.get_filename() for part in message.iter_attachments()] == ["briefing.pdf"]
    assert not mailbox.received
    (tmp_path / "out" / "manifest.json").write_text("{}")
    assert "would be overwritten" in prism("scenario", "--out", "out").err


@pytest.mark.slow
def test_the_command_loads_no_heavy_library(stored):
    script = """
        import sys
        from prism.cli.main import app
        from prism.runs import archive

        archive.DRAWS = 2
        app(["scenario", "recession", "--csv"], standalone_mode=False)
        assert not {"scipy.stats", "matplotlib", "arviz_stats", "statsmodels"} & set(sys.modules)
    """
    done = subprocess.run([sys.executable, "-c", dedent(script)], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


# These need `outlook`, and test_drivers.py runs them.
OF_DRIVERS = {
    "oil_shock",
    "tariffs",
    "credit_crunch",
    "fiscal_package",
    "productivity_boom",
    "lower_immigration",
    "unanchored_expectations",
}


@pytest.mark.slow
@pytest.mark.parametrize("origin", ["us_fit", "latest_fit"])
def test_the_examples_do_what_they_say_from_any_origin(request, origin):
    fit = request.getfixturevalue(origin)
    results = {
        name: [answer(fit, each) for each in Scenario.read(name)]
        for name in sorted(set(example_names()) - OF_DRIVERS)
    }
    markup, higher, recession, matching, rules = (
        results.pop(name)
        for name in ("markup_shock", "higher_for_longer", "recession", "worse_matching", "rule_comparison")
    )
    (severe,) = results.pop("severe_recession")
    assert not results
    rise = severe.forecast.table() - severe.baseline.table()
    assert rise["unemployment_rate"].iloc[8] == pytest.approx(5.5)
    assert central(severe)["fed_funds_rate"].min() == pytest.approx(0.125)
    assert effect(markup[0])["core_pce_inflation"].iloc[0] > 0 > effect(markup[0])["real_gdp_growth"].iloc[0]
    assert effect(higher[0])["core_pce_inflation"].iloc[0] < 0
    assert not higher[0].warnings
    assert central(recession[0])["fed_funds_rate"].min() == pytest.approx(0.125)
    assert list(matching[0].shocks) == ["e_m"]
    assert matching[0].shocks["e_m"].sum() < 0
    assert len({round(central(each)["fed_funds_rate"].iloc[0], 6) for each in rules}) == 4


def test_the_notebook(us_fit):
    fit = Fit(us_fit.model, us_fit.data, us_fit.posterior, draws=20)
    with pytest.warns(UserWarning, match="implausible"):
        result = fit.scenario(Scenario("Slump").shock("e_zeta", -5))
    (legend,) = result.plot("fed_funds_rate").legends
    assert {"Slump", "Baseline"} <= {text.get_text() for text in legend.get_texts()}
    assert [each.scenario.name for each in fit.scenarios([Scenario(), Scenario()])] == [
        "Scenario",
        "Scenario (2)",
    ]


@pytest.mark.slow
def test_the_quarterly_briefing_has_the_policy_pages(us_fit):
    content = assemble(us_fit.baseline, run_id="r", issued=date(2019, 8, 1))
    sections = {section.title: section for section in briefing_document(content).sections}
    rows = sections["The economy under other rules"].blocks[2].rows
    fed = ["Taylor 1993", "Balanced approach", "Shortfalls", "First difference"]
    assert [row.cells[0].text for row in rows[1:]] == [*fed, "Inertial", "Optimal policy"]
    titles, prescribed = list(sections), sections["What policy rules prescribe"]
    assert titles.index(prescribed.title) == titles.index("The economy under other rules") - 1
    assert [row.cells[0].text for row in prescribed.blocks[2].rows[1:5]] == fed
    assert "stands in for CBO's" in prescribed.blocks[3].text
    full = answer(us_fit, Scenario().rule("inertial")).forecast
    np.testing.assert_allclose(content.rules.forecasts["inertial"].table(), full.table())
    assert "The output gap was" in sections["Output gap and natural rate of interest"].blocks[0].text


def test_the_pages_are_skipped_for_a_model_without_them():
    text = TEXTBOOK.replace(TAGS, "").replace("output_gap", "x").replace("varobs x", "varobs")
    assert compare_rules(textbook(text).baseline) is None
    assert gap_and_natural_rate(textbook(text).baseline) is None
