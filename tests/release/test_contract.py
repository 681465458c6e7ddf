"""Programs written against a release go on working: today's surface holds all of each release's."""

import doctest
import json
import shutil
from datetime import date
from pathlib import Path

import pandas as pd
import pytest
from matplotlib.figure import Figure

import prism
from tests import commands
from tests.release import usage
from tests.release.pinned import SURFACES, only, slow, unpack

# A valid value for each setting. No command here reaches these addresses.
SETTINGS = {
    "run": {
        **{"model": "prism2", "seed": 2, "sampler": "smc", "effective_draws": 500, "workers": 1},
        **dict.fromkeys(["quick", "scale_pandemic", "stand_ins", "structural"], True),
        **{"cluster": "tcp://example.org:8786", "title": "Outlook"},
        **{"recipe": "prism2", "with_survey": True, "accepted_checks": ["a_check"], "round": "round.toml"},
    },
    "mail": {
        **{"host": "smtp.example.org", "port": 465, "security": "tls", "timeout": 5},
        **dict.fromkeys(["ca_file", "username", "password", "password_file", "sender_name"], "some-text"),
        **{"sender": "a@example.org", "recipients": ["b@example.org"], "operators": ["c@example.org"]},
        **{"reviewers": ["d@example.org"], "oauth": "google", "token_url": "https://example.org/token"},
        **dict.fromkeys(["tenant", "client_id", "client_secret", "client_secret_file"], "some-text"),
        **dict.fromkeys(["refresh_token", "refresh_token_file"], "some-text"),
    },
    "schedule": {
        **{"timezone": "Europe/Stockholm", "ingest_at": "10:15", "every_minutes": 30},
        **{"folder": "incoming", "catch_up_quarters": 2, "approval": True},
    },
    "sources": {
        **dict.fromkeys(["fred_csv_url", "fred_api_url", "spf_url", "frbus_url"], "https://example.org/a"),
        **{"fred_md_url": "https://example.org/b", "proxy": "http://example.org:3128", "fred_api_key": "key"},
        **{"nowcast_series": False, "extra_series": ["M2SL"]},
        **dict.fromkeys(["timeout", "retries", "backoff", "requests_per_minute"], 2),
        **{"routes": ["fred"], "contact": "a@example.org"},
        **{f"{name}_url": "https://example.org/c" for name in ("bea", "bls", "bls_api", "h15")},
        **{f"{name}_url": "https://example.org/d" for name in ("alfred_csv", "realtime")},
        **{f"user_agents.{name}": "agent" for name in ("bea", "bls", "board", "philadelphia", "fred")},
    },
}

# What is changed in the docs' examples, so that they run on this store and in seconds.
SHORTCUTS = {
    "prism.open_store().fit()": "few(prism.open_store().fit())",
    'store.fit("20260430"), store.fit()': 'few(store.fit("20220815")), few(store.fit())',
    "fit = store.fit()": "fit = few(store.fit())",
    'as_of="2026-06-30")': 'as_of="2026-06-30", stand_ins=True)',
    "prism.estimate(model, data, seed=1)": "prism.Fit(model, data, draws=20)",
    '"ctw-baseline"': '"matched.mod"',
    "lags=2)": "lags=2, periods=4, draws=50)",
}
EXAMPLES = [name for name in SURFACES["0.2"]["snippets"] if name.startswith("api.md#")]


def few(fit):
    return prism.Fit(fit.model, fit.data, fit.posterior, draws=20)


def breaks(today, then):
    """Why a call that suited the release's signature might not suit today's."""
    today, then = ([tuple(each.split(" ", 2)) for each in side] for side in (today, then))
    by_name = {name: (place, kind, default) for place, (name, kind, default) in enumerate(today)}
    kinds, known = {kind for _, kind, _ in today}, {name for name, _, _ in then}
    found = [
        f"{n} is new and required" for n, _, default in today if default == "required" and n not in known
    ]
    for place, (name, kind, default) in enumerate(then):
        if kind.startswith("VAR_"):
            found += [] if kind in kinds else [f"*{name} is gone"]
        elif name not in by_name:
            found.append(f"{name} is gone")
        elif kind != "KEYWORD_ONLY" and by_name[name][:2] != (place, kind):
            found.append(f"{name} has moved")
        elif default != "required" and by_name[name][2] not in (default, "optional"):
            found.append(f"{name} has another default")
    return found


@pytest.mark.parametrize(
    ("today", "compatible"),
    [
        (lambda a, b=1, c=2, *, d=None, e=3: 0, True),
        (lambda a=0, b=1, d=None: 0, True),
        (lambda b=1, a=0, *, d=None: 0, False),
        (lambda a, *, b=1, d=None: 0, False),
        (lambda a, b=2, *, d=None: 0, False),
        (lambda a, b, *, d=None: 0, False),
        (lambda a, b=1, *, e=None: 0, False),
        (lambda a, b=1, *, d=None, e: 0, False),
    ],
)
def test_a_broken_signature_is_noticed(today, compatible):
    then = usage.signature(lambda a, b=1, *, d=None: 0)
    assert (not breaks(usage.signature(today), then)) == compatible


def test_every_command_keeps_its_arguments_and_flags(surface):
    today = usage.command_line()
    for command, parameters in surface["commands"].items():
        assert command in today
        for name, then in parameters.items():
            assert name in today[command], f"{command} has lost {name}"
            now = today[command][name]
            assert now["takes"] == then["takes"] or (then["takes"], now["takes"]) == ("one", "several")
            assert now["default"] in (then["default"], None) or then["default"] is None, f"{command} {name}"
        required = {name for name, now in today[command].items() if now["required"]}
        assert required <= {name for name, then in parameters.items() if then["required"]}, command


def assert_columns(surface, command, **runs):
    today = usage.columns_of(command, **runs)
    for name, columns in surface["columns"][command].items():
        assert name in today, f"{command} no longer writes {name}"
        assert today[name][: len(columns)] == columns, f"{command}: {name}"


def table_cases():
    """Slow are the long commands, and those that an earlier release's store answers already."""
    long, seen = ("backtest", "compare", "model check", "runs revise", "scenario"), set()
    for release, surface in SURFACES.items():
        for command in (each for each in surface["columns"] if each not in usage.OWN_MODEL):
            yield (
                slow(release, command) if command in seen or command.startswith(long) else (release, command)
            )
            seen.add(command)


@pytest.mark.parametrize(("release", "command"), list(table_cases()))
def test_a_command_keeps_its_columns_and_files(command, surface, released, inputs, answers):
    assert_columns(surface, command, **answers["runs"])


@only("0.1", slow("0.2"))
def test_a_model_and_recipe_of_the_release_still_run(surface, inputs):
    for command in usage.OWN_MODEL:
        assert_columns(surface, command)


def test_commands_without_a_table_still_answer(released, inputs, mailbox, monkeypatch):
    assert usage.output_of("--version") == f"prism {prism.__version__}\n"
    assert "varobs" in usage.output_of("model show prism2")
    assert float(usage.output_of("model loglik small.mod --data observables.csv")) < 0
    examples = usage.output_of("scenario --examples")
    for name in ("markup_shock", "higher_for_longer", "recession", "worse_matching", "rule_comparison"):
        assert name in examples and prism.Scenario.read(name)
    mailbox.use_in_commands(monkeypatch)
    usage.output_of("mail test --to ann@example.org")
    assert len(mailbox.to("ann@example.org")) == 1
    usage.output_of("data reject HOUST")
    assert "HOUST" not in usage.output_of("data held --csv")
    usage.output_of("data withdraw GDP 2022-10-31")
    assert "2022-07-01" not in usage.output_of("data series GDP --csv")


def test_every_setting_is_read_from_the_file_and_the_environment(surface, monkeypatch):
    settings = {
        name: {key: SETTINGS[name][key] for key in keys} for name, keys in surface["settings"].items()
    }
    monkeypatch.delenv("PRISM_HOME")
    lines = ['home = "elsewhere"', 'database_url = "sqlite:///named.db"']
    lines += [f"{name}.{key} = {json.dumps(v)}" for name, keys in settings.items() for key, v in keys.items()]
    Path("prism.toml").write_text("\n".join(lines))
    usage.output_of("runs list")
    assert Path("named.db").exists()

    Path("prism.toml").write_text("\n".join(lines[:2]))
    for name, keys in settings.items():
        for key, value in keys.items():
            text = ",".join(value) if isinstance(value, list) else str(value)
            monkeypatch.setenv(f"PRISM_{name}__{key}".replace(".", "__").upper(), text)
    usage.output_of("runs list")
    monkeypatch.setenv("PRISM_RUN__MISSPELT", "1")  # so the keys above were known, and not passed over
    assert "misspelt" in commands.prism("runs", "list").err


def test_every_import_keeps_its_signature(release, surface):
    today = usage.importable(release)
    assert surface["imports"].keys() <= today.keys()
    found = {name: breaks(today[name], then) for name, then in surface["imports"].items() if then is not None}
    assert not {name: reasons for name, reasons in found.items() if reasons}
    with pytest.raises(prism.PrismError):
        prism.load_model("no-such-model")


def test_every_result_keeps_its_attributes_and_columns(release, surface, released, inputs, answers):
    store, found = prism.open_store(), []
    results = usage.results(release, store, store.fit(answers["runs"]["old"]), inputs)
    for call, then in surface["results"].items():
        today = usage.shape(results[call])
        if isinstance(then, list):
            found += [] if today[: len(then)] == then else [f"{call} has the columns {today}"]
            continue
        for name, signature in then.items():
            if name not in today:
                found.append(f"{call}.{name} is gone")
            elif signature is not None:
                now = usage.signature(getattr(results[call], name))
                found += [f"{call}.{name}: {reason}" for reason in breaks(now, signature)]
    assert not found

    fit = results["estimate()"]
    assert isinstance(fit, prism.Fit) and isinstance(results["store.fit()"], prism.Fit)
    figures = fit.plot_responses(["e_r"], ["dy"]), fit.plot_posterior(["kappa"]), fit.plot_trace(["kappa"])
    assert all(isinstance(figure, Figure) for figure in (*figures, results["fit.forecast()"].plot("x")))


def run_snippets(page, release="0.1", **names):
    names |= {"prism": prism, "few": few}
    for snippet in SURFACES[release]["snippets"][page]:
        for long, quick in SHORTCUTS.items():
            snippet = snippet.replace(long, quick)
        exec("from __future__ import annotations\n" + snippet, names)
    return names


def test_each_page_with_python_has_a_test_below():
    pages = {"briefing", "changes", "forecasts", "irf-matching", "nowcast", "scenarios"}
    assert set(SURFACES["0.1"]["snippets"]) == {f"{page}.md" for page in pages}
    assert set(SURFACES["0.2"]["snippets"]) == {"README.md", *EXAMPLES}


@only("0.1")
def test_the_python_of_forecasts(released):
    assert run_snippets("forecasts.md")["fit"].forecast(quarters=12).table().index[-1] == pd.Period("2025Q3")


@pytest.mark.filterwarnings("ignore::UserWarning")
@only("0.1")
def test_the_python_of_scenarios(released):
    names = run_snippets("scenarios.md")
    assert names["result"].shocks["e_mu"].iloc[0] == pytest.approx(2) and len(names["others"]) == 3
    assert all(Path("rules", name).is_file() for name in ("briefing.html", "briefing.pdf", "scenario.csv"))


@only("0.1")
def test_the_python_of_changes(released):
    names = run_snippets("changes.md", fit=few(prism.open_store().fit()))
    assert {"revisions", "new_data", "reestimation"} <= set(names["changes"].table("core_pce_inflation"))
    assert {"actual", "counterfactual"} <= set(names["past"].table("core_pce_inflation"))


@only("0.1")
def test_the_python_of_the_nowcast(released):
    names = run_snippets("nowcast.md")
    fit, observations = names["fit"], names["now"].observations
    given, alone = names["ConditionedFit"](fit, observations).forecast().table(), fit.forecast().table()
    assert list(given) == list(alone) and given.index[0] == alone.index[0] and not given.equals(alone)


@only("0.1")
def test_the_python_of_matching(inputs):
    frame = pd.read_csv("var.csv", index_col="quarter")
    match = run_snippets("irf-matching.md", frame=frame.set_axis(pd.PeriodIndex(frame.index, freq="Q")))[
        "match"
    ]
    assert "kappa" in match.summary.index and len(match.responses)


@only("0.1")
def test_the_python_of_the_briefing(released):
    fit = few(prism.open_store().fit())
    densities = [
        {"parameter": name, "value": value, "density": 1.0}
        for name, draws in fit.posterior.draws.items()
        for value in (draws.min(), draws.max())
    ]
    content = usage.imported("prism.reports.briefing.BriefingContent")(
        *("Outlook", fit.model.title, date(2022, 10, 31), "unstored", fit.data, fit.posterior),
        *(pd.DataFrame(densities), fit.forecast(), fit.decomposition(), fit.responses()),
        shock_labels={shock: fit.model.label(shock) for shock in fit.model.shocks},
    )
    run_snippets("briefing.md", content=content, earlier=content.forecast)
    assert Path("trace.png").is_file()


@only(slow("0.2"))
def test_the_python_of_the_readme(release, released):
    names = run_snippets("README.md", release)
    assert names["pause"].name == "Pause" and Path("briefing/briefing.pdf").is_file()


@pytest.fixture(scope="module")
def prepared(tmp_path_factory):
    """What the reference's examples assume: the small model, and a store whose last two runs are of it."""
    folder = unpack("0.2", tmp_path_factory.mktemp("examples"))
    (folder / "home").mkdir()
    (folder / "prism.db").rename(folder / "home" / "prism.db")
    (folder / "backup.db").unlink()
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PRISM_HOME", str(folder / "home"))
        with prism.open_store() as store:
            store.data.decide("HOUST", accept=False)
            for mail in set(store.mail.list().query("status == 'waiting'")["mail"]):
                store.mail.cancel(mail)
            for end in ("2022Q2", None):
                store.run(model=folder / "small.mod", quick=True, end=end, workers=1)
            model = prism.load_model(folder / "small.mod")
            data = prism.sample_data(model)
            fit = prism.Fit(model, data, store.fit().posterior, 50)
    return folder, {"prism": prism, "pd": pd, "model": model, "data": data, "fit": fit}


class Claims(doctest.OutputChecker):
    """Only what an example says is true must be so. Columns may be added, and messages reworded."""

    def check_output(self, want, got, optionflags):
        return want != "True\n" or got == want


@pytest.mark.slow
@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_of_the_reference_runs(name, prepared, tmp_path, request, monkeypatch):
    shutil.copytree(prepared[0], tmp_path, dirs_exist_ok=True)
    monkeypatch.setenv("PRISM_RUN__MODEL", "small.mod")
    monkeypatch.setenv("PRISM_RUN__WORKERS", "1")
    if name.startswith(("api.md#store.mail", "api.md#store.runs", "api.md#store.schedule")):
        request.getfixturevalue("mailbox").use_in_commands(monkeypatch)
    with prism.open_store() as store:
        text, names = "".join(SURFACES["0.2"]["snippets"][name]), prepared[1] | {"store": store}
        examples = doctest.DocTestParser().get_doctest(text, names, name, None, 0)
        assert doctest.DocTestRunner(Claims()).run(examples).failed == 0
