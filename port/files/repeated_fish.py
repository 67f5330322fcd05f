"""Parents that are listed more than once."""

from __future__ import annotations

import numpy as np

from port.errors import TableError
from port.files.account import Purpose, Use
from port.files.body import Body
from port.files.column import Column, combinations
from port.files.shapes import PARENTS
from port.rlang.vectors import Mask
from port.support import labels
from port.support.messages import option
from port.support.notes import warning


def _after_the_first(column: Column) -> Mask:
    """Mark the rows whose value also stands in an earlier row."""
    rows = np.ones(len(column), bool)
    rows[column.first_rows()] = False
    return rows


def repeats(ids: Column, samples: Column, values: dict[str, Column]) -> tuple[Mask, Mask]:
    """Mark the rows whose ID an earlier row of their sample and year has.

    The second mask has those that are copies: they have that row's origin and offspring too.
    ``samples`` has each row's file and group, and ``values`` its values by role.
    """
    has_id = ~ids.where(labels.is_missing)
    fish = combinations(samples, ids)
    if "year" in values:
        fish = combinations(fish, values["year"])
    alike = combinations(fish, values["origin"], values["offspring"])
    return _after_the_first(fish) & has_id, _after_the_first(alike) & has_id


def leave_out_copies(body: Body, name: str, samples: Column, values: dict[str, Column]) -> Mask:
    """Leave out each row that repeats a fish with its origin and offspring. Mark the rows kept.

    The IDs are in the column ``name``. ``samples`` has each row's file and group, within which
    repeats are sought, and ``values`` has its values by role.
    """
    if body.header.shape is not PARENTS:
        needs = ": " + option("drop_repeats") + " needs a row for each parent"
        raise TableError(body.header.place + needs)
    index = body.find(name, "drop_repeats")
    if index not in body.index.values():
        body.other_uses[Use(Purpose.REPEATS, name)] = index
    is_repeat, is_copy = repeats(body.columns[index], samples, values)
    differs = is_repeat & ~is_copy
    if differs.any():
        warning(
            body.place(body.numbers[differs], index) + ": an earlier row has this fish with "
            "another origin or number of offspring, so both were kept. Correct the table."
        )
    body.leave_out(is_copy, "repeating a fish")
    return ~is_copy
