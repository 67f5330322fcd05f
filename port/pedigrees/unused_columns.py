"""Stop where a pedigree has parents in a column that was not read as parents."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from port.errors import TableError
from port.files.column import Column
from port.files.faults import refuse
from port.pedigrees import ids
from port.pedigrees.programs import ROLES, Pedigree, ignoring, roles_named
from port.pedigrees.settings import TallySettings
from port.support.messages import joined, option
from port.support.notes import warning

_FIRST_ROWS = 200


def check_columns(pedigree: Pedigree, listed: Mapping[str, str], settings: TallySettings) -> None:
    """Stop if the pedigree's parents were read from the wrong columns, from too few, or none."""
    if pedigree.program != "COLONY":  # its other columns hold the next likeliest parents
        _refuse_slipped_columns(pedigree, listed)
        _refuse_overlooked_parents(pedigree, listed, settings)
    if not pedigree.roles:
        header = pedigree.body.header
        remedies = [option("columns", ..., key=role) for role in ROLES]
        raise TableError(
            header.place + f": no column for mother or father. {header.listing}. Name "
            "them with " + joined(" and ", remedies)
        )


def _refuse_slipped_columns(pedigree: Pedigree, listed: Mapping[str, str]) -> None:
    """Stop if listed IDs stand past the end of the header, since the columns have then slipped."""
    body = pedigree.body
    rows = dict(body.header.sheet.first_rows(_FIRST_ROWS))
    slipped = []
    for position, number in enumerate(body.numbers[:_FIRST_ROWS].tolist()):
        cells = rows.get(number, [])
        if len(cells) != body.width + 1:
            continue
        # R's row names add a cell too, but then the body drops the first cell and keeps the last.
        was_read = cells[-1] == body.columns[-1][position]
        if cells[-1] in listed and not was_read:
            slipped.append(position)
    if slipped:
        problem = "an ID from the list stands past the last header"
        remedy = "Give every column a header. In R, write the table with row.names = FALSE"
        refuse([body.fault(np.array(slipped), index=None, problem=problem, remedy=remedy)])


def _refuse_overlooked_parents(
    pedigree: Pedigree, listed: Mapping[str, str], settings: TallySettings
) -> None:
    """Stop if a parent's column is lacking, and an unused one is mostly other listed fish.

    Short numbers can be listed IDs by chance, so a column of those only gets a note.
    """
    vacant = [role for role in ROLES if role not in pedigree.roles]
    if not vacant:
        return
    for fish, message in _overlooked_columns(pedigree, vacant, listed, settings):
        if not all(map(ids.is_short_number, fish)):
            raise TableError(message)
        warning(message + ".")


def refuse_any_listed_ids(
    pedigree: Pedigree, listed: Mapping[str, str], settings: TallySettings
) -> None:
    """Stop on any unused column of listed IDs, however short. This is for a tally of all zeros."""
    if pedigree.program == "COLONY":  # its other columns hold the next likeliest parents
        return
    for _, message in _overlooked_columns(pedigree, ROLES, listed, settings):
        raise TableError("no offspring would be counted. " + message)


def _overlooked_columns(
    pedigree: Pedigree, sought: Sequence[str], listed: Mapping[str, str], settings: TallySettings
) -> Iterator[tuple[list[str], str]]:
    """Yield the listed IDs, and a message, for each unused column that could be a sought role."""
    body = pedigree.body
    used = {cell for name in ("child", *pedigree.roles) for cell in body.column(name).values}
    for index in body.unused():
        title = body.title(index)
        possible_roles = roles_named(title) or ROLES
        roles = [role for role in possible_roles if role in sought]
        fish = _other_listed_fish(body.columns[index], used, listed)
        if not roles or not fish:
            continue
        choices = joined(" or ", (option("columns", title, key=role) for role in roles))
        message = (
            body.place([], index) + f": this column holds IDs from the list, such as {fish[0]!r}, "
            "but was not used. If they are parents, give " + choices
        )
        if pedigree.roles:  # with no column of parents at all, ignoring this one would not help
            message += ". If not, give " + ignoring(title, settings)
        yield fish, message


def _other_listed_fish(column: Column, used: set[str], listed: Mapping[str, str]) -> list[str]:
    """Find a column's listed IDs that are not ``used``, if they are most of its distinct values."""
    cells = [cell for cell in column.values if not ids.is_no_parent(cell)]
    without_point_zero = ids.whole_numbers(cells)
    fish = []
    for cell in cells:
        text = without_point_zero.get(cell, cell)
        if cell not in used and (cell in listed or text in listed):
            fish.append(text)
    return fish if len(fish) > len(cells) / 2 else []
