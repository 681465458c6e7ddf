"""What a model file says, before anything is computed."""

from dataclasses import dataclass, field

from prism.errors import suggest
from prism.models.graph import Graph, Node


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
    long_names: dict[str, str] = field(default_factory=dict)
    predetermined: set[str] = field(default_factory=set)
    locals: dict[str, Node] = field(default_factory=dict)
    equations: list[Equation] = field(default_factory=list)
    linear: bool = False
    # Parameters, shock sizes and initval, in the file's order: later lines may use earlier ones.
    calibration: list[Assignment] = field(default_factory=list)
    steady_state: list[Assignment] = field(default_factory=list)
    correlations: dict[str, tuple[str, str]] = field(default_factory=dict)
    observables: list[str] = field(default_factory=list)
    priors: dict[str, PriorStatement] = field(default_factory=dict)
    start_at_calibration: bool = False
    shock_groups: dict[str, list[str]] = field(default_factory=dict)
    skipped: list[str] = field(default_factory=list)

    @property
    def declared(self) -> list[str]:
        return self.variables + self.shocks + self.parameters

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
