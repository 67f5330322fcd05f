"""Find the table in a file: the right sheet or delimiter, the header row, and its columns."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, NamedTuple

from port.errors import TableError
from port.files.sheet import Sheet
from port.files.sources import Source, open_sheets
from port.rlang.conditions import warning
from port.support import names

SEARCHED_ROWS = 200


class Shape(NamedTuple):
    """A kind of table: what one row is, the column that labels it, and its quantities."""

    name: str
    label: str
    required: tuple[str, ...]
    optional: tuple[str, ...] = ()


@dataclass(frozen=True)
class Options:
    """What the user can say about a file. `port.tables.read` describes them."""

    sheet: str | int | None = None
    encoding: str | None = None
    decimal: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    by: Sequence[str] = ()

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise TableError(f"decimal must be '.' or ',', but is {self.decimal!r}")

    @classmethod
    def of(cls, columns: Mapping[str, str] | None = None, by: Any = (), **others: Any) -> Options:
        """From the keyword arguments of `port.tables.read`."""
        headers = {"lambda_" if n == "lambda" else n: text for n, text in (columns or {}).items()}
        by = list(dict.fromkeys(by if isinstance(by, list | tuple) else [by]))
        return cls(columns=headers, by=by, **others)


class Header(NamedTuple):
    """A row taken as the header of a shape, with the columns that could be each quantity."""

    sheet: Sheet
    row: int
    cells: list[str]
    shape: Shape
    found: dict[str, list[int]]

    @property
    def missing(self) -> list[str]:
        return [name for name in self.shape.required if name not in self.found]

    @property
    def complete(self) -> bool:
        return bool(self.found) and not self.missing

    @property
    def place(self) -> str:
        return f"{self.sheet.name}, row {self.row}"

    @property
    def listing(self) -> str:
        listed = ", ".join(repr(cell[:30]) for cell in self.cells[:30] if cell)
        return f"Its columns are {listed}"


def named(cells: list[str], name: str) -> list[int]:
    """The columns called ``name``: exactly if any is, else without regard to case or spacing."""
    exact = [index for index, cell in enumerate(cells) if cell == name.strip()]
    wanted = names.key(name)
    return exact or [i for i, cell in enumerate(cells) if wanted and names.key(cell) == wanted]


def _match(cells: list[str], shape: Shape, columns: Mapping[str, str]) -> dict[str, list[int]]:
    keys = [names.key(cell) for cell in cells]
    chosen = {name: named(cells, header) for name, header in columns.items()}
    taken = {index for indices in chosen.values() for index in indices}
    found = {}
    for name in (shape.label, *shape.required, *shape.optional):
        wanted = names.headers(name)
        if name == "id":  # several kinds of identifier can stand side by side; the best is enough
            wanted = tuple(key for key in wanted if key in keys)[:1]
        usual = [i for i, key in enumerate(keys) if key in wanted and i not in taken]
        if indices := chosen.get(name, usual):
            found[name] = indices
    return found


def _best(sheet: Sheet, shapes: Sequence[Shape], options: Options) -> Header | None:
    """The first row that is most like a header, and for it the first shape that fits."""

    def likeness(header: Header) -> tuple[bool, int, int]:
        return header.complete, len(header.found), len(list(filter(None, header.cells)))

    best = None
    for number, cells in islice((row for row in sheet.rows() if any(row[1])), SEARCHED_ROWS):
        readings = [
            Header(sheet, number, cells, shape, _match(cells, shape, options.columns))
            for shape in shapes
        ]
        header = next((each for each in readings if each.complete), max(readings, key=likeness))
        if header.complete and len(header.shape.required) > 1:
            return header
        if best is None or (header.found and likeness(header) > likeness(best)):
            best = header
    return best


def find_header(source: Source, shapes: Sequence[Shape], options: Options) -> Header:
    """The header of the one table in ``source`` that has one of ``shapes``."""
    known = {name for s in shapes for name in (s.label, *s.required, *s.optional)}
    for name in options.columns.keys() - known:
        raise TableError(
            f"no column can be named as {name!r} here, only as {', '.join(sorted(known))}"
        )
    sheets = open_sheets(source, options.sheet, options.encoding)
    headers = [header for sheet in sheets if (header := _best(sheet, shapes, options))]
    if not headers:
        raise TableError(f"{sheets[0].name} is empty")
    titles = [header.sheet.title for header in headers if header.complete and header.sheet.title]
    if len(titles) > 1:
        raise TableError(
            f"{headers[0].sheet.name} is one of {len(titles)} sheets that could be meant "
            f"({', '.join(titles)}): choose one with --sheet"
        )
    header = max(headers, key=lambda h: (h.complete, len(h.found), len(h.cells)))
    for name, given in options.columns.items():
        if not named(header.cells, given):
            raise TableError(f"{header.place}: no column {given!r} for {name}. {header.listing}")
        if header.complete and name not in header.found:
            raise TableError(f"{header.place}: a table of {header.shape.name} has no {name} column")
    if not header.complete:
        forms = " or ".join(", ".join(shape.required or shape.optional) for shape in shapes)
        lack = f"no column for {', '.join(header.missing)}" if header.found else "no header found"
        raise TableError(
            f"{header.place}: {lack}. {header.listing}. Expected {forms}; "
            "--column NAME=HEADER maps other names"
        )
    for name, indices in header.found.items():
        if len(indices) > 1 and name != "scenario":
            both = " and ".join(f"{i + 1} ({header.cells[i]!r})" for i in indices)
            raise TableError(
                f"{header.place}: columns {both} could each be {name}. Rename one, or choose with "
                f"--column {name}=HEADER"
            )
    if titles and len(headers) > 1:
        warning(f"Read {header.sheet.name}; no other sheet has the columns needed.")
    return header
