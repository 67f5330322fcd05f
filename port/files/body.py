"""The rows under a header, without remarks and repeated headers. Each omission is accounted for."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator
from typing import Any

from port.errors import TableError
from port.files.account import Account
from port.files.header import Header, Options, named
from port.files.numbers import BadValue, Covered, Notation, Uncalculated, parse, parse_list
from port.files.shapes import PARENTS
from port.files.sheet import Row
from port.rlang.conditions import warning
from port.support import labels, names

MOST_FAULTS = 20  # listed in one error
_FOOTNOTE = re.compile(r"[#*]|(notes?|source)\b", re.I)
_TEXT = ("year", "hatchery", "scenario", "id", "origin", "child", "mother", "father")


def refuse(faults: list[str], advice: str = "") -> None:
    """One error for all the bad cells of a table."""
    if len(faults) > MOST_FAULTS:
        faults = [*faults[:MOST_FAULTS], f"and {len(faults) - MOST_FAULTS:,} more"]
    if faults:
        raise TableError("\n".join(faults) + advice)


class Body:
    """The rows of one table, and the means to read their cells."""

    def __init__(self, header: Header, options: Options, ragged: bool = False) -> None:
        """With ``ragged``, a row may be longer than the header, as parentage programs write it."""
        self.header, self.name, self.width = header, header.sheet.name, len(header.cells)
        self.index = {name: indices[0] for name, indices in header.found.items()}
        self.other_uses: dict[str, int] = {}  # columns that options name
        self.left_out: dict[str, int] = {}
        self.notation = Notation(header.sheet.delimiter, options.decimal)
        self.rows = [row for row in header.sheet.rows() if row[0] > header.row]
        self._without_row_names()
        self._without_remarks()
        if not ragged:
            self._refuse_slipped_rows()
        for _, cells in self.rows:
            cells.extend([""] * (self.width - len(cells)))
        if not self.rows:
            raise TableError(f"{header.place}: there are no data rows under this header")
        numeric = [index for name, index in self.index.items() if name not in _TEXT]
        self.notation.learn(cells[index] for _, cells in self.rows for index in numeric)

    def leave_out(self, numbers: Collection[int], reason: str) -> None:
        if numbers:
            self.left_out[reason] = self.left_out.get(reason, 0) + len(numbers)
            self.rows = [row for row in self.rows if row[0] not in numbers]

    def _without_row_names(self) -> None:
        """R's write.table numbers the rows, and gives the numbers no header."""
        rows = [row for row in self.rows if any(row[1])]
        counted = all(
            len(x) == self.width + 1 and x[0] == str(i) for i, (_, x) in enumerate(rows, 1)
        )
        if self.header.sheet.delimiter and rows and counted and rows[0][1][-1]:
            self.rows = [(number, cells[1:]) for number, cells in rows]

    def _repeats_header(self, cells: list[str]) -> bool:
        wanted = self.header.cells
        return all(
            i < len(cells) and cells[i].casefold() == wanted[i].casefold()
            for i in self.index.values()
        )

    def _is_heading(self, cells: list[str]) -> bool:
        """Whether a row's lone text stands where a parent's data do, and is none of them."""
        index = next(i for i, cell in enumerate(cells) if cell)
        roles = {self.index.get(role) for role in ("year", "origin", "offspring")}
        is_data = labels.is_missing(cells[index]) or names.is_hatchery(cells[index]) is not None
        return self.header.shape is PARENTS and index in roles and not is_data

    def _without_remarks(self) -> None:
        rows: list[Row] = []
        remarks, headers, after_gap = {}, set(), False
        for number, cells in self.rows:
            filled = [
                cell
                for i, cell in enumerate(cells)
                if cell and not (i and isinstance(cell, Covered) and cell == cells[i - 1])
            ]
            if not filled:
                after_gap = bool(rows)
                continue
            rows.append((number, cells))
            spans = len(filled) < len(list(filter(None, cells)))
            lone_text = len(filled) == 1 and self.width > 1 and re.search(r"[^\W\d]", filled[0])
            if self._repeats_header(cells):
                headers.add(number)
                warning(f"{self.name}, row {number} repeats the header and was left out.")
            elif lone_text and (
                after_gap or spans or self._is_heading(cells) or _FOOTNOTE.match(filled[0])
            ):
                remarks[number] = filled[0]
            else:
                after_gap = False
        self.rows = rows
        self.leave_out(headers, "repeating the header")
        self.leave_out(remarks, "of remarks")
        for number, text in remarks.items():
            if not _FOOTNOTE.match(text):
                self._refuse_second_table(number, text)
            warning(f"{self.name}, row {number} ({text[:40]!r}) is a remark and was left out.")

    def _refuse_second_table(self, number: int, heading: str) -> None:
        """A heading between parents of the same years names a group that no column does."""
        index = self.index.get("year")
        above, below = (
            {
                tuple(cells[index : index + 1]) if index is not None else ()
                for n, cells in self.rows
                if (n > number) == side
            }
            for side in (False, True)
        )
        if self.header.shape is PARENTS and above & below:
            raise TableError(
                f"{self.name}, row {number}: {heading[:40]!r} seems to head a second table. Make "
                "one table with a column for the group, and use --by"
            )

    def _refuse_slipped_rows(self) -> None:
        """A row of text that has more cells than the header, or that has swallowed other rows."""
        delimiter = self.header.sheet.delimiter
        if not delimiter:
            return
        uneven = len({len(cells) for _, cells in self.rows}) > 1
        # A blank at the end hides a slip only if the last column could have been blank.
        may_hide = uneven and self.width - 1 not in self.index.values()
        faults = []
        for number, cells in self.rows:
            if len(cells) > self.width and (
                any(cells[self.width :]) or (may_hide and cells[self.width - 1][:1].isdigit())
            ):
                faults.append(
                    f"{self.name}, row {number}: {len(cells)} cells, but the header has "
                    f"{self.width}. Put a value that contains {delimiter!r} in quotation marks"
                )
            lines = (line for cell in cells if "\n" in cell for line in cell.split("\n")[1:])
            if any(line.count(delimiter) >= max(*self.index.values(), 1) for line in lines):
                faults.append(f"{self.name}, row {number}: a quotation mark is not closed")
        refuse(faults)

    def place(self, number: int, index: int) -> str:
        """Where a cell is, for a message."""
        return f"{self.name}, row {number}, column {self.header.cells[index]!r}"

    def column(self, index: int) -> list[str]:
        return [cells[index] for _, cells in self.rows]

    def value(self, row: Row, name: str, kind: str, many: bool = False) -> Any:
        """The cell of ``row`` that holds the quantity ``name``."""
        number, cells = row
        index = self.index[name]
        cell = cells[index]
        if kind == "fraction" and "%" in self.header.cells[index] and cell and "%" not in cell:
            cell += "%"
        try:
            return (parse_list if many else parse)(cell, kind, self.notation)
        except BadValue as fault:
            raise TableError(f"{self.place(number, index)}: {name.rstrip('_')} {fault}") from None

    def label_faults(self, indices: Iterable[int]) -> Iterator[tuple[int, str]]:
        """The rows, with messages, where these columns hold no label."""
        for index in indices:
            for number, cells in self.rows:
                if isinstance(cells[index], Uncalculated):
                    yield number, f"{self.place(number, index)}: a formula with no saved value"
                elif labels.is_missing(cells[index]):
                    yield number, f"{self.place(number, index)}: the value is missing"

    def find(self, name: str, option: str) -> int:
        """The column that an option names, by its header or its role.

        Several of that name will do if they split the rows alike.
        """
        cells, role = self.header.cells, names.key(name)
        indices = named(cells, name) or [i for n, i in self.index.items() if names.key(n) == role]
        indices = indices or [
            i for i, x in enumerate(cells) if names.key(x) in names.HEADERS.get(role, ())
        ]
        if not indices and role == "sex":
            indices = [i for i in range(self.width) if labels.is_sex(set(self.column(i)))]
        if not indices:
            raise TableError(
                f"{self.header.place}: no column {name!r} for {option}. {self.header.listing}"
            )

        def kinds(columns: Iterable[int]) -> int:
            return len({tuple(labels.spelling(row[i]) for i in columns) for _, row in self.rows})

        if len(indices) > 1 and {kinds([index]) for index in indices} != {kinds(indices)}:
            both = " and ".join(repr(cells[index]) for index in indices)
            raise TableError(
                f"{self.header.place}: columns {both} differ; give {option} one exactly"
            )
        return indices[0]

    def unused(self) -> dict[int, str]:
        """The headers of the columns that hold something and serve for nothing."""
        used = {*self.index.values(), *self.other_uses.values()}
        return {
            index: self.header.cells[index] or f"column {index + 1}"
            for index in range(self.width)
            if index not in used and (self.header.cells[index] or any(self.column(index)))
        }

    def account(self, shape: str = "") -> Account:
        """What was read. This also notes what only shows once all cells have been."""
        if text := self.notation.inferred:
            warning(f"{self.name}: counts such as {text} were read as thousands. See --decimal.")
        if hidden := [
            str(number) for number, _ in self.rows if number in self.header.sheet.hidden_rows
        ]:
            warning(
                f"{self.name}: hidden or filtered rows were included (row {', '.join(hidden[:10])}"
                f"{' and more' if hidden[10:] else ''}). To leave rows out, delete them or use "
                f"--where."
            )
        uses = {**self.index, **self.other_uses}
        return Account(
            self.name,
            shape or self.header.shape.name,
            {name.rstrip("_"): str(self.header.cells[index]) for name, index in uses.items()},
            list(map(str, self.unused().values())),
            len(self.rows),
            self.left_out,
        )
