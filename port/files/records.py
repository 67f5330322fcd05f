"""Checked rows of years, parents, hatcheries or carcasses."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from port import limits
from port.errors import TableError
from port.files.account import Account
from port.files.column import Column, Positions, combinations, varies, zipped
from port.files.shapes import PARENTS, RECOVERIES, UNTAGGED, YEARS, Shape
from port.files.values import Values
from port.rlang.vectors import Mask
from port.support.messages import Message, option, place
from port.support.notes import warning

Group = tuple[str, ...]


def in_order(year: Any) -> tuple[bool, Any]:
    """Return a key that sorts numbered years before named ones."""
    return isinstance(year, str), year


@dataclass(frozen=True)
class Records:
    """The rows that were read from one or more tables, as columns of one length.

    Attributes
    ----------
    values : each quantity
    others : the cells of the columns that have no role, by header
    groups : each row's values of the ``by`` columns
    files, sources, numbers : each row's file as a label and as messages name it, and its number
    headers : the header of each quantity
    scope : says which parents these are, if they were chosen by their offspring
    """

    shape: Shape
    values: Values
    others: Values
    groups: Column
    files: Column
    sources: Column
    numbers: Positions
    headers: dict[str, str]
    scope: str = ""
    accounts: list[Account] = field(default_factory=list)

    @property
    def are_parents(self) -> bool:
        """Whether the rows are single parents or family sizes, and not totals of any kind."""
        return self.shape is PARENTS and "spawners" not in self.values

    def take(self, rows: Mask | Positions) -> Records:
        """Return some of the rows, without the columns that have no role."""
        return replace(
            self,
            values={name: column.take(rows) for name, column in self.values.items()},
            others={},
            groups=self.groups.take(rows),
            files=self.files.take(rows),
            sources=self.sources.take(rows),
            numbers=self.numbers[rows],
        )

    def place(self, rows: Mask) -> Message:
        """Say where these rows are, in the first file that has any."""
        first = rows.argmax()
        in_that_file = self.sources.codes == self.sources.codes[first]
        return place(self.sources[first], self.numbers[rows & in_that_file].tolist())

    def first_place(self, rows: Mask) -> Message:
        """Say where the first of these rows is, and how many more there are."""
        first = rows.argmax()
        where = place(self.sources[first], [int(self.numbers[first])])
        return where + f" and {rows.sum() - 1:,} more" if rows.sum() > 1 else where

    def cells(self, *roles: str) -> Column:
        """Give rows one number if they are of one group and file, and alike in ``roles``."""
        columns = [self.values[role] for role in roles if role in self.values]
        return combinations(self.groups, self.files, *columns)

    def with_samples(self, column: Column) -> Records:
        """Make each value of ``column`` a sample of its own, by adding it to the year's label."""
        if "year" in self.values:
            pairs = zipped(self.values["year"], column)
            column = pairs.map(lambda pair: "{} {}".format(*pair))
        return replace(self, values={**self.values, "year": column})

    def split(self) -> dict[Group, Records]:
        """Return the rows of each group, with the groups in order."""
        code_of = {group: code for code, group in enumerate(self.groups.values)}
        found = {}
        for group in sorted(code_of):
            part = self.take(self.groups.codes == code_of[group])
            found[group] = part._with_files_apart()
        return found

    def _with_files_apart(self) -> Records:
        """Name samples by their file, where those of several files would be taken as one."""
        if "year" not in self.values:
            if self.shape is PARENTS and len(self.files.values) > 1:
                return self.with_samples(self.files)
            return self
        if not varies(self.files, within=self.values["year"]):
            return self
        warning(
            "The same year stands in several files. Each file's year is taken as a "
            "separate sample, with one RRS for them all. For an RRS for each file, give "
            + option("by", "file")
            + "."
        )
        return self.with_samples(self.files)

    def one_per_parent(self) -> Records:
        """Repeat each row as often as its frequency says, so that a row is one parent."""
        if "frequency" not in self.values:
            return self
        times = self.values["frequency"].numbers()
        limits.VECTOR.check(times.sum(), "the number of parents")
        parents = self.take(np.arange(times.size).repeat(times.astype(np.intp)))
        del parents.values["frequency"]
        return parents

    def one_per_year(self) -> Records:
        """Add up parents, or totals of a year and origin, into the counts of each year."""
        if self.shape is not PARENTS:
            return self
        rows = self.one_per_parent()
        years = rows.values.get("year", Column.filled(1, len(rows.groups)))
        cells = rows.cells("year")
        first_rows = np.sort(cells.first_rows())
        if rows.are_parents:  # totals stay in the order in which they were written
            first_rows = np.array(sorted(first_rows, key=lambda row: in_order(years[row])))

        def yearly_sums(counts: Any) -> Column:
            sums = np.bincount(cells.codes, counts)
            return Column.of(map(int, sums[cells.codes[first_rows]]))

        is_wild = rows.values["origin"].equals("wild")
        spawners = rows.values["spawners"].numbers() if "spawners" in rows.values else 1
        offspring = rows.values["offspring"].numbers()
        values = {
            "year": years.take(first_rows),
            "Sw": yearly_sums(spawners * is_wild),
            "Sh": yearly_sums(spawners * ~is_wild),
            "nw": yearly_sums(offspring * is_wild),
            "nh": yearly_sums(offspring * ~is_wild),
        }
        return replace(rows.take(first_rows), shape=YEARS, values=values)

    def one_per_survey(self) -> Records:
        """Add up the carcasses or visits of each group. Other shapes are returned as they are.

        No fish has a tag, so x1 is 0 and x2 is all the marked ones.
        """
        if self.shape not in UNTAGGED:
            return self
        first_rows = np.array(sorted(self.groups.first_rows(), key=lambda row: self.groups[row]))

        def sums(name: str) -> Column:
            totals = np.bincount(self.groups.codes, self.values[name].numbers())
            return Column.of(map(int, totals[self.groups.codes[first_rows]]))

        values = {
            "x1": Column.filled(0, first_rows.size),
            "x2": sums("marked"),
            "Eu": sums("unmarked"),
        }
        for name in self.shape.per_survey:
            if name not in self.values:
                continue
            if varies(self.values[name], within=self.groups):
                raise TableError(
                    f"{name.rstrip('_')} differs between the files, so they cannot be added up. "
                    "For a result for each file, give " + option("by", "file")
                )
            values[name] = self.values[name].take(first_rows)
        files = Column.filled(" + ".join(self.files.values), first_rows.size)
        return replace(self.take(first_rows), shape=RECOVERIES, values=values, files=files)

    def lists(self) -> dict[str, Any]:
        """Return each quantity as a list."""
        return {name: column.tolist() for name, column in self.values.items()}
