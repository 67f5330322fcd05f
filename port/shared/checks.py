"""The tests that the three RRS scripts' ``check.inputs`` have in common, with their messages."""

from typing import Any

import numpy as np

from port import limits
from port.errors import RError
from port.rlang.vectors import Floats, is_logical, known, length, recycled, scalar


def switch(name: str, value: Any, NSIM: Any) -> None:
    """``MONTE`` or ``BOOT``, and ``NSIM`` if it will be used."""
    if not is_logical(value):
        raise RError(f"{name} must be TRUE or FALSE", argument=name)
    if value:
        positive_integer("NSIM", NSIM)


def positive_integer(name: str, value: Any) -> None:
    x = known(name, scalar(name, value))
    if np.floor(x) != x or x <= 0:
        raise RError(f"{name} must be a positive integer", argument=name)


def positive_integers(name: str, x: Floats, if_zero: str = "") -> None:
    if np.isinf(known(name, x)).any() or (np.floor(x) != x).any() or (x < 0).any():
        raise RError(f"Each {name} must be a positive integer", argument=name)
    if (x == 0).any():
        raise RError(f"Each {name} must be a positive integer" + if_zero, argument=name)


def same_length(names: str, *values: Any) -> None:
    if len({length(value) for value in values}) > 1:
        raise RError(f"dimensions of {names} must match")


def alpha(value: Any) -> None:
    x = known("alpha", scalar("alpha", value, "double"))
    if x <= 0 or x >= 1:
        raise RError("alpha must be between zero and 1.0", argument="alpha")


def yearly(**values: Any) -> list[Floats]:
    """Arguments with one value per brood year."""
    for name, value in values.items():
        limits.YEARS.check(length(value), f"the length of {name}")
    return recycled(**values)
