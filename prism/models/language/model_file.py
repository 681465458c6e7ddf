"""What a model file says, before anything is computed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Protocol

from prism.errors import ModelFileError, suggest
from prism.models.graph import Graph, Node, Symbol
from prism.models.language.source import Span

CLOCK = ("trend_time", "trend_step")  # the variables that observation_trends adds. Drift adds the second


class Option(NamedTuple):
    value: str
    place: str


class Command(NamedTuple):
    """A command, or the opening of a block."""

    name: str
    options: dict[str, Option]  # by their names in lower case; a flag's value is empty
    names: list[str]  # that follow the options
    place: str
    solving: bool = False


class Matlab(Protocol):
    """The MATLAB workspace, for as long as the file is being read."""

    def number(self, formula: Span, error: ModelFileError) -> float: ...

    def vector(self, formula: Span) -> list[float] | None: ...


class Refusal(NamedTuple):
    message: str
    stops: tuple[str, ...] = ()  # the results that it stops, as commands.py names them
    asked: bool = True  # by the file, so that a note names it


class Trend(NamedTuple):
    factor: Node
    logged: bool  # it is added, and does not multiply


@dataclass(frozen=True)
class Equation:
    residual: Node
    place: str  # file and line
    text: str
    tags: dict[str, str]

    def __str__(self) -> str:
        text = self.text if len(self.text) <= 70 else self.text[:67] + "..."
        return f"'{self.tags.get('name', text)}' ({self.place})"


@dataclass(frozen=True)
class Assignment:
    name: str
    value: Node
    place: str


class DatedValue(NamedTuple):
    name: str
    period: int
    value: Node
    place: str


class Step(NamedTuple):
    """A statement that sets up a deterministic simulation, or runs it."""

    command: Command
    values: tuple[DatedValue, ...]
    calibration: tuple[Assignment, ...]  # the lines above it
    error: str | None  # why it cannot be followed


@dataclass(frozen=True)
class Constraint:
    """The conditions under which it starts to bind, and stops."""

    place: str
    bind: Node | None = None
    relax: Node | None = None


@dataclass(frozen=True)
class PriorStatement:
    """A line of estimated_params. What it leaves out is None."""

    name: str
    place: str
    shape: str | None = None
    initial: Node | None = None
    lower: Node | None = None
    upper: Node | None = None
    mean: Node | None = None
    sd: Node | None = None
    third: Node | None = None
    fourth: Node | None = None


@dataclass
class ModelFile:
    graph: Graph = field(default_factory=Graph)
    variables: list[str] = field(default_factory=list)
    shocks: list[str] = field(default_factory=list)
    parameters: list[str] = field(default_factory=list)
    kinds: dict[str, str] = field(default_factory=dict)  # variable, shock, parameter or trend
    constants: set[str] = field(default_factory=set)  # assigned without being declared
    unknown: dict[str, str] = field(default_factory=dict)  # set by a line that is not run, with its place
    added: list[Assignment] = field(default_factory=list)  # variables that the language's features need
    long_names: dict[str, str] = field(default_factory=dict)
    predetermined: set[str] = field(default_factory=set)
    locals: dict[str, Node] = field(default_factory=dict)
    equations: list[Equation] = field(default_factory=list)
    linear: bool = False
    # Parameters, shock sizes and initval, in the file's order: later lines may use earlier ones.
    calibration: list[Assignment] = field(default_factory=list)
    steady_state: list[Assignment] = field(default_factory=list)
    steady_guess: list[Assignment] = field(default_factory=list)  # where a search starts, after initval
    searched_for: str | None = None  # the MATLAB that the search stands in for
    deflators: dict[str, Trend] = field(default_factory=dict)
    growth_factors: dict[str, Trend] = field(default_factory=dict)
    at_other_trend: list[Equation] = field(default_factory=list)  # these hold too, if growth is balanced
    correlations: dict[str, tuple[str, str]] = field(default_factory=dict)
    covariances: set[str] = field(default_factory=set)  # the correlations that are stated as such
    observables: list[str] = field(default_factory=list)
    logs: dict[str, str] = field(default_factory=dict)  # observables that are logs, and of which variable
    observation_trends: dict[str, Assignment] = field(default_factory=dict)
    drifting: list[Equation] = field(default_factory=list)  # if levels drift: the equations as they were
    first_time: int = 1  # of those trends: Dynare counts from the data file's first row
    loglinear: Option | None = None  # responses and moments are those of the logs
    estimation: dict[str, Option] | None = None  # the options of the first such command
    priors: dict[str, PriorStatement] = field(default_factory=dict)
    start_at_calibration: bool = False
    shock_groups: dict[str, list[str]] = field(default_factory=dict)
    skipped: list[str] = field(default_factory=list)
    commands: list[Command] = field(default_factory=list)  # in the file's order, blocks too
    refusals: list[Refusal] = field(default_factory=list)
    standing: dict[str, Option] = field(default_factory=dict)  # options that hold for the commands to come
    solved: bool = False  # whether the first solving command has been read
    later: dict[str, str] = field(default_factory=dict)  # names that are set after it, and where
    set_before_estimation: dict[str, str] = field(default_factory=dict)  # those of them above `estimation`
    strict: bool = True
    unchecked: bool = False  # steady(nocheck)
    conditions: dict[str, dict[int, Node]] = field(default_factory=dict)  # of conditional_forecast, by period
    functions: dict[str, Callable[[Graph, Sequence[Node]], Node]] = field(default_factory=dict)  # external
    steady_block: list[str] = field(default_factory=list)  # the lines of steady_state_model
    steady_error: ModelFileError | None = None  # why that block needs Octave
    matlab: Matlab | None = None
    computed_by_matlab: bool = False  # if so, the file must be read again when a value is changed
    steps: list[Step] = field(default_factory=list)
    constraints: dict[str, Constraint] = field(default_factory=dict)
    objective: Assignment | None = None  # the planner's
    instruments: list[str] = field(default_factory=list)
    multipliers: list[str] = field(default_factory=list)  # the variables that a Ramsey planner adds
    rule_bounds: dict[str, tuple[Node, Node] | None] = field(default_factory=dict)  # of what osr chooses
    rule_weights: dict[tuple[str, str], Node] = field(default_factory=dict)  # on covariances, in its loss

    @property
    def declared(self) -> list[str]:
        return self.variables + self.shocks + self.parameters

    def command(self, *names: str) -> Command | None:
        """The first that has one of these names."""
        return next((command for command in self.commands if command.name in names), None)

    def require(self, result: str) -> None:
        """Raises the first refusal that stops this result."""
        for refusal in self.refusals:
            if result in refusal.stops:
                raise ModelFileError(refusal.message)

    def set_later(self, names: list[str], place: str) -> None:
        """Notes values that are set after the first solving command."""
        if names and not self.later:
            self.refusals.append(
                Refusal(
                    f"{place}: values set after the first solving command are not followed, from this line "
                    "on. Give them with --set."
                )
            )
        self.later |= dict.fromkeys(names, place)

    def declare(self, name: str, kind: str) -> None:
        if name not in self.kinds:
            self.kinds[name] = kind
            lists = {"variable": self.variables, "shock": self.shocks, "parameter": self.parameters}
            lists.get(kind, []).append(name)

    def add_variable(self, stem: str, value: Node, place: str) -> str:
        """The name of a variable that equals `value`."""
        for line in self.added:
            if line.value == value:
                return line.name
        name = stem if stem not in self.kinds else f"{stem}_{len(self.added) + 1}"
        while name in self.kinds:
            name += "_"
        self.declare(name, "variable")
        self.added.append(Assignment(name, value, place))
        return name

    def assign(self, line: Assignment) -> None:
        self.calibration.append(line)
        self.unknown.pop(line.name, None)
        if line.name not in self.kinds:
            self.constants.add(line.name)

    def shifted(self, node: Node, periods: int | None) -> Node:
        """The expression so many periods later, or with None in the steady state."""

        def moved(symbol: Symbol) -> Node | None:
            if self.kinds.get(symbol.name) == "parameter" or symbol.lead is None:
                return None
            return self.graph.symbol(symbol.name, None if periods is None else symbol.lead + periods)

        return self.graph.substitute([node], moved)[0]

    def substituted(self, replacement: Callable[[Symbol], Node | None]) -> list[Equation]:
        residuals = self.graph.substitute([equation.residual for equation in self.equations], replacement)
        return [replace(e, residual=r) for e, r in zip(self.equations, residuals, strict=True)]

    def undeclared(self, name: str) -> str:
        nearest = suggest(name, self.declared + list(self.locals))
        return f"'{name}' is not declared. Add it to var, varexo or parameters. {nearest}"

    def correlation_name(self, first: str, second: str) -> str:
        pair = (second, first) if (second, first) in self.correlations.values() else (first, second)
        name = f"corr_{pair[0]}_{pair[1]}"
        self.correlations[name] = pair
        return name


def stderr_name(name: str) -> str:
    """The name under which a shock's size, or an observable's measurement error, is set and estimated."""
    return f"stderr_{name}"
