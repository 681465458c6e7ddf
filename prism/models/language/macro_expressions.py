"""The expressions of the macro language, read by a grammar and evaluated within a budget of work."""

from collections.abc import Iterator, Mapping
from functools import cache, lru_cache
from typing import Any

from lark import Lark, Tree, UnexpectedInput

from prism import limits
from prism.errors import suggest
from prism.models.language import macro_values as values
from prism.models.language.macro_values import MacroError, Value
from prism.models.language.source import NAME

_GRAMMAR = rf"""
?value: either
?loop: either | either "when" either -> filtered
?either: both | either "||" both -> either
?both: equality | both "&&" equality -> both
!?equality: order | equality ("==" | "!=") order -> binary
!?order: member | order ("<" | ">" | "<=" | ">=") member -> binary
!?member: range | range "in" range -> binary
?range: union | union ":" union (":" union)? -> range
!?union: common | union "|" common -> binary
!?common: sum | common "&" sum -> binary
!?sum: product | sum ("+" | "-") product -> binary
!?product: signed | product ("*" | "/") signed -> binary
!?signed: atom | atom "^" signed -> binary | ("-" | "+" | "!" | CAST) signed -> unary
?atom: NUMBER -> number | STRING -> string | NAME -> name
    | NAME "(" _list? ")" -> call | atom "[" _list "]" -> index
    | "(" either ")" | "(" either "," _list? ")" -> tuple | "[" _list? "]" -> array
    | "[" either "when" either "]" -> filtered | "[" either "for" loop "]" -> mapped
_list: either ("," either)*
CAST.2: /\(\s*(bool|real|string|tuple|array)\s*\)/
NAME: /{NAME}/
STRING: /"[^"]*"/
NUMBER: /([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?/
%ignore /\s+/
"""
Syntax = Tree[Any]
Bindings = Mapping[str, Value]


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr", lexer="basic", start=["value", "loop"])


@lru_cache(maxsize=4096)
def parse(text: str, start: str = "value") -> Syntax:
    try:
        return _parser().parse(text, start)
    except UnexpectedInput:
        raise MacroError(
            f"'{text.strip()[:60]}' is not a macro expression. "
            'Check its brackets and operators; a string is written "like this".'
        ) from None


class Environment:
    """The macro variables and functions that have been defined so far."""

    def __init__(self) -> None:
        self.variables: dict[str, Value] = {}
        self.functions: dict[str, tuple[list[str], Syntax]] = {}
        self.consulted: set[str] = set()
        self._work = self._depth = 0

    def spend(self, work: int = 1) -> None:
        self._work += work
        if self._work > limits.MACRO_WORK:
            raise MacroError(f"the macros take more than {limits.MACRO_WORK:,} steps. Shorten their loops.")

    def is_defined(self, name: str) -> bool:
        self.consulted.add(name)
        return name in self.variables or name in self.functions

    def evaluate(self, tree: Syntax, local: Bindings | None = None) -> Value:
        if self._depth >= limits.MACRO_DEPTH:
            raise MacroError(f"this macro expression nests more than {limits.MACRO_DEPTH} deep. Split it.")
        self._depth += 1
        try:
            value = self._evaluate(tree, local or {})
        except (ArithmeticError, TypeError, ValueError) as error:
            raise MacroError(f"this macro cannot be computed ({error}). Check its arguments.") from None
        finally:
            self._depth -= 1
        self.spend(1 + (len(value) // 10 if isinstance(value, str | list | tuple) else 0))
        return value

    def rounds(self, loop: Syntax, local: Bindings) -> Iterator[tuple[Value, dict[str, Value]]]:
        """Each member of `names in array when condition`, with the values that it gives those names."""
        membership: Any
        membership, condition = loop.children if loop.data == "filtered" else (loop, None)
        if membership.data != "binary" or membership.children[1] != "in":
            raise MacroError("this is not a loop. Write `i in 1:4`, or `(a, b) in pairs`.")
        pattern, _, array = membership.children
        targets = pattern.children if pattern.data == "tuple" else [pattern]
        members = self.evaluate(array, local)
        if not isinstance(members, list) or any(target.data != "name" for target in targets):
            raise MacroError('a loop runs names over an array. Write `i in 1:4`, or `c in ["US", "EA"]`.')
        for member in members:
            self.spend(3)
            parts = member if pattern.data == "tuple" else (member,)
            if not isinstance(parts, tuple) or len(parts) != len(targets):
                raise MacroError(
                    f"{values.written(member)[:40]} is not {len(targets)} values. Make it a tuple."
                )
            bound = {str(target.children[0]): part for target, part in zip(targets, parts, strict=True)}
            if condition is None or values.truth(self.evaluate(condition, {**local, **bound})):
                yield member, bound

    def _evaluate(self, tree: Syntax, local: Bindings) -> Value:
        parts: list[Any] = tree.children

        def of(part: Syntax) -> Value:
            return self.evaluate(part, local)

        match str(tree.data):
            case "number":
                return float(parts[0])
            case "string":
                return str(parts[0][1:-1])
            case "name":
                return local[parts[0]] if parts[0] in local else self._variable(str(parts[0]))
            case "either":
                return values.truth(of(parts[0])) or values.truth(of(parts[1]))
            case "both":
                return values.truth(of(parts[0])) and values.truth(of(parts[1]))
            case "binary":
                return values.operate(str(parts[1]), of(parts[0]), of(parts[2]))
            case "unary":
                return _unary(str(parts[0]), of(parts[1]))
            case "range":
                return values.stepped(of(parts[0]), of(parts[1]) if len(parts) == 3 else 1.0, of(parts[-1]))
            case "index":
                return values.limited(values.indexed(of(parts[0]), [of(part) for part in parts[1:]]))
            case "call":
                return self._call(str(parts[0]), parts[1:], local)
            case "filtered":
                return [member for member, _ in self.rounds(tree, local)]
            case "mapped":
                rounds = self.rounds(parts[1], local)
                return values.limited([self.evaluate(parts[0], {**local, **bound}) for _, bound in rounds])
        return values.limited(tuple(map(of, parts)) if tree.data == "tuple" else list(map(of, parts)))

    def _variable(self, name: str) -> Value:
        if name in ("true", "false"):
            return name == "true"
        if not self.is_defined(name) or name in self.functions:
            nearest = f" {suggest(name, self.variables)}" if self.variables else ""
            raise MacroError(
                f"the macro variable '{name}' has no value. Add `@#define {name} = ...`.{nearest}"
            )
        return self.variables[name]

    def _call(self, name: str, parts: list[Syntax], local: Bindings) -> Value:
        if name == "defined" and [part.data for part in parts] == ["name"]:
            return parts[0].children[0] in local or self.is_defined(str(parts[0].children[0]))
        arguments = [self.evaluate(part, local) for part in parts]
        if name in self.functions:
            names, body = self.functions[name]
            if len(names) != len(arguments):
                raise MacroError(f"{name} is given {len(arguments)} argument(s). Give it {len(names)}.")
            return self.evaluate(body, {**local, **dict(zip(names, arguments, strict=True))})
        if name not in values.FUNCTIONS:
            known = [*self.functions, *values.FUNCTIONS]
            raise MacroError(f"'{name}' is not a macro function. {suggest(name, known)}")
        result = values.FUNCTIONS[name](*arguments)
        return result if isinstance(result, bool) else float(result)


def _unary(sign: str, value: Value) -> Value:
    if sign == "!":
        return not values.truth(value)
    if sign in "+-":
        return values.operate(sign, 0.0, value)
    return values.cast(sign.strip("() \t"), value)
