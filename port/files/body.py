"""The rows under a header, by column. Each row that is left out is accounted for."""

from __future__ import annotations

import copy
import re
from collections.abc import Collection, Iterable, Mapping
from types import MappingProxyType
from typing import Any

import numpy as np

from port.errors import TableError
from port.files.account import Account, Use
from port.files.column import Column, Positions, combinations
from port.files.faults import Fault, refuse
from port.files.formats.sheet import Row
from port.files.header import Header, named
from port.files.numbers import BadValue, Covered, Notation, Uncalculated, parse, parse_list
from port.files.options import Options
from port.files.shapes import PARENTS, TEXT, UNTAGGED
from port.rlang.vectors import Mask
from port.support import labels, names
from port.support.messages import Message, Place, option
from port.support.notes import warning

_FOOTNOTE = re.compile(r"[#*]|(notes?|source)\b", re.I)
_LETTER = re.compile(r"[^\W\d]")


class Body:
    """The rows of one table, and the means to read their cells.

    Attributes
    ----------
    columns : the cells under each header
    numbers : each row's number
    index : the column of each role. It is read-only: `with_roles` makes a body with other roles.
    other_uses : the columns that serve some other purpose, such as to choose rows
    left_out : the number of rows that were left out, by reason
    may_be_zeros : the columns of counts that have missing values and no zeros
    notation : how the table writes numbers
    """

    def __init__(self, header: Header, options: Options, ragged: bool = False) -> None:
        """Read the rows under a header, and leave out those that are blank or remarks.

        With ``ragged``, a row may be longer than the header, as parentage programs write it.
        """
        self.header = header
        self.name = header.sheet.name
        self.width = len(header.cells)
        self.index: Mapping[str, int] = MappingProxyType(
            {role: indices[0] for role, indices in header.found.items()}
        )
        self.other_uses: dict[Use, int] = {}
        self.left_out: dict[str, int] = {}
        self.may_be_zeros: tuple[int, ...] = ()
        # At first there is one more column, which holds what stands past the header's end.
        self.numbers, self._lengths, self.columns = header.sheet.below(header.row, self.width)
        self._keep_data_rows()
        if not len(self):
            raise TableError(header.place + ": there are no data rows under this header")
        if self._has_row_names():
            del self.columns[0]
        elif header.sheet.delimiter and not ragged:
            delimiter = header.sheet.delimiter
            refuse([*self._overlong_rows(delimiter), *self._open_quotes(delimiter)])
        del self.columns[self.width :]
        self.notation = Notation(header.sheet.delimiter, options.decimal)
        for role, index in self.index.items():
            if role not in TEXT:
                self.notation.learn(self.columns[index].values)

    def __len__(self) -> int:
        return self.numbers.size

    def with_roles(self, index: Mapping[str, int]) -> Body:
        """Return a copy whose columns have these roles. Work on it leaves this body as it is."""
        other = copy.copy(self)
        other.index = MappingProxyType(dict(index))
        other.columns = list(self.columns)
        other.other_uses = dict(self.other_uses)
        other.left_out = dict(self.left_out)
        other.notation = copy.copy(self.notation)
        return other

    def without_roles(self, roles: Collection[str]) -> Body:
        """Return a copy in which no column has any of these roles."""
        kept = {role: index for role, index in self.index.items() if role not in roles}
        return self.with_roles(kept)

    def with_column(self, header: str, column: Column) -> Body:
        """Return a copy that has one more column, with no role."""
        other = self.with_roles(self.index)
        other.header = self.header._replace(cells=[*self.header.cells, header])
        other.columns.append(column)
        other.width += 1
        return other

    def again(self, options: Options) -> Body:
        """Return a copy that follows the options ``ignore``, ``columns`` and ``decimal``.

        An ignored column loses its role, unless the table cannot do without that role.
        """
        ignored = self.ignored(options)
        roles = {
            role: index
            for role, index in self.index.items()
            if index not in ignored or role in self.header.shape.required
        }
        for role, header in options.columns.items():
            roles[role] = named(self.header.cells, header)[0]
        other = self.with_roles(roles)
        other.notation.decimal = options.decimal
        return other

    def ignored(self, options: Options) -> set[int]:
        """Find the columns that the user has said to ignore."""
        return {self.find(name, "ignore") for name in options.ignore}

    def _keep(self, rows: Mask) -> None:
        if not rows.all():
            self.numbers = self.numbers[rows]
            self._lengths = self._lengths[rows]
            self.columns = [column.take(rows) for column in self.columns]

    def _count_left_out(self, rows: Mask, reason: str) -> None:
        if rows.any():
            self.left_out[reason] = self.left_out.get(reason, 0) + int(rows.sum())

    def leave_out(self, rows: Mask, reason: str) -> None:
        """Remove these rows, and count them for the account. ``reason`` follows "3 rows"."""
        self._count_left_out(rows, reason)
        self._keep(~rows)

    def _has_row_names(self) -> bool:
        """Whether each row starts with a number that has no header, as from R's write.table."""
        first, last = self.columns[0], self.columns[-1]
        if not self.header.sheet.delimiter or not (self._lengths == self.width + 1).all():
            return False
        return (
            first.is_distinct
            and all(map(str.isdigit, first.values))
            and not all(map(labels.is_calendar_year, first.values))
            and not set(last.values) <= {"", "<"}  # a closing delimiter, or FRANz's mark
        )

    def _keep_data_rows(self) -> None:
        """Leave out blank rows, repeated headers, and lone text that stands apart from the data."""
        filled_cells = np.sum([column.where(bool) for column in self.columns], axis=0)
        is_header = self._repeated_headers()
        is_remark = self._remarks(filled_cells, is_header)
        is_data = (filled_cells > 0) & ~is_header & ~is_remark
        for row in np.flatnonzero(is_remark):
            is_above_header = row + 1 < len(self) and is_header[row + 1]
            self._note_remark(row, is_data, bool(is_above_header))
        if is_header.any():
            place = self.place(self.numbers[is_header])
            warning(place + ": the header is repeated, and was left out.")
        self._count_left_out(is_header, "repeating the header")
        self._count_left_out(is_remark, "of remarks")
        self._keep(is_data)

    def _repeated_headers(self) -> Mask:
        """Find the rows that repeat the header in every column that has a role."""
        rows = np.ones(len(self), bool)
        for index in self.index.values():
            if not rows.any():
                break
            texts = self.columns[index].map(str.casefold)
            rows &= texts.equals(self.header.cells[index].casefold())
        return rows

    def _remarks(self, filled_cells: Positions, is_header: Mask) -> Mask:
        """Mark the remarks among the rows in which just one cell was written.

        ``filled_cells`` counts each row's cells that hold text, and ``is_header`` marks the rows
        that repeat the header.
        """
        is_remark = np.zeros(len(self), bool)
        if self.width <= 1:
            return is_remark
        is_blank = filled_cells == 0
        written_cells = filled_cells
        if self.header.sheet.title:  # a worksheet, whose cells may be merged
            covered_cells = np.sum([column.where(_is_covered) for column in self.columns], axis=0)
            written_cells = filled_cells - covered_cells
        for row in np.flatnonzero((written_cells == 1) & ~is_blank & ~is_header):
            above = row - 1
            while above >= 0 and (is_remark[above] or is_header[above]):
                above -= 1
            is_after_gap = above > 0 and is_blank[above]  # a blank first row has no data above it
            is_remark[row] = self._is_remark(row, bool(is_after_gap))
        return is_remark

    def _is_remark(self, row: np.intp, is_after_gap: bool) -> bool:
        """Whether the lone text of a row is a remark, and not data with its other cells missing."""
        cells = {index: column[row] for index, column in enumerate(self.columns) if column[row]}
        index = min(cells)
        text = cells[index]
        if len(set(cells.values())) > 1 or not _LETTER.search(text):
            return False
        is_merged = len(cells) > 1
        # Such as "Females" where a year, origin or count belongs. "NA" or "Wild" could be data.
        is_heading = (
            self.header.shape is PARENTS
            and any(self.index.get(role) == index for role in ("year", "origin", "offspring"))
            and not labels.is_missing(text)
            and names.is_hatchery(text) is None
        )
        return is_after_gap or is_merged or is_heading or bool(_FOOTNOTE.match(text))

    def _stands_between_like_parents(self, row: np.intp, is_data: Mask) -> bool:
        """Whether some year and origin has parents both above and below this row."""
        roles = [role for role in ("year", "origin") if role in self.index]
        cells = combinations(*map(self.column, roles)).codes
        above = cells[:row][is_data[:row]]
        below = cells[row:][is_data[row:]]
        return bool(np.isin(above, below).any())

    def _note_remark(self, row: np.intp, is_data: Mask, is_above_header: bool) -> None:
        """Say that a remark was left out, or stop if it heads a second table of the same years.

        Such a heading names a group that no column does, so the groups would be pooled.
        """
        text = next(column[row] for column in self.columns if column[row])
        place = self.place(self.numbers[row])
        may_head_a_group = (
            self.header.shape is PARENTS
            and not _FOOTNOTE.match(text)
            and self._stands_between_like_parents(row, is_data)
        )
        if may_head_a_group and (is_above_header or labels.spelling(text) in labels.SEXES):
            raise TableError(
                place + f": {text[:40]!r} heads a second table of the same years. Make one table "
                "with a column for the group, and split it with " + option("by", ...)
            )
        note = place + f" ({text[:40]!r}) is a remark and was left out."
        if may_head_a_group:
            note += " The rows above and below it are pooled."
        warning(note)

    def _overlong_rows(self, delimiter: str) -> list[Fault]:
        """Find the rows of a text file that have more cells than the header."""
        last, past_the_end = self.columns[-2:]
        is_overlong = past_the_end.where(bool)
        # An extra cell that is blank may be a blank last column, pushed along by a value such as
        # 1,200 that was split. The sign of that is a number in a last column that has no role.
        lengths_differ = self._lengths.min() != self._lengths.max()
        last_has_role = self.width - 1 in self.index.values()
        if lengths_differ and not last_has_role:
            ends_in_number = last.where(lambda text: text[:1].isdigit())
            is_overlong |= (self._lengths > self.width) & ends_in_number
        remedy = f"Put a value that contains {delimiter!r} in quotation marks"
        faults = []
        for length in np.unique(self._lengths[is_overlong]):
            rows = is_overlong & (self._lengths == length)
            problem = f"{length} cells, but the header has {self.width}"
            faults.append(self.fault(rows, None, problem, remedy))
        return faults

    def _open_quotes(self, delimiter: str) -> list[Fault]:
        """Find the cells of a text file that have swallowed the rows below them."""
        delimiters_in_a_row = max(*self.index.values(), 1)  # at least, to reach every role

        def holds_rows(cell: str) -> bool:
            later_lines = cell.split("\n")[1:]
            return any(line.count(delimiter) >= delimiters_in_a_row for line in later_lines)

        faults = []
        for column in self.columns:
            if "\n" not in "".join(column.values):
                continue
            rows = column.where(holds_rows)
            if rows.any():
                faults.append(self.fault(rows, None, "a quotation mark is not closed"))
        return faults

    def place(self, numbers: Any, index: int | None = None) -> Message:
        """Say where cells are, for a message. ``numbers`` is one row's number, or several."""
        return Message(self._place(numbers, index))

    def _place(self, numbers: Any, index: int | None) -> Place:
        header = None if index is None else self.title(index)
        return Place(self.name, tuple(np.atleast_1d(numbers).tolist()), header)

    def fault(
        self, rows: Mask | Positions, index: int | None, problem: str, remedy: str = ""
    ) -> Fault:
        """Describe what is wrong in these rows of a column, or with None in the rows as a whole."""
        return Fault(self._place(self.numbers[rows], index), problem, remedy)

    def title(self, index: int) -> str:
        """Return a column's header, or its number if it has none."""
        header = str(self.header.cells[index])
        return header if header else f"column {index + 1}"

    def column(self, name: str) -> Column:
        """Return the cells of the column that has this role."""
        return self.columns[self.index[name]]

    @property
    def rows(self) -> list[Row]:
        """All cells by row, made anew each time. Large tables are better read by column."""
        columns = [column.tolist() for column in self.columns]
        rows = map(list, zip(*columns, strict=True))
        return list(zip(self.numbers.tolist(), rows, strict=True))

    def parse(self, cell: str, index: int, kind: str, many: bool = False) -> Any:
        """Read a cell of that column, or raise `BadValue`. With ``many``, it may hold a list.

        A per cent sign in the header holds for every cell under it.
        """
        if kind == "fraction" and "%" in self.header.cells[index] and cell and "%" not in cell:
            cell += "%"
        if many:
            return parse_list(cell, kind, self.notation)
        return parse(cell, kind, self.notation)

    def value(self, row: Row, name: str, kind: str, many: bool = False) -> Any:
        """Read the cell of ``row`` that has the role ``name``. An error says where it stands."""
        number, cells = row
        index = self.index[name]
        try:
            return self.parse(cells[index], index, kind, many)
        except BadValue as fault:
            problem = f": {name.rstrip('_')} " + fault.problem
            raise TableError(self.place(number, index) + problem) from None

    def label_faults(self, indices: Iterable[int], remedy: str = "") -> list[Fault]:
        """Find the cells of these columns that hold no label. ``remedy`` is for missing ones."""
        faults = []
        for index in dict.fromkeys(indices):
            column = self.columns[index]
            is_formula = column.where(lambda cell: isinstance(cell, Uncalculated))
            if is_formula.any():
                faults.append(self.fault(is_formula, index, "a formula with no saved value"))
            is_missing = column.where(labels.is_missing)
            if is_missing.any():
                faults.append(self.fault(is_missing, index, "the value is missing", remedy))
        return faults

    def find(self, name: str, argument: str) -> int:
        """Find the column that the option ``argument`` names, by its header or its role.

        Several of that name will do if they split the rows alike.
        """
        indices = self.columns_called(name)
        if not indices:
            problem = f": no column {name!r} for " + option(argument) + f". {self.header.listing}"
            raise TableError(self.header.place + problem, argument=argument)
        if len(indices) > 1 and not self._split_rows_alike(indices):
            titles = " and ".join(repr(self.title(index)) for index in indices)
            problem = f": columns {titles} differ; give " + option(argument) + " one exactly"
            raise TableError(self.header.place + problem)
        return indices[0]

    def columns_called(self, name: str) -> list[int]:
        """List the columns that a name could mean: by header, else by role, else by a synonym.

        As a last resort, "sex" means any column that holds both sexes.
        """
        titles = [self.title(index) for index in range(self.width)]
        key = names.key(name)

        def headed(keys: Collection[str]) -> list[int]:
            return [index for index, title in enumerate(titles) if names.key(title) in keys]

        found = named(titles, name)
        if not found:
            found = [index for role, index in self.index.items() if names.key(role) == key]
        if not found and key == "year" and self.header.shape in UNTAGGED:
            found = headed(names.SURVEY_YEARS)  # a carcass's brood year is not that of its survey
        if not found:
            found = headed(names.headers(key))
        if not found and key == "year":
            found = headed(names.OTHER_YEARS)
        if not found and key == "sex":
            columns = enumerate(self.columns)
            found = [index for index, column in columns if labels.has_both_sexes(column.values)]
        return found

    def _split_rows_alike(self, indices: list[int]) -> bool:
        """Whether these columns all put the rows into the same groups."""
        columns = [self.columns[index].map(labels.spelling) for index in indices]
        groups = len(combinations(*columns).values)
        return all(len(column.values) == groups for column in columns)

    def unused(self) -> list[int]:
        """List the columns that hold something and serve for nothing."""
        used = {*self.index.values(), *self.other_uses.values()}
        return [
            index
            for index, column in enumerate(self.columns)
            if index not in used and (self.header.cells[index] or any(column.values))
        ]

    def account(self, shape: str = "") -> Account:
        """Say what was read, and note any hidden rows among it.

        ``shape`` is what to call the rows, if not by the name of the header's shape.
        """
        hidden = np.isin(self.numbers, list(self.header.sheet.hidden_rows))
        if hidden.any():
            warning(
                self.place(self.numbers[hidden]) + ": hidden or filtered rows were included. To "
                "leave rows out, delete them or use " + option("where") + "."
            )
        headers = {role.rstrip("_"): self.title(index) for role, index in self.index.items()}
        choosing_keys = []
        for use, index in self.other_uses.items():
            key = use.key.rstrip("_")
            headers[key] = self.title(index)
            if use.chooses_rows:
                choosing_keys.append(key)
        return Account(
            source=self.name,
            shape=shape if shape else self.header.shape.name,
            columns=headers,
            unused_columns=[self.title(index) for index in self.unused()],
            rows_used=len(self),
            left_out=self.left_out,
            choosing_keys=choosing_keys,
        )


def _is_covered(cell: str) -> bool:
    return isinstance(cell, Covered)
