"""R's named list, as a read-only mapping."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    import pandas as pd

PICKLE_VERSION = 1


def _freeze(value: Any) -> Any:
    array = np.array(value)
    if array.size == 1:
        return array.item()
    array.flags.writeable = False
    return array


def r_text(value: float | bool) -> str:
    """A value as R prints it."""
    if isinstance(value, bool):
        return str(value).upper()
    if math.isnan(value):
        return "NA"
    if value == round(value, 0) and abs(value) < 1e15:
        return f"{value:.0f}"
    return f"{value:.7g}".replace("inf", "Inf")


def _unpickle(version: int, fields: dict[str, Any]) -> NamedList:
    """Stored pickles name this function, so it keeps its name and its module."""
    if version > PICKLE_VERSION:
        raise ValueError(f"this result has format version {version}: upgrade salmon-port")
    return NamedList(fields)


class NamedList(Mapping[str, Any]):
    """A result with R's keys in R's order.

    ``res["SE.delta"]`` is also ``res.SE_delta``, and ``res["lambda"]`` is ``res.lambda_``. A vector
    of length 1 is a Python number, a longer one is a read-only array, and NA is NaN.
    """

    __slots__ = ("_fields",)
    _fields: dict[str, Any]

    def __init__(self, fields: Mapping[str, Any]) -> None:
        object.__setattr__(self, "_fields", {key: _freeze(value) for key, value in fields.items()})

    def __getitem__(self, key: str) -> Any:
        return self._fields[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._fields)

    def __len__(self) -> int:
        return len(self._fields)

    def __getattr__(self, name: str) -> Any:
        key = "lambda" if name == "lambda_" else name.replace("_", ".")
        if not name.startswith("_") and key in self._fields:
            return self._fields[key]
        raise AttributeError(f"this result has no field {name!r}")

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError("results are read-only; to_dict() gives a copy to change")

    def __delattr__(self, name: str) -> None:
        self.__setattr__(name, None)

    def __dir__(self) -> list[str]:
        names = ["lambda_" if key == "lambda" else key.replace(".", "_") for key in self]
        return [*super().__dir__(), *names]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Mapping):
            return NotImplemented
        try:
            return self.keys() == other.keys() and all(
                np.array_equal(value, other[key], equal_nan=True) for key, value in self.items()
            )
        except TypeError:
            return False

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (PICKLE_VERSION, self.to_dict())

    def __repr__(self) -> str:
        width = max(map(len, self), default=0)
        lines = []
        for key, value in self.items():
            items = np.atleast_1d(value)
            text = " ".join(map(r_text, items[:20].tolist()))
            more = f" ... ({items.size} values)" if items.size > 20 else ""
            lines.append(f"{key:<{width}}  {text}{more}")
        return "\n".join(lines)

    def to_dict(self) -> dict[str, Any]:
        """A plain dict of numbers and lists."""
        return {key: np.asarray(value).tolist() for key, value in self.items()}

    def to_pandas(self) -> pd.DataFrame:
        """One column per key and one row per vector element, like R's ``as.data.frame``."""
        import pandas as pd

        return pd.DataFrame(self.to_dict(), index=range(max(map(np.size, self.values()))))
