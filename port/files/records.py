"""Checked records from tables with one row per year, parent or hatchery."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from port import limits
from port.errors import TableError
from port.files import selection, unused
from port.files.account import Account
from port.files.body import Body, refuse
from port.files.columns import Columns, read_columns, read_numbers
from port.files.frames import is_frame
from port.files.header import PEDIGREE_ADVICE, Options, find_header, named
from port.files.shapes import PARENTS, YEARS, Shape
from port.files.sources import Source, name_of
from port.files.summaries import leave_out_summaries
from port.rlang.conditions import warning
from port.support import labels, names, safeguards
from port.support.names import WHOLE_SURVEY

Group = tuple[str, ...]


@dataclass
class Records:
    """Columns of equal length. ``groups`` holds each row's values of the ``by`` columns."""

    shape: Shape
    columns: Columns
    groups: list[Group]
    files: list[str]
    accounts: list[Account] = field(default_factory=list)

    def split(self) -> dict[Group, Columns]:
        """Each group's columns. The same year in two files stays two samples, named by file."""
        groups: dict[Group, Columns] = {}
        for group, rows in sorted(_positions(self.groups).items()):
            columns = safeguards.Checked({n: [x[i] for i in rows] for n, x in self.columns.items()})
            files = [self.files[i] for i in rows]
            if "year" not in columns:
                if self.shape is PARENTS and len(set(files)) > 1:
                    columns["year"] = files
            elif len(set(zip(columns["year"], files, strict=True))) > len(set(columns["year"])):
                columns["year"] = [f"{y} {x}" for y, x in zip(columns["year"], files, strict=True)]
                warning(
                    "The same year stands in several files. Each file's year is taken as a "
                    "separate sample, with one RRS for them all; --by file gives each its own."
                )
            groups[group] = columns
        return groups


def _positions(keys: Sequence[Any]) -> dict[Any, list[int]]:
    found: dict[Any, list[int]] = {}
    for position, key in enumerate(keys):
        found.setdefault(key, []).append(position)
    return found


def _group_columns(body: Body, options: Options) -> list[int | None]:
    """The column of each ``by``; None is the file's name."""
    found = [
        None
        if names.key(name) == "file" and not named(body.header.cells, name)
        else body.find(name, "--by")
        for name in options.by
    ]
    body.other_uses |= {
        f"--by {n}": i for n, i in zip(options.by, found, strict=True) if i is not None
    }
    return found


def _fill_survey_values(body: Body, columns: Columns, groups: list[Group]) -> None:
    """Such a value stands once in its group, or alike on every row."""
    for name in (name for name in WHOLE_SURVEY if name in columns):
        for rows in _positions(groups).values():
            given = [
                (body.rows[i][0], columns[name][i]) for i in rows if columns[name][i] is not None
            ]
            if not given:
                raise TableError(
                    f"{body.place(body.rows[rows[0]][0], body.index[name])}: {name} is missing"
                )
            if others := [number for number, value in given if value != given[0][1]]:
                raise TableError(
                    f"{body.place(others[0], body.index[name])}: {name} is one value for the whole "
                    f"survey, but differs from row {given[0][0]}. For several surveys, use --by"
                )
            for position in rows:
                columns[name][position] = given[0][1]


def _refuse_repeats(body: Body, columns: Columns, samples: list[Group]) -> None:
    shape = body.header.shape
    name = "id" if shape is PARENTS else shape.label
    if (index := body.index.get(name)) is None:
        return
    seen: dict[tuple[Any, ...], int] = {}
    faults = []
    for position, (number, cells) in enumerate(body.rows):
        if labels.is_missing(cells[index]):
            continue
        label = (
            labels.same_year(str(columns[shape.label][position]))
            if shape.label in columns
            else None
        )
        first = seen.setdefault((samples[position], label, name == "id" and cells[index]), number)
        if first != number:
            faults.append(
                f"{body.place(number, index)}: {name} {cells[index][:40]!r} is a duplicate of "
                f"row {first}"
            )
    refuse(faults, ". To estimate by group, use --by")


def _one_per_parent(records: Records) -> Records:
    """From rows that each stand for a number of like parents."""
    times = records.columns.pop("frequency")
    limits.VECTOR.check(sum(times), "the number of parents")

    def repeated(values: Sequence[Any]) -> list[Any]:
        return [value for value, count in zip(values, times, strict=True) for _ in range(count)]

    columns = {name: repeated(values) for name, values in records.columns.items()}
    return Records(PARENTS, columns, repeated(records.groups), repeated(records.files))


def _one_per_year(records: Records) -> Records:
    """From rows that each hold totals of a year and origin."""
    old, found = (
        records.columns,
        Records(YEARS, {name: [] for name in ("year", *YEARS.required)}, [], []),
    )
    years = old.get("year", [1] * len(records.groups))
    for (group, file, year), rows in _positions(
        list(zip(records.groups, records.files, years, strict=True))
    ).items():
        totals = (
            sum(old[name][i] for i in rows if old["origin"][i] == origin)
            for name in ("spawners", "offspring")
            for origin in ("wild", "hatchery")
        )
        for column, value in zip(found.columns.values(), (year, *totals), strict=True):
            column.append(value)
        found.groups.append(group)
        found.files.append(file)
    return found


def _check_parents(body: Body, options: Options, records: Records, cells: list[Any]) -> None:
    columns, faults = records.columns, list[tuple[int, str]]()
    unused.settle_counts(body, options, cells, columns["offspring"])
    for name in body.index.keys() & {"spawners", "frequency"} - columns.keys():
        columns[name] = read_numbers(body, name, faults)
    refuse([text for _, text in faults])
    if columns.keys() >= {"spawners", "frequency"}:
        raise TableError(f"{body.header.place}: give spawners or frequency, not both")
    if "spawners" not in columns:
        times = columns.get("frequency", [1] * len(cells))
        for rows in _positions(records.groups).values():
            rows = [i for i in rows for _ in range(min(times[i], safeguards.FEWEST_FOR_A_ZERO))]
            counts, numbers = (
                [columns["offspring"][i] for i in rows],
                [body.rows[i][0] for i in rows],
            )
            for note in safeguards.implausible(counts, numbers):
                warning(f"{body.name}: {note}")


def _read_one(body: Body, options: Options, file: str, source: Source) -> Records:
    shape = body.header.shape
    if shape is PARENTS and safeguards.is_pedigree(
        body.header.cells, body.column(body.index["offspring"])
    ):
        raise TableError(f"{body.header.place}: {PEDIGREE_ADVICE}")
    by = _group_columns(body, options)
    if is_frame(source) and "file" in body.header.cells:  # as `port.tables.read` returns it
        body.other_uses["file"] = body.header.cells.index("file")
    if shape.label == "year":
        unused.settle_years(body, options)
    leave_out_summaries(body)
    selection.keep_where(body, options)
    selection.keep_origins(body, options)
    columns = read_columns(body, options, [index for index in by if index is not None])
    groups = [tuple(file if i is None else str(cells[i]) for i in by) for _, cells in body.rows]
    files = (
        body.column(body.other_uses["file"]) if "file" in body.other_uses else [file] * len(groups)
    )
    records = Records(shape, columns, groups, files)
    samples = [
        (*map(labels.spelling, group), name) for group, name in zip(groups, files, strict=True)
    ]
    cells: list[Any] = samples
    if shape is PARENTS and body.rows:
        cells = list(zip(samples, columns.get("year", samples), columns["origin"], strict=True))
        _check_parents(body, options, records, cells)
    elif shape.label == "hatchery":
        unused.refuse_several_surveys(body, options, samples)
    _refuse_repeats(body, columns, samples)
    _fill_survey_values(body, columns, samples)
    if shape in (PARENTS, YEARS):
        others = {text: body.column(i) for i, text in unused.open_columns(body, options).items()}
        for note in safeguards.pooled_groups(others, cells):
            warning(note)
    if "spawners" in columns:
        return _one_per_year(records)
    return _one_per_parent(records) if "frequency" in columns else records


def _merge_spellings(records: Records, by: Sequence[str]) -> None:
    spellings = []
    for position, name in enumerate(by):
        values = [group[position] for group in dict.fromkeys(records.groups)]
        first, sets = labels.merged(values)
        spellings.append(first)
        if names.key(name) != "file":
            for each in sets:
                warning(f"In {name}, {each} were read as one group.")
            for pair in labels.lookalikes(first.values()):
                warning(
                    f"In {name}, {pair} were kept as two groups. If they are one, spell them alike."
                )
    records.groups = [
        tuple(first[x] for first, x in zip(spellings, group, strict=True))
        for group in records.groups
    ]


def read_records(sources: Sequence[Source], shapes: Sequence[Shape], options: Options) -> Records:
    """The rows of ``sources``, which must all have the same one of ``shapes``."""
    bodies = [Body(find_header(source, shapes, options), options) for source in sources]
    selection.refuse_unmatched(bodies, options)
    files = [os.path.splitext(os.path.basename(name_of(source)))[0] for source in sources]
    if len(set(files)) < len(files):
        files = [f"{file} #{position}" for position, file in enumerate(files, 1)]
    contents: dict[tuple[str, ...], str] = {}
    for body in bodies if len(bodies) > 1 else ():
        content = tuple("\0".join(cells) for _, cells in body.rows)
        if content in contents:
            raise TableError(f"{body.name} is a duplicate of {contents[content]}")
        contents[content] = body.name
    parts, faults = [], []
    for body, file, source in zip(bodies, files, sources, strict=True):
        try:
            parts.append(_read_one(body, options, file, source))
        except TableError as error:
            faults.append(str(error))
    refuse(faults)
    records = Records(parts[0].shape, {name: [] for name in parts[0].columns}, [], [])
    for body, part in zip(bodies, parts, strict=True):
        if part.columns.keys() != records.columns.keys():
            raise TableError(
                f"{body.header.place}: this file has {', '.join(part.columns)}, but "
                f"{bodies[0].name} has {', '.join(records.columns)}"
            )
        for name, values in part.columns.items():
            records.columns[name] += values
        records.groups += part.groups
        records.files += part.files
        kinds = {"spawners": "totals by year and origin", "frequency": "parents by family size"}
        records.accounts.append(
            body.account(next((kinds[n] for n in kinds if n in body.index), ""))
        )
    if not records.groups:
        raise TableError(f"no rows are left. {records.accounts[0]}")
    _merge_spellings(records, options.by)
    return records
