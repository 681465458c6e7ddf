"""A model's policy rule, its shock, and the rate that has a lower bound."""

from collections.abc import Sequence

from prism.errors import ScenarioError, suggest
from prism.models.model import Model
from prism.recipes.dataset import ReportedVariable


def policy_rule(model: Model) -> int | None:
    """The number of the equation tagged role='policy_rule'."""
    roles = [equation.tags.get("role") for equation in model.file.equations]
    return roles.index("policy_rule") if "policy_rule" in roles else None


def policy_shock(model: Model) -> str | None:
    """The one that the rule's tag names, or else the only one in the rule."""
    if (index := policy_rule(model)) is None:
        return None
    rule = model.file.equations[index]
    inside = {symbol.name for symbol in model.file.graph.symbols_in([rule.residual])} & set(model.shocks)
    shock = rule.tags.get("shock") or (inside.pop() if len(inside) == 1 else None)
    if shock is not None and shock not in model.shocks:
        raise ScenarioError(f"{rule.place}: shock='{shock}' is not a shock. {suggest(shock, model.shocks)}")
    return shock


def bounded_rate(model: Model, reported: Sequence[ReportedVariable]) -> ReportedVariable | None:
    """The reported variable that has a floor, if the model says which equation gives way to it."""
    if (rule := policy_rule(model)) is None:
        return None
    rate = model.file.equations[rule].tags.get("rate")
    return next((r for r in reported if r.floor is not None and rate in (None, r.model_variable)), None)


def neutral_variable(model: Model) -> str | None:
    """The long-run real rate, in percent a year, if the rule's tag names one."""
    return _tagged(model, "neutral")


def expectations_variable(model: Model) -> str | None:
    """Long-run inflation expectations, in percent a year, if the rule's tag names them."""
    return _tagged(model, "expectations")


def _tagged(model: Model, tag: str) -> str | None:
    if (index := policy_rule(model)) is None:
        return None
    rule = model.file.equations[index]
    if (name := rule.tags.get(tag)) is not None and name not in model.variables:
        raise ScenarioError(f"{rule.place}: {tag}='{name}' is no variable. {suggest(name, model.variables)}")
    return name
