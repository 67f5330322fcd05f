"""Find the table in a file: the right sheet or delimiter, the header row, and its columns."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from itertools import zip_longest
from typing import NamedTuple

from port.errors import TableError
from port.files.formats.sheet import Row, Sheet
from port.files.formats.sources import Source, open_sheets
from port.files.options import Options
from port.files.shapes import CARCASSES, PARENTS, RECOVERIES, UNTAGGED, Shape
from port.support import names
from port.support.messages import Message, command, joined, option, place
from port.support.repeats import only_value

__all__ = ["Header", "Options", "find_header", "find_headers", "match", "named"]

SEARCHED_ROWS = 200
PEDIGREE_ADVICE = (
    "If this is a pedigree, with a row for each offspring, first count each parent's offspring "
    "with " + command("tables.tally")
)
TAG_ADVICE = (
    "If the hatcheries mark at different rates, total the tags of each release group (x1), the "
    "marked carcasses with no tag (x2) and the unmarked ones (Eu), and give a table with a row for "
    "each release group"
)
_MEANINGS = {
    "Sw": "Sw (wild spawners)",
    "Sh": "Sh (hatchery spawners)",
    "nw": "nw (wild progeny)",
    "nh": "nh (hatchery progeny)",
    "x1": "x1 (carcasses with a mark and a tag)",
    "x2": "x2 (carcasses with a mark and no tag)",
    "Eu": "Eu (carcasses with no mark)",
    "lambda_": "lambda (marking rate)",
    "pcwt": "pcwt (tagging rate)",
    "theta": "theta (sampling rate)",
    "Nhos": "Nhos (hatchery-origin spawners)",
    "Nnos": "Nnos (natural-origin spawners)",
    "child": "offspring",
}


class Header(NamedTuple):
    """A row taken as the header of a shape, with the columns that could be each quantity."""

    sheet: Sheet
    row: int
    cells: list[str]
    shape: Shape
    found: dict[str, list[int]]

    @property
    def missing(self) -> list[str]:
        """The required roles for which no column was found."""
        either = self.shape.either
        if either and self.found.keys().isdisjoint(either):
            return [either[0]]
        return [name for name in self.shape.required if name not in self.found]

    @property
    def complete(self) -> bool:
        return bool(self.found) and not self.missing

    @property
    def place(self) -> Message:
        return place(self.sheet.name, [self.row] if self.row else [])

    @property
    def listing(self) -> str:
        """A sentence that lists the headers, for an error."""
        listed = ", ".join(repr(cell[:30]) for cell in self.cells[:30] if cell)
        return f"Its columns are {listed}"


def named(cells: list[str], name: str) -> list[int]:
    """Find the columns called ``name``: exactly if any is, else whatever the case or spacing."""
    exact = [index for index, cell in enumerate(cells) if cell == name.strip()]
    if exact:
        return exact
    key = names.key(name)
    if not key:
        return []
    return [index for index, cell in enumerate(cells) if names.key(cell) == key]


def _headers_for(role: str, shape: Shape, present: Collection[str]) -> list[str]:
    """List the ``present`` keys that mean a role: its usual ones, or its best second choice."""
    if shape.label == "scenario":  # a table for a batch, whose headers may be a form's labels
        second_choices = [key for name, key in shape.second_choices if name == role]
    else:
        second_choices = list(names.LAST_RESORT.get(role, ()))
    usual = [key for key in names.headers(role) if key in present and key not in second_choices]
    if not usual:
        return [key for key in second_choices if key in present][:1]
    if role == "id":  # several kinds of identifier can stand side by side; the best is enough
        return usual[:1]
    return usual


def match(cells: list[str], shape: Shape, columns: Mapping[str, str]) -> dict[str, list[int]]:
    """Find the columns that could have each role. ``columns`` has the user's own choices."""
    chosen = {role: named(cells, header) for role, header in columns.items()}
    taken = {index for indices in chosen.values() for index in indices}
    keys = ["" if index in taken else names.key(cell) for index, cell in enumerate(cells)]
    found = {}
    for role in shape.roles:
        if role in chosen:
            indices = chosen[role]
        else:
            wanted = _headers_for(role, shape, keys)
            indices = [index for index, key in enumerate(keys) if key in wanted]
        if indices:
            found[role] = indices
    return found


def _join_rows(upper: list[str], lower: list[str]) -> list[str]:
    """Make one header of two rows, such as "Wild" above "spawners".

    Two cells are joined only if they make a known header. Otherwise the lower one is used, or the
    upper one if the lower is blank. An upper cell also heads the blanks to its right.
    """
    known = set(names.OTHER_YEARS).union(*names.HEADERS.values())
    cells = []
    heading = ""
    for top, bottom in zip_longest(upper, lower, fillvalue=""):
        if top:
            heading = top
        if not bottom:
            cells.append(top)
        elif names.key(f"{heading} {bottom}") in known:
            cells.append(f"{heading} {bottom}")
        elif names.key(f"{bottom} {heading}") in known:
            cells.append(f"{bottom} {heading}")
        else:
            cells.append(bottom)
    return cells


def _fit(header: Header) -> tuple[bool, int]:
    """Rank a header by whether it has all that its shape requires, and then by its roles."""
    return header.complete, len(header.found)


def _likeness(header: Header) -> tuple[bool, int, int]:
    """Rank a header by whether it is complete, then by its roles, then by its filled cells."""
    return *_fit(header), sum(map(bool, header.cells))


def _row_as_header(
    sheet: Sheet, row: Row, above: list[str], shapes: Sequence[Shape], options: Options
) -> Header:
    """Take a row as the header of the first shape that fits it, or else of the nearest one.

    The row is joined with the one ``above`` if that makes a complete header with more roles.
    """
    number, cells = row

    def for_each_shape(texts: list[str]) -> list[Header]:
        return [
            Header(sheet, number, texts, shape, match(texts, shape, options.columns))
            for shape in shapes
        ]

    alone = for_each_shape(cells)
    complete = [header for header in alone if header.complete]
    best = complete[0] if complete else max(alone, key=_likeness)
    has_words = any(cell[:1].isalpha() for cell in cells)
    has_numbers = any(cell.isdigit() for cell in cells)
    if has_words and not has_numbers:  # a row of data is not the lower half of a header
        for header in for_each_shape(_join_rows(above, cells)):
            if header.complete and _fit(header) > _fit(best):
                best = header
    return best


def _best_header(sheet: Sheet, shapes: Sequence[Shape], options: Options) -> Header | None:
    """Find the first row of a sheet that is most like a header. An empty sheet has none."""
    best = None
    above: list[str] = []
    for number, cells in sheet.first_rows(SEARCHED_ROWS):
        header = _row_as_header(sheet, (number, cells), above, shapes, options)
        # One known word could be a title, so it takes two required roles to end the search.
        if header.complete and len(header.shape.required) > 1:
            return header
        if best is None or (header.found and _likeness(header) > _likeness(best)):
            best = header
        above = cells
    return best


def _in_words(roles: Sequence[str]) -> str:
    """List roles for a message, each with its meaning if its name does not say it."""
    return ", ".join(_MEANINGS.get(role, role.rstrip("_")) for role in roles)


def _needs(shape: Shape) -> str:
    """Say what a table of this shape must have."""
    columns = _in_words(shape.required if shape.required else shape.optional)
    if shape.either:
        columns = " or ".join(shape.either)
    return f"one row for each {shape.row}, with {columns}" if shape.row else columns


def _incomplete_error(header: Header, shapes: Sequence[Shape]) -> TableError:
    """Make the error that says what a header lacks, and what the table needs."""
    missing = header.missing
    lacks_all = len(missing) >= len(header.shape.required)
    # RECOVERIES requires only x1, so its other columns can show that it is meant.
    shape_is_clear = len(shapes) == 1 or (header.shape is RECOVERIES and len(header.found) > 1)
    # Nothing is missing if the shape requires no role, and no column at all was recognised.
    if not missing or (lacks_all and not shape_is_clear):
        role = "NAME"  # a placeholder in the advice
        lack = "none of the headers that are needed"
    else:
        role = "offspring" if missing == ["child"] else missing[0]
        lack = f"no column for {_in_words(missing)}"
        unrecognised = [name for name in header.shape.optional if name not in header.found]
        if unrecognised and shape_is_clear:
            lack += f". Nor was a header recognised for {_in_words(unrecognised)}"
    sentences = [
        header.place + f": {lack}",
        header.listing,
        f"The table needs {'; or '.join(map(_needs, shapes))}",
        "If it is there under another header, give " + option("columns", ..., key=role),
    ]
    if PARENTS in shapes and "origin" not in header.found and names.has_parent_header(header.cells):
        sentences.append(PEDIGREE_ADVICE)
    if CARCASSES in shapes and names.has_tag_header(header.cells):
        sentences.append("Tag codes are not read. " + TAG_ADVICE)
    return TableError(joined(". ", sentences))


def _refuse_unknown_roles(shapes: Sequence[Shape], options: Options) -> None:
    """Stop if the user has named a column for a role that none of the shapes has."""
    known = {role for shape in shapes for role in shape.roles}
    unknown = options.columns.keys() - known
    if unknown:
        raise TableError(
            f"no column can be named as {min(unknown)!r} here, only as {', '.join(sorted(known))}",
            argument="columns",
        )


def _refuse_rival_sheets(headers: Sequence[Header], may_advise_several: bool) -> None:
    """Stop if several worksheets hold a table that would do."""
    titles = [header.sheet.title for header in headers if header.complete and header.sheet.title]
    if len(titles) < 2:
        return
    one = "one with " + joined(" or ", (option("sheet", title) for title in titles))
    advice = "If the table runs over several, put its rows on one sheet. Otherwise choose " + one
    if may_advise_several:
        advice = (
            "If each has its own fish, as with a sheet for each year, give "
            + option("sheet", tuple(titles))
            + " to read them as several files are read. Otherwise choose "
            + one
        )
    name = headers[0].sheet.name
    raise TableError(f"{name} is one of {len(titles)} sheets that could be meant. " + advice)


def _refuse_absent_choices(header: Header, options: Options) -> None:
    """Stop if a column that the user has named is not there, or has no place in this shape."""
    for role, given in options.columns.items():
        if not named(header.cells, given):
            raise TableError(header.place + f": no column {given!r} for {role}. {header.listing}")
        if header.complete and role not in header.found:
            raise TableError(
                header.place + f": a table of {header.shape.name} has no {role} column"
            )


def _refuse_rival_columns(header: Header) -> None:
    """Stop if several columns could have one role. Only a scenario may have several labels."""
    for role, indices in header.found.items():
        if len(indices) == 1 or role == "scenario":
            continue
        rivals = " and ".join(f"{index + 1} ({header.cells[index]!r})" for index in indices)
        message = header.place + f": columns {rivals} could each be {role}. Rename one"
        titles = [header.cells[index] for index in indices]
        if len(set(titles)) == len(titles):
            choices = (option("columns", title, key=role) for title in titles)
            message += ", or choose with " + joined(" or ", choices)
        if role == "year":
            message += ". The right one is the year in which the parents spawned"
        raise TableError(message)


def _best_headers(
    sheets: Sequence[Sheet], shapes: Sequence[Shape], options: Options
) -> list[Header]:
    """Find the best header of each sheet that is not empty.

    Many a sheet has a column of origins. So carcass records are sought only if the user has named
    one of their own columns, or if there is no table of another shape.
    """

    def of_shapes(candidates: Sequence[Shape]) -> list[Header]:
        best_of_each = [_best_header(sheet, candidates, options) for sheet in sheets]
        return [header for header in best_of_each if header is not None]

    of_carcasses = [shape for shape in shapes if shape in UNTAGGED]
    others = [shape for shape in shapes if shape not in UNTAGGED]
    if of_carcasses and others:
        roles_of_others = {role for shape in others for role in shape.roles}
        if options.columns.keys() - roles_of_others:
            return of_shapes(of_carcasses)
        headers = of_shapes(others)
        if any(header.complete for header in headers):
            return headers
    return of_shapes(shapes)


def _one_header(
    sheets: Sequence[Sheet], shapes: Sequence[Shape], options: Options, may_advise_several: bool
) -> Header:
    """Find the header of the one table among ``sheets`` that has one of ``shapes``."""
    headers = _best_headers(sheets, shapes, options)
    if not headers:
        raise TableError(f"{sheets[0].name} is empty")
    _refuse_rival_sheets(headers, may_advise_several)
    header = max(headers, key=lambda header: (_fit(header), len(header.cells)))
    _refuse_absent_choices(header, options)
    if not header.complete:
        raise _incomplete_error(header, shapes)
    _refuse_rival_columns(header)
    return header


def find_header(source: Source, shapes: Sequence[Shape], options: Options) -> Header:
    """Find the header of the one table in ``source``, for a caller that cannot take several."""
    _refuse_unknown_roles(shapes, options)
    only_value(option("sheet"), options.sheets)  # refuses several different sheets
    sheets = open_sheets(source, options.sheets, options.encoding)
    return _one_header(sheets, shapes, options, may_advise_several=False)


def find_headers(source: Source, shapes: Sequence[Shape], options: Options) -> list[Header]:
    """Find the header of each worksheet that was asked for, or else of the source's one table."""
    _refuse_unknown_roles(shapes, options)
    sheets = open_sheets(source, options.sheets, options.encoding)
    if options.sheets:
        return [_one_header([sheet], shapes, options, may_advise_several=True) for sheet in sheets]
    return [_one_header(sheets, shapes, options, may_advise_several=True)]
