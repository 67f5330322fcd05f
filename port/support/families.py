"""Built-in data on parents, which is kept as the number of families of each size."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product
from typing import Any


def one_row_per_parent(years: Sequence[int], tallies: Sequence[str]) -> dict[str, list[Any]]:
    """``tallies`` hold offspring:parents, for the wild and then the hatchery fish of each year."""
    columns: dict[str, list[Any]] = {"year": [], "origin": [], "offspring": []}
    for (year, origin), tally in zip(product(years, ("wild", "hatchery")), tallies, strict=True):
        for pair in tally.split():
            offspring, parents = map(int, pair.split(":"))
            for name, value in zip(columns, (year, origin, offspring), strict=True):
                columns[name] += [value] * parents
    return columns
