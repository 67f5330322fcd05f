"""Checked records from tables with one row per year, parent or hatchery."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from port.errors import TableError
from port.files.body import Body
from port.files.frames import is_frame
from port.files.header import Options, Shape, find_header, named
from port.files.numbers import MISSING
from port.files.sheet import Row
from port.files.sources import Source
from port.rlang.conditions import warning
from port.support import names
from port.support.names import WHOLE_SURVEY

YEARS = Shape("years", "year", ("Sw", "Sh", "nw", "nh"))
PARENTS = Shape("parents", "year", ("origin", "offspring"), ("id",))
PLANNED_YEARS = Shape("years", "year", ("Sw", "Sh"), ("n",))
HATCHERIES = Shape("hatcheries", "hatchery", ("Nhos",), ("lambda_", "pcwt", "Nnos", "theta"))
RECOVERIES = Shape("hatcheries", "hatchery", ("x1",), ("lambda_", "pcwt", "x2", "Eu", "theta"))
SHAPES = (YEARS, PARENTS, PLANNED_YEARS, RECOVERIES, HATCHERIES)

_KINDS = {"lambda_": "fraction", "pcwt": "fraction", "theta": "fraction"}
_KINDS |= {"Nhos": "amount", "Nnos": "amount"}


@dataclass
class Records:
    """Columns of equal length. ``groups`` holds each row's values of the ``by`` columns."""

    shape: Shape
    columns: dict[str, list[Any]]
    groups: list[tuple[str, ...]]
    files: list[str]

    def split(self) -> dict[tuple[str, ...], dict[str, list[Any]]]:
        """Each group's columns. The same year in two files stays two samples, named by file."""
        positions: dict[tuple[str, ...], list[int]] = {}
        for position, group in enumerate(self.groups):
            positions.setdefault(group, []).append(position)
        groups = {}
        for group, rows in sorted(positions.items()):
            columns = {name: [values[i] for i in rows] for name, values in self.columns.items()}
            files = [self.files[i] for i in rows]
            if "year" not in columns:
                if self.shape is PARENTS and len(set(files)) > 1:
                    columns["year"] = files
            elif len(set(zip(columns["year"], files, strict=True))) > len(set(columns["year"])):
                columns["year"] = [
                    f"{y} {file}" for y, file in zip(columns["year"], files, strict=True)
                ]
                warning(
                    "The same year stands in several files. Each file's year is taken as a "
                    "separate sample, with one RRS for them all; --by file gives each file its own."
                )
            groups[group] = columns
        return groups


def _label(body: Body, row: Row, index: int) -> str:
    if row[1][index].casefold() in MISSING:
        raise TableError(f"{body.place(row[0], index)}: the value is missing")
    return row[1][index]


def _year(text: str) -> int | str:
    """2013, however a spreadsheet has formatted it; other labels stay text."""
    match = re.fullmatch(r"'?(\d{1,9}|\d[,. \u00a0\u202f]\d{3})([.,]0+)?", text, re.ASCII)
    return int(re.sub(r"\D", "", match[1])) if match else text


def _drop_unlabelled_total(body: Body) -> None:
    """Deal with a last row that adds up the others without being called a total."""
    shape, (*above, last) = body.header.shape, body.rows
    label = last[1][body.index[shape.label]] if shape.label in body.index else None
    is_name = label and (shape.name != "years" or isinstance(_year(label), int))
    if shape is PARENTS or is_name or len(above) < (1 if label == "" else 2):
        return
    for name in shape.required:
        if body.value(last, name, "amount") != sum(body.value(r, name, "amount") for r in above):
            return
    if label is None:
        raise TableError(
            f"{body.name}, row {last[0]} is the sum of the rows above, and may be a total. Remove "
            f"it, or add a {shape.label} column to show that it is data"
        )
    warning(f"{body.name}, row {last[0]} is the total of the rows above and was left out.")
    body.rows.pop()


def _origins(body: Body) -> list[str]:
    index, origins = body.index["origin"], []
    for number, cells in body.rows:
        if (hatchery := names.is_hatchery(cells[index])) is None:
            fault = f"origin {names.ORIGIN_RULE}, but is {cells[index][:40]!r}"
            raise TableError(f"{body.place(number, index)}: {fault}")
        origins.append("hatchery" if hatchery else "wild")
    return origins


def _survey_value(body: Body, name: str) -> list[Any]:
    """A value that stands once, or alike on every row."""
    index = body.index[name]
    rows = [row for row in body.rows if row[1][index]] or body.rows
    values = [body.value(row, name, _KINDS.get(name, "count")) for row in rows]
    for row, value in zip(rows, values, strict=True):
        if value != values[0]:
            raise TableError(
                f"{body.place(row[0], index)}: {name} is one value for the whole survey, but "
                f"differs from row {rows[0][0]}"
            )
    return values[:1] * len(body.rows)


def _columns(body: Body) -> dict[str, list[Any]]:
    columns: dict[str, list[Any]] = {}
    for name, index in body.index.items():
        if name == "year":
            columns[name] = [_year(_label(body, row, index)) for row in body.rows]
        elif name == "hatchery":
            columns[name] = [_label(body, row, index) for row in body.rows]
        elif name == "origin":
            columns[name] = _origins(body)
        elif name in WHOLE_SURVEY:
            columns[name] = _survey_value(body, name)
        elif name != "id":
            columns[name] = [body.value(row, name, _KINDS.get(name, "count")) for row in body.rows]
    body.note_notation()
    return columns


def _groups(
    body: Body, by: Sequence[str], file: str, seen: dict[str, str]
) -> list[tuple[str, ...]]:
    """Each row's group. Values that differ only in case take the spelling first ``seen``."""
    columns = []
    for name in by:
        if (index := body.group_column(name)) is not None:
            labels = (_label(body, row, index) for row in body.rows)
            columns.append([seen.setdefault(f"{name}={x.casefold()}", str(x)) for x in labels])
        elif names.key(name) == "file":
            columns.append([file] * len(body.rows))
        else:
            raise TableError(f"{body.header.place}: no column {name!r}. {body.header.listing}")
    return list(zip(*columns, strict=True)) if columns else [()] * len(body.rows)


def _refuse_repeats(body: Body, labels: list[Any] | None, groups: list[tuple[str, ...]]) -> None:
    shape = body.header.shape
    name = "id" if shape is PARENTS else shape.label
    if (index := body.index.get(name)) is None:
        return
    seen: dict[tuple[Any, ...], int] = {}
    for position, (number, cells) in enumerate(body.rows):
        if cells[index].casefold() in MISSING:
            continue
        label = str(labels[position]).casefold() if labels else None
        first = seen.setdefault((groups[position], label, name == "id" and cells[index]), number)
        if first != number:
            hint = "" if name == "hatchery" else " To estimate by group, use --by."
            raise TableError(
                f"{body.place(number, index)}: {name} {cells[index][:40]!r} is a duplicate of row "
                f"{first}.{hint}"
            )


def _note_mixed_sexes(body: Body, groups: list[tuple[str, ...]]) -> None:
    for index in named(body.header.cells, "sex")[:1]:
        sexes = (cells[index].casefold() for _, cells in body.rows)
        if len(set(zip(groups, sexes, strict=True))) > len(set(groups)):
            warning(
                "Both sexes are pooled, so an offspring of two sampled parents counts twice and "
                "the intervals are too narrow. 'salmon-port estimate --by sex' splits them."
            )


def read_records(sources: Sequence[Source], shapes: Sequence[Shape], options: Options) -> Records:
    """The rows of ``sources``, which must all have the same one of ``shapes``."""
    bodies = [Body(find_header(source, shapes, options), options) for source in sources]
    paths = [os.fspath(s) if isinstance(s, str | os.PathLike) else "input" for s in sources]
    files = [os.path.splitext(os.path.basename(path))[0] for path in paths]
    if len(set(files)) < len(files):
        files = [f"{file} #{position}" for position, file in enumerate(files, 1)]
    records = Records(bodies[0].header.shape, {}, [], [])
    spellings: dict[str, str] = {}
    contents: dict[tuple[str, ...], str] = {}
    for source, body, file in zip(sources, bodies, files, strict=True):
        _drop_unlabelled_total(body)
        columns = _columns(body)
        if records.columns and columns.keys() != records.columns.keys():
            raise TableError(
                f"{body.header.place}: this file has {', '.join(columns)}, but {bodies[0].name} "
                f"has {', '.join(records.columns)}"
            )
        if len(bodies) > 1:
            content = tuple("\0".join(cells) for _, cells in body.rows)
            if content in contents:
                raise TableError(f"{body.name} is a duplicate of {contents[content]}")
            contents[content] = body.name
        groups = _groups(body, options.by, file, spellings)
        row_files = [file] * len(groups)
        if is_frame(source) and "file" in body.header.cells:  # as `port.tables.read` returns it
            row_files = [cells[body.header.cells.index("file")] for _, cells in body.rows]
        samples = [(*group, name) for group, name in zip(groups, row_files, strict=True)]
        _refuse_repeats(body, columns.get(records.shape.label), samples)
        _note_mixed_sexes(body, groups)
        for name, values in columns.items():
            records.columns.setdefault(name, []).extend(values)
        records.groups += groups
        records.files += row_files
    return records
