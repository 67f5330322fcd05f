"""Give carcass records that have dates, but no years, the calendar year of each date."""

from __future__ import annotations

from port.errors import TableError
from port.files.account import Purpose, Use
from port.files.body import Body
from port.files.options import Options
from port.files.shapes import UNTAGGED
from port.support import labels, names
from port.support.messages import joined, option
from port.support.notes import warning

_SAMPLED = 100  # of a column's distinct values, to tell what it holds


def date_columns(body: Body, options: Options) -> list[int]:
    """List the columns of dates that could give the year.

    There are none if a column has years, or if the table is not one of visits or of carcasses.
    """
    if body.header.shape not in UNTAGGED or body.columns_called("year"):
        return []
    ignored = body.ignored(options)
    samples = {
        index: body.columns[index].values[:_SAMPLED]
        for index in body.unused()
        if index not in ignored
    }
    if any(map(labels.are_calendar_years, samples.values())):
        return []
    return [index for index, sample in samples.items() if labels.are_dates(sample)]


def _refuse_rival_dates(body: Body, indices: list[int]) -> None:
    """Stop if several columns of dates could give the year, and say how to choose each."""
    if len(indices) < 2:
        return
    headers = [body.title(index) for index in indices]
    choices = []
    for header in headers:
        ignoring = [option("ignore", other) for other in headers if other != header]
        choices.append(f"To use {header!r}, give " + joined(" and ", ignoring))
    problem = ": no column has years, and several have dates that could give the year. "
    raise TableError(body.header.place + problem + joined(". ", choices))


def with_year_of_dates(body: Body, options: Options) -> Body:
    """Add a column headed "year", if ``by`` or ``where`` asks for it and only dates can give it."""
    asked_for = [*options.by, *(condition.column for condition in options.where)]
    if "year" not in map(names.key, asked_for):
        return body
    indices = date_columns(body, options)
    if not indices:
        return body
    _refuse_rival_dates(body, indices)
    (index,) = indices
    warning(
        f"{body.name}: the year is the calendar year of column {body.title(index)!r}, so a run "
        "that goes on past New Year is split between two years. To keep it whole, add a column "
        "of run years."
    )
    body = body.with_column("year", body.columns[index].map(labels.full_year_if_date))
    body.other_uses[Use(Purpose.YEAR)] = index
    return body
