"""Numbers and tables as plain text."""

import math
import textwrap
from collections.abc import Iterable, Sequence
from typing import Any


def show(value: Any, digits: int = 4) -> str:
    """A value for reading: whole numbers in full, others to ``digits`` significant digits."""
    if value is None or value != value:
        return "-"
    if isinstance(value, tuple | list):
        return ", ".join(show(item, digits) for item in value)
    if not isinstance(value, float):
        return "".join(c if c.isprintable() else " " for c in str(value))
    if math.isinf(value):
        return "Inf" if value > 0 else "-Inf"
    if abs(value) < 1e15 and (value == int(value) or abs(value) >= 10**digits):
        return f"{value:.0f}"
    return f"{value:.{digits}g}"


def percent(fraction: float) -> str:
    """A percentage that never rounds to 0 or 100 unless it is."""
    if 0 < fraction < 0.0005:
        return "under 0.1%"
    if 0.9995 <= fraction < 1:
        return "over 99.9%"
    return f"{100 * fraction:.1f}".removesuffix(".0") + "%"


def plural(count: int, noun: str) -> str:
    """'1 year', '2 years'."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


class Table(str):
    """A table as text, which keeps its cells for a page to lay out."""

    header: list[str]
    rows: list[list[str]]


def table(rows: Iterable[Iterable[Any]], header: Sequence[str] = ()) -> Table:
    """Aligned columns, under a ruled header if there is one."""
    top, body = list(map(show, header)), [list(map(show, row)) for row in rows]
    cells = [top, *body] if header else list(body)
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    if header:
        cells.insert(1, ["-" * width for width in widths])
    lines = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)
    made = Table("\n".join(lines))
    made.header, made.rows = top, body
    return made


def paragraph(text: str) -> str:
    """A sentence or two, wrapped for a terminal."""
    return textwrap.fill(text, 88, break_on_hyphens=False, break_long_words=False)
