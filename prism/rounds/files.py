"""Reading a round file. All that can be checked without a model is checked here, before any estimation."""

import hashlib
import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import pandas as pd

from prism.errors import PrismError, ScenarioError, pick, suggest
from prism.forecasts.dates import When
from prism.forecasts.risks import Event, parse_event
from prism.ingestion.observables_file import read_observables
from prism.rounds.longer_run import LongerRunEntry, read_longer_run
from prism.scenarios.files import check_size, extended, tables_of
from prism.scenarios.scenario import Scenario, several
from prism.text_files import parse_toml, read_toml_text

MARKET = "market"
_PATH = ("value", "file", "column", "at", "reason")
_KEYS = {
    "nowcast": ("variable", *_PATH, "noise", "by"),
    "hold": ("variable", *_PATH, "noise", "by", "announced", "term_premium"),
    "guidance": (*_PATH, "term_premium"),
    "shock": ("name", "size", *_PATH[1:], "announced"),
    "add": ("variable", *_PATH),
    "tune": ("variable", *_PATH, "noise"),
}
_IN_SCENARIOS = ("hold", "guidance", "shock")
_ROUND_KEYS = ("commentary", "risks", "credibility", "scenario", "longer_run", *_KEYS)
_ColumnReader = Callable[[str, str, str], pd.Series]  # from a file's name, a heading and the entry's subject


@dataclass(frozen=True, eq=False)
class Entry:
    """One table of the file, with its dates still as they were written."""

    kind: str
    place: str  # for messages
    subject: str  # the variable or the shock; guidance has none
    at: When
    values: tuple[Any, ...] | pd.Series | None  # as written; by quarter from a file; None is the market's
    reason: str
    options: Mapping[str, Any] = field(default_factory=dict)
    source: str = ""  # the file that the values came from
    term_premium: float | Mapping[str, float] | None = None

    def added_to(self, scenario: Scenario, values: Any, at: str) -> Scenario:
        if self.kind == "shock":
            return scenario.shock(self.subject, values, at, **self.options)
        if self.kind == "guidance":
            return scenario.guidance(values, at)
        return scenario.hold(self.subject, values, at, **self.options)


@dataclass(frozen=True, eq=False)
class Alternative:
    scenario: Scenario  # without the assumptions that are in `entries`
    entries: tuple[Entry, ...]


@dataclass(frozen=True, eq=False)
class Round:
    path: Path
    text: str
    entries: tuple[Entry, ...] = ()
    commentary: str = ""  # in Markdown
    risks: tuple[Event, ...] = ()
    alternatives: tuple[Alternative, ...] = ()
    credibility: float = 1.0
    longer_run: LongerRunEntry | None = None
    columns: Mapping[str, pd.Series] = field(default_factory=dict)  # that its entries took from files

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.text.encode()).hexdigest()


@contextmanager
def blamed(place: object) -> Iterator[None]:
    """An error in the block says where its cause is."""
    try:
        yield
    except PrismError as error:
        raise ScenarioError(f"{place}: {error}") from None


def read_round(given: str | Path) -> Round:
    path = Path(given).expanduser()
    if not path.is_file():
        raise ScenarioError(f"There is no round file {path}. Give the path of a TOML file.")
    return parse_round(read_toml_text(path, ScenarioError), path)


def parse_round(text: str, path: Path, columns: Mapping[str, pd.Series] | None = None) -> Round:
    """With the `columns` of an earlier reading, no file is opened."""
    document, taken = parse_toml(text, path, ScenarioError), dict(columns or {})
    if columns is None:  # a stored round opens whatever its size
        check_size(document, path)

    def column(source: str, heading: str, subject: str) -> pd.Series:
        if (key := f"{source}|{heading}|{subject}") not in taken:
            if columns is not None:
                raise ScenarioError(f"The store lacks the values of {source}. Give the round with --round.")
            taken[key] = _column(path.parent / Path(source).expanduser(), heading, subject)
        return taken[key]

    with blamed(path):
        for key in document.keys() - _ROUND_KEYS:
            raise ScenarioError(f"'{key}' is not a key of a round file. {suggest(key, _ROUND_KEYS)}")
        scenarios = enumerate(tables_of(document.get("scenario", []), "scenario"), 1)
        with blamed("[longer_run]"):
            longer_run = read_longer_run(document["longer_run"]) if "longer_run" in document else None
        return Round(
            path,
            text,
            _entries(document, tuple(_KEYS), column, in_scenario=False),
            _words(document, "commentary"),
            tuple(map(parse_event, several(document.get("risks", [])))),
            tuple(_alternative(table, number, column) for number, table in scenarios),
            Scenario(credibility=document.get("credibility", 1.0)).credibility,
            longer_run,
            taken,
        )


def _alternative(table: Mapping[str, Any], number: int, column: _ColumnReader) -> Alternative:
    with blamed(f"[[scenario]] {number}"):
        _refuse_misplaced(table, ("commentary", "risks"))
        rest = {key: value for key, value in table.items() if key not in (*_IN_SCENARIOS, "reason")}
        scenario = extended(Scenario(f"Alternative {number}"), rest, "scenario.")
        description = " ".join(filter(None, [scenario.description, _words(table, "reason")]))
        entries = _entries(table, _IN_SCENARIOS, column, in_scenario=True)
        return Alternative(replace(scenario, description=description), entries)


def _entries(
    document: Mapping[str, Any], kinds: tuple[str, ...], column: _ColumnReader, in_scenario: bool
) -> tuple[Entry, ...]:
    entries, within = [], "scenario." if in_scenario else ""
    for kind in kinds:
        for number, table in enumerate(tables_of(document.get(kind, []), kind, within), 1):
            with blamed(place := f"[[{kind}]] {number}"):
                entries.append(_entry(kind, place, table, column))
                if not (in_scenario or entries[-1].reason):
                    raise ScenarioError('It has no reason. Add one for the briefing, as reason = "...".')
    return tuple(entries)


def _entry(kind: str, place: str, table: Mapping[str, Any], read_column: _ColumnReader) -> Entry:
    _refuse_misplaced(table, ("commentary", "risks", "credibility"))
    for key in table.keys() - _KEYS[kind]:
        raise ScenarioError(f"'{key}' has no meaning here. {suggest(key, _KEYS[kind])}")
    named, amount = ("name", "size") if kind == "shock" else ("variable", "value")
    if not (subject := _words(table, named)) and kind != "guidance":
        raise ScenarioError(f"It has no {named}. Add one.")
    if (amount in table) == ("file" in table):
        raise ScenarioError(f'Give either a {amount}, or a file of them as file = "path.csv".')
    given, at, source = table.get(amount), When.of(table.get("at", "+1")), _words(table, "file")
    values: tuple[Any, ...] | pd.Series | None
    if "file" in table:
        values = column = read_column(source, _words(table, "column"), subject)
        at = at if "at" in table else When.of(f"{column.index[0]}:{column.index[-1]}")
    elif isinstance(given, str) and given.strip().lower().endswith(".csv"):
        raise ScenarioError(f'A path from a file is written file = "{given}", in place of {amount}.')
    elif "term_premium" in _KEYS[kind] and get_close_matches(word := str(given).strip().lower(), [MARKET]):
        if word != MARKET:
            raise ScenarioError(f'value cannot be {given!r}. Did you mean "{MARKET}"?')
        values = None
    else:
        values = tuple(several(given))
    if "column" in table and "file" not in table:
        raise ScenarioError("A column needs a file. Give one, or delete the column.")
    if "term_premium" in table and values is not None:
        raise ScenarioError(f'A term_premium goes with value = "{MARKET}". Delete it.')
    if at.in_years and (kind in ("add", "nowcast", "shock", "tune") or "file" in table):
        raise ScenarioError("It is dated with a year. Give its quarter, or a range of them.")
    options = {key: table[key] for key in ("noise", "by", "announced") if key in table}
    premium = _premium(table.get("term_premium"))
    entry = Entry(
        kind, place, subject, at, values, _words(table, "reason"), options, Path(source).name, premium
    )
    trial = entry.added_to(Scenario(), values if isinstance(values, tuple) else 0, "+1")
    if kind == "add":
        if any(level.anchor for level in trial.conditions[0].values):
            raise ScenarioError(
                "An add-factor is a number of points, such as -0.5. For a level, use [[hold]]."
            )
        if isinstance(values, tuple):
            entry = replace(entry, values=tuple(level.number for level in trial.conditions[0].values))
    return entry


def _column(path: Path, column: str, subject: str) -> pd.Series:
    """The one that is named; or else the entry's variable's, or the only one."""
    table = read_observables(path, [name for name in (subject, column) if name])
    if not column and subject not in table and table.shape[1] > 1:
        raise ScenarioError(f'{path} has several columns. Choose one, as in column = "{table.columns[0]}".')
    name = column or (subject if subject in table else table.columns[0])
    values = pick(name, dict(table.items()), f"{path} has no column").dropna()
    if values.empty:
        raise ScenarioError(f"The column {name} of {path} is empty. Fill it in.")
    return values


def _premium(given: Any) -> Any:
    numbers = given.values() if isinstance(given, dict) else [] if given is None else [given]
    if not all(type(each) in (int, float) and math.isfinite(each) for each in numbers):
        raise ScenarioError(
            f"term_premium cannot be {given!r}. Give points, as 0.2, or by series, as {{ GS2 = 0.2 }}."
        )
    return given


def _refuse_misplaced(table: Mapping[str, Any], keys: tuple[str, ...]) -> None:
    for key in table.keys() & keys:
        raise ScenarioError(f"'{key}' has no meaning here. Move it above the file's first table.")


def _words(table: Mapping[str, Any], key: str) -> str:
    if not isinstance(given := table.get(key, ""), str):
        raise ScenarioError(f"{key} cannot be {given!r}. Give text, in quotes.")
    return given.strip()
