"""Follows a file's steps to what a deterministic simulation starts from, ends at and meets on the way."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from prism import limits
from prism.errors import ModelFileError
from prism.models.calibration import calibrate
from prism.models.language.model_file import Command, DatedValue, ModelFile, Step
from prism.models.steady_state import find_steady_state, stated_steady_state

Dated = dict[tuple[str, int], float]  # by name and period


@dataclass
class Boundaries:
    """As Dynare holds them from one statement to the next."""

    file: ModelFile
    overrides: Mapping[str, float]
    levels: dict[str, float] = field(init=False)  # of variables and shocks: the latest, and so the terminal
    initial: dict[str, float] | None = None  # the levels that an endval followed
    history: Dated | None = None  # of histval; what it leaves out is zero
    shocks: list[tuple[DatedValue, float, bool]] = field(default_factory=list)  # and whether it multiplies
    surprises: Dated = field(default_factory=dict)
    computed: dict[str, float] = field(default_factory=dict)  # parameters that the steady state has set

    def __post_init__(self) -> None:
        self.levels = dict.fromkeys(self.file.variables + self.file.shocks, 0.0)

    def values(self, step: Step) -> dict[str, float]:
        """Every name's, at that step. A parameter that has none yet takes its last."""
        then = calibrate(replace(self.file, calibration=list(step.calibration)), self.overrides)
        known = {name: value for name, value in then.items() if not math.isnan(value)}
        return calibrate(self.file, self.overrides) | known | self.computed | self.levels

    def follow(self, step: Step) -> None:
        if step.error:
            raise ModelFileError(step.error)
        name, options, values = step.command.name, step.command.options, self.values(step)
        if name == "steady":
            self._take(find_steady_state(self.file, values))
        elif name in ("initval", "endval"):
            self._set_levels(step, values)
        elif name == "histval":
            self.history = {(v.name, v.period): self._number(v, values) for v in step.values}
        elif name == "shocks" and "surprise" in options:
            kept = {} if "overwrite" in options else self.surprises
            self.surprises = kept | {(v.name, v.period): self._number(v, values) for v in step.values}
        elif name in ("shocks", "mshocks"):
            new = [(v, self._number(v, values), name == "mshocks") for v in step.values]
            self.shocks = new if "overwrite" in options else self.shocks + new

    def set_up(self, step: Step) -> None:
        """A steady state that is written out gives the terminal levels, with or without `steady`."""
        if self.history is not None and self.initial is not None:
            raise ModelFileError(
                f"{step.command.place}: histval and endval cannot go together. Give the end in initval."
            )
        if self.file.steady_state:
            self._take(stated_steady_state(self.file, self.values(step)))

    def _set_levels(self, step: Step, values: dict[str, float]) -> None:
        if step.command.name == "endval":
            self.initial = dict(self.levels)
        elif self.initial is not None:
            raise ModelFileError(f"{step.command.place}: initval cannot follow endval. Swap them.")
        for each in step.values:
            self.levels[each.name] = values[each.name] = self._number(each, values)
        for line in self.file.added:
            value = self.file.graph.evaluate([line.value], lambda symbol: values.get(symbol.name, 1.0))[0]
            self.levels[line.name] = values[line.name] = value if math.isfinite(value) else 0.0

    def _take(self, steady: Mapping[str, float]) -> None:
        self.levels = {name: steady[name] for name in self.levels}
        lines = self.file.steady_state or self.file.steady_guess
        self.computed = {line.name: steady[line.name] for line in lines if line.name in self.file.parameters}

    def _number(self, dated: DatedValue, values: Mapping[str, float]) -> float:
        number = self.file.graph.evaluate([dated.value], lambda symbol: values[symbol.name])[0]
        if not math.isfinite(number):
            raise ModelFileError(f"{dated.place}: '{dated.name}' is {number} here. Give it a finite value.")
        return number


def terminal_levels(file: ModelFile, overrides: Mapping[str, float]) -> dict[str, float]:
    """Of variables and shocks, if an endval has moved them from where initval put them."""
    if not file.command("endval"):
        return {}
    ends = Boundaries(file, overrides)
    for step in file.steps:
        ends.follow(step)
    return ends.levels


def steps_through(
    file: ModelFile, solvers: tuple[str, ...], setups: tuple[str, ...]
) -> tuple[list[Step], Step]:
    """The steps up to and with the last setup before the first solver, and that solver's."""
    names = [step.command.name for step in file.steps]
    if (end := next((i for i, name in enumerate(names) if name in solvers), None)) is None:
        raise ModelFileError(f"The file has no '{solvers[0]}'. Add `{setups[0]}; {solvers[0]};` at its end.")
    solver = file.steps[end]
    if (start := max((i for i in range(end + 1) if names[i] in setups), default=None)) is None:
        raise ModelFileError(f"{solver.command.place}: '{names[end]}' needs '{setups[0]}'. Put that first.")
    if solver.error:
        raise ModelFileError(solver.error)
    return file.steps[: start + 1], solver


def count_of(option: str, default: int | None, *commands: Command, given: int | None = None) -> int:
    """A number of periods: that `given`, or else that of the first of the commands to have the option."""
    stated = next((command.options[option].value for command in commands if option in command.options), None)
    text = str(next((each for each in (given, stated, default) if each is not None), "missing"))
    if not (text.isdecimal() and len(text) < 9 and 1 <= int(text) <= limits.PERIODS):
        raise ModelFileError(
            f"{commands[0].place}: '{option}' is {text[:20]}. Give {option}=N, from 1 to {limits.PERIODS:,}."
        )
    return int(text)
