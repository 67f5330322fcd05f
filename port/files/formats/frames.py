"""A DataFrame, or a dict of columns, as a sheet, so that it meets the same checks as a file."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from port import limits
from port.files.column import Column
from port.files.formats.sheet import Cells, Row, Sheet
from port.files.numbers import Stored


def is_frame(source: object) -> bool:
    """Whether ``source`` is a DataFrame, without importing pandas."""
    return hasattr(source, "itertuples")


def cell_text(value: Any) -> str:
    """Turn a stored value into the text of a cell. Every kind of missing value becomes ""."""
    if isinstance(value, str):
        return value.strip()
    if value is None or str(value) in ("nan", "<NA>", "NaT"):
        return ""
    if isinstance(value, bool) or not isinstance(value, Real):
        return str(value).strip()
    return Stored(f"{value:.15g}" if isinstance(value, float) else str(value))


def _column(values: Any) -> Column:
    """Turn a Series, an array or any other iterable into a column of text."""
    items = values.tolist() if hasattr(values, "tolist") else list(values)
    try:
        return Column.of(items).map(cell_text)
    except TypeError:  # a column hashes its cells, which fails for cells such as lists
        return Column.of(map(cell_text, items))


@dataclass(frozen=True)
class Frame(Sheet):
    """A sheet that is already in columns. Its header is row 0, so its data start at row 1."""

    columns: Sequence[Column] = ()

    def below(self, header_row: int, width: int) -> Cells:
        """Give the cells under the header, without going through them row by row.

        ``header_row`` is not 0 if the real header stands among the data, as under a title.
        """
        rows = np.arange(header_row, len(self.columns[0]))
        columns = [column.take(rows) if header_row else column for column in self.columns]
        right_of_header = Column.filled("", rows.size)  # no row of a frame is too long
        return Cells(
            numbers=rows + 1, lengths=np.full(rows.size, width), columns=[*columns, right_of_header]
        )


def of_columns(name: str, pairs: Sequence[tuple[Any, Any]]) -> Frame:
    """Make a sheet from pairs of a header and its values, which must all have one length."""
    columns = [_column(values) for _, values in pairs]
    length = len(columns[0]) if columns else 0

    def rows() -> Iterator[Row]:
        yield 0, [str(header) for header, _ in pairs]
        for row in range(length):
            yield row + 1, [column[row] for column in columns]

    return Frame(name, rows, columns=columns)


def with_index(frame: Any) -> Any:
    """Turn the named levels of a DataFrame's index into columns, unless it has such columns."""
    levels = [name for name in frame.index.names if name is not None and name not in frame]
    return frame.reset_index(levels) if levels else frame


def frame_sheet(frame: Any) -> Frame:
    """Make a sheet from a DataFrame, with its named index among the columns."""
    limits.FILE_CELLS.check(frame.size, "the size of the DataFrame")
    return of_columns("the DataFrame", list(with_index(frame).items()))
