"""A table with one row per parent, as families."""

from __future__ import annotations

from typing import Any

import numpy as np

from port import limits
from port.errors import InputError
from port.rlang.vectors import length
from port.study._inputs import COUNT
from port.study._jackknife import Families
from port.support import names


def _column(parents: Any, role: str, name: str | None) -> Any:
    """The column ``name``; without one, the column whose header means ``role``, if there is one."""
    if not hasattr(parents, "keys"):
        raise InputError("parents must be a DataFrame or a dict of columns")
    headers = list(parents.keys())
    wanted = names.headers(role) if name is None else (names.key(str(name)),)
    found = [name] if name in headers else [h for h in headers if names.key(str(h)) in wanted]
    if len(found) > 1:
        raise InputError(f"{role} could be any of the columns {found}: name one with {role}=")
    if not found and (name is not None or role != "year"):
        raise InputError(
            f"parents has no column {name or role!r}: name one of {headers} as {role}="
        )
    return parents[found[0]] if found else None


def _cells(origins: Any, years: Any, count: int) -> tuple[list[Any], np.ndarray[Any, Any]]:
    """The years, and each parent's cell: twice the index of its year, plus 1 if hatchery."""
    if length(origins) != count or length(years) != count:
        raise InputError("the columns of parents must all have the same length")
    origins, years = (np.atleast_1d(np.asarray(x, dtype=object)).tolist() for x in (origins, years))
    is_hatchery = {label: names.is_hatchery(label) for label in dict.fromkeys(origins)}
    for label, known in is_hatchery.items():
        if known is None:
            row = list(map(str, origins)).index(str(label)) + 1
            raise InputError(f"origin in row {row} {names.ORIGIN_RULE}, but is {label!r}")
    labels = list(dict.fromkeys(years))
    for label in labels:
        if str(label).strip() in ("", "None", "nan", "<NA>", "NaT"):
            raise InputError(
                f"year in row {list(map(str, years)).index(str(label)) + 1} is missing"
            )
    limits.YEARS.check(len(labels), "the number of years")
    labels.sort(key=lambda label: (isinstance(label, str), label))
    index = {label: 2 * position for position, label in enumerate(labels)}
    return labels, np.array([index[y] for y in years]) + [is_hatchery[o] for o in origins]


def families_of(
    parents: Any, origin: str | None, offspring: str | None, year: str | None
) -> tuple[list[Any], Families]:
    """The years' labels, and the families."""
    sizes = COUNT.many(offspring or "offspring", _column(parents, "offspring", offspring))
    years = _column(parents, "year", year)
    years = [1] * sizes.size if years is None else years
    labels, cell = _cells(_column(parents, "origin", origin), years, sizes.size)
    distinct, size = np.unique(sizes, return_inverse=True)
    kinds, counts = np.unique(cell * distinct.size + size, return_counts=True)
    cell, size = np.divmod(kinds, distinct.size)
    return labels, Families(cell // 2, cell % 2, distinct[size], counts.astype(np.float64))
