"""R's ways with numbers. A translated script gets a copy of each function here that it uses."""

from collections.abc import Mapping
from typing import Any

import numpy as np


def show(value: Any, digits: int = 7) -> None:
    """Print a number, a vector or a result, to R's number of significant digits."""
    if isinstance(value, Mapping):
        for name, field in value.items():
            print(f"{name:<14}", end="")
            show(field, digits)
        return
    words = []
    for x in np.ravel(value).tolist():
        if isinstance(x, str):
            words.append(f'"{x}"')
        elif x is None or isinstance(x, bool):
            words.append("NULL" if x is None else str(x).upper())
        elif 10**digits <= abs(x) < 1e15:
            words.append(f"{x:.0f}")
        else:
            words.append(f"{x + 0.0:.{digits}g}".replace("nan", "NA").replace("inf", "Inf"))
    print(*words)


def r_round(x: Any, digits: float = 0) -> Any:
    """R's round: the nearer of the two candidates, and the even one if they are as near."""
    size, scale = np.abs(x), 10.0**digits
    down, up = np.floor(size * scale) / scale, np.ceil(size * scale) / scale
    even = np.floor(size * scale) % 2 == 0
    nearer_down = (size - down < up - size) | (even & (size - down == up - size))
    return np.sign(x) * np.where(nearer_down, down, up)


def seq(start: float, end: float, by: float = 1) -> Any:
    """R's seq, which includes its end."""
    values = start + np.arange(int((end - start) / by + 1e-10) + 1) * by
    return np.minimum(values, end) if by > 0 else np.maximum(values, end)
