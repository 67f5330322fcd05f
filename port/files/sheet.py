"""What every kind of source is turned into: numbered rows of text."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from typing import TypeAlias

Row: TypeAlias = tuple[int, list[str]]  # its number as a spreadsheet or editor shows it, and cells


@dataclass(frozen=True)
class Sheet:
    """One way to read a source: a worksheet, a DataFrame, or text split at one delimiter."""

    name: str
    rows: Callable[[], Iterator[Row]]
    delimiter: str | None = None
    title: str | None = None
    is_hidden: bool = False
    hidden_rows: Collection[int] = ()
