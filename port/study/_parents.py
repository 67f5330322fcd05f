"""Estimate RRS from a table of parents. It is read by `port.files`, as a file is."""

from __future__ import annotations

from collections.abc import Sized
from dataclasses import replace
from typing import Any

from port.errors import InputError, TableError
from port.files.formats import frames
from port.files.header import match
from port.files.options import Options
from port.files.reader import Reading
from port.files.records import Records
from port.files.shapes import PARENTS
from port.rlang.random import Rng
from port.study import other_answers
from port.study._families import FamilyEstimate, from_families
from port.study._rrs_words import ORIGINS
from port.support import labels
from port.support.messages import Command, Message, Option, Part, command, parts
from port.support.notes import collecting, warning


def _reword_part(part: Part) -> Part:
    """Word an option of the reader as `estimate_rrs_from_parents` can offer it.

    It has keywords for three columns. For any other option, the user is sent to `tables.estimate`.
    """
    if not isinstance(part, Option):
        return part
    if part.key in ("origin", "offspring", "year"):
        return Option(part.key, part.value)
    return Command("tables.estimate", (part,))


def _with_options_reworded(message: str) -> str:
    """Word a message of the reader for a caller of `estimate_rrs_from_parents`."""
    return Message(*map(_reword_part, parts(message)))


def _is_column(value: Any) -> bool:
    return isinstance(value, Sized) and not isinstance(value, str)


def _table_columns(parents: Any, headers: dict[str, str]) -> list[tuple[str, Any]]:
    """List the header and the cells of each column, leaving out unused ones of another length."""
    if not hasattr(parents, "items"):
        raise InputError("parents must be a DataFrame or a dict of columns", argument="parents")
    table = frames.with_index(parents) if frames.is_frame(parents) else parents
    columns = []
    for header, cells in table.items():
        columns.append((str(header), cells if _is_column(cells) else [cells]))
    positions_by_role = match([header for header, _ in columns], PARENTS, headers)
    lengths = set()
    for role, positions in positions_by_role.items():
        if role != "id":  # the estimate can do without IDs
            _, cells = columns[positions[0]]
            lengths.add(len(cells))
    if len(lengths) > 1:
        raise InputError("the columns of parents must all have the same length", argument="parents")
    if not lengths:  # the reader will say what is missing, and one column is enough for that
        return columns[:1]
    return [(header, cells) for header, cells in columns if len(cells) in lengths]


def _read(columns: list[tuple[str, Any]], headers: dict[str, str]) -> tuple[Records, list[str]]:
    """Read the columns as a table of parents, and return the records and the notes on them."""
    options = Options(columns=headers)
    with collecting() as notes:
        try:
            reading = Reading([frames.of_columns("parents", columns)], [PARENTS], options)
            records = reading.records(options)
        except TableError as error:
            raise InputError(
                _with_options_reworded(error.message), argument="parents", details=error.details
            ) from None
    if not records.are_parents:
        raise InputError(
            f"parents holds totals, by its column {records.headers['spawners']!r}, and not one row "
            "for each parent. " + command("tables.estimate") + " reads such a table",
            argument="parents",
        )
    notes += other_answers.notes_on(reading, records)
    return records, [_with_options_reworded(note) for note in notes]


def _years_as_written(columns: list[tuple[str, Any]], records: Records) -> dict[Any, Any]:
    """Map each year, as the reader has it, to the user's own value, for the result to repeat."""
    year_header = records.headers.get("year", "")
    cells = dict(columns).get(year_header, ())
    years = {}
    for cell in dict.fromkeys(cells):
        value = cell.item() if hasattr(cell, "item") else cell  # not one of NumPy's types
        years[labels.year(frames.cell_text(cell))] = value
    return years


def estimate_rrs_from_parents(
    parents: Any,
    level: float = 0.95,
    *,
    origin: str | None = None,
    offspring: str | None = None,
    year: str | None = None,
    nsim: int = 0,
    rng: Rng = None,
    origins: tuple[str, str] = ORIGINS,
) -> FamilyEstimate:
    """`estimate_rrs` from one row per parent, with intervals and tests that allow for family size.

    Parameters
    ----------
    parents : pandas.DataFrame or dict of columns
        Every genotyped spawner of one sex, including those with no offspring.
    origin, offspring, year : str, optional
        Column names, if they are not the usual ones (docs/files.md). A table with no year column
        is one year.
    level, nsim, rng
        As in `estimate_rrs`.
    origins : (str, str)
        What the result calls the wild and the hatchery fish, such as ``("NOR", "F1")``.

    Returns
    -------
    FamilyEstimate

    References
    ----------
    Hinrichsen (2014), "RRS2E", equations 1 to 7. Kalinowski and Taper (2005), for the profile
    interval. Welch (1951), for the test across years.

    Examples
    --------
    >>> parents = {"origin": ["wild"] * 4 + ["hatchery"] * 4, "n": [0, 0, 1, 11, 0, 1, 2, 3]}
    >>> fit = estimate_rrs_from_parents(parents)
    >>> round(fit.rrs, 2), round(fit.se, 2), round(fit.family_se, 2), fit.family_size_matters
    (0.5, 0.5, 1.9, True)
    """
    if not isinstance(origins, tuple) or [type(name) for name in origins] != [str, str]:
        raise InputError("origins must be two names: (wild, hatchery)", argument="origins")
    notes: list[str] = []
    as_written: dict[Any, Any] = {}
    if isinstance(parents, Records):  # a command has read them already
        records = parents
    else:
        named = {"origin": origin, "offspring": offspring, "year": year}
        headers = {role: str(header) for role, header in named.items() if header is not None}
        columns = _table_columns(parents, headers)
        records, notes = _read(columns, headers)
        as_written = _years_as_written(columns, records)
    if notes and frames.is_frame(parents):  # it warns, as in `tables`; a dict only gets the notes
        warning(" ".join(notes))
    if records.scope:
        notes.append(
            f"This is the RRS {records.scope}. It leaves out the other spawners, so it is not the "
            "RRS of all spawners, and its family CV is too low to plan with."
        )
    years, families = other_answers.families_of(records)
    years = [as_written.get(label, label) for label in years]
    fit = from_families(years, families, level, nsim, rng, origins)
    return replace(fit, notes=(*notes, *fit.notes), scope=records.scope)
