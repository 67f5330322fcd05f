"""The channel for notes: what a user should know about a result that was still given.

Any code can make a note with `warning`. A front gathers the notes with `collecting`. A call from
Python gets them as one warning, in place of R's many and NumPy's raw ones.
"""

import functools
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import ParamSpec, TypeVar

import numpy as np

from port.errors import PortWarning
from port.support.messages import joined

P = ParamSpec("P")
T = TypeVar("T")

_causes: ContextVar[list[str] | None] = ContextVar("causes", default=None)


@contextmanager
def collecting() -> Iterator[list[str]]:
    """Gather warnings in a list instead of issuing them. Safe in threads."""
    causes: list[str] = []
    token = _causes.set(causes)
    try:
        yield causes
    finally:
        _causes.reset(token)


def warning(cause: str) -> None:
    """Add a note to those being collected, or issue it as a warning if none are."""
    causes = _causes.get()
    if causes is None:
        warnings.warn(str(cause), PortWarning, stacklevel=3)  # the caller of an `r_function`
    elif cause not in causes[-50:]:  # repeats come close together, and a file can give many notes
        causes.append(cause)


def r_function(function: Callable[P, T]) -> Callable[P, T]:
    """Run with R's quiet IEEE arithmetic, and warn once with all the causes met on the way."""

    @functools.wraps(function)
    def call(*args: P.args, **kwargs: P.kwargs) -> T:
        with np.errstate(all="ignore"):
            if _causes.get() is not None:  # a caller is already collecting
                return function(*args, **kwargs)
            with collecting() as causes:
                result = function(*args, **kwargs)
        if causes:
            warning(joined(" ", causes))
        return result

    return call
