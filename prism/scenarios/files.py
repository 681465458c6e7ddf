"""Scenarios from files. In TOML, each table's keys are the arguments of the Scenario method of its name."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from prism import limits
from prism.errors import ScenarioError, suggest
from prism.scenarios.scenario import Scenario, several
from prism.scenarios.tables import TABLE_SUFFIXES, read_table
from prism.text_files import parse_toml, read_toml_text

Stated = Scenario | str | Path  # or a file, or an example's name
EXAMPLES = Path(__file__).parent / "examples"
_SETTINGS = ("name", "description", "credibility", "lower_bound", "spirals", "linear", "start")
_TABLES = ("shock", "hold", "guidance", "optimal")


def example_names() -> list[str]:
    return sorted(path.stem for path in EXAMPLES.glob("*.toml"))


def read_scenarios(name_or_path: str | Path) -> list[Scenario]:
    """With [[scenario]] tables there are several, and what stands above them is common to all."""
    path = Path(name_or_path).expanduser()
    if not path.is_file() and str(name_or_path) in example_names():
        path = EXAMPLES / f"{name_or_path}.toml"
    if not path.is_file():
        raise ScenarioError(
            f"'{name_or_path}' is neither a file nor an example. "
            f"{suggest(str(name_or_path), example_names())}"
        )
    if path.suffix.lower() in TABLE_SUFFIXES:
        return [read_table(path)]
    document = parse_toml(read_toml_text(path, ScenarioError), path, ScenarioError)
    check_size(document, path)
    try:
        parts = tables_of(document.pop("scenario", []), "scenario")
        common = extended(Scenario(path.stem.strip() or "Scenario"), document)
        numbered = (replace(common, name=f"{common.name} {n + 1}") for n in range(len(parts)))
        return [extended(*each, "scenario.") for each in zip(numbered, parts, strict=True)] or [common]
    except ScenarioError as error:
        raise ScenarioError(f"{path}: {error}") from None


def check_size(document: Mapping[str, Any], path: Path) -> None:
    """Of a scenario or a round, before any of its tables is built."""
    scenarios = [table for table in several(document.get("scenario", [])) if isinstance(table, dict)]
    entries = sum(
        isinstance(entry, dict)
        for table in (document, *scenarios)
        for kind, given in table.items()
        if kind != "scenario"
        for entry in several(given)
    )
    for count, limit, things in (
        (len(scenarios), limits.SCENARIOS, "scenarios"),
        (entries, limits.ENTRIES, "entries"),
        (len(several(document.get("risks", []))), limits.RISKS, "risks"),
    ):
        limits.check_count(count, limit, str(path), things, ScenarioError)


def extended(scenario: Scenario, table: Mapping[str, Any], within: str = "") -> Scenario:
    """`within` is what the file's headings start with in this table."""
    known = (*_SETTINGS, *_TABLES, "rule", "set")
    for key in table.keys() - known:
        raise ScenarioError(f"'{key}' is not a key of a scenario. {suggest(key, (*known, 'scenario'))}")
    scenario = replace(scenario, **{key: table[key] for key in _SETTINGS if key in table})
    for kind in _TABLES:
        for arguments in tables_of(table.get(kind, []), kind, within):
            scenario = call_with(getattr(scenario, kind), arguments, f"[[{kind}]]")
    for values in tables_of(table.get("set", []), "set", within):
        scenario = scenario.set(**values)
    return scenario.rule(table["rule"]) if "rule" in table else scenario


def tables_of(given: Any, kind: str, within: str = "") -> list[dict[str, Any]]:
    tables = given if isinstance(given, list) else [given]
    if not all(isinstance(table, dict) for table in tables):
        raise ScenarioError(
            f"'{kind}' must be a table. Write [[{within}{kind}]] on a line, and its keys under it."
        )
    return tables


def call_with(method: Callable[..., Scenario], arguments: Mapping[str, Any], place: str) -> Scenario:
    """Calls a method of a Scenario with arguments that a user named."""
    parameters = inspect.signature(method).parameters
    for key in arguments.keys() - parameters.keys():
        misplaced = key in (*_SETTINGS, "rule") and place.startswith("[[")
        advice = "Move it above the first table." if misplaced else suggest(key, parameters)
        raise ScenarioError(f"'{key}' has no meaning in {place}. {advice}")
    for name, parameter in parameters.items():
        if parameter.default is parameter.empty and name not in arguments:
            raise ScenarioError(f"{place} has no {name}. Add one.")
    try:
        return method(**arguments)
    except ScenarioError as error:
        raise ScenarioError(f"In {place}, {error}") from None


def scenarios_in(stated: Stated | Sequence[Stated]) -> list[Scenario]:
    each = [stated] if isinstance(stated, Scenario | str | Path) else stated
    return [one for item in each for one in ([item] if isinstance(item, Scenario) else read_scenarios(item))]
