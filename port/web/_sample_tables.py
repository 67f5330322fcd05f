"""A template for each table that a question reads: every column that it can use, and made-up rows.

Where a form has a field for a column, the header is that field's label.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from port.files import shapes
from port.files.output import write
from port.files.shapes import Shape
from port.questions.declaration import DATA, Question

Columns = Mapping[str, Sequence[Any]]


class _Sample(NamedTuple):
    """The made-up rows of one kind of table, and what the page says about it."""

    row: str  # what one row is
    advice: str
    columns: Columns
    split_by: str = ""  # the column whose values each have their own result
    name: str = ""  # of the file, if not that of the shape


_YEARS = _Sample(
    "brood year",
    "",
    {
        "year": (2021, 2022, 2023),
        "Sw": (200, 180, 240),
        "Sh": (150, 210, 190),
        "n": (400, 400, 500),
        "nw": (260, 205, 310),
        "nh": (140, 195, 190),
    },
)
_FISH = {
    "id": ("A1", "A2", "A3", "A4", "B1", "B2", "B3", "B4"),
    "year": (2021,) * 8,
    "sex": ("F",) * 4 + ("M",) * 4,
    "origin": ("wild", "wild", "hatchery", "hatchery") * 2,
}
_PARENTS = _Sample(
    "parent",
    "List the parents with no offspring too. The id and the sex are optional.",
    {**_FISH, "offspring": (4, 0, 2, 1, 3, 2, 0, 2)},
)
_CANDIDATES = _Sample(
    "candidate parent", "Its IDs are those that the pedigree uses. The sex is optional.", _FISH
)
_PEDIGREE = _Sample(
    "offspring",
    "Write none for a parent that was not found. The probability is optional.",
    {
        "offspring": ("J1", "J2", "J3", "J4"),
        "mother": ("A1", "A1", "A3", "none"),
        "father": ("B1", "none", "B2", "B4"),
        "probability": (0.99, 0.97, 1, 0.95),
    },
)
_HATCHERIES = _Sample(
    "hatchery",
    "The last two columns belong to the whole survey, so they are alike on every row.",
    {
        "hatchery": ("Upper", "Lower"),
        "Nhos": (100, 100),
        "lambda_": (0.75, 0.25),
        "pcwt": (0.5, 0.9),
        "Nnos": (200, 200),
        "theta": (0.25, 0.25),
    },
)
_RECOVERIES = _Sample(
    "release group in each year's survey",
    "The last three columns belong to the whole survey, so they are alike on each row of its year. "
    "The brood year and the sampling rate may be blank.",
    {
        "year": (2021, 2021, 2022, 2022, 2023, 2023),
        "hatchery": ("Upper", "Lower") * 3,
        "brood year": (2017, 2017, 2018, 2018, 2019, 2019),
        "x1": (9, 6, 14, 3, 5, 4),
        "lambda_": (0.75, 0.25) * 3,
        "pcwt": (0.5, 0.9) * 3,
        "x2": (10, 10, 15, 15, 6, 6),
        "Eu": (75, 75, 120, 120, 140, 140),
        "theta": (0.25, 0.25, 0.3, 0.3, 0.2, 0.2),
    },
    split_by="year",
)
_VISITS = _Sample(
    "visit",
    "The rows of a year are added up.",
    {
        "year": (2021, 2021, 2022, 2022),
        "marked": (6, 13, 4, 15),
        "unmarked": (30, 51, 62, 119),
        "lambda_": (0.95,) * 4,
        "theta": (0.25, 0.25, 0.3, 0.3),
    },
    split_by="year",
    name="visits",
)
_CARCASSES = _Sample(
    "carcass",
    "An origin (hatchery or natural) will do in place of the mark (yes or no). The count is "
    "optional, and says how many fish the row stands for.",
    {
        "year": (2021, 2021, 2021, 2022, 2022),
        "mark": ("yes", "no", "no", "yes", "no"),
        "count": (1, 1, 3, 1, 9),
        "lambda_": (0.95,) * 5,
        "theta": (0.25, 0.25, 0.25, 0.3, 0.3),
    },
    split_by="year",
)
_BY_REQUIRED = {
    shapes.YEARS.required: _YEARS,
    shapes.PLANNED_YEARS.required: _YEARS,
    shapes.PARENTS.required: _PARENTS,
    shapes.CANDIDATES.required: _CANDIDATES,
    shapes.PEDIGREE.required: _PEDIGREE,
    shapes.HATCHERIES.required: _HATCHERIES,
    shapes.RECOVERIES.required: _RECOVERIES,
    shapes.VISITS.required: _VISITS,
    shapes.CARCASSES.either: _CARCASSES,
}


class Template(NamedTuple):
    """A table to download and fill in, and what the page says about it."""

    file: str
    row: str  # what one row is
    advice: str
    header: list[str]
    short: dict[str, str]  # the short name of each header that has one, such as Sw
    rows: list[tuple[Any, ...]]
    split_by: str  # the column whose values each have their own result

    def to_bytes(self) -> bytes:
        return write.to_bytes(self.header, self.rows, "csv")


def _template(question: Question, shape: Shape) -> Template:
    """Make the template of one shape of table, headed by the labels of the question's fields."""
    needed_roles = shape.required + shape.either  # of ``either``, a table needs only one
    sample = _BY_REQUIRED[needed_roles]
    columns = sample.columns
    if sample is _YEARS:  # it has the columns of both plans and data, so keep only this shape's
        columns = {name: columns[name] for name in (shape.label, *shape.required, *shape.optional)}
    fields = {name: question.options[name] for name in columns if name in question.options}
    kind = sample.name if sample.name else shape.name.replace(" ", "-")
    return Template(
        file=f"{question.name}-{kind}.csv",
        row=sample.row,
        advice=sample.advice,
        header=[fields[name].label if name in fields else name for name in columns],
        short={field.label: field.spelling for field in fields.values()},
        rows=list(zip(*columns.values(), strict=True)),
        split_by=sample.split_by,
    )


def of_table(question: Question, name: str = DATA) -> list[Template]:
    """Make a template for each shape that one of the question's tables may have."""
    return [_template(question, shape) for shape in question.tables[name]]
