"""Which equations must be solved together, and which can wait or be left out."""

from collections import defaultdict
from dataclasses import replace

from prism.errors import ModelFileError
from prism.models.language.model_file import ModelFile
from prism.models.linear_form import NOW, SHOCK, Entry, LinearForm


def without_reporting_block(file: ModelFile, needed: list[str]) -> ModelFile:
    """Drops the equations tagged role='reporting', and their variables, unless one of those is needed."""
    kept = [equation for equation in file.equations if equation.tags.get("role") != "reporting"]
    used = {symbol.name for symbol in file.graph.symbols_in(equation.residual for equation in kept)}
    variables = [name for name in file.variables if name in used]
    if not used.issuperset(needed):
        return file
    if len(variables) != len(kept):
        raise ModelFileError(
            "The equations tagged role='reporting' feed back into the others: without them there are "
            f"{len(kept)} equations for {len(variables)} variables. Remove the tag from those that do."
        )
    return replace(file, equations=kept, variables=variables)


def peel(form: LinearForm) -> list[tuple[int, int]]:
    """(equation, variable) for each variable that follows from the rest, in an order to compute them in."""
    uses: dict[int, list[Entry]] = defaultdict(list)
    for entry in form.entries:
        if entry.block != SHOCK:
            uses[entry.column].append(entry)
    peeled: dict[int, int] = {}
    candidates = [column for column, entries in uses.items() if all(e.block >= NOW for e in entries)]
    while True:
        before = len(peeled)
        for column in candidates:
            left = [entry for entry in uses[column] if entry.row not in peeled]
            if len(left) == 1 and left[0].block == NOW:
                peeled[left[0].row] = column
        if len(peeled) == before:
            return list(reversed(peeled.items()))
