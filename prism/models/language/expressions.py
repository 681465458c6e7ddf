"""From the text of an expression to a node of the graph."""

import math
from collections.abc import Callable
from functools import cache
from itertools import accumulate

from lark import Lark, Token, UnexpectedInput, UnexpectedToken

from prism.models import operations as op
from prism.models.graph import ONE, ZERO, Graph, Node
from prism.models.language.source import NAME, Span

MAX_NESTING = 200
MAX_LEAD = 400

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
FUNCTION_NAMES = frozenset(_ARGUMENT_COUNTS)

# Gives the node for a name at a lead, or raises LookupError with the reason why it cannot stand there.
Scope = Callable[[str, int], Node]


def parse_expression(span: Span, graph: Graph, scope: Scope, *, equation: bool = False) -> Node:
    """An equation `a = b` comes back as a - b."""
    text = span.text
    if max(accumulate((c == "(") - (c == ")") for c in text), default=0) > MAX_NESTING:
        raise span.error(f"brackets nest more than {MAX_NESTING} deep. Name the inner parts with # lines.")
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
                nodes[id(branch)] = _named(graph, scope, str(first), arguments)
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


def _named(graph: Graph, scope: Scope, name: str, arguments: list[Node]) -> Node:
    if not arguments:
        return graph.constant(float(name)) if name.lower() in ("inf", "nan") else scope(name, 0)
    if name.lower() in FUNCTION_NAMES:
        return _function(graph, name.lower(), arguments)
    lead = graph.constants.get(arguments[0], math.nan)
    if len(arguments) > 1 or not lead.is_integer():
        raise LookupError(
            f"'{name}(...)' is neither a built-in function nor a lead or lag by a whole number. "
            f"For a product, write {name}*(...). The functions are {', '.join(sorted(FUNCTION_NAMES))}."
        )
    if abs(lead) > MAX_LEAD:
        raise LookupError(f"'{name}' has a lead or lag beyond {MAX_LEAD} periods. Shorten it.")
    return scope(name, int(lead))


def _function(g: Graph, name: str, arguments: list[Node]) -> Node:
    if len(arguments) not in _ARGUMENT_COUNTS[name]:
        counts = " or ".join(map(str, _ARGUMENT_COUNTS[name]))
        raise LookupError(f"{name} is given {len(arguments)} argument(s). Give it {counts}.")
    if name in _FUNCTIONS:
        return g.apply(_FUNCTIONS[name], *arguments)
    if name == "log10":
        return g.divide(g.apply(op.LOG, arguments[0]), g.constant(math.log(10)))
    if name == "steady_state":
        return g.substitute(arguments, lambda symbol: g.symbol(symbol.name, None))[0]
    x, mean, sd = arguments if len(arguments) == 3 else (arguments[0], ZERO, ONE)
    z = g.divide(g.subtract(x, mean), g.multiply(sd, g.constant(math.sqrt(2))))
    if name == "normcdf":
        return g.multiply(g.constant(0.5), g.apply(op.ERFC, g.negate(z)))
    height = g.apply(op.EXP, g.negate(g.multiply(z, z)))
    return g.divide(height, g.multiply(sd, g.constant(math.sqrt(2 * math.pi))))
