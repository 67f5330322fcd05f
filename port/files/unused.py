"""Columns that no header claims, but that could change the answer: use them, or stop."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any

from port.errors import TableError
from port.files.body import Body
from port.files.header import Options
from port.files.shapes import PARENTS
from port.rlang.conditions import warning
from port.support import safeguards


def open_columns(body: Body, options: Options) -> dict[int, str]:
    """The unused columns that the user has not said to ignore."""
    ignored = {body.find(name, "--ignore") for name in options.ignore}
    return {index: header for index, header in body.unused().items() if index not in ignored}


def settle_years(body: Body, options: Options) -> None:
    """Where no column is known to be the year, look for one."""
    if "year" in body.index:
        return
    columns = open_columns(body, options)
    likeness = {i: safeguards.like_years(header, body.column(i)) for i, header in columns.items()}
    sure = [index for index, found in likeness.items() if found == "surely"]
    possible = sure or [index for index, found in likeness.items() if found]
    shape = body.header.shape
    if len(sure) == 1:
        body.index["year"] = sure[0]
        if shape is PARENTS:
            warning(
                f"{body.name}: column {columns[sure[0]]!r} was taken as the parents' brood year."
            )
    elif possible and shape is PARENTS:
        header = columns[possible[0]]
        raise TableError(
            f"{body.header.place}: column {header!r} looks like years, and merging years misleads. "
            f'Give --year-column "{header}", or --ignore "{header}" if it is not the brood year'
        )


def refuse_several_surveys(body: Body, options: Options, groups: Sequence[Hashable]) -> None:
    """A table of hatcheries is one survey, so its rows cannot be of several years."""
    for index, header in open_columns(body, options).items():
        column = body.column(index)
        varies = len(set(zip(groups, column, strict=True))) > len(set(groups))
        if varies and safeguards.like_years(header, column):
            raise TableError(
                f"{body.header.place}: column {header!r} looks like the years of several surveys. "
                f'Give --by "{header}" for an estimate of each, --where "{header}=..." for one, or '
                f'--ignore "{header}"'
            )


def settle_counts(
    body: Body, options: Options, cells: Sequence[Hashable], offspring: Sequence[Any]
) -> None:
    """Where rows have no identifier, look for a column that says how many parents each one is."""
    if body.index.keys() & {"spawners", "frequency"}:
        return
    one_each = len(set(cells)) == len(cells)
    if "id" in body.index and not one_each:
        return
    found = {
        index: (
            header,
            *safeguards.like_parent_counts(header, body.column(index), cells, offspring),
        )
        for index, header in open_columns(body, options).items()
    }
    possible = {index: each for index, each in found.items() if each[1]}
    named = {index: each for index, each in possible.items() if each[2]}
    if len(named) == 1:
        ((index, (header, role, _)),) = named.items()
        body.index[role] = index
        meaning = (
            "the spawners behind each row's total"
            if role == "spawners"
            else "how many parents had that many"
        )
        warning(f"{body.name}: column {header!r} was taken as {meaning} offspring.")
    elif possible and (named or "id" not in body.index):
        header = next(iter((named or possible).values()))[0]
        raise TableError(
            f"{body.header.place}: column {header!r} looks like numbers of parents, so a row may "
            f'not be one parent. Give --column "spawners={header}" if offspring are totals, '
            f"--column "
            f'"frequency={header}" if that many parents each had those offspring, or --ignore '
            f'"{header}"'
        )
    elif one_each and len(cells) > 1:
        warning(
            f"{body.name} has one row for each year and origin, and each was taken as one parent. "
            "If they are totals, add a column of spawners."
        )
