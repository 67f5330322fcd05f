"""The data rows under a header, without totals and footnotes. Each omission gets a note."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any

from port.errors import TableError
from port.files.header import Header, Options, named
from port.files.numbers import BadValue, Notation, parse, parse_list
from port.files.sheet import Row
from port.rlang.conditions import warning
from port.support import names

_TOTAL = re.compile(
    r"((grand |sub-? ?)?totals?|sum)( ?:| ?\(.*\)| (all|of|for) .*| \d.*)?|.* totals?:?", re.I
)
_SUMMARY = re.compile(r"\b((sub)?totals?|sum|all|overall|pooled|combined|mean|average)\b", re.I)
_FOOTNOTE = re.compile(r"[#*]|(notes?|source)\b", re.I)


class Body:
    """The rows of one table, and the means to read their cells."""

    def __init__(self, header: Header, options: Options) -> None:
        self.header, self.name, self.width = header, header.sheet.name, len(header.cells)
        self.index = {name: indices[0] for name, indices in header.found.items()}
        self.notation = Notation(header.sheet.delimiter, options.decimal)
        self._group_columns = {name: named(header.cells, name) for name in options.by}
        self.rows = self._squared(self._data_rows())
        if not self.rows:
            raise TableError(f"{header.place}: there are no data rows under this header")
        labels = (header.shape.label, "id", "origin")
        numeric = [index for name, index in self.index.items() if name not in labels]
        self.notation.learn(cells[index] for _, cells in self.rows for index in numeric)

    def _is_total(self, cells: list[str], first: str) -> bool:
        label = self.header.shape.label
        columns = [self.index.get(name, -1) for name in (label, "origin")]
        groups = [index for indices in self._group_columns.values() for index in indices]
        labels = [cells[index] if 0 <= index < len(cells) else "" for index in columns + groups]
        if label == "year" and _SUMMARY.search(labels[0]):
            return True
        if labels[0] and not cells[0]:
            first = ""  # it may be a remark beside real data
        return any(_TOTAL.fullmatch(text) for text in (first, *labels) if len(text) < 100)

    def _data_rows(self) -> list[Row]:
        rows: list[Row] = []
        after_gap = False
        for number, cells in self.header.sheet.rows():
            if number <= self.header.row:
                continue
            filled = list(filter(None, cells))
            if not filled:
                after_gap = bool(rows)
                continue
            first = filled[0]
            lone_text = len(filled) == 1 and self.width > 1 and re.search(r"[^\W\d]", first)
            if cells == self.header.cells:
                warning(f"{self.name}, row {number} repeats the header and was left out.")
            elif self._is_total(cells, first):
                warning(f"{self.name}, row {number} is a total or summary and was left out.")
            elif lone_text and (after_gap or _FOOTNOTE.match(first)):
                warning(f"{self.name}, row {number} ({first[:40]!r}) is a remark and was left out.")
            else:
                rows.append((number, cells))
                after_gap = False
        return rows

    def _squared(self, rows: list[Row]) -> list[Row]:
        """Rows as wide as the header. A longer row of text has slipped, and is refused."""
        delimiter = self.header.sheet.delimiter
        lengths = {len(cells) for _, cells in rows}
        counted = all(cells[0] == str(i) for i, (_, cells) in enumerate(rows, 1))
        if delimiter and lengths == {self.width + 1} and counted and rows[0][1][-1]:
            rows = [(number, cells[1:]) for number, cells in rows]  # R's write.table row names
        for number, cells in rows:
            if (
                delimiter
                and len(cells) > self.width
                and (any(cells[self.width :]) or len(lengths) > 1)
            ):
                raise TableError(
                    f"{self.name}, row {number}: {len(cells)} cells, but the header has "
                    f"{self.width}. Put a value that contains {delimiter!r} in quotation marks"
                )
            for cell in cells:
                if delimiter and "\n" in cell and cell.count(delimiter) >= self.width - 1 > 0:
                    raise TableError(f"{self.name}, row {number}: a quotation mark is not closed")
            cells.extend([""] * (self.width - len(cells)))
        return rows

    def place(self, number: int, index: int) -> str:
        """Where a cell is, for a message."""
        return f"{self.name}, row {number}, column {self.header.cells[index]!r}"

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

    def note_notation(self) -> None:
        """Say so if reading the numbers took an inference."""
        if text := self.notation.inferred:
            warning(f"{self.name}: counts such as {text} were read as thousands. See --decimal.")

    def group_column(self, name: str) -> int | None:
        """The column to split by. Several of that name will do if they split the rows alike."""
        indices = self._group_columns[name]
        if not indices:
            return None

        def kinds(columns: Iterable[int]) -> int:
            return len({tuple(names.key(cells[i]) for i in columns) for _, cells in self.rows})

        if len(indices) > 1 and {kinds([index]) for index in indices} != {kinds(indices)}:
            both = " and ".join(repr(self.header.cells[index]) for index in indices)
            raise TableError(f"{self.header.place}: columns {both} differ; give --by one exactly")
        return indices[0]
