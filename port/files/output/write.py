"""Tables of results as CSV, JSON or xlsx, in which users' text stays text."""

from __future__ import annotations

import csv
import io
import json
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import TYPE_CHECKING, Any

import numpy as np

import port
from port.errors import TableError
from port.files.output.replace import PathLike, check_output, replacing

if TYPE_CHECKING:
    import pandas as pd

FORMAT_VERSION = 1
FORMATS = ("csv", "tsv", "json", "xlsx")
XLSX_CELL_CHARACTERS = 32767

Rows = Iterable[Sequence[Any]]

_COMMON_MEANINGS = {
    "notes": "What to know before using this row.",
    "error": "Why this scenario has no result. It is blank if it has one.",
}
_OWN_COLUMN = "A label from your own table."
_FORMULA_START = re.compile(r"\s*[=+@-]|[\t\r]")
_SIGNED_NUMBER = re.compile(r"-Inf|[+-][\d.]+")
_NOT_IN_XML = "\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff"
# Such a character, or the first _ of text that looks like its escape, _x0007_.
_TO_ESCAPE = re.compile(f"[{_NOT_IN_XML}]|_(?=x[0-9A-Fa-f]{{4}}[_{_NOT_IN_XML}])")


def made_with() -> str:
    """Name the program and its version, which every workbook and figure records."""
    return f"salmon-port {port.__version__}"


def versions() -> dict[str, Any]:
    """Give the keys with which a JSON document begins."""
    return {"format_version": FORMAT_VERSION, "salmon_port_version": port.__version__}


def plain(value: Any) -> Any:
    """Convert a value to what JSON can hold: NaN is None, and an infinity "Inf" or "-Inf"."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float):
        if math.isnan(value):
            return None
        if math.isinf(value):
            return "Inf" if value > 0 else "-Inf"
        is_exact_integer = value.is_integer() and abs(value) < 1e15
        return int(value) if is_exact_integer else value
    return value if value is None or isinstance(value, int | str) else str(value)


def to_json(document: dict[str, Any]) -> str:
    """Write a document as strictly valid JSON, which has no NaN or Infinity."""
    return json.dumps(plain(document), indent=2, allow_nan=False) + "\n"


def _cell(value: Any) -> Any:
    """Convert a value to what one cell can hold. The items of a list are joined by "; "."""
    value = plain(value)
    return "; ".join(map(str, value)) if isinstance(value, list) else value


def _csv_cell(value: Any) -> Any:
    """Convert a value for a CSV file, so that a spreadsheet will not run text as a formula."""
    # Most cells of a large table need no work: blanks, counts, and text that starts as a word does.
    if value is None or type(value) is int or (type(value) is str and value[:1].isalnum()):
        return value
    value = _cell(value)
    if isinstance(value, bool):
        return str(value).upper()
    if (
        isinstance(value, str)
        and _FORMULA_START.match(value)
        and not _SIGNED_NUMBER.fullmatch(value)
    ):
        return f"'{value}"  # the apostrophe is a spreadsheet's own mark for text
    return value


def to_text(
    header: Sequence[str], rows: Rows, form: str, about: Mapping[str, Any] | None = None
) -> str:
    """Write a table as "csv", "tsv" or "json". Only JSON has room for what is ``about`` it."""
    if form == "json":
        records = [dict(zip(header, row, strict=True)) for row in rows]
        return to_json({**versions(), **(about or {}), "rows": records})
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t" if form == "tsv" else ",", lineterminator="\n")
    writer.writerow(map(_csv_cell, header))
    writer.writerows(map(_csv_cell, row) for row in rows)
    return text.getvalue()


def new_book(format_version: int, write_only: bool) -> Any:
    """Start a workbook that records the version of its format and the program that made it."""
    from openpyxl import Workbook

    book = Workbook(write_only=write_only)
    book.properties.version, book.properties.creator = str(format_version), made_with()
    return book


def book_bytes(book: Any) -> bytes:
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def xlsx_cell(sheet: Any, value: Any) -> Any:
    """Convert a value to what to append to ``sheet``, so that text never becomes a formula."""
    value = _cell(value)
    if not isinstance(value, str):
        return value
    if not value:
        return None
    from openpyxl.cell import WriteOnlyCell

    # Excel spells a character that XML cannot hold by its code, as in _x0007_.
    value = _TO_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", value)
    if len(value) > XLSX_CELL_CHARACTERS:
        raise TableError(f"{value[:30]!r}... is too long for an xlsx cell: write CSV or JSON")
    text = WriteOnlyCell(sheet, value)
    text.data_type = "s"
    return text


def _add_sheet(book: Any, title: str, widths: Iterable[int], rows: Rows) -> None:
    """Add a worksheet with columns of these widths, whose first row stays in view."""
    from openpyxl.utils import get_column_letter

    sheet = book.create_sheet(title)
    sheet.freeze_panes = "A2"
    for number, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(number)].width = width
    try:
        for row in rows:
            sheet.append([xlsx_cell(sheet, value) for value in row])
    finally:
        sheet.close()  # a write-only sheet holds a temporary file open


def _xlsx(header: Sequence[str], rows: Rows, meanings: Mapping[str, str] | None) -> bytes:
    """Write a table as a workbook. A second sheet has the ``meanings`` of its columns, if any."""
    book = new_book(FORMAT_VERSION, write_only=True)
    widths = [min(max(len(name) + 2, 10), 40) for name in header]
    _add_sheet(book, "results", widths, chain([header], rows))
    if meanings:
        known = {**_COMMON_MEANINGS, **meanings}
        explained = [(name, known.get(name, _OWN_COLUMN)) for name in header]
        blank_row = ()
        lines = [("Column", "Meaning"), *explained, blank_row, ("Made with", made_with())]
        _add_sheet(book, "columns", widths=[max(widths), 130], rows=lines)
    return book_bytes(book)


def to_bytes(
    header: Sequence[str],
    rows: Rows,
    form: str,
    about: Mapping[str, Any] | None = None,
    meanings: Mapping[str, str] | None = None,
) -> bytes:
    """Write a table as a file's content. Only xlsx has room for its columns' ``meanings``."""
    if form == "xlsx":
        return _xlsx(header, rows, meanings)
    text = to_text(header, rows, form, about)
    # Excel needs the byte-order mark to see that accented labels are UTF-8.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig", "replace")


def write_rows(
    header: Sequence[str],
    rows: Rows,
    path: PathLike,
    about: Mapping[str, Any] | None = None,
    meanings: Mapping[str, str] | None = None,
) -> None:
    """Write a table in the format that the name of ``path`` asks for."""
    form = check_output(path, FORMATS)
    with replacing(path) as partial:
        partial.write_bytes(to_bytes(header, rows, form, about, meanings))


def frame_rows(frame: pd.DataFrame) -> tuple[list[str], Iterator[tuple[Any, ...]]]:
    """Split a DataFrame into header and rows, with None for every kind of missing value."""
    cells = frame.astype(object).where(frame.notna(), None)
    return list(map(str, frame.columns)), cells.itertuples(index=False, name=None)
