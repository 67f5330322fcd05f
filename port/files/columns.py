"""The values in a table's columns, with one error for all the cells that cannot be read."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from port.errors import TableError
from port.files import selection
from port.files.body import Body, refuse
from port.files.header import Options
from port.files.numbers import Covered
from port.files.shapes import KINDS, PARENTS, YEARS
from port.rlang.conditions import warning
from port.support import labels, names
from port.support.names import WHOLE_SURVEY

Columns = dict[str, list[Any]]
_LABELS = ("year", "hatchery", "origin")


def read_numbers(body: Body, name: str, faults: list[tuple[int, str]]) -> list[Any]:
    """A column of numbers. What is one value for a survey may be blank, and is then None."""
    index, values = body.index[name], []
    may_be_blank = name in WHOLE_SURVEY and any(body.column(index))
    for row in body.rows:
        value, cell = None, row[1][index]
        try:
            if isinstance(cell, Covered) and name not in (*WHOLE_SURVEY, "lambda_", "pcwt"):
                raise TableError(
                    f"{body.place(row[0], index)}: a merged count cannot be shared out"
                )
            if cell or not may_be_blank:
                value = body.value(row, name, KINDS.get(name, "count"))
        except TableError as error:
            faults.append((row[0], str(error)))
        values.append(value)
    return values


def read_columns(body: Body, options: Options, by: Sequence[int]) -> Columns:
    """Every quantity's values, or one error for all the bad cells."""
    labelled = [*(body.index[name] for name in _LABELS if name in body.index), *by]
    if options.drop_missing:
        needed = [i for name, i in body.index.items() if name not in (*WHOLE_SURVEY, "id")]
        selection.drop_missing(body, [*needed, *by])
    faults = list(body.label_faults(dict.fromkeys(labelled)))
    columns: Columns = {}
    for name in (body.header.shape.label, *body.header.shape.required, *body.header.shape.optional):
        if name in _LABELS and name in body.index:
            columns[name] = list(map(str, body.column(body.index[name])))
        elif name != "id" and name in body.index:
            columns[name] = read_numbers(body, name, faults)
    if "origin" in columns:
        meaning = {label: selection.origin_of(label, options) for label in set(columns["origin"])}
        for (number, _), label in zip(body.rows, columns["origin"], strict=True):
            if not meaning[label] and not labels.is_missing(label):
                fault = (
                    f"origin {names.ORIGIN_RULE}, but is {label[:40]!r}. See --hatchery and --wild"
                )
                faults.append((number, f"{body.place(number, body.index['origin'])}: {fault}"))
        columns["origin"] = [meaning[label] for label in columns["origin"]]
    texts = [text for _, text in sorted(faults)]
    droppable = "origin" in columns or body.header.shape is YEARS
    gaps = droppable and any(" is missing" in text for text in texts)
    refuse(texts, ". --drop-missing leaves out the rows with missing values" if gaps else "")
    if "year" in columns and body.header.shape is PARENTS:
        columns["year"], notes = labels.parents_years(columns["year"])
        for note in notes:
            warning(f"{body.name}: {note}")
    elif "year" in columns:
        columns["year"] = list(map(labels.year, columns["year"]))
    return columns
