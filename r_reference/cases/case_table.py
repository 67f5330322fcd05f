"""A table for ``--cases``, with a call and its expected values on each row."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any, NamedTuple

from port.files.body import Body
from port.files.formats.sheet import Row
from port.files.header import find_header
from port.files.numbers import Stored
from port.files.options import Options
from port.files.shapes import Shape
from port.questions import of_scripts
from port.support import names
from port.support.notes import warning
from r_reference.cases import digits
from r_reference.cases.functions import FUNCTIONS, Case
from r_reference.live.backend import CannotRun

_EXPECTED = re.compile(r"expected[ ._:]+(?P<field>.+)", re.I)
_MAY_BE_THOUSANDS = re.compile(r"(?<!\d)[1-9]\d{0,2},\d{3}(?![\d.,])")  # such as 1,200
# How to read the cells of each argument in a table.
_KINDS = {
    argument.spelling: argument.kind
    for question in of_scripts.QUESTIONS
    for argument in question.arguments
}
_KINDS["phi"] = "fraction"


class TypedCase(NamedTuple):
    """What one row says. ``expected`` has the words that were typed for each field."""

    where: str
    function: str
    args: dict[str, Any]
    seed: Any
    label: str | None
    expected: dict[str, list[str]]


def read(path: Path) -> list[TypedCase]:
    """Read a table with a case on each row."""
    arguments = dict.fromkeys(name for function in FUNCTIONS for name in Case(function).parameters)
    shape = Shape("cases", "scenario", required=("function",), optional=(*arguments, "seed"))
    body = Body(find_header(path, [shape], Options()), Options())
    expected_columns = _expected_columns(body)
    _refuse_stray_figures(body, expected_columns)
    expected_cells = [cell for index in expected_columns for cell in body.columns[index].values]
    if any(isinstance(cell, Stored) for cell in expected_cells):
        warning(
            f"{body.name}: a workbook's numbers have no trailing zeros, so one that shows as 0.90 "
            "was compared as 0.9, to one digit. To have such zeros compared, type them as text."
        )
    return [_typed_case(body, row, expected_columns) for row in body.rows]


def _expected_columns(body: Body) -> dict[int, str]:
    """Map each column such as "expected power" to its field. Refuse a column that has no use."""
    columns = {}
    for index, header in enumerate(body.header.cells):
        match = _EXPECTED.fullmatch(header)
        if match:
            columns[index] = match["field"]
        elif header and index not in body.index.values():
            raise CannotRun(
                f"{body.header.place}: column {header!r} is not an argument of any function"
            )
    return columns


def _refuse_stray_figures(body: Body, expected_columns: dict[int, str]) -> None:
    """Stop if a figure would be passed over, or be compared with a field that is not its own.

    This reads the cells again, since ``body`` lacks the rows that repeat the header, and the
    cells to the right of its last column.
    """
    header = body.header
    numbers, _, columns = header.sheet.below(header.row, body.width)
    function_index = body.index["function"]
    functions = columns[function_index].map(str.casefold)
    rows_of_headers = numbers[functions.equals(header.cells[function_index].casefold())]
    # A first column with no header only numbers the rows.
    headless = [index for index in range(1, body.width) if not header.cells[index]]
    if not header.sheet.delimiter:  # in a text file, `Body` has refused any long row
        headless.append(body.width)  # an extra column, of all that is right of the header
    for index, column in enumerate(columns):
        own_field = names.key(expected_columns.get(index, ""))
        for number, cell in zip(numbers.tolist(), column.tolist(), strict=True):
            if index in headless and digits.read(cell.replace(",", ".")) is not None:
                raise CannotRun(
                    f"{body.name}, row {number}: {cell} has no header. Head its column with "
                    "an argument, or with a field as in 'expected power'"
                )
            heading = _EXPECTED.fullmatch(cell)
            if heading and number in rows_of_headers and names.key(heading["field"]) != own_field:
                raise CannotRun(
                    f"{body.name}, row {number}: {cell!r} heads a second table with other "
                    "columns. Make one table, with a column for each field"
                )


def _expected_in_row(body: Body, row: Row, columns: dict[int, str]) -> dict[str, list[str]]:
    """Give the words that a row expects of each field, with a point for any decimal comma."""
    number, cells = row
    typed: dict[str, list[str]] = {}
    for index, field in columns.items():
        cell = cells[index]
        if not cell:
            continue
        place = body.place(number, index)
        has_decimal_commas = body.notation.delimiter == ";" or "," in body.notation.decimal_marks
        if _MAY_BE_THOUSANDS.search(cell) and not has_decimal_commas:
            readings = f"{cell.replace(',', '')} or {cell.replace(',', '.')}"
            raise CannotRun(f"{place}: {cell!r} could be {readings}. Write it one of those ways")
        words = cell.replace(",", ".").split(";")
        if "%" in body.header.cells[index]:
            words = [word.strip().removesuffix("%") + "%" for word in words]
        if field in typed and typed[field] != words:
            raise CannotRun(f"{place}: this row expects two different values of {field}")
        typed[field] = words
    return typed


def _typed_case(body: Body, row: Row, expected_columns: dict[int, str]) -> TypedCase:
    """Read one row of a table. A blank cell leaves its argument at the default."""
    number, cells = row
    texts = {name: cells[index] for name, index in body.index.items()}
    args = {}
    for name in body.header.shape.optional:  # the arguments of every function, and the seed
        if texts.get(name):
            kind = _KINDS.get(name, "amount")
            value = body.value(row, name, kind, many=kind not in ("flag", "seed"))
            args[name] = list(value) if isinstance(value, tuple) else value
    seed = args.pop("seed", None)
    expected = _expected_in_row(body, row, expected_columns)
    where = f"{body.name}, row {number}"
    return TypedCase(where, texts.get("function", ""), args, seed, texts.get("scenario"), expected)
