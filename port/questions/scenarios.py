"""Scenarios from a file, a DataFrame or a grid of values."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from port import limits
from port.errors import InputError, TableError
from port.files.account import Account
from port.files.body import Body
from port.files.formats.sheet import Row
from port.files.formats.sources import Source
from port.files.header import find_header, match
from port.files.numbers import BadValue, Notation, parse, parse_list
from port.files.options import Options
from port.files.shapes import Shape
from port.files.summaries import leave_out_summaries
from port.questions.declaration import Argument, Question
from port.rlang.vectors import length
from port.support import names
from port.support.messages import command, option
from port.support.notes import warning


@dataclass
class Scenarios:
    """The rows of a batch or a sweep, by column.

    Attributes
    ----------
    arguments : the value of each argument in each row. None is a blank.
    labels : the other columns, which are copied to the results
    errors : by position, what is wrong with each row that could not be read
    """

    count: int
    arguments: dict[str, NDArray[Any]] = field(default_factory=dict)
    labels: dict[str, list[Any]] = field(default_factory=dict)
    errors: dict[int, str] = field(default_factory=dict)
    accounts: list[Account] = field(default_factory=list)

    def __post_init__(self) -> None:
        limits.SCENARIOS.check(self.count, "the number of rows")

    def add_argument(self, name: str, values: NDArray[Any]) -> None:
        if name in self.arguments:
            raise InputError(f"{name.rstrip('_')} is given twice")
        self.arguments[name] = values

    def add_label(self, name: str, values: list[Any]) -> None:
        """Add a column that is only copied, under a name that no other label has."""
        while name in self.labels:
            name += "_"
        self.labels[name] = values
        names_the_scenarios = names.key(name) in names.headers("scenario")
        if not names_the_scenarios:
            warning(f"Column {name!r} is not an argument, and is only copied to the results.")


def _as_array(values: Any) -> NDArray[Any]:
    """Put plain numbers in a numeric array, and anything else in an array of objects."""
    if isinstance(values, range):
        values = np.arange(values.start, values.stop, values.step)
    if isinstance(values, np.ndarray) and values.ndim == 1 and values.dtype.kind in "iuf":
        return values
    items = [item.item() if isinstance(item, np.generic) else item for item in values]
    if set(map(type, items)) <= {int, float}:
        return np.array(items)
    return np.fromiter(items, dtype=object, count=len(items))


def from_grid(question: Question, grid: Mapping[str, Any]) -> Scenarios:
    """Make a scenario of every combination in ``grid``. Its last argument varies fastest."""
    if not grid:
        raise InputError("grid must vary at least one argument")
    for name, values in grid.items():
        if isinstance(values, str) or not hasattr(values, "__len__") or not length(values):
            raise InputError(f"grid needs a list of values for {name}")
    scenarios = Scenarios(math.prod(map(length, grid.values())))
    rows_per_value = scenarios.count
    for name, values in grid.items():
        rows_per_value //= length(values)
        cycle = _as_array(values).repeat(rows_per_value)
        column = np.tile(cycle, scenarios.count // cycle.size)
        scenarios.add_argument(question.argument(name), column)
    return scenarios


def _names_several_hatcheries(scenarios: Scenarios) -> bool:
    """Whether there is a column of hatcheries, and the first such holds more than one."""
    for header, values in scenarios.labels.items():
        if names.key(header) in names.HEADERS["hatchery"]:
            return len(set(values)) > 1
    return False


def _each_has_own_survey(scenarios: Scenarios) -> bool:
    """Whether every row has counts x2 or Eu, and no two rows have the same ones."""
    columns = [
        values.tolist() for name, values in scenarios.arguments.items() if name in ("x2", "Eu")
    ]
    surveys = set(zip(*columns, strict=True))
    blank = (None,) * len(columns)
    return len(surveys) == scenarios.count and blank not in surveys


def _refuse_one_survey(question: Question, scenarios: Scenarios) -> None:
    """Stop if the rows are the hatcheries of one survey, which are its parts and not scenarios."""
    takes_by = question.grouped
    if not takes_by or not _names_several_hatcheries(scenarios):
        return
    if not _each_has_own_survey(scenarios):
        raise TableError(
            "these rows are the hatcheries of a survey, and a batch would take each for a "
            "whole survey. Ask "
            + command(f"study.{question.function.__name__}")
            + " itself, and split the rows with "
            + option("by", ...)
        )


def _is_label(argument: Argument, cells: list[Any]) -> bool:
    """Whether this is a column called test that names no test, and so labels the scenarios."""
    written = {str(cell).strip().lower() for cell in cells if cell}
    return argument.name == "test" and bool(written) and written.isdisjoint(argument.choices)


def _shape(question: Question, fixed: Collection[str]) -> Shape:
    """Make the shape of a table of scenarios, where ``fixed`` names the values that all share.

    A column is headed by its argument's name, or failing that by its label on the page. A label
    does not serve for a fixed value, nor where a header like Replicates would start a simulation.
    """
    given = set(map(question.argument, fixed))
    labels = tuple(
        (name, names.key(argument.label))
        for name, argument in question.options.items()
        if name not in given and not argument.simulates
    )
    return Shape(
        name="scenarios",
        label="scenario",
        required=(),
        optional=tuple(question.options),
        second_choices=labels,
    )


def _parse_text(argument: Argument, text: str) -> Any:
    """Read a DataFrame's text as a file's is read, such as ``200; 150`` or ``25%``."""
    if not text:
        return None
    if argument.per:  # it takes a list, such as a value for each year
        return parse_list(text, argument.kind, Notation())
    return parse(text, argument.kind, Notation())


def _add_frame_argument(
    scenarios: Scenarios, name: str, argument: Argument, header: object, cells: list[Any]
) -> None:
    """Add a DataFrame's column as an argument. A text that cannot be read fails its own row."""
    values = list(cells)
    for position, cell in enumerate(cells):
        if not isinstance(cell, str):
            continue
        try:
            values[position] = _parse_text(argument, cell.strip())
        except BadValue as fault:
            place = f"row {position + 1}, column {header!r}"
            scenarios.errors.setdefault(position, f"{place}: {name.rstrip('_')} " + fault.problem)
    scenarios.add_argument(name, _as_array(values))


def from_frame(
    question: Question, table: Any, options: Options, fixed: Collection[str] = ()
) -> Scenarios:
    """Read scenarios from the rows of a DataFrame, or of whatever makes one."""
    import pandas as pd

    frame = pd.DataFrame(table)
    for header in options.columns.values():
        if header not in frame:
            raise InputError(f"scenarios has no column {header!r}")
    renamed = {header: question.argument(name) for name, header in options.columns.items()}
    frame = frame.rename(columns=renamed)
    scenarios = Scenarios(len(frame))
    if frame.empty:
        raise InputError("scenarios has no rows")
    found = match(list(map(str, frame.columns)), _shape(question, fixed), {})
    found.pop("scenario", None)
    argument_at = {index: name for name, indices in found.items() for index in indices}
    for index, (title, series) in enumerate(frame.items()):
        cells = series.astype(object).where(series.notna(), None).tolist()
        name = argument_at.get(index)
        if name is None or _is_label(question.options[name], cells):
            scenarios.add_label(str(title), cells)
        else:
            _add_frame_argument(scenarios, name, question.options[name], title, cells)
    _refuse_one_survey(question, scenarios)
    return scenarios


def _settle_roles(question: Question, body: Body) -> Body:
    """Stop reading a column as an argument if it has that name but only labels the scenarios."""
    only_labels = [
        name
        for name, argument in question.options.items()
        if name in body.index and _is_label(argument, body.column(name).values)
    ]
    return body.without_roles(only_labels)


def _texts(body: Body, index: int) -> list[Any]:
    """List the cells of a column as plain text, with None for a blank."""
    return [str(cell) if cell else None for cell in body.columns[index].tolist()]


def _add_file_argument(
    scenarios: Scenarios, question: Question, name: str, body: Body, rows: list[Row]
) -> None:
    """Add a file's column as an argument. A blank is an error only if the argument is required."""
    argument = question.options[name]
    is_required = name in question.required
    values = _texts(body, body.index[name])
    for position, row in enumerate(rows):
        if values[position] is None and not is_required:
            continue
        try:
            values[position] = body.value(row, name, argument.kind, many=bool(argument.per))
        except TableError as error:
            scenarios.errors.setdefault(position, error.text)
    scenarios.add_argument(name, _as_array(values))


def from_file(
    question: Question, source: Source, options: Options, fixed: Collection[str] = ()
) -> Scenarios:
    """Read scenarios from the rows of a file. A cell that cannot be read fails its own row only.

    ``fixed`` names the arguments that were given one value for all rows. A column that is no
    argument, such as that of the scenarios' names, is kept as a label if it has a header or text.
    """
    header = find_header(source, [_shape(question, fixed)], options)
    body = _settle_roles(question, Body(header, options))
    leave_out_summaries(body)
    scenarios = Scenarios(len(body))
    rows = body.rows
    argument_at = {index: name for name, index in body.index.items() if name != "scenario"}
    for index, title in enumerate(header.cells):
        if index in argument_at:
            _add_file_argument(scenarios, question, argument_at[index], body, rows)
        elif title or any(body.columns[index].values):
            scenarios.add_label(body.title(index), _texts(body, index))
    if body.notation.inferred:
        warning(
            f"{body.name}: counts such as {body.notation.inferred} were read as thousands. See "
            + option("decimal")
            + "."
        )
    scenarios.accounts.append(body.account())
    _refuse_one_survey(question, scenarios)
    return scenarios
