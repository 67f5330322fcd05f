"""Scenarios from a file, a DataFrame or a grid of values."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from port import _names, limits
from port.errors import InputError, TableError
from port.rlang.conditions import warning
from port.rlang.vectors import length
from port.tables._body import Body
from port.tables._header import Options, Shape, find_header
from port.tables._questions import PARAMETERS, Question
from port.tables._sheets import Source


@dataclass
class Scenarios:
    """One element per row. None is a blank; ``errors`` holds the rows that could not be read."""

    count: int
    arguments: dict[str, NDArray[Any]] = field(default_factory=dict)
    labels: dict[str, list[Any]] = field(default_factory=dict)
    errors: dict[int, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        limits.SCENARIOS.check(self.count, "the number of rows")

    def add_argument(self, name: str, values: NDArray[Any]) -> None:
        if name in self.arguments:
            raise InputError(f"{name.rstrip('_')} is given twice")
        self.arguments[name] = values

    def add_label(self, name: str, values: list[Any]) -> None:
        while name in self.labels:
            name += "_"
        self.labels[name] = values
        if _names.key(name) not in _names.headers("scenario"):
            warning(f"Column {name!r} is not an argument, and is only copied to the results.")


def _column(values: Any) -> NDArray[Any]:
    """Plain numbers as a numeric array, and anything else as an array of objects."""
    if isinstance(values, range):
        values = np.arange(values.start, values.stop, values.step)
    if isinstance(values, np.ndarray) and values.ndim == 1 and values.dtype.kind in "iuf":
        return values
    items = [item.item() if isinstance(item, np.generic) else item for item in values]
    if set(map(type, items)) <= {int, float}:
        return np.array(items)
    return np.fromiter(items, dtype=object, count=len(items))


def from_grid(question: Question, grid: Mapping[str, Any]) -> Scenarios:
    """Every combination of the values in ``grid``. Its last argument varies fastest."""
    if not grid:
        raise InputError("grid must vary at least one argument")
    for name, values in grid.items():
        if isinstance(values, str) or not hasattr(values, "__len__") or not length(values):
            raise InputError(f"grid needs a list of values for {name}")
    scenarios = Scenarios(math.prod(map(length, grid.values())))
    repeats = scenarios.count
    for name, values in grid.items():
        repeats //= length(values)
        column = _column(values).repeat(repeats)
        scenarios.add_argument(
            question.argument(name), np.tile(column, scenarios.count // column.size)
        )
    return scenarios


def from_frame(question: Question, table: Any) -> Scenarios:
    """The rows of a DataFrame, or of whatever makes one."""
    import pandas as pd

    frame = pd.DataFrame(table)
    scenarios = Scenarios(len(frame))
    if frame.empty:
        raise InputError("scenarios has no rows")
    for header, series in frame.items():
        values = series.astype(object).where(series.notna(), None).tolist()
        try:
            name = question.argument(str(header))
        except InputError:
            scenarios.add_label(str(header), values)
        else:
            scenarios.add_argument(name, _column(values))
    return scenarios


def from_file(question: Question, source: Source, options: Options) -> Scenarios:
    """The rows of a file. A cell that cannot be read fails its own row only."""
    shapes: Sequence[Shape] = [Shape("scenarios", "scenario", (), tuple(question.defaults))]
    body = Body(find_header(source, shapes, options), options)
    scenarios = Scenarios(len(body.rows))
    names = {index: name for name, index in body.index.items() if name != "scenario"}
    for index, header in enumerate(body.header.cells):
        values: list[Any] = [str(cells[index]) or None for _, cells in body.rows]
        if index not in names:
            if header or any(values):
                scenarios.add_label(str(header) or f"column {index + 1}", values)
            continue
        name = names[index]
        kind, required = PARAMETERS[name].kind, name in question.required
        for position, row in enumerate(body.rows):
            try:
                if values[position] or required:
                    values[position] = body.value(row, name, kind, name in question.lists)
            except TableError as error:
                scenarios.errors.setdefault(position, str(error))
        scenarios.add_argument(name, _column(values))
    body.note_notation()
    return scenarios
