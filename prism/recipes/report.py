"""The variables that a model file or a recipe asks to have reported, whether they are observed or not."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd
from pydantic import BaseModel, ConfigDict, ValidationError

from prism.errors import DataError, pick, suggest
from prism.models.identities import identities, other_forms
from prism.models.model import Model
from prism.recipes.dataset import Dataset, ReportedVariable, Role

_VALUE = r"""(?:'([^']*)'|"([^"]*)"|([^,\s()'"]+))"""
_ENTRY = re.compile(rf"""[\s,;]*(\w+)(?:\s*\(((?:\s*\w+\s*=\s*{_VALUE}\s*,?)*)\s*\))?""")


class Shown(BaseModel):
    """How a variable is reported. What is not given comes from its observable, or else from the model."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    role: Role | None = None
    unit: str | None = None
    label: str | None = None
    floor: float | None = None


def as_report(given: object) -> object:
    """A recipe may write its report as a model file does, as a list of names, or as a table for each."""
    text = " ".join(given) if isinstance(given, list) and all(isinstance(n, str) for n in given) else given
    return parse_report(text, "report") if isinstance(text, str) else given


def parse_report(text: str, place: str) -> dict[str, Shown]:
    """Such as `GAP D4L_CPI(role=inflation, unit='percent') RS`."""
    report, position = {}, 0
    while found := _ENTRY.match(text, position):
        options = {
            key: "".join(value) for key, *value in re.findall(rf"(\w+)\s*=\s*{_VALUE}", found[2] or "")
        }
        try:
            report[found[1]], position = Shown.model_validate(options), found.end()
        except ValidationError as error:
            key, cause = str(error.errors()[0]["loc"][0]), error.errors()[0]["msg"]
            advice = f"{cause}." if key in Shown.model_fields else suggest(key, Shown.model_fields)
            raise DataError(f"{place}: {found[1]} cannot have {key}={options[key]}. {advice}") from None
    if rest := text[position:].strip(" ,;"):
        raise DataError(f"{place}: '{rest[:40]}' cannot be read. Write names, as in GAP CPI(role=inflation).")
    return report


def with_report(model: Model, data: Dataset, report: Mapping[str, Shown] | None, keep_all: bool) -> Dataset:
    """A recipe's `report` replaces the model file's. Other observables stay if signals or risks need them."""
    place = "The recipe's report" if report else f"{model.name}, in `// prism: report`"
    if data.named or not (report := report or parse_report(model.report, place)):
        return data
    links = {v.model_variable: v for v in data.reported} | {v.name: v for v in data.reported}
    usual, named = _from_the_rule(model), list[ReportedVariable]()
    for name, shown in report.items():
        pick(name, dict.fromkeys([*links, *model.variables]), f"{place}: there is no variable", DataError)
        nothing = pd.Series(index=data.observables.index[:0], dtype=float)
        own = links.get(name) or ReportedVariable(name, model.label(name), "", name, nothing, estimated=True)
        guessed = {
            key: value for key, value in usual.get(own.model_variable, {}).items() if not getattr(own, key)
        }
        taken = [v.role for v in (*named, *data.reported)] + [v.role for v in report.values()]
        if guessed.get("role") in taken:
            guessed.pop("role", None)
        named.append(replace(own, **guessed | shown.model_dump(exclude_none=True)))
    roles = [variable.role for variable in named if variable.role]
    if twice := [role for role in roles if roles.count(role) > 1]:
        raise DataError(f"{place}: two variables have the role '{twice[0]}'. Remove one.")
    others = [v for v in data.reported if v.name not in {each.name for each in named}]
    kept = [v for v in others if keep_all or v.floor is not None or (v.role and v.role not in roles)]
    data = replace(
        data, reported=(*named, *kept), named=len(named), unreported=tuple(v for v in others if v not in kept)
    )
    return _with_own_target(model, data)


def _from_the_rule(model: Model) -> dict[str, dict[str, Any]]:
    """The roles and units that the policy rule's tags give away."""
    tags = next((e.tags for e in model.file.equations if e.tags.get("role") == "policy_rule"), {})
    usual: dict[str, dict[str, Any]] = {tags.get("gap", ""): {"unit": "percent"}}
    if tags.get("per") == "year":
        usual[tags.get("rate") or tags["instrument"]] = {"role": "policy_rate", "unit": "percent"}
        if (inflation := tags.get("inflation")) in model.variables:
            forms = (name for name, _ in other_forms(identities(model)[0], inflation, set()))
            rates = (
                name
                for name in forms
                if name not in model.drifts and abs(model.values[name] - model.values[inflation]) < 1e-9
            )
            usual |= {name: {"role": "inflation", "unit": "percent"} for name in (inflation, *rates)}
    return usual


def _with_own_target(model: Model, data: Dataset) -> Dataset:
    """Unless the recipe states one, the inflation target is where the model's inflation settles."""
    inflation, standards = next((v for v in data.reported if v.role == "inflation"), None), data.standards
    if (
        inflation is None
        or standards.criteria
        or standards.inflation_target != type(standards)().inflation_target
    ):
        return data
    steady = pd.Series([model.values[inflation.model_variable]]).to_numpy()
    target = round(float(inflation.from_model(steady, pd.PeriodIndex([data.last_quarter]))[0]) * 4) / 4
    return replace(
        data, standards=replace(standards, inflation_target=target, inflation_range=(target - 1, target + 1))
    )
