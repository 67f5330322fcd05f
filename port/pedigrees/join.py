"""Find the row of the list that each assignment counts for."""

from __future__ import annotations

from enum import Enum
from typing import NamedTuple

import numpy as np

from port.files.column import Column, Positions, zipped
from port.pedigrees.candidates import Candidates, year_column
from port.pedigrees.links import Links
from port.pedigrees.settings import TallySettings
from port.rlang.vectors import Mask


class NoRow(Enum):
    """Why a link counts for no row of the list, in the words of the table of offspring."""

    NOT_LISTED = "not in the list"
    NOT_CHOSEN = "its row of the list was left out"
    OTHER_YEAR = "not listed in this brood year"
    NO_YEAR = "listed in several years, and the brood year is missing"


class Joined(NamedTuple):
    """The links, matched to the rows of the list."""

    targets: Column  # for each link, its row of the list or a `NoRow`
    counted: Mask  # the links that add to a count
    absent: list[str]  # the assigned parents that are not in the list

    def because(self, *reasons: NoRow) -> Mask:
        """Mark the links that have no row for one of these reasons."""
        return self.targets.where(lambda target: target in reasons)

    @property
    def rows(self) -> Positions:
        """The row of the list for each link that is counted."""
        return self.targets.take(self.counted).numbers().astype(np.intp)


def _rows_by_fish_and_year(candidates: Candidates) -> dict[str, dict[str, int]]:
    """Index the list of parents, so that ``result[fish][year]`` is a row."""
    fish, years = candidates.body.column("id").tolist(), year_column(candidates.body).tolist()
    found: dict[str, dict[str, int]] = {}
    for row, (one_fish, year) in enumerate(zip(fish, years, strict=True)):
        found.setdefault(one_fish, {})[year] = row
    return found


def join(links: Links, candidates: Candidates, settings: TallySettings) -> Joined:
    """Find each link's row of the list by its parent's ID.

    The brood year must match too if the fish is listed in several years, or if the user named the
    column of brood years.
    """
    rows_of = _rows_by_fish_and_year(candidates)

    def find_row(parent_and_year: tuple[str, str]) -> int | NoRow:
        fish, year = parent_and_year
        if fish not in rows_of:
            return NoRow.NOT_CHOSEN if fish in candidates.listed else NoRow.NOT_LISTED
        # The listed years include those whose rows were left out, which row_by_year lacks.
        row_by_year, listed_years = rows_of[fish], candidates.years.get(fish, [])
        must_match = len(listed_years) > 1 or bool(settings.brood_year_column)
        if must_match and year and listed_years:
            if year in row_by_year:
                return row_by_year[year]
            return NoRow.NOT_CHOSEN if year in listed_years else NoRow.OTHER_YEAR
        if len(row_by_year) > 1:
            return NoRow.NO_YEAR
        (only_row,) = row_by_year.values()
        return only_row

    targets = zipped(links.parents, links.years).map(find_row)
    is_unlisted = targets.where(lambda target: target is NoRow.NOT_LISTED)
    has_row = targets.where(lambda target: not isinstance(target, NoRow))
    absent = links.parents.take(links.standing & is_unlisted).values
    return Joined(targets, counted=links.once() & has_row, absent=sorted(absent))
