"""A desk's own variables, and its judgement."""

import io
import shutil

import numpy as np
import pandas as pd
import pytest

from prism.errors import DataError, ScenarioError
from prism.forecasts.equation_terms import by_equation
from prism.forecasts.trends_and_gaps import trends_and_gaps
from prism.ingestion.view import View
from prism.rounds.dating import date_round
from prism.rounds.files import parse_round
from prism.rounds.judging import apply_round
from tests.commands import prism
from tests.projection.economies import CASES, EXAMPLE, REPORT, fit_of, level_data, past, text_of
from tests.runs.test_signals import page, succeeds
from tests.smtp_server import READERS


@pytest.fixture(scope="module")
def fit():
    return fit_of(text_of("qpm_levels.mod") + REPORT, level_data())


def judged(fit, *entries):
    text = "".join(
        f'[[{kind}]]\nvariable = "{name}"\nreason = "Test."\n{rest}\n' for kind, name, rest in entries
    )
    applied = apply_round(date_round(parse_round(text, CASES), fit.model, fit.data, View()), fit.baseline)
    return fit.with_judgement(applied.baseline.judgement), " ".join(applied.notes)


def test_the_report_has_its_order_its_roles_and_the_models_own_target(fit):
    first = fit.reported[: fit.data.headline]
    assert [(v.name, v.role) for v in first[:3]] == [
        ("L_GDP_GAP", None),
        ("D4L_CPI", "inflation"),
        ("RS", "policy_rate"),
    ]
    assert fit.data.standards.inflation_target == 4 and "D4L_CPI > 5" in set(fit.risks()["event"])
    np.testing.assert_allclose(first[1].history.iloc[4:], level_data()["L_CPI"].diff(4).dropna(), atol=1e-8)


@pytest.mark.parametrize(
    "line, said",
    [
        ("L_GDP_GAPP", "Did you mean"),
        ("RS(rol=x)", "role"),
        ("RS(role=boss)", "policy_rate"),
        ("RS(", "cannot be read"),
        ("RS(role=output) G(role=output)", "two variables"),
    ],
)
def test_a_bad_report_says_what_is_wrong(line, said):
    with pytest.raises(DataError, match=said):
        fit_of(f"{text_of('qpm_levels.mod')}\n// prism: report = {line}", level_data())


@pytest.mark.parametrize("kind", ["tune", "hold"])
def test_a_tune_is_one_more_observation(fit, kind):
    tuned, notes = judged(fit, (kind, "L_GDP_GAP", 'value = -1\nat = "2023Q3"'))
    data = level_data().assign(L_GDP_GAP=pd.Series({pd.Period("2023Q3"): -1.0}))
    seen = fit_of(text_of("qpm_levels.mod").replace("varobs", "varobs L_GDP_GAP") + REPORT, data)
    assert "lapsed" not in notes and tuned.reported[0].history["2023Q3"] == pytest.approx(-1)
    names = ["L_GDP_GAP", "G", "D4L_CPI", "RS"]
    np.testing.assert_allclose(past(tuned, names), past(seen, names), atol=1e-7)
    np.testing.assert_allclose(*(each.forecast(8, names).table() for each in (tuned, seen)), atol=1e-7)
    assert tuned.unjudged.forecast().table().equals(fit.forecast().table())
    assert tuned.decomposition().table("L_GDP_GAP").at["2023Q3", "total"] == pytest.approx(-1)


def test_a_tune_with_noise_is_an_observation_with_that_error(fit):
    tuned, _ = judged(fit, ("tune", "L_GDP_GAP", 'value = -1\nat = "2023Q3"\nnoise = 0.5'))
    data = level_data().assign(L_GDP_GAP=pd.Series({pd.Period("2023Q3"): -1.0}))
    text = (
        text_of("qpm_levels.mod").replace("varobs", "varobs L_GDP_GAP")
        + "shocks; var L_GDP_GAP; stderr 0.5; end;"
    )
    np.testing.assert_allclose(past(tuned, ["L_GDP_GAP"]), past(fit_of(text, data), ["L_GDP_GAP"]), atol=1e-7)


def test_a_tune_of_what_the_data_settle_is_skipped_and_one_before_them_refused(fit):
    same, notes = judged(fit, ("tune", "D4L_CPI", 'value = 9\nat = "2023Q3"'))
    assert "settle D4L_CPI in 2023Q3" in notes and same.judgement is None
    with pytest.raises(ScenarioError, match="The sample starts in 2011Q4"):
        judged(fit, ("tune", "L_GDP_GAP", 'value = 0\nat = "1999Q1"'))


@pytest.mark.parametrize("name, share", [("DLA_CPI", 1), ("DLA_CORE", 0.65)])
def test_an_add_factor_passes_through_identities_and_nothing_responds(fit, name, share):
    names = ["DLA_CPI", "D4L_CPI", "L_CPI", "RS", "L_GDP_GAP"]
    added, _ = judged(fit, ("add", name, 'value = 2\nat = "+2"'))
    change = added.forecast(24, names).table() - fit.forecast(24, names).table()
    expected = np.zeros(change.shape)
    expected[1, 0], expected[1:5, 1], expected[1:, 2] = 2, 0.5, 0.5
    np.testing.assert_allclose(change, share * expected, atol=1e-9)


def test_each_entry_has_its_own_line_in_a_comparison(fit):
    from prism import compare

    entries = [
        ("tune", "L_GDP_GAP", 'value = -1\nat = "2023Q3"'),
        ("hold", "Y_RW", 'value = -2\nat = "+1:+2"\nby = "e_yrw"'),
        ("add", "DLA_CPI", 'value = 2\nat = "+2"'),
    ]
    steps = [fit, *(judged(fit, *entries[:count])[0] for count in (1, 2, 3))]
    table = compare(fit, steps[-1]).table("D4L_CPI", "entry")
    assert list(table) == [
        "Tune: L_GDP_GAP, 2023Q3",
        "Assumption: Y_RW, 2024Q1-2024Q2",
        "Add-factor: DLA_CPI, 2024Q2",
        "total",
    ]
    means = np.array([each.forecast().table()["D4L_CPI"] for each in steps])
    np.testing.assert_allclose(table.iloc[:, :3].T, np.diff(means, axis=0), atol=1e-8)


def test_inflation_is_the_sum_of_its_phillips_curves_terms(fit):
    held, _ = judged(fit, ("hold", "Y_RW", 'value = -2\nat = "+1:+2"\nby = "e_yrw"'))
    curve = next(each for each in by_equation(held.baseline) if each.name == "Phillips")
    terms, known = curve.terms.table("DLA_CORE"), past(held, ["DLA_CORE", "L_GDP_GAP"])
    assert set(terms) == {"DLA_CORE(-1)", "DLA_CPI(+1)", "L_GDP_GAP", "L_Z_GAP", "e_core", "trend", "total"}
    np.testing.assert_allclose(terms.drop(columns="total").sum(axis=1), terms["total"], atol=1e-7)
    last = known.index[-1]
    assert terms.at[last, "L_GDP_GAP"] == pytest.approx(0.15 * 0.7 * known.at[last, "L_GDP_GAP"])
    assert terms.at[last, "DLA_CPI(+1)"] == pytest.approx(
        0.5 * (fit.forecast().table()["DLA_CPI"].iloc[0] - 4)
    )


def test_the_trends_and_gaps_are_found(fit):
    found = trends_and_gaps(fit.baseline)
    assert found.actual == {"L_GDP_BAR": "L_GDP", "L_Z_BAR": "L_Z"}
    assert {"L_GDP_GAP", "G", "RR_BAR", "L_Z_GAP"} < set(found.shown) and "RS" not in found.shown


def test_the_example_goes_from_files_to_a_mailed_briefing(tmp_path, mailbox, monkeypatch):
    mailbox.use_in_commands(monkeypatch)
    shutil.copytree(EXAMPLE, tmp_path, dirs_exist_ok=True)
    succeeds("run", "--model", "economy.model", "--round", "round.toml", "--out", "out", "--email")
    forecast = pd.read_csv("out/forecast.csv", index_col=["variable", "quarter"])
    assert list(forecast.index.unique("variable")) == [
        "DLA_GDP",
        "D4L_CPI",
        "L_GDP_GAP",
        "RS",
        "DLA_CPI",
        "DLA_S",
    ]
    prices = np.log(pd.read_csv("simulated.csv")["consumer_prices"]).diff(4).iloc[-1]
    assert forecast.loc["D4L_CPI", "2026Q2"].to_numpy(float) == pytest.approx(100 * prices, abs=1e-6)
    text = page(tmp_path / "out")
    assert all(
        words in text
        for words in ("Trends and gaps", "Phillips curve", "leave out uncertainty about parameters")
    )
    assert not any(words in text for words in ("BEA", "FRED", "Federal", "CBO", "2% objective", "2022-10-31"))
    (message,) = mailbox.to(READERS[0])
    assert (
        "simulated data" in message["Subject"]
        and "spare capacity" in message.get_body(["plain"]).get_content()
    )
    assert "data 0, draws 0, forecast 0" in succeeds("runs", "reproduce").out
    table = pd.read_csv(io.StringIO(prism("scenario", "--hold", "RS=baseline+1@+2:+5", "--csv").out))
    gap = table.query("variable == 'L_GDP_GAP'")
    assert -1 < (gap["scenario"] - gap["baseline"]).min() < -0.1


@pytest.mark.slow
def test_two_guatemalan_rounds_and_their_comparison(abroad, tmp_path):
    (tmp_path / "qpm.mod").write_text(text_of("qpm.mod") + REPORT)
    (tmp_path / "round.toml").write_text(
        '[[tune]]\nvariable = "L_GDP_GAP"\nvalue = -1\nat = "2023Q3"\nreason = "Test."'
    )
    run = "run", "--model", "qpm.mod", "--recipe", CASES / "qpm.toml"
    for month, more in (("02", ()), ("05", ("--round", "round.toml"))):
        succeeds(
            "ingest",
            "--from",
            abroad / "guatemala" / f"2024-{month}-adjusted",
            "--vintage",
            f"2024-{month}-28",
        )
        succeeds(*run, "--as-of", f"2024-{month}-28", "--out", month, *more)
    changes = pd.read_csv(io.StringIO(succeeds("compare", "--csv").out)).query("variable == 'D4L_CPI'")
    wide = changes.query("split in ['forecast', 'cause']").pivot(
        index="quarter", columns="component", values="value"
    )
    np.testing.assert_allclose(wide.drop(columns="new").sum(axis=1), wide["new"], atol=1e-8)
    assert wide["new"].between(0, 8).all() and wide["reestimation"].abs().max() < 1e-8
    assert "outside_model" not in wide and "Tune: L_GDP_GAP, 2023Q3" in set(changes["component"])
