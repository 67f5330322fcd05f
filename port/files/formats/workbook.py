"""What the readers of xlsx, xls and ods share: a sheet as its user sees it."""

from __future__ import annotations

import datetime
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from typing import Any, NamedTuple

from port import limits
from port.errors import PortError, TableError
from port.files.formats.sheet import Row, Sheet
from port.files.numbers import Covered, CoveredNumber, Stored

_LITERAL = re.compile(r'"[^"]*"|\\.|\[[^\]]*\]')  # the parts of a number format that are not codes
_PADDING = re.compile(r'("[^"]*"|\\.)|[_*].')  # _% is a space as wide as %; group 1 is literal text
_DIGITS = re.compile(r'"[^"]*"|\\.|[-0 ]')  # the parts of a format such as 0000 or "A"00-000


class Formatted(Stored):
    """A whole number that the sheet shows with more zeros or letters, as an ID may be."""

    shown: str


def formatted(text: str, as_shown: str) -> Stored:
    """Make the cell of a stored number, which remembers how the sheet shows it if that differs."""
    if as_shown == text:
        return Stored(text)
    cell = Formatted(text)
    cell.shown = as_shown
    return cell


def _filled(digits: str, number_format: str) -> str:
    """Show a whole number in a format of zeros and literal text, such as 417 in "F"00-000.

    Other formats leave it as it is.
    """
    parts = _DIGITS.findall(number_format)
    zeros = parts.count("0")
    if "".join(parts) != number_format or zeros == 0:
        return digits
    digits = digits.zfill(zeros)
    leading = len(digits) - zeros + 1  # the first zero takes all the digits that have no other
    for_zeros = iter([digits[:leading], *digits[leading:]])
    text = ""
    for part in parts:
        text += next(for_zeros) if part == "0" else part.strip('"').removeprefix("\\")
    return text.strip()


class Merge(NamedTuple):
    """Merged cells: rows by their numbers, and columns from 0."""

    rows: range
    columns: range


@contextmanager
def as_table_errors(name: str, kind: str) -> Iterator[None]:
    """Turn any failure to read a workbook into a `TableError`.

    A damaged workbook can raise nearly anything from the zip and XML layers.
    """
    try:
        yield
    except PortError:
        raise
    except Exception as error:
        raise TableError(f"{name} is not a readable {kind} workbook ({error})") from None


def _format_codes(number_format: str) -> str:
    """Reduce a number format to the codes for a positive value, in lower case."""
    if number_format == "General":
        return ""
    for_positive, _, _ = _LITERAL.sub("", number_format).partition(";")
    return for_positive.lower()


def shown(value: Any, number_format: str = "") -> str:
    """Turn a cell's value into text. Numbers keep the 15 digits that a spreadsheet does."""
    if value is None:
        return ""
    unpadded = _PADDING.sub(r"\1", number_format)
    codes = _format_codes(unpadded)
    if isinstance(value, datetime.date):
        only_year = "y" in codes and not any(code in codes for code in "mdh")
        return Stored(value.year) if only_year else str(value).removesuffix(" 00:00:00")
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value).strip()
    text = str(value) if isinstance(value, int) else f"{value:.15g}"
    if "%" in codes:  # the sheet shows 0.25 as 25%
        return Stored(f"{Decimal(text).scaleb(2):f}%")
    if "%" in unpadded:  # as literal text, which does not multiply the value by 100
        return Stored(f"{text}%")
    if codes and text.isdigit():
        return formatted(text, _filled(text, number_format))
    return Stored(text)


def _cover(cells: list[str], number: int, merge: Merge, text: str) -> None:
    """Copy a merged cell's text into the other cells that it covers in the row of this number."""
    is_number = isinstance(text, Stored)
    covered = CoveredNumber(text) if is_number else Covered(text)
    cells.extend([""] * (merge.columns.stop - len(cells)))
    for index in merge.columns:
        is_top_left = number == merge.rows.start and index == merge.columns.start
        if not is_top_left:
            cells[index] = covered


def with_merges(name: str, rows: Iterable[Row], merges: Sequence[Merge]) -> Iterator[Row]:
    """Yield the rows with a merged cell's text in every cell that it covers."""
    by_first_row: dict[int, list[Merge]] = {}
    for merge in merges:
        by_first_row.setdefault(merge.rows.start, []).append(merge)
    open_merges: list[tuple[Merge, str]] = []
    size = 0
    for number, cells in rows:
        for merge in by_first_row.get(number, ()):
            left = merge.columns.start
            if left < len(cells) and cells[left]:
                open_merges.append((merge, cells[left]))
        open_merges = [(merge, text) for merge, text in open_merges if number in merge.rows]
        for merge, text in open_merges:
            size += len(merge.columns)
            limits.FILE_CELLS.check(size, f"the size of {name}")
            _cover(cells, number, merge, text)
        size += len(cells) + 1  # so that an empty row counts too
        limits.FILE_CELLS.check(size, f"the size of {name}")
        yield number, cells


def chosen(name: str, sheets: list[Sheet], wanted: Sequence[str]) -> list[Sheet]:
    """Pick the sheets ``wanted``, by name or by number from 1, or else all that are visible."""
    if not sheets:
        raise TableError(f"{name} has no worksheet")
    if not wanted:
        visible = [sheet for sheet in sheets if not sheet.is_hidden]
        return visible if visible else sheets
    by_number = {str(number): sheet for number, sheet in enumerate(sheets, 1)}
    by_title = {str(sheet.title).strip().casefold(): sheet for sheet in sheets}
    choices = by_number | by_title  # a title such as "2" wins over the number
    found = []
    for text in wanted:
        key = text.strip().casefold()
        if key not in choices:
            titles = ", ".join(str(sheet.title) for sheet in sheets)
            raise TableError(f"{name} has no sheet {text!r}; it has {titles}", argument="sheet")
        found.append(choices[key])
    return found
