"""The values of an R session, each with the Python expression that gives it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from port.rlang.vectors import Floats
from r_reference.archive.transcript import limits
from r_reference.archive.transcript.excuses import Excuse

T = TypeVar("T")

COMPARISON, SUM, PRODUCT, UNARY, POWER, ATOM = range(6)  # how tightly a Python expression binds


class NotFollowed(Exception):
    """Why a statement cannot be repeated."""


@dataclass(frozen=True)
class Value:
    """A "double" or "logical" vector, a "list", "character" ``texts``, or "NULL".

    ``numbers`` has one row, or one for each of many runs if it comes from an unseeded simulation.
    In Python a vector of length 1 is a number, and a longer one an array.
    """

    kind: str
    code: str  # the Python expression that gives it
    numbers: Floats = field(default_factory=lambda: np.empty((1, 0)))
    fields: dict[str, Value] = field(default_factory=dict)
    texts: tuple[str, ...] = ()
    binding: int = ATOM  # how tightly that expression holds together
    order_known: bool = True  # of the fields, which differs between the copies of hatchmark2.R
    excuse: Excuse | None = None

    @property
    def length(self) -> int:
        return self.numbers.shape[1]

    @property
    def is_random(self) -> bool:
        """Whether it comes from a simulation that has no seed."""
        return len(self.numbers) > 1

    def as_operand(self, binding: int) -> str:
        """Give its code, in parentheses if it would not hold together at this ``binding``."""
        return self.code if self.binding >= binding else f"({self.code})"

    def numeric(self) -> Floats:
        """Give its numbers, with a row for each run. Refuses a value that is not numbers."""
        if self.kind not in ("double", "logical"):
            raise NotFollowed(f"it needs numbers, but has a {self.kind} value")
        return self.numbers

    def fixed(self) -> Floats:
        """Give its one row of numbers. Refuses a value that varies from run to run."""
        if self.is_random:
            raise NotFollowed("it builds on a simulation that has no seed")
        return self.numeric()[0]

    def single(self) -> float:
        """Give its one number. Refuses anything but one fixed, finite number."""
        if self.fixed().size != 1 or not np.isfinite(self.numbers).all():
            raise NotFollowed("it needs one finite number")
        return self.numbers.item()

    def whole(self) -> str:
        """Give code for it as an int, with any fraction dropped as R drops it."""
        return self.code if self.code.isdigit() else f"int({self.code})"

    def for_port(self) -> Any:
        """Give it as an argument of the port: one Python value, or a list if it has several."""
        items: list[Any]
        if self.kind == "character":
            items = list(self.texts)
        elif self.kind == "logical":
            items = [None if math.isnan(number) else bool(number) for number in self.fixed()]
        else:
            items = self.fixed().tolist()
        return items[0] if len(items) == 1 else items


NULL = Value("NULL", "None")


def check_length(length: float) -> None:
    """Refuse to make a vector that is empty or too long."""
    limits.LENGTH.check(length, "the length of a vector")
    if length < 1:
        raise NotFollowed("it makes an empty vector")


def vector(numbers: Any, code: str, kind: str = "double", binding: int = ATOM) -> Value:
    """Make a value from a number, a row of numbers, or a row for each run of a simulation."""
    numbers = np.atleast_2d(np.asarray(numbers, dtype=np.float64))
    check_length(numbers.shape[1])
    return Value(kind, code, numbers, binding=binding)


def from_array(numbers: Any, code: str, kind: str = "double") -> Value:
    """Make a value from ``code`` that always gives an array, and unwrap one of length 1."""
    if np.shape(numbers)[-1] == 1:
        code += "[0]"
    return vector(numbers, code, kind)


def match_arguments(formals: Sequence[str], given: Sequence[tuple[str, T | None]]) -> dict[str, T]:
    """Match arguments to ``formals`` as R does: by whole name, by its start, and by position.

    ``given`` has (name or "", value). A value of None is an argument left empty, which holds its
    place but is not in the result.
    """
    by_whole_name = [(name, value) for name, value in given if name in formals]
    by_start = [(name, value) for name, value in given if name and name not in formals]
    by_position = [value for name, value in given if not name]
    whole_names = {name for name, _ in by_whole_name}
    open_to_starts = [formal for formal in formals if formal not in whole_names]

    matched: dict[str, T | None] = {}
    for name, value in by_whole_name + by_start:
        if name in formals:
            fitting = [name]
        else:
            fitting = [formal for formal in open_to_starts if formal.startswith(name)]
        if len(fitting) != 1 or fitting[0] in matched:
            raise NotFollowed(f"the argument {name} must match just one of {', '.join(formals)}")
        matched[fitting[0]] = value

    free = [formal for formal in formals if formal not in matched]
    if len(by_position) > len(free):
        raise NotFollowed("it has too many arguments")
    matched.update(zip(free, by_position, strict=False))
    return {name: value for name, value in matched.items() if value is not None}
