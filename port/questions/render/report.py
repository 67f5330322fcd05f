"""The table for a report: a result as it is shown, as xlsx or CSV. docs/results.md describes it."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Any, Literal, NamedTuple

from port.files.output import write
from port.files.output.replace import PathLike, check_output, replacing
from port.questions.render.documents import AnswerLayout
from port.support.messages import Wording, worded
from port.support.text import Cell, Table

FORMAT_VERSION = 1
FORMATS = ("xlsx", "csv")


class Line(NamedTuple):
    """A row of the file. Prose is a label and a text that may be long."""

    kind: Literal["heading", "header", "values", "prose"]
    cells: Sequence[Any]


_BLANK = Line("values", ())

# The worksheet. Widths are in characters, and heights in points.
_PROSE_COLUMNS = 7  # B to H, merged
_COLUMN_WIDTH = 13
_WIDEST_LABEL = 45
_LINE_HEIGHT = 15
_TALLEST_ROW = 409  # that Excel allows


def _padded(values: Sequence[Any], length: int) -> list[Any]:
    """Add blanks to make up the length."""
    return [*values] + [None] * (length - len(values))


def _headers(name: str, widest: Cell) -> list[str]:
    """Name the columns that one column of a table becomes: one for each value of its cells.

    ``widest`` is its cell with the most values. If they have no names, they are numbered.
    """
    parts = widest.names if widest.names else range(1, len(widest.values) + 1)
    if len(parts) > 1:
        return [f"{name}, {part}" for part in parts]
    return [name]


def _table_lines(table: Table) -> Iterator[Line]:
    """Yield a table's lines. A cell of several values, like an interval, has a column for each."""
    columns = zip(*table.rows, strict=True)
    widest_cells = [max(column, key=lambda cell: len(cell.values)) for column in columns]
    if table.header:
        header = []
        for name, widest in zip(table.header, widest_cells, strict=True):
            header += _headers(name, widest)
        yield Line("header", header)
    for row in table.rows:
        values = []
        for cell, widest in zip(row, widest_cells, strict=True):
            values += _padded(cell.values, max(len(widest.values), 1))
        yield Line("values", values)
    if table.caption:
        yield Line("prose", ["Key", table.caption])


def lines(
    parts: Sequence[AnswerLayout], notes: Sequence[str], read: Sequence[object], wording: Wording
) -> list[Line]:
    """List the lines of a report: each part, then the notes, the data and the version.

    ``notes`` are those that belong to no one part, and ``read`` the accounts of the files.
    """
    report: list[Line] = []
    for part in parts:
        if part.heading:
            report.append(Line("heading", [part.heading]))
        if part.sentence:
            report += [Line("prose", ["Result", worded(part.sentence, wording)]), _BLANK]
        for table in part.tables:
            report += [*_table_lines(table), _BLANK]
        if part.notes:
            report += [Line("prose", ["Note", worded(note, wording)]) for note in part.notes]
            report.append(_BLANK)
    report += [Line("prose", ["Note", worded(note, wording)]) for note in notes]
    report += [Line("prose", ["Data", str(account)]) for account in read]
    report.append(Line("prose", ["Made with", write.made_with()]))
    report.append(Line("values", ["Report format", FORMAT_VERSION]))
    return report


def _number_format(value: float) -> str:
    """Choose a format that shows about as many digits as the screen. The cell holds them all."""
    if abs(value) < 0.001:
        return "0.0E+00"
    decimals = max(1, 2 - math.floor(math.log10(abs(value))))
    return "0." + "0" * decimals


def _set_widths(sheet: Any, rows: Sequence[Line]) -> None:
    """Fit the first column to its labels, and give all the others one width."""
    from openpyxl.utils import get_column_letter

    labels = [str(line.cells[0]) for line in rows if line.cells and line.kind != "heading"]
    sheet.column_dimensions["A"].width = min(max(map(len, labels)) + 2, _WIDEST_LABEL)
    count = max(1 + _PROSE_COLUMNS, *(len(line.cells) for line in rows))
    for column in range(2, count + 1):
        sheet.column_dimensions[get_column_letter(column)].width = _COLUMN_WIDTH


def _style_row(sheet: Any, number: int, line: Line) -> None:
    """Set the alignment, the font and the number format of each cell in a row."""
    from openpyxl.styles import Alignment, Font

    for column in range(1, len(line.cells) + 1):
        cell = sheet.cell(number, column)
        side = "left" if column == 1 or line.kind == "prose" else "right"
        cell.alignment = Alignment(side, "top", wrap_text=line.kind != "heading")
        if line.kind in ("heading", "header"):
            cell.font = Font(name="Calibri", size=11, bold=True)
        if isinstance(cell.value, float):
            cell.number_format = _number_format(cell.value)


def _fit_prose(sheet: Any, number: int, line: Line) -> None:
    """Merge the cells of a row's text, and set its height, as a merged cell does not grow."""
    _, text = line.cells
    sheet.merge_cells(
        start_row=number, end_row=number, start_column=2, end_column=1 + _PROSE_COLUMNS
    )
    width = _PROSE_COLUMNS * _COLUMN_WIDTH
    wrapped_lines = sum(len(each) // width + 1 for each in text.splitlines())
    sheet.row_dimensions[number].height = min(_LINE_HEIGHT * wrapped_lines, _TALLEST_ROW)


def _xlsx(rows: Sequence[Line]) -> bytes:
    """Make a workbook with the report on its one worksheet."""
    book = write.new_book(FORMAT_VERSION, write_only=False)
    sheet = book.active
    sheet.title = "report"
    _set_widths(sheet, rows)
    for number, line in enumerate(rows, 1):
        sheet.append([write.xlsx_cell(sheet, value) for value in line.cells])
        _style_row(sheet, number, line)
        if line.kind == "prose":
            _fit_prose(sheet, number, line)
    return write.book_bytes(book)


def to_bytes(rows: Sequence[Line], form: str) -> bytes:
    """Return the report as the content of an "xlsx" or "csv" file."""
    if form == "xlsx":
        return _xlsx(rows)
    count = max(len(line.cells) for line in rows)
    first, *rest = (_padded(line.cells, count) for line in rows)
    return write.to_bytes(header=first, rows=rest, form=form)


def save(rows: Sequence[Line], path: PathLike) -> None:
    """Write the report in the format that the name of ``path`` asks for."""
    content = to_bytes(rows, check_output(path, FORMATS))
    with replacing(path) as partial:
        partial.write_bytes(content)
