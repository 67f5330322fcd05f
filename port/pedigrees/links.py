"""The assignments of all the pedigrees, as links from an offspring to one parent."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from port.errors import TableError
from port.files.column import Column, Positions, combinations, stacked
from port.files.faults import Fault
from port.pedigrees import assignments, filters, ids
from port.pedigrees.candidates import Candidates, years_of
from port.pedigrees.programs import DUMMY, Pedigree
from port.pedigrees.settings import FILE, TallySettings
from port.rlang.vectors import Mask
from port.support.messages import option


@dataclass
class Rows:
    """The rows of all the pedigrees, one file under another. Each array has a value for each."""

    pedigrees: Sequence[Pedigree]
    files: Positions  # the row's place in ``pedigrees``
    ids: Column  # of the offspring
    keys: list[Column]  # what else tells offspring apart
    children: Column  # a number for each offspring
    years: Column  # the brood year, or ""
    taken: Mask  # the row is put forward as true, and is no mere alternative
    rivals: Mask  # its offspring's probabilities add up to too much

    def __len__(self) -> int:
        return self.files.size

    def faults(self, rows: Mask | Positions, problem: str, remedy: str = "") -> list[Fault]:
        """Make a fault for each file that has some of these rows, naming their offspring."""
        at_fault = np.zeros(len(self), bool)
        at_fault[rows] = True
        found = []
        for number, pedigree in enumerate(self.pedigrees):
            body, in_file = pedigree.body, at_fault[self.files == number]
            if in_file.any():
                offspring = ids.quoted(body.column("child").take(in_file).values)
                found.append(
                    body.fault(in_file, None, f"{problem} (offspring {offspring})", remedy)
                )
        return found


@dataclass
class Links:
    """The links from offspring to parents: one for each parent that an assignment puts forward.

    ``rows`` are the pedigrees' rows. Every other field has a value for each link.
    """

    rows: Rows
    row: Positions  # the link's place in ``rows``
    roles: Column
    has_sex: Mask  # the pedigree's column says whether it is the mother or the father
    parents: Column
    reasons: NDArray[np.object_]  # why it is left out, or ""

    @cached_property
    def children(self) -> Column:
        """The number of each link's offspring."""
        return self.rows.children.take(self.row)

    @cached_property
    def years(self) -> Column:
        """Each link's brood year, or ""."""
        return self.rows.years.take(self.row)

    @cached_property
    def pairs(self) -> Column:
        """A number that links share if they have the same offspring and the same parent."""
        return combinations(self.children, self.parents)

    @property
    def standing(self) -> Mask:
        """The links that have not been left out."""
        return ~self.reasons.astype(bool)

    def in_role(self, role: str) -> Mask:
        """Mark the links whose parent is in the column of this role."""
        return self.roles.where(lambda each: each == role)

    def once(self, among: Mask | bool = True) -> Mask:
        """Mark the first standing link of each offspring and parent, of the links ``among``."""
        return assignments.first(self.pairs, self.standing & among)


def key_column(pedigrees: Sequence[Pedigree], name: str) -> Column:
    """Stack the pedigrees' column of this name, which is to tell offspring apart.

    A file's name is replaced by its number, since files of one name are still different files.
    """
    columns = []
    for number, pedigree in enumerate(pedigrees, 1):
        column = pedigree.column(name, "offspring_key").map(str)
        is_file_name = column.values == [pedigree.body.name]
        columns.append(Column.filled(str(number), len(column)) if is_file_name else column)
    return stacked(columns)


def parents_in(
    pedigree: Pedigree, listed: Mapping[str, str], settings: TallySettings
) -> dict[str, Column]:
    """Read the parents' IDs in each role as the list writes them, with "" for no parent.

    ``listed`` maps each way to write an ID to the list's own. An ID that it lacks stays as it is.
    The user's codes for no parent overrule the list, and the list overrules the usual codes.
    """
    users_codes = {code.casefold() for code in settings.no_parent}

    def read(cell: str) -> str:
        text = str(ids.as_shown(cell))
        if text.casefold() in users_codes:
            return ""
        for spelling in (text, cell):
            if spelling in listed:
                return listed[spelling]
        is_dummy = pedigree.program == "sequoia" and DUMMY.fullmatch(text)
        return "" if is_dummy or ids.is_no_parent(text) else text

    def read_column(column: Column) -> Column:
        whole = ids.whole_numbers(column.values)  # 1002.0 to 1002, if all are written so
        return column.map(lambda cell: read(cell if cell in listed else whole.get(cell, cell)))

    return {role: read_column(pedigree.body.column(role)) for role in pedigree.roles}


def _brood_years(pedigree: Pedigree, settings: TallySettings) -> Column:
    """Read each row's brood year from its column or from the file's name, with "" for none."""
    body = pedigree.body
    if settings.brood_year_column == FILE:
        if not pedigree.year_in_name:
            raise TableError(
                option("brood_year_column") + f" is {FILE!r}, so each file's name must hold one "
                f"year, such as 2020. The name {body.name} does not"
            )
        return Column.filled(pedigree.year_in_name, len(body))
    if "brood year" in body.index:
        written = body.column("brood year")
        return years_of(written.map(lambda cell: "" if ids.is_no_parent(cell) else cell))
    return Column.filled("", len(body))


def _stacked_rows(
    pedigrees: Sequence[Pedigree], candidates: Candidates, settings: TallySettings
) -> Rows:
    """Put the pedigrees' rows one under another, with none of them taken yet."""
    files = np.repeat(np.arange(len(pedigrees)), [len(pedigree.body) for pedigree in pedigrees])
    offspring = stacked([pedigree.body.column("child") for pedigree in pedigrees])
    years = stacked([_brood_years(pedigree, settings) for pedigree in pedigrees])
    keys = [key_column(pedigrees, name) for name in settings.offspring_key]
    return Rows(
        pedigrees=pedigrees,
        files=files,
        ids=offspring,
        keys=keys,
        children=combinations(offspring, *keys),
        years=candidates.as_listed(years),
        taken=np.zeros(files.size, bool),
        rivals=np.zeros(files.size, bool),
    )


def gather(
    pedigrees: Sequence[Pedigree],
    parents: Sequence[Mapping[str, Column]],
    candidates: Candidates,
    settings: TallySettings,
) -> Links:
    """Choose and filter the assignments of each file, and put them together as links.

    ``parents`` has, for each pedigree, the parents' IDs by role.
    """
    rows = _stacked_rows(pedigrees, candidates, settings)
    parts = []
    for number, (pedigree, by_role) in enumerate(zip(pedigrees, parents, strict=True)):
        in_file = np.flatnonzero(rows.files == number)
        choice = assignments.choose(pedigree, rows.children.take(in_file), by_role, settings)
        filters.apply(pedigree, choice, settings)
        filters.note_doubts(pedigree, choice, settings)
        rows.taken[in_file] = choice.taken
        rows.rivals[in_file] = choice.rivals
        for role, proposed in choice.proposed.items():
            count = int(proposed.sum())
            parts.append(
                Links(
                    rows=rows,
                    row=in_file[proposed],
                    roles=Column.filled(role, count),
                    has_sex=np.full(count, pedigree.has_sexes),
                    parents=by_role[role].take(proposed),
                    reasons=choice.reasons[role][proposed],
                )
            )
    return Links(
        rows=rows,
        row=np.concatenate([part.row for part in parts]),
        roles=stacked([part.roles for part in parts]),
        has_sex=np.concatenate([part.has_sex for part in parts]),
        parents=stacked([part.parents for part in parts]),
        reasons=np.concatenate([part.reasons for part in parts]),
    )
