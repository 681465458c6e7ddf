"""What a user of a release does. scripts/pin_release.py records the answers, and the tests ask again."""

import csv
import hashlib
import inspect
import shlex
import warnings
from dataclasses import fields, is_dataclass
from functools import cached_property
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd
import typer

import prism
from prism.cli.main import app
from tests import commands

# {old} and {new} are two runs in 0.1, and since 0.2 the first and the last version of one.
# Answers that are pinned whole. None of them simulates paths at the lower bound.
READINGS = (
    "runs list --csv",
    "runs show {old} --csv",
    "runs show {new} --csv",
    "runs show {old} --manifest",
    "runs show {new} --manifest",
    "nowcast --history --csv",
    "data list --csv",
    "data series GDP --csv",
    "data series GDP --as-of 2022-09-01 --csv",
    "data series UNRATE --as-of 2022-09-01 --csv",
    "data vintages GDP --csv",
    "data held --csv",
    "data observables --stand-ins --as-of 2022-09-01 --csv",
    "mail list --csv",
)
NOWCAST = "nowcast --as-of 2022-11-15 --csv"
COMPARISONS = {"0.1": "compare --csv", "0.2": "compare {old} {new} --csv"}
SCENARIO = "scenario --shock e_mu=2@+1 --hold fed_funds_rate=last@+1:+2 --no-lower-bound --bands --csv"

NEAR_THE_BOUND = "new@2"  # the version whose judgement takes the rate there
# These are asked of every other version.
SCENARIOS = {
    "shock": lambda: prism.Scenario().shock("e_mu", 1, at="+2"),
    "hold": lambda: prism.Scenario().hold("fed_funds_rate", "baseline+0.25", at="+2:+4"),
    "unbounded": lambda: prism.Scenario(lower_bound=False).shock("e_mu", 2, at="+2"),
}
EVENTS = ("fed_funds_rate < 1 @ +2:+8", "core_pce_inflation > 3 @ year+1")

# Answers whose columns are pinned, with those of the files that they write to `out`.
TABLES = (
    "ingest --from observables.csv --vintage 2022-11-20 --series DY --csv",
    "data sources --csv",
    "data observables --model small.mod --data observables.csv --csv",
    "model list --csv",
    "model steady prism2 --csv",
    "model parameters small.mod --set kappa=0.03 --csv",
    "model irf small.mod --shock e_r --periods 4 --order 2 --csv",
    "model moments small.mod --hp 1600 --lags 2 --csv",
    "model moments small.mod --correlations --csv",
    "model moments small.mod --simulate 40 --samples 2 --burn 10 --seed 1 --csv",
    "model variance small.mod --variable dy --horizon 4 --csv",
    "model identify small.mod --csv",
    "model bargaining ctw-open --csv",
    "diagnose priors small.mod --data observables.csv --draws 100 --csv",
    "diagnose draws --csv",
    "diagnose evidence {new} {new} --csv",
    "counterfactual --without markups --since 2021Q1 --variable core_pce_inflation --csv",
    "nowcast --as-of 2022-11-15 --since 2022-10-31 --csv",
    "nowcast --as-of 2022-11-15 --forecast --csv",
    "estimate small.mod --data observables.csv --quick --csv",
    "estimate matched.mod --method irf --data var.csv --bootstrap 50 --periods 4 --out out --csv",
    "replicate farmer-hollenhorst --csv",
    "backtest --start 2019Q1 --end 2019Q1 --stand-ins --workers 1 --no-record --out out --csv",
)
TABLES_SINCE_0_2 = (
    "doctor --csv",
    "runs score --csv",
    "model decompose commands.mod --data observables.csv --csv",
    "model conditional commands.mod --csv",
    "model perfect-foresight foresight_floor.mod --csv",
    "model occbin occbin_floor.mod --csv",
    "model osr osr_linear.mod --csv",
    "model check --csv",
    "scenario --optimal --rule balanced --bands --out out --csv",
    "runs revise {new} --round round.toml --no-email --out out",
)
# These follow one another in an empty store, so that the packaged sample is used.
OWN_MODEL = (
    "run --model small.mod --recipe small.toml --quick --out out --dry-run",
    "runs reproduce --csv",
    "scenario --shock e_u=1@+1 --csv",
    "scenario --rule 'policy_rate = neutral_rate + 2*4*pi' --rule 'policy_rate = neutral_rate + 3*4*pi' "
    "--quarters 4 --out out --email --dry-run --csv",
)

# The modules and names that each release's manual gives, beyond `prism` itself.
IMPORTS = {
    "0.1": {
        "prism.estimation.matching.estimate": "match_responses",
        "prism.estimation.matching.responses": "var_responses",
        "prism.forecasts.nowcast.conditioning": "ConditionedFit",
        "prism.forecasts.nowcast.estimate": "nowcast",
        "prism.ingestion.indicators": "SERIES_IDS monthly_frame",
        "prism.ingestion.loading": "load_series",
        "prism.reports.blocks": "Charts Document Notice Panel Paragraph Section Table",
        "prism.reports.briefing": "BriefingContent briefing_document write_briefing write_document",
        "prism.reports.charts": "decomposition fan prior_posterior responses trace",
        "prism.reports.charts.canvas": "bare_chart",
        "prism.reports.sections.outlook": "fan_charts",
    },
    "0.2": {
        "prism.estimation.matching.estimate": "match_responses",
        "prism.estimation.matching.links": "model_links",
        "prism.estimation.matching.responses": "COLUMNS var_responses",
        "prism.estimation.priors": "model_priors prior_densities",
        "prism.reports.charts": "decomposition fan prior_posterior responses trace",
    },
}


def output_of(command, **runs):
    outcome = commands.prism(*shlex.split(command.format(**runs)))
    assert outcome.code == 0, f"prism {command}: {outcome.err}"
    return outcome.out


def columns_of(command, **runs):
    """The heading of what a command prints as CSV, and of each file that it writes to `out`."""
    printed = output_of(command, **runs)
    found = {"stdout": next(csv.reader(printed.splitlines()))} if "--csv" in command else {}
    for path in sorted(path for path in Path("out").rglob("*") if path.is_file()):
        heading = next(csv.reader(path.read_text("utf-8").splitlines())) if path.suffix == ".csv" else []
        found[path.relative_to("out").as_posix()] = heading
        path.unlink()
    return found


def answer(fit, scenario):
    with warnings.catch_warnings(action="ignore"):
        return fit.scenario(scenario).table(bands=True)


def forecasts(fit):
    """The published forecast, that without judgement, and the model's own, by quarter and by year."""
    layers = {"published": fit, "unjudged": fit.unjudged, "unadjusted": fit.unadjusted}
    return {
        f"{layer} {part}": getattr(each.forecast(), part).to_csv(index=False)
        for layer, each in layers.items()
        for part in ("quarterly", "annual")
    }


def totals(fit):
    """The decomposition's totals, from shortly before the forecast."""
    parts = fit.decomposition().parts
    kept = parts[(parts["component"] == "total") & (parts["quarter"] > fit.data.last_quarter - 8)]
    return kept[["variable", "quarter", "value"]].to_csv(index=False)


def risks(fit):
    return fit.risks(EVENTS)[["event", "period", "probability"]].to_csv(index=False)


def checksums(folder):
    files = sorted(path for path in Path(folder).rglob("*") if path.is_file())
    return {p.relative_to(folder).as_posix(): hashlib.sha256(p.read_bytes()).hexdigest() for p in files}


def contents(value):
    """Every field of a stored object, by its attribute's name. A table is given by its checksum."""
    if is_dataclass(value):
        return {field.name: contents(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, tuple | list):
        return {str(place): contents(item) for place, item in enumerate(value)} | {"length": len(value)}
    if isinstance(value, pd.DataFrame | pd.Series):
        return hashlib.sha256(value.to_csv(lineterminator="\n").encode()).hexdigest()
    return str(value)


def command_line(command=None, name="prism"):
    """Each command's arguments, by their place, and its flags, by each of their spellings."""
    command, places, parameters = command or typer.main.get_command(app), 0, {}
    for each in command.params:
        names = [*each.opts, *each.secondary_opts]
        if each.param_type_name == "argument":
            names, places = [f"argument {places + 1}"], places + 1
        takes = "nothing" if getattr(each, "is_flag", False) else "one"
        about = {
            "takes": "several" if each.multiple or each.nargs < 0 else takes,
            "required": each.required,
            "default": each.default if isinstance(each.default, int | float | str) else None,
        }
        parameters |= dict.fromkeys(names, about)
    found = {name: parameters}
    for word, below in getattr(command, "commands", {}).items():
        found |= command_line(below, f"{name} {word}")
    return found


def signature(function):
    """Each parameter as name, kind, and default: "required", a plain value as written, or "optional"."""

    def default(each):
        if each.default is each.empty:
            return "optional" if each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD) else "required"
        return repr(each.default) if isinstance(each.default, int | float | str) else "optional"

    return [f"{p.name} {p.kind.name} {default(p)}" for p in inspect.signature(function).parameters.values()]


def attributes(value):
    """An object's public names, each with its signature if it is a method. No property is computed."""

    def method(name):
        static = inspect.getattr_static(value, name)
        return not isinstance(static, cached_property) and inspect.isroutine(static)

    names = [name for name in dir(value) if not name.startswith("_")]
    return {name: signature(getattr(value, name)) if method(name) else None for name in names}


def imported(path):
    module, _, name = path.rpartition(".")
    return getattr(import_module(module), name)


def importable(release):
    """The signature of each name in `prism.__all__` and the release's IMPORTS, or None if it has none."""
    found = {}
    for module, names in ({"prism": " ".join(prism.__all__)} | IMPORTS[release]).items():
        for name in names.split():
            value = imported(f"{module}.{name}")
            found[f"{module}.{name}"] = signature(value) if callable(value) and name != "PrismError" else None
    return found


def results(release, store, old, folder):
    """One of each object that the public calls return, by the call."""
    fit, model = store.fit(), prism.load_model(folder / "small.mod")
    data = prism.read_observables(folder / "observables.csv")
    with warnings.catch_warnings(action="ignore"):
        small = prism.estimate(model, data, seed=1, quick=True)
        scenario = small.scenario(prism.Scenario("Costs").shock("e_u", 1), 4)
    found = {
        "open_store()": store,
        "store.fit()": fit,
        "store.fit().unadjusted": fit.unadjusted,
        "store.fit().forecast()": fit.forecast(),
        "store.observables()": store.observables(fit.model, as_of="2022-09-01", stand_ins=True),
        "sample_data()": prism.sample_data(fit.model),
        "read_observables()": data,
        "data.reported[0]": old.data.reported[0],
        "data.notes[0]": old.data.notes[0],
        "data.series[0]": old.data.series[0],
        "load_model()": model,
        "model.solve()": model.solve(),
        "model.solve_second_order()": model.solve_second_order(),
        "model.moments()": model.moments(order=2, hp=1600),
        "model.simulate()": model.simulate(200, samples=50),
        "model.steady_state()": model.with_parameters({"kappa": 0.03}).steady_state().to_frame(),
        "model.impulse_responses()": model.impulse_responses(20, order=2),
        "model.variance_decomposition()": model.variance_decomposition([1, 4, np.inf]),
        "Fit()": prism.Fit(model, data),
        "estimate()": small,
        "fit.posterior": small.posterior,
        "fit.posterior.summary": small.posterior.summary,
        "fit.forecast()": small.forecast(4, ["dy", "x"]),
        "fit.forecast().quarterly": small.forecast().quarterly,
        "fit.forecast().annual": small.forecast().annual,
        "fit.forecast().table()": small.forecast().table("p05"),
        "fit.decompose()": small.decompose("dy"),
        "fit.decomposition()": small.decomposition(),
        "fit.history()": small.history(["x"]),
        "fit.smoothed_shocks()": small.smoothed_shocks(),
        "fit.responses()": small.responses(),
        "fit.counterfactual()": small.counterfactual("e_r", since="2021Q1"),
        "Scenario()": scenario.scenario,
        "fit.scenario()": scenario,
        "fit.scenario().table()": scenario.table(bands=True),
        "fit.scenario().central": scenario.central,
        "compare()": prism.compare(prism.Fit(model, data, draws=10), prism.Fit(model, data, draws=10)),
    }
    if release == "0.1":
        return found
    return found | {
        **{f"store.{part}": getattr(store, part) for part in ("data", "runs", "mail", "schedule")},
        "store.fit().unjudged": fit.unjudged,
        "store.data.list()": store.data.list(),
        "store.runs.list()": store.runs.list(),
        "store.runs.show()": store.runs.show(),
        "store.runs.score()": store.runs.score(),
        "store.mail.list()": store.mail.list(),
        "store.past_nowcasts()": store.past_nowcasts(),
        "list_models()": prism.list_models(),
        "fit.paths()": small.paths(4, ["dy"]),
        "fit.risks()": small.risks(["dy < 0 @ +1:+4"]),
        "fit.variable()": small.variable("dy"),
    }


def shape(result):
    return [str(name) for name in result.columns] if isinstance(result, pd.DataFrame) else attributes(result)
