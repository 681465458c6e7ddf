"""An IRIS model file, translated into Dynare's language. What has no counterpart is refused by name."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from prism.errors import ModelFileError, listed
from prism.models.language.iris_parameters import find_table, read_table
from prism.text_files import plain, read_model_text

IRIS_SUFFIXES = (".model", ".iris")
_SECTIONS = {
    **dict.fromkeys(("transition_variables", "variables"), "var"),
    **dict.fromkeys(("transition_shocks", "shocks", "unanticipated_shocks", "measurement_shocks"), "varexo"),
    **dict.fromkeys(("transition_equations", "equations", "measurement_equations"), "model"),
    "measurement_variables": "varobs",
    "parameters": "parameters",
}
_ADVICE = {
    "log_variables": "Write the equations in the variables' logs",
    "reporting_equations": "Move them to !transition_equations, and declare their variables",
    "dtrends": "Put the trends in !measurement_equations",
    "links": "Give the linked parameters their values in the table",
    "exogenous_variables": "Give each an equation and a shock, and hold it in a round",
}
_LABEL = r"""(?:'[^'\n]*'|"[^"\n]*")"""
_OWN_LINE = re.compile(r"[%#]\s*prism:\s*(.*)")
_TAGS, _LONGEST_TEXT = "\x01", 5_000_000  # marks tags on their way to their equation


@dataclass
class _Model:
    labels: dict[str, dict[str, str]] = field(
        default_factory=lambda: {kind: {} for kind in _SECTIONS.values()}
    )
    values: dict[str, str] = field(default_factory=dict)
    equations: list[str] = field(default_factory=list)


def iris_as_dynare(path: Path, parameters: Path | None = None) -> str:
    """`parameters` is the table of values; by default the one that the file names, or that is beside it."""
    text, own_lines = _without_comments(plain(read_model_text(path)))
    named = [line.partition("=")[2].strip() for line in own_lines if re.match(r"parameters\s*=", line)]
    try:
        model = _read(_expanded(text))
    except ModelFileError as error:
        raise ModelFileError(f"{path.name}: {error}") from None
    names, shocks = list(model.labels["parameters"]), list(model.labels["varexo"])
    if table := parameters or find_table(path, named[-1] if named else None):
        found = read_table(table, {*names, *(f"std_{shock}" for shock in shocks)})
        model.values |= {name: repr(value) for name, value in found.items()}
    used = set(re.findall(r"\w+", " ".join(model.equations)))
    if lacking := [name for name in names if name in used and name not in model.values]:
        where = table or f"{path.stem}_parameters.csv, beside it"
        raise ModelFileError(
            f"{path.name}: no value is given for {listed(lacking)}. Add rows of name,value to {where}."
        )
    model.labels["var"] |= model.labels["varobs"]
    lines = [
        f"// Translated from {path.name}. A shock with no std_ value has a size of 1.",
        *(f"// prism: {line}" for line in own_lines if not re.match(r"parameters\s*=", line)),
        *(_declaration(kind, model.labels[kind]) for kind in ("var", "varexo", "parameters")),
        *(f"{name} = {model.values[name]};" for name in names if name in model.values),
        "\nmodel;",
        *(f"    {equation};" for equation in model.equations),
        "end;\n\nshocks;",
        *(f"    var {shock}; stderr {model.values.get(f'std_{shock}', 1)};" for shock in shocks),
        "end;",
        f"\nvarobs {' '.join(model.labels['varobs'])};" * bool(model.labels["varobs"]),
    ]
    return "\n".join(filter(None, lines)) + "\n"


def _without_comments(text: str) -> tuple[str, list[str]]:
    """And the comments that begin `prism:`, but for equations' tags, which stay where they are."""
    own_lines = []

    def kept(found: re.Match[str]) -> str:
        if found[0][0] in "'\"" or found[0].startswith("=#"):
            return found[0]
        if line := _OWN_LINE.fullmatch(found[0].strip()):
            if line[1].startswith("["):
                return f"{_TAGS}{line[1].strip()[1:-1]}{_TAGS}"
            own_lines.append(line[1].strip())
        return " "

    return re.sub(rf"{_LABEL}|=#|(?s:[%#]\{{.*?[%#]\}})|[%#].*|\.\.\..*", kept, text), own_lines


def _expanded(text: str) -> str:
    """With its loops written out, the outermost first, and then its substitutions made."""
    while loop := re.search(r"!for\s+(?:(\?\w*)\s*=)?(.*?)!do\b", text, re.DOTALL):
        depth, mark = 1, loop[1] or "?"
        for word in re.compile(r"!(for|if|switch|end)\b").finditer(text, loop.end()):
            if not (depth := depth + (-1 if word[1] == "end" else 1)):
                break
        if depth or "<" in loop[2]:
            raise ModelFileError("a !for needs a plain list of names, and an !end. Write them out.")
        body, tokens = text[loop.end() : word.start()], re.findall(r"[^\s,;]+", loop[2])
        if len(text) + len(body) * len(tokens) > _LONGEST_TEXT:
            raise ModelFileError("its loops make more than 5 MB of text. Make the model smaller.")
        text = (
            text[: loop.start()]
            + " ".join(body.replace(mark, token) for token in tokens)
            + text[word.end() :]
        )
    for block in re.findall(r"!substitutions\b([^!]*)", text):
        for name, value in re.findall(r"(\w+)\s*:?=([^;]*);", block):
            text = text.replace(f"${name}$", value.strip())
    text = re.sub(r"!substitutions\b[^!]*", "", text)
    if unknown := re.search(r"\$\w+\$|<[^<>\n=;]+>", re.sub(_LABEL, "", text)):
        raise ModelFileError(
            f"{unknown[0]} is neither a substitution nor read, as it calls MATLAB. Write it out."
        )
    return text


def _read(text: str) -> _Model:
    model, marks = _Model(), [m for m in re.finditer(rf"{_LABEL}|!!|!([A-Za-z][\w-]*)", text) if m[1]]
    for mark, following in zip(marks, [*marks[1:], None], strict=True) if marks else ():
        keyword, body = mark[1].replace("-", "_"), text[mark.end() : following and following.start()]
        if keyword not in _SECTIONS:
            if keyword == "log_variables" and not body.strip() and not (following and "all" in following[1]):
                continue
            advice = _ADVICE.get(keyword, "Write out what it stands for, or remove it")
            raise ModelFileError(f"!{mark[1]} is not supported. {advice}.")
        if _SECTIONS[keyword] == "model":
            model.equations += _equations(body)
            continue
        for label, name, value in _declared(body):
            model.labels[_SECTIONS[keyword]][name] = label
            if value and _SECTIONS[keyword] == "parameters":
                model.values[name] = value
    if not model.equations:
        raise ModelFileError("there are no !transition_equations. A Dynare file's name must end in .mod.")
    return model


def _declared(body: str) -> Iterator[tuple[str, str, str]]:
    item = re.compile(rf"[\s,;]*(?:({_LABEL})\s*)?([A-Za-z_]\w*)(?:\s*=\s*([^,;\n'\"]+))?")
    position = 0
    while found := item.match(body, position):
        yield (found[1] or "")[1:-1].partition("!!")[0].strip(), found[2], (found[3] or "").strip()
        position = found.end()
    if rest := body[position:].strip(" \t\n,;"):
        raise ModelFileError(f"'{rest.splitlines()[0][:40]}' is not a name. Correct the declaration.")


def _equations(body: str) -> Iterator[str]:
    for statement in re.findall(rf"(?:{_TAGS}[^{_TAGS}]*{_TAGS}|{_LABEL}|[^;])+", body):
        tags = re.findall(f"{_TAGS}([^{_TAGS}]*){_TAGS}", statement)
        statement = re.sub(f"{_TAGS}[^{_TAGS}]*{_TAGS}", "", statement)
        if labels := re.findall(_LABEL, statement):
            tags.insert(0, f"name={_quoted(labels[0][1:-1].partition('!!')[0])}")
        # The steady-state version after !! is dropped: the dynamic one gives the same path.
        if equation := " ".join(re.sub(_LABEL, "", statement).partition("!!")[0].split()):
            equation = re.sub(r"=#|:=|===", "=", re.sub(r"[{\[]\s*([-+]?\s*\d+)\s*[}\]]", r"(\1)", equation))
            if dated := re.search(r"\w*[{\[].*?[}\]]", equation):
                raise ModelFileError(f"the date in '{dated[0]}' is not a whole number. Write it out.")
            equation = _pseudofunctions(re.sub(r"&(\w+)", r"steady_state(\1)", equation))
            yield f"[{', '.join(tags)}] " * bool(tags) + equation


def _pseudofunctions(text: str) -> str:
    """Each is written out with dated terms, the innermost first."""
    pattern = r"\b(diff|difflog|diff_log|roc|pct|movsum|mov_sum|movavg|mov_avg|movprod|mov_prod)\s*\("
    for call in reversed(list(re.finditer(pattern, text))):
        depth, end = 1, call.end()
        while depth and end < len(text):
            depth, end = depth + {"(": 1, ")": -1}.get(text[end], 0), end + 1
        name, inside = call[1].replace("_", ""), text[call.end() : end - 1]
        given = re.fullmatch(r"(.*),\s*([-+]?\d{1,3})\s*", inside)
        term, periods = (given[1], int(given[2])) if given else (inside, -4 if name.startswith("mov") else -1)
        now, then = f"({term})", f"({_shifted(term, periods)})"
        window = [f"({_shifted(term, lag)})" for lag in range(0, periods, -1 if periods < 0 else 1)]
        written = {
            "diff": f"{now} - {then}",
            "difflog": f"log{now} - log{then}",
            "roc": f"{now} / {then}",
            "pct": f"100 * ({now} / {then} - 1)",
            "movsum": " + ".join(window),
            "movavg": f"({' + '.join(window)}) / {len(window)}",
            "movprod": " * ".join(window),
        }[name]
        text = f"{text[: call.start()]}({written}){text[end:]}"
    return text


def _shifted(term: str, periods: int) -> str:
    """Parameters are dated too, which Dynare's language allows and ignores."""

    def moved(found: re.Match[str]) -> str:
        if found[1] is None:
            return found[0]
        lead = int((found[2] or "0").replace(" ", "")) + periods
        return f"{found[1]}({lead:+})" if lead else found[1]

    return re.sub(r"steady_state\(\w+\)|\b([A-Za-z_]\w*)\b(?:\(([-+]?\s*\d+)\)|(?!\s*\())", moved, term)


def _declaration(keyword: str, labels: dict[str, str]) -> str:
    names = (f"    {name}" + f" (long_name={_quoted(label)})" * bool(label) for name, label in labels.items())
    return "\n".join([keyword, *names, ";"]) if labels else ""


def _quoted(label: str) -> str:
    return "'" + label.strip().replace("'", "’").replace("@", "at").replace(";", ",") + "'"
