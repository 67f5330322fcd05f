"""Find the table in a file: the right sheet or delimiter, the header row, and its columns."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice, zip_longest
from typing import Any, NamedTuple

from port.errors import TableError
from port.files.shapes import PARENTS, Shape
from port.files.sheet import Sheet
from port.files.sources import Source, open_sheets
from port.support import labels, names, safeguards

SEARCHED_ROWS = 200
PEDIGREE_ADVICE = (
    "this is a pedigree, with a row per offspring. Count each parent's offspring first, with "
    "'salmon-port tally PEDIGREE --parents FILE -o parents.csv'"
)


def _texts(value: Any) -> list[str]:
    many = isinstance(value, Iterable) and not isinstance(value, str)
    return list(dict.fromkeys(map(str, value if many else [value])))


@dataclass(frozen=True)
class Options:
    """What the user can say about a file. `port.tables.read` describes them."""

    sheet: str | int | None = None
    encoding: str | None = None
    decimal: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    by: Sequence[str] = ()
    where: Sequence[tuple[str, Sequence[str]]] = ()
    ignore: Sequence[str] = ()
    hatchery: Sequence[str] = ()
    wild: Sequence[str] = ()
    drop_missing: bool = False

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise TableError(f"decimal must be '.' or ',', but is {self.decimal!r}")
        if both := set(map(labels.spelling, self.hatchery)) & set(map(labels.spelling, self.wild)):
            raise TableError(f"{min(both)!r} is given both as hatchery and as wild")

    @classmethod
    def of(
        cls, columns: Mapping[str, str] | None = None, where: Any = None, **others: Any
    ) -> Options:
        """From the keyword arguments of `port.tables.read`."""
        headers = {"lambda_" if n == "lambda" else n: text for n, text in (columns or {}).items()}
        pairs = where.items() if isinstance(where, Mapping) else where or ()
        for name in others.keys() & {"by", "ignore", "hatchery", "wild"}:
            others[name] = _texts(others[name])
        return cls(columns=headers, where=[(n, _texts(values)) for n, values in pairs], **others)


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


def match(cells: list[str], shape: Shape, columns: Mapping[str, str]) -> dict[str, list[int]]:
    """The columns that could be each quantity."""
    keys = [names.key(cell) for cell in cells]
    chosen = {name: named(cells, header) for name, header in columns.items()}
    taken = {index for indices in chosen.values() for index in indices}
    found = {}
    for name in (shape.label, *shape.required, *shape.optional):
        wanted = names.headers(name)
        if not set(wanted) & set(keys):
            wanted = tuple(key for key in names.LAST_RESORT.get(name, ()) if key in keys)[:1]
        if name == "id":  # several kinds of identifier can stand side by side; the best is enough
            wanted = tuple(key for key in wanted if key in keys)[:1]
        usual = [i for i, key in enumerate(keys) if key in wanted and i not in taken]
        if indices := chosen.get(name, usual):
            found[name] = indices
    return found


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    """One header from two rows. In the upper one, a cell also heads the blanks to its right."""
    known = {key for keys in names.HEADERS.values() for key in keys}
    cells, heading = [], ""
    for top, bottom in zip_longest(upper, lower, fillvalue=""):
        heading = top or heading
        readings = (f"{heading} {bottom}", f"{bottom} {heading}") if bottom else ()
        cells.append(next((text for text in readings if names.key(text) in known), bottom or top))
    return cells


def _best(sheet: Sheet, shapes: Sequence[Shape], options: Options) -> Header | None:
    """The first row that is most like a header, and for it the first shape that fits."""

    def likeness(header: Header) -> tuple[bool, int, int]:
        return header.complete, len(header.found), len(list(filter(None, header.cells)))

    best, above = None, list[str]()
    for number, cells in islice((row for row in sheet.rows() if any(row[1])), SEARCHED_ROWS):
        readings = [
            Header(sheet, number, cells, shape, match(cells, shape, options.columns))
            for shape in shapes
        ]
        header = next((each for each in readings if each.complete), max(readings, key=likeness))
        joined, above = _joined(above, cells), cells
        for shape in (
            shapes
            if any(cell[:1].isalpha() for cell in cells) and not any(map(str.isdigit, cells))
            else ()
        ):
            both = Header(sheet, number, joined, shape, match(joined, shape, options.columns))
            if both.complete and likeness(both)[:2] > likeness(header)[:2]:
                header = both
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
    if (
        not header.complete
        and PARENTS in shapes
        and any(safeguards.is_pedigree(h.cells) for h in headers)
    ):
        raise TableError(f"{header.place}: {PEDIGREE_ADVICE}")
    if not header.complete:
        forms = " or ".join(", ".join(shape.required or shape.optional) for shape in shapes)
        lack = f"no column for {', '.join(header.missing)}" if header.found else "no header found"
        lack, forms = (text.replace("child", "offspring") for text in (lack, forms))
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
    return header
