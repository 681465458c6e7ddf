"""Other policy rules, written in words that any model with a tagged rule can supply.

The tag is [role='policy_rule', instrument='r', ...], where `instrument` is what the equation sets. The others
are optional: `rate` and `inflation` (percent a quarter, or a year with per='year'), `gap` (percent),
`unemployment_gap` (points), `neutral` (a real rate in percent a year) and `shock`.
At the bound, policy_rate(-1) is the rate that the rule asked for, so
rules with smoothing make up for lost easing.
"""

import re
from dataclasses import dataclass, replace
from functools import reduce

from prism.errors import ModelFileError, ScenarioError, suggest
from prism.forecasts.policy_rule import neutral_variable, policy_rule, policy_shock
from prism.models.derivatives import gradient
from prism.models.graph import ZERO, Node, Symbol
from prism.models.language.expressions import parse_expression
from prism.models.language.model_file import Equation
from prism.models.language.source import Source
from prism.models.model import Model

UNEMPLOYMENT_GAP = "unemployment_gap"  # a word of rules and its tag: u* less u, in points
OPTIMAL = "Optimal policy"
USUAL_NATURAL_RATE = 5.0  # percent; where a gap in logs is turned into points


@dataclass(frozen=True)
class NamedRule:
    label: str
    meaning: str
    setting: str  # what the rule makes policy_rate

    @property
    def equation(self) -> str:
        return f"policy_rate = {self.setting}"

    @property
    def needs_unemployment(self) -> bool:
        return UNEMPLOYMENT_GAP in self.setting


RULES = {
    "taylor1993": NamedRule(
        "Taylor 1993",
        "the rate moves by 1.5 times inflation's gap and half the output gap",
        "neutral_rate + 1.5*inflation_gap + 0.5*output_gap",
    ),
    "taylor1999": NamedRule(
        "Taylor 1999", "the same with the whole output gap", "neutral_rate + 1.5*inflation_gap + output_gap"
    ),
    "inertial": NamedRule(
        "Inertial",
        "15% of the way to Taylor 1999 each quarter",
        "0.85*policy_rate(-1) + 0.15*(neutral_rate + 1.5*inflation_gap + output_gap)",
    ),
    "first_difference": NamedRule(
        "First difference",
        "the rate changes by half of inflation's gap and half of the year's change in the output gap",
        "policy_rate(-1) + 0.5*inflation_gap + 0.5*(output_gap - output_gap(-4))",
    ),
    "average_inflation": NamedRule(
        "Average inflation",
        "the inertial rule, also answering to inflation over three years",
        "0.85*policy_rate(-1) + 0.15*(neutral_rate + 1.5*inflation_gap + output_gap"
        " + 0.5*(inflation_gap + inflation_gap(-4) + inflation_gap(-8)))",
    ),
    "taylor1993_unemployment": NamedRule(
        "Taylor 1993 (unemployment)",
        "the rate moves by 1.5 times inflation's gap and by the unemployment gap",
        "neutral_rate + 1.5*inflation_gap + unemployment_gap",
    ),
    "balanced": NamedRule(
        "Balanced approach",
        "the rate moves by 1.5 times inflation's gap and twice the unemployment gap",
        "neutral_rate + 1.5*inflation_gap + 2*unemployment_gap",
    ),
    "first_difference_unemployment": NamedRule(
        "First difference (unemployment)",
        "the rate changes by half of inflation's gap and by the year's change in the unemployment gap",
        "policy_rate(-1) + 0.5*inflation_gap + unemployment_gap - unemployment_gap(-4)",
    ),
}
# Each word's tag on the model's own rule, the variable to look for without it, and what that must be.
_WORDS = {
    "policy_rate": ("rate", "funds_rate", "the policy rate in percent a quarter"),
    "neutral_rate": ("rate", "funds_rate", "the policy rate in percent a quarter"),
    "inflation_gap": ("inflation", "inflation", "inflation in percent a quarter"),
    "output_gap": ("gap", "output_gap", "the output gap in percent"),
}


def own_rule(model: Model, purpose: str) -> Equation:
    if (index := policy_rule(model)) is None:
        raise ScenarioError(
            f"{purpose} needs to know which equation of {model.name} is its policy rule. Put a tag such as "
            "[role='policy_rule', instrument='r', rate='funds_rate'] before that equation, and run it again."
        )
    return model.file.equations[index]


def tagged_variable(model: Model, word: str) -> str | None:
    """The variable behind one of the words of rules, if the model has one."""
    (tag, usual, _), index = _WORDS[word], policy_rule(model)
    name = usual if index is None else model.file.equations[index].tags.get(tag, usual)
    return name if name in model.variables else None


def unemployment_gap(model: Model) -> tuple[str, float] | None:
    """A variable, and the factor that turns its distance from its steady state into the unemployment gap.

    Without the tag, a variable `unemployment` that is 100 log(u / u*) serves, to first order.
    """
    if (index := policy_rule(model)) is None:
        return None
    if name := model.file.equations[index].tags.get(UNEMPLOYMENT_GAP):
        return (name, 1.0) if name in model.variables else None
    in_logs = any(
        re.fullmatch(r"unemployment=100\*log\(\w+/\w+\);?", "".join(equation.text.split()))
        for equation in model.file.equations
    )
    # An untagged name of the model's own keeps its meaning in rules, whatever its sign and units.
    usable = in_logs and UNEMPLOYMENT_GAP not in model.file.declared
    return ("unemployment", -USUAL_NATURAL_RATE / 100) if usable else None


def offers_named_rules(model: Model) -> bool:
    return policy_rule(model) is not None and all(tagged_variable(model, word) for word in _WORDS)


def with_rule(model: Model, rule: str) -> Model:
    """The model under a named rule or an equation. Policy shocks move the rate as they did before."""
    old = own_rule(model, "Another policy rule")
    if "=" not in rule and rule.lower() not in RULES:
        raise ScenarioError(
            f"There is no rule '{rule}'. {suggest(rule, RULES)} An equation of your own needs an '='."
        )
    if "=" not in rule and RULES[rule.lower()].needs_unemployment and not unemployment_gap(model):
        raise ScenarioError(_no_unemployment_gap(model, f"The rule {rule}"))
    text = RULES[rule.lower()].equation if "=" not in rule else rule.rstrip("; \n").replace("−", "-")
    writer = _RuleWriter(model, old)
    new = Equation(writer.residual(text), "the scenario", text, old.tags | {"name": text})
    equations = [new if equation is old else equation for equation in model.file.equations]
    return replace(model, file=replace(model.file, graph=writer.graph, equations=equations))


def _no_unemployment_gap(model: Model, user: str) -> str:
    return (
        f"{user} needs the natural rate of unemployment less the rate, in points, and {model.name} does not "
        f"say where that is. Add {UNEMPLOYMENT_GAP}='NAME' to the tag of its policy rule, with the name of "
        "that variable."
    )


class _RuleWriter:
    def __init__(self, model: Model, old: Equation) -> None:
        self.model, self.old, self.graph = model, old, model.file.graph.copy()
        self.instrument = Symbol(old.tags["instrument"])

    def residual(self, text: str) -> Node:
        g, source = self.graph, Source(" ".join(text.split()), ["In the rule"])
        try:
            new = parse_expression(source.whole(), g, self._lookup, equation=True)
        except ModelFileError as error:
            raise ScenarioError(str(error)) from None
        new = self._in_instrument(new)
        slope = self._slope(new, self.instrument)
        miss, steepness = g.evaluate([new, slope], lambda symbol: self.model.values[symbol.name])
        if not abs(steepness) > 1e-12:
            raise ScenarioError("The rule does not set this quarter's rate. Write it as policy_rate = ...")
        if not abs(miss) < 1e-8:
            raise ScenarioError(
                f"The rule does not hold in the steady state, where it is out by {miss:.3g}. Write "
                "neutral_rate in place of a constant, and other variables as gaps, such as x - "
                "steady_state(x)."
            )
        # Scaled like the old rule, whose disturbances it then takes over unless it has its own.
        scaled = g.multiply(new, g.divide(self._slope(self.old.residual, self.instrument), slope))
        if not self._disturbances(new):
            for symbol in self._disturbances(self.old.residual):
                change = g.subtract(g.symbol(*symbol), g.symbol(symbol.name, None))
                scaled = g.add(scaled, g.multiply(self._slope(self.old.residual, symbol), change))
        # A rule in gaps holds in any steady state; the old rule's static form keeps choosing which.
        return g.add(scaled, self._steady(self.old.residual))

    def _lookup(self, name: str, lead: int) -> Node:
        g, file = self.graph, self.model.file
        if name == UNEMPLOYMENT_GAP and (link := unemployment_gap(self.model)):
            return g.multiply(
                g.constant(link[1]), g.subtract(g.symbol(link[0], lead), g.symbol(link[0], None))
            )
        if name == UNEMPLOYMENT_GAP and name not in file.declared:
            raise LookupError(_no_unemployment_gap(self.model, name))
        if name not in _WORDS or (name in file.declared and not tagged_variable(self.model, name)):
            if name not in file.declared:
                known = [*_WORDS, UNEMPLOYMENT_GAP, *file.declared]
                raise LookupError(f"'{name}' is not a word of rules or of the model. {suggest(name, known)}")
            return g.symbol(name, 0 if name in file.parameters else lead)
        if (variable := tagged_variable(self.model, name)) is None:
            tag, usual, meaning = _WORDS[name]
            raise LookupError(
                f"{name} needs {meaning}, and {self.model.name} does not say where that is. Call the "
                f"variable {usual}, or add {tag}='NAME' to the tag of its policy rule."
            )
        steady, annual = g.symbol(variable, None), 1 if self.old.tags.get("per") == "year" else 4
        if name == "policy_rate":
            return g.multiply(g.constant(annual), g.symbol(variable, lead))
        if name == "neutral_rate":
            neutral = neutral_variable(self.model)
            drift = g.subtract(g.symbol(neutral, lead), g.symbol(neutral, None)) if neutral else ZERO
            return g.add(g.multiply(g.constant(annual), steady), drift)
        gaps = [g.subtract(g.symbol(variable, lead - lag), steady) for lag in range(4)]
        return gaps[0] if name == "output_gap" else g.multiply(g.constant(annual / 4), reduce(g.add, gaps))

    def _in_instrument(self, node: Node) -> Node:
        """The bound acts on the instrument, so the rate is replaced by its first-order equivalent in that."""
        g, rate = self.graph, tagged_variable(self.model, "policy_rate")
        if rate in (None, self.instrument.name) or all(s.name != rate for s in g.symbols_in([node])):
            return node
        pair, name = {Symbol(rate), self.instrument}, self.instrument.name
        links = [e.residual for e in self.model.file.equations if set(self._dated(e.residual)) == pair]
        if not links:
            raise ScenarioError(
                f"No equation gives {rate} from {name} alone. Add one, or write the rule in {name}."
            )
        ratio = g.divide(self._slope(links[0], self.instrument), self._slope(links[0], Symbol(rate)))

        def equivalent(symbol: Symbol) -> Node | None:
            if symbol.name != rate or symbol.lead is None:
                return None
            change = g.subtract(g.symbol(name, symbol.lead), g.symbol(name, None))
            return g.subtract(g.symbol(rate, None), g.multiply(ratio, change))

        return g.substitute([node], equivalent)[0]

    def _disturbances(self, node: Node) -> list[Symbol]:
        """The policy shock in an expression, and the variables there that nothing else drives."""
        shock = policy_shock(self.model)
        names = {shock}
        for equation in self.model.file.equations:
            used = {symbol.name for symbol in self._dated(equation.residual)}
            if shock in used and len(used & set(self.model.variables)) == 1:
                names |= used
        return [s for s in self._dated(node) if s.name in names and s.name != self.instrument.name]

    def _dated(self, node: Node) -> list[Symbol]:
        symbols = self.graph.symbols_in([node])
        return [s for s in symbols if s.lead is not None and s.name not in self.model.file.parameters]

    def _slope(self, node: Node, by: Symbol) -> Node:
        return self._steady(gradient(self.graph, node, lambda symbol: symbol == by).get(by, ZERO))

    def _steady(self, node: Node) -> Node:
        dated = self._dated(node)
        return self.graph.substitute(
            [node], lambda s: self.graph.symbol(s.name, None) if s in dated else None
        )[0]
