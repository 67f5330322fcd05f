"""The sheets of an OpenDocument spreadsheet."""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any

from odfdo import Document

from port import limits
from port.files.formats.sheet import Row, Sheet
from port.files.formats.workbook import Merge, as_table_errors, formatted, shown, with_merges
from port.files.numbers import Stored, Uncalculated

_ERROR = re.compile(r"#N/A|#[A-Z/0]+[!?]|Err:\d+")
_AN_ID = re.compile(r"[\w-]+")
_HIDING_STYLES = "//style:style[style:table-properties/@table:display='false']/@style:name"


def _count(element: Any, attribute: str) -> int:
    """Read how many times a cell or row is repeated, or how many it spans. The default is 1."""
    return int(element.get_attribute_string(f"table:number-{attribute}") or 1)


def _number_text(cell: Any, kind: str, displayed: str) -> str:
    """Read a numeric cell by its stored value, keeping a per cent sign or an ID's padding."""
    number_format = ""
    if kind == "percentage":
        number_format = "%"
    elif displayed.endswith("%"):
        number_format = '"%"'  # the sign is only text, so the value is not multiplied by 100
    number = shown(float(cell.get_attribute_string("office:value")), number_format)
    is_padded = _AN_ID.fullmatch(displayed) and re.sub(r"\D", "", displayed).lstrip("0") == number
    return formatted(number, displayed) if is_padded else number


def _text(cell: Any) -> str:
    """Read a cell of any kind as text."""
    kind = cell.get_attribute_string("office:value-type")
    paragraphs = cell.get_elements("text:p")
    displayed = "\n".join(paragraph.inner_text for paragraph in paragraphs).strip()
    if _ERROR.fullmatch(displayed):  # some programs store an error as the number 0
        return displayed
    if kind in ("float", "percentage", "currency"):
        return _number_text(cell, kind, displayed)
    if kind == "date":
        iso_date = cell.get_attribute_string("office:date-value")
        shows_only_year = re.fullmatch(r"\d\d|\d{4}", displayed)
        return Stored(iso_date[:4]) if shows_only_year else iso_date[:10]
    formula = cell.get_attribute_string("table:formula")
    if formula and not kind and not paragraphs:
        return Uncalculated(formula.removeprefix("of:"))
    if displayed:
        return displayed
    return cell.get_attribute_string("office:string-value") or ""


def _read_row(name: str, row: Any, number: int) -> tuple[list[str], list[Merge]]:
    """Read a row's cells up to the last that holds something, and the merges that start in it."""
    cells: list[str] = []
    merges = []
    column = 0
    for cell in row.children:
        repeats, text = _count(cell, "columns-repeated"), _text(cell)
        if text and cell.tag == "table:table-cell":  # and not a cell that a merge covers
            limits.FILE_CELLS.check(column + repeats, f"the size of {name}")
            blanks = column - len(cells)
            cells += [""] * blanks + [text] * repeats
            down, across = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
            if down * across > 1:
                merges.append(Merge(range(number, number + down), range(column, column + across)))
        column += repeats
    return cells, merges


def _sheet(name: str, table: Any, is_hidden: bool) -> Sheet:
    """Read one table as a sheet.

    Blank cells and rows may be repeated to the edge of the sheet, so they are not spelt out.
    """
    place = f"{name}, sheet {table.name!r}"
    rows: list[Row] = []
    merges: list[Merge] = []
    hidden: set[int] = set()
    first_number, size = 1, 0
    for row in table.get_elements("descendant::table:table-row"):
        cells, own_merges = _read_row(name, row, first_number)
        merges += own_merges
        repeats = _count(row, "rows-repeated")
        copies = repeats if cells else 1
        numbers = range(first_number, first_number + copies)
        size += len(numbers) * len(cells)
        limits.FILE_CELLS.check(size, f"the size of {name}")
        rows += [(number, cells) for number in numbers]
        if row.get_attribute_string("table:visibility") in ("collapse", "filter"):
            hidden.update(numbers)
        first_number += repeats

    def merged_rows() -> Iterator[Row]:
        copied = ((number, list(cells)) for number, cells in rows)  # merging changes the lists
        return with_merges(place, copied, merges)

    return Sheet(place, merged_rows, title=table.name, is_hidden=is_hidden, hidden_rows=hidden)


def _with_mimetype(data: bytes) -> io.BytesIO:
    """Add the member "mimetype" if it is lacking, since odfdo needs it and spreadsheets do not."""
    file = io.BytesIO(data)
    with zipfile.ZipFile(file, "a") as archive:
        if "mimetype" not in archive.namelist():
            archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
    return io.BytesIO(file.getvalue())


def worksheets(name: str, data: bytes) -> list[Sheet]:
    """Read all the sheets of an ods file, hidden ones too."""
    with as_table_errors(name, "ods"):
        content = Document(_with_mimetype(data)).content
        hiding_styles = set(map(str, content.xpath(_HIDING_STYLES)))
        sheets = []
        for table in content.get_elements("//office:spreadsheet/table:table"):
            is_hidden = table.get_attribute_string("table:style-name") in hiding_styles
            sheets.append(_sheet(name, table, is_hidden))
        return sheets
