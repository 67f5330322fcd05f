"""The tables that a tally gives, and its account of the offspring."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from port.files import selection
from port.files.body import Body
from port.files.column import Column, Positions
from port.files.header import match
from port.files.numbers import Stored
from port.files.options import Options
from port.files.shapes import PARENTS
from port.pedigrees import candidates
from port.pedigrees.join import Joined, NoRow
from port.pedigrees.links import Links
from port.pedigrees.programs import ROLES
from port.support import labels, names
from port.support.notes import warning
from port.support.text import plural

Table = tuple[list[str], list[list[Any]]]

STATUSES = ("assigned", "unassigned", "filtered")
OFFSPRING_HEADER = [
    "offspring",
    *("mother", "mother_origin", "mother_year"),
    *("father", "father_origin", "father_year"),
    *("status", "left_out", "file", "row"),
]
_NO_PARENT = [None, None, None]  # in place of an ID, an origin and a year


def _statuses(links: Links, file: int | None = None) -> Positions:
    """Give each offspring its place in `STATUSES`, judged by all files or by one.

    An offspring that is not in that file gets -1.
    """
    rows = links.rows
    row_is_judged = np.ones(len(rows), bool) if file is None else rows.files == file
    link_is_judged = row_is_judged[links.row]
    child_of_link = rows.children.codes[links.row]
    found = np.full(len(rows.children.values), -1)
    # Each line overrules the one before it: having a row, having a link, having one that stands.
    found[rows.children.codes[row_is_judged]] = STATUSES.index("unassigned")
    found[child_of_link[link_is_judged]] = STATUSES.index("filtered")
    found[child_of_link[link_is_judged & links.standing]] = STATUSES.index("assigned")
    return found


def totals(links: Links, file: int | None = None) -> dict[str, int]:
    """Count the offspring of each status, in all files or in one."""
    found = _statuses(links, file)
    counts = {status: int((found == code).sum()) for code, status in enumerate(STATUSES)}
    return {"offspring": sum(counts.values()), **counts}


def reasons(links: Links) -> list[str]:
    """List the distinct reasons for which the filtered offspring lost their parents."""
    is_filtered = _statuses(links) == STATUSES.index("filtered")
    child_of_link = links.rows.children.codes[links.row]
    return list(dict.fromkeys(links.reasons[is_filtered[child_of_link]]))


def _header_for_estimate(body: Body) -> list[str]:
    """Rename the list's headers so that an estimate takes the same columns for the same roles.

    A column that an estimate would overlook gets the name of its role. One that it would take by
    mistake gets "input_" before its header.
    """
    header = [str(text) for text in body.header.cells]
    headed_as_year = body.header.found.get("year", [])
    for role, index in body.index.items():
        is_found_by_header = match(header, PARENTS, {}).get(role) == [index]
        # A year under another header was found by `ambiguous_headers`, which an estimate uses too.
        is_found_by_values = role == "year" and index not in headed_as_year
        if not is_found_by_header and not is_found_by_values:
            header = [f"input_{text}" if names.key(text) == role else text for text in header]
            header[index] = role
    reserved = {*names.headers("offspring"), *names.headers("year"), *names.headers("origin")}
    for index, text in enumerate(header):
        if names.key(text) in reserved and index not in (*body.index.values(), *headed_as_year):
            header[index] = f"input_{text}"
    return header


def _text_or_none(cell: str) -> str | None:
    return str(cell) if cell else None


def _output_value(cell: str) -> Any:
    """Turn a cell into a value to write: a workbook's number stays a number, and all else text."""
    if isinstance(cell, Stored) and "%" not in cell:
        return int(cell) if cell.lstrip("-").isdigit() else float(cell)
    return _text_or_none(cell)


def _output_values(column: Column) -> list[Any]:
    # `Column.map` would merge values that are equal, such as 1 and 1.0.
    return Column(list(map(_output_value, column.values)), column.codes).tolist()


def per_parent(body: Body, counts: list[int], options: Options) -> Table:
    """Make the table of parents: the list, with a last column of offspring.

    Where the user said which labels are hatchery or wild, the column of origins says "hatchery" or
    "wild", and the labels move to a new column.
    """
    header = _header_for_estimate(body)
    columns = [_output_values(column) for column in body.columns]
    columns[body.index["id"]] = body.column("id").map(str).tolist()
    if options.hatchery or options.wild:
        index = body.index["origin"]
        header.append(f"input_{header[index]}")
        columns.append(columns[index])
        origins = body.columns[index].map(lambda label: selection.origin_of(label, options))
        columns[index] = origins.tolist()
    rows = [list(row) for row in zip(*columns, counts, strict=True)]
    return [*header, "offspring"], rows


class _Families(NamedTuple):
    """What the links say of each offspring, by its number."""

    parents: list[list[tuple[str, int]]]  # each counted parent's role, or "", and row of the list
    left_out: dict[int, list[str]]  # a phrase for each parent that was not counted
    rows: list[int]  # the row of the pedigrees to cite


def _families(links: Links, joins: Joined, body: Body, first_rows: Positions) -> _Families:
    """Sort the links by offspring, with a note if the sex of some parents is not known.

    The row to cite is that of the offspring's first counted parent, failing that of its first
    parent that was left out, and failing that its first row, which ``first_rows`` has.
    """
    role_of_sex = dict(zip(labels.SEXES, ROLES, strict=True))
    listed_roles = candidates.sex_column(body).map(lambda sex: role_of_sex.get(sex, "")).tolist()
    parents: list[list[tuple[str, int]]] = [[] for _ in first_rows]
    left_out: dict[int, list[str]] = {}
    cited_rows = first_rows.tolist()
    of_unknown_sex = set()
    for child, row, role, has_sex, parent, reason, target, is_counted in zip(
        links.rows.children.codes[links.row].tolist(),
        links.row.tolist(),
        links.roles.tolist(),
        links.has_sex.tolist(),
        links.parents.tolist(),
        links.reasons.tolist(),
        joins.targets.tolist(),
        joins.counted.tolist(),
        strict=True,
    ):
        if not parents[child] and (is_counted or child not in left_out):
            cited_rows[child] = row
        if is_counted:
            known_role = role if has_sex else listed_roles[target]
            parents[child].append((known_role, target))
            if not known_role:
                of_unknown_sex.add(parent)
        elif reason or isinstance(target, NoRow):  # otherwise it only repeats an earlier link
            why = reason if reason else target.value
            phrase = f"{role if has_sex else 'parent'} {parent}: {why}"
            left_out.setdefault(child, []).append(phrase)
    if of_unknown_sex:
        count = plural(len(of_unknown_sex), "parent")
        warning(
            f"Neither the pedigree nor the list gives the sex of {count}. "
            "Each stands under mother if that column is free, and otherwise under father."
        )
    return _Families(parents, left_out, cited_rows)


def _by_role(parents: list[tuple[str, int]]) -> dict[str, int]:
    """Place an offspring's parents under mother and father, and give their rows of the list.

    Those of known sex are placed first. A parent whose role is "" or is taken gets a free one.
    """
    known_first = sorted(parents, key=lambda role_and_row: role_and_row[0] == "")
    placed: dict[str, int] = {}
    for role, row in known_first:
        if not role or role in placed:
            role = next(free for free in ROLES if free not in placed)
        placed[role] = row
    return placed


def _parents_cells(body: Body, options: Options) -> list[list[str | None]]:
    """Give the ID, origin and year of each row of the list."""
    origins = Column.filled("", len(body))
    if "origin" in body.index:
        origins = body.column("origin").map(lambda label: candidates.origin(options, label))
    columns = (body.column("id"), origins, candidates.year_column(body))
    cells = [column.map(_text_or_none).tolist() for column in columns]
    return [list(row) for row in zip(*cells, strict=True)]


def per_offspring(links: Links, joins: Joined, body: Body, options: Options) -> Table:
    """Make the table that has a row for each offspring, in the order of the pedigrees."""
    rows = links.rows
    parents_cells = _parents_cells(body, options)
    _, first_rows = np.unique(rows.children.codes, return_index=True)
    families = _families(links, joins, body, first_rows)
    statuses = _statuses(links).tolist()
    offspring_ids = rows.ids.map(str).tolist()
    keys = [column.tolist() for column in rows.keys]
    places = []
    for pedigree in rows.pedigrees:
        places += [(pedigree.body.name, number) for number in pedigree.body.numbers.tolist()]

    table = []
    for child in np.argsort(first_rows).tolist():
        row, placed = families.rows[child], _by_role(families.parents[child])
        cells = [offspring_ids[row]]
        for role in ROLES:
            cells += parents_cells[placed[role]] if role in placed else _NO_PARENT
        left_out = None
        if child in families.left_out:
            left_out = "; ".join(dict.fromkeys(families.left_out[child]))
        cells += [STATUSES[statuses[child]], left_out, *places[row]]
        table.append(cells + [key[row] for key in keys])
    key_headers = [f"key_{number}" for number in range(1, len(keys) + 1)]
    return [*OFFSPRING_HEADER, *key_headers], table
