"""The statements that introduce names."""

import re

from prism import limits
from prism.errors import suggest
from prism.models.graph import Node
from prism.models.language.equations import read_dated
from prism.models.language.expressions import RESERVED_NAMES
from prism.models.language.model_file import ModelFile, Trend
from prism.models.language.source import NAME, Span

_KINDS = {
    "var": "variable", "varexo": "shock", "varexo_det": "shock", "parameters": "parameter",
    "trend_var": "trend", "log_trend_var": "trend",
}  # fmt: skip
KEYWORDS = frozenset([*_KINDS, "varobs", "predetermined_variables"])
_RESERVED = RESERVED_NAMES | KEYWORDS | {"model", "initval", "shocks", "steady_state_model", "end"}
_OPTIONS = {
    "var": "deflator|log_deflator",
    "trend_var": "growth_factor",
    "log_trend_var": "log_growth_factor",
}


def read_declaration(file: ModelFile, keyword: str, rest: Span) -> None:
    if keyword not in _KINDS:
        _list_variables(file, keyword, rest)
        return
    option, rest = rest.bracketed()
    names = _declare(file, _KINDS[keyword], rest)
    if option is not None or _KINDS[keyword] == "trend":
        logged, factor = _trend_option(file, keyword, option or rest)
        trends = file.deflators if keyword == "var" else file.growth_factors
        trends.update(dict.fromkeys(names, Trend(factor, logged)))


def _trend_option(file: ModelFile, keyword: str, option: Span) -> tuple[bool, Node]:
    allowed = _OPTIONS.get(keyword)
    key = allowed and option.match(rf"({allowed})\s*=")
    if not key:
        fix = f"Write {keyword}({allowed.split('|')[0]} = ...)" if allowed else "Remove it"
        raise option.error(f"'{option.first_word}' is not a supported option of '{keyword}'. {fix}.")
    return key[1].lower().startswith("log"), read_dated(file, option.after(key))


def _declare(file: ModelFile, kind: str, rest: Span) -> list[str]:
    names = []
    while rest and not rest.match(r",\s*$"):
        entry = rest.match(rf",?\s*({NAME})\s*(\$[^$]*\$)?")
        if entry is None:
            raise rest.error(f"'{rest.first_word}' is not a name. Is the ';' before it missing?")
        name = entry[1]
        if name.lower() in _RESERVED:
            raise rest.error(f"'{name}' is a word of the language. Rename it, or add the ';' before it.")
        # Dynare lets a name be declared again as the same kind, with a warning.
        if file.kinds.get(name, kind) != kind or (name in file.kinds and rest.after(entry).match("=")):
            raise rest.error(f"'{name}' is declared twice. Remove one, or add the ';' before it.")
        if len(file.kinds) >= limits.NAMES:
            raise rest.error(f"the file declares more than {limits.NAMES:,} names. Make the model smaller.")
        if name in file.constants:
            raise rest.error(
                f"'{name}' is assigned above its declaration, where Dynare ignores it. Swap them."
            )
        options, rest = rest.after(entry).options()
        file.declare(name, kind)
        names.append(name)
        if "long_name" in options:
            file.long_names[name] = options["long_name"]
    return names


def _list_variables(file: ModelFile, keyword: str, rest: Span) -> None:
    for name in re.findall(r"[^\s,]+", rest.text):
        if file.kinds.get(name) != "variable":
            raise rest.error(f"'{name[:40]}' is not declared in var. {suggest(name, file.variables)}")
        if keyword == "predetermined_variables":
            file.predetermined.add(name)
        elif name not in file.observables:
            file.observables.append(name)
