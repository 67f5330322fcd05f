"""A DataFrame as rows of text, so that it meets the same checks as a file."""

from __future__ import annotations

from collections.abc import Iterator
from numbers import Real
from typing import Any

from port import limits
from port.files.numbers import Stored
from port.files.sheet import Row, Sheet


def is_frame(source: object) -> bool:
    """Whether ``source`` is a DataFrame, without importing pandas."""
    return hasattr(source, "itertuples")


def cell_text(value: Any) -> str:
    """A stored value as the text of a cell."""
    if value is None:
        return ""
    if isinstance(value, bool) or not isinstance(value, Real):
        return str(value).strip()
    return Stored(f"{value:.15g}" if isinstance(value, float) else str(value))


def frame_sheet(frame: Any) -> Sheet:
    """The header is row 0, so that the first row of data is row 1. A named index is a column."""
    limits.FILE_CELLS.check(frame.size, "the size of the DataFrame")
    if levels := [name for name in frame.index.names if name is not None and name not in frame]:
        frame = frame.reset_index(levels)

    def rows() -> Iterator[Row]:
        yield 0, [str(header).strip() for header in frame.columns]
        values = frame.astype(object).where(frame.notna(), None)
        for number, row in enumerate(values.itertuples(index=False, name=None), 1):
            yield number, list(map(cell_text, row))

    return Sheet("the DataFrame", rows)
