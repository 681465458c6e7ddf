"""A scenario as an analyst states it. It knows no model, so that one scenario serves many."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from numbers import Real
from pathlib import Path
from typing import Any

from prism.errors import ScenarioError
from prism.forecasts.dates import When

Value = float | str  # a number, or text such as "baseline+1" or "last"


@dataclass(frozen=True)
class Level:
    number: float
    anchor: str = ""  # "baseline" or "last", if `number` is to be added to one
    in_percent: bool = False  # whether it was written with %: a share of the anchor, unless that is a rate


@dataclass(frozen=True)
class Shock:
    name: str
    sizes: tuple[float, ...]
    at: When
    announced: bool


@dataclass(frozen=True)
class Condition:
    variable: str | None  # None is the policy rate
    values: tuple[Level, ...]
    at: When
    noise: float
    by: tuple[str, ...]
    announced: bool


@dataclass(frozen=True)
class Column:
    """A path from a table. Its heading is matched with a variable once there is a model."""

    heading: str
    values: tuple[tuple[str, float], ...]  # by quarter


@dataclass(frozen=True)
class Weights:
    """Of the policymaker's loss; see `Scenario.optimal`."""

    inflation: float = 1.0
    unemployment: float = 1.0
    rate_change: float = 1.0
    discount: float = 0.99
    target: float | None = None


@dataclass(frozen=True)
class Scenario:
    """What an analyst assumes. Each method gives a new scenario with one more assumption.

    A date is a quarter ("2026Q3"), a count ("+1" is the first quarter ahead), a year ("2027", or "year+1"
    for the next), or a range of these.

    Parameters:
        name, description: For readers.
        credibility: People give weight `credibility` ** n to what is announced for n quarters ahead.
        lower_bound: Whether the policy rate has one.
        start: When a new rule or new parameters take over.
        spirals: Whether a spell at the lower bound is foreseen however deep that makes it, as in OccBin.
        linear: Whether only to add the shocks' mean responses to the baseline, as the explorer does.
        shocks, conditions, policy, parameters, weights: What the methods have added.
        columns: The paths of a table that `read` was given.

    Examples:
        >>> squeeze = prism.Scenario("Squeeze").shock("e_u", 2).hold("fed_funds_rate", "last", at="+1:+4")
    """

    name: str = "Scenario"
    description: str = ""
    credibility: float = 1.0
    lower_bound: bool = True
    start: str | int = "+1"
    spirals: bool = False
    linear: bool = field(default=False, kw_only=True)
    shocks: tuple[Shock, ...] = field(default=(), kw_only=True)
    conditions: tuple[Condition, ...] = field(default=(), kw_only=True)
    policy: str | None = field(default=None, kw_only=True)
    parameters: Mapping[str, float] = field(default_factory=dict, kw_only=True)
    weights: Weights | None = field(default=None, kw_only=True)
    columns: tuple[Column, ...] = field(default=(), kw_only=True)

    def __post_init__(self) -> None:
        _text(self.name, "name")
        _text(self.description or "-", "description")
        _flag(self.lower_bound, "lower_bound")
        _flag(self.spirals, "spirals")
        _flag(self.linear, "linear")
        if self.linear and (self.conditions or self.columns or self.policy or self.parameters):
            raise ScenarioError(
                "a linear scenario can have only shocks. Remove `linear = true` to hold a variable, or to "
                "change the rule or a parameter."
            )
        if self.weights and (
            self.conditions or self.columns or self.policy or self.parameters or self.linear
        ):
            raise ScenarioError(
                "optimal policy can be combined only with shocks. Put any hold, guidance, rule, change of "
                "parameters or `linear = true` in a scenario of its own."
            )
        When.of(self.start)
        object.__setattr__(self, "credibility", _number(self.credibility, "credibility"))
        if not 0 <= self.credibility <= 1:
            raise ScenarioError(f"credibility cannot be {self.credibility}. Give a number from 0 to 1.")

    @classmethod
    def read(cls, path: str | Path) -> list["Scenario"]:
        """The scenarios in a TOML file, or the one in a table of paths.

        Parameters:
            path: The file, or a shipped example's name.

        Examples:
            >>> len(prism.Scenario.read("recession"))
            1
        """
        from prism.scenarios.files import read_scenarios

        return read_scenarios(path)

    def shock(
        self, name: str, size: float | Iterable[float], at: Any = "+1", announced: bool = False
    ) -> "Scenario":
        """Adds a shock.

        Parameters:
            name, at: The shock, and its quarters.
            size: In standard deviations: one for all the quarters, or one for each.
            announced: Whether people know of it now.

        Examples:
            >>> slump = prism.Scenario().shock("e_d", [-2, -1], at="+1:+2")
        """
        sizes = tuple(_number(each, "size") for each in several(size))
        added = Shock(_text(name, "name"), sizes, When.of(at), _flag(announced, "announced"))
        return replace(self, shocks=(*self.shocks, added))

    def hold(
        self,
        variable: str,
        value: Value | Iterable[Value],
        at: Any = "+1",
        noise: float = 0.0,
        by: str | Iterable[str] = (),
        announced: bool = False,
    ) -> "Scenario":
        """Holds a variable to a path.

        Parameters:
            variable, at: What is held, and when. A year means Q4/Q4 for growth, and Q4 for a level.
            value: One for all the dates or one for each: a number, "last", "baseline+1" or "baseline-20%".
            noise: The standard deviation by which it may miss.
            by, announced: The shocks or groups that deliver it, and whether people know of them now.

        Examples:
            >>> tighter = prism.Scenario().hold("fed_funds_rate", "baseline+1", at="+1:+4")
        """
        if _number(noise, "noise") < 0:
            raise ScenarioError(f"noise cannot be {noise}. It is a standard deviation: give 0 or more.")
        added = Condition(
            _text(variable, "variable"),
            tuple(map(_level, several(value))),
            When.of(at),
            float(noise),
            tuple(_text(name, "by") for name in several(by)),
            _flag(announced, "announced"),
        )
        return replace(self, conditions=(*self.conditions, added))

    def guidance(self, value: Value | Iterable[Value], at: Any = "+1") -> "Scenario":
        """Announces a path for the policy rate now.

        Parameters:
            value, at: As in `hold`.

        Examples:
            >>> pause = prism.Scenario().guidance("last", at="+1:+4")
        """
        added = Condition(None, tuple(map(_level, several(value))), When.of(at), 0.0, (), True)
        return replace(self, conditions=(*self.conditions, added))

    def rule(self, rule: str) -> "Scenario":
        """Changes the policy rule.

        Parameters:
            rule: A named rule, or an equation.

        Examples:
            >>> taylor = prism.Scenario().rule("taylor1993")
        """
        return replace(self, policy=_text(rule, "rule"))

    def optimal(
        self,
        inflation: float = 1.0,
        unemployment: float = 1.0,
        rate_change: float = 1.0,
        discount: float = 0.99,
        target: float | None = None,
    ) -> "Scenario":
        """Commits policy to the path of the rate with the least loss, which the result's `loss` gives.

        Parameters:
            inflation: The weight on the square of inflation less its target, at an annual rate.
            unemployment: That on the square of unemployment less its natural rate.
            rate_change: That on the square of the quarter's change in the policy rate.
            discount: The weight of each quarter against the one before.
            target: In percent; by default 2 for core PCE inflation, and otherwise the steady state.

        Examples:
            >>> hawkish = prism.Scenario().optimal(unemployment=0.25)
        """
        named = {"inflation": inflation, "unemployment": unemployment, "rate_change": rate_change}
        weights = [_number(value, name) for name, value in named.items()]
        if min(weights) < 0 or not any(weights[:2]):
            raise ScenarioError(
                "the weights cannot be negative, and inflation or unemployment needs one above zero."
            )
        if not 0.5 <= (discount := _number(discount, "discount")) <= 1:
            raise ScenarioError(f"discount cannot be {discount:g}. Give a number from 0.5 to 1.")
        target = None if target is None else _number(target, "target")
        return replace(self, weights=Weights(weights[0], weights[1], weights[2], discount, target))

    def set(self, /, **values: float) -> "Scenario":
        """Changes parameters, or the sizes of shocks.

        Parameters:
            values: The new values, by name.

        Examples:
            >>> hawkish = prism.Scenario().set(phi_pi=2.5)
        """
        checked = {name: _number(value, name) for name, value in values.items()}
        return replace(self, parameters={**self.parameters, **checked})


def several(given: Any) -> list[Any]:
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str | Mapping) else [given]


def _text(given: Any, what: str) -> str:
    if not isinstance(given, str) or not given.strip():
        raise ScenarioError(f"{what} cannot be {given!r}. Give text, in quotes.")
    return given.strip()


def _flag(given: Any, what: str) -> bool:
    if not isinstance(given, bool):
        raise ScenarioError(f"{what} cannot be {given!r}. Give true or false, without quotes.")
    return given


def _number(given: Any, what: str) -> float:
    try:
        if isinstance(given, str | Real) and not isinstance(given, bool):
            number = float(given.replace("−", "-") if isinstance(given, str) else given)
            if math.isfinite(number):
                return number
    except (ValueError, OverflowError):
        pass
    raise ScenarioError(f"{what} cannot be {given!r}. Give a number, such as 0.5.")


def _level(given: Any) -> Level:
    if isinstance(given, str):
        text = "".join(given.lower().split()).replace("−", "-")
        given = text.removesuffix("%").removeprefix("$")
        if relative := re.fullmatch(r"(baseline|last)([-+].*)?", given):
            return Level(_number(relative[2] or 0, "value"), relative[1], text.endswith("%"))
    try:
        return Level(_number(given, "value"))
    except ScenarioError:
        raise ScenarioError(
            f"value cannot be {given!r}. Give a number such as 4.5, or 'baseline+1', or 'last-0.25'."
        ) from None
