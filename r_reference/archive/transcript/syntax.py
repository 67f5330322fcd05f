"""R code as a tree. As in R, an operator, a block and a loop are all calls. Nothing is run."""

from __future__ import annotations

import json
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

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
    """``args`` are (name or "", value). A function's formals are a call with no ``head``."""

    head: Node | None
    args: tuple[tuple[str, Node], ...]
    depth: int

    @property
    def name(self) -> str:
        return self.head.text if isinstance(self.head, Name) else ""

    @property
    def values(self) -> list[Node]:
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


def _call(head: Node | str | None, *values: Node, args: Any = ()) -> Call:
    head = Name(str(head)) if isinstance(head, str) else head
    args = (*(("", value) for value in values), *args)
    depth = 1 + max(getattr(node, "depth", 0) for node in (head, *(x for _, x in args)))
    limits.DEPTH.check(depth, "the depth of a statement")
    return Call(head, args, depth)


def text_of(node: Node) -> str:
    """The name that a symbol or a string gives, or nothing."""
    if isinstance(node, Constant):
        return node.value if node.kind == "character" else ""
    return node.text if isinstance(node, Name) else ""


@v_args(inline=True)
class _Build(Transformer[Token, Any]):
    """One method per rule of r.lark."""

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
        kind = {"L": "integer", "i": "complex"}.get(token[-1], "double")
        digits = token.rstrip("Li")
        return Constant(kind, float.fromhex(digits) if "x" in digits.lower() else float(digits))

    def binary(self, left: Node, operator: Token, right: Node) -> Node:
        return _call(operator.replace("**", "^"), left, right)

    def reversed(self, value: Node, operator: Token, target: Node) -> Node:
        return _call("<-" if operator == "->" else "<<-", target, value)

    def unary(self, operator: Token, value: Node) -> Node:
        return _call(operator, value)

    def argument(self, *parts: Any) -> tuple[str, Node]:
        if len(parts) < 2:
            return "", parts[0] if parts else EMPTY
        return text_of(parts[0]), parts[2] if len(parts) == 3 else EMPTY

    def formal(self, name: Node, *default: Any) -> tuple[str, Node]:
        return text_of(name), default[1] if default else EMPTY

    def arguments(self, *args: tuple[str, Node]) -> tuple[tuple[str, Node], ...]:
        return () if args == (("", EMPTY),) else args

    def call(self, head: Node, args: Any) -> Node:
        return _call(head, args=args)

    def index(self, value: Node, args: Any) -> Node:
        return _call("[", value, args=args)

    def element(self, value: Node, args: Any) -> Node:
        return _call("[[", value, args=args)

    def function(self, *parts: Any) -> Node:
        return _call("function", _call(None, args=parts[:-1]), parts[-1])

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


def _without_idle_line_ends(tokens: list[Token]) -> Iterator[tuple[Token, bool]]:
    """The tokens, each with whether it ends a top-level statement.

    A line end counts only after a complete expression, outside round and square brackets, and
    within braces not before ``else``.
    """
    brackets: list[str] = []
    complete, previous = False, ""
    before_else, following = set(), ""
    for position in reversed(range(len(tokens))):
        if tokens[position] != "\n":
            following = tokens[position]
        elif following == "else":
            before_else.add(position)
    for position, token in enumerate(tokens):
        if token == "\n":
            inside = brackets[-1] if brackets else ""
            if not complete or inside not in ("", "{") or (inside and position in before_else):
                continue
        complete = token.type in ("NAME", "NUMBER", "STRING")
        if token == "(" and previous in ("if", "for", "while", "function"):
            brackets.append("header")
        elif token in ("(", "[", "[[", "{"):
            brackets += token
        elif token in (")", "]", "}"):
            complete = bool(brackets) and brackets.pop() != "header"
        limits.DEPTH.check(len(brackets), "the depth of a statement")
        previous = token
        yield token, token.type == "_END" and not brackets


@cache
def _parser() -> Lark:
    grammar = Path(__file__).with_name("r.lark").read_text(encoding="utf-8")
    return Lark(
        grammar, parser="lalr", lexer="basic", transformer=_Build(), maybe_placeholders=False
    )


def _statement(tokens: list[Token]) -> Statement:
    parser = _parser().parse_interactive("")
    for token in tokens:
        if token == "\\":  # R 4.1's short form
            token = token.update("_FUNCTION")
        parser.feed_token(token)
    (node,) = parser.feed_token(tokens[-1].update("$END", ""))
    return Statement(node, tokens[0].line or 1, tokens[-1].end_line or 1)


def parse(text: str) -> list[Statement]:
    """The top-level statements of ``text``."""
    statements, pending = [], []
    try:
        for token, ends in _without_idle_line_ends(list(_parser().lex(text))):
            if not ends:
                pending.append(token)
            elif pending:
                statements.append(_statement(pending))
                pending = []
        return [*statements, _statement(pending)] if pending else statements
    except LarkError as error:
        raise BadSyntax(f"R cannot be read at its line {getattr(error, 'line', 1)}") from None
    except (LimitError, OverflowError) as error:
        raise BadSyntax(str(error)) from None


def calls_in(node: Node | None) -> Iterator[Call]:
    """Every call within ``node``, itself included."""
    if isinstance(node, Call):
        yield node
        for part in (node.head, *node.values):
            yield from calls_in(part)


def tree(node: Node) -> str:
    """What ``tree(x, arrows = TRUE)`` of r/scripts.R gives for the author's functions."""
    if isinstance(node, Name):
        return f"`{node.text}`"
    if isinstance(node, Constant):
        if node.kind == "logical":
            return "logical:" + {1: "TRUE", 0: "FALSE"}.get(node.value, "NA")
        if node.kind in ("character", "NULL"):
            return "NULL" if node.value is None else json.dumps(node.value)
        return f"{node.kind}:{node.value:.17g}"
    head = Name("<-") if node.name == "=" else node.head
    parts = node.args if head is None else (("", head), *node.args)
    return "(" + " ".join(f"{name}={tree(value)}" for name, value in parts) + ")"
