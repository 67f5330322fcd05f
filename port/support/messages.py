"""Messages whose options, commands and places stay data, so that each front can word them.

A message is built with ``+``::

    "Allow for them with " + option("family_cv") + "."

As a string it is worded for Python. The command line and the page word its `parts` in their own
way. An f-string or ``str.join`` keeps only the Python wording, so use ``+`` and `joined`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, TypeAlias

MOST_RANGES = 100  # of rows, in the text of a place


@dataclass(frozen=True)
class Option:
    """An argument by its name in Python. With a ``value``, it is a remedy that can be applied.

    ``key`` is for the arguments that are dicts, as in ``columns={key: value}``. The value ``...``
    stands for one that the user must choose.
    """

    name: str
    value: Any = None
    key: str | None = None

    def __str__(self) -> str:
        value = "..." if self.value is ... else repr(self.value)
        if self.key is not None:
            return f"{self.name}={{{self.key!r}: {value}}}"
        return self.name if self.value is None else f"{self.name}={value}"


@dataclass(frozen=True)
class Command:
    """Another question, by its function in Python, such as ``study.power``."""

    function: str
    options: tuple[Option, ...] = ()

    def __str__(self) -> str:
        if not self.options:
            return self.function
        return f"{self.function}(..., {', '.join(map(str, self.options))})"


@dataclass(frozen=True)
class Place:
    """Where in a table. Rows are numbered as a spreadsheet shows them."""

    source: str
    rows: tuple[int, ...] = ()
    column: str | None = None

    def __str__(self) -> str:
        rows = f", row{'s' if self.rows[1:] else ''} {_ranges(self.rows)}" if self.rows else ""
        column = "" if self.column is None else f", column {self.column!r}"
        return f"{self.source}{rows}{column}"


def _ranges(rows: Iterable[int]) -> str:
    """Rising numbers, as "2, 3, 7 to 12"."""
    runs: list[list[int]] = []
    for row in rows:
        if runs and row == runs[-1][-1] + 1:
            runs[-1].append(row)
        else:
            runs.append([row])
    texts = (f"{x[0]} to {x[-1]}" if x[2:] else ", ".join(map(str, x)) for x in runs[:MOST_RANGES])
    more = sum(map(len, runs[MOST_RANGES:]))
    return ", ".join(texts) + (f" and {more:,} more" if more else "")


Part: TypeAlias = str | Option | Command | Place
Wording: TypeAlias = Callable[[Part], str]


class Message(str):
    """A string that remembers its parts."""

    parts: tuple[Part, ...]

    def __new__(cls, *pieces: Part) -> Message:
        found = tuple(part for piece in pieces for part in parts(piece))
        message = super().__new__(cls, "".join(map(str, found)))
        message.parts = found
        return message

    def __add__(self, other: str) -> Message:
        return Message(self, other)

    def __radd__(self, other: str) -> Message:
        return Message(other, self)

    def __reduce__(self) -> tuple[Any, ...]:
        return str, (str(self),)  # what is stored is plain text


def parts(text: Part) -> tuple[Part, ...]:
    """The parts of a message. Anything else is its own only part."""
    return text.parts if isinstance(text, Message) else (text,)


def option(name: str, value: Any = None, key: str | None = None) -> Message:
    return Message(Option(name, value, key))


def command(function: str, **options: Any) -> Message:
    return Message(Command(function, tuple(Option(*pair) for pair in options.items())))


def place(source: str, rows: Iterable[int] = (), column: str | None = None) -> Message:
    return Message(Place(source, tuple(rows), column))


def joined(separator: str, texts: Iterable[str]) -> Message:
    """``separator.join(texts)``, with their parts kept."""
    pieces = [piece for text in texts for piece in (separator, text)]
    return Message(*pieces[1:])


def worded(text: str, wording: Wording) -> str:
    """``text`` as one front says it."""
    return "".join(map(wording, parts(text)))


def remedies(text: str) -> list[Option]:
    """The options in ``text`` that can be applied as they stand."""
    options = (part for part in parts(text) if isinstance(part, Option))
    return list(dict.fromkeys(x for x in options if x.value is not None and x.value is not ...))
