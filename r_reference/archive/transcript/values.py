"""The values of an R session, each with the Python expression that gives it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from port.rlang.vectors import Floats
from r_reference.archive.transcript import limits

T = TypeVar("T")

COMPARISON, SUM, PRODUCT, SIGN, POWER, ATOM = range(6)  # how tightly a Python expression binds


class NotFollowed(Exception):
    """Why a statement cannot be repeated."""


@dataclass(frozen=True)
class Value:
    """A "double" or "logical" vector, a "list", "character" ``texts``, or "NULL".

    ``numbers`` has one row, or one for each of many runs if it comes from an unseeded simulation.
    In Python a vector of length 1 is a number, and a longer one an array.
    """

    kind: str
    code: str
    numbers: Floats = field(default_factory=lambda: np.empty((1, 0)))
    fields: dict[str, Value] = field(default_factory=dict)
    texts: tuple[str, ...] = ()
    binding: int = ATOM
    order_known: bool = True  # of the fields, which differs between the copies of hatchmark2.R
    excuse: str = ""  # why R may have given something else, through no fault of the port

    @property
    def length(self) -> int:
        return self.numbers.shape[1]

    @property
    def is_random(self) -> bool:
        return len(self.numbers) > 1

    def bound(self, binding: int) -> str:
        """Its code, in parentheses if it would not hold together at this ``binding``."""
        return self.code if self.binding >= binding else f"({self.code})"

    def numeric(self) -> Floats:
        if self.kind not in ("double", "logical"):
            raise NotFollowed(f"it needs numbers, but has a {self.kind} value")
        return self.numbers

    def fixed(self) -> Floats:
        """Its numbers, where it is used in a way that cannot allow for chance."""
        if self.is_random:
            raise NotFollowed("it builds on a simulation that has no seed")
        return self.numeric()[0]

    def single(self) -> float:
        if self.fixed().size != 1 or not np.isfinite(self.numbers).all():
            raise NotFollowed("it needs one finite number")
        return self.numbers.item()

    def whole(self) -> str:
        """Its code as an int, cut short as R does."""
        return self.code if self.code.isdigit() else f"int({self.code})"

    def for_port(self) -> Any:
        if self.kind == "character":
            return self.texts[0] if len(self.texts) == 1 else list(self.texts)
        items = self.fixed().tolist()
        if self.kind == "logical":
            items = [None if item != item else bool(item) for item in items]
        return items[0] if len(items) == 1 else items


NULL = Value("NULL", "None")


def check_length(length: float) -> None:
    limits.LENGTH.check(length, "the length of a vector")
    if length < 1:
        raise NotFollowed("it makes an empty vector")


def vector(numbers: Any, code: str, kind: str = "double", binding: int = ATOM) -> Value:
    numbers = np.atleast_2d(np.asarray(numbers, dtype=np.float64))
    check_length(numbers.shape[1])
    return Value(kind, code, numbers, binding=binding)


def from_array(numbers: Any, code: str, kind: str = "double") -> Value:
    """A vector whose ``code`` gives an array, whatever its length."""
    return vector(numbers, code + ("[0]" if np.shape(numbers)[-1] == 1 else ""), kind)


def match_arguments(formals: Sequence[str], given: Sequence[tuple[str, T | None]]) -> dict[str, T]:
    """R's matching: by whole name, by a start that fits one name, and then by position.

    None is an argument left empty, which holds its place.
    """
    matched: dict[str, T | None] = {}
    named = [(name, value) for name, value in given if name]
    for name, value in sorted(named, key=lambda pair: pair[0] not in formals):
        exact = {n for n, _ in named}
        fitting = (
            [name]
            if name in formals
            else [f for f in formals if f.startswith(name) and f not in exact]
        )
        if len(fitting) != 1 or fitting[0] in matched:
            raise NotFollowed(f"the argument {name} must match just one of {', '.join(formals)}")
        matched[fitting[0]] = value
    free = [name for name in formals if name not in matched]
    positional = [value for name, value in given if not name]
    if len(positional) > len(free):
        raise NotFollowed("it has too many arguments")
    matched |= dict(zip(free, positional, strict=False))
    return {name: value for name, value in matched.items() if value is not None}
