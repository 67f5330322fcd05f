"""R code as a tree. As in R, an operator, a block and a loop are all calls. Nothing is run."""

from __future__ import annotations

import json
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias, TypeGuard

from lark import Lark, LarkError, Token, Transformer, v_args

from port.errors import LimitError
from r_reference.archive.transcript import limits


class Name(NamedTuple):
    text: str  # empty for an argument that is left out


class Constant(NamedTuple):
    kind: str  # as R's typeof
    value: Any


@dataclass(frozen=True)
class Call:
    """A call of the function ``head``. The formals of a function are a call with no head."""

    head: Node | None
    args: tuple[tuple[str, Node], ...]  # (name or "", value)
    depth: int  # how many levels of calls it has, itself included

    @property
    def name(self) -> str:
        """The name of the function, or "" if an expression gives the function."""
        return self.head.text if isinstance(self.head, Name) else ""

    @property
    def values(self) -> list[Node]:
        """Its arguments, without their names."""
        return [value for _, value in self.args]


Node: TypeAlias = "Name | Constant | Call"


class Statement(NamedTuple):
    """A top-level expression, and its first and last line within the text that was parsed."""

    node: Node
    first: int
    last: int


class BadSyntax(ValueError):
    """The text is not R that this grammar knows, or is nested too deeply."""


EMPTY = Name("")
ASSIGNMENTS = ("<-", "=", "<<-")
_WORDS = {
    "TRUE": Constant("logical", 1.0),
    "FALSE": Constant("logical", 0.0),
    "NA": Constant("logical", math.nan),
    "NA_real_": Constant("double", math.nan),
    "NaN": Constant("double", math.nan),
    "Inf": Constant("double", math.inf),
    "NULL": Constant("NULL", None),
}


def _call(head: Node | str | None, *values: Node, args: Sequence[tuple[str, Node]] = ()) -> Call:
    """Make a call, with unnamed ``values`` first and then ``args``. Refuses one nested too deep."""
    if isinstance(head, str):
        head = Name(str(head))  # str() turns a token into plain text
    all_args = [("", value) for value in values] + list(args)
    parts = [head] + [value for _, value in all_args]
    depth = 1 + max((part.depth for part in parts if isinstance(part, Call)), default=0)
    limits.DEPTH.check(depth, "the depth of a statement")
    return Call(head, tuple(all_args), depth)


def is_call_to(node: Node, *names: str) -> TypeGuard[Call]:
    """Whether the node is a call of a function that has one of these names."""
    return isinstance(node, Call) and node.name in names


def text_of(node: Node) -> str:
    """Give the text of a name or a string, and "" for any other node."""
    if isinstance(node, Constant):
        return node.value if node.kind == "character" else ""
    return node.text if isinstance(node, Name) else ""


@v_args(inline=True)
class _Build(Transformer[Token, Any]):
    """Builds the tree. Lark calls the method that is named as the rule of r.lark that matched."""

    def start(self, *statements: Node) -> list[Node]:
        return list(statements)

    def statement(self, node: Node) -> Node:
        return node

    def name(self, token: Token) -> Node:
        if token in ("break", "next"):
            return _call(token)
        return _WORDS.get(token, Name(token.strip("`")))

    def string(self, token: Token) -> Node:
        return Constant("character", token[1:-1])

    def number(self, token: Token) -> Node:
        suffix = token[-1]
        kind = {"L": "integer", "i": "complex"}.get(suffix, "double")
        digits = token.rstrip("Li")
        is_hexadecimal = "x" in digits.lower()
        return Constant(kind, float.fromhex(digits) if is_hexadecimal else float(digits))

    def binary(self, left: Node, operator: Token, right: Node) -> Node:
        return _call(operator.replace("**", "^"), left, right)

    def reversed(self, value: Node, operator: Token, target: Node) -> Node:
        """Turn ``value -> target`` into ``target <- value``, as R does."""
        return _call("<-" if operator == "->" else "<<-", target, value)

    def unary(self, operator: Token, value: Node) -> Node:
        return _call(operator, value)

    def argument(self, *parts: Any) -> tuple[str, Node]:
        """Give the name and the value of an argument, either of which may be left out."""
        match parts:
            case (name, _equals, value):
                return text_of(name), value
            case (name, _equals):
                return text_of(name), EMPTY
            case (value,):
                return "", value
            case _:
                return "", EMPTY

    def formal(
        self, name: Node, equals: Token | None = None, default: Node = EMPTY
    ) -> tuple[str, Node]:
        return text_of(name), default

    def arguments(self, *args: tuple[str, Node]) -> tuple[tuple[str, Node], ...]:
        """Gather the arguments. The grammar reads ``f()`` as one empty one, but it has none."""
        return () if args == (("", EMPTY),) else args

    def call(self, head: Node, args: Any) -> Node:
        return _call(head, args=args)

    def index(self, value: Node, args: Any) -> Node:
        return _call("[", value, args=args)

    def element(self, value: Node, args: Any) -> Node:
        return _call("[[", value, args=args)

    def function(self, *parts: Any) -> Node:
        *formals, body = parts
        return _call("function", _call(None, args=formals), body)

    def parentheses(self, value: Node) -> Node:
        return _call("(", value)

    def block(self, *parts: Node) -> Node:
        return _call("{", *parts)

    def if_(self, *parts: Node) -> Node:
        return _call("if", *parts)

    def for_(self, *parts: Node) -> Node:
        return _call("for", *parts)

    def while_(self, *parts: Node) -> Node:
        return _call("while", *parts)

    def repeat(self, body: Node) -> Node:
        return _call("repeat", body)


def _line_ends_before_else(tokens: list[Token]) -> set[int]:
    """Find the positions of the line ends after which the next code is ``else``."""
    positions = set()
    following = ""
    for position in reversed(range(len(tokens))):
        if tokens[position] != "\n":
            following = tokens[position]
        elif following == "else":
            positions.add(position)
    return positions


def _line_end_counts(is_complete: bool, open_brackets: list[str], before_else: bool) -> bool:
    """Whether a line end ends an expression, as it can only after a complete one.

    It never does within round or square brackets, and within braces not before ``else``.
    """
    if not is_complete:
        return False
    if not open_brackets:
        return True
    return open_brackets[-1] == "{" and not before_else


def _tokens_by_statement(tokens: list[Token]) -> Iterator[list[Token]]:
    """Yield the tokens of each top-level statement, without the line ends that end nothing."""
    before_else = _line_ends_before_else(tokens)
    statement: list[Token] = []
    open_brackets: list[str] = []  # "header" is the ( after if, for, while or function
    is_complete = False  # whether an expression could end here
    previous = ""
    for position, token in enumerate(tokens):
        if token == "\n" and not _line_end_counts(
            is_complete, open_brackets, position in before_else
        ):
            continue
        is_complete = token.type in ("NAME", "NUMBER", "STRING")
        if token == "(" and previous in ("if", "for", "while", "function"):
            open_brackets.append("header")
        elif token == "[[":
            open_brackets += ["[", "["]  # each is closed by a token of its own
        elif token in ("(", "[", "{"):
            open_brackets.append(str(token))
        elif token in (")", "]", "}") and open_brackets:
            closed = open_brackets.pop()
            is_complete = closed != "header"  # a header still needs its body
        limits.DEPTH.check(len(open_brackets), "the depth of a statement")
        previous = token
        ends_statement = token.type == "_END" and not open_brackets
        if not ends_statement:
            statement.append(token)
        elif statement:
            yield statement
            statement = []
    if statement:
        yield statement


@cache
def _parser() -> Lark:
    grammar = Path(__file__).with_name("r.lark").read_text(encoding="utf-8")
    return Lark(
        grammar, parser="lalr", lexer="basic", transformer=_Build(), maybe_placeholders=False
    )


def _statement(tokens: list[Token]) -> Statement:
    """Parse the tokens of one top-level statement."""
    parser = _parser().parse_interactive("")
    for token in tokens:
        if token == "\\":  # R 4.1's short form of `function`
            token = token.update("_FUNCTION")
        parser.feed_token(token)
    (node,) = parser.feed_token(tokens[-1].update("$END", ""))
    first, last = tokens[0].line, tokens[-1].end_line
    assert first is not None  # the lexer gives every token its lines
    assert last is not None
    return Statement(node, first, last)


def parse(text: str) -> list[Statement]:
    """Parse R code into its top-level statements. Raises BadSyntax if that cannot be done."""
    try:
        tokens = list(_parser().lex(text))
        return [_statement(statement) for statement in _tokens_by_statement(tokens)]
    except LarkError as error:
        raise BadSyntax(f"R cannot be read at its line {getattr(error, 'line', 1)}") from None
    except (LimitError, OverflowError) as error:
        raise BadSyntax(str(error)) from None


def calls_in(node: Node | None) -> Iterator[Call]:
    """Yield every call within ``node``, itself included."""
    if isinstance(node, Call):
        yield node
        for part in (node.head, *node.values):
            yield from calls_in(part)


def _constant_tree(node: Constant) -> str:
    """Write a constant as `tree` shows it."""
    if node.kind == "NULL":
        return "NULL"
    if node.kind == "character":
        return json.dumps(node.value)
    if node.kind == "logical":
        return "logical:" + {1: "TRUE", 0: "FALSE"}.get(node.value, "NA")
    return f"{node.kind}:{node.value:.17g}"


def tree(node: Node) -> str:
    """Write code as the text whose hash is a function's fingerprint.

    For the author's functions, this is what ``tree(x, arrows = TRUE)`` of r/scripts.R gives.
    """
    if isinstance(node, Name):
        return f"`{node.text}`"
    if isinstance(node, Constant):
        return _constant_tree(node)
    head = Name("<-") if node.name == "=" else node.head
    parts = [f"{name}={tree(value)}" for name, value in node.args]
    if head is not None:  # the formals of a function are a call with no head
        parts.insert(0, f"={tree(head)}")
    return f"({' '.join(parts)})"
