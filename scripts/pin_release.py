"""Makes the fixtures in tests/release/VERSION with a release's own code, from its packaged sample.

    git clone . ../release && git -C ../release checkout ade1e8c
    python scripts/pin_release.py ../release

Release 0.1 is commit 7340546, and 0.2 is ade1e8c.
It takes a few minutes. With --answers it keeps the committed store, and records only what the release
answers to tests/release/usage.py. The store's first vintage is the sample cut short, not a real one.
"""

import argparse
import getpass
import importlib
import json
import os
import re
import shutil
import socket
import sqlite3
import sys
import tarfile
import tempfile
from collections.abc import Iterable
from contextlib import chdir, closing
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

ROOT = Path(__file__).resolve().parent.parent
AUGUST, OCTOBER = datetime(2022, 8, 15, 15, tzinfo=UTC), datetime(2022, 10, 31, 15, tzinfo=UTC)
MATCHES = "// prism: match policy = -e_r\n// prism: match output = x\n// prism: match inflation = 4*dp\n"
COMMANDS = """
shock_decomposition(parameter_set=calibration) dy;
conditional_forecast_paths; var rate; periods 1:2; values 1.5; end;
conditional_forecast(parameter_set=calibration, controlled_varexo=(e_r));
"""
# Versions 2 and 3 of the run. The views are invented.
ROUNDS = {
    "slump": """
commentary = "A slump takes the funds rate **close to its floor**."
risks = ["fed_funds_rate < 0.5 @ +4:+8"]
credibility = 0.5
shock = [{ name = "e_risk", size = [2, 1], at = "+1:+2", reason = "Credit tightens." }]
guidance = [{ value = [2.5, 1.5, 0.75, 0.4, 0.4], at = "+2:+6", reason = "Cuts are announced." }]
add = [{ variable = "unemployment_rate", value = 0.2, at = "+2:+3", reason = "Lay-offs." }]
""",
    "firm": """
commentary = "Policy stays *firm* while inflation falls."
risks = ["core_pce_inflation > 3 @ year+1", "real_gdp_growth < 0 @ +1:+4"]
nowcast = [{ variable = "core_pce_inflation", value = "baseline-0.3", at = "+1", reason = "Rents slow." }]
hold = [
    { variable = "fed_funds_rate", value = [3.7, 4.4, 4.6, 4.6], at = "+1:+4", reason = "Our path." },
    { variable = "core_pce_inflation", value = 2.6, at = "year+2", noise = 0.25, reason = "Our view." },
]
add = [{ variable = "real_gdp_growth", value = [-0.5, 0.5], at = "+1:+2", reason = "A strike." }]

[[scenario]]
name = "Higher for longer"
reason = "Inflation proves sticky."
hold = [{ variable = "fed_funds_rate", value = "baseline+0.5", at = "+5:+8" }]
""",
}


def version() -> str:
    """That of the release, without its last number."""
    return importlib.import_module("prism").__version__.rpartition(".")[0]


def fixtures() -> Path:
    return ROOT / "tests" / "release" / version()


def make_revisions(engine: Any, settings: Any) -> None:
    """A version of the latest run for each round. Only the last is mailed, as each mail takes a megabyte."""
    from prism import open_store
    from prism.runs.revising import revise

    for name, text in ROUNDS.items():
        (path := Path(f"{name}.toml")).write_text(text)
        revise(engine, settings, "latest", path, None, name == "firm", OCTOBER)
    with open_store() as store:
        assert store.runs.find().status == "draft"
        plan = store.fit("latest@2").judgement.plan
    assert plan.published_bound > 0 and any(plan.floor_shifts), "The slump must move the bound."


def make_store(release: Path) -> None:
    """A scheduled run whose mail reached one reader of two, a held vintage, and a backup.

    In 0.1 a second run updates the first. Since 0.2 the run is a draft with revisions, mailed to reviewers.
    """
    from prism import open_store, pipeline
    from prism.ingestion.fetch import FetchReport
    from prism.runs import delivery, history
    from prism.runs.request import RunRequest
    from prism.scheduler.tick import tick
    from prism.settings import RunSettings, Settings
    from tests.release.usage import output_of
    from tests.smtp_server import READERS, smtp_server

    def ingest(now: datetime, quarterly: str, monthly: str) -> None:
        for name, last in (("quarterly", quarterly), ("monthly", monthly), ("indicators", monthly)):
            table = pd.read_csv(release / f"prism/ingestion/sample/{name}.csv", dtype=str)
            table[table["date"] <= last].to_csv(f"{name}.csv", index=False)
            output_of(f"ingest --from {name}.csv --vintage {now.date()}")

    with smtp_server(Path()) as mailbox:
        mailbox.refuse[READERS[1]] = "451 Try again later"
        run, mail, schedule = {"quick": True, "stand_ins": True}, {"recipients": READERS[:2]}, {}
        if version() != "0.1":
            run["accepted_checks"] = ["unemployment_offsetting"]  # which a quick run can fail
            mail["reviewers"], schedule["approval"] = READERS[:2], True
        settings = Settings(
            home=Path("home"),  # relative, because alerts name a run's folder
            run=RunSettings(**run, workers=1),
            mail=mailbox.settings.model_copy(update=mail),
            schedule=schedule,
        )

        def make_pass(now: datetime, **changes: Any) -> None:
            tick(settings.model_copy(update=changes), lambda: now, lambda *_: FetchReport([]))

        ingest(AUGUST, "2022-04-01", "2022-07-01")
        engine = open_store().engine
        if version() == "0.1":
            make_pass(AUGUST)
            if (first := history.find_run(engine, None)).status == "held":
                delivery.release(engine, first, settings.mail, AUGUST, email=True)
            ingest(OCTOBER, "2022-07-01", "2022-09-01")
            note = "Made from the packaged sample."
            pipeline.run(
                engine, settings, RunRequest.of(settings, end="2022Q3", update=True, note=note), OCTOBER
            )
        else:
            ingest(OCTOBER, "2022-07-01", "2022-09-01")
            make_pass(OCTOBER, mail=settings.mail.model_copy(update={"recipients": ()}))
            make_revisions(engine, settings)
        # Housing starts in the wrong units, so that a vintage is held back.
        (pd.read_csv("indicators.csv", index_col="date")["HOUST"] * 1000).to_csv("starts.csv")
        output_of("ingest --from starts.csv --vintage 2022-11-01")
        make_pass(OCTOBER.replace(month=11, day=1))
    output_of("backup kept/backup.db")
    engine.dispose()
    with closing(sqlite3.connect("home/prism.db")) as plain:
        plain.execute("VACUUM INTO 'kept/prism.db'")  # free pages could hold anything


def make_inputs(release: Path) -> None:
    """The docs' example, its observables from the sample, and simulated noise for the VAR."""
    module = "prism.ingestion.handbook" if version() == "0.1" else "prism.estimation.matching.responses"
    columns = importlib.import_module(module).COLUMNS

    for name in ("small.mod", "small.toml"):
        shutil.copyfile(release / "docs/examples" / name, f"kept/{name}")
    Path("kept/matched.mod").write_text(MATCHES + Path("kept/small.mod").read_text())
    if version() != "0.1":
        shutil.copy(release / "docs/examples/round.toml", "kept")
        Path("kept/commands.mod").write_text(Path("kept/small.mod").read_text() + COMMANDS)
        for name in ("foresight_floor", "occbin_floor", "osr_linear"):
            shutil.copy(release / f"tests/models/policy/{name}.mod", "kept")
    quarterly, monthly = (
        pd.read_csv(release / f"prism/ingestion/sample/{name}.csv", index_col=0, parse_dates=True)
        for name in ("quarterly", "monthly")
    )
    series = pd.concat([quarterly, monthly.resample("QS").mean()], axis=1).to_period("Q")
    growth = 100 * np.log(series[["GDPC1", "PCEPILFE"]]).diff()
    observables = growth.set_axis(["dy", "dp"], axis=1).assign(rate=series["FEDFUNDS"] / 4)
    observables.loc["2005Q1":].to_csv("kept/observables.csv", index_label="quarter", float_format="%.4f")
    noise = np.random.default_rng(0).normal(size=(120, len(columns))).round(3)
    quarters = pd.period_range("1979Q1", periods=120, freq="Q", name="quarter")
    pd.DataFrame(noise, quarters, columns).to_csv("kept/var.csv")


def fresh_home(store: bool = True) -> None:
    home = os.environ["PRISM_HOME"] = tempfile.mkdtemp(dir=Path.cwd())
    if store:
        shutil.copy("kept/prism.db", home)


def record_answers() -> dict[str, Any]:
    import prism
    from tests.release import usage

    fresh_home()
    new, *older = (line.split(",")[0] for line in usage.output_of("runs list --csv").splitlines()[1:])
    runs, store = {"old": older[0] if older else f"{new}@1", "new": new}, prism.open_store()
    asked = (*usage.READINGS, usage.NOWCAST, usage.COMPARISONS[version()], usage.SCENARIO)
    answers = {"runs": runs, "printed": {command: usage.output_of(command, **runs) for command in asked}}
    for age, run in runs.items():
        fit = store.fit(run)
        assert fit is not fit.unadjusted, "Both runs must publish the production forecast."
        usage.output_of(f"runs export {run} --out {age}")
        answers[age] = {
            "files": usage.checksums(age),
            "data": usage.contents(fit.data),
            "posterior": usage.contents(fit.posterior),
            "totals": fit.decomposition().table("unemployment_rate")["total"].rename(str).to_dict(),
            "shocks": fit.smoothed_shocks().tail(8).to_numpy().tolist(),
        }
    return answers


def record_versions(runs: dict[str, str]) -> dict[str, Any]:
    """What each version of each run published and answers, by names such as new@2."""
    import prism
    from tests.release import usage

    fresh_home()
    store, found = prism.open_store(), {}
    names = ["old@1", "new@1"] if version() == "0.1" else [f"new@{n + 1}" for n in range(1 + len(ROUNDS))]
    for name in names:
        named = runs[name[:3]] + name[3:]
        run = runs[name[:3]] if version() == "0.1" else named  # 0.1 had no versions
        fit = store.fit(run)
        asked = {} if name == usage.NEAR_THE_BOUND else usage.SCENARIOS
        usage.output_of(f"runs export {run} --out {name}")
        found[name] = {
            "run": named,
            "stored": usage.output_of(f"runs show {run} --csv"),
            "files": usage.checksums(name),
            "totals": usage.totals(fit),
            "scenarios": {key: usage.answer(fit, made()).to_csv(index=False) for key, made in asked.items()},
        }
        if version() != "0.1":
            found[name] |= {"forecasts": usage.forecasts(fit), "risks": usage.risks(fit)}
    return found


def record_snippets(release: Path) -> dict[str, list[str]]:
    """The manual's Python by page, and the examples of its reference by heading."""
    paths = [*sorted(release.glob("docs/**/*.md")), *[release / "README.md"] * (version() != "0.1")]
    found = {path.name: re.findall(r"```python\n(.*?)```", path.read_text(), re.DOTALL) for path in paths}
    if (reference := release / "docs/reference/api.md").exists():
        for section in re.split(r"^#+ ", reference.read_text(), flags=re.MULTILINE):
            heading = section.partition("\n")[0].strip("`")
            blocks = re.findall(r"```pycon\n(.*?)```", section, re.DOTALL)
            found[f"api.md#{heading}"] = [block for block in blocks if "+SKIP" not in block]
    return {name: blocks for name, blocks in found.items() if blocks}


def setting_names(section: Any) -> list[str]:
    """Those of a table within it are dotted."""
    names = []
    for name, field in getattr(section, "model_fields", {}).items():
        names += [f"{name}.{below}" for below in setting_names(field.annotation)] or [name]
    return names


def record_surface(release: Path, runs: dict[str, str]) -> dict[str, Any]:
    import prism
    from prism.settings import Settings
    from tests.release import usage

    shutil.copytree("kept", ".", dirs_exist_ok=True)
    columns = {}
    for command in usage.TABLES + (() if version() == "0.1" else usage.TABLES_SINCE_0_2):
        fresh_home()
        columns[command] = usage.columns_of(command, **runs)
    fresh_home(store=False)
    columns |= {command: usage.columns_of(command) for command in usage.OWN_MODEL}
    fresh_home()
    store = prism.open_store()
    results = usage.results(version(), store, store.fit(runs["old"]), Path("kept"))
    return {
        "commands": usage.command_line(),
        "columns": columns,
        "settings": {name: setting_names(field.annotation) for name, field in Settings.model_fields.items()},
        "imports": usage.importable(version()),
        "results": {call: usage.shape(result) for call, result in results.items()},
        "snippets": record_snippets(release),
    }


def check_anonymous(release: Path) -> None:
    places = (release, ROOT, Path.cwd(), Path(sys.prefix), Path.home() / "_")
    private = [str(place).removesuffix("_") for place in places] + ["127.0.0.1", f"{getpass.getuser()}@"]
    private += [name for name in [socket.gethostname()] if len(name) > 5]  # a short one occurs by chance
    for path in Path("kept").iterdir():
        if found := [text for text in private if text.encode() in path.read_bytes()]:
            sys.exit(f"{path.name} names this machine: {found}")


def pack(name: str, paths: Iterable[Path]) -> None:
    def anonymous(member: tarfile.TarInfo) -> tarfile.TarInfo:
        return member.replace(uid=0, gid=0, uname="", gname="", mtime=int(OCTOBER.timestamp()), deep=False)

    with tarfile.open(fixtures() / name, "w:xz", preset=9) as archive:
        for path in sorted(paths):
            archive.add(path, path.name, filter=anonymous)


def write_surface(surface: dict[str, Any]) -> None:
    """One line for each command, import or result."""
    parts = [
        f"{json.dumps(part)}: {{\n"
        + ",\n".join(f"  {json.dumps(k)}: {json.dumps(v)}" for k, v in items.items())
        for part, items in surface.items()
    ]
    (fixtures() / "surface.json").write_text("{\n" + "\n},\n".join(parts) + "\n}\n}\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("release", type=Path, help="a checkout of the release")
    parser.add_argument("--answers", action="store_true", help="keep the committed store")
    arguments = parser.parse_args()
    release = arguments.release.resolve()

    # `prism` comes from the release, and `tests` from here.
    sys.path.insert(0, str(release))
    assert Path(importlib.import_module("prism").__path__[0]) == release / "prism"
    sys.path[0] = str(ROOT)
    for name in [name for name in os.environ if name.startswith("PRISM_")]:
        del os.environ[name]
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        os.environ["PRISM_HOME"] = "home"
        if arguments.answers:
            shutil.unpack_archive(fixtures() / "store.tar.xz", "kept", filter="data")
        else:
            make_store(release)
        make_inputs(release)
        answers = record_answers()
        Path("kept/answers.json").write_text(json.dumps(answers))
        (versions := Path("kept/versions.json")).write_text(json.dumps(record_versions(answers["runs"])))
        check_anonymous(release)
        fixtures().mkdir(exist_ok=True)
        pack("store.tar.xz", set(Path("kept").iterdir()) - {versions})
        pack("versions.tar.xz", [versions])
        write_surface(record_surface(release, answers["runs"]))


if __name__ == "__main__":
    main()
