"""Python values as R vectors: one-dimensional doubles, where a scalar has length 1."""

import math
from collections.abc import Sized
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from port import limits
from port.errors import PortError, RError

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

NA = math.nan


def _double(item: Any) -> float:
    if item is None or type(item).__name__ == "NAType":  # pandas.NA, without importing pandas
        return NA
    if isinstance(item, bool) or not isinstance(item, Real | Decimal):
        raise TypeError
    try:
        return float(item)
    except OverflowError:
        return -math.inf if item < 0 else math.inf


def length(value: Any) -> int:
    """R's ``length``."""
    if isinstance(value, str) or not isinstance(value, Sized) or getattr(value, "ndim", 1) == 0:
        return 1
    return len(value)


def vector(name: str, value: Any, kind: str = "number", error: type[PortError] = RError) -> Floats:
    """A fresh array of doubles, taken by position. None, pandas.NA and masked values are NA."""
    limits.VECTOR.check(length(value), f"the length of {name}")
    try:
        array = np.asarray(value)
        if array.dtype.kind == "O":
            array = np.array([_double(item) for item in array.flat]).reshape(array.shape)
        if array.dtype.kind not in "iuf":
            raise TypeError
    except (TypeError, ValueError):
        raise error(f"{name} must be a {kind}", argument=name) from None
    if array.ndim > 1:
        raise error(
            f"{name} must be a number or a flat list of numbers, not a table", argument=name
        )
    if array.size == 0:
        raise error(f"{name} is empty", argument=name)
    doubles = array.astype(np.float64).reshape(-1)
    if type(value) is not np.ndarray and hasattr(value, "filled"):
        doubles[np.ma.getmaskarray(value).reshape(-1)] = NA
    return doubles


def scalar(name: str, value: Any, kind: str = "number") -> Floats:
    """A vector of length 1."""
    array = vector(name, value, kind)
    if array.size != 1:
        raise RError(f"{name} must be a single number, but has {array.size} values", argument=name)
    return array


def known(name: str, array: Floats) -> Floats:
    """``array``, which R is about to test in an ``if``: R stops there on NA."""
    if np.isnan(array).any():
        where = f" in position {np.isnan(array).argmax() + 1}" if array.size > 1 else ""
        raise RError(f"{name} has a missing value (NA or NaN){where}", argument=name)
    return array


def recycled(**values: Any) -> list[Floats]:
    """Vectors that combine element by element: all of one length, or of length 1."""
    arrays = [vector(name.rstrip("_"), value) for name, value in values.items()]
    if len({array.size for array in arrays} - {1}) > 1:
        sizes = (f"{name.rstrip('_')} has {a.size}" for name, a in zip(values, arrays, strict=True))
        raise RError(f"the numbers of values must match or be 1, but {', '.join(sizes)}")
    return arrays


def is_logical(value: Any) -> bool:
    """Whether ``value`` is a single TRUE or FALSE."""
    return isinstance(value, bool | np.bool_)
