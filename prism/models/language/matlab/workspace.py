"""MATLAB's variables, as the lines read so far have left them."""

import re
from collections import Counter
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from prism import limits
from prism.errors import ModelFileError
from prism.models.calibration import assigned_values
from prism.models.language.expressions import FUNCTION_NAMES
from prism.models.language.matlab.formulas import evaluate
from prism.models.language.matlab.octave import FLAG, assignments, run_octave
from prism.models.language.matlab.side_files import HERE, SideFiles, digest
from prism.models.language.matlab.values import (
    UnreadError,
    Value,
    as_json,
    column,
    elements_in,
    from_json,
    matrix,
    scalar,
)
from prism.models.language.model_file import Assignment, ModelFile, stderr_name
from prism.models.language.source import NAME, Span

_NOT_RUN = "gets its value from a line that is not run ("
_USES_THE_MODEL = {"M_", "set_param_value", "get_param_by_name"}
_USES_ANYTHING = {"eval", "evalc", "evalin", "run", "save", "exist"}


class Loaded(NamedTuple):
    """A variable of a .mat file. It is kept with the model only if it is used."""

    file_name: str
    name: str


class Remade(NamedTuple):
    """A value that only Octave can hold, such as a function, with the code that makes it again."""

    code: str


class Workspace:
    """A scalar formula stays in the calibration, where it follows a changed parameter. The rest is here.

    As in Dynare, a variable here can have a parameter's name and another value.
    """

    def __init__(self, file: ModelFile, side: SideFiles, overrides: Mapping[str, float]) -> None:
        self.file, self.side, self.overrides = file, side, overrides
        self.values: dict[str, Value | Loaded | Remade] = {}
        self.shared: set[str] = set()  # declared `global`
        self.steady: Callable[[], Mapping[str, float]] | None = None  # what the last `steady` found
        self.from_steady: set[str] = set()
        self._sizes: Counter[str] = Counter()
        self._held = self._assigned = 0
        self._runs: Counter[str] = Counter()
        self._numbers: tuple[object, dict[str, float]] = None, {}

    def numbers(self) -> dict[str, float]:
        """The calibration so far. Whatever is computed from it is computed again when a value is changed."""
        file = self.file
        file.computed_by_matlab = True
        state = len(file.calibration), file.calibration[-1:], len(file.kinds)
        if self._numbers[0] != state:
            self._numbers = state, assigned_values(file, self.overrides)[0]
        return self._numbers[1]

    def lookup(self, name: str, in_dynare: bool = False) -> Value | None:
        """`in_dynare` is for a formula in Dynare's own statements, where a declared name comes first."""
        file = self.file
        if name in self.values and not (in_dynare and name in file.kinds):
            value = self.values[name]
            found = self.side.value_in(*value) if isinstance(value, Loaded) else value
            if found is None or isinstance(found, Remade):
                raise UnreadError(f"'{name}' is of a kind that is not read")
            return found
        if name in self.from_steady and name in file.unknown and self.steady:
            return matrix(self.steady().get(name, np.nan))
        if name in file.unknown:
            cause = file.unknown[name].partition(_NOT_RUN)[2]  # only the first line at fault is told
            raise UnreadError(f"'{name}' {_NOT_RUN}{cause or file.unknown[name] + ')'}")
        if name in file.kinds or name in file.constants:
            return matrix(self.numbers().get(name, np.nan))
        if name in ("pwd", "cd"):
            return f"{HERE}/{self.side.located('.')}"
        if name == "oo_" and self.steady:
            levels = column(self.steady()[each] for each in file.variables if each in self.steady())
            return {"steady_state": levels}
        return self.model_structure() if name == "M_" else None

    def model_structure(self, steady: bool = True) -> dict[str, Any]:
        """The fields of Dynare's M_ that files read."""
        file, numbers = self.file, self.numbers()
        if (
            steady
            and self.steady
            and (computed := self.from_steady & file.unknown.keys() & set(file.parameters))
        ):
            numbers = numbers | {name: self.steady()[name] for name in computed}
        sizes = np.array([numbers[stderr_name(name)] for name in file.shocks])
        covariance = np.diag(sizes**2)
        for name, pair in file.correlations.items():
            if set(pair) <= set(file.shocks):
                i, j = map(file.shocks.index, pair)
                covariance[i, j] = covariance[j, i] = numbers[name] * sizes[i] * sizes[j]
        fields: dict[str, Any] = {"Sigma_e": covariance, "orig_endo_nbr": matrix(len(file.variables))}
        for kind, names in (("param", file.parameters), ("endo", file.variables), ("exo", file.shocks)):
            fields |= {f"{kind}_names": list(names), f"{kind}_nbr": matrix(len(names))}
        return fields | {"params": column(numbers[name] for name in file.parameters)}

    def put(self, name: str, value: Value | Loaded | Remade) -> None:
        file = self.file
        if name not in file.kinds:
            file.unknown.pop(name, None)
            file.constants.discard(name)
        self._count(name, elements_in(value))
        self.values[name] = value

    def _count(self, name: str, size: int) -> None:
        self._held += size - self._sizes[name]
        self._assigned += size
        self._sizes[name] = size
        for count, limit, verb in (
            (self._held, limits.MATLAB_HELD, "hold"),
            (self._assigned, limits.MATLAB_ASSIGNED, "have been assigned"),
        ):
            if count > limit:
                raise ModelFileError(
                    f"With '{name}', the model file's MATLAB variables {verb} more than the limit of "
                    f"{limit:,} elements. Delete the arrays that the model does not need."
                )

    def forget(self, name: str, reason: str) -> None:
        self.values.pop(name, None)
        self.from_steady.discard(name)
        self.file.unknown[name] = reason

    def _set_in_model(self, name: str, number: float, place: str) -> None:
        """As `M_.params(i) = number` does, which leaves MATLAB's variable of that name as it was."""
        file = self.file
        if name not in self.values and any(line.name == name for line in file.calibration):
            self.values[name] = matrix(self.numbers()[name])
        file.assign(Assignment(name, file.graph.constant(number), place))

    def take_model(self, changed: Any, place: str) -> None:
        """Carries changes in M_ over to the calibration."""
        file, before = self.file, self.model_structure()
        for field in {*changed, *before}:
            same = str(as_json(changed.get(field))) == str(as_json(before.get(field)))
            if not same and (
                field not in ("params", "Sigma_e") or matrix(changed.get(field)).shape != before[field].shape
            ):
                raise UnreadError(f"a change in M_.{field} is not followed")
        for name, old, new in zip(
            file.parameters, before["params"].flat, changed["params"].flat, strict=True
        ):
            if not (old == new or np.isnan(new)):
                self._set_in_model(name, new, place)
        covariance = matrix(changed["Sigma_e"])
        if not np.array_equal(covariance, before["Sigma_e"]):
            sizes = np.sqrt(np.abs(np.diag(covariance)))
            for i, first in enumerate(file.shocks):
                file.calibration.append(Assignment(stderr_name(first), file.graph.constant(sizes[i]), place))
                for j, second in enumerate(file.shocks[:i]):
                    if (covariance[i, j] or before["Sigma_e"][i, j]) and sizes[i] * sizes[j]:
                        correlation = file.graph.constant(covariance[i, j] / (sizes[i] * sizes[j]))
                        file.calibration.append(
                            Assignment(file.correlation_name(second, first), correlation, place)
                        )

    def value(self, formula: Span, in_dynare: bool = False, octave: bool = True) -> Value:
        """Read here if it can be, and otherwise by Octave."""
        try:
            return evaluate(formula.text, lambda name: self.lookup(name, in_dynare))
        except UnreadError as error:
            code = " ".join(formula.text.replace("...", " ").split()) if in_dynare else formula.text
            found = self.run(f"prism_value = {code};", in_dynare) if octave else None
            if found is None:
                raise error from None
        if isinstance(value := found.get("prism_value"), Remade | None):
            raise UnreadError("its value is of a kind that is not read")
        return value

    def number(self, formula: Span, error: ModelFileError) -> float:
        """Of a formula in one of Dynare's own statements, which as a plain formula gave that `error`."""
        file = self.file
        plain = {*file.kinds, *file.constants, *FUNCTION_NAMES} - file.unknown.keys()
        if plain.issuperset(formula.words):
            raise error
        try:
            return scalar(self.value(formula, in_dynare=True, octave=not file.solved))
        except UnreadError as cause:
            held = self.values.keys() & set(formula.words) and "is not known" not in str(cause)
            if self.side.octave or held or FLAG in str(cause):
                raise formula.error(f"this cannot be computed: {cause}. Correct it.") from None
            if re.search(r"is not run|built-in function|is not supported|cannot stand", str(error)):
                raise ModelFileError(f"{error} Or have Octave run it, with {FLAG}.") from None
            raise error from None

    def vector(self, formula: Span) -> list[float] | None:
        """Of a formula in one of Dynare's own statements; None unless it is several numbers."""
        try:
            value = self.value(formula, in_dynare=True, octave=not self.file.solved)
        except UnreadError:
            return None
        return value.ravel("F").tolist() if isinstance(value, np.ndarray) and value.size > 1 else None

    def run(self, code: str, in_dynare: bool = False) -> dict[str, Value | Remade] | None:
        """The variables that Octave changes in running `code`; None if it may not be run."""
        self._runs[code] += 1
        key = f"octave {digest(code)} {self._runs[code]}"
        kept = self.side.kept.get(key)
        if kept is None and not self.side.octave:
            return None
        reads = kept["reads"] if kept else self._reads(code)
        inputs, remade = self._inputs(reads, in_dynare)
        shared = "".join(f"global {name}\n" for name in sorted(self.shared))
        program = shared + remade + assignments(inputs) + code
        if kept is None or kept["from"] != digest(program):
            if not self.side.octave:
                raise UnreadError(f"Octave ran it on other values, and may run it again only with {FLAG}")
            before = {name: str(as_json(value)) for name, value in inputs.items()}
            found = run_octave(self.side.for_octave(program), self.side.folders)
            sets = {
                name: value
                for name, value in found.items()
                if str(as_json(from_json(value))) != before.get(name)
                and (name not in ("M_", "options_", "oo_") or "fields" in value)
                and (value is not None or name in re.findall(NAME, code))
            }
            kept = {"reads": reads, "from": digest(program), "sets": sets}
        self.side.used[key] = kept
        values = {name: from_json(value) for name, value in kept["sets"].items()}
        return {name: Remade(program + "\n") if value is None else value for name, value in values.items()}

    def called(self, code: str) -> dict[str, str]:
        """The user's functions and scripts that `code` reaches, with their code."""
        found: dict[str, str] = {}
        waiting, seen = re.findall(NAME, code), set()
        while waiting:
            if (name := waiting.pop()) not in seen and (text := self.side.code(name)) is not None:
                found[name] = re.sub(r"%.*", "", text)
                waiting += re.findall(NAME, found[name])
            seen.add(name)
        return found

    def _reads(self, code: str) -> list[str]:
        """As few as will do, so that a stored model can change other values without Octave."""
        file, called, words = self.file, self.called(code), set(re.findall(NAME, code))
        deeper = words.union(*(re.findall(NAME, text) for text in called.values()))
        known = {*self.values, *file.constants, *file.parameters, *self.from_steady}
        script = any(not text.lstrip().startswith("function") for text in called.values())
        if script or words & _USES_ANYTHING or "evalin" in deeper:
            return sorted(known - (file.unknown.keys() - words) | {"M_"})
        dynares = {"M_"} if deeper & _USES_THE_MODEL else set()
        return sorted(known & (words | self.shared) | dynares | deeper & {"oo_"})

    def _inputs(self, names: list[str], in_dynare: bool) -> tuple[dict[str, Value], str]:
        inputs, remade = {}, ""
        for name in names:
            held = self.values.get(name)
            if isinstance(held, Remade):
                remade += held.code
            elif isinstance(held, Loaded) and self.side.value_in(*held) is None:
                continue  # if it is needed, Octave says so
            elif (value := self.lookup(name, in_dynare)) is not None:
                inputs[name] = value
        return inputs, remade
