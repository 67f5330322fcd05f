"""The columns and values of a table, for a form to offer. It reads even a table that is refused."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import IO

from port.errors import PortError
from port.files import roles, survey_years
from port.files.body import Body
from port.files.formats.sources import open_sheets
from port.files.header import Header, find_headers, match
from port.files.options import Options
from port.files.shapes import Shape
from port.support import labels, names
from port.support.notes import collecting
from port.support.text import show
from port.web._uploads import Upload

MOST_VALUES = 60  # a column with more holds IDs or measurements, and no groups
MOST_COLUMNS = 100
_SEARCHED_ROWS = 30
_MORE_DIGITS_THAN_ANY = 1000


def _roles(shapes: Sequence[Shape]) -> list[str]:
    """List, once each, the quantities that a table of any of these shapes can hold."""
    return list(dict.fromkeys(role for shape in shapes for role in shape.roles))


@dataclass
class Outline:
    """What one table has.

    Attributes
    ----------
    shapes : its shape, or all that it might have if it lacks a column
    is_complete : whether it has the columns that its shape requires
    headers : of all its columns
    found : the header of each quantity
    values : by header, the values of each column that has few. "NA" stands for missing ones.
    dates : the headers of the columns of dates that could give carcasses their year
    """

    shapes: Sequence[Shape]
    is_complete: bool
    headers: list[str]
    found: dict[str, str]
    values: dict[str, list[str]] = field(default_factory=dict)
    dates: list[str] = field(default_factory=list)

    @property
    def roles(self) -> list[str]:
        """The quantities that a column could hold."""
        return _roles(self.shapes)

    def add_origins(self, other: Outline) -> None:
        """Add the origin labels of another file to those of this one."""
        own = self.values[self.found["origin"]]
        own.extend([label for label in other.origins if label not in own])

    def usual_labels(self, is_hatchery: bool) -> list[str]:
        """List the labels that are recognised as this origin when the user lists none."""
        return [x for x in self.origins if names.is_hatchery(x) is is_hatchery]

    @property
    def origins(self) -> list[str]:
        """The labels in the origin column, if there is one and its values are known."""
        header = self.found.get("origin", "")
        return [label for label in self.values.get(header, ()) if label != "NA"]


def _likeliest_header(
    source: IO[bytes], shapes: Sequence[Shape], options: Options
) -> Header | None:
    """Guess the header of a table that was refused.

    It is the early row with the most known headers, and then with the most filled cells.
    """
    candidates = []
    for sheet in open_sheets(source, options.sheets, options.encoding):
        for number, cells in sheet.first_rows(_SEARCHED_ROWS):
            for shape in shapes:
                candidates.append(Header(sheet, number, cells, shape, match(cells, shape, {})))

    def likeness(header: Header) -> tuple[int, int]:
        filled = [cell for cell in header.cells if cell]
        return len(header.found), len(filled)

    return max(candidates, key=likeness, default=None)


def _outline_of_header(header: Header, shapes: Sequence[Shape], is_complete: bool) -> Outline:
    """Outline a table from its header row alone, with no values."""
    cells = [show(cell) for cell in header.cells]
    filled = [cell for cell in cells[:MOST_COLUMNS] if cell]
    return Outline(
        shapes=[header.shape] if is_complete else shapes,
        is_complete=is_complete,
        headers=list(dict.fromkeys(filled)),
        found={role: cells[indices[0]] for role, indices in header.found.items()},
    )


def _add_values(table: Outline, header: Header, options: Options) -> None:
    """Read the rows, to settle the columns' roles and list the values of those that have few."""
    body = roles.settle(Body(header, options), options)
    table.found = {role: title for role, title in table.found.items() if role in body.index}
    table.dates = [show(body.title(index)) for index in survey_years.date_columns(body, options)]
    if "year" in body.index:  # settling may have found the year in another column
        table.found["year"] = show(header.cells[body.index["year"]])
    for cell, column in zip(header.cells[:MOST_COLUMNS], body.columns, strict=False):
        if cell and len(column.values) <= MOST_VALUES:
            texts = {"NA" if labels.is_missing(x) else show(x) for x in column.values}
            table.values.setdefault(show(cell), sorted(texts, key=_numbers_first))


def _numbers_first(text: str) -> tuple[int, str]:
    """Give the key that sorts whole numbers by size, and then all else by the alphabet."""
    if text.isdigit():
        return len(text), text
    return _MORE_DIGITS_THAN_ANY, text.casefold()


def _outlines_of_file(file: Upload, shapes: Sequence[Shape], options: Options) -> list[Outline]:
    """Outline each table of a file, as far as it can be read. Only small files' values are listed.

    Errors and notes are dropped, as the question itself reports whatever is wrong with the table.
    """
    known = _roles(shapes)
    own_columns = {role: title for role, title in options.columns.items() if role in known}
    options = replace(options, columns=own_columns)
    tables = []
    with collecting(), suppress(PortError):
        try:
            headers = find_headers(file.open(), shapes, options)
        except PortError:
            guess = _likeliest_header(file.open(), shapes, options)
            return [_outline_of_header(guess, shapes, is_complete=False)] if guess else []
        tables = [_outline_of_header(header, shapes, is_complete=True) for header in headers]
        if file.is_small:
            for table, header in zip(tables, headers, strict=True):
                _add_values(table, header, options)
    return tables


def outline_of_files(
    files: Sequence[Upload], shapes: Sequence[Shape], options: Options
) -> Outline | None:
    """Outline the first of a table's files or worksheets, with the origin labels of them all.

    A list of labels holds for every file, so it must be chosen from the labels of every file.
    """
    if not files:
        return None
    tables = _outlines_of_file(files[0], shapes, options)
    if not tables:
        return None
    first, *others = tables
    if first.origins:
        for file in files[1:]:
            others += _outlines_of_file(file, shapes, options)
        for other in others:
            first.add_origins(other)
    return first
