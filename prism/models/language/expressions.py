"""From the text of an expression to a node of the graph."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from itertools import accumulate

from lark import Lark, Token, UnexpectedInput, UnexpectedToken

from prism import limits
from prism.models import operations as op
from prism.models.graph import ONE, ZERO, Graph, Node
from prism.models.language.source import NAME, Span

_CONTINUATION = re.compile(r"\.\.\.(?=[ \t]*\n)")

# As in Dynare, a^b^c is not an expression, and -a^b is -(a^b).
_GRAMMAR = rf"""
?start: equality | equality "=" equality -> equation
?equality: comparison | equality "==" comparison -> equal | equality "!=" comparison -> unequal
?comparison: sum
    | comparison "<" sum -> less | comparison "<=" sum -> at_most
    | comparison ">" sum -> greater | comparison ">=" sum -> at_least
?sum: product | sum "+" product -> add | sum "-" product -> subtract
?product: signed | product "*" signed -> multiply | product "/" signed -> divide
?signed: atom | atom "^" exponent -> power | "-" signed -> negate | "+" signed
?exponent: atom | "-" exponent -> negate | "+" exponent
?atom: NUMBER -> number | NAME -> name | NAME "(" equality ("," equality)* ")" -> call | "(" equality ")"
    | NAME "(" equality ")" "(" equality ")" -> expectation
NAME: /{NAME}/
NUMBER: /([0-9]+\.?[0-9]*|\.[0-9]+)([eEdD][-+]?[0-9]+)?/
%ignore /\s+/
"""
_OPERATORS = {
    "add": op.ADD, "subtract": op.SUBTRACT, "equation": op.SUBTRACT, "multiply": op.MULTIPLY,
    "divide": op.DIVIDE, "power": op.POWER, "negate": op.NEGATE, "equal": op.EQUAL, "less": op.LESS,
    "at_most": op.LESS_OR_EQUAL,
}  # fmt: skip
_FUNCTIONS = {
    "exp": op.EXP, "log": op.LOG, "ln": op.LOG, "sqrt": op.SQRT, "cbrt": op.CBRT, "abs": op.ABS,
    "sign": op.SIGN, "sin": op.SIN, "cos": op.COS, "tan": op.TAN, "asin": op.ASIN, "acos": op.ACOS,
    "atan": op.ATAN, "erf": op.ERF, "erfc": op.ERFC, "min": op.MIN, "max": op.MAX,
}  # fmt: skip
_ARGUMENT_COUNTS = dict.fromkeys([*_FUNCTIONS, "log10", "steady_state"], (1,)) | {
    "min": (2,), "max": (2,), "normcdf": (1, 3), "normpdf": (1, 3),
}  # fmt: skip
RESERVED_NAMES = frozenset([*_ARGUMENT_COUNTS, "inf", "nan"])
# Older files may have variables of these names, and then they are variables.
_NEWER_FUNCTIONS = ("diff", "sinh", "cosh", "tanh", "asinh", "acosh", "atanh")
_ARGUMENT_COUNTS |= dict.fromkeys(_NEWER_FUNCTIONS, (1,))
FUNCTION_NAMES = frozenset(_ARGUMENT_COUNTS)

# Gives the node for a name at a lead, or raises LookupError with the reason why it cannot stand there.
Scope = Callable[[str, int], Node]
# Inside the model block: how to move an expression in time, and how to take its expectation at a lag.
Timing = tuple[Callable[[Node, int | None], Node], Callable[[int, Node], Node]]


def parse_expression(
    span: Span,
    graph: Graph,
    scope: Scope,
    *,
    equation: bool = False,
    timing: Timing | None = None,
    functions: Mapping[str, Callable[[Graph, Sequence[Node]], Node]] | None = None,
) -> Node:
    """An equation `a = b` comes back as a - b."""
    text = _CONTINUATION.sub("   ", span.text)
    if max(accumulate((c == "(") - (c == ")") for c in text), default=0) > limits.BRACKETS:
        raise span.error(
            f"brackets nest more than {limits.BRACKETS} deep. Name the inner parts with # lines."
        )
    try:
        tree = _parser().parse(text)
    except UnexpectedInput as error:
        raise span.error(_explain(error, text), error.pos_in_stream or 0) from None
    if tree.data == "equation" and not equation:
        raise span.error("there is a second '=' in this statement. Is a ';' missing?")
    nodes: dict[int, Node] = {}
    for branch in tree.iter_subtrees():
        arguments = [nodes[id(child)] for child in branch.children if not isinstance(child, Token)]
        first = branch.children[0]
        if not isinstance(first, Token):
            nodes[id(branch)] = _operator(graph, branch.data, arguments)
        elif branch.data == "number":
            nodes[id(branch)] = graph.constant(float(first.lower().replace("d", "e")))
        else:
            try:
                if branch.data == "expectation":
                    nodes[id(branch)] = _expectation(graph, timing, str(first), *arguments)
                elif functions and arguments and first in functions:
                    nodes[id(branch)] = functions[first](graph, arguments)
                else:
                    nodes[id(branch)] = _named(graph, scope, timing, str(first), arguments)
            except LookupError as error:
                raise span.error(error.args[0], first.start_pos) from None
    return nodes[id(tree)]


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr", lexer="basic")


def _explain(error: UnexpectedInput, text: str) -> str:
    if not isinstance(error, UnexpectedToken):
        return f"'{text[error.pos_in_stream or 0]}' cannot stand in an expression. Remove it."
    if text.count("(") != text.count(")"):
        return f"there are {text.count('(')} '(' and {text.count(')')} ')' here. Balance the brackets."
    if error.token.type == "$END":
        return "the expression stops short. Complete it before the ';'."
    if error.token == "^":
        return "a^b^c is ambiguous. Write (a^b)^c or a^(b^c)."
    return f"'{error.token}' is unexpected here. Is an operator, or the ';' before it, missing?"


def _operator(graph: Graph, kind: str, arguments: list[Node]) -> Node:
    if kind == "unequal":
        return graph.subtract(ONE, graph.apply(op.EQUAL, *arguments))
    if kind in ("greater", "at_least"):
        return graph.apply(op.LESS if kind == "greater" else op.LESS_OR_EQUAL, *reversed(arguments))
    return graph.apply(_OPERATORS[kind], *arguments)


def _expectation(graph: Graph, timing: Timing | None, name: str, date: Node, value: Node) -> Node:
    lead = graph.constants.get(date, math.nan)
    if (
        timing is None
        or name.lower() != "expectation"
        or not (lead.is_integer() and abs(lead) <= limits.LEAD)
    ):
        raise LookupError(f"'{name}(...)(...)' has no meaning here. For a product, put * between them.")
    return timing[1](int(lead), value)


def _named(graph: Graph, scope: Scope, timing: Timing | None, name: str, arguments: list[Node]) -> Node:
    if not arguments:
        return graph.constant(float(name)) if name.lower() in ("inf", "nan") else scope(name, 0)
    if name.lower() in FUNCTION_NAMES and not (name.lower() in _NEWER_FUNCTIONS and _is_known(scope, name)):
        if name.lower() != "diff":
            return _function(graph, name.lower(), arguments)
        if timing is None or len(arguments) > 1:
            raise LookupError("diff takes one argument, in the model block. Write the difference out.")
        return graph.subtract(arguments[0], timing[0](arguments[0], -1))
    lead = graph.constants.get(arguments[0], math.nan)
    if len(arguments) > 1 or not lead.is_integer():
        raise LookupError(
            f"'{name}(...)' is neither a built-in function nor a lead or lag by a whole number. "
            f"For a product, write {name}*(...). The functions are {', '.join(sorted(FUNCTION_NAMES))}."
        )
    if abs(lead) > limits.LEAD:
        raise LookupError(f"'{name}' has a lead or lag beyond {limits.LEAD} periods. Shorten it.")
    return scope(name, int(lead))


def _is_known(scope: Scope, name: str) -> bool:
    try:
        scope(name, 0)
    except LookupError:
        return False
    return True


def _hyperbolic(g: Graph, name: str, x: Node) -> Node:
    half, square = g.constant(0.5), g.multiply(x, x)
    if name == "atanh":
        return g.multiply(half, g.apply(op.LOG, g.divide(g.add(ONE, x), g.subtract(ONE, x))))
    if name in ("asinh", "acosh"):
        root = g.apply(op.SQRT, g.add(square, g.constant(1 if name == "asinh" else -1)))
        return g.apply(op.LOG, g.add(x, root))
    up, down = g.apply(op.EXP, x), g.apply(op.EXP, g.negate(x))
    sinh, cosh = g.multiply(half, g.subtract(up, down)), g.multiply(half, g.add(up, down))
    return g.divide(sinh, cosh) if name == "tanh" else sinh if name == "sinh" else cosh


def _function(g: Graph, name: str, arguments: list[Node]) -> Node:
    if len(arguments) not in _ARGUMENT_COUNTS[name]:
        counts = " or ".join(map(str, _ARGUMENT_COUNTS[name]))
        raise LookupError(f"{name} is given {len(arguments)} argument(s). Give it {counts}.")
    if name in _FUNCTIONS:
        return g.apply(_FUNCTIONS[name], *arguments)
    if name in _NEWER_FUNCTIONS:
        return _hyperbolic(g, name, arguments[0])
    if name == "log10":
        return g.divide(g.apply(op.LOG, arguments[0]), g.constant(math.log(10)))
    if name == "steady_state":
        return g.substitute(arguments, lambda symbol: g.symbol(symbol.name, None))[0]
    x, mean, sd = arguments if len(arguments) == 3 else (arguments[0], ZERO, ONE)
    z = g.divide(g.subtract(x, mean), g.multiply(sd, g.constant(math.sqrt(2))))
    if name == "normcdf":
        return g.multiply(g.constant(0.5), g.apply(op.ERFC, g.negate(z)))
    kernel = g.apply(op.EXP, g.negate(g.multiply(z, z)))
    return g.divide(kernel, g.multiply(sd, g.constant(math.sqrt(2 * math.pi))))
